"""Show how each uploaded file was understood, ask what it leaves open, and take corrections."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from ews.parameters import Choice, lookup
from ews.reading.options import IGNORE, PANEL_ROLES, ROLES, SHARES, Question
from ews.reading.tables.matching import proposed
from ews.reading.tables.series_choice import MAIN_COLUMN
from ews.study.schema import SCHEMAS
from ews.text import counted, listed, some
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import Changes, bound
from ews_app.shell import uploads
from ews_app.shell.uploads import Batch, Entry
from ews_app.shell.visit import Visit
from ews_app.topics.data.text import ROLE_LABELS

MOST_ENTRIES = 60
_ASKED = {
    "date_order": "Which date is that?",
    "decimal_mark": "Which number is that?",
    "file_column": "Which column should be used?",
    "file_rows": "Which should be used?",
    "repeated_rows": "What should be done?",
}
_NONE = "(none)"


def waiting(visit: Visit, purpose: str, place: str) -> bool:
    """Draw the files that could not be opened yet, if there are any."""
    if (batch := uploads.pending(purpose)) is None:
        return False
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**These files are not open yet.** The study that was open is still open.", width="content")
        st.button(
            "Discard them", f"discard:{place}", on_click=uploads.discard, args=(purpose,), icon=":material/close:"
        )
    if not any(entry.error for entry in batch.entries):
        st.error(plain(str(batch.error)), icon=":material/error:")
    files(visit, batch, place)
    return True


def files(visit: Visit, batch: Batch, place: str) -> None:
    """A box for each file that needed any thought. Those of a saved study are folded away."""
    _matches(visit, batch, place)
    entries = sorted(batch.entries, key=lambda entry: entry.error is None)
    own = [entry for entry in entries if not entry.routine]
    for entry in own[:MOST_ENTRIES]:
        _Card(visit, batch, entry, place).draw()
    if len(own) > MOST_ENTRIES:
        show.caption(f"Not shown: {some(entry.source for entry in own[MOST_ENTRIES:])}.")
    if routine := [entry for entry in entries if entry.routine]:
        with (box := show.section("Files of the saved study")):
            for entry in routine if box.open else ():
                _Card(visit, batch, entry, place).draw()


def _matches(visit: Visit, batch: Batch, place: str) -> None:
    """Offer to join the names that differ between files. Nothing is joined until the visitor says so."""
    if batch.study and (found := proposed(batch.study.tables)):
        with st.container(border=True):
            st.warning("Some names differ between the files. Are these the same institutions?", icon=":material/help:")
            pairs = pd.DataFrame({"same": True, "name": list(found), "other": list(found.values())})
            labels = {"same": "The same", "name": "In one file", "other": "In the others"}
            ticked = st.data_editor(
                pairs,
                hide_index=True,
                disabled=["name", "other"],
                column_config=labels,
                key=f"same:{place}:{hash(tuple(found))}",
                on_change=visit.touch,
            ).query("same")
            chosen = {**batch.same_names, **dict(zip(ticked["name"], ticked["other"], strict=True))}
            st.button(
                "Match the ticked names",
                f"match:{place}",
                on_click=uploads.match,
                args=(visit, batch, chosen),
                type="primary",
            )
    if batch.same_names:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"You matched {counted(len(batch.same_names), 'name')}.", width="content")
            st.button("Undo that", f"unmatch:{place}", on_click=uploads.match, args=(visit, batch, {}))


class _Card:
    def __init__(self, visit: Visit, batch: Batch, entry: Entry, place: str) -> None:
        self.visit = visit
        self.batch = batch
        self.entry = entry
        self.given = batch.corrections.get(entry.source, {})
        self.key = f"file:{place}:{entry.source}"

    def _bound(self, name: str, value: Any, changes: Changes) -> dict[str, Any]:
        correct = partial(uploads.correct, self.visit, self.batch, self.entry.source)
        return bound(f"{self.key}:{name}", value, changes, apply=correct)

    def draw(self) -> None:
        entry = self.entry
        with st.container(border=True):
            about, choice = st.columns([3, 1], vertical_alignment="center")
            about.markdown(f"**{plain(entry.source)}**")
            if entry.rows:
                about.caption(plain(f"{counted(entry.rows, 'row')}: {_mapping(entry)}"))
            if entry.further:
                about.caption(f"Also gives: {listed(ROLE_LABELS[role].lower() for role in entry.further)}.")
            if self.batch.purpose == uploads.STUDY:
                choice.selectbox(
                    "Used as",
                    [role for role in ROLE_LABELS if role in ROLES or role == entry.role],
                    format_func=ROLE_LABELS.__getitem__,
                    placeholder="Choose",
                    **self._bound("role", entry.role or None, lambda role: {"role": role or IGNORE}),
                )
            if isinstance(entry.error, Question):
                self._ask(entry.error)
            elif entry.error:
                st.error(plain(str(entry.error)), icon=":material/error:")
            if entry.excerpt is not None:
                box = st.expander("Columns, and the file as it is", key=f"{self.key}:more", on_change=self.visit.touch)
                with box:
                    if box.open:
                        self._columns()
                        self._answers()
                        st.dataframe(entry.excerpt, row_height=show.ROW_HEIGHT, alt="The file's first rows")

    def _ask(self, question: Question) -> None:
        st.warning(plain(question.doubt), icon=":material/help:")
        labels = {value: gives[:1].upper() + gives[1:] or value for value, gives in question.choices.items()}

        def answered(value: str | None) -> dict[str, Any]:
            if not value:
                return {}
            if question.option == "file_rows":  # Several columns may each need a choice.
                return {"file_rows": [*self.given.get("file_rows", ()), value]}
            return {question.option: value}

        arguments = self._bound(f"ask:{question.option}", None, answered)
        if len(labels) > 4:
            st.selectbox(_ASKED[question.option], list(labels), None, labels.__getitem__, **arguments)
        else:
            st.radio(
                _ASKED[question.option], list(labels), None, lambda v: plain(labels[v]), horizontal=True, **arguments
            )

    def _columns(self) -> None:
        entry = self.entry
        schema = SCHEMAS.get(self.entry.role)
        if not entry.choices or entry.role in ("", IGNORE):
            return
        if entry.role == SHARES or (schema and schema.dated and entry.role not in MAIN_COLUMN):
            self._series()
            return
        names = [column.name for column in schema.columns if column.name != "date"] if schema else [entry.role]
        chosen = self.given.get("columns", {})

        def setting(name: str) -> Callable[[str], Mapping[str, Any]]:
            return lambda header: {"columns": {**chosen, name: "" if header in (_NONE, None) else header}}

        for start in range(0, len(names), 3):
            for column, name in zip(st.columns(3), names[start : start + 3], strict=False):
                value = chosen.get(name, entry.columns.get(name))
                column.selectbox(
                    name.replace("_", " ").capitalize(),
                    [_NONE, *entry.choices],
                    **self._bound(f"column:{name}", value if value in entry.choices else _NONE, setting(name)),
                )

    def _series(self) -> None:
        entry = self.entry
        used = [header for header in self.given.get("keep") or entry.columns.values() if header in entry.choices]
        st.multiselect("Series to use", entry.choices, **self._bound("keep", used, lambda kept: {"keep": kept}))
        if len(entry.columns) == 1:
            label = "Institution" if entry.role in PANEL_ROLES else "Call it"
            st.text_input(label, max_chars=200, **self._bound("name", next(iter(entry.columns)), lambda n: {"name": n}))

    def _answers(self) -> None:
        """A guess can be overruled, and an answer once given can be taken back."""
        for column, option in zip(st.columns(3), ("date_order", "decimal_mark", "file_encoding"), strict=True):
            self._option(column, option)
        if (
            self.given.get("file_column")
            or self.given.get("file_rows")
            or self.given.get("repeated_rows", "auto") != "auto"
        ):
            forgotten: dict[str, Any] = {"file_column": None, "file_rows": [], "repeated_rows": "auto"}
            arguments = (self.visit, self.batch, self.entry.source, forgotten)
            st.button("Ask me again", f"{self.key}:again", on_click=uploads.correct, args=arguments)

    def _option(self, column: Any, name: str) -> None:
        parameter = lookup(name)
        assert isinstance(parameter, Choice)
        arguments = self._bound(name, self.given.get(name, "auto"), lambda value: {name: value or "auto"})
        labels = parameter.options
        column.selectbox(parameter.label, list(labels), format_func=labels.get, help=parameter.help, **arguments)


def _mapping(entry: Entry, most: int = 6) -> str:
    pairs = [new if new == old else f"{new} from “{old[:60]}”" for new, old in entry.columns.items()]
    return some(pairs, most)
