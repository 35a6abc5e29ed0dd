"""What a file's name, and the header of a list, say of its table."""

import re
from collections.abc import Collection
from itertools import pairwise

from ews.reading import notes
from ews.reading.files.cells import Cells
from ews.reading.layout import headers
from ews.reading.layout.lists import TOP
from ews.reading.mapping import PANELS, RATE
from ews.reading.part import Part
from ews.reading.tables.countries import FIGURES
from ews.reading.tables.spelling import loose
from ews.reading.values.vocabulary import ITEMS, MONTHS, TABLE_NAMES, best, fold, means
from ews.study.schema import SCHEMAS

_NAMES = {fold(name): name for name in SCHEMAS} | {RATE: RATE} | TABLE_NAMES
TOLD_BY_NAME_ONLY = (*PANELS, "indicators", "macro", "survey")
# People call other tables so too. Each needs one of these sets of columns.
_MARKS: dict[str, list[tuple[str, ...]]] = {
    "countries": [(name,) for name in FIGURES],
    "crises": [("country",)],
    "maturities": [("kind", "years")],
    "exposures": [("lender", "borrower")],
}
_STATEMENT = re.compile(
    r"(?i)[\s_-]*(?:quarterly|annual|yearly)?[\s_-]*(?:balance[\s_-]*sheets?|bilanz|financials|statements?|accounts)"
    r"[\s_-]*(?:(?:19|20)\d\d\w*)?"
)
_YEAR = r"(?:19|20)\d\d"
_DATED = re.compile(rf"(?i){_YEAR}(?:[-_]?\d\d){{0,2}}|(?<![a-z])[qh][1-4]|\(\d+\)")
_FINAL_PERIOD = re.compile(
    rf"(?i)[\s_-]+(?:{_YEAR}[\s_-]?[qh][1-4]|[qh][1-4](?:[\s_-]?{_YEAR})?|{_YEAR}(?:[_-]?\d\d){{1,2}})$"
)


def undated(stem: str) -> str:
    """A file's name, folded, without what changes from one delivery to the next."""
    words = re.split(r"[\W_]+", _DATED.sub(" ", stem))
    return "".join(word for word in map(fold, words) if word not in MONTHS)


def item_named(stem: str) -> str:
    """The item of the accounts that a file is named after, if any."""
    spellings = (fold(stem), undated(stem))
    return next((item for item in ITEMS for word in spellings if means(word, item)), "")


def table_named(stem: str) -> str:
    return _NAMES.get(fold(stem), "")


def table_mentioned(stem: str) -> str:
    words = re.findall(r"[^\W\d_]+", stem)
    phrases = [*map("".join, pairwise(words)), *words]
    return next((name for name in map(table_named, phrases) if name in TOLD_BY_NAME_ONLY), "")


def bank_named(stem: str, known: Collection[str] = ()) -> str:
    """Whose figures a file holds, if one bank's: the longest run of its name's words among the `known`, if any."""
    spans = [found.span() for found in re.finditer(r"[^\s_-]+", stem[:100])]
    runs = (stem[start:stop] for n, (start, _) in enumerate(spans) for _, stop in spans[n:])
    bare = _STATEMENT.sub("", _FINAL_PERIOD.sub("", stem)) or stem
    return max((run for run in runs if loose(run) in known), key=len, default=bare)


def misnomer(part: Part) -> str:
    """A note on a file that bears a table's name and lacks what marks that table."""
    name = table_named(part.stem)
    if name not in _MARKS or part.cells is None or part.given.role:
        return ""
    for position in part.cells.used_rows[:TOP]:
        found = {*headers.named_in(SCHEMAS[name], part.cells.row(position)), *part.mapping.columns}
        if any(found.issuperset(marks) for marks in _MARKS[name]):
            return ""
    wanted = notes.names((column for marks in _MARKS[name] for column in marks), 8)
    lack = {"countries": "none of the columns", "crises": "no column"}.get(name, "no pair of columns")
    return f"{part.source} has {lack} {wanted}, so it is not the table '{name}'."


def list_headed(cells: Cells) -> str:
    """The table without a column of dates whose header the grid has, if any."""
    for position in cells.used_rows[:20]:
        row = cells.row(position)[:60]
        if sum(bool(cell) and not cell[0].isdigit() for cell in row) < 2:
            continue
        if any(means(cell, "date") and not means(cell, "year") for cell in row):
            if headers.fits(SCHEMAS["events"], row) and best(row, "close") is None:
                return "events"
            continue
        for name in ("liquidity_factors", "events", "segments", "institutions"):
            if headers.fits(SCHEMAS[name], row):
                return name
        if len(headers.named_in(SCHEMAS["crises"], row)) == len(SCHEMAS["crises"].columns):
            return "crises"
    return ""
