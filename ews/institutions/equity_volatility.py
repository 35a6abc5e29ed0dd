"""Equity volatility that follows the latest returns: exponentially weighted, or by GARCH(1,1).

In GARCH, e = r - mu, and h(t + 1) = omega + alpha e(t)^2 + beta h(t).
The model is estimated at each new year on the past alone, and filtered until the next. The volatility at a date
is the root of the variance forecast over the year ahead.
"""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import DAYS_A_YEAR
from ews.institutions.windows import MIN_MOVES, Windows, price_windows
from ews.parameters import Settings
from ews.stats.threads import one_thread
from ews.study.study import Study

HALF_LIFE = 30  # In returns, so in trading days.
MIN_RETURNS = 250
GARCH_YEARS = 5  # Each year's estimation uses at most this much of the past.
FITS_PER_PROCESS = 150  # Starting a process costs about as much as this many fits.
_STARTS = (None, [0, 0.05, 0.05, 0.9], [0, 0.3, 0.2, 0.5])


def recent_volatility(values: Array, returns: Array, per_year: Array) -> Array:
    """The annual standard deviation of each row's last `returns` log returns, with weights that halve with age."""
    moves = np.diff(np.log(values), axis=1)[:, ::-1]
    ages = np.arange(moves.shape[1])
    weights = 0.5 ** (ages / HALF_LIFE) * (ages < returns[:, None])
    weights /= weights.sum(axis=1, keepdims=True)
    squares = (moves - (weights * moves).sum(axis=1, keepdims=True)) ** 2
    variance = (weights * squares).sum(axis=1) / (1 - (weights**2).sum(axis=1))
    return np.sqrt(np.maximum(variance, 1e-30) * per_year)


def _estimate(returns: Array) -> tuple[Array, float] | None:
    """Mu, omega, alpha and beta, and the last day's variance. Returns must have a variance near 1."""
    from arch import arch_model

    for start in _STARTS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fit = arch_model(returns, rescale=False).fit(disp="off", show_warning=False, starting_values=start)
        # The optimiser can claim success far from the peak. A constant variance is a floor for any true one.
        constant = -len(returns) / 2 * (np.log(2 * np.pi * returns.var()) + 1)
        if fit.convergence_flag == 0 and fit.loglikelihood >= constant - 1:
            return fit.params.to_numpy(), float(fit.conditional_volatility[-1] ** 2)
    return None


@one_thread()
def forecast(returns: Array, fitted: int, seen: Array, per_year: Array) -> Array:
    """The annual volatility after each number of returns `seen`, from a fit to the first `fitted`. NaN if it fails."""
    from scipy.signal import lfilter

    scale = returns[:fitted].std()
    estimate = _estimate(returns[:fitted] / scale) if np.count_nonzero(returns[:fitted]) >= MIN_MOVES else None
    if estimate is None:
        return np.full(len(seen), np.nan)
    (mu, omega, alpha, beta), last = estimate
    news = omega + alpha * (returns[fitted - 1 :] / scale - mu) ** 2
    tomorrow = lfilter([1], [1, -beta], news, zi=[beta * last])[0][seen - fitted]
    days = np.round(per_year).astype(int)
    # Sums of powers, not their closed form, which fails where alpha + beta is 1.
    decay = np.cumsum(min(alpha + beta, 1.0) ** np.arange(days.max()))
    total = tomorrow * decay[days - 1] + omega * (np.cumsum(decay) - decay)[days - 1]
    return scale * np.sqrt(total / days * per_year)


def _estimations(windows: Windows) -> list[tuple[Array, int, int]]:
    """For each estimation, the rows that rest on it and the slice of prices that it is fitted to."""
    rows = windows.rows
    rows = rows[(rows["reason"] == "") & (rows["stop"] - rows["origin"] > MIN_RETURNS)]
    found = []
    span = np.timedelta64(round(GARCH_YEARS * DAYS_A_YEAR), "D")
    stops = rows["stop"].to_numpy()
    labels = rows.index.to_numpy()
    for (origin, year), places in rows.groupby([rows["origin"], rows["date"].dt.year]).indices.items():
        days = windows.days[origin : stops[places[0]]]
        # A newcomer's first estimation waits for enough returns, and not for the new year.
        end = max(int(days.searchsorted(np.datetime64(f"{year}-01-01"))), MIN_RETURNS + 1)
        start = min(days.searchsorted(days[end - 1] - span), end - MIN_RETURNS - 1)
        found.append((labels[places], origin + start, origin + end))
    return found


def _forecasts(windows: Windows, estimations: list[tuple[Array, int, int]]) -> Iterator[Array]:
    from joblib import Parallel, cpu_count, delayed, parallel_config

    stops = windows.rows["stop"].to_numpy()
    per_year = windows.rows["per_year"].to_numpy()
    tasks = (
        delayed(forecast)(
            np.diff(np.log(windows.series[start : stops[rows].max()])),
            end - start - 1,
            stops[rows] - start - 1,
            per_year[rows],
        )
        for rows, start, end in estimations
    )
    # Processes, since `arch` holds the interpreter's lock. They end soon after, and give their memory back.
    processes = max(1, min(cpu_count(), len(estimations) // FITS_PER_PROCESS))
    with parallel_config("loky", idle_worker_timeout=10):
        return Parallel(processes, return_as="generator")(tasks)


@analysis
def garch_volatility(study: Study, settings: Settings, dates: tuple[pd.Timestamp, ...], only: str | None) -> Array:
    """The volatility for each row of `price_windows`, or NaN where there is too little history or no fit."""
    windows = price_windows(study, pd.DatetimeIndex(dates), only)
    estimations = _estimations(windows)
    volatility = np.full(len(windows.rows), np.nan)
    for done, values in enumerate(_forecasts(windows, estimations), 1):
        volatility[estimations[done - 1][0]] = values
        progress.report("Estimating GARCH", done, len(estimations))
    return volatility
