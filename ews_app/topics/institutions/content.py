"""The watch list: every bank as the market, its reports and a run see it, and then one of them in detail."""

from dataclasses import replace
from functools import partial

from ews.errors import CannotCompute
from ews.institutions import all_banks, failure_probability
from ews.institutions.listing import in_sectors
from ews.institutions.views import offered, selection
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions import controls
from ews_app.topics.institutions import bank_text, market, one, record, tables

_MODELS = ("strike", "drift", "short_term_share", "equity_volatility", "spread_basis", "discount_cap")
_FLAGS = ("reporting_lag_days", "watch_pd", "watch_fall", "large_share")
_KEYS = [
    *("institution", "name", "sector", "total_assets", "large", "flagged_by", "distance_to_default", "pd"),
    *("probability", "breaking_run", "marked_capital", "breaches", "last_seen"),
    *(f"{view}_{key}" for view in bank_text.VIEWS for key in ("rank", "reason")),
]
_NO_MARKET: dict[str, object] = {"system": None, "departures": None, "institutions": [], "left_out": []}


def content(study: Study, settings: Settings) -> b.Blocks:
    reported = len(offered(study, settings)) > 1
    names = [*_MODELS, *_FLAGS] if "market_caps" in study.tables else list(_FLAGS)
    if reported:
        names.append("watch_run")
    yield b.adjust("Change the models and the flags", b.Controls(*names))
    if not reported:
        yield controls.filters(study, settings)
    banks = all_banks(study, settings)
    if banks.market_alone:
        if reported:
            yield controls.filters(study, settings)
        yield from market.listing(study, settings)
        yield _one("market", study, settings)
        yield bank_text.unseen(banks)
    else:
        yield from _several_views(study, settings)
    if "market" in banks.views:
        yield b.Section("", partial(market.in_workbook, study, settings), b.WORKBOOK)


def _one(view: str, study: Study, settings: Settings) -> b.Section:
    return b.Section("One institution", partial(one.content, view, study, settings), controls.in_detail(settings))


def _several_views(study: Study, settings: Settings) -> b.Blocks:
    banks = all_banks(study, settings)
    yield b.Cautions(*banks.warnings)
    yield b.Answer(bank_text.summary_sentence(banks), brief="Watch list")
    yield b.Figures(*bank_text.cards(banks))
    if not banks.views:
        yield bank_text.unseen(banks)
    views: dict[str, b.Content] = {view: partial(_view, view) for view in ("all", *bank_text.VIEWS)}
    views["record"] = record.content
    yield b.Tabs("watch_view", views)
    yield b.Section("", lambda: views[settings["watch_view"]](study, settings), b.TERMINAL)
    yield b.Section("", partial(_in_note, study, settings), b.NOTE)
    yield b.Data(lambda: {"date": banks.date, **_NO_MARKET, "all_banks": selection(study, settings)[_KEYS]})
    if "market" in banks.views:
        outlets = b.JSON | b.NOTE | (b.TERMINAL if settings["watch_view"] == "all" else b.NOTE)
        yield b.Section("", partial(market.listing, study, settings, "The market's view"), outlets)


def _in_note(study: Study, settings: Settings) -> b.Blocks:
    whole = tables.all_views(all_banks(study, settings), selection(study, settings), settings)
    few = whole.excerpt([column.key for column in whole.columns if column.key != "sector"])
    yield b.NoteTable(replace(few, title="First on the watch list"))
    yield from record.content(study, settings)


def _view(view: str, study: Study, settings: Settings) -> b.Blocks:
    banks = all_banks(study, settings)
    if view not in ("all", *banks.views):
        raise CannotCompute(banks.absent.get(view, "The balance sheets lack the figures for this view."))
    if len(offered(study, settings)) > 1:  # Otherwise they are above the tabs.
        yield controls.filters(study, settings, below=False)
    if view == "market":
        yield from market.listing(study, settings)
    else:
        rows = selection(study, settings, view)
        yield bank_text.selection_sentence(rows, view, study, settings)
        if view == "reports":
            table = tables.of_reports(failure_probability(study, settings), rows, settings)
        else:
            table = tables.all_views(banks, rows, settings) if view == "all" else tables.of_runs(rows, settings)
        yield from controls.worst_few(table)
        yield b.only(b.DETAIL, controls.left_out(bank_text.left_out(banks, view, partial(in_sectors, study, settings))))
    yield b.Section("", partial(record.caption, view, study, settings), b.PAGE, late="Judging the record")
    yield _one(view, study, settings)
