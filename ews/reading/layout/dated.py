"""Find a table with dates down a column, or several side by side."""

import itertools
import re

import numpy as np
import pyarrow as pa

from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import InputError, quoted
from ews.reading import limits
from ews.reading.errors import NoRows, NoTable
from ews.reading.files.cells import Cells
from ews.reading.layout import headers
from ews.reading.layout.across import across
from ews.reading.layout.lists import TOP, has_values, is_heading, make_sheet
from ews.reading.layout.sheet import WRITE_DATES, Field, Sheet, are_slips, iso_days
from ews.reading.mapping import FileMapping
from ews.reading.values.dates import is_bare, is_date, is_plain_date
from ews.reading.values.numerals import is_missing, is_number
from ews.reading.values.vocabulary import KNOWN, MONTHS, WORDS, best, fold, means

_MOST_ASIDES = 5_000  # Rows without a date.
_BROKEN_DATE = re.compile(r"[\d\W]*\d[\d\W]*|\d\w*[-/.]\w+[-/.]\w+|\d+ \w+ \d+|\w+ \d+,? \d+")


def find_dated(cells: Cells, mapping: FileMapping) -> list[Sheet]:
    if len(cells.used_rows) < 2 and not any(map(is_date, cells.row(0)[:1])):
        raise NoRows(f"{cells.source} holds no data. It needs a header row and at least one row below it.")
    column, count = _date_column(cells, mapping)
    if count < cells.width and (sheet := across(cells, mapping, count)):
        return [sheet]
    if column is None:
        raise NoTable(f"{cells.source} has no column or row of dates.")
    sheet, starts = _down(cells, column, mapping)
    if len(starts) == 1:
        return [sheet]
    limits.FILES.check(cells.source, len(starts))
    sheets = []
    for start, stop in itertools.pairwise([*starts, cells.width]):
        source = f"{cells.source}, columns {headers.letter(start)}-{headers.letter(stop - 1)}"
        block = cells.between(source, start, stop)
        sheet, _ = _down(block, 0, mapping)
        above = [row for row in block.used_rows[:TOP] if row < sheet.rows[0] - 1]
        titles = [cell for row in above for cell in block.row(row) if cell and cell not in sheet.headers]
        sheet.titles = tuple(cell for cell in titles if fold(cell) not in KNOWN)
        sheets.append(sheet)
    return sheets


def _date_column(cells: Cells, mapping: FileMapping) -> tuple[int | None, float]:
    """The column of dates, and about how many it holds: without end, if its header says that it is the one."""
    top = [cells.row(position)[:80] for position in cells.used_rows[:2]]
    if wanted := mapping.columns.get("date"):
        for position in cells.used_rows[:TOP]:
            if wanted in (row := cells.row(position)):
                return row.index(wanted), np.inf
    elif len(top) == 2 and "date" in top[0] and is_plain_date(top[1][top[0].index("date")]):
        return top[0].index("date"), np.inf
    merits = {}
    used = np.flatnonzero(cells.filled.any(axis=0))
    for column in map(int, used[:80]):
        rows = np.flatnonzero(cells.filled[:, column])
        head = cells.column(column, rows[:40]).to_pylist()
        sample = cells.column(column, rows[np.unique(np.linspace(0, len(rows) - 1, 30).astype(int))]).to_pylist()
        dated = [cell for cell in sample if is_date(cell)]
        plain = sum(map(is_plain_date, dated))
        ranks = [WORDS["date"][word] for word in map(fold, head) if word in WORDS["date"]]
        figures = sum(map(is_number, sample))
        clear = plain >= 0.3 * len(sample) and plain >= 0.8 * figures
        if (ranks and dated) or clear or (column == used[0] and _counts_time(head, dated, figures)):
            merits[column] = (bool(ranks), clear, -min(ranks, default=0), round(len(dated) / len(sample) * len(rows)))
    if not merits:
        worded = best(top[0], "date")
        return (worded if worded is not None and len(top) > 1 and top[1][worded][:1].isdigit() else None), 0
    column = max(merits, key=merits.__getitem__)
    worded_too, clear, _, count = merits[column]
    return column, np.inf if worded_too and clear and count > 1 else count


