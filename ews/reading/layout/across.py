"""Find a table whose periods stand in its headers, alone or after an item."""

import re

import numpy as np

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits
from ews.reading.files.cells import Cells
from ews.reading.layout import headers
from ews.reading.layout.lists import TOP, has_values, header_rows, make_sheet
from ews.reading.layout.reshape import stacked
from ews.reading.layout.sheet import WRITE_DATES, Sheet
from ews.reading.mapping import FileMapping
from ews.reading.values.dates import is_date, is_plain_date
from ews.reading.values.vocabulary import FUTURE, means

_WITH_PERIOD = re.compile(
    r"(?P<item>.+?)[ _,(\[]+(?P<period>(?:FY ?|Q[1-4] ?)?(?:19|20)\d\d(?:[-/ ]?Q[1-4]|[-/]\d\d){0,2})[)\]]?"
)
_FORECAST_YEAR = re.compile(r"(?i)(?:FY ?)?20\d\d ?[EFP]")


def across(cells: Cells, mapping: FileMapping, rival: float) -> Sheet | None:
    """The table under a row of periods, if that row has no fewer than the `rival` column of dates."""
    for header in header_rows(cells, mapping):
        row = cells.row(header)
        periods = [n for n, cell in enumerate(row) if is_date(cell)]
        if len(periods) < max(2, rival) or not _heads_columns(cells, header, periods):
            continue
        later = cells.used_rows[cells.used_rows > header]
        body = _without_legend(cells, later[cells.filled[np.ix_(later, periods)].any(axis=1)], periods[0])
        if not len(body) or not any(has_values(cells.row(position)[periods[0] :], -1) for position in body[:20]):
            continue
        above = headers.spread(cells.row(header - 1)) if header else []
        forecasts = {n for n, cell in enumerate(above) if FUTURE.fullmatch(cell)}
        known = set(periods)
        periods = [n for n in periods if n not in forecasts] or periods
        for n in (n for n in range(periods[0], periods[-1]) if n not in known and row[n][:1].isdigit()):
            place = f"{cells.source}, row {header + 1}, column {headers.letter(n)}"
            raise InputError(f"{place}: {quoted(row[n])} is not a date. {WRITE_DATES}")
        limits.COLUMNS.check(cells.source, len(body) // 20)
        named = [header]
        days = [row[n] for n in periods]
        below = cells.row(body[0])
        if len(body) > 1 and all(is_plain_date(below[n]) for n in periods):  # The days on which they close.
            days = max(days, [below[n] for n in periods], key=lambda cells: len(re.findall(r"\d", cells[0])))
            named.append(body[0])
            body = body[1:]
        labels = [n for n in range(periods[0]) if cells.filled[body, n].any()]
        names = {n: ("" if means(row[n], "date") else row[n], "") for n in labels} | {n: (row[n], "") for n in periods}
        sheet = make_sheet(cells, mapping, names, body, named)
        if others := [cell for n, cell in enumerate(row) if cell and n > periods[0] and n not in names]:
            told = f"the column {quoted(others[0])} is not a period, or is a forecast, and was not used."
            sheet.notes.append(f"{cells.source}: {told}")
        columns = sheet.fields[len(labels) :]
        sheet = stacked(sheet, "date", {column: (day, "value") for column, day in zip(columns, days, strict=True)})
        sheet.across = True
        return sheet
    return None


def _heads_columns(cells: Cells, header: int, periods: list[int]) -> bool:
    """Bare numbers are periods only if they run one way, after labels, and with no figures above them."""
    row = cells.row(header)
    spelt = [row[n] for n in periods]
    if len(periods) < 0.8 * sum(not _FORECAST_YEAR.fullmatch(cell) for cell in row[periods[0] :] if cell):
        return False
    if all(map(is_plain_date, spelt)):
        return True
    if not all(map(str.isdecimal, spelt)) or spelt not in (sorted(set(spelt)), sorted(set(spelt), reverse=True)):
        return False
    above = cells.row(header - 1) if header else []
    labelled = periods[0] > 0 and not has_values(row[: periods[0]], -1)
    first = not above or not above[0] or not has_values([above[n] for n in periods], -1)
    return labelled and first and abs(int(spelt[1]) - int(spelt[0])) <= (1 if len(spelt[0]) == 4 else 100)


def _without_legend(cells: Cells, body: Array, first: int) -> Array:
    """Rows at the foot, past an empty one, that hold no figure."""
    blanks = np.setdiff1d(np.arange(len(cells.filled)), cells.used_rows)
    valued = (row for row in body[::-1][:TOP] if has_values(cells.row(row)[first:], -1))
    after = blanks[blanks > next(valued, len(cells.filled))]
    return body[body < after[0]] if len(after) else body


def _periods_and_items(cells: Cells, header: int) -> dict[int, tuple[str, str]]:
    """By column: from a header that holds both, or else from a row of periods over a row of recurring items."""
    row = cells.row(header)
    matches = {n: _WITH_PERIOD.fullmatch(cell[:200]) for n, cell in enumerate(row)}
    if found := {n: (parts["period"], parts["item"]) for n, parts in matches.items() if parts}:
        return found
    if not header or not headers.repeated(list(filter(None, row))):
        return {}
    above = headers.spread(cells.row(header - 1))
    found = {n: (above[n], item) for n, item in enumerate(row) if item and is_date(above[n])}
    return found if len({period for period, _ in found.values()}) > 1 else {}


def by_period(cells: Cells, mapping: FileMapping) -> Sheet | None:
    """A row for each institution, under headers such as "Total assets th USD 2023"."""
    for header in header_rows(cells, mapping)[:20]:
        split = _periods_and_items(cells, header)
        items = {item for period, item in split.values() if is_date(period)}
        if not any(means(item, "total_assets") or item == mapping.columns.get("total_assets") for item in items):
            continue
        later = cells.used_rows[cells.used_rows > header]
        if not len(body := later[cells.filled[np.ix_(later, list(split))].any(axis=1)]):
            continue
        names = {n: (cell, "") for n, cell in enumerate(cells.row(header)) if cell}
        names |= {n: (item, period) for n, (period, item) in split.items() if item == names[n][0]}
        sheet = make_sheet(cells, mapping, names, body, [header])
        if any(period.isdecimal() for period, _ in split.values()):
            sheet.notes.append(f"{sheet.source} gives years, not closing dates. Each was taken to end on 31 December.")
        columns = zip(names, sheet.fields, strict=True)
        return stacked(sheet, "date", {field: split[n] for n, field in columns if n in split})
    return None
