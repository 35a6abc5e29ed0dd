"""A table that the visitor edits. Small edits become a parameter, and so travel in the link."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from ews.errors import InputError
from ews.stress_index.edits import Edits
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.shell.visit import current

LINK_CHARACTERS = 1500  # Escaping triples them, and mail programs cut links much longer than that.


def fits_in_link(edits: Edits) -> bool:
    return len(json.dumps(edits, separators=(",", ":"))) <= LINK_CHARACTERS


def cell_text(value: Any) -> str | None:
    return None if pd.isna(value) else str(value).strip() or None


@dataclass
class _Grid:
    """A grid holds its edits against the `frame` that it began with, so it keeps that for as long as it is on screen.

    `applied` is its content when last applied. `state` is the table that this led to, once a run has shown it.
    """

    key: str
    frame: pd.DataFrame
    applied: str
    state: str | None = None


def editor(
    name: str, frame: pd.DataFrame, columns: Mapping[str, Any], apply: Callable[[pd.DataFrame], None], *, grows: bool
) -> None:
    """Each edit applies at once, so links and saved studies hold it. What `apply` refuses stays on screen, marked."""
    state = frame.to_csv(index=False)
    grid = st.session_state.get(f"grid:{name}")
    if grid is None or grid.key not in st.session_state or grid.state not in (None, state):
        grid = st.session_state[f"grid:{name}"] = _Grid(f"editor:{name}:{uuid4().hex}", frame, state)
    grid.state = state
    edited = st.data_editor(
        grid.frame,
        key=grid.key,
        on_change=current().touch,
        column_config=dict(columns),
        hide_index=True,
        num_rows="dynamic" if grows else "fixed",
        height="content" if len(grid.frame) <= show.MOST_ROWS else "auto",
        row_height=show.ROW_HEIGHT,
        placeholder="–",
        alt=f"Editable table of {name}",
    )
    if (content := edited.to_csv(index=False)) == grid.applied:
        return
    try:
        apply(edited)
    except InputError as error:
        unsaved = "Until then your latest edits are not in the figures, the link or a saved study."
        st.warning(plain(f"{error} {unsaved}"), icon=":material/edit:")
    else:
        grid.applied = content
        grid.state = None
        st.rerun()
