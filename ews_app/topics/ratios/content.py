"""The Basel and the traditional liquidity ratios, of every institution: the watch list's filters do not reach here."""

from functools import partial

import pandas as pd

from ews.institutions import liquidity_ratios
from ews.institutions.basel import basel_returns
from ews.institutions.factors import factor_table, factor_warnings
from ews.institutions.listing import in_sectors
from ews.institutions.ratios import Ratios, latest_items, ratio_history
from ews.institutions.views import matching
from ews.institutions.watch import chosen_institution
from ews.money import Money
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions import lists
from ews_app.topics.ratios import charts, tables, text

BASEL = ("lcr", "nsfr")
_FACTORS = ("lcr_minimum", "nsfr_minimum", "car_minimum", "liquidity_factors", "reporting_lag_days", "interbank_series")


def content(study: Study, settings: Settings) -> b.Blocks:
    in_force = b.Section("", partial(factors, study, settings), b.DETAIL)
    yield b.fold("Change the factors and the minimums", lambda: [b.Controls(*_FACTORS), in_force], b.DETAIL, foot=True)
    result = liquidity_ratios(study, settings)
    rows = _labelled(study, result.institutions)
    yield b.Data(partial(_document, study, settings, result))
    yield b.Cautions(*result.warnings)
    yield text.answer(rows)
    yield b.Figures(*text.figures(rows, result, settings))
    yield b.Chart(partial(charts.weakest_panels, rows, text.known(rows)[:2], settings))
    yield b.fold("Every institution's ratios", partial(_everyone, study, settings, result, rows), b.DETAIL)
    yield b.Section("", lambda: _everyone(study, settings, result, _asked_for(study, settings, rows)), b.TERMINAL)
    yield b.fold("Behind one institution's ratios", partial(_one, study, settings, result), lists.in_detail(settings))


def _labelled(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(label=rows["institution"].map(lists.labels(study)).fillna(rows["name"]))


def _asked_for(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    """A command's lists have the rows that its own search and sectors ask for."""
    found = matching(_labelled(study, rows), settings["watch_search"])
    return in_sectors(study, settings, found[rows.columns])


def _document(study: Study, settings: Settings, result: Ratios) -> dict[str, object]:
    return {
        "date": result.date,
        "institutions": _asked_for(study, settings, result.institutions),
        "details": _asked_for(study, settings, result.details).drop(columns=["name", "sector"]),
        "left_out": _asked_for(study, settings, result.left_out)[["institution", "reason"]],
        "interbank_spread": result.interbank_spread,
        "interbank_source": result.interbank_source,
    }


def _everyone(study: Study, settings: Settings, result: Ratios, rows: pd.DataFrame) -> b.Blocks:
    if "liquidity_items" in study.tables or rows[list(BASEL)].notna().any(axis=None):
        yield from lists.long_list(tables.basel_table(rows, Money.of(study, settings)), result.date)
    yield from lists.long_list(tables.traditional_table(rows), result.date)
    yield b.only(b.DETAIL, *lists.left_out(result.left_out, "Without ratios"))


def _one(study: Study, settings: Settings, result: Ratios) -> b.Blocks:
    names = lists.labels(study)
    rows = result.institutions
    code = chosen_institution(study, settings) or rows.sort_values(list(BASEL))["institution"].iloc[0]
    name = names.get(code, code)
    choice = b.Widget("watch_institution", names.to_dict(), shown=code, sets=lambda new: {"watch_institution": new})
    yield b.Controls(choice)
    yield b.Context(f"{name}.", implied=True)
    for reason in result.left_out.loc[result.left_out["institution"] == code, "reason"]:
        yield f"{name} has no ratios at this date. {reason}"
    yield tables.standing_table(result, code)
    if "liquidity_items" not in study.tables:
        return
    money = Money.of(study, settings)
    past = ratio_history(study, settings, code)
    chart = b.Chart(
        partial(charts.history_chart, past, settings.fraction("lcr_minimum"), events_to_shade(study, settings))
    )
    own = rows[rows["institution"] == code]
    if own.empty:
        yield chart
        return
    yield text.breakdown_sentence(own.iloc[0], basel_returns(study, settings).caps, money)
    yield b.Row(tables.breakdown_table(own.iloc[0], money), chart, widths=[2, 3])
    items = pd.concat(latest_items(study, settings, ratio) for ratio in BASEL)
    yield b.only(
        b.DETAIL, tables.items_table(items[items["institution"] == code], factor_table(study, settings), money)
    )


def factors(study: Study, settings: Settings) -> b.Blocks:
    table = factor_table(study, settings)
    return [
        b.Data(lambda: {"factors": table}),
        tables.factors_table(table),
        b.Cautions(*factor_warnings(study, settings)),
    ]
