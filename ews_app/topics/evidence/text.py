"""How a signal's AUC holds up on other dates and in each period."""

from ews.parameters import Settings
from ews.stats.roc import Auc
from ews.text import counted, number, percent
from ews.warning.assessment import Assessment
from ews.warning.grid import Grid
from ews.warning.periods import Periods
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.signal.figures import auc_figure, events_in_words
from ews_app.parts.signal.tables import SAMPLING_LABELS


def checks(result: Assessment, thirds: Periods) -> list[tuple[str, Auc]]:
    """The AUC on each set of observation dates, and in each period at the lowest level, which has the most events."""
    dates = [
        (SAMPLING_LABELS[name].replace("Quarters ", "Quarters\n"), area)
        for name, area in result.signal.evidence.samplings.items()
    ]
    periods = [
        (f"{one.start:%Y} to {one.end:%Y}\n{counted(one.scores[0].events, 'event')}", one.scores[0].auc)
        for one in thirds.periods
    ]
    return dates + periods


def answer(result: Assessment, thirds: Periods) -> Answer:
    evidence = result.signal.evidence
    noun = result.subject.noun
    if evidence.auc.value is None:
        return Answer(evidence.auc.reason or "", lead=f"The record of {noun} cannot be judged.")
    every = checks(result, thirds)
    values = [area.value for _, area in every if area.value is not None]
    if not evidence.beats_chance:
        lead = f"Not proven: the record of {noun} cannot be told from chance."
    else:
        verdict = "Yes" if len(values) == len(every) and min(values) > 0.5 else "Partly"
        lead = f"{verdict}: with hindsight, {noun} beats chance."
    unjudged = f"; {len(every) - len(values)} cannot be judged" if len(values) < len(every) else ""
    spread = f"{number(min(values))} to {number(max(values))}"
    return Answer(f"On other dates and periods its AUC runs from {spread}{unjudged}.", lead=lead)


def figures(result: Assessment, grid: Grid | None, settings: Settings) -> list[KeyFigure]:
    evidence = result.signal.evidence
    found = [
        auc_figure(evidence.auc.value, evidence.interval),
        KeyFigure("Events", evidence.events, events_in_words(evidence.decline, settings)),
        KeyFigure("Episodes", evidence.episodes, "separate runs of events"),
    ]
    if grid and grid.best:
        luck = f"luck alone gives {number(grid.best_by_chance)}" if grid.p_best is not None else "flattered by choosing"
        about = f"Shifted in time against the events, the option does as well in {percent(grid.p_best, 0)} of tries."
        found.append(KeyFigure(f"Best of {len(grid.cells)} variants", number(grid.best.score.auc.value), luck, about))
    return found
