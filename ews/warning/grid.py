"""The AUC over the paper's volatility windows, horizons and levels, and what choosing the best of them is worth."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array, runs
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.stats.roc import Auc, auc
from ews.study.study import Study
from ews.warning.events import PAPER_LEVELS, PAPER_WINDOWS
from ews.warning.labels import on_listed_crises, sample_of

LEAST_SHIFTS = 20


@dataclass(frozen=True)
class Score:
    """A signal's AUC on some observations at one decline level."""

    decline: float
    observations: int
    events: int
    episodes: int
    auc: Auc


@dataclass(frozen=True)
class Cell:
    """`step` counts the horizon's levels from 1, the lowest."""

    window: int
    horizon: int
    step: int
    score: Score


@dataclass(frozen=True)
class Grid:
    """`best_by_chance` is the best cell's median AUC when the option is shifted in time against the events.

    `p_best` is the share of such shifts whose best cell is as good as the real one.
    """

    cells: tuple[Cell, ...]
    best: Cell | None
    mean_auc: float | None
    best_by_chance: float | None
    p_best: float | None
    warnings: tuple[str, ...]


def score(values: Array, labels: Array, decline: float) -> Score:
    known = ~np.isnan(labels)
    events = labels == 1
    return Score(decline, int(known.sum()), int(events.sum()), len(runs(events)), auc(values[known], events[known]))


def mean_auc(scores: Iterable[Score]) -> float | None:
    """An undefined AUC is left out: it is neither zero nor a half."""
    values = [one.auc.value for one in scores if one.auc.value is not None]
    return float(np.mean(values)) if values else None


def best_when_shifted(series: list[tuple[Array, Array]]) -> Array:
    """The highest AUC among these scores and events, for each circular shift of the one against the other.

    A shift keeps the persistence of the scores, the clustering of the events and the likeness of the cells,
    and breaks only their timing. The middle entry is no shift at all.
    """
    reach = (min(len(scores) for scores, _ in series) - 1) // 2
    shifts = np.arange(-reach, reach + 1)[:, None]
    areas = []
    for scores, events in series:
        ranks = pd.Series(scores).rank().to_numpy()
        count = events.sum()
        sums = ranks[(np.flatnonzero(events) + shifts) % len(ranks)].sum(axis=1)
        areas.append((sums - count * (count + 1) / 2) / (count * (len(ranks) - count)))
    return np.max(areas, axis=0)


@analysis
def grid(study: Study, settings: Settings) -> Grid:
    """Each cell is what the assessment gives for that window and horizon, on all the dates that they allow.

    The study's own crises have no horizon or level, so for them there is one cell a window.
    """
    horizons = [settings["horizon_months"]] if on_listed_crises(settings) else PAPER_LEVELS
    cells = []
    defined = []
    warnings = []
    for window in PAPER_WINDOWS:
        for horizon in horizons:
            varied = settings.updated({"volatility_months": window, "horizon_months": horizon})
            try:
                sample = sample_of(study, varied)
                levels = sample.levels(varied)
            except CannotCompute as error:
                warnings.append(f"The grid lacks the {window}-month window at {horizon} months. {error}")
                continue
            for step, level in enumerate(levels, 1):
                scored = score(sample.rows["value"].to_numpy(), sample.labels(level), level)
                cells.append(Cell(window, horizon, step, scored))
                if scored.auc.value is not None:
                    rows = sample.scored(level)
                    defined.append((rows.value, rows.events))
    if not defined:
        return Grid(tuple(cells), None, None, None, None, tuple(warnings))
    best = max(cells, key=lambda c: (-1 if c.score.auc.value is None else round(c.score.auc.value, 12), c.score.events))
    shifted = best_when_shifted(defined)
    by_chance = p = None
    if len(shifted) >= LEAST_SHIFTS:
        by_chance = float(np.median(shifted))
        p = float((shifted >= shifted[len(shifted) // 2] - 1e-12).mean())
    return Grid(tuple(cells), best, mean_auc(cell.score for cell in cells), by_chance, p, tuple(warnings))
