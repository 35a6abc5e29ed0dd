"""Edit the study's events and their ratings."""

from functools import partial

import pandas as pd
import streamlit as st

from ews.errors import InputError, quoted
from ews.stress_index.edits import Edits, Rows, differences, read_edits
from ews.stress_index.survey import EVENT_FIELDS, edited_events, unedited_events, with_edited_events
from ews_app.outlets.page import show
from ews_app.outlets.page.editing import cell_text, editor, fits_in_link
from ews_app.shell.visit import Visit


def event_edits(visit: Visit) -> Edits:
    return read_edits(visit.settings, "event_edits", EVENT_FIELDS)


def known_events(visit: Visit) -> pd.DataFrame:
    """Those over before the as-of date. The name, end and rating of any other would tell what came later."""
    events = edited_events(visit.study, event_edits(visit))[0]
    as_of = visit.known.as_of
    return events if as_of is None else events[events["end"] < as_of]


def _rows(table: pd.DataFrame) -> Rows:
    rows: Rows = {}
    for row in table.dropna(how="all").to_dict("records"):
        name = cell_text(row["name"])
        if not name or pd.isna(row["start"]) or pd.isna(row["end"]):
            raise InputError("Every event needs a name, a start and an end. Complete the row, or delete it.")
        if name in rows:
            raise InputError(f"Two events are called {quoted(name)}. Rename one.")
        dates = {field: f"{pd.Timestamp(row[field]):%Y-%m-%d}" for field in ("start", "end")}
        rows[name] = {**dates, "rating": None if pd.isna(row["rating"]) else float(row["rating"])}
    return rows


def _write_into_study(visit: Visit, edits: Edits) -> None:
    visit.open(with_edited_events(visit.study, edits), keep_settings=True)
    visit.change({"event_edits": None})


def apply_events(visit: Visit, edited: pd.DataFrame) -> None:
    every = edited_events(visit.study, event_edits(visit))[0]
    shown = known_events(visit)
    later = every.drop(shown.index)
    edits = differences(unedited_events(visit.study), _rows(pd.concat([edited, later[list(edited)]])))
    edited_events(visit.study, edits)
    if fits_in_link(edits):
        visit.change({"event_edits": edits})
    else:
        _write_into_study(visit, edits)


def events_editor(visit: Visit) -> None:
    date = partial(st.column_config.DateColumn, format="YYYY-MM-DD")
    columns = {
        "name": st.column_config.TextColumn("Event", max_chars=200),
        "start": date("From"),
        "end": date("To"),
        "rating": st.column_config.NumberColumn("Mean rating (1 to 3)", min_value=1, max_value=3, step=0.001),
    }
    show.caption("1 is not stressful, 2 somewhat and 3 very. An event without a rating counts as stress.")
    if visit.known.as_of is not None:
        show.caption("Only events that were over before the as-of date are listed. Clear that date to edit the others.")
    frame = known_events(visit)[list(columns)].reset_index(drop=True)
    editor("events", frame, columns, partial(apply_events, visit), grows=True)
