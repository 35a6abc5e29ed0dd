"""The systemic liquidity index: (w * s) C (w * s)', for weights w, sub-indices s and their correlations C."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import STALE_DAYS
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.parameters import REGISTRY, Choice, Settings
from ews.results import Result
from ews.stress_index.correlation import Correlations, correlations
from ews.stress_index.inputs import weights
from ews.stress_index.transform import sub_indices
from ews.study.study import Study

_CHOICE = REGISTRY["correlation"]
MODELS = dict(_CHOICE.options) if isinstance(_CHOICE, Choice) else {}


@dataclass(frozen=True)
class StressIndex(Result):
    """`values` is the daily index, from 0 to 1.

    `ranks` places each indicator in its own history, and `sub_indices` are their means by segment. The index combines
    those by their `weights` and `correlations`. The segments' `contributions` add up to `perfect`, the index at
    perfect correlation.
    """

    values: pd.Series
    perfect: pd.Series
    sub_indices: pd.DataFrame
    contributions: pd.DataFrame
    ranks: pd.DataFrame
    weights: pd.Series
    correlations: Correlations
    warnings: tuple[str, ...]

    @property
    def date(self) -> pd.Timestamp:
        return self.values.index[-1]

    @property
    def latest(self) -> float:
        return float(self.values.iloc[-1])

    @property
    def percentile(self) -> float:
        """The share of days on which the index was lower than it is now."""
        return float((self.values < self.latest).mean())

    @property
    def correlation_contribution(self) -> pd.Series:
        """What imperfect correlation takes off; never above zero."""
        return (self.values - self.perfect).clip(upper=0)

    def pairs(self) -> dict[tuple[str, str], pd.Series]:
        """The correlation of each pair of segments, by day."""
        return {
            (first, second): pd.Series(self.correlations.matrices[i, j], self.values.index)
            for (i, first), (j, second) in combinations(enumerate(self.weights.index), 2)
        }


@dataclass(frozen=True)
class Reclassification:
    """How far hindsight revises the index. An error is the recursive value less the full-sample one."""

    series: pd.DataFrame
    mean_error: float
    mean_absolute_error: float
    deviation: float
    warnings: tuple[str, ...]


@analysis
def stress_index(study: Study, settings: Settings) -> StressIndex:
    """The daily index of market-wide liquidity stress, with its parts.

    Parameters: `correlation`, `sample`, `segment_weights`.
    Returns: daily `values` from 0 to 1, and the segments' `contributions`.
    Source: Iachini and Nobili (2014); docs/methods/stress-index.md.

    Example:
    >>> from ews import open_study
    >>> from ews.stress_index import stress_index
    >>> index = stress_index(open_study(), {"as_of": "2008-10-31", "correlation": "ewma"})
    >>> round(index.latest, 2)
    0.99
    """
    subs = sub_indices(study, settings)
    shares = weights(settings, list(subs.values))
    levels = subs.values.iloc[subs.burn_in :]
    linked = correlations(study, settings)
    weighted = levels * shares
    mean = weighted.sum(axis=1)
    parts = weighted.to_numpy().T
    values = pd.Series(np.einsum("it,ijt,jt->t", parts, linked.matrices, parts), levels.index, name="stress_index")
    warnings = [*subs.warnings, *linked.warnings]
    if study.today is not None and (study.today - values.index[-1]).days > STALE_DAYS:
        warnings.append(
            Concern.DATA.mark(
                f"The latest value of the index is from {values.index[-1]:%Y-%m-%d}: later data are missing."
            )
        )
    return StressIndex(
        values=values,
        perfect=mean**2,
        sub_indices=levels,
        contributions=weighted.mul(mean, axis=0),
        ranks=subs.ranks.iloc[subs.burn_in :],
        weights=shares,
        correlations=linked,
        warnings=tuple(warnings),
    )


@analysis
def recursive_index(study: Study, settings: Settings) -> pd.Series:
    """The daily index as it would have been published at the time, whatever `sample` says."""
    return stress_index(study, settings.updated({"sample": "recursive"})).values


@analysis
def reclassification(study: Study, settings: Settings) -> Reclassification:
    recursive, full = (stress_index(study, settings.updated({"sample": s})) for s in ("recursive", "full"))
    series = pd.DataFrame({"recursive": recursive.values, "full": full.values}).dropna()
    if len(series) < 2:
        raise CannotCompute("The recursive index has only just begun, so there is nothing to compare yet.")
    errors = series["recursive"] - series["full"]
    return Reclassification(series, errors.mean(), errors.abs().mean(), errors.std(), recursive.correlations.warnings)


def index_by_model(study: Study, settings: Settings) -> tuple[dict[str, StressIndex], dict[str, str]]:
    """The index under each correlation model, and the reason for each model that gives none."""
    found = {}
    reasons = {}
    for model in MODELS:
        try:
            found[model] = stress_index(study, settings.updated({"correlation": model}))
        except CannotCompute as error:
            reasons[model] = str(error)
    return found, reasons
