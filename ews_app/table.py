"""A table described once, for every outlet."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from ews import text
from ews.money import Money

Kind = Literal["text", "date", "number", "percent", "bp", "money", "flag", "p", "interval"]
_SCALE = {"percent": 100, "bp": 10_000}


def interval(bounds: tuple[float, float] | None, digits: int = 2) -> str:
    return text.MISSING if bounds is None else " to ".join(text.number(end, digits) for end in bounds)


@dataclass(frozen=True)
class Quantity:
    """A figure in a text column, where units differ from row to row. `shown` is its text, where it has its own."""

    value: Any
    kind: Kind = "number"
    digits: int = 2
    suffix: str = ""
    shown: str = ""

    @property
    def column(self) -> "Column":
        return Column("", "", self.kind, self.digits)

    def __str__(self) -> str:
        return self.shown or self.column.cell(self.value) + ("" if text.absent(self.value) else self.suffix)


@dataclass(frozen=True)
class Column:
    """`percent` and `bp` columns hold fractions, and an `interval` holds pairs. No cell holds a figure as text.

    A `money` column holds amounts in the study's unit; make one with `money_column`.
    """

    key: str
    label: str
    kind: Kind = "text"
    digits: int = 2
    help: str | None = None
    money: Money = field(default_factory=Money)

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "percent", "bp", "money")

    @property
    def heading(self) -> str:
        """The label with its unit, for places where cells are bare numbers."""
        return self.label + {"percent": " (%)", "bp": " (bp)"}.get(self.kind, "")

    def cell(self, value: Any) -> str:
        if text.absent(value):
            return text.MISSING
        if self.kind == "p":
            return text.p_value(value)
        if self.kind == "interval":
            return interval(value, self.digits)
        if self.kind == "percent":
            return text.percent(value, self.digits)
        if self.kind == "bp":
            return f"{text.number(value * _SCALE['bp'], self.digits)} bp"
        if self.kind == "money":
            return self.money.text(value)
        if self.kind == "number":
            return text.number(value, self.digits)
        if self.kind == "date":
            return f"{value:%Y-%m-%d}"
        if self.kind == "flag":
            return "Yes" if value else "No"
        return str(value)

    def values(self, frame: pd.DataFrame) -> pd.Series:
        """Numbers in the unit shown, dates as dates, and flags in words."""
        column = frame[self.key]
        if self.numeric:
            return column.astype(float) * _SCALE.get(self.kind, 1)
        if self.kind == "date":
            return pd.to_datetime(column)
        return column.astype(object).map(self.cell, na_action="ignore").astype("str")


def money_column(key: str, label: str, money: Money, help: str | None = None) -> Column:
    return Column(key, label, "money", help=help, money=money)


@dataclass(frozen=True)
class Table:
    """A `plain` one is a few rows to read, which a page neither sorts nor offers as a file."""

    title: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    note: str = ""
    plain: bool = False

    @classmethod
    def of(cls, title: str, rows: Iterable[Any], columns: Sequence[Column], note: str = "") -> "Table":
        """From tuples in the columns' order, or from mappings, which may lack some of the columns."""
        return cls(title, pd.DataFrame(list(rows), columns=[column.key for column in columns]), columns, note)

    def holds_figures(self, column: Column) -> bool:
        cells = self.frame[column.key].head(300) if column.kind == "text" else ()
        return column.numeric or column.kind in ("p", "interval") or any(isinstance(c, Quantity) for c in cells)

    def cells(self) -> list[list[str]]:
        rows = zip(*(self.frame[column.key].tolist() for column in self.columns), strict=True)
        return [[column.cell(value) for column, value in zip(self.columns, row, strict=True)] for row in rows]

    def with_money_scaled(self, readably: bool) -> "Table":
        """With money as plain numbers, whose label names their unit: the study's own, or one that reads well."""
        columns = []
        frame = self.frame
        for column in self.columns:
            if column.kind == "money":
                amounts = frame[column.key].astype(float)
                factor, unit = column.money.scale(amounts) if readably else (1.0, column.money.unit_name)
                frame = frame.assign(**{column.key: amounts * factor})
                digits = 0 if frame[column.key].abs().median() >= 100 else 1 if readably else 2
                label = f"{column.label} ({unit})" if column.money.unit else column.label
                column = replace(column, label=label, kind="number", digits=digits)
            columns.append(column)
        return replace(self, frame=frame, columns=columns)

    def for_spreadsheets(self) -> "Table":
        """With money and p-values as plain numbers, and each interval as two."""
        columns = []
        frame = self.frame
        for column in self.with_money_scaled(readably=False).columns:
            if column.kind != "interval":
                columns.append(replace(column, kind="number", digits=4) if column.kind == "p" else column)
                continue
            for place, end in enumerate(("low", "high")):
                columns.append(
                    replace(column, key=f"{column.key}:{end}", label=f"{column.label}, {end}", kind="number")
                )
                ends = [None if text.absent(pair) else pair[place] for pair in frame[column.key]]
                frame = frame.assign(**{columns[-1].key: pd.Series(ends, frame.index, float)})
        return replace(self, frame=frame, columns=columns)

    def csv(self) -> bytes:
        """Full precision, with the mark by which Excel knows UTF-8."""
        output = io.StringIO()
        plain = self.for_spreadsheets()
        writer = csv.writer(output)
        writer.writerow(inert(column.heading) for column in plain.columns)
        for row in zip(*(plain.frame[column.key] for column in plain.columns), strict=True):
            writer.writerow(_csv_cell(column, value) for column, value in zip(plain.columns, row, strict=True))
        return output.getvalue().encode("utf-8-sig")

    def excerpt(self, keys: Sequence[str], most: int = 8) -> "Table":
        """The first rows and the columns named, with a note of what was cut."""
        cut = f"The first {most} of {len(self.frame):,}; the workbook has all. " if len(self.frame) > most else ""
        columns = [column for column in self.columns if column.key in keys]
        return replace(self, frame=self.frame.head(most), columns=columns, note=cut + self.note)


def _csv_cell(column: Column, value: Any) -> str:
    if isinstance(value, Quantity):
        figure = _csv_cell(replace(value.column, kind="number") if value.kind == "p" else value.column, value.value)
        return figure and figure + {"percent": "%", "bp": " bp"}.get(value.kind, "") + value.suffix
    if text.absent(value):
        return ""
    if column.numeric:
        return text.significant(value * _SCALE.get(column.kind, 1), 15)
    return column.cell(value) if column.kind == "date" else inert(column.cell(value))


def inert(value: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r")) else value
