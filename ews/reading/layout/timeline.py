"""The series in a dated sheet, whether it is wide or long."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.errors import Question
from ews.reading.layout.headers import MEASURES, position_of
from ews.reading.layout.repeats import single_rows
from ews.reading.layout.sheet import WRITE_DATES, Field, Sheet, paired
from ews.reading.values.vocabulary import WORDS, best, fold, means
from ews.study.schema import Kind

_UNNAMED = 1_000


@dataclass(frozen=True, eq=False)
class Series:
    """The column `field` in the rows of one `group`. `code` says whose series it is, where the file does."""

    name: str
    field: Field
    group: int
    code: str
    codes: Mapping[str, str]


def _rank(header: str, concepts: tuple[str, ...]) -> int:
    """How well a header names a key: the lower, the better."""
    word = fold(header)
    return min((100 * n + WORDS[c][word] for n, c in enumerate(concepts) if word in WORDS[c]), default=_UNNAMED)


def _count(keys: Array) -> int:
    return len(pd.unique(keys))


class Timeline:
    """`key` is the header of the column that tells the series apart, "" for none, or None to look for it."""

    def __init__(self, sheet: Sheet, key: str | None) -> None:
        assert sheet.date is not None
        self.sheet = sheet
        (self.days,) = sheet.dates([sheet.date])
        self._dates, self._day_numbers = np.unique(self.days, return_inverse=True)
        limits.DATES.check(sheet.source, len(self._dates))
        self.keys = [sheet.column(key)] if key else []
        if key is None:
            self.keys = self._find_keys()
        self._groups = np.zeros(len(self.days), np.int64)
        self._named = np.ones(len(self.days), bool)
        for column in self.keys:
            fault = "does not say which series the row belongs to"
            sheet.spare(column, ~column.filled, fault, "Fill it in.", "That row was left out")
            longest = pc.max(pc.utf8_length(column.text)).as_py()
            limits.TEXT.check(f"{sheet.source}, column {quoted(column.name)},", longest)
            self._groups = paired(self._groups, column.codes)
            self._named &= column.filled
        self.group_count = int(self._groups.max()) + 1

    def _find_keys(self) -> list[Field]:
        """The columns that tell series apart in a long table: as few as will do, and named for it if possible."""
        sheet = self.sheet
        days = self._day_numbers.astype(np.int64)
        others = [field for field in sheet.fields if field is not sheet.date]
        if sheet.across:
            others = others[:-1]
        elif len(others) < 2:
            return []
        repeats = len(days) - len(self._dates)
        many = repeats >= max(2, 0.2 * len(days)) or (sheet.across and repeats > 0)

        concepts = ("series", "institution") if sheet.across else ("institution", "series")
        rank = {field: _rank(field.word, concepts) for field in others}

        def may_be_key(field: Field) -> bool:
            if sheet.across:
                return bool(field.filled.all()) or (rank[field] < _UNNAMED and not field.blank)
            if rank[field] < _UNNAMED and not field.numeric and not field.blank:
                return True
            if (rank[field] == _UNNAMED and not many) or not field.filled.all():
                return False
            recurs = 2 * _count(field.codes) <= len(days)
            if rank[field] < _UNNAMED:
                # Names may look like figures, as 2330 does; but a wide table may also have a bank called CODE.
                return many or repeats == len(days) - 1 > 0 or (recurs and (_is_whole(field) or rank[field] == 0))
            return not field.numeric or (
                recurs and _is_whole(field) and not means(field.word, "cds_spreads", *MEASURES)
            )

        candidates = sorted(filter(may_be_key, others[:60]), key=rank.__getitem__)
        named = [field for field in candidates if rank[field] < _UNNAMED]
        if not many:
            return named[:1] or candidates[-1:]
        keys: list[Field] = []
        held = days
        distinct = len(self._dates)
        while counts := {field: _count(paired(held, field.codes)) for field in candidates if field not in keys}:
            # A further key must separate series, not merely the odd row that was given twice.
            if max(counts.values()) - distinct <= (0.02 * len(days) if keys and not sheet.across else 0):
                break
            near = [field for field, count in counts.items() if count >= 0.98 * max(counts.values())]
            near = [field for field in near if counts[field] > distinct]
            keys.append(min(near, key=lambda field: (rank[field], field.numeric, _count(field.codes))))
            held = paired(held, keys[-1].codes)
            distinct = counts[keys[-1]]
        return sorted(keys, key=sheet.fields.index)

    @cached_property
    def fields(self) -> list[Field]:
        """The columns that may hold values. In a long table with a column called "value", that is the only one."""
        fields = [field for field in self.sheet.fields if field is not self.sheet.date and field not in self.keys]
        fields = [field for field in fields if field.headed] or fields
        if self.sheet.across:
            return fields[-1:]
        value = best([field.name for field in fields], "value")
        if value is not None and sum(not field.numeric for field in self.sheet.fields) > 2:
            return [fields[value]]
        return fields

    @cached_property
    def series(self) -> list[Series]:
        """Every column of figures, for each group. Columns with a name but no values count only in a wide table."""
        fields = [f for f in self.fields if f.numeric or (not self.keys and f.blank) or means(f.word, "close")]
        return self.of(*fields)

    def of(self, *fields: Field) -> list[Series]:
        """The series in these columns, for each group that has a cell in them."""
        limits.COLUMNS.check(self.sheet.source, len(fields) * self.group_count)
        if not self.keys:
            return [Series(field.name, field, 0, "", {}) for field in fields]
        cells = [np.bincount(self._groups, field.filled & self._named) for field in fields]
        found = []
        for group, position in enumerate(np.unique(self._groups, return_index=True)[1]):
            codes = {key.name: key.text[position].as_py() for key in self.keys}
            code = " ".join(codes.values())
            for field in (field for field, counts in zip(fields, cells, strict=True) if counts[group]):
                if self.group_count == 1 and not means(field.name, "value") and self.sheet.stacked != "institution":
                    name = field.name
                else:
                    name = code if len(fields) == 1 else f"{code} {field.name}"
                found.append(Series(name, field, group, code, codes))
        return found

    def named(self, name: str) -> Series:
        return self.series[position_of(self.sheet.source, [series.name for series in self.series], name)]

    def frame(self, chosen: Mapping[str, Series], kinds: Mapping[str, Kind]) -> pd.DataFrame:
        """The chosen series by date, oldest first, without the dates on which none has a value."""
        sheet = self.sheet
        limits.CELLS.check(sheet.source, len(self._dates) * len(chosen))
        wanted = np.isin(self._groups, list({series.group for series in chosen.values()})) & self._named
        values = {series.field: kinds.get(name, "number") for name, series in chosen.items()}
        vital = len(values) == 1 or "close" in chosen
        read = {field: self._read(field, kind, wanted, vital) for field, kind in values.items()}
        given = wanted & ~np.logical_and.reduce([np.isnan(column) for column in read.values()])
        assert sheet.date is not None
        sheet.spare(sheet.date, given & np.isnat(self.days), "is not a date", WRITE_DATES, "That row was left out")
        given &= ~np.isnat(self.days)
        if not given.any():
            raise InputError(f"{sheet.source} has no values under {notes.names(chosen)}. Choose another column.")
        if not self.keys and (empty := wanted & ~given).any():
            sheet.notes.append(f"{sheet.source}: left out for having no value: {notes.rows(sheet.rows[empty])}.")
        if "close" in chosen and (unpriced := given & np.isnan(read[chosen["close"].field])).any():
            sheet.notes.append(f"{sheet.source}: there is no close in {notes.rows(sheet.rows[unpriced])}.")
        sheet.read.update(field.name for field in (*read, *self.keys))
        keys = np.where(given, self._groups * len(self._dates) + self._day_numbers, -1)
        kept = single_rows(sheet, keys, list(read.values()), self._key_text)
        dates, places = np.unique(self._day_numbers[kept], return_inverse=True)
        by_group = np.argsort(self._groups[kept], kind="stable")
        kept = kept[by_group]
        places = places[by_group]
        bounds = np.searchsorted(self._groups[kept], np.arange(self.group_count + 1))
        table = np.full((len(chosen), len(dates)), np.nan)
        for line, series in zip(table, chosen.values(), strict=True):
            rows = slice(bounds[series.group], bounds[series.group + 1])
            line[places[rows]] = read[series.field][kept[rows]]
        return pd.DataFrame(table.T, pd.DatetimeIndex(self._dates[dates], name="date"), list(chosen))

    def _key_text(self, position: int) -> str:
        codes = "".join(f" for {quoted(key.text[position].as_py())}" for key in self.keys)
        return f"the date {self.days[position].astype('datetime64[D]')}{codes}"

    def _read(self, field: Field, kind: Kind, wanted: Array, vital: bool) -> Array:
        """A column that cannot be read stops the reading only if it is `vital`, and not one series of many."""
        sheet = self.sheet
        try:
            values = np.where(wanted, sheet.numbers(field, ~wanted), np.nan)
        except InputError as error:
            if vital or isinstance(error, Question):
                raise
            sheet.notes.append(Concern.ODDITY.mark(f"{error} Until then, the whole column is left empty."))
            return np.full(len(wanted), np.nan)
        if means(field.word, "signed_price") and (negative := values < 0).any():
            sheet.notes.append(
                f"{sheet.place(field, int(negative.argmax()))}: under this header a minus sign marks a midpoint of "
                f"bid and ask. The sign was dropped from {negative.sum():,} prices."
            )
            values = np.abs(values)
        bad = values <= 0 if kind == "positive" else values < 0
        if kind == "number" or not bad.any():
            return values
        fault = "is not above zero" if kind == "positive" else "is negative"
        below, above = np.count_nonzero(values < 0), np.count_nonzero(values > 0)
        if 2 * below > above > 2 or (not above and (vital or below > 2)):
            sheet.refuse(field, bad, f"{fault}, like many in its column. Give levels, not returns or changes.")
        position = int(bad.argmax())
        sheet.notes.append(
            f"{sheet.place(field, position)}: {quoted(field.text[position].as_py())}, at {self._key_text(position)}, "
            f"{fault}, and was left empty"
            + (f", as were the like in {notes.rows(sheet.rows[bad][1:])}." if bad.sum() > 1 else ".")
        )
        return np.where(bad, np.nan, values)


def _is_whole(field: Field) -> bool:
    return bool(pc.all(pc.utf8_is_digit(field.text)).as_py())
