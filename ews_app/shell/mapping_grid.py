"""A file's mapping as one grid, in which every guess is a cell."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from ews.errors import InputError
from ews.reading.mapping import PANELS, SINGLE, UNADJUSTED
from ews.reading.tables.building import fields_open_to, has_unit
from ews.reading.values.units import PERIODS, SIZES
from ews.study.schema import INCOMES, SCHEMAS
from ews_app.outlets.page import show
from ews_app.outlets.page.editing import cell_text
from ews_app.shell.entries import Entry

HEADER = "header_row"
_MOST_CHOICES = 2_000
_MOST_ROWS = 11
_SHARED = {"date": "date", "institution": "name", "country": "name"}  # The key of each that all rows can share.
_LABELS = {
    HEADER: "Header row",
    "close": "Closing price",
    UNADJUSTED: "Price as traded",
    "market_caps": "Market cap",
    "cds_spreads": "CDS premium",
    "insured_percent": "Insured deposits, %",
    "credit_to_gdp": "Credit to GDP",
    "cpi": "Consumer prices",
    "name": "Name",
}


def label(field: str) -> str:
    return _LABELS.get(field) or field.replace("_", " ").replace("tier", "tier ").capitalize()


def rows_of(entry: Entry) -> pd.DataFrame:
    """By field: the header row, those that the table needs, those that were found, and the others that it can have."""
    mapping = entry.mapping
    possible = fields_open_to(entry.role)
    found = [name for name, header in mapping.columns.items() if header]
    needed = [column.name for column in SCHEMAS[entry.role].columns if column.required] if entry.role in SCHEMAS else []
    first = [name for name in possible if name in (*_SHARED, *needed, PANELS.get(entry.role))]
    rows = {HEADER: {"typed": str(mapping.header_row or "") or None}}
    for name in dict.fromkeys([*first, *found, *possible]):
        rows[name] = {
            "column": mapping.columns.get(name) or None,
            "typed": (getattr(mapping, _SHARED[name]) or None) if name in _SHARED else None,
            "unit": mapping.units.get(name) or None,
            "period": mapping.periods.get(name) or None,
        }
    grid = pd.DataFrame.from_dict(rows, orient="index", dtype="str").reindex(list(rows))
    return grid.assign(field=list(map(label, rows)))[["field", "column", "typed", "unit", "period"]]


def correction(entry: Entry, field: str, cell: str, value: Any) -> dict[str, Any]:
    """What an edit of one cell says of the file."""
    text = cell_text(value) or ""
    if field == HEADER:
        if cell != "typed" or not (text.isdecimal() or not text):
            raise InputError("Type the header row's number, as the file's preview gives it.")
        return {HEADER: int(text or 0)}
    if cell == "column":
        freed = {name: "" for name, header in entry.mapping.columns.items() if text and header == text != "date"}
        unshared = {_SHARED[field]: ""} if field in _SHARED and text else {}
        return {"columns": {**freed, field: text}, **unshared}
    if cell == "typed" and field in _SHARED:
        return {_SHARED[field]: text, "columns": {field: ""}} if text else {_SHARED[field]: ""}
    if cell == "unit" and (has_unit(field) or field in ("close", UNADJUSTED)):
        return {"units": {field: text}}
    if cell == "period" and field in INCOMES:
        return {"periods": {field: text}}
    what = {"typed": "one value for all rows", "unit": "a unit", "period": "a period"}[cell]
    raise InputError(f"{label(field)} cannot have {what}.")


def draw(entry: Entry, key: str, correct: Callable[[Mapping[str, Any]], None], touch: Callable[[], None]) -> None:
    rows = rows_of(entry)

    def edited() -> None:
        touch()
        for position, cells in st.session_state[key]["edited_rows"].items():
            for cell, value in cells.items():
                try:
                    change = correction(entry, rows.index[int(position)], cell, value)
                except InputError as error:
                    st.toast(str(error), icon=":material/edit:")
                else:
                    correct(change)
                    return
        correct({})  # Which draws the grid afresh.

    series = entry.series if entry.role in SINGLE else []
    headers = list(dict.fromkeys([*rows["column"].dropna(), *series, *entry.headers]))[:_MOST_CHOICES]
    choose = st.column_config.SelectboxColumn
    columns = {
        "field": st.column_config.TextColumn("What", disabled=True, width=150),
        "column": choose("Column in the file", options=headers, width=150),
        "typed": st.column_config.TextColumn("Or typed", help="One value for all rows.", max_chars=200, width=105),
        "unit": choose("Unit", options=list(SIZES), width=85),
        "period": choose("Period", options=PERIODS, format_func=lambda period: str(period).replace("_", " ")),
    }
    st.data_editor(
        rows.reset_index(drop=True),
        key=key,
        on_change=edited,
        column_config=columns,
        hide_index=True,
        height=(min(len(rows), _MOST_ROWS) + 1) * show.ROW_HEIGHT + 10,
        row_height=show.ROW_HEIGHT,
        placeholder="",
        alt=f"How {entry.source} is read",
    )
