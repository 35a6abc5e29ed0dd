"""Who moves whom?"""

from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from ews.errors import CannotCompute, MissingTable
from ews.parameters import Settings
from ews.spillover import connectedness, network
from ews.spillover.diebold_yilmaz import rolling_connectedness
from ews.spillover.granger_network import UNSTABLE, Network, non_systemic_network, sector_responses, shocked_sector
from ews.spillover.sector_series import Panel, var_panel
from ews.stats.granger import Links
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import counted, percent
from ews_app import blocks as b
from ews_app.topics.spillover import charts, common, link_tables
from ews_app.topics.spillover.columns import FIRM_HELP
from ews_app.topics.spillover.controls import pick
from ews_app.topics.spillover.link_charts import links_chart
from ews_app.topics.spillover.text import BAND, calm_note, noun, sample_sentence, unit, unless_calm

MOST_PANELS = 12
_COUNTS = ("influence", "dependence", "interconnection", "net_influence")
_LINK_HELP = "One has a link to another when its past helps to predict the other (Granger's test)."
_CONNECTEDNESS_HELP = "Diebold and Yilmaz's measure: the share of forecast errors that is due to shocks elsewhere."


def content(study: Study, settings: Settings) -> b.Blocks:
    def part(body: b.Content, key: str, *nulls: str, outlets: b.Outlet = b.DETAIL | b.JSON) -> b.Section:
        return b.Section("", partial(body, study, settings), outlets, key=key, nulls=nulls)

    yield b.Data(lambda: {"sectors": _sectors(study, settings)})
    yield part(moves, "links", "tests", outlets=~b.NOTE)
    yield b.fold("What follows a shock?", lambda: [part(_responses, "responses", "paths")])
    totals = [
        part(connected, "connectedness", "total", outlets=~b.NOTE),
        part(_rolling, "rolling_connectedness", "series"),
    ]
    yield b.fold("How connected are they?", lambda: totals)
    outlets = b.DETAIL | b.JSON if settings["link_basis"] == "whole" else b.JSON
    tests = [
        b.Section("", partial(_tests, study, settings), b.DETAIL),
        part(_non_systemic, "non_systemic_links", "sectors", "tests", outlets=outlets),
    ]
    yield b.fold("The tests behind the links", lambda: tests)


def answer(data: Panel, links: Links) -> b.Answer:
    """It names a leader on firm links only."""
    found = links.found
    if not links.stable:
        lead = "The model is unstable in this period, so it cannot say who moves whom."
        told = "Amihud's measure is stable more often." if data.measure == "discount" else "Try another period."
        return b.Answer(told, lead=lead, brief="Who moves whom?")
    firm = found[found["firm"]].sort_values("robust_p")
    if firm.empty:
        lead = f"There is no firm evidence that one {noun(data)} moves another."
        tentative = f"{len(found)} of {len(links.tests)} possible links are tentative. " if len(found) > 1 else ""
        told = f"{tentative}That does not rule out contagion."
    else:
        lead = f"The firmest link runs from {firm['source'].iloc[0]} to {firm['target'].iloc[0]}."
        told = f"{len(firm)} of {len(links.tests)} possible links {'is' if len(firm) == 1 else 'are'} firm."
        told += " A link is prediction, not cause."
    return b.Answer(unless_calm(data, told), lead=lead, brief="Who moves whom?")


def counts(found: Links) -> pd.DataFrame:
    return found.sectors if found.stable else found.sectors.assign(reason=UNSTABLE)


def tests_document(found: Links) -> dict[str, Any]:
    return {"tests": found.tests} if found.stable else {"tests": None, "reason": UNSTABLE}


def _sectors(study: Study, settings: Settings) -> Any:
    try:
        return counts(network(study, settings).links)
    except (CannotCompute, MissingTable) as error:
        with suppress(CannotCompute, MissingTable):
            return [
                {"sector": n, **dict.fromkeys(_COUNTS), "reason": str(error)} for n in var_panel(study, settings).names
            ]
        return []


def _document(result: Network) -> dict[str, Any]:
    model = {key: getattr(result, key) for key in ("basis", "lags", "largest_root", "stable")}
    return {**model, **tests_document(result.links), "correlations": result.correlations.to_dict("index")}


