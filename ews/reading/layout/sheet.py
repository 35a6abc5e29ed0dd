"""A table as it was found in a file: named columns of text, which are typed when they are asked for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits
from ews.reading.files.cells import flags
from ews.reading.options import FileOptions, Question
from ews.reading.values import numerals
from ews.reading.values.dates import ISO, DateReader
from ews.reading.values.zones import days_early
from ews.text import number


@dataclass(eq=False)
class Field:
    """One column. Under several header rows, `word` says what it measures and `code` of what; `name` joins them.

    A provider's word gives way to its `meaning`, and of several with one meaning the lowest `rank` is best. `unit` is
    the size of a stated one, `period` what an income covers, and `above` the other cells over the column.
    """

    name: str
    text: pa.Array
    stored: Array | None = None
    word: str = ""
    code: str = ""
    headed: bool = True
    meaning: str = ""
    rank: int = -1
    unit: float | None = None
    period: str = ""
    above: tuple[str, ...] = ()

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
        return numerals.plain_numbers(self.text)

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

    @property
    def blank(self) -> bool:
        return not self.numeric and bool(numerals.missing(self.text).all())


@dataclass(eq=False)
class Sheet:
    """`rows` are the row numbers that the user sees, and `date` is the column of dates, if there is one.

    `across` says that the file had its periods across the columns: each of its values has become a row here.
    `title` is what stood above one of several tables side by side, and `unit` the one that any titles state.
    `turned` says that its rows are no longer the file's. `scopes` are the kinds of rows that were chosen.
    """

    source: str
    fields: list[Field]
    rows: Array
    options: FileOptions
    date: Field | None = None
    points: bool = False
    from_1904: bool = False
    across: bool = False
    title: str = ""
    unit: float | None = None
    turned: bool = False
    scopes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def headers(self) -> list[str]:
        return [column.name for column in self.fields]

    @property
    def terms(self) -> list[tuple[str, int]]:
        """What each header means, with its rank."""
        return [(column.meaning or column.name, column.rank) for column in self.fields]

    def taking(self, kept: Array) -> "Sheet":
        """With only these rows."""
        rows = np.flatnonzero(kept)
        fields = [
            replace(f, text=f.text.take(rows), stored=None if f.stored is None else f.stored[rows]) for f in self.fields
        ]
        return replace(
            self, fields=fields, rows=self.rows[rows], date=self.date and fields[self.fields.index(self.date)]
        )

    @contextmanager
    def without_notes(self) -> Iterator[None]:
        """For a look at the data that is no part of the study."""
        told = list(self.notes)
        try:
            yield
        finally:
            self.notes[:] = told

    def place(self, column: Field, position: int) -> str:
        if self.turned:
            keys = ", ".join(key.text[position].as_py() for key in self.fields[:2])
            return f"{self.source}, {quoted(column.name)} at {quoted(keys)}"
        name = self.date.text[position].as_py() if self.across and self.date and column is self.fields[-1] else None
        return f"{self.source}, row {self.rows[position]}, column {quoted(name or column.name)}"

    def refuse(self, column: Field, bad: Array, remedy: str) -> None:
        if bad.any():
            position = int(bad.argmax())
            cell = column.text[position].as_py()
            raise InputError(f"{self.place(column, position)}: {quoted(cell) if cell else 'an empty cell'} {remedy}")

    def numbers(self, column: Field, absent: Array | None = None) -> Array:
        """The column's values, NaN where they are missing or `absent`. Anything else is refused."""
        trusted = self.points and self.options.decimal_mark != "comma"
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
        self.refuse(column, other, f"does not have the column's decimal mark, a {mark}. Write all numbers one way.")
        self.refuse(column, bad, "is not a number. Correct it, or leave the cell empty.")
        self._tell(column, ~np.isnan(values))
        return values

    def _mark(self, column: Field) -> str:
        shown = {mark: int(column.readings.shows(mark).sum()) for mark in ("point", "comma")}
        given = self.options.decimal_mark
        doubtful = column.readings.doubtful
        if any(shown.values()):
            return max(shown, key=lambda mark: (shown[mark], mark == given))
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
        if (errors := flags(pc.match_substring_regex(column.text, r"^#\pL.*[!?]$"))).any():
            position = int(errors.argmax())
            self.notes.append(
                f"{self.place(column, position)}: {quoted(column.text[position].as_py())} is a spreadsheet's error. "
                f"Such cells ({errors.sum():,} in this column) were left empty."
            )

    def dates(self, columns: Sequence[Field], starts: Field | None = None) -> list[Array]:
        """Each column's days, NaT where missing. Periods are dated at their end, except in the column `starts`."""
        encoded = pa.concat_arrays([column.text for column in columns]).dictionary_encode()
        spellings = encoded.dictionary
        codes = encoded.indices.to_numpy().reshape(len(columns), -1)
        limits.DATES.check(self.source, len(spellings))
        ends = beginnings = _iso_days(spellings)
        if ends is None or beginnings is None:
            given = np.flatnonzero(~numerals.missing(spellings))

            def place(n: int) -> str:
                column, position = np.argwhere(codes == given[n])[0]
                return self.place(columns[column], int(position))

            chinese = bool(re.search("[\u4e00-\u9fff]", "".join([*self.headers, spellings[0].as_py()])))
            reader = DateReader(
                self.source, spellings.take(given).to_pylist(), place, self.options, chinese, self.notes, self.from_1904
            )
            if list(columns) == [self.date] and len(given):
                reader.require_one_frequency()
                reader.require_years()
            ends, beginnings = np.full((2, len(spellings)), np.datetime64("NaT", "D"), "datetime64[D]")
            ends[given], beginnings[given] = reader.days(), reader.days(at_start=starts is not None)
            if list(columns) == [self.date] and len(given):
                ends[given] += days_early(self.source, reader.cells, ends[given], self.notes)
        return [
            (beginnings if column is starts else ends)[positions].astype("datetime64[ns]")
            for column, positions in zip(columns, codes, strict=True)
        ]


def _iso_days(spellings: pa.Array) -> Array | None:
    """The quick way, for nothing but year-month-day and empty cells."""
    if not pc.all(pc.match_substring_regex(spellings, f"{ISO}|^$")).as_py():
        return None
    try:
        return flags(pc.cast(pc.if_else(pc.equal(spellings, ""), None, spellings), pa.date32()))
    except pa.ArrowInvalid:
        return None


def _in_words(value: float) -> str:
    """A number in a spelling that cannot be misread in its turn."""
    exact = value.is_integer() and abs(value) >= 1000
    return (f"exactly {number(value, 0)}" if exact else f"about {number(value, 1)}").replace(",", "")
