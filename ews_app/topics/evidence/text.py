"""How a signal's AUC holds up across windows, horizons, levels and periods."""

from ews.parameters import Settings
from ews.text import counted, number, percent
from ews.warning.grid import Cell, Grid
from ews.warning.labels import on_listed_crises
from ews.warning.periods import Period, Periods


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
    best = grid.best.score
    undefined = len(grid.cells) - len(defined)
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
