"""Checks of dated series: gaps, stale prices, jumps, and too few prices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import quoted
from ews.reading import notes
from ews.study.schema import SCHEMAS
from ews.study.study import DatedNote, Tables
from ews.text import significant

LONGEST_HOLIDAY = 14  # Days. Taiwan's market shuts for up to 13 at the new year.
STALE_RUN = 10
SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 50, 100, 1000])
_PLACEHOLDERS = (-99.99, -999, -999.9, -999.99, -9999, -99999)
_MOST = 6  # Findings in one series.


def _observed(table: pd.DataFrame) -> Iterator[tuple[str, Array, Array]]:
    """Each column's name, days and values, without its empty cells."""
    days = table.index.to_numpy().astype("datetime64[D]")
    for name, values in zip(table.columns, table.to_numpy(float).T, strict=True):
        given = ~np.isnan(values)
        yield name, days[given], values[given]


def _prices(tables: Tables) -> Iterator[tuple[str, str, Array, Array]]:
    """The series whose volatility is measured. Market caps stand in for an institution without prices."""
    if "market" in tables:
        yield from (("market", *column) for column in _observed(tables["market"][["close"]]))
    for table in ("prices", "market_caps"):
        if table in tables:
            priced = tables.get("prices", ()) if table == "market_caps" else ()
            yield from ((table, *column) for column in _observed(tables[table]) if column[0] not in priced)


def _steps(days: Array) -> Array:
    return np.diff(days.view(np.int64))


def gaps(tables: Tables) -> Iterator[str]:
    found: dict[tuple[str, np.datetime64, np.datetime64], list[str]] = {}
    for table in (name for name in tables if SCHEMAS[name].dated):
        for name, days, _ in _observed(tables[table]):
            if len(steps := _steps(days)) > 2 and steps.max() > LONGEST_HOLIDAY and name != "volume":
                # A series may change its frequency, so a gap is long beside the steps around it.
                long = np.flatnonzero(steps > max(LONGEST_HOLIDAY, 1.7 * np.median(steps)))[:200]
                alone = [n for n in long if steps[n] > 1.7 * np.median(steps[max(0, n - 5) : n + 6])]
                for n in alone[:_MOST]:
                    found.setdefault((table, days[n], days[n + 1]), []).append(name)
    for (table, before, after), names in found.items():
        text = f"Gap in '{table}': {notes.names(names)} {'have' if names[1:] else 'has'} no value between"
        yield DatedNote.of(pd.Timestamp(after), f"{text} {before} and {after}.")


def stale_prices(tables: Tables) -> Iterator[str]:
    for table, name, days, values in _prices(tables):
        starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
        lengths = np.diff(starts, append=len(values))
        for start, length in list(zip(starts[lengths >= STALE_RUN], lengths[lengths >= STALE_RUN], strict=True))[:1]:
            yield DatedNote.of(
                pd.Timestamp(days[start + STALE_RUN - 1]),
                f"Stale price in '{table}': {quoted(name)} stays at {significant(values[start], 10)} "
                f"from {days[start]} to {days[start + length - 1]}. That understates its volatility.",
            )


def jumps(tables: Tables) -> Iterator[str]:
    for table, name, days, values in _prices(tables):
        with np.errstate(all="ignore"):
            moves = np.diff(np.log(values))
        for n in np.flatnonzero(np.abs(moves) > np.log(1.44))[:50]:
            if (cause := _cause(tables, table, name, days, moves, n)) is not None:
                yield DatedNote.of(
                    pd.Timestamp(days[n + 1]),
                    f"Jump in '{table}': {quoted(name)} goes from {significant(values[n], 10)} "
                    f"to {significant(values[n + 1], 10)} on {days[n + 1]}. {cause}",
                )


def _cause(tables: Tables, table: str, name: str, days: Array, moves: Array, n: int) -> str | None:
    """Why a large move is probably not real. A crash shows in the market cap as well; a split does not."""
    move = moves[n]
    caps = tables.get("market_caps", ())
    confirmed = None
    if table == "prices" and name in caps:
        before, after = tables["market_caps"][name].reindex(days[n : n + 2].astype("datetime64[ns]"))
        if not np.isnan(before + after):
            confirmed = abs(np.log(after) - np.log(before) - move) < np.log(1.25)
    misses = np.abs(abs(move) - np.log(SPLITS))
    ratio = SPLITS[misses.argmin()]
    if confirmed and abs(move) < np.log(50):
        return None
    if abs(move) > np.log(50):
        return "That looks like a misplaced decimal mark or another unit."
    around = np.abs(np.delete(moves[max(0, n - 5) : n + 6], min(n, 5)))
    calm = not len(around) or np.median(around) < abs(move) / 8
    if table != "market_caps" and misses.min() < (0.04 if ratio < 2 else 0.08) and (calm or confirmed is False):
        if ratio < 2:
            split = "3-for-2"
        elif move < 0:
            split = f"{ratio:g}-for-1"
        else:
            split = f"1-for-{ratio:g}"
        return f"That looks like an unadjusted {split} split. If so, give prices adjusted for splits."
    if calm and (table == "market" or abs(move) > np.log(1.8)) and _steps(days[n : n + 2])[0] <= LONGEST_HOLIDAY:
        return "Check that it is real, and not a slip, a share issue or an unadjusted split."
    return None


def sparse_prices(tables: Tables) -> Iterator[str]:
    found: dict[tuple[str, int], list[str]] = {}
    for table, name, days, _ in _prices(tables):
        if len(days) > 2 and (step := np.median(_steps(days))) > 3.5:
            found.setdefault((table, round(step)), []).append(name)
    for (table, step), names in found.items():
        yield (
            f"Sparse prices in '{table}': {notes.names(names)} {'have' if names[1:] else 'has'} a value only about "
            f"every {step} days. The models of volatility need daily prices."
        )


def placeholders(tables: Tables) -> Iterator[str]:
    for table in (name for name in ("market", "indicators", "series", "macro") if name in tables):
        for name, days, values in _observed(tables[table]):
            if (values < -99).any() and (coded := np.isin(values, _PLACEHOLDERS)).any():
                yield DatedNote.of(
                    pd.Timestamp(day := days[coded][0]),
                    f"In '{table}', {quoted(name)} is {values[coded][0]:g} on {day}, which often stands for a missing "
                    "value. It was read as a number: if it is none, empty the cell.",
                )
