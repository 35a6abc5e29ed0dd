"""The paper's third criterion: one signal's AUC exceeds another's at every level."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.evaluation import Observations
from ews.evaluation.intervals import lead_interval
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.signals import OPTION, chosen_signal
from ews.stats.roc import Difference, auc, paired_test
from ews.study.study import Study
from ews.warning.challengers import contenders, label
from ews.warning.criteria import at_every_level
from ews.warning.events import PAPER_WINDOWS
from ews.warning.labels import Sample, sample_of

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class AucComparison(CompactRepr):
    """The chosen signal, whose AUC is `option_auc`, against a rival on the labelled dates that both have.

    The `difference` is the chosen signal's lead, and its 95% `interval` allows for persistence and runs of events.
    """

    observations: int
    events: int
    option_auc: float | None
    rival_auc: float | None
    difference: Difference
    interval: tuple[float, float] | None

    @property
    def significant(self) -> bool:
        """DeLong's test rejects equality, and the robust interval, which allows for clustering, excludes it too."""
        p = self.difference.p
        bounds = self.interval
        return p is not None and p < SIGNIFICANCE and bounds is not None and not bounds[0] <= 0 <= bounds[1]


@dataclass(frozen=True)
class Contest:
    """`holds` is criterion 3 against one rival, or None if an undefined level leaves it open."""

    name: str
    label: str
    levels: dict[float, AucComparison]
    holds: bool | None


@dataclass(frozen=True)
class Dominance:
    """`holds` if the chosen signal dominates every rival."""

    contests: tuple[Contest, ...]
    holds: bool | None


def compare(observations: Observations, rival: Array) -> AucComparison:
    shared = observations.scorable & ~np.isnan(rival)
    own = observations[shared]
    rival = rival[shared]
    difference = paired_test(own.value, rival, own.events)
    return AucComparison(
        observations=len(own),
        events=int(own.events.sum()),
        option_auc=auc(own.value, own.events).value,
        rival_auc=auc(rival, own.events).value,
        difference=difference,
        interval=None if difference.value is None else lead_interval(difference.value, own, rival),
    )


def _dominance(sample: Sample, settings: Settings, rivals: list[tuple[str, str, Array]]) -> Dominance:
    contests = []
    by_level = {level: sample.labelled(sample.labels(level)) for level in sample.levels(settings)}
    for name, shown, rival in rivals:
        levels = {level: compare(observations, rival) for level, observations in by_level.items()}
        leads = [comparison.difference.value for comparison in levels.values()]
        contests.append(Contest(name, shown, levels, at_every_level([None if x is None else x > 0 for x in leads])))
    return Dominance(tuple(contests), at_every_level([contest.holds for contest in contests] or [None]))


@analysis
def against_other_windows(study: Study, settings: Settings) -> Dominance:
    """The paper's own contest: the option against itself on the other volatility windows.

    No other signal has such rivals.
    """
    sample = sample_of(study, settings)
    rivals = []
    windows = PAPER_WINDOWS if chosen_signal(study, settings).name == OPTION else ()
    for window in (months for months in windows if months != settings["volatility_months"]):
        with suppress(CannotCompute):
            other = sample_of(study, settings.updated({"volatility_months": window})).rows["value"]
            rivals.append((f"option_{window}", f"The option on a {window}-month window", other.to_numpy()))
    return _dominance(sample, settings, rivals)


@analysis
def against_challengers(study: Study, settings: Settings) -> Dominance:
    """The same on the whole sample against each challenger that needs no fitting."""
    values = contenders(study, settings).values.iloc[:, 1:]
    return _dominance(sample_of(study, settings), settings, [(n, label(n), values[n].to_numpy()) for n in values])
