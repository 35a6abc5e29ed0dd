"""What the Data page keeps of a file or sheet that was read, without its cells."""

from dataclasses import dataclass, replace

import pandas as pd

from ews.errors import InputError
from ews.reading.layout.headers import letter
from ews.reading.mapping import ROLES, FileMapping
from ews.reading.part import Part

SHOWN_ROWS = 8
_SHOWN_COLUMNS = 30


@dataclass(frozen=True)
class Entry:
    """`mapping` has the header row and the column of dates too. `series` are those of a dated file, and `taken` those
    in use. `tables` has the length and first rows of each table that it gives, and `excerpt` its own first rows.
    """

    source: str
    routine: bool
    mapping: FileMapping
    headers: list[str]
    series: list[str]
    taken: list[str]
    tables: dict[str, tuple[int, pd.DataFrame]]
    excerpt: pd.DataFrame | None
    error: InputError | None

    @property
    def role(self) -> str:
        return self.mapping.role


def entry(part: Part) -> Entry:
    sheet = part.sheet
    mapping = part.mapping
    if sheet is not None:
        dates = {"date": sheet.date.name} if sheet.date and not mapping.date else {}
        mapping = replace(mapping, header_row=sheet.header_row, columns={**mapping.columns, **dates})
    timeline = vars(part).get("timeline")  # Only what reading has worked out: to do so now could raise.
    tables = {role: table for role, table in part.tables.items() if role in ROLES}
    return Entry(
        part.source,
        part.saved and not part.error,
        mapping,
        [field.name for field in sheet.fields if not (mapping.date and field is sheet.date)] if sheet else [],
        [series.name for series in vars(timeline).get("series", ())] if timeline else [],
        list(part.columns.get(part.role, {}).values()),
        {role: (len(table), table.iloc[:SHOWN_ROWS, :_SHOWN_COLUMNS].copy()) for role, table in tables.items()},
        _excerpt(part),
        part.error,
    )


def _excerpt(part: Part) -> pd.DataFrame | None:
    if (cells := part.cells) is None:
        return None
    start = max(0, int(part.sheet.rows.min()) - SHOWN_ROWS) if part.sheet else 0
    rows = cells.used_rows[cells.used_rows >= start][: SHOWN_ROWS + 4]
    lines = [[cell[:80] for cell in cells.row(row)[:_SHOWN_COLUMNS]] for row in rows]
    return pd.DataFrame(lines, index=rows + 1).rename(columns=letter)
