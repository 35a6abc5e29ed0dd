"""Show how each uploaded file was understood, ask what it leaves open, and take corrections."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from ews.parameters import Choice, lookup
from ews.reading.checks.doubts import Doubt, Doubts
from ews.reading.errors import Question
from ews.reading.mapping import IGNORE, PANELS, ROLES, SINGLE
from ews.reading.tables.matching import proposed
from ews.study.schema import SCHEMAS
from ews.text import counted, listed, some
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import Changes, bound
from ews_app.shell import addition, mapping_grid, uploads
from ews_app.shell.entries import Entry
from ews_app.shell.uploads import Batch
from ews_app.shell.visit import Visit
from ews_app.topics.data.text import ROLE_LABELS

MOST_ENTRIES = 60
_ASKED = {
    "date_order": "Which date is that?",
    "decimal_mark": "Which number is that?",
    "file_column": "Which column should be used?",
    "columns": "Which column should be used?",
    "date": "Which day are the figures for?",
    "file_rows": "Which should be used?",
    "repeated_rows": "What should be done?",
}


def waiting(visit: Visit, purpose: str, place: str) -> bool:
    """Draw the files that are not in the study yet, if there are any."""
    if (batch := uploads.pending(purpose)) is None:
        return False
    if batch.study is not None:
        addition.offer(visit, batch, place)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**These files are not open yet.** The study that was open is still open.", width="content")
            addition.discard_button(purpose, place)
    if isinstance(batch.error, Doubts):
        for doubt in batch.error.doubts[:MOST_ENTRIES]:
            _ask_about_figures(visit, batch, doubt)
    elif batch.error and not any(entry.error for entry in batch.entries):
        st.error(plain(str(batch.error)), icon=":material/error:")
    files(visit, batch, place)
    return True


def _ask_about_figures(visit: Visit, batch: Batch, doubt: Doubt) -> None:
    def answer(choice: str | None) -> None:
        if choice:
            uploads.amend(visit, batch, answers={**batch.answers, doubt.key: choice})

    with st.container(border=True):
        st.warning(plain(doubt.text), icon=":material/help:")
        arguments = bound(f"doubt:{batch.serial}:{doubt.key}", None, lambda choice: choice, apply=answer)
        st.radio("Which is right?", list(doubt.choices), None, lambda one: plain(doubt.choices[one]), **arguments)


def files(visit: Visit, batch: Batch, place: str) -> None:
    """A box for each file that needed any thought. Those of a saved study are folded away."""
    _matches(visit, batch, place)
    if batch.answers:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"You answered {counted(len(batch.answers), 'question')} on the figures.", width="content")
            st.button("Ask me again", f"unanswer:{place}", on_click=partial(uploads.amend, visit, batch, answers={}))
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
                on_click=partial(uploads.amend, visit, batch, same_names=chosen),
                type="primary",
            )
    if batch.same_names:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"You matched {counted(len(batch.same_names), 'name')}.", width="content")
            st.button("Undo that", f"unmatch:{place}", on_click=partial(uploads.amend, visit, batch, same_names={}))


class _Card:
    def __init__(self, visit: Visit, batch: Batch, entry: Entry, place: str) -> None:
        self.visit = visit
        self.batch = batch
        self.entry = entry
        self.given = batch.corrections.get(entry.source, {})
        self.key = f"file:{place}:{entry.source}"

    def _correct(self, changes: Mapping[str, Any]) -> None:
        uploads.correct(self.visit, self.batch, self.entry.source, changes)

    def _bound(self, name: str, value: Any, changes: Changes) -> dict[str, Any]:
        return bound(f"{self.key}:{name}", value, changes, apply=self._correct)

    def draw(self) -> None:
        entry = self.entry
        with st.container(border=True):
            about, choice = st.columns([3, 1], vertical_alignment="center")
            about.markdown(f"**{plain(entry.source)}**")
            if entry.tables:
                about.caption(plain(_gives(entry)))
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
                tell = st.error if entry.excerpt is None else partial(st.warning, icon=":material/edit:")
                tell(plain(str(entry.error)))
            if entry.excerpt is not None:
                stuck = bool(entry.error) and not isinstance(entry.error, Question)
                key = f"{self.key}:more"
                if stuck:
                    st.session_state[key] = True
                with (box := st.expander("How it is read", key=key, on_change=self.visit.touch)):
                    if box.open:
                        self._mapping()

    def _mapping(self) -> None:
        entry = self.entry
        grid, preview = st.columns([6, 5])
        with grid:
            if entry.role != IGNORE:
                mapping_grid.draw(entry, f"{self.key}:grid:{self.batch.serial}", self._correct, self.visit.touch)
                self._series()
        with preview:
            *tables, own = st.tabs([*map(ROLE_LABELS.__getitem__, entry.tables), "The file as it is"])
            for tab, (_, rows) in zip(tables, entry.tables.values(), strict=True):
                with tab:
                    _preview(rows)
            own.dataframe(entry.excerpt, row_height=show.ROW_HEIGHT, alt="The file's first rows")
        self._answers()

    def _ask(self, question: Question) -> None:
        st.warning(plain(question.doubt), icon=":material/help:")
        labels = {value: gives[:1].upper() + gives[1:] or value for value, gives in question.choices.items()}

        def answered(value: str | None) -> dict[str, Any]:
            if not value:
                return {}
            if question.option == "file_rows":  # Several columns may each need a choice.
                return {"file_rows": [*self.given.get("file_rows", ()), value]}
            return question.correction(value)

        arguments = self._bound(f"ask:{question.option}:{question.field}", None, answered)
        if len(labels) > 4:
            st.selectbox(_ASKED[question.option], list(labels), None, labels.__getitem__, **arguments)
        else:
            st.radio(
                _ASKED[question.option], list(labels), None, lambda v: plain(labels[v]), horizontal=True, **arguments
            )

    def _series(self) -> None:
        """Where each column is a series or an institution."""
        entry = self.entry
        dated = entry.role in PANELS or (entry.role in SCHEMAS and SCHEMAS[entry.role].dated)
        if dated and entry.role not in SINGLE and entry.series and PANELS.get(entry.role) not in entry.mapping.columns:
            used = [name for name in self.given.get("keep") or entry.taken if name in entry.series]
            st.multiselect("Series to use", entry.series, **self._bound("keep", used, lambda kept: {"keep": kept}))

    def _answers(self) -> None:
        """A guess can be overruled, and an answer once given can be taken back."""
        for column, option in zip(st.columns(3), ("date_order", "decimal_mark", "file_encoding"), strict=True):
            self._option(column, option)
        if self.given:
            others = {source: given for source, given in self.batch.corrections.items() if source != self.entry.source}
            undo = partial(uploads.amend, self.visit, self.batch, corrections=others)
            st.button("Undo my corrections", f"{self.key}:again", on_click=undo)

    def _option(self, column: Any, name: str) -> None:
        parameter = lookup(name)
        assert isinstance(parameter, Choice)
        arguments = self._bound(name, self.given.get(name, "auto"), lambda value: {name: value or "auto"})
        labels = parameter.options
        column.selectbox(parameter.label, list(labels), format_func=labels.get, help=parameter.help, **arguments)


def _gives(entry: Entry) -> str:
    tables = (f"{ROLE_LABELS[role].lower()} ({counted(rows, 'row')})" for role, (rows, _) in entry.tables.items())
    return f"Gives {listed(tables)}."


def _preview(rows: pd.DataFrame) -> None:
    dated = rows.index.name == "date"
    rows = rows.reset_index(allow_duplicates=True, drop=not dated)
    columns: dict[str, Any] = {}
    for name, kind in rows.dtypes.items():
        label = name if dated else mapping_grid.label(name)
        if kind.kind == "f":
            columns[name] = st.column_config.NumberColumn(label, format="localized")
        else:
            columns[name] = st.column_config.DateColumn(label) if kind.kind == "M" else label
    st.dataframe(rows, hide_index=True, column_config=columns, row_height=show.ROW_HEIGHT, alt="As it was read")
