"""Which of the workbook's sheets each table is on, and what the sheets are called."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, count

from ews_app.table import Table

SUMMARY = "Summary"
CONTENTS = "Contents"
LONG = 100  # Rows.
_LONGEST_NAME = 31
_REFUSED = re.compile(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]")


@dataclass(frozen=True, eq=False)
class Entry:
    """`tab` is empty on a page that has none. A long series is `alone` on its sheet."""

    page: str
    tab: str
    table: Table
    sheet: str
    alone: bool


def _name(taken: set[str], *choices: str) -> str:
    """The first choice that Excel takes whole. A name is never cut: the last choice that fits is numbered instead."""
    tidied = (" ".join(_REFUSED.sub(" ", choice.replace("'", "’")).split()) for choice in choices)
    names = [name for name in tidied if 0 < len(name) <= _LONGEST_NAME]
    stem = next((name for name in reversed(names) if len(name) <= _LONGEST_NAME - 4), "Tables")
    name = next(name for name in chain(names, (f"{stem} {n}" for n in count(2))) if name.casefold() not in taken)
    taken.add(name.casefold())
    return name


def arrange(tables: Iterable[tuple[str, Table]]) -> list[Entry]:
    """In reading order: by page and tab, with the long tables of each after the short ones that they would bury."""
    pages: dict[str, dict[str, list[Table]]] = {}
    for subject, table in tables:
        page, _, tab = subject.partition(": ")
        pages.setdefault(page, {}).setdefault(tab, []).append(table)
    taken = {SUMMARY.casefold(), CONTENTS.casefold(), "history"}  # Excel keeps the last for itself.
    names = {page: _name(taken, page) for page in pages}
    entries = []
    for page, tabs in pages.items():
        for tab, shown in tabs.items():
            for table in sorted(shown, key=lambda table: len(table.frame) > LONG):
                alone = len(table.frame) > LONG and table.columns[0].kind == "date"
                sheet = _name(taken, table.title, f"{page} series") if alone else names[page]
                entries.append(Entry(page, tab, table, sheet, alone))
    return entries
