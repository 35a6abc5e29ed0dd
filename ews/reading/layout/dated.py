"""Find a dated table in a grid: dates down a column, several such tables side by side, or periods across a row."""

import itertools
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits
from ews.reading.files.cells import Cells, flags
from ews.reading.layout import headers
from ews.reading.layout.lists import TOP, has_values, is_heading, make_sheet, melted
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.options import FileOptions, NoRows, NoTable
from ews.reading.values.dates import ISO, is_bare, is_date, stamp
from ews.reading.values.numerals import is_missing, is_number
from ews.reading.values.vocabulary import KNOWN, MONTHS, WORDS, best, fold, means

_MOST_ASIDES = 5_000  # Rows without a date.
_BROKEN_DATE = re.compile(r"[\d\W]*\d[\d\W]*|\d\w*[-/.]\w+[-/.]\w+|\d+ \w+ \d+|\w+ \d+,? \d+")


def find_dated(cells: Cells, options: FileOptions) -> list[Sheet]:
    if len(cells.used_rows) < 2 and not any(map(is_date, cells.row(0)[:1])):
        raise NoRows(f"{cells.source} holds no data. It needs a header row and at least one row below it.")
    column, count = _date_column(cells, options)
    if count < cells.width and (sheet := _across(cells, options, count)):
        return [sheet]
    if column is None:
        first = quoted(", ".join(filter(None, cells.row(cells.used_rows[0]))))
        raise NoTable(
            f"{cells.source} has no column or row of dates: it begins {first}. Add a column 'date', or name the file "
            "after the table that it holds."
        )
    sheet, starts = _down(cells, column, options)
    if len(starts) == 1:
        return [sheet]
    limits.FILES.check(cells.source, len(starts))
    sheets = []
    for start, stop in itertools.pairwise([*starts, cells.width]):
        source = f"{cells.source}, columns {headers.letter(start)}-{headers.letter(stop - 1)}"
        block = cells.between(source, start, stop)
        sheet, _ = _down(block, 0, options)
        above = [row for row in block.used_rows[:TOP] if row < sheet.rows[0] - 1]
        titles = [cell for row in above for cell in block.row(row) if cell and cell not in sheet.headers]
        sheet.title = next((cell for cell in titles if fold(cell) not in KNOWN), "")
        sheets.append(sheet)
    return sheets


def _is_plain_date(cell: str) -> bool:
    """A date that could not just as well be a figure."""
    return is_date(cell) and (not is_number(cell) or (len(cell) == 8 and cell.isdecimal()))


def _date_column(cells: Cells, options: FileOptions) -> tuple[int | None, float]:
    """The column of dates, and about how many it holds: without end, if its header says that it is the one."""
    top = [cells.row(position)[:80] for position in cells.used_rows[:2]]
    if wanted := options.columns.get("date"):
        for position in cells.used_rows[:TOP]:
            if wanted in (row := cells.row(position)):
                return row.index(wanted), np.inf
    elif len(top) == 2 and "date" in top[0] and _is_plain_date(top[1][top[0].index("date")]):
        return top[0].index("date"), np.inf
    merits = {}
    used = np.flatnonzero(cells.filled.any(axis=0))
    for column in map(int, used[:80]):
        rows = np.flatnonzero(cells.filled[:, column])
        head = cells.column(column, rows[:40]).to_pylist()
        sample = cells.column(column, rows[np.unique(np.linspace(0, len(rows) - 1, 30).astype(int))]).to_pylist()
        dated = [cell for cell in sample if is_date(cell)]
        plain = sum(map(_is_plain_date, dated))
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
    encoded = cells.column(column, cells.used_rows).dictionary_encode()
    limits.DATES.check(cells.source, len(encoded.dictionary))
    dated = flags(pc.match_substring_regex(encoded.dictionary, ISO)).copy()
    others = np.flatnonzero(~dated)
    dated[others] = [stamp(cell) is not None for cell in encoded.dictionary.take(others).to_pylist()]
    return dated[encoded.indices.to_numpy()]


def _down(cells: Cells, column: int, options: FileOptions) -> tuple[Sheet, list[int]]:
    """The table whose dates are in a column, and the columns at which it and any tables beside it start."""
    marks = _dated_rows(cells, column)
    dated, asides = cells.used_rows[marks], cells.used_rows[~marks]
    if len(asides) > _MOST_ASIDES or not len(dated):
        later = asides[asides > (dated[0] if len(dated) else asides[0])]
        raise _undated(cells, (later if len(later) else asides)[0], column, "")
    rows = {int(position): cells.row(position) for position in asides}
    body, block = _main_run(cells, dated, rows, column)
    used = [int(n) for n in np.flatnonzero(cells.filled[body].any(axis=0)) if n != column]
    above = [rows[position] for position in block]
    main = headers.header_row(above, column, used)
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
    if len(starts) == 1:
        _refuse_lost_rows(cells, rows, body, header, column, title)
    names = dict(sorted({**names, column: (title, "")}.items()))
    sheet = make_sheet(cells, options, names, body, header)
    sheet.date = sheet.fields[list(names).index(column)]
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


