"""A signal's AUC in parts of the sample: three equal ones, and the years up to each crisis."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import months_before
from ews.parameters import Settings
from ews.study.study import Study
from ews.warning.criteria import Criteria, judge
from ews.warning.events import signal_level
from ews.warning.grid import Score, mean_auc, score
from ews.warning.labels import Sample, sample_of

CRISIS_WINDOW_MONTHS = 60


@dataclass(frozen=True)
class Period:
    """`start` and `end` are its first and last observation; there is a score for each decline level."""

    name: str
    start: pd.Timestamp
    end: pd.Timestamp
    scores: tuple[Score, ...]
    criteria: Criteria


@dataclass(frozen=True)
class Periods:
    """`mean_auc` has a figure for each level, over the periods in which the AUC is defined."""

    periods: tuple[Period, ...]
    levels: tuple[float, ...]
    mean_auc: tuple[float | None, ...]


def _periods(sample: Sample, settings: Settings, parts: list[tuple[str, Array]]) -> Periods:
    values = sample.rows["value"].to_numpy()
    dates = sample.rows.index
    labels = {level: sample.labels(level) for level in sample.levels(settings)}
    periods = []
    for name, positions in parts:
        if len(positions):
            span = slice(positions[0], positions[-1] + 1)
            scores = tuple(score(values[span], held[span], level) for level, held in labels.items())
            criteria = judge({one.decline: one.auc for one in scores})
            periods.append(Period(name, dates[positions[0]], dates[positions[-1]], scores, criteria))
    means = tuple(mean_auc(period.scores[step] for period in periods) for step in range(len(labels)))
    return Periods(tuple(periods), tuple(labels), means)


def _labelled(sample: Sample, settings: Settings) -> Array:
    """Positions with a label at one level or more."""
    levels = sample.levels(settings)
    return np.flatnonzero(np.any([~np.isnan(sample.labels(level)) for level in levels], axis=0))


@analysis
def sub_samples(study: Study, settings: Settings) -> Periods:
    sample = sample_of(study, settings)
    thirds = np.array_split(_labelled(sample, settings), 3)
    return _periods(sample, settings, list(zip(("First third", "Middle third", "Last third"), thirds, strict=True)))


@analysis
def crisis_windows(study: Study, settings: Settings) -> Periods:
    """The five years up to the end of each crisis. Declines make a crisis at the signal's level."""
    sample = sample_of(study, settings)
    crises = sample.crises(signal_level(sample.declines, settings))
    positions = _labelled(sample, settings)
    dates = sample.rows.index[positions]
    ends = pd.DatetimeIndex(crises["end"])
    starts = months_before(ends, CRISIS_WINDOW_MONTHS)
    windows = zip(crises["name"], starts, ends, strict=True)
    return _periods(sample, settings, [(name, positions[(dates > a) & (dates <= b)]) for name, a, b in windows])
