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
from ews.spillover.sector_series import var_panel
from ews.stats.granger import Links
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import percent
from ews_app import blocks as b
from ews_app.topics.spillover import charts
from ews_app.topics.spillover.controls import pick
from ews_app.topics.spillover.link_charts import matrix_chart, network_chart
from ews_app.topics.spillover.tables import links as links_tables
from ews_app.topics.spillover.text import links as links_text
from ews_app.topics.spillover.text.shared import BAND, MOST_PANELS, sample_sentence, unit

_COUNTS = ("influence", "dependence", "interconnection", "net_influence")
_NON_SYSTEMIC = "The same between the non-systemic parts (Yeh and Yang)"


def content(study: Study, settings: Settings) -> b.Blocks:
    def part(title: str, body: b.Content, key: str, *nulls: str, **more: Any) -> b.Section:
        return b.Section(title, partial(body, study, settings), key=key, nulls=nulls, **more)

    yield b.Data(lambda: {"sectors": _sectors(study, settings)})
    yield part("", moves, "links", "tests")
    outlets = ~b.NOTE if settings["link_basis"] == "whole" else b.JSON
    yield part(_NON_SYSTEMIC, _non_systemic, "non_systemic_links", "sectors", "tests", folded=True, outlets=outlets)
    yield part("What follows a shock?", _responses, "responses", "paths")
    yield part("How connected are they?", connected, "connectedness", "total")
    yield part("", _rolling, "rolling_connectedness", "series")


def pictures(found: Links) -> b.Blocks:
    both = b.Chart(partial(network_chart, found)), b.Chart(partial(matrix_chart, found))
    yield from [b.Row(*both)] if len(found.sectors) <= 8 else both
    key = "An arrow points from the mover to the moved, and the number in a circle is arrows out less arrows in."
    yield b.only(b.PAGE, b.Caption(f"{key} {links_text.LINK_HELP} {links_text.FIRM_HELP}"))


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
    data, found = result.panel, result.links
    yield b.Data(lambda: _document(result))
    yield b.Cautions(*result.warnings)
    yield b.Answer(links_text.answer(data, found), brief="Who moves whom?")
    context = b.Context(f"{sample_sentence(data)} {links_text.model_sentence(result)}")
    if not found.stable:
        yield context
        yield b.Caption(links_text.advice(result, settings))
        return
    total = "Not given", "the model is unstable"
    with suppress(CannotCompute):
        total = percent(connectedness(study, settings).total), "of uncertainty is from others"
    yield b.Figures(
        b.KeyFigure("Links", f"{len(found.found)} of {len(found.tests)}", "firm or tentative", links_text.LINK_HELP),
        b.KeyFigure("Firm links", str(found.tests["firm"].sum()), "pass the stricter tests", links_text.FIRM_HELP),
        b.KeyFigure("Connectedness", *total, links_text.CONNECTEDNESS_HELP),
    )
    yield b.Caption(links_text.advice(result, settings))
    yield from pictures(found)
    yield context
    yield links_tables.influence_table(data, found)
    yield b.fold(
        "The tests behind the links", lambda: [links_tables.tests_table(found), links_tables.correlations_table(result)]
    )


def _non_systemic(study: Study, settings: Settings) -> b.Blocks:
    result = non_systemic_network(study, settings)
    yield b.Data(lambda: _document(result) | {"sectors": counts(result.links)})
    yield b.Cautions(*result.warnings)
    yield f"{links_text.answer(result.panel, result.links)} {links_text.model_sentence(result)}"
    if not result.stable:
        return
    yield from pictures(result.links)
    yield links_tables.influence_table(result.panel, result.links, "Influence and dependence of the non-systemic parts")
    yield b.only(b.DETAIL, links_tables.tests_table(result.links, "Granger tests of the non-systemic parts"))
    yield links_tables.correlations_table(result)


def _responses(study: Study, settings: Settings) -> b.Blocks:
    result = network(study, settings)
    data = result.panel
    shown = unit(result.panel.measure, result.panel.scale)
    now = settings["response_to"] or shocked_sector(result, settings)
    yield b.Controls(pick("response_to", {name: name for name in data.names}, now))
    shock = shocked_sector(result, settings)
    paths = sector_responses(study, settings, shock)
    yield b.Data(lambda: {"paths": sector_responses(study, settings)})
    yield links_text.responses_sentence(data, paths, shock)
    rest = f" The table has all {len(data.names)}." if len(data.names) > MOST_PANELS else ""
    yield b.Chart(
        lambda: {
            (f"{name} (the shock itself)" if name == shock else name): charts.response_chart(
                paths[paths["series"] == name], shown.factor, shown.change, data.step
            )
            for name in sorted(data.names, key=lambda name: name != shock)[:MOST_PANELS]
        },
        f"{BAND} What strikes the others in the same {data.step} is included (generalised responses).{rest}",
    )
    yield b.fold("The responses in figures", lambda: [links_tables.responses_table(data, paths)], b.PAGE)
    yield b.Section("", lambda: [links_tables.responses_table(data, sector_responses(study, settings))], b.WORKBOOK)


def connected(study: Study, settings: Settings) -> b.Blocks:
    result = connectedness(study, settings)
    figures = {key: getattr(result, key) for key in ("total", "by_chance", "lags", "steps", "sectors")}
    yield b.Data(lambda: figures | {"shares": result.shares.to_dict("index")})
    yield b.Cautions(*result.warnings)
    yield b.Text(links_text.connectedness_sentence(result), brief="Connectedness")
    yield b.Chart(lambda: charts.directions_chart(result))
    yield b.fold(
        "Connectedness tables",
        lambda: [links_tables.directions_table(result), links_tables.decomposition_table(result)],
    )


def _rolling(study: Study, settings: Settings) -> b.Blocks:
    rolling = rolling_connectedness(study, settings)
    model = {key: getattr(rolling, key) for key in ("window", "lags", "by_chance")}
    yield b.Data(lambda: model | {"series": rolling.total.to_frame().join(rolling.calm).dropna().reset_index()})
    yield links_text.rolling_sentence(var_panel(study, settings), rolling)
    yield b.Chart(
        lambda: charts.with_gaps(
            rolling.total.to_frame("Rolling total"), "Connectedness", events_to_shade(study, settings)
        )
    )
