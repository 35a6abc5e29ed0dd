"""Find the table in a grid: its header, its rows, and what stands around it. What is left out is noted."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.files.cells import Cells, flags
from ews.reading.layout import headers
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.options import FileOptions, NoRows, NoTable
from ews.reading.values.numerals import is_missing, is_number
from ews.reading.values.units import stated_unit
from ews.reading.values.vocabulary import best, means
from ews.study.schema import SCHEMAS, Schema

TOP = 100  # A header is sought among this many rows.
_REMARK = re.compile(r"[#*`(©]|\S+( \S+)? ?[:：]|(\S+ ){5}|(source|note|quelle|fonte|fuente|註|注|資料)", re.IGNORECASE)


def make_sheet(
    cells: Cells, options: FileOptions, names: dict[int, tuple[str, str]], body: Array, header: Sequence[int]
) -> Sheet:
    """The columns `names` of the rows `body`. `header` lists the rows that gave the names."""
    source = cells.source
    fields = []
    tops = [cells.row(position) for position in cells.used_rows[cells.used_rows < body[0]][-12:]]
    lone = [sum(map(bool, row)) == 1 and (bool(row[0]) or len(names) > 2) for row in tops]
    titles, tops = (
        [row for row, alone in zip(tops, lone, strict=True) if alone == is_title] for is_title in (True, False)
    )
    for column, (word, code) in names.items():
        limits.TEXT.check(f"{source}, column {headers.letter(column)},", len(word) + len(code))
        stored = None if cells.stored is None else cells.stored[body, column]
        name = f"{code} {word}".strip() or f"Column {headers.letter(column)}"
        above = tuple(row[column] for row in tops if row[column] not in ("", word, code))
        text = cells.column(column, body)
        fields.append(Field(name, text, stored, word, code, headed=bool(word or code), above=above))
    unit = stated_unit(" ".join(cell for row in titles for cell in row if cell))
    sheet = Sheet(source, fields, body + 1, options, points=cells.points, from_1904=cells.from_1904, unit=unit)
    for name in headers.repeated(sheet.headers):
        for field, column in zip(fields, names, strict=True):
            if field.name == name:
                field.name = f"{name} (column {headers.letter(column)})"
        sheet.notes.append(f"{source}: several columns are headed {quoted(name)}. Their letters tell them apart.")
    if header:
        _check_lengths(cells, sheet, body, header)
    skipped = np.setdiff1d(cells.used_rows, np.concatenate([body, np.array(header, int)]), assume_unique=True)
    for where, left in (
        ("above", skipped[skipped < body[0]]),
        ("inside", skipped[(skipped > body[0]) & (skipped < body[-1])]),
        ("below", skipped[skipped > body[-1]]),
    ):
        if len(left):
            text = quoted(" ".join(filter(None, cells.row(left[0]))))
            verb = "were" if len(left) > 1 else "was"
            sheet.notes.append(f"{source}: {notes.rows(left + 1)}, {where} the table, {verb} not read as data: {text}.")
    return sheet


def _check_lengths(cells: Cells, sheet: Sheet, body: Array, header: Sequence[int]) -> None:
    """A separator inside an unquoted number or name shifts every cell after it."""
    if cells.lengths is None:
        return
    named = int(np.flatnonzero(cells.filled[list(header)].any(axis=0))[-1]) + 1
    for column in range(named, cells.width):
        for row in body[cells.filled[body, column]][:50]:
            if column >= cells.lengths[list(header)].max() or (cells.points and is_number(cells.row(row)[column])):
                raise InputError(
                    f"{cells.source}, row {row + 1} has more cells than the header has names. If a number or a name "
                    "holds the separator, put it in quotes; or else name the column."
                )
    if len(short := body[cells.lengths[body] < named]):
        sheet.notes.append(
            f"{cells.source}, {notes.rows(short + 1)}: fewer cells than the header has names. The last ones were "
            "taken as empty. Check that the file is not cut short."
        )


def listed_role(cells: Cells) -> str:
    """The table without a column of dates whose header the grid has, if any."""
    for position in cells.used_rows[:20]:
        row = cells.row(position)[:60]
        if sum(bool(cell) and not cell[0].isdigit() for cell in row) < 2:
            continue
        if any(means(cell, "date") and not means(cell, "year") for cell in row):
            if not headers.fits(SCHEMAS["events"], row) or best(row, "close") is not None:
                continue
            return "events"
        for name in ("liquidity_factors", "events", "segments", "institutions"):
            if headers.fits(SCHEMAS[name], row):
                return name
        if len(headers.match(SCHEMAS["crises"], row, {})) == len(SCHEMAS["crises"].columns):
            return "crises"
    return ""


def find_list(cells: Cells, schema: Schema | None, options: FileOptions) -> Sheet:
    """A table whose rows are told apart by name. Its header is the row that names most of its columns."""
    counts = cells.filled.sum(axis=1)

    def merit(position: int) -> tuple[int, bool, int]:
        row = cells.row(position)
        named = len(headers.match(schema, row[:200], {})) if schema else 0
        chosen = sum(name in row for name in options.columns.values() if name)
        return (named + chosen) * (counts[position] > 1), 2 * counts[position] > usual, -position

    if len(cells.used_rows) < 2:
        raise NoRows(f"{cells.source} holds no data. It needs a header row and at least one row below it.")
    usual = np.median(counts[cells.used_rows])
    first = cells.used_rows[0]
    plain = schema is not None and counts[first] > 1 and headers.fits(schema, cells.row(first))
    header = first if plain else max(cells.used_rows[:TOP], key=merit)
    row = cells.row(header)
    body = cells.used_rows[cells.used_rows > header]
    limits.for_list(schema.name if schema else "").check(cells.source, len(body))
    found = headers.match(schema, row, options.columns, cells.source) if schema else {}
    needed = [found[c.name] for c in (schema.columns if schema else ()) if c.required and c.name in found]
    asides = [
        position for position in _doubtful(cells, body, header, needed) if _is_aside(cells, position, header, needed)
    ]
    body = np.setdiff1d(body, asides, assume_unique=True)
    if not len(body):
        raise NoRows(f"{cells.source} has a header but no rows. Add at least one row below it.")
    used = np.flatnonzero(cells.filled[body].any(axis=0) | cells.filled[header])
    return make_sheet(cells, options, {int(column): (row[column], "") for column in used}, body, [header])


def _doubtful(cells: Cells, body: Array, header: int, needed: list[int]) -> Array:
    """The rows that may be asides, so that a long list is not gone through row by row."""
    if len(needed) < 2 or not len(body):
        return body
    key = cells.column(needed[0], body)
    odd = pc.or_(pc.equal(key, cells.row(header)[needed[0]]), pc.match_substring_regex(key, r"^[\[(=_-]"))
    return body[flags(odd) | ~cells.filled[body][:, needed].all(axis=1)]


def _is_aside(cells: Cells, position: int, header: int, needed: list[int]) -> bool:
    """Whether a row of a list is a remark, a total, a row of units or the header again."""
    row = cells.row(position)
    given = [cell for cell in row if cell]
    if row == cells.row(header) or all(re.fullmatch(r"[\[(].*[\])]|[-=_]{3,}", cell) for cell in given):
        return True
    if len(needed) > 1 and all(row[column] for column in needed):
        return False
    alone = len(given) == 1 and bool(row[0] or len(needed) > 1)
    apart = not cells.filled[position - 1].any() and position > header + 2
    # Where a name alone is a whole row, as in a survey, only a blank row before it shows a remark.
    remark = alone and (apart or (len(needed) > 1 and bool(_REMARK.match(given[0]))))
    units = position == header + 1 and bool(needed) and not row[needed[0]] and not any(map(is_number, given))
    return remark or units or (len(needed) > 1 and means(given[0], "total"))


def has_values(row: Sequence[str], but: int) -> bool:
    return any(is_number(cell) for column, cell in enumerate(row) if cell and column != but)


def is_heading(row: Sequence[str], date: int) -> bool:
    """Whether a row without a date reads as a header."""
    words = [cell for cell in row if not is_missing(cell)]
    return means(row[date], "date") or (len(words) > 1 and not has_values(row, -1) and not row[date][:1].isdigit())


def melted(sheet: Sheet, periods: list[Field]) -> Sheet:
    """A table with periods across its columns, as a long one: its labels, then `date` and `value`."""
    height = len(sheet.rows)
    labels = [field for field in sheet.fields if field not in periods]
    limits.CELLS.check(sheet.source, height * len(periods) * (1 + len(labels) // 4))
    values = pa.concat_arrays([period.text for period in periods])
    kept = np.flatnonzero(pc.binary_length(values).to_numpy())
    if not len(kept):
        raise NoTable(f"{sheet.source} has periods across its columns, but no values below them.")
    stored = None if periods[0].stored is None else np.concatenate([p.stored for p in periods])[kept]
    date = Field("date", pa.array([period.word for period in periods]).take(kept // height))
    fields = [Field(label.name, label.text.take(kept % height)) for label in labels]
    fields += [date, Field("value", values.take(kept), stored)]
    return replace(sheet, fields=fields, rows=sheet.rows[kept % height], date=date, across=True)