def _counts_time(head: list[str], dated: list[str], figures: int) -> bool:
    """Whether an unnamed first column of bare numbers runs one way, as years and day numbers do."""
    if len(dated) < max(3, 0.9 * figures) or any(means(cell, "close", "value", "institution") for cell in head):
        return False
    numbers = [cell for cell in head if cell.isdecimal() and is_date(cell)]
    steps = np.diff([float(cell) for cell in numbers if len(cell) == len(numbers[0])])
    return len(steps) > 1 and bool((steps > 0).all() or (steps < 0).all()) and float(np.median(np.abs(steps))) <= 100


def _dated_rows(cells: Cells, column: int) -> Array:
    text = cells.column(column, cells.used_rows)
    if iso_days(text[1:]) is not None:
        return np.append(is_date(text[0].as_py()), np.ones(len(text) - 1, bool))
    encoded = text.dictionary_encode()
    limits.DATES.check(cells.source, len(encoded.dictionary))
    return np.array(list(map(is_date, encoded.dictionary.to_pylist())))[encoded.indices.to_numpy()]


def _down(cells: Cells, column: int, mapping: FileMapping) -> tuple[Sheet, list[int]]:
    """The table whose dates are in a column, and the columns at which it and any tables beside it start."""
    marks = _dated_rows(cells, column) & (cells.used_rows >= mapping.header_row)
    dated, asides = cells.used_rows[marks], cells.used_rows[~marks]
    if len(asides) > _MOST_ASIDES or not len(dated):
        later = asides[asides > (dated[0] if len(dated) else asides[0])]
        raise InputError(f"{_undated(cells, (later if len(later) else asides)[0], column, '')}. {WRITE_DATES}")
    rows = {int(position): cells.row(position) for position in asides}
    body, block = _main_run(cells, dated, rows, column)
    used = [int(n) for n in np.flatnonzero(cells.filled[body].any(axis=0)) if n != column]
    above = [rows[position] for position in block]
    chosen = mapping.header_row - 1
    main = block.index(chosen) if chosen in block else headers.header_row(above, column, used)
    if main is None:
        names = dict.fromkeys(used, ("", ""))
        header = []
        title = "date"
    else:
        names = headers.column_names(above, main, used)
        header = [block[main]]
        empty = {n: (cell, "") for n, cell in enumerate(above[main]) if cell and n not in names and n != column}
        paired = headers.column_names(above, main, sorted([*used, *empty])) if any(c for _, c in names.values()) else {}
        names = empty | {n: pair for n, pair in paired.items() if pair[1]} | names
        spelt = {part for pair in names.values() for part in pair} - set(above[main]) - {""}
        header += [position for position in block if spelt & set(rows[position])]
        title = next((row[column] for row in (above[main], *above) if means(row[column], "date")), "date")
    if not used:
        raise NoTable(f"{cells.source} has dates but no values beside them. Check its separators.")
    starts = _side_by_side(cells, body, column, title, names)
    lost = _lost_rows(cells, rows, body, header, column) if len(starts) == 1 else []
    if lost and not are_slips(len(lost), len(lost) + len(body)):
        raise InputError(f"{_undated(cells, lost[0], column, title)}. {WRITE_DATES}")
    names = dict(sorted({**names, column: (title, "")}.items()))
    sheet = make_sheet(cells, mapping, names, body, header)
    sheet.date = sheet.fields[list(names).index(column)]
    if lost:
        which = "That row was" if len(lost) == 1 else f"{len(lost):,} such rows were"
        sheet.undated = _undated(cells, lost[0], column, title)
        sheet.notes.append(Concern.ODDITY.mark(f"{sheet.undated}. {which} left out."))
    if main is None:
        sheet.notes.append(f"{cells.source} has no header, so its columns go by their letters.")
    _join_date_parts(sheet, sheet.date)
    return sheet, starts


