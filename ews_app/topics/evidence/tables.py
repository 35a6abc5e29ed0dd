"""Tables: how a signal's AUC holds up across windows, horizons, levels and periods."""

from typing import Any

from ews.parameters import Settings
from ews.text import listed, number
from ews.warning.descriptives import Descriptives
from ews.warning.events import PAPER_LEVELS
from ews.warning.grid import Grid, Score
from ews.warning.labels import on_listed_crises
from ews.warning.periods import Periods
from ews_app.parts.signal.tables import (
    AUC,
    DECLINE,
    EPISODES,
    EVENTS,
    INTERVAL,
    OBSERVATIONS,
    P_VALUE,
    VERDICTS,
    if_by_level,
)
from ews_app.table import Column, Table

_WINDOW = Column("window", "Volatility window (months)", "number", 0)
_HORIZON = Column("horizon", "Horizon (months)", "number", 0)
_SCORE = [OBSERVATIONS, EVENTS, EPISODES, AUC, INTERVAL, P_VALUE]


def _score_row(score: Score) -> dict[str, Any]:
    area = score.auc
    return vars(score) | {"auc": area.value, "interval": area.interval, "p": area.p}


def grid_table(grid: Grid, settings: Settings) -> Table:
    rows = [vars(cell) | _score_row(cell.score) for cell in grid.cells]
    if on_listed_crises(settings):
        return Table.of("AUC by window", rows, [_WINDOW, *_SCORE])
    note = "A dash is an AUC that is undefined, for want of events."
    return Table.of("AUC by window, horizon and level", rows, [_WINDOW, _HORIZON, DECLINE, *_SCORE], note)


def periods_table(title: str, periods: Periods, settings: Settings, note: str = "") -> Table:
    rows = [vars(period) | _score_row(score) for period in periods.periods for score in period.scores]
    columns = [Column("name", "Period"), Column("start", "From", "date"), Column("end", "To", "date")]
    columns += [*if_by_level(settings, DECLINE), *_SCORE]
    means = listed(number(mean, 3) for mean in periods.mean_auc)
    return Table.of(title, rows, columns, f"Mean AUC at each level: {means}. {note}".strip())


def period_criteria_table(periods: Periods) -> Table:
    rows = [
        {"name": p.name, "timing": VERDICTS[p.criteria.timing], "stability": VERDICTS[p.criteria.stability]}
        for p in periods.periods
    ]
    columns = [Column("name", "Period"), Column("timing", "1. Timing"), Column("stability", "2. Stability")]
    return Table.of("Criteria in each sub-sample", rows, columns)


def largest_table(described: Descriptives) -> Table:
    columns = [
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("decline", "Decline", "percent", 1, DECLINE.help),
        Column("price_fall", "Fall in price", "percent", 1),
        Column("option", "Option beforehand", "number"),
        *(Column(f"decline_{months}", f"Over {months} months", "percent", 1) for months in PAPER_LEVELS),
    ]
    if (described.largest["events"] != "").any():
        columns.append(Column("events", "The study's events"))
    note = "The deepest that start on an observation date and do not overlap. Declines are in logs; a rise is negative."
    return Table("Largest declines", described.largest, columns, note)


def _summary_columns(kind: Any, digits: int, **labels: str) -> list[Column]:
    every = {"mean": "Mean", "median": "Median", "sd": "Standard deviation", **labels}
    return [OBSERVATIONS, *(Column(key, label, kind, digits) for key, label in every.items())]


def options_table(described: Descriptives) -> Table:
    columns = [_WINDOW, *_summary_columns("number", 2, min="Lowest", max="Highest")]
    return Table("The option in figures", described.options, columns, "Per 100 of the index.")


def declines_table(described: Descriptives) -> Table:
    columns = [_HORIZON, *_summary_columns("percent", 1, p90="90th percentile", p95="95th percentile", max="Largest")]
    return Table("The declines in figures", described.declines, columns, "In logs; a rise is negative.")
