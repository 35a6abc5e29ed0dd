"""Each institution's past year of prices at each date, or why it has none to use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.calendar import DAYS_A_YEAR, STALE_DAYS, months_before
from ews.errors import CannotCompute
from ews.institutions.listing import with_shares
from ews.study.study import Study

MIN_PRICES = 120
MIN_MOVES = 10
MOST_UNCHANGED = 15  # Equal prices in a row, at the end of the year.
MAX_CAP_AGE_DAYS = 100  # With daily prices, a quarterly market cap is enough: prices carry it forward.
POSITIONS = ["origin", "first", "stop", "returns", "moves", "per_year", "unchanged", "moved_on"]
_NO_DAY = np.datetime64("NaT", "ns")
_Dated = tuple[Array, Array]


@dataclass(frozen=True)
class Windows:
    """`rows` has a row for each date and institution, in that order. Its `reason` is empty where it can be used.

    `series` holds every institution's prices end to end, on `days`. A row's year is `series[first:stop]`, and its
    whole past `series[origin:stop]`.
    """

    rows: pd.DataFrame
    series: Array
    days: Array

    def equity(self, rows: pd.DataFrame) -> Array:
        """Daily equity values that end at the market cap, so that a share issue is no return.

        Shorter windows repeat their first value on the left.
        """
        first = rows["first"].to_numpy()
        stop = rows["stop"].to_numpy()
        positions = np.maximum(stop[:, None] + np.arange(-(stop - first).max(), 0), first[:, None])
        prices = self.series[positions]
        return prices * (rows["market_cap"].to_numpy() / prices[:, -1])[:, None]


def equity_days(study: Study) -> pd.DatetimeIndex:
    """The days on which any institution has a price or a market cap."""
    days = pd.DatetimeIndex([], dtype="datetime64[ns]")
    for table in (study.tables[name] for name in ("market_caps", "prices") if name in study.tables):
        days = days.union(table.index[table.notna().any(axis=1)])
    return days


def _column(study: Study, table: str, institution: str) -> _Dated:
    if institution not in study.tables.get(table, ()):
        return np.array([], "datetime64[ns]"), np.array([])
    column = study.tables[table][institution]
    values = column.to_numpy(float)
    return column.index.to_numpy("datetime64[ns]")[~np.isnan(values)], values[~np.isnan(values)]


def _latest(series: _Dated, dates: Array) -> _Dated:
    """The last day on or before each date, and its value."""
    days, values = series
    position = days.searchsorted(dates, side="right")
    return np.append(_NO_DAY, days)[position], np.append(np.nan, values)[position]


def _one(study: Study, institution: str, dates: Array, starts: Array, offset: int) -> tuple[dict[str, Array], _Dated]:
    caps, quoted = _column(study, "market_caps", institution), _column(study, "prices", institution)
    # Market caps stand in until prices begin, as they would have at the time. No window spans the change.
    early = caps[0].searchsorted(quoted[0][0]) if len(quoted[0]) else len(caps[0])
    days, values = prices = np.append(caps[0][:early], quoted[0]), np.append(caps[1][:early], quoted[1])
    stop = days.searchsorted(dates, side="right")
    origin = np.where(stop > early, early, 0)
    first = np.maximum(days.searchsorted(starts, side="right"), origin)
    (price_date, price), (cap_date, cap) = _latest(prices, dates), _latest(caps, dates)
    _, price_then = _latest(prices, np.where(np.isnat(cap_date), dates, cap_date))
    cds_date, cds = _latest(_column(study, "cds_spreads", institution), dates)
    years = (price_date - np.append(days, _NO_DAY)[first]) / np.timedelta64(1, "D") / DAYS_A_YEAR
    returns = stop - first - 1
    changes = np.concatenate([[0, 0], np.cumsum(np.diff(values) != 0), [0]])
    moved = np.maximum.accumulate(np.where(np.diff(values, prepend=np.nan) != 0, np.arange(len(values)), 0))
    since = np.append(0, moved)[stop]
    recent_cap = dates - cap_date <= np.timedelta64(MAX_CAP_AGE_DAYS, "D")
    columns = {
        "origin": origin + offset,
        "first": first + offset,
        "stop": stop + offset,
        "returns": returns,
        "moves": changes[stop] - changes[np.minimum(first + 1, stop)],
        "per_year": returns / np.where(years > 0, years, np.nan),
        "price_date": price_date,
        "unchanged": stop - since,
        "moved_on": np.append(days, _NO_DAY)[since],
        "caps_for_prices": stop <= early,
        "market_cap": np.where(recent_cap, cap * (price / price_then), np.nan),
        "market_cap_date": cap_date,
        "cds": np.where(dates - cds_date <= np.timedelta64(STALE_DAYS, "D"), cds / 10_000, np.nan),
    }
    return columns, prices


def with_faults(rows: pd.DataFrame, faults: Sequence[tuple[pd.Series, str]]) -> pd.DataFrame:
    """Give each row that has no `reason` yet the first fault that applies. A text may name the row's own fields."""
    reasons = rows["reason"].to_numpy(object, copy=True)
    for applies, text in faults:
        hit = applies.to_numpy() & (reasons == "")
        if hit.any() and "{" in text:
            fields = rows.loc[hit, ["failed_on", "price_date", "returns", "moved_on"]].itertuples(index=False)
            reasons[hit] = [text.format(failed_on=f, price_date=p, prices=n + 1, moved_on=m) for f, p, n, m in fields]
        else:
            reasons[hit] = text
    return rows.assign(reason=reasons)


