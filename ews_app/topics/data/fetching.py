"""What was fetched, from where, and what an update changed."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ews.study import Study
from ews.text import counted, listed
from ews_app import blocks as b
from ews_app.table import Column, Table
from ews_app.topics.data.tables import contents_table

if TYPE_CHECKING:
    from ews.fetching.updating import Update

MOST_REVISIONS = 15


def sources(study: Study) -> b.Blocks:
    rows = [vars(origin) for origin in study.origins]
    columns = [Column("publisher", "Publisher"), Column("fetched", "Fetched on", "date"), Column("address", "Address")]
    yield b.Data(lambda: {"sources": rows})
    yield Table.of("Sources", rows, columns)


def report(study: Study, path: Path) -> b.Blocks:
    yield b.Data(lambda: {"output": str(path), "tables": {n: {"rows": len(t)} for n, t in study.tables.items()}})
    yield f"Saved as {path}."
    yield contents_table(study)
    yield from sources(study)


def update_report(update: "Update", path: Path) -> b.Blocks:
    revised = update.revisions
    added = [f"{counted(count, 'row')} of '{name}'" for name, count in update.added.items() if count]
    yield b.Data(lambda: {"added": update.added, "revisions": revised})
    yield b.Cautions(*update.notes)
    additions = f"Added {listed(added)}" if added else "Nothing was added"
    were = "was" if len(revised) == 1 else "were"
    yield f"{additions}. {counted(len(revised), 'earlier value')} {were} revised."
    size = (revised["now"] - revised["before"]).abs() / revised[["now", "before"]].abs().max(axis=1)
    columns = [Column(name, name.capitalize()) for name in ("table", "column", "of")]
    columns += [Column("date", "Date", "date"), *(Column(n, n.capitalize(), "number", 3) for n in ("before", "now"))]
    largest = revised.loc[pd.to_numeric(size).nlargest(MOST_REVISIONS).index]
    note = "--json lists all." if len(revised) > MOST_REVISIONS else ""
    yield Table("The largest revisions", largest, columns, note)
    yield from report(update.study, path)