def moves(study: Study, settings: Settings) -> b.Blocks:
    result = network(study, settings)
    data = result.panel
    found = result.links
    yield b.Data(lambda: _document(result))
    yield b.Cautions(*result.warnings)
    yield answer(data, found)
    if found.stable:
        cards = [b.Card("Whose past helps to predict whom?", b.Chart(partial(links_chart, found)))]
        total = b.KeyFigure("Connectedness", "Not given", "the model is unstable")
        with suppress(CannotCompute):
            shared = connectedness(study, settings)
            chance = f"{percent(shared.by_chance, 0)} by chance alone"
            total = b.KeyFigure("Connectedness", percent(shared.total), chance, _CONNECTEDNESS_HELP)
            cards.append(b.Card("Who gives, and who receives?", b.Chart(partial(charts.directions_chart, shared))))
        yield b.Figures(
            b.KeyFigure("Firm links", str(found.tests["firm"].sum()), f"of {len(found.tests)} possible", FIRM_HELP),
            b.KeyFigure("Tentative links", str((~found.found["firm"]).sum()), "these could be chance", _LINK_HELP),
            total,
        )
        yield b.Row(*cards)
        yield b.only(b.TERMINAL, link_tables.influence_table(data, found))
        yield b.Context(sample_sentence(data))
    else:
        yield b.Section("", partial(common.series, study, settings), b.PAGE)


def _tests(study: Study, settings: Settings) -> b.Blocks:
    result = network(study, settings)
    if not result.stable:
        raise CannotCompute(UNSTABLE)
    yield from link_tables.every_table(result.panel, result.links)
    yield link_tables.correlations_table(result)


def _non_systemic(study: Study, settings: Settings) -> b.Blocks:
    result = non_systemic_network(study, settings)
    yield b.Data(lambda: _document(result) | {"sectors": counts(result.links)})
    yield b.Cautions(*result.warnings)
    if result.stable:
        yield from link_tables.every_table(result.panel, result.links, " of the non-systemic parts")
        yield link_tables.correlations_table(result)


def _responses(study: Study, settings: Settings) -> b.Blocks:
    result = network(study, settings)
    data = result.panel
    shown = unit(data.measure, data.scale)
    now = settings["response_to"] or shocked_sector(result, settings)
    yield b.Controls(pick("response_to", {name: name for name in data.names}, now))
    shock = shocked_sector(result, settings)
    paths = sector_responses(study, settings, shock)
    yield b.Data(lambda: {"paths": sector_responses(study, settings)})
    yield b.Chart(
        lambda: {
            (f"{name} (the shock itself)" if name == shock else name): charts.response_chart(
                paths[paths["series"] == name], shown.factor, shown.change, data.step
            )
            for name in sorted(data.names, key=lambda name: name != shock)[:MOST_PANELS]
        },
        f"{BAND} Each chart has its own scale.",
    )
    yield b.only(b.PAGE, link_tables.responses_table(data, paths))
    yield b.Section("", lambda: [link_tables.responses_table(data, sector_responses(study, settings))], b.WORKBOOK)


def connected(study: Study, settings: Settings) -> b.Blocks:
    result = connectedness(study, settings)
    figures = {key: getattr(result, key) for key in ("total", "by_chance", "lags", "steps", "sectors")}
    net = result.sectors.set_index("sector")["net"]
    chance = "" if result.by_chance is None else f", where chance alone gives {percent(result.by_chance, 0)}"
    yield b.Data(lambda: figures | {"shares": result.shares.to_dict("index")})
    yield b.Cautions(*result.warnings)
    yield b.Text(
        f"{percent(result.total, 0)} of the uncertainty about a {noun(result.panel)} comes from shocks to the others"
        f"{chance}. The largest net giver is {net.idxmax()}, and the largest net receiver {net.idxmin()}.",
        brief="Connectedness",
    )
    yield b.only(b.DETAIL, link_tables.directions_table(result), link_tables.decomposition_table(result))


def _rolling(study: Study, settings: Settings) -> b.Blocks:
    rolling = rolling_connectedness(study, settings)
    model = {key: getattr(rolling, key) for key in ("window", "lags", "by_chance")}
    yield b.Data(lambda: model | {"series": rolling.total.to_frame().join(rolling.calm).dropna().reset_index()})
    yield b.Chart(
        lambda: charts.with_gaps(rolling.total.to_frame(), "Connectedness", events_to_shade(study, settings)),
        f"In windows of {counted(rolling.window, var_panel(study, settings).step)}, where chance alone gives "
        f"{percent(rolling.by_chance, 0)}. A gap is an unstable model. {calm_note(rolling.total, rolling.calm)}",
    )