def price_windows(study: Study, dates: pd.DatetimeIndex, only: str | None = None) -> Windows:
    """The windows of every listed institution, or of `only` one, at rising dates."""
    listed = with_shares(study)
    if listed.empty:
        raise CannotCompute("The table 'institutions' has no rows. List the institutions in it.")
    listed = listed if only is None else listed[listed["institution"] == only]
    if listed.empty:
        raise CannotCompute("The institution is unlisted, so the market gives no view of it.")
    ends = dates.to_numpy("datetime64[ns]")
    starts = months_before(dates, 12).to_numpy("datetime64[ns]")
    sides = []
    prices = []
    offset = 0
    for institution in listed["institution"]:
        columns, dated = _one(study, institution, ends, starts, offset)
        sides.append(columns)
        prices.append(dated)
        offset += len(dated[0])
    rows = listed.iloc[np.tile(np.arange(len(listed)), len(dates))].reset_index(drop=True)
    columns = {name: np.column_stack([side[name] for side in sides]).ravel() for name in sides[0]}
    rows = rows.assign(date=ends.repeat(len(listed)), reason="", **columns)
    faults = [
        (rows["failed_on"] <= rows["date"], "Failed on {failed_on:%Y-%m-%d}."),
        (rows["price_date"].isna(), "No price or market cap yet."),
        ((rows["date"] - rows["price_date"]).dt.days > STALE_DAYS, "No price since {price_date:%Y-%m-%d}."),
        (
            rows["returns"] + 1 < MIN_PRICES,
            f"Too little history: {{prices}} daily prices in the past year, and {MIN_PRICES} are needed.",
        ),
        (
            rows["moves"] < MIN_MOVES,
            f"The price moved on fewer than {MIN_MOVES} days of the past year, so it shows no volatility.",
        ),
        (
            rows["unchanged"] > MOST_UNCHANGED,
            "No price since {moved_on:%Y-%m-%d}, other than that one repeated, as providers do for a delisted firm.",
        ),
        (rows["market_cap"].isna(), f"No market cap in the past {MAX_CAP_AGE_DAYS} days."),
    ]
    days, series = (np.concatenate(part) for part in zip(*prices, strict=True))
    return Windows(with_faults(rows, faults), series, days)
