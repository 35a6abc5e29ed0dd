"""Losses on the worst days. Both measures are daily losses as fractions, so higher is worse.

MES (Acharya, Pedersen, Philippon and Richardson) is an institution's mean loss on the market's worst days.
Delta-CoVaR (Adrian and Brunnermeier) is how much more the others lose on a bad day when it has a bad day, not a median
one: b (median - q-quantile) of its returns, where b is the slope of the others' q-quantile on them.
"""

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.parameters import Settings
from ews.stats.quantile import quantile_slopes
from ews.study.study import Study
from ews.systemic.returns import LEAST_RETURNS, daily_returns


def _quantiles(values: Array, share: float) -> Array:
    """Of each row's known values. `np.nanquantile` takes the rows one at a time."""
    ordered = np.sort(values, axis=1)
    rows = np.arange(len(values))
    place = share * ((~np.isnan(values)).sum(axis=1) - 1)
    low, high = ordered[rows, np.floor(place).astype(int)], ordered[rows, np.ceil(place).astype(int)]
    return low + (high - low) * (place % 1)


def marginal_shortfall(own: Array, market: Array, share: float) -> Array:
    worst = market <= _quantiles(market, share)[:, None]
    return -np.where(worst, own, 0).sum(axis=1) / worst.sum(axis=1)


def others_return(own: Array, weights: Array) -> Array:
    """For each institution, the return of all the others, weighted by market cap."""
    weights = np.where(np.isnan(own), 0, np.nan_to_num(weights))
    gains = np.nan_to_num(own) * weights
    rest = weights.sum(axis=0) - weights
    return (gains.sum(axis=0) - gains) / np.where(rest > 0, rest, np.nan)


def delta_covar(own: Array, others: Array, share: float) -> Array:
    own = np.where(np.isnan(others), np.nan, own)
    found = quantile_slopes(own, others, share) * (_quantiles(own, 0.5) - _quantiles(own, share))
    return np.where((~np.isnan(own)).sum(axis=1) >= LEAST_RETURNS, found, np.nan)


@analysis
def tail_losses(study: Study, settings: Settings, dates: tuple[pd.Timestamp, ...]) -> pd.DataFrame:
    """`mes` and `delta_covar` by `date` and `institution`. NaN without enough recent returns."""
    returns = daily_returns(study, settings)
    share = settings.fraction("systemic_tail")
    found = np.full((len(dates), len(returns.institutions), 2), np.nan)
    for place, date in enumerate(dates):
        if (current := returns.current(date)).any():
            short, long = (returns.window(date, settings[name]) for name in ("mes_months", "covar_months"))
            own, market = (np.expm1(values[current, short]) for values in (returns.own, returns.market))
            found[place, current, 0] = marginal_shortfall(own, market, share)
            everyone = np.expm1(returns.own[:, long])
            others = others_return(everyone, returns.weights[:, long])
            found[place, current, 1] = delta_covar(everyone[current], others[current], share)
        progress.report("Measuring losses on the worst days", place + 1, len(dates))
    keys = pd.MultiIndex.from_product([pd.DatetimeIndex(dates), returns.institutions], names=["date", "institution"])
    return pd.DataFrame(found.reshape(-1, 2), keys, ["mes", "delta_covar"])
