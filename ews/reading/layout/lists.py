"""Find the table in a grid: its header, its rows, and what stands around it. What is left out is noted."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.errors import NoRows
from ews.reading.files.cells import Cells, flags
from ews.reading.layout import headers
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.mapping import FileMapping
from ews.reading.values.numerals import is_missing, is_number
from ews.reading.values.vocabulary import means
from ews.study.schema import Schema

TOP = 100  # A header is sought among this many rows.
_REMARK = re.compile(r"[#*`(©]|\S+( \S+)? ?[:：]|(\S+ ){5}|(source|note|quelle|fonte|fuente|註|注|資料)", re.IGNORECASE)


def make_sheet(
    cells: Cells, mapping: FileMapping, names: dict[int, tuple[str, str]], body: Array, header: Sequence[int]
) -> Sheet:
    """The columns `names` of the rows `body`. `header` lists the rows that gave the names."""
    source = cells.source
    fields = []
    rows_above = [cells.row(position) for position in cells.used_rows[cells.used_rows < body[0]][-12:]]
    titles = [row for row in rows_above if sum(map(bool, row)) == 1 and (row[0] or len(names) > 2)]
    tops = [row for row in rows_above if row not in titles]
    for column, (word, code) in names.items():
        limits.TEXT.check(f"{source}, column {headers.letter(column)},", len(word) + len(code))
        stored = None if cells.stored is None else cells.stored[body, column]
        name = f"{code} {word}".strip() or f"Column {headers.letter(column)}"
        above = tuple(row[column] for row in tops if row[column] not in ("", word, code))
        text = cells.column(column, body)
        fields.append(Field(name, text, stored, word, code, headed=bool(word or code), above=above))
    sheet = Sheet(source, fields, body + 1, mapping, points=cells.points, from_1904=cells.from_1904)
    sheet.titles = tuple(cell for row in titles for cell in row if cell)
    sheet.header_row = int(header[0]) + 1 if header else 0
    for name in headers.repeated(sheet.headers):
        for field, column in zip(fields, names, strict=True):
            if field.name == name:
                field.name = f"{name} (column {headers.letter(column)})"
        sheet.notes.append(f"{source}: several columns are headed {quoted(name)}. Their letters tell them apart.")
    if header:
        _check_lengths(cells, sheet, body, header)
    skipped = np.setdiff1d(cells.used_rows, np.concatenate([body, np.array(header, int)]), assume_unique=True)
    sheet.remarks = {int(row) + 1: " ".join(filter(None, cells.row(row))) for row in skipped[skipped > body[0]][:TOP]}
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


def header_rows(cells: Cells, mapping: FileMapping) -> Array:
    """The rows in which a header may stand."""
    if not mapping.header_row:
        return cells.used_rows[:TOP]
    if mapping.header_row - 1 not in cells.used_rows[:-1]:
        raise InputError(f"{cells.source}, row {mapping.header_row} cannot be the header: it or all below it is empty.")
    return np.array([mapping.header_row - 1])


def find_list(cells: Cells, schema: Schema, mapping: FileMapping) -> Sheet:
    """A table whose rows are told apart by name. Its header is the row that names its key and most other columns."""
    counts = cells.filled.sum(axis=1)

    def columns(position: int) -> dict[str, int]:
        row = cells.row(position)
        chosen = {name: row.index(header) for name, header in mapping.columns.items() if header and header in row}
        return headers.named_in(schema, row) | chosen

    def merit(position: int) -> tuple[bool, int, bool, int]:
        named = columns(position) if counts[position] > 1 else {}
        return bool(named.keys() & schema.key), len(named), 2 * counts[position] > usual, -position

    if len(cells.used_rows) < 2:
        raise NoRows(f"{cells.source} holds no data. It needs a header row and at least one row below it.")
    usual = np.median(counts[cells.used_rows])
    candidates = header_rows(cells, mapping)
    first = candidates[0]
    header = first if counts[first] > 1 and headers.fits(schema, cells.row(first)) else max(candidates, key=merit)
    row = cells.row(header)
    body = cells.used_rows[cells.used_rows > header]
    found = columns(header)
    needed = [found[column.name] for column in schema.columns if column.required and column.name in found]
    doubtful = _doubtful(cells, body, header, needed)
    asides = [position for position in doubtful if _is_aside(cells, position, header, needed)]
    body = np.setdiff1d(body, asides, assume_unique=True)
    if not len(body):
        raise NoRows(f"{cells.source} has a header but no rows. Add at least one row below it.")
    used = np.flatnonzero(cells.filled[body].any(axis=0) | cells.filled[header])
    return make_sheet(cells, mapping, {int(column): (row[column], "") for column in used}, body, [header])


def _doubtful(cells: Cells, body: Array, header: int, needed: list[int]) -> Array:
    """The rows that may be asides, so that a long list is not gone through row by row."""
    column = needed[0] if needed else 0
    key = cells.column(column, body)
    odd = pc.or_(pc.equal(key, cells.row(header)[column]), pc.match_substring_regex(key, r"^[\[(=_-]"))
    filled = cells.filled[body]
    return body[flags(odd) | ~filled[:, needed].all(axis=1) | (filled.sum(axis=1) == 1)][: limits.LISTED.most]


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
