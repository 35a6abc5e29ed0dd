"""A market's labels as they stood on each date. A decline level that comes from quantiles moves, and they with it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.evaluation import Observations, Rule, walk_forward
from ews.parameters import Settings
from ews.study.study import Study
from ews.warning.events import signal_level
from ews.warning.labels import Sample, samples


@dataclass(frozen=True)
class Walk:
    """Row i of `known` holds every date's label as it stood at date i.

    `levels` is the decline that was warned of at each date: a level from quantiles is itself an estimate, so it
    comes from the declines complete by then. `outcomes` is each date's eventual label at its own level.
    """

    sample: Sample
    levels: Array
    known: Array
    outcomes: Array

    @cached_property
    def observations(self) -> Observations:
        return self.sample.labelled(self.outcomes)

    def seen_at(self, step: int, values: Array) -> Observations:
        """These values, with the labels as they stood at a step."""
        return replace(self.observations, value=values, outcome=self.known[step])

    def forward(self, rule: Rule, histories: Sequence[Array] | None = None) -> pd.DataFrame:
        """`value`, `amber`, `red` and `status` by date.

        They are the sample's own signal's, or else those of one whose history as seen at each step is in `histories`.
        """
        dates = self.observations.date
        seen = histories or [self.observations.value] * len(dates)

        def known_by(day: pd.Timestamp) -> Observations:
            step = int(dates.searchsorted(day.to_datetime64()))
            return self.seen_at(step, seen[step])[: step + 1]

        values = np.array([history[step] for step, history in enumerate(seen)])
        return walk_forward(replace(self.observations, value=values), rule, known_by=known_by).assign(value=values)


def walk(study: Study, settings: Settings, sampling: tuple[str, int] | None = None) -> Walk:
    """The walk over the observation dates, or over those of another frequency and phase of the quarter."""
    return _walk(study, settings, sampling or (settings["frequency"], 0))


@analysis
def _walk(study: Study, settings: Settings, sampling: tuple[str, int]) -> Walk:
    (sample,) = samples(study, settings, sampling)
    months = sample.months
    levels = np.full(len(months), np.nan)
    outcomes = np.full(len(months), np.nan)
    known = np.full((len(months), len(months)), np.nan, np.float32)
    for step in np.flatnonzero(sample.observed):
        with suppress(CannotCompute):
            levels[step] = signal_level(sample.declines[months + sample.horizon <= months[step]], settings)
            labels = sample.labels(levels[step])
            known[step] = np.where(months + sample.wait <= months[step], labels, np.nan)
            outcomes[step] = labels[step]
    return Walk(sample, levels, known, outcomes)
