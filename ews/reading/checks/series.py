"""Checks of dated series: codes for missing, gaps, stale prices and too few prices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import quoted
from ews.reading import notes
from ews.reading.checks.faults import MOST_OF_A_KIND, Edit, Fault, Findings, Way
from ews.study.schema import SCHEMAS
from ews.study.study import DatedNote, Tables
from ews.text import significant

LONGEST_HOLIDAY = 14  # Days. Taiwan's market shuts for up to 13 at the new year.
SPARSE_STEP = 3.5  # Days.
STALE_RUN = 10
FEW_PRICES = 10  # Among fewer, no move stands out.
_PLACEHOLDERS = (-99.99, -999, -999.9, -999.99, -9999, -99999)


class Line(NamedTuple):
    """A column without its empty cells. `rows` are their positions in the table, and `name` says whose they are."""

    table: str
    column: str
    name: str
    rows: Array
    days: Array
    values: Array

    @property
    def waits(self) -> Array:
        return np.diff(self.days.view(np.int64))

    def mostly_over(self, limit: float) -> bool:
        return 2 * int(np.count_nonzero(self.values > limit)) > len(self.values)

    def move(self, n: int) -> str:
        before, after = (significant(value, 10) for value in self.values[n : n + 2])
        return f"from {before} to {after} on {self.days[n + 1]}"

    def edit(self, part: Array | slice, factor: Array | float) -> Edit:
        return Edit(self.table, self.column, self.rows[part], factor)


def lines(tables: Tables, table: str, *only: str) -> Iterator[Line]:
    """Each series of a dated table, or `only` some. In `countries` each country has its own."""
    if (frame := tables.get(table)) is None:
        return
    owners = frame.groupby("country").indices if table == "countries" else {"": np.arange(len(frame))}
    days = (frame["date"] if table == "countries" else frame.index).to_numpy().astype("datetime64[D]")
    names = [name for name in frame.columns.tolist() if name in only or not only]
    columns = [frame[name].to_numpy(float) for name in names] if only else frame.to_numpy(float).T
    for column, values in zip(names, columns, strict=True):
        given = ~np.isnan(values)
        for owner, every in owners.items():
            if len(rows := every[given[every]] if owner else np.flatnonzero(given)):
                span = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows  # A slice is no copy.
                yield Line(table, column, owner or column, rows, days[span], values[span])


def price_lines(tables: Tables) -> Iterator[Line]:
    """The series whose volatility is measured. Market caps stand in for an institution without prices."""
    yield from lines(tables, "market", "close")
    yield from lines(tables, "prices")
    if unpriced := [name for name in tables.get("market_caps", ()) if name not in tables.get("prices", ())]:
        yield from lines(tables, "market_caps", *unpriced)


def placeholders(tables: Tables) -> Findings:
    """A series whose other values come near the code, as a flow of money may, is left alone."""
    for table in ("market", "indicators", "series", "macro", "yields", "credit", "countries"):
        figures = tables.get(table, pd.DataFrame()).select_dtypes("number")
        for name in figures.columns[(figures.to_numpy(float) < -99).any(axis=0)]:
            values = figures[name].to_numpy()
            coded = np.isin(values, _PLACEHOLDERS)
            if coded.any() and not (values[~coded] < values[coded].max() / 2).any():
                day = pd.DatetimeIndex(tables[table].get("date", figures.index))[coded][0]
                text = f"{quoted(name)} is {values[coded][0]:g} on {day:%Y-%m-%d}, which stands for a missing value."
                way = Way("Every such cell is left empty", [Edit(table, name, coded, np.nan)])
                yield Fault(f"code {table} {name}", text, {"empty": way}, True, day)


def gaps(tables: Tables) -> Iterator[str]:
    found: dict[tuple[str, np.datetime64, np.datetime64], list[str]] = {}
    for line in (line for table in tables if SCHEMAS[table].dated for line in lines(tables, table)):
        if len(steps := line.waits) > 2 and steps.max() > LONGEST_HOLIDAY and line.name != "volume":
            # A series may change its frequency, so a gap is long beside the steps around it.
            long = np.flatnonzero(steps > max(LONGEST_HOLIDAY, 1.7 * np.median(steps)))[:200]
            alone = [n for n in long if steps[n] > 1.7 * np.median(steps[max(0, n - 5) : n + 6])]
            for n in alone[: MOST_OF_A_KIND + 1]:
                found.setdefault((line.table, line.days[n], line.days[n + 1]), []).append(line.name)
    for (table, before, after), names in found.items():
        text = f"Gap in '{table}': {notes.names(names)} {'have' if names[1:] else 'has'} no value between"
        yield DatedNote.of(pd.Timestamp(after), f"{text} {before} and {after}.")


def stale_prices(tables: Tables) -> Iterator[str]:
    for table, name, _, _, days, values in price_lines(tables):
        if np.count_nonzero(same := values[1:] == values[:-1]) < STALE_RUN - 1:
            continue
        starts = np.flatnonzero(np.append(True, ~same))
        lengths = np.diff(starts, append=len(values))
        if (long := lengths >= STALE_RUN).any():
            start = starts[long][0]
            length = lengths[long][0]
            yield DatedNote.of(
                pd.Timestamp(days[start + STALE_RUN - 1]),
                f"Stale price in '{table}': {quoted(name)} stays at {significant(values[start], 10)} "
                f"from {days[start]} to {days[start + length - 1]}. That understates its volatility.",
            )


def sparse_prices(tables: Tables) -> Iterator[str]:
    found: dict[tuple[str, int], list[str]] = {}
    for line in price_lines(tables):
        if len(waits := line.waits) > 1 and 2 * np.count_nonzero(waits > SPARSE_STEP) > len(waits):
            found.setdefault((line.table, round(np.median(waits))), []).append(line.name)
    for (table, step), names in found.items():
        yield (
            f"Sparse prices in '{table}': {notes.names(names)} {'have' if names[1:] else 'has'} a value only about "
            f"every {step} days. The models of volatility need daily prices."
        )
