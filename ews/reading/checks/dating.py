"""Figures on the wrong day: days without trading, an index out of line, and a year's credit dated at its start."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.reading.checks.faults import Fault, Findings, Way
from ews.study.study import Tables
from ews.text import counted, number

_SHARES = ("prices", "market_caps")
_FOLLOWERS = ("market_caps", "traded_values", "cds_spreads")
FRIDAY = 4  # The first day of a weekend, in the Gulf.
LEAST_DAYS = 30  # For a correlation.


def _repeats(table: pd.DataFrame, holidays: bool) -> tuple[Array, Array]:
    """The rows that only repeat the one before, and those of them on which there was plainly no trading."""
    values = table.to_numpy(float)
    same, empty = values[1:] == values[:-1], np.isnan(values[1:])
    repeated = np.append(False, same.any(axis=1) & (same | empty).all(axis=1))[: len(values)]
    if not repeated.any():
        return repeated, repeated
    weekdays = table.index.day_of_week.to_numpy()
    held, still = (np.bincount(weekdays, weights, 7) for weights in (None, repeated))
    weekend = (np.arange(7) >= FRIDAY) & (still >= 2) & (still > 0.9 * held - 1) & (2 * repeated.sum() < len(values))
    closed = repeated & weekend[weekdays]
    open_days = ~closed[1:]
    # Thinly traded shares may all stand still by chance. On holidays they do so far more often.
    if holidays and repeated[1:][open_days].mean() > 10 * (same | empty)[open_days].mean(axis=0).prod():
        return repeated, repeated
    return repeated, closed


def closed_days(tables: Tables) -> Findings:
    """A price that was carried over such a day would count as a return of zero."""
    kept = {}
    idle = pd.DatetimeIndex([])  # For the shares.
    for name in (name for name in ("prices", *_FOLLOWERS, "market", "indicators") if name in tables):
        table = tables[name]
        repeated, closed = _repeats(table[["close"]] if name == "market" else table, name in _SHARES)
        if len(idle):
            closed = closed | (table.index.isin(idle) & (repeated | (name in _FOLLOWERS)))
        if closed.any():
            kept[name] = table[~closed]
            if name in _SHARES:
                idle = idle.union(table.index[closed])
    if kept:
        dropped = [tables[name].index.difference(table.index) for name, table in kept.items()]
        days = pd.DatetimeIndex(np.unique(np.concatenate(dropped)))
        text = f"On {counted(len(days), 'day')} from {days[0]:%Y-%m-%d}, figures only repeat those of the day before."
        way = Way("They are weekends or holidays, and are left out", tables=kept)
        yield Fault("closed days", text, {"drop": way}, True, days[0])


def index_out_of_line(tables: Tables) -> Findings:
    """All along, or from some day on, as when only the latest delivery is at fault."""
    shares = next((tables[name] for name in _SHARES if name in tables), None)
    if shares is None or "market" not in tables or len(shares) <= LEAST_DAYS:
        return
    moves = np.diff(np.log(shares.to_numpy(float)), axis=0).clip(-0.1, 0.1)
    own = np.nansum(moves, axis=1) / np.isfinite(moves).sum(axis=1).clip(1)
    market = tables["market"]
    days = market.index.union(shares.index)
    closes = market["close"].reindex(days)
    rows = days.get_indexer(shares.index)
    for step, side in ((-1, "late"), (1, "early")):
        given, moved = (np.diff(np.log(one.to_numpy()[rows])).clip(-0.1, 0.1) for one in (closes, closes.shift(step)))
        gains = np.nan_to_num((own - given) ** 2 - (own - moved) ** 2)
        start = int(gains[::-1].cumsum()[::-1].argmax())
        start = start if start > LEAST_DAYS else 0
        trio = np.array([own, given, moved])[:, start:]
        trio = trio[:, np.isfinite(trio).all(axis=0)]
        if trio.shape[1] < LEAST_DAYS:
            continue
        _, now, then = np.corrcoef(trio)[0]
        if then > max(now + 0.3, 4.5 / np.sqrt(trio.shape[1])):
            since = shares.index[start] if start else days[0]
            mended = market.reindex(days).assign(close=closes.where(days < since, closes.shift(step)))
            text = (
                f"From {shares.index[start]:%Y-%m-%d} the market index seems to be dated a day {side}. The shares' "
                f"correlation with it is {number(now)} on the same day, and {number(then)} one day apart."
            )
            way = Way("Its closes are moved by one trading day", tables={"market": mended.dropna(how="all")})
            yield Fault(f"index {side}", text, {"move": way}, since=shares.index[start + LEAST_DAYS - 1])


def credit_dates(tables: Tables) -> Findings:
    """The models take a figure as its quarter's, and wait for that to end. A longer period must be dated at its end."""
    if "credit" not in tables or not (first := tables["credit"].index.is_month_start).any():
        return
    credit = tables["credit"]
    months = pd.Series(12 * credit.index.year + credit.index.month, credit.index)
    waits = months[first].diff()
    lengths = np.fmin(waits, waits.shift(-1)).fillna(months[~first].diff().tail(3).median()).reindex(credit.index)
    if len(long := lengths[lengths.isin((6, 12))]):
        ends = {day: day + pd.offsets.MonthEnd(int(length)) for day, length in long.items()}
        mended = credit.drop(list(ends.values()), errors="ignore").rename(ends).sort_index()
        text = (
            f"Credit to GDP is dated at the start of its period, as on {long.index[0]:%Y-%m-%d}, before it was known."
        )
        way = Way("Each figure is dated at its period's end", tables={"credit": mended})
        yield Fault("credit dates", text, {"move": way}, True)
