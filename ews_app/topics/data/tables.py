"""Tables: what a study holds, and what can be done with it."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ews.cautions import by_urgency
from ews.study import Study
from ews.study.merging import Changes
from ews.study.schema import SCHEMAS
from ews.text import counted
from ews_app.table import Column, Table
from ews_app.topics.data.analyses import ANALYSES
from ews_app.topics.data.text import ROLE_LABELS, needs


def contents_table(study: Study) -> Table:
    rows = []
    for name in (name for name in SCHEMAS if name in study.tables):
        table = study.tables[name]
        dates = table.index if SCHEMAS[name].dated else table.get("date", pd.DatetimeIndex([]))
        rows.append((name, len(table), table.shape[1], dates.min(), dates.max()))
    columns = [
        Column("table", "Table"),
        Column("rows", "Rows", "number", 0),
        Column("columns", "Columns", "number", 0),
        Column("first", "From", "date"),
        Column("last", "To", "date"),
    ]
    return Table.of("The study's tables", rows, columns)


def notes_table(notes: Sequence[str]) -> Table:
    """The gravest. Every page has them all, among its cautions."""
    title = "First notes from reading and checking" if len(notes) > 3 else "Notes from reading and checking"
    return replace(Table.of(title, zip(by_urgency(notes)[:3]), [Column("note", title)]), plain=True)


def revisions_table(changes: Changes) -> Table:
    rows = changes.listed()
    rows["table"] = rows["table"].map(ROLE_LABELS)
    rows["column"] = rows["column"].str.replace("_", " ")
    labels = {"table": "Table", "row": "Row", "column": "Figure", "before": "Was", "now": "Becomes"}
    return Table("Revisions", rows, [Column(name, label) for name, label in labels.items()])


def analyses_table(study: Study) -> Table:
    rows = [(item.name, not item.lacks(study), needs(item.lacks(study))) for item in ANALYSES]
    columns = [
        Column("name", "Analysis"),
        Column("possible", "Possible", "flag"),
        Column("needs", "Tables still needed"),
    ]
    return Table.of(
        "Analyses",
        rows,
        columns,
        "An analysis also needs enough history, and says so if there is too little. "
        "The Stress index page can also build indicators from prices.",
    )


def preview_table(name: str, table: pd.DataFrame, ends: int = 4, most_columns: int = 40) -> Table:
    """The first and last rows of a table as it was understood."""
    shown = pd.concat([table.head(ends), table.tail(ends)]) if len(table) > 3 * ends else table
    shown = shown.iloc[:, :most_columns]
    shown = shown.reset_index(allow_duplicates=True) if SCHEMAS[name].dated else shown.reset_index(drop=True)
    columns = []
    for position, (header, values) in enumerate(shown.items()):
        if values.dtype.kind == "f":
            digits = next((n for n in range(6) if values.round(n).equals(values)), 2 if values.max() > 100 else 4)
            columns.append(Column(f"c{position}", header, "number", digits))
        else:
            columns.append(Column(f"c{position}", header, "date" if values.dtype.kind == "M" else "text"))
    part = (
        f"The first and last {ends} of {len(table):,} rows" if len(shown) < len(table) else counted(len(table), "row")
    )
    width = f", and {most_columns} of {table.shape[1]:,} columns" if table.shape[1] > most_columns else ""
    frame = shown.set_axis([column.key for column in columns], axis="columns")
    return Table(f"Preview of {name}", frame, columns, f"{SCHEMAS[name].about}. {part}{width}.")
