"""How a signal's AUC holds up across windows, horizons, levels and periods."""

from typing import Any

from ews.parameters import Settings
from ews.text import counted, listed, number, percent
from ews.warning.descriptives import Descriptives
from ews.warning.dominance import Comparison, Dominance
from ews.warning.events import PAPER_LEVELS
from ews.warning.grid import Cell, Grid, Score
from ews.warning.labels import on_listed_crises
from ews.warning.periods import Period, Periods
from ews_app.table import Column, Table
from ews_app.topics.warning.words import (
    AUC,
    AUC_HELP,
    DECLINE,
    EPISODES,
    EVENTS,
    INTERVAL,
    OBSERVATIONS,
    P_VALUE,
    VERDICTS,
    if_by_level,
)

_WINDOW = Column("window", "Volatility window (months)", "number", 0)
_HORIZON = Column("horizon", "Horizon (months)", "number", 0)
_SCORE = [OBSERVATIONS, EVENTS, EPISODES, AUC, INTERVAL, P_VALUE]
PAIRED_P = Column("p", "Paired p", "p", help="How often equally good signals would differ this much, by DeLong's test.")
COMPARISON = [
    OBSERVATIONS,
    EVENTS,
    Column("option_auc", "Its AUC", "number", 3, AUC_HELP),
    Column("rival_auc", "Rival's AUC", "number", 3),
    Column("lead", "Its lead", "number", 3),
    Column("block", "Block interval", "interval", help="95% for the lead, from resampled two-year blocks."),
    PAIRED_P,
]


def outcome(settings: Settings, decline: float, horizon: int) -> str:
    """What the signal is scored on."""
    falls = f"declines of over {percent(decline)} within {horizon} months"
    if settings["labels"] != "lead":
        return falls
    own = "the study's own crises"
    crises = {"events": own, "declines": falls, "both": f"{own} and {falls}"}[settings["crisis_source"]]
    return f"the {settings['lead_months']} months before {crises}"


def cell_name(cell: Cell, settings: Settings) -> str:
    return f"the {cell.window}-month window against {outcome(settings, cell.score.decline, cell.horizon)}"


def grid_sentence(grid: Grid, settings: Settings) -> str:
    if grid.best is None:
        remedy = "" if on_listed_crises(settings) else " Quantiles give levels that the sample has seen."
        return f"No cell of the grid has both events and calm periods.{remedy}"
    defined = [cell.score.auc.value for cell in grid.cells if cell.score.auc.value is not None]
    best, undefined = grid.best.score, len(grid.cells) - len(defined)
    return (
        f"The AUC exceeds 0.5 in {sum(value > 0.5 for value in defined)} of {counted(len(defined), 'cell')}"
        + (f"; it is undefined in {undefined} more. " if undefined else ". ")
        + f"The best is {cell_name(grid.best, settings)}: {number(best.auc.value)}, "
        f"on {counted(best.events, 'event')} in {counted(best.episodes, 'episode')}."
    )


def choosing_sentence(grid: Grid) -> str:
    if grid.best is None:
        return ""
    flattered = f"The best of {len(grid.cells)} cells is flattered by the choosing."
    if grid.p_best is None:
        return flattered
    return (
        f"{flattered} Shift the option in time against the events, so that it can foretell nothing, and the best "
        f"cell still typically scores {number(grid.best_by_chance)}; {percent(grid.p_best, 0)} of such shifts do as "
        "well as the real timing."
    )


def _score_row(score: Score) -> dict[str, Any]:
    area = score.auc
    return vars(score) | {"auc": area.value, "interval": area.interval, "p": area.p}


def grid_table(grid: Grid, settings: Settings) -> Table:
    rows = [vars(cell) | _score_row(cell.score) for cell in grid.cells]
    if on_listed_crises(settings):
        return Table.of("AUC by window", rows, [_WINDOW, *_SCORE])
    note = "Each cell uses all the dates that its window and horizon allow, so longer ones have fewer. "
    note += "A dash is an AUC that is undefined, for want of events."
    return Table.of("AUC by window, horizon and level", rows, [_WINDOW, _HORIZON, DECLINE, *_SCORE], note)


def period_name(period: Period) -> str:
    name = period.name if len(period.name) <= 28 else period.name[:27] + "…"
    return f"{name}\n{period.start:%Y-%m} to {period.end:%Y-%m}, {counted(period.scores[0].events, 'event')}"


def periods_sentence(periods: Periods, noun: str, settings: Settings) -> str:
    """At the lowest level, which has the most events."""
    values = [value for period in periods.periods if (value := period.scores[0].auc.value) is not None]
    total = len(periods.periods)
    start = f"Against {outcome(settings, periods.levels[0], settings['horizon_months'])},"
    if not values:
        return f"{start} the AUC is undefined in every {noun}." if total else f"The sample has no {noun}."
    rest = f" It is undefined in {total - len(values)} more, left out of the mean." if len(values) < total else ""
    if periods.cut_short:
        rest += f" The start of the sample cuts {counted(periods.cut_short, 'window')} short."
    return (
        f"{start} the AUC exceeds 0.5 in {sum(value > 0.5 for value in values)} of "
        f"{counted(len(values), noun)}, with a mean of {number(periods.mean_auc[0])}.{rest}"
    )


def periods_table(title: str, periods: Periods, settings: Settings) -> Table:
    rows = [vars(period) | _score_row(score) for period in periods.periods for score in period.scores]
    columns = [Column("name", "Period"), Column("start", "From", "date"), Column("end", "To", "date")]
    columns += [*if_by_level(settings, DECLINE), *_SCORE]
    if on_listed_crises(settings):
        return Table.of(title, rows, columns)
    means = [
        f"{'undefined' if mean is None else number(mean, 3)} at {percent(level)}"
        for level, mean in zip(periods.levels, periods.mean_auc, strict=True)
    ]
    note = (
        f"Mean AUC: {listed(means)}. A period without both events and calm is undefined, and left out. On a handful "
        "of events, intervals and p-values claim more than the data can."
    )
    return Table.of(title, rows, columns, note)


def period_criteria_table(periods: Periods) -> Table:
    rows = [
        {"name": p.name, "timing": VERDICTS[p.criteria.timing], "stability": VERDICTS[p.criteria.stability]}
        for p in periods.periods
    ]
    columns = [Column("name", "Period"), Column("timing", "1. Timing"), Column("stability", "2. Stability")]
    return Table.of("Criteria in each sub-sample", rows, columns)


def comparison_row(comparison: Comparison) -> dict[str, Any]:
    difference = comparison.difference
    lead = {"lead": difference.value, "block": comparison.block_interval, "p": difference.p}
    return vars(comparison) | lead


def dominance_table(title: str, dominance: Dominance, settings: Settings) -> Table:
    rows = [
        {"rival": contest.label, "verdict": VERDICTS[contest.holds], "decline": level, **comparison_row(comparison)}
        for contest in dominance.contests
        for level, comparison in contest.levels.items()
    ]
    columns = [Column("rival", "Rival"), Column("verdict", "Criterion 3"), *if_by_level(settings, DECLINE), *COMPARISON]
    note = "Each pair is compared on the dates that both have. Criterion 3 holds if the signal leads at every level."
    return Table.of(title, rows, columns, note)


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
