"""The watch list: every bank as the market, its reports and a run see it, and one of them beside the list.

The answer and the figures are of the whole system. The search and the filters choose only the list's rows.
"""

from dataclasses import replace
from functools import partial

import pandas as pd

from ews.institutions import all_banks, failure_probability, watch_threshold
from ews.institutions.listing import in_sectors, listing
from ews.institutions.views import UNFILTERED, VIEWS, matching, offered, selection, size_shown, with_carried
from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions import lists
from ews_app.table import Table
from ews_app.topics.institutions import market, one, record, tables, text

_MODELS = ("strike", "drift", "short_term_share", "equity_volatility", "spread_basis", "discount_cap")
_FLAGS = ("reporting_lag_days", "watch_pd", "watch_fall", "large_share")
_KEYS = [
    *("institution", "name", "sector", "total_assets", "large", "flagged_by", "distance_to_default", "pd"),
    *("probability", "breaking_run", "marked_capital", "breaches", "last_seen"),
    *(f"{view}_{key}" for view in VIEWS for key in ("rank", "reason")),
]
_NO_MARKET: dict[str, object] = {"system": None, "departures": None, "institutions": [], "left_out": []}


def content(study: Study, settings: Settings) -> b.Blocks:
    names = [*_MODELS, *_FLAGS] if "market_caps" in study.tables else list(_FLAGS)
    if "run" in offered(study, settings):
        names.append("watch_run")
    yield b.adjust("Change the models and the flags", b.Controls(*names))
    banks = all_banks(study, settings)
    yield b.Cautions(*banks.warnings)
    if banks.market_alone or not banks.views:
        yield b.Cautions(*(f"The watch list has no view by {text.VIEWS[v]}. {why}" for v, why in banks.absent.items()))
    if banks.market_alone:
        yield b.Section("", partial(_view, "market", study, settings))
    else:
        views: dict[str, b.Content] = {view: partial(_view, view) for view in ("all", *VIEWS)}
        views["record"] = record.content
        yield b.Tabs("watch_view", views)
        yield b.Section("", lambda: views[settings["watch_view"]](study, settings), b.TERMINAL)
        yield b.Section("", partial(_in_note, study, settings), b.NOTE)
        yield b.Data(lambda: {"date": banks.date, **_NO_MARKET, "all_banks": selection(study, settings)[_KEYS]})
    if "market" in banks.views:
        yield b.Section("", partial(market.in_files, study, settings), b.JSON | b.NOTE | b.WORKBOOK)
    if settings["watch_institution"]:  # The JSON has no use for it, but refuses an unknown name.
        yield b.Section("", lambda: one.in_full(study, settings, one.chosen(study, settings, [])), b.JSON)


def _in_note(study: Study, settings: Settings) -> b.Blocks:
    banks = all_banks(study, settings)
    whole = tables.all_views(banks, banks.institutions, Money.of(study, settings))
    few = whole.excerpt([column.key for column in whole.columns if column.key != "sector"])
    yield text.answer(banks)
    if carried := text.carried(banks.institutions):
        yield b.Text(carried, brief="No longer in the data")
    yield b.NoteTable(replace(few, title="First on the watch list"))
    yield from record.content(study, settings)


def _view(view: str, study: Study, settings: Settings) -> b.Blocks:
    banks = all_banks(study, settings)
    if view != "all":
        with_carried(study, settings, view)  # It says what the study lacks for this view.
    yield from _verdict(view, study, settings.updated(UNFILTERED))
    yield _filters(study, settings)

    rows = selection(study, settings, view)
    absent = matching(in_sectors(study, settings, _unmeasured(view, study, settings)), settings["watch_search"])
    table = _table(view, rows, study, settings)
    grid = b.Custom("topics.institutions", "clickable", lists.identified(table, banks.date))
    whose = partial(one.chosen, study, settings, [rows, absent])
    anyone = bool(len(rows) or len(absent) or settings["watch_institution"])
    card = b.Section("", lambda: [one.card(study, settings, whose())]) if anyone else None
    yield b.only(b.PAGE, b.Row(grid if len(rows) else "No bank on the list matches.", card, widths=[5, 2]))
    yield b.only(b.WORKBOOK, lists.identified(table, banks.date))
    yield lists.in_terminal(table)
    if carried := text.carried(rows):
        yield b.Caption(carried)
    if anyone:
        yield b.fold("This bank through time", lambda: one.history(study, settings, whose()), b.PAGE)
        yield b.Section("", lambda: one.in_full(study, settings, whose()), lists.in_detail(settings) & ~b.PAGE)
    if len(absent):
        yield b.fold("Left out of this list", lambda: lists.left_out(absent.assign(name=absent["label"])), b.DETAIL)


def _verdict(view: str, study: Study, settings: Settings) -> b.Blocks:
    banks = all_banks(study, settings)
    if view == "all":
        yield text.answer(banks)
        hindsight = "reports" in banks.views and failure_probability(study, settings).hindsight
        yield b.Figures(*text.figures(banks, hindsight))
    elif view == "market":
        yield from market.verdict(study, settings)
    elif view == "reports":
        risk = failure_probability(study, settings)
        yield text.reports_answer(risk)
        yield b.Figures(*text.reports_figures(banks, risk, watch_threshold(study, settings)))
    else:
        yield text.run_answer(selection(study, settings, view), size_shown(study, settings, view))
        yield b.Figures(*text.run_figures(banks, Money.of(study, settings)))
    if view != "all" and not banks.market_alone:
        yield b.Section("", partial(record.caption, view, study, settings), b.PAGE, late="Judging its record")


def _filters(study: Study, settings: Settings) -> b.Controls:
    """A new list starts from its own first bank."""
    afresh = partial(b.Widget, also=lambda _: {"watch_institution": ""})
    sectors = list(listing(study)["sector"].unique())
    return b.Controls(afresh("watch_search"), afresh("watch_size"), afresh("watch_sectors", sectors))


def _table(view: str, rows: pd.DataFrame, study: Study, settings: Settings) -> Table:
    money = Money.of(study, settings)
    if view == "all":
        table = tables.all_views(all_banks(study, settings), rows, money)
    elif view == "market":
        table = market.table(study, settings)
    elif view == "reports":
        table = tables.of_reports(failure_probability(study, settings), rows)
    else:
        table = tables.of_runs(rows, money, settings)
    if (size := size_shown(study, settings, view)) != "all":
        return replace(table, note=f"Only the {size} banks. {table.note}")
    return table


def _unmeasured(view: str, study: Study, settings: Settings) -> pd.DataFrame:
    banks = all_banks(study, settings)
    if view == "all":
        return banks.left_out
    without = banks.institutions[banks.institutions[f"{view}_rank"].isna()]
    return pd.concat([without.assign(reason=without[f"{view}_reason"])[banks.left_out.columns], banks.left_out])
