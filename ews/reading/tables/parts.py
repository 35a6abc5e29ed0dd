"""One file or sheet of a study: what its name says of it, and where its table stands."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import pandas as pd

from ews.errors import InputError
from ews.reading.files.cells import Cells
from ews.reading.layout import headers, reshape
from ews.reading.layout.dated import find_dated
from ews.reading.layout.lists import find_list, listed_role
from ews.reading.layout.naming import name_fields
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.layout.timeline import Timeline
from ews.reading.options import IGNORE, PANEL_ROLES, RATE, SHARES, Corrections, FileOptions, NoTable
from ews.reading.tables import countries, maturities
from ews.reading.values.vocabulary import ITEMS, TABLE_NAMES, fold, means
from ews.study.schema import SCHEMAS, Column, Schema

_NAMES = {fold(name): name for name in SCHEMAS} | {RATE: RATE} | TABLE_NAMES
_TOLD_BY_NAME_ONLY = (*PANEL_ROLES, "indicators", "macro", "survey")
_ACCOUNTS = re.compile(r"(?i)[\s_-]*(?:quarterly|annual|yearly)?[\s_-]*(?:balance[\s_-]*sheets?|bilanz)[\s_-]*")
COUNTS = Schema(SHARES, "", ("institution",), (Column("institution", "text", True), Column(SHARES, "positive", True)))


@dataclass(eq=False)
class Part:
    """`source` is how messages and corrections name it, and `stem` its bare name.

    `named` says that it bears its table's name, and `bound` that it came with a `study.toml`, so that it belongs to
    a finished study. `columns` gives the file's header for each column of `table`. `stray` marks a file called
    `yields` in a study without maturities. `units` are those that its columns state, and `names` stand beside its
    institutions' codes. A further table from the same file has the `main` part. Files that were given together share a
    `delivery`, and a later one adds to the earlier.
    """

    source: str
    stem: str
    options: FileOptions
    cells: Cells | None = None
    bound: bool = False
    named: bool = False
    stray: bool = False
    role: str = ""
    sheet: Sheet | None = None
    timeline: Timeline | None = None
    table: pd.DataFrame | None = None
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    error: InputError | None = None
    units: dict[str, float] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    main: "Part | None" = None
    taken: set[Field] = field(default_factory=set)
    delivery: int = 0

    @property
    def guessed(self) -> bool:
        return not self.named and not self.options.role

    @property
    def used(self) -> bool:
        return self.role != IGNORE

    def set_aside(self, reason: str) -> None:
        self.role = IGNORE
        self.table = None
        self.error = None
        self.notes = [reason] if reason else []

    def all_notes(self) -> list[str]:
        return [*self.notes, *(self.sheet.notes if self.sheet and self.used else ())]


def table_named(stem: str) -> str:
    return _NAMES.get(fold(stem), "")


def bank_named(stem: str) -> str:
    """Whose accounts a file holds, if it is one bank's."""
    return _ACCOUNTS.sub("", stem) or stem


def _lacking(part: Part, name: str) -> str:
    if part.stray:
        return "no table 'maturities' beside it"
    if part.cells is None:
        return ""
    if name in maturities.MARKS:
        return maturities.lacking(name, part.cells, part.options)
    return countries.lacking(name, part.cells, part.options)


def mark_strays(given: list[Part], role: str) -> None:
    """Yields serve only to revalue maturities. Without those, such a file is series like any other."""
    called = [
        part for part in given if table_named(part.stem) == "yields" and "yields" not in (role, part.options.role)
    ]
    likeliest_first = sorted(given, key=lambda part: table_named(part.stem) != "maturities")
    if called and not any(
        part.options.role != IGNORE and part.cells and not _lacking(part, "maturities") for part in likeliest_first
    ):
        for part in called:
            part.stray = True


def named_after(part: Part) -> str:
    """The table whose name a part bears, unless it lacks what marks that table."""
    named = table_named(part.stem)
    return "" if _lacking(part, named) else named


def misnomer(part: Part) -> str:
    """A note on a file that bears a table's name and is not that table."""
    name = table_named(part.stem)
    lacks = _lacking(part, name)
    return lacks and f"{part.source} has {lacks}, so it is not the table '{name}'."


def _table_mentioned(stem: str) -> str:
    words = re.findall(r"[^\W\d_]+", stem)
    phrases = [*map("".join, pairwise(words)), *words]
    return next((name for name in map(table_named, phrases) if name in _TOLD_BY_NAME_ONLY), "")


def locate(part: Part, corrections: Corrections, role: str) -> list[Part]:
    """Find the table in a part's cells. Tables side by side become parts of their own."""
    assert part.cells is not None
    part.options = replace(part.options, role=role or part.options.role)
    named = named_after(part)
    part.named = bool(named) and part.options.role in ("", named)
    part.role = part.options.role or named or listed_role(part.cells) or _table_mentioned(part.stem)
    if part.role in SCHEMAS and "date" not in SCHEMAS[part.role].key:
        part.sheet = find_list(part.cells, SCHEMAS[part.role], part.options)
        return [part]
    if part.role in ("", "balance_sheets") and (sheet := reshape.by_period(part.cells, part.options)):
        part.role = "balance_sheets"
        part.sheet = sheet
        part.options = sheet.options
        return [part]
    try:
        sheets = find_dated(part.cells, part.options)
    except NoTable:
        top = (part.cells.row(position)[:60] for position in part.cells.used_rows[:20])
        if part.role not in ("", SHARES) or not any(headers.fits(COUNTS, row) for row in top):
            raise
        part.role, part.sheet = SHARES, find_list(part.cells, COUNTS, part.options)
        return [part]
    for sheet in sheets if not (part.bound and part.named and _in_our_words(sheets[0])) else ():
        name_fields(sheet)
    if len(sheets) == 1:
        part.sheet = sheets[0]
        return [part]
    blocks = []
    for number, sheet in enumerate(sheets, 1):
        sheet.options = part.options.updated(sheet.source, corrections.get(sheet.source, {}))
        role = sheet.options.role or (part.role if part.role in _TOLD_BY_NAME_ONLY else "")
        stem = sheet.title or f"{part.stem} {number}"
        blocks.append(
            Part(sheet.source, stem, sheet.options, part.cells, role=role, sheet=sheet, delivery=part.delivery)
        )
    blocks[0].notes = part.notes
    return blocks


def _in_our_words(sheet: Sheet) -> bool:
    """A saved study's headers are ours or the user's own, and no provider's."""
    return sheet.headers[:1] == ["date"] and not any(
        re.search(r"[%(]", name) for name in sheet.headers if means(name, *ITEMS)
    )


def is_cover(part: Part) -> bool:
    """Whether a sheet is a title page, whose few dates are those of the download, with no figure beside them."""
    sheet = None if table_named(part.stem) else part.sheet
    return bool(sheet and len(sheet.rows) < 5 and not any(f.numeric for f in sheet.fields if f is not sheet.date))