def _main_run(cells: Cells, dated: Array, rows: dict[int, list[str]], column: int) -> tuple[Array, list[int]]:
    """The dated rows of the main table and the rows just above them. Titles and statistics can hold dates too."""
    headings = [position for position, row in rows.items() if is_heading(row, column)]
    runs: list[tuple[list[Array], list[int]]] = []
    previous = -1
    for run in np.split(dated, np.unique(np.searchsorted(dated, headings))):
        if not len(run):
            continue
        block = [position for position in rows if previous < position < run[0]][-40:]
        earlier = [rows[position] for position in runs[-1][1]] if runs else []
        if runs and all(rows[position] in earlier for position in block if position in headings):
            runs[-1][0].append(run)  # The same header again, as where files were joined end to end.
        else:
            runs.append(([run], block))
            limits.FILES.check(cells.source, len(runs))
        previous = run[-1]

    def merit(n: int) -> tuple[bool, int]:
        return any(means(rows[position][column], "date") for position in runs[n][1]), sum(map(len, runs[n][0]))

    chosen = max(range(len(runs)), key=merit)
    body = np.concatenate(runs[chosen][0])
    for n in (n for n in (chosen - 1, chosen) if 0 <= n < len(runs) - 1):
        end = runs[n][0][-1][-1]
        following, block = runs[n + 1]
        if cells.filled[end : following[0][0]].any(axis=1).all() and (n == chosen or merit(n)[1] > 3):
            raise InputError(
                f"{cells.source}, row {block[0] + 1}: {quoted(' '.join(filter(None, rows[block[0]])))} breaks the "
                "table in two. Delete that row, or give each table a file or sheet of its own."
            )
    return body, runs[chosen][1]


def _undated(cells: Cells, position: int, column: int, title: str) -> str:
    cell = cells.row(position)[column]
    found = f"{quoted(cell)} is not a date" if cell else "the date is missing"
    return f"{cells.source}, row {position + 1}, column {quoted(title) if title else headers.letter(column)}: {found}"


def _lost_rows(cells: Cells, rows: dict[int, list[str]], body: Array, header: list[int], column: int) -> list[int]:
    """Rows of figures whose date is mistyped, which must not pass for remarks."""
    lost = []
    for position, row in rows.items():
        if position > max(header, default=-1) and position not in header and has_values(row, column):
            inside = body[0] < position < body[-1]
            adjoins = cells.filled[min(position, body[-1]) : max(position, body[0])].any(axis=1).all()
            total = any(means(cell, "total") for cell in row[:3]) or means(row[column], "date")
            if (inside and not total) or (adjoins and _BROKEN_DATE.fullmatch(row[column][:40])):
                lost.append(position)
    return lost


def _side_by_side(cells: Cells, body: Array, column: int, title: str, names: dict[int, tuple[str, str]]) -> list[int]:
    """Terminals export each series with its own dates, which need not line up."""
    first = cells.row(body[0])
    starts = [
        n
        for n, (word, _) in names.items()
        if (is_plain_date(first[n]) and not is_bare(first[n]) and (not word or means(word, "date")))
        or (word == title and is_date(first[n]))
    ]
    starts = sorted([column, *starts])
    spans = itertools.pairwise([*starts, cells.width])
    valued = all(any(is_number(cell) or is_missing(cell) for cell in first[a + 1 : b]) for a, b in spans)
    keyed = any(means(word, "institution", "total_assets") for word, _ in names.values())
    return starts if valued and not keyed else [column]


def _join_date_parts(sheet: Sheet, date: Field) -> None:
    """Year, then quarter or month, and perhaps day, in columns of their own."""
    if not means(date.name, "year"):
        return
    part = {name: best(sheet.headers, name) for name in ("month", "day", "quarter")}
    wanted = ["month", "day"] if part["month"] is not None else ["quarter"]
    columns = [sheet.fields[position] for name in wanted if (position := part[name]) is not None]
    if not columns:
        return
    cells = [[str(MONTHS.get(fold(cell), cell)) for cell in column.text.to_pylist()] for column in columns]
    if part["month"] is None:
        cells = [["Q" + cell.strip("QqTt") for cell in cells[0]]]
    days = ["-".join(parts) for parts in zip(date.text.to_pylist(), *cells, strict=True)]
    sheet.date = Field(date.name, pa.array(days))
    sheet.fields = [sheet.date if field is date else field for field in sheet.fields if field not in columns]
