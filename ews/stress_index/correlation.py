"""The segments' correlation matrix on each day, by any of the four models."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stats.bekk_dcc import Bekk, Dcc, as_correlations, fit_bekk, fit_dcc, outer_products, smoothed
from ews.stress_index.transform import SubIndices, sub_indices
from ews.study.study import Study

EWMA_START_DAYS = 250
MEDIAN = 0.5
_FITS: dict[str, Callable[[Array, Any], Bekk | Dcc]] = {"bekk": fit_bekk, "dcc": fit_dcc}


@dataclass(frozen=True)
class Correlations(CompactRepr):
    """`matrices` is (segment, segment, day), after any burn-in. `model` is the latest fit, where there is one."""

    matrices: Array
    model: Bekk | Dcc | None = None
    loglik: float | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Ewma:
    """Each day's own value is included."""

    decay: float
    start_days: int = EWMA_START_DAYS

    def _covariances(self, x: Array) -> Array:
        products = outer_products(x)
        inflow = (1 - self.decay) * products
        inflow[..., 0] += self.decay * products[..., : self.start_days].mean(axis=-1)
        # A segment that sits at exactly its median has no variance, and counts as uncorrelated.
        return smoothed(inflow, self.decay) + 1e-200 * np.eye(len(x))[..., None]

    def correlations(self, x: Array) -> Array:
        return as_correlations(self._covariances(x))

    def correlations_after(self, x: Array, readings: Array, days: int) -> Array:
        kept = self.decay**days
        return as_correlations(kept * self._covariances(x)[..., -1:] + (1 - kept) * outer_products(readings))


def _refit_days(dates: pd.DatetimeIndex, burn_in: int) -> list[int]:
    """The first day after the burn-in, and the first on or after each of its anniversaries."""
    first = dates[burn_in]
    years = [first + pd.DateOffset(years=n) for n in range(dates[-1].year - first.year + 1)]
    return sorted({int(day) for day in dates.searchsorted(years) if day < len(dates)})


def _fitted(x: Array, dates: pd.DatetimeIndex, burn_in: int, name: str) -> Correlations:
    """One fit to the whole sample; or, after a burn-in, each year's correlations from a fit to the days before it."""
    task = f"Fitting the {name.upper()} correlations"
    fit = _FITS[name]
    if not burn_in:
        progress.report(task, 0, 1)
        whole = fit(x, None)
        progress.report(task, 1, 1)
        return Correlations(whole.correlations(x), whole, whole.loglik(x))
    days = _refit_days(dates, burn_in)
    model = None
    pieces = []
    failed = []
    for done, (start, stop) in enumerate(pairwise([*days, len(dates)])):
        progress.report(f"{task} year by year", done, len(days))
        try:
            model = fit(x[:, :start], model)
        except CannotCompute:
            if model is None:
                raise
            failed.append(str(dates[start].year))
        pieces.append(model.correlations(x[:, :stop])[..., start:])
    progress.report(task, 1, 1)
    warning = Concern.MODEL.mark(
        f"The {name.upper()} fit did not converge in {', '.join(failed)}; the previous year's was kept."
    )
    return Correlations(np.concatenate(pieces, axis=-1), model, warnings=(warning,) if failed else ())


def _centred(subs: SubIndices) -> Array:
    return np.ascontiguousarray(subs.values.to_numpy().T) - MEDIAN


def _ewma(subs: SubIndices, settings: Settings) -> Ewma:
    return Ewma(settings["ewma_decay"], min(EWMA_START_DAYS, subs.burn_in or EWMA_START_DAYS))


@analysis
def correlations(study: Study, settings: Settings) -> Correlations:
    """Of the sub-indices about 0.5, their median in theory. The weights play no part, so they never cause a refit."""
    subs = sub_indices(study, settings)
    name = settings["correlation"]
    x = _centred(subs)
    if name in _FITS:
        return _fitted(x, subs.values.index, subs.burn_in, name)
    if name == "perfect":
        return Correlations(np.broadcast_to(1.0, (len(x), len(x), x.shape[1] - subs.burn_in)))
    return Correlations(_ewma(subs, settings).correlations(x)[..., subs.burn_in :])


def filter_ahead(study: Study, settings: Settings, days: int) -> Callable[[Array], Array]:
    """From levels of the sub-indices, as (segment, case), to the matrices once they have stood there for `days`."""
    if settings["correlation"] == "perfect":
        return lambda levels: np.ones((len(levels), *levels.shape))
    subs = sub_indices(study, settings)
    model = correlations(study, settings).model or _ewma(subs, settings)
    x = _centred(subs)
    return lambda levels: model.correlations_after(x, levels - MEDIAN, days)
