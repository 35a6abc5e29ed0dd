"""Two ways to keep rows from the choice of their own threshold: by time, and by unit.

A fold's candidates do not depend on the rule, so they can be kept while the user moves its weight.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import CannotCompute
from ews.evaluation.observations import Observations
from ews.evaluation.thresholds import Rule, best_of, contenders

LEAST_EPISODES = 3  # To learn from.
MOST_FOLDS = 60  # Beyond so many units, they are left out in groups.


class Fold(NamedTuple):
    """What is `learnt` from, as a mask of the rows, and the positions of those that are then `judged`."""

    learnt: Array
    judged: Array


Prepared = tuple[list[Array], Array]  # A fold's candidates, and the rows that it judges.


def _enough(scored: Observations, folds: Iterable[Fold]) -> Iterator[Fold]:
    events = np.flatnonzero(scored.events)
    for fold in folds:
        if len(np.unique(scored.episode[events[fold.learnt[events]]])) >= LEAST_EPISODES:
            yield fold


def by_year(scored: Observations) -> Iterator[Fold]:
    """Each year's rows, from the outcomes that were known before it began."""
    years = scored.date.astype("datetime64[Y]")
    return _enough(scored, (Fold(scored.known_on < year, np.flatnonzero(years == year)) for year in np.unique(years)))


def by_unit(scored: Observations) -> Iterator[Fold]:
    """Each unit's rows, from all those of the others."""
    groups = pd.factorize(scored.unit, sort=True)[0] % MOST_FOLDS
    return _enough(scored, (Fold(groups != group, np.flatnonzero(groups == group)) for group in np.unique(groups)))


def prepared(scored: Observations, folds: Iterable[Fold]) -> list[Prepared]:
    events = scored.events
    found = []
    for fold in folds:
        with suppress(CannotCompute):
            found.append((contenders(scored.value[fold.learnt], events[fold.learnt]), fold.judged))
    return found


def thresholds_of(folds: Sequence[Prepared], rows: int, rule: Rule) -> Array:
    """Each row's threshold, or NaN where no fold gives it one."""
    thresholds = np.full(rows, np.nan)
    for candidates, judged in folds:
        with suppress(CannotCompute):
            thresholds[judged] = best_of(candidates, rule)
    return thresholds
