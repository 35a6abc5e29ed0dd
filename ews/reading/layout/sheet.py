"""A table as it was found in a file: named columns of text, which are typed when they are asked for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.errors import Question
from ews.reading.files.cells import flags
from ews.reading.layout.headers import position_of
from ews.reading.mapping import FileMapping
from ews.reading.values import numerals
from ews.reading.values.dates import FIRST_YEAR, LAST_YEAR, DateReader, is_date
from ews.reading.values.providers import FieldName, terms
from ews.reading.values.vocabulary import WORDS, fold
from ews.reading.values.zones import days_early
from ews.text import number

OR = " or "
_FIRST_DAY = np.datetime64(f"{FIRST_YEAR}-01-01")
_LAST_DAY = np.datetime64(f"{LAST_YEAR}-12-31")
WRITE_DATES = "Write it as year-month-day: 2008-08-31."


def are_slips(bad: int, total: int) -> bool:
    """Whether so few of a column's cells are bad that the rest can be trusted."""
    return bad <= max(1, 0.05 * total) and 2 * bad < total


@dataclass(eq=False)
class Field:
    """One column. Under several header rows, `word` says what it measures and `code` of what; `name` joins them.

    A provider's word gives way to ours. `above` are the other cells over the column, and `scale` is what to multiply
    each cell by, if they come from columns in several units.
    """

    name: str
    text: pa.Array
    stored: Array | None = None
    word: str = ""
    code: str = ""
    headed: bool = True
    above: tuple[str, ...] = ()
    scale: Array | None = None

    def __post_init__(self) -> None:
        self.word = self.word or self.name

    @cached_property
    def filled(self) -> Array:
        return pc.binary_length(self.text).to_numpy() > 0

    @cached_property
    def readings(self) -> numerals.Readings:
        return numerals.read_numbers(self.text, self.stored)

    @cached_property
    def plain(self) -> Array | None:
        return numerals.plain_numbers(self.text, self.filled)

    @cached_property
    def numeric(self) -> bool:
        """Whether at least half of what the column holds is numbers. An empty column is not numeric."""
        first = self.text[int(self.filled.argmax())].as_py()
        if numerals.is_number(first) and self.plain is not None:
            return True
        values = pc.unique(self.text)
        sample = values.take(np.unique(np.linspace(0, len(values) - 1, 60).astype(int))).to_pylist()
        given = [cell for cell in sample if not numerals.is_missing(cell)]
        return bool(given) and 2 * sum(map(numerals.is_number, given)) >= len(given)

    @cached_property
    def blank(self) -> bool:
        return not self.numeric and bool(numerals.missing(self.text).all())

    @cached_property
    def folded(self) -> str:
        return fold(self.word)

    def means(self, *concepts: str) -> bool:
        return any(self.folded in WORDS[concept] for concept in concepts)

    @cached_property
    def codes(self) -> Array:
        return self.text.dictionary_encode().indices.to_numpy().astype(np.int64)

    def taking(self, rows: Array) -> "Field":
        stored, scale = (None if values is None else values[rows] for values in (self.stored, self.scale))
        return replace(self, text=self.text.take(rows), stored=stored, scale=scale)


def paired(first: Array, second: Array) -> Array:
    """One number for each pair of codes, from 0 in order of first appearance."""
    return pd.factorize(first * (second.max(initial=0) + 1) + second)[0]


def row_codes(*fields: Field) -> Array:
    return reduce(paired, (field.codes for field in fields))


