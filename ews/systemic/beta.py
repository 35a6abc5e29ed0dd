"""Each institution's beta on the market for the next day: correlation times its volatility over the market's.

The models are estimated at each new year on the past alone, and filtered until the next.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis, fitted_once
from ews.arrays import Array
from ews.institutions.equity_volatility import GARCH_YEARS, MIN_RETURNS
from ews.parameters import Settings
from ews.stats.gjr_dcc import fit_gjr, fit_pair_dcc
from ews.study.study import Study
from ews.systemic.returns import Returns, daily_returns

MOST_FITTED = 50  # Listed institutions. With more, the automatic choice is the weighted beta, so pages stay quick.
_HALF_LIFE_DAYS = 30
_WEIGHTED_MONTHS = 36


def weighted_betas(returns: Returns, date: pd.Timestamp) -> Array:
    window = returns.window(date, _WEIGHTED_MONTHS)
    own, market = np.nan_to_num(returns.own[:, window]), np.nan_to_num(returns.market[:, window])
    weights = 0.5 ** (np.arange(own.shape[1])[::-1] / _HALF_LIFE_DAYS)
    variance = market**2 @ weights
    return (own * market) @ weights / np.where(variance > 0, variance, np.nan)


def conditional_betas(study: Study, pair: Array, fitted: int) -> Array | None:
    """The beta of `pair[0]` on `pair[1]` after each number of returns, from fits to the first `fitted`."""
    own, market = (fitted_once(study, fit_gjr, row[:fitted]) for row in pair)
    if own is None or market is None:
        return None
    deviations = np.sqrt([own.variances(pair[0]), market.variances(pair[1])])
    standardised = pair / deviations[:, :-1]
    dcc = fitted_once(study, fit_pair_dcc, standardised[:, :fitted])
    return None if dcc is None else dcc.correlations(standardised) * deviations[0] / deviations[1]


def estimations(
    returns: Returns, dates: pd.DatetimeIndex, wanted: Array
) -> Iterator[tuple[int, Array, Array, int, Array]]:
    """For each institution and year: its row, the places in `dates`, the returns of it and the market, how many of
    them are fitted, and how many were seen at each date."""
    days = returns.days.to_numpy()
    moments = dates.to_numpy()
    calendar = dates.year.to_numpy()
    for row, (own, market) in enumerate(zip(returns.own, returns.market, strict=True)):
        known = ~np.isnan(own)
        pair = np.array([own[known], market[known]])
        dated = days[known]
        seen = dated.searchsorted(moments, side="right")
        ready = wanted[:, row] & (seen >= MIN_RETURNS)
        for year in np.unique(calendar[ready]):
            places = np.flatnonzero(ready & (calendar == year))
            start, end = dated.searchsorted(np.array([f"{year - GARCH_YEARS}", f"{year}"], dated.dtype))
            end = max(end, MIN_RETURNS)  # A newcomer's first estimation waits for enough returns, not for the new year.
            start = min(start, end - MIN_RETURNS)
            yield row, places, pair[:, start : seen[places].max()], end - start, seen[places] - start


def beta_model(study: Study, settings: Settings) -> str:
    """`dcc` or `weighted`."""
    if settings["srisk_beta"] != "auto":
        return str(settings["srisk_beta"])
    return "dcc" if len(daily_returns(study, settings).institutions) <= MOST_FITTED else "weighted"


@analysis
def betas(study: Study, settings: Settings, dates: tuple[pd.Timestamp, ...]) -> pd.DataFrame:
    """By `date` and `institution`, the `beta` and whether it was `fitted`. NaN without enough recent returns."""
    returns = daily_returns(study, settings)
    index = pd.DatetimeIndex(dates)
    current = np.array([returns.current(date) for date in dates])
    beta = np.full(current.shape, np.nan)
    if beta_model(study, settings) == "dcc":
        tasks = list(estimations(returns, index, current))
        for done, (row, places, pair, count, seen) in enumerate(tasks, 1):
            if (path := conditional_betas(study, pair, count)) is not None:
                beta[places, row] = path[seen]
            progress.report("Estimating betas", done, len(tasks))
    fitted = np.isfinite(beta)
    for place in np.flatnonzero((lacking := current & ~fitted).any(axis=1)):
        beta[place, lacking[place]] = weighted_betas(returns, dates[place])[lacking[place]]
    keys = pd.MultiIndex.from_product([index, returns.institutions], names=["date", "institution"])
    return pd.DataFrame({"beta": beta.ravel(), "fitted": fitted.ravel()}, keys)