def _undated(cells: Cells, position: int, column: int, title: str) -> InputError:
    cell = cells.row(position)[column]
    found = f"{quoted(cell)} is not a date" if cell else "the date is missing"
    return InputError(
        f"{cells.source}, row {position + 1}, column {quoted(title) if title else headers.letter(column)}: {found}. "
        "Write it as year-month-day: 2008-08-31."
    )


def _refuse_lost_rows(
    cells: Cells, rows: dict[int, list[str]], body: Array, header: list[int], column: int, title: str
) -> None:
    """A row of figures whose date is mistyped must not pass for a remark."""
    for position, row in rows.items():
        if position > max(header, default=-1) and position not in header and has_values(row, column):
            inside = body[0] < position < body[-1]
            adjoins = cells.filled[min(position, body[-1]) : max(position, body[0])].any(axis=1).all()
            total = any(means(cell, "total") for cell in row[:3]) or means(row[column], "date")
            if (inside and not total) or (adjoins and _BROKEN_DATE.fullmatch(row[column][:40])):
                raise _undated(cells, position, column, title)


def _side_by_side(cells: Cells, body: Array, column: int, title: str, names: dict[int, tuple[str, str]]) -> list[int]:
    """Terminals export each series with its own dates, which need not line up."""
    first = cells.row(body[0])
    starts = [
        n
        for n, (word, _) in names.items()
        if (_is_plain_date(first[n]) and not is_bare(first[n]) and (not word or means(word, "date")))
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
    date.text = pa.array(["-".join(parts) for parts in zip(date.text.to_pylist(), *cells, strict=True)])
    sheet.fields = [field for field in sheet.fields if field not in columns]


def _without_legend(cells: Cells, body: Array, first: int) -> Array:
    """Rows at the foot, past an empty one, that hold no figure."""
    blanks = np.setdiff1d(np.arange(len(cells.filled)), cells.used_rows)
    valued = (row for row in body[::-1][:TOP] if has_values(cells.row(row)[first:], -1))
    after = blanks[blanks > next(valued, len(cells.filled))]
    return body[body < after[0]] if len(after) else body


def _across(cells: Cells, options: FileOptions, rival: float) -> Sheet | None:
    """The table under a row of periods, if that row has no fewer than the `rival` column of dates."""
    for header in cells.used_rows[:TOP][:-1]:
        row = cells.row(header)
        periods = [n for n, cell in enumerate(row) if is_date(cell)]
        if len(periods) < max(2, rival) or len(periods) < 0.8 * sum(map(bool, row[periods[0] :])):
            continue
        if not all(_is_plain_date(row[n]) for n in periods):
            spelt = [row[n] for n in periods]
            ordered = spelt in (sorted(set(spelt)), sorted(set(spelt), reverse=True))
            if (
                not ordered
                or not all(map(str.isdecimal, spelt))
                or periods[0] == 0
                or has_values(row[: periods[0]], -1)
            ):
                continue
            if abs(int(spelt[1]) - int(spelt[0])) > (1 if len(spelt[0]) == 4 else 100):
                continue
        known = set(periods)
        later = cells.used_rows[cells.used_rows > header]
        body = _without_legend(cells, later[cells.filled[np.ix_(later, periods)].any(axis=1)], periods[0])
        if not len(body) or not any(has_values(cells.row(position)[periods[0] :], -1) for position in body[:20]):
            continue
        if broken := [n for n in range(periods[0], periods[-1]) if n not in known and row[n][:1].isdigit()]:
            raise _undated(cells, header, broken[0], "")
        limits.COLUMNS.check(cells.source, len(body) // 20)
        labels = [n for n in range(periods[0]) if cells.filled[body, n].any()]
        sheet = make_sheet(cells, options, {n: (row[n], "") for n in labels + periods}, body, [header])
        if others := [cell for n, cell in enumerate(row) if cell and n > periods[0] and n not in known]:
            sheet.notes.append(f"{cells.source}: the column {quoted(others[0])} is not a period, and was not used.")
        for n, label in zip(labels, sheet.fields, strict=False):
            if means(label.name, "date"):
                label.name = label.word = f"Column {headers.letter(n)}"
        return melted(sheet, sheet.fields[len(labels) :])
    return None
