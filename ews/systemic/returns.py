"""The listed institutions' daily returns, beside the market's and each other's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import STALE_DAYS, months_before
from ews.errors import CannotCompute
from ews.institutions.inputs import require_listed
from ews.institutions.listing import with_shares
from ews.institutions.windows import MAX_CAP_AGE_DAYS, equity_days
from ews.parameters import Settings
from ews.study.study import Study

PURPOSE = "The capital shortfall"
LEAST_RETURNS = 100


@dataclass(frozen=True)
class Returns:
    """Log returns, with a row for each of `institutions` and a column for each of `days`. NaN is no return.

    `market` covers the same span as each of `own`, so a day without a price joins the next. `weights` are the
    market caps of the day before.
    """

    institutions: pd.Index
    days: pd.DatetimeIndex
    own: Array
    market: Array
    weights: Array

    def window(self, date: pd.Timestamp, months: int) -> slice:
        start = months_before(pd.DatetimeIndex([date]), months)[0]
        return slice(*self.days.searchsorted([start, date], side="right"))

    def current(self, date: pd.Timestamp) -> Array:
        """Who has a recent return, and enough in the past year."""
        year = self.window(date, 12)
        known = ~np.isnan(self.own[:, year])
        recent = (date - self.days[year]).days <= STALE_DAYS
        return known[:, recent].any(axis=1) & (known.sum(axis=1) >= LEAST_RETURNS)


def _before(values: Array) -> Array:
    """For each place, the last earlier one of its row that has a value, or else the first."""
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[1])), axis=1)
    return np.pad(latest[:, :-1], ((0, 0), (1, 0)))


def _moves(prices: Array, market: Array, days: Array) -> tuple[Array, Array]:
    before = _before(prices)
    logs = np.log(prices)
    span = days - days[before]
    own = np.where((span > 0) & (span <= STALE_DAYS), logs - np.take_along_axis(logs, before, 1), np.nan)
    return own, np.where(np.isnan(own), np.nan, np.log(market / market[before]))


@analysis
def daily_returns(study: Study, settings: Settings) -> Returns:
    """On the market's trading days, until an institution fails. Market caps stand in until its prices begin."""
    require_listed(study, PURPOSE, "market")
    caps, market = study.tables["market_caps"], study.tables["market"]
    listed = with_shares(study)
    closes = market["close"].dropna()
    closes = closes[closes.index.isin(equity_days(study))]
    if len(closes) <= LEAST_RETURNS:
        raise CannotCompute(
            f"{PURPOSE} needs over {LEAST_RETURNS} days with both a close of the market and share prices, and the "
            f"study has {len(closes)} up to the as-of date."
        )
    names = pd.Index(listed["institution"])
    days = closes.index
    alive = ~(listed["failed_on"].to_numpy()[:, None] <= days.to_numpy())

    def wide(table: pd.DataFrame) -> Array:
        values = table.reindex(index=days, columns=names).to_numpy(float).T
        return np.where(alive & (values > 0), values, np.nan)

    numbers = days.to_numpy("datetime64[D]").astype(np.int32)
    prices = wide(study.tables.get("prices", pd.DataFrame()))
    quoted = np.logical_or.accumulate(~np.isnan(prices), axis=1)
    by_price, by_cap = (_moves(values, closes.to_numpy(), numbers) for values in (prices, wide(caps)))
    own, beside = (np.where(quoted, *pair) for pair in zip(by_price, by_cap, strict=True))
    carried = caps.reindex(caps.index.union(days)).ffill(limit=MAX_CAP_AGE_DAYS).shift()
    return Returns(names, days, own, beside, wide(carried))
