"""The market's view: the listed institutions by distance to default."""

from dataclasses import replace

import pandas as pd

from ews.institutions import all_banks, calibrate, history, watch_list
from ews.institutions.calibration import system_figures
from ews.institutions.listing import in_sectors
from ews.institutions.system import Departures
from ews.institutions.views import MARKET_FLAGS, UNFILTERED, selection
from ews.measures import measures
from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews.text import MOST_NAMED, counted, day, percent, some
from ews_app import blocks as b
from ews_app.parts.institutions.text import DISCOUNT_HELP, PD_CAVEAT
from ews_app.table import Table
from ews_app.topics.institutions import market_tables, text

_KEYS = [
    *("institution", "name", "sector", "market_cap", "equity_volatility", "asset_value", "asset_volatility"),
    *("default_point", "distance_to_default", "pd", "edd", "epd", "spread", "discount", "discount_capped"),
    *("economic_pd", "liquidity_pd", "balance_sheet_date", "short_term_assumed"),
]


def _rows(study: Study, settings: Settings) -> pd.DataFrame:
    shown = selection(study, settings, "market")[["institution", "label"]]
    return watch_list(study, settings).institutions.merge(shown)


def table(study: Study, settings: Settings) -> Table:
    return market_tables.watch_table(_rows(study, settings), Money.of(study, settings), settings)


def _answer(rows: pd.DataFrame) -> b.Answer:
    first = rows.iloc[0]
    flagged = sum(not MARKET_FLAGS.isdisjoint(flags) for flags in rows["flags"])
    said = f"The market flags {flagged or 'none'} of {counted(len(rows), 'listed institution')}."
    if under := sum(not MARKET_FLAGS.issuperset(flags) for flags in rows["flags"]):
        said += f" Under a minimum: {under}."
    if not flagged:
        said += " Calm prices are no all-clear."
    lead = f"{first['label']} is closest to default, with a default probability (PD) of {percent(first['pd'])}."
    return b.Answer(said, lead=lead)


def _system_figures(measured: pd.DataFrame, gone: Departures | None) -> list[b.KeyFigure]:
    system = system_figures(measured)
    note = "to compare by, not a forecast"
    if gone:
        note = f"{percent(gone.with_leavers['pd'])} with the {len(gone.left)} that left"
    return [
        b.KeyFigure("System PD", percent(system["pd"]), note, f"Weighted by liabilities. {PD_CAVEAT}"),
        b.KeyFigure("Liquidity discount", percent(system["discount"], 2), "mean of all", DISCOUNT_HELP),
    ]


def _departures(gone: Departures | None) -> str:
    if gone is None:
        return ""
    said = f"{some(gone.left['name'], MOST_NAMED)} {'has' if len(gone.left) == 1 else 'have'} left these figures"
    said += f" since {day(gone.since)}. Counting those that left, the PD is {percent(gone.with_leavers['pd'])}."
    if gone.same_before and gone.same_now:
        said += f" That of the rest went from {percent(gone.same_before['pd'])} to {percent(gone.same_now['pd'])}."
    return said


def verdict(study: Study, settings: Settings) -> b.Blocks:
    result = watch_list(study, settings)
    rows = _rows(study, settings)
    changes = rows["distance_change"].dropna()
    yield _answer(rows)
    yield b.Figures(
        *_system_figures(result.calibration.institutions, result.departures),
        b.KeyFigure("Closer to default", f"{(changes < 0).sum()} of {len(changes)}", "than three months ago"),
    )
    if result.departures:
        yield b.Caption(_departures(result.departures))


def in_files(study: Study, settings: Settings) -> b.Blocks:
    """For the JSON, the briefing and the workbook."""
    result = watch_list(study, settings)
    everyone = result.calibration.institutions
    gone = watch_list(study, settings.updated(UNFILTERED)).departures
    system = system_figures(everyone) | {"market_discount": everyone["market_discount"].mean()}
    listed = [name for name, measure in measures().items() if measure.listed]
    further = ["market_discount", "rank", "distance_change", "pd_change", *listed, "flags", "trend", "last_seen"]
    yield b.Data(
        lambda: {
            "date": result.calibration.date,
            "system": system,
            "departures": gone and vars(gone),
            "institutions": _rows(study, settings)[list(dict.fromkeys([*_KEYS, *further]))],
            "left_out": result.left_out[["institution", "reason"]],
        }
    )
    state = (
        f"The default probability (PD) across {counted(len(everyone), 'listed institution')} is "
        f"{percent(system['pd'])}, and the liquidity discount {percent(system['discount'], 2)}. {_departures(gone)}"
    )
    yield b.BriefingSentence("Institutions", state.strip(), _system_figures(everyone, gone))
    yield b.only(~b.JSON, b.Cautions(PD_CAVEAT))
    yield b.Section("", lambda: _in_note(study, settings), b.NOTE)
    money = Money.of(study, settings)
    yield b.Section("", lambda: [market_tables.assets_table(calibrate(study, settings), money)], b.WORKBOOK)
    yield b.Section("", lambda: by_month(study, settings), b.WORKBOOK)


def _in_note(study: Study, settings: Settings) -> b.Blocks:
    whole = table(study, settings)
    answer = _answer(whole.frame)
    if all_banks(study, settings).market_alone:
        answer = replace(answer, text=f"{answer.text} {text.carried(whole.frame)}".strip())
    yield replace(answer, brief="The market's view")
    listed = [name for name, measure in measures().items() if measure.listed and name != "nsfr"]
    few = whole.excerpt(["label", "why", "last_seen", "distance_change", *listed])
    yield b.NoteTable(replace(few, title="Closest to default"))
    if len(out := watch_list(study, settings).left_out):
        yield b.Cautions(f"Left out of the market's view (the workbook says why): {some(out['name'], 10)}.")


def by_month(study: Study, settings: Settings) -> b.Blocks:
    rows = in_sectors(study, settings, history(study, settings).institutions)
    yield b.Data(lambda: {"history": rows[["date", *_KEYS]]})
    yield market_tables.history_table(rows, Money.of(study, settings), "Institutions by month")