@dataclass(eq=False)
class Sheet:
    """`rows` are the row numbers that the user sees, and `date` is the column of dates, if there is one.

    `titles` stood above the table, and `remarks` in or below it, by row.
    `stacked` names the column that holds what the file had in its headers, and
    `across` says that those were bare periods. `pivoted` says that its columns were rows in the file. `provided` are
    the providers' names that apply, and `classes` has the ticker of each further class of shares. `scopes` are the
    kinds of rows that were chosen, and `shown` the reading parameters that its own cells settled.
    """

    source: str
    fields: list[Field]
    rows: Array
    mapping: FileMapping
    date: Field | None = None
    header_row: int = 0
    titles: tuple[str, ...] = ()
    remarks: dict[int, str] = field(default_factory=dict)
    undated: str = ""  # What is wrong with the first row of figures that was left out for its date.
    points: bool = False
    from_1904: bool = False
    stacked: str = ""
    across: bool = False
    pivoted: bool = False
    provided: dict[str, FieldName] = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)
    scopes: list[str] = field(default_factory=list)
    shown: dict[str, str] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)  # The headers that were used, or have a note of their own.
    notes: list[str] = field(default_factory=list)

    @property
    def headers(self) -> list[str]:
        return [column.name for column in self.fields]

    def column(self, header: str) -> Field:
        return self.fields[position_of(self.source, self.headers, header)]

    def behind(self, formula: str) -> list[list[tuple[int, Field]]]:
        """The signed columns of each sum in "A+B or C". A header is a formula of one."""
        headers = self.headers
        if formula in headers:
            return [[(1, self.column(formula))]]
        sums = [[(1, one)] if one in headers else terms(one) for one in formula.split(OR)]
        if not all(sums) or any(header not in headers for one in sums for _, header in one):
            return [[(1, self.column(formula))]]
        return [[(sign, self.column(header)) for sign, header in one] for one in sums]

    def first_behind(self, formula: str) -> Field:
        """The first column of a formula, which stands for all in a message, and gives their unit."""
        first_sum, *_ = self.behind(formula)
        _, column = first_sum[0]
        return column

    def figures(self, formula: str) -> Array:
        """A sum is empty where any of its terms is, and the next one then fills in."""
        sums = [sum(sign * self.numbers(column) for sign, column in one) for one in self.behind(formula)]
        return np.asarray(reduce(lambda first, later: np.where(np.isnan(first), later, first), sums))

    def taking(self, kept: Array) -> "Sheet":
        """With only these rows."""
        rows = np.flatnonzero(kept)
        fields = [column.taking(rows) for column in self.fields]
        date = self.date and fields[self.fields.index(self.date)]
        return replace(self, fields=fields, rows=self.rows[rows], date=date)

    @contextmanager
    def without_notes(self) -> Iterator[None]:
        """For a look at the data that is no part of the study."""
        told = list(self.notes)
        try:
            yield
        finally:
            self.notes[:] = told

    def place(self, column: Field, position: int) -> str:
        if self.pivoted:
            keys = ", ".join(key.text[position].as_py() for key in self.fields[:2])
            return f"{self.source}, {quoted(column.name)} at {quoted(keys)}"
        name = column.name
        if self.stacked and self.fields.index(column) > self.fields.index(key := self.column(self.stacked)):
            name = key.text[position].as_py() + ("" if self.across else f" {name}")
        return f"{self.source}, row {self.rows[position]}, column {quoted(name)}"

    def fault(self, column: Field, bad: Array) -> str:
        position = int(bad.argmax())
        cell = column.text[position].as_py()
        return f"{self.place(column, position)}: {quoted(cell) if cell else 'an empty cell'}"

    def refuse(self, column: Field, bad: Array, remedy: str) -> None:
        if bad.any():
            raise InputError(f"{self.fault(column, bad)} {remedy}")

    def spare(self, column: Field, bad: Array, fault: str, remedy: str, outcome: str = "It was left empty") -> None:
        """A few bad cells cost only themselves. Many mean that the column is not what it was taken for."""
        if not bad.any():
            return
        if not are_slips(int(bad.sum()), int((column.filled | bad).sum())):
            self.refuse(column, bad, f"{fault}. {remedy}")
        others = f", as was the like in {notes.rows(self.rows[bad][1:])}" if bad.sum() > 1 else ""
        self.notes.append(Concern.ODDITY.mark(f"{self.fault(column, bad)} {fault}. {outcome}{others}."))

    def numbers(self, column: Field, absent: Array | None = None) -> Array:
        """The column's values, NaN where they are missing, `absent` or a slip."""
        values = self._numbers(column, absent)
        return values if column.scale is None else values * column.scale

    def _numbers(self, column: Field, absent: Array | None) -> Array:
        trusted = self.points and self.mapping.decimal_mark != "comma"
        certain = trusted or (column.stored is not None and bool((column.stored == column.filled).all()))
        if certain and column.plain is not None:
            # One plain decimal near the top spares the full look at the column.
            head = " ".join(column.text[:20].to_pylist())
            if trusted and not re.search(r"\.(?!\d{3}\b)|\b0\.|\d{4}\.", head) and "." in head:
                self._mark(column)
            return column.plain
        readings = column.readings
        mark = self._mark(column)
        values = readings.point if mark == "point" else readings.comma
        bad = np.isnan(values) & ~readings.absent & (True if absent is None else ~absent)
        other = bad & readings.shows("comma" if mark == "point" else "point")
        self.spare(column, other, f"does not have the column's decimal mark, a {mark}", "Write all numbers one way.")
        self.spare(column, bad & ~other, "is not a number", "Correct it, or leave the cell empty.")
        self._tell(column, ~np.isnan(values))
        return values

    def _mark(self, column: Field) -> str:
        shown = {mark: int(column.readings.shows(mark).sum()) for mark in ("point", "comma")}
        given = self.mapping.decimal_mark
        doubtful = column.readings.doubtful
        if any(shown.values()):
            self.shown["decimal_mark"] = max(shown, key=lambda mark: (shown[mark], mark == given))
            return self.shown["decimal_mark"]
        if not doubtful.any() or (self.points and "point" in self._marks_shown):
            return "point"  # The option may be meant for another file of the study.
        if given != "auto":
            return given
        if len(self._marks_shown) == 1:
            return self._marks_shown[0]
        position = int(doubtful.argmax())
        if self.points:  # The convention of comma-separated files, and so of saved studies.
            self.notes.append(
                f"{self.place(column, position)}: the point in {quoted(column.text[position].as_py())} was read as the "
                "decimal mark. If it separates thousands, set 'decimal_mark' to comma."
            )
            return "point"
        raise Question(
            self.source,
            f"{self.place(column, position)}: the decimal mark of {quoted(column.text[position].as_py())} cannot be "
            "told from the file.",
            "decimal_mark",
            {mark: _in_words(getattr(column.readings, mark)[position]) for mark in shown},
        )

    @cached_property
    def _marks_shown(self) -> list[str]:
        columns = [column for column in self.fields if column is not self.date and column.numeric]
        return [mark for mark in ("point", "comma") if any(column.readings.shows(mark).any() for column in columns)]

    def _tell(self, column: Field, given: Array) -> None:
        percent = column.readings.percent
        if percent.any() and (bare := given & ~percent).any():
            self.notes.append(
                f"{self.place(column, int(bare.argmax()))}: this figure has no % sign, unlike others in the column. "
                "All were read as they stand, so 5% is 5 and 0.05 is 0.05."
            )
        if column.readings.flagged.any():
            position = int(column.readings.flagged.argmax())
            self.notes.append(
                f"{self.place(column, position)}: the letters in {quoted(column.text[position].as_py())} were taken "
                "for a statistician's flag, such as p for provisional, and dropped. So were any others in the column."
            )
        if (errors := numerals.spreadsheet_errors(column.text)).any():
            position = int(errors.argmax())
            self.notes.append(
                f"{self.place(column, position)}: {quoted(column.text[position].as_py())} is a spreadsheet's error. "
                f"Such cells ({errors.sum():,} in this column) were left empty."
            )

    def dates(self, columns: Sequence[Field], starts: Field | None = None) -> list[Array]:
        """Each column's days, NaT where missing or a slip. Periods are dated at their end, except in `starts`."""
        quick = [days.astype("datetime64[ns]") for column in columns if (days := iso_days(column.text)) is not None]
        if len(quick) == len(columns):
            return quick
        encoded = pa.concat_arrays([column.text for column in columns]).dictionary_encode()
        spellings = encoded.dictionary
        codes = encoded.indices.to_numpy().reshape(len(columns), -1)
        limits.DATES.check(self.source, len(spellings))
        readable = np.array([is_date(cell) for cell in spellings.to_pylist()])
        unreadable = ~readable & ~numerals.missing(spellings)
        for column, positions in zip(columns, codes, strict=True):
            self.spare(column, unreadable[positions], "is not a date", WRITE_DATES)
        given = np.flatnonzero(readable)

        def place(n: int) -> str:
            column, position = np.argwhere(codes == given[n])[0]
            return self.place(columns[column], int(position))

        chinese = bool(re.search("[\u4e00-\u9fff]", "".join([*self.headers, spellings[0].as_py()])))
        cells = spellings.take(given).to_pylist()
        reader = DateReader(self.source, cells, place, self.mapping.date_order, chinese, self.notes, self.from_1904)
        self.shown["date_order"] = reader.order
        ends, beginnings = np.full((2, len(spellings)), np.datetime64("NaT", "D"), "datetime64[D]")
        ends[given], beginnings[given] = reader.days(), reader.days(at_start=starts is not None)
        if list(columns) == [self.date] and len(given):
            reader.require_one_frequency()
            reader.require_years()
            ends[given] += days_early(self.source, reader.cells, ends[given], self.notes)
        return [
            (beginnings if column is starts else ends)[positions].astype("datetime64[ns]")
            for column, positions in zip(columns, codes, strict=True)
        ]


def iso_days(text: pa.Array) -> Array | None:
    """The quick way, for nothing but year-month-day."""
    try:
        days = flags(pc.cast(text, pa.date32()))
    except pa.ArrowInvalid:
        return None
    return days if len(days) and days.min() >= _FIRST_DAY and days.max() <= _LAST_DAY else None


def _in_words(value: float) -> str:
    """A number in a spelling that cannot be misread in its turn."""
    exact = value.is_integer() and abs(value) >= 1000
    return (f"exactly {number(value, 0)}" if exact else f"about {number(value, 1)}").replace(",", "")
