"""Three-month market moves drawn from the past, and scaled from the volatility of their time to that of a date.

This is filtered historical simulation.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import months_before
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.history.moves import HORIZON_MONTHS, History, as_change, levels
from scenarios.scenario import SHOCKS

HALF_LIFE_DAYS = 30
FEWEST_RETURNS = 60


@dataclass(frozen=True)
class Pace:
    """By trading day: the `recent` daily volatility of the index and of the `firms`' shares taken together, and the
    running sum of the index's squared returns."""

    recent: pd.Series
    firms: pd.Series
    squares: pd.Series

    def between(self, starts: pd.DatetimeIndex, ends: pd.DatetimeIndex) -> Array:
        """The sum of squared returns after each start, up to each end."""
        return _at(self.squares, ends) - np.nan_to_num(_at(self.squares, starts))


def target(volatility: pd.Series, date: pd.Timestamp, scaling: str) -> float:
    """The volatility to which draws are scaled at a date; NaN if none is known."""
    known = volatility.loc[:date].dropna()
    if known.empty:
        return np.nan
    return float(max(known.iloc[-1], known.mean()) if scaling == "prudent" else known.iloc[-1])


def _recent(returns: pd.Series) -> pd.Series:
    volatility = np.sqrt((returns**2).ewm(halflife=HALF_LIFE_DAYS, min_periods=FEWEST_RETURNS).mean())
    return volatility.where(volatility > 1e-9)


def _firms_returns(study: Study) -> pd.Series:
    """Weighted by the market caps before each. A return over several days is cut to one day's size."""
    (caps,) = study.require("The draws", "market_caps")
    prices = study.tables.get("prices", caps).dropna(how="all")
    returns = np.log(prices.where(prices > 0)).diff().reindex(columns=caps.columns)
    weights = caps.ffill().reindex(prices.index, method="ffill").shift().where(returns.notna())
    days = prices.index.to_numpy("datetime64[D]")
    apart = np.maximum(np.busday_count(np.append(days[:1], days[:-1]), days), 1)
    return (returns * weights).sum(axis=1, min_count=1) / weights.sum(axis=1) / np.sqrt(apart)


def _at(series: pd.Series, dates: pd.DatetimeIndex) -> Array:
    return series.reindex(dates, method="ffill").to_numpy()


@analysis
def pace(study: Study, settings: Settings) -> Pace:
    returns = levels(study, settings).table["equity"].diff()
    return Pace(_recent(returns), _recent(_firms_returns(study)), (returns**2).fillna(0).cumsum())


def draw_changes(history: History, market: Pace, settings: Settings, date: pd.Timestamp, draws: int) -> Array:
    """A moving-block bootstrap of what was known at the date. All factors' changes come from the same days."""
    whole = settings["scenario_blocks"] == "quarter"
    scaling = settings["scenario_scaling"]
    pool, count = (history.changes, 1) if whole else (history.monthly, HORIZON_MONTHS)
    pool = pool.loc[:date]
    starts = months_before(pool.index, HORIZON_MONTHS // count)
    today = target(market.recent, date, scaling)
    ratio = today / _at(market.recent, starts)
    known = np.flatnonzero(np.isfinite(ratio))
    random = np.random.default_rng(settings["seed"])
    if scaling == "none" or not known.size:
        return pool.to_numpy()[random.integers(len(pool), size=(draws, count))].sum(axis=1)

    chosen = known[random.integers(len(known), size=(draws, count))]
    # The fall is applied to the firms' shares, which swing more than the index. The rate follows policy instead.
    scales = {"equity": ratio * np.fmax(target(market.firms, date, scaling) / today, 1), "funding_spread": ratio}
    changes = pool.assign(**{name: pool[name] * scales[name] for name in scales if name in pool}).to_numpy()
    changes = changes[chosen].sum(axis=1)
    if "volatility" in pool:
        coming = (ratio**2 * market.between(starts, pool.index))[chosen].sum(axis=1)
        months = settings["history_volatility_months"]
        changes[:, history.factors.index("volatility")] = _volatility_change(market, date, months, coming)
    ends = np.sort([[as_change(name, end) for end in (SHOCKS[name].low, SHOCKS[name].high)] for name in pool])
    return changes.clip(*ends.T)


def _volatility_change(market: Pace, date: pd.Timestamp, months: int, coming: Array) -> Array:
    """The log change in volatility over a window, when three months of `coming` squared returns replace its oldest."""
    today = pd.DatetimeIndex([date])
    new = min(months, HORIZON_MONTHS)
    now, kept = (market.between(months_before(today, span), today)[0] for span in (months, months - new))
    return np.log(np.maximum(kept + coming * new / HORIZON_MONTHS, 1e-18) / max(now, 1e-18)) / 2
