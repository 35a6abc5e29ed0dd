"""Say what added files would change, before anything does."""

from dataclasses import replace

import streamlit as st

from ews.cautions import Concern, by_urgency
from ews.study.merging import Changes
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound
from ews_app.shell import uploads
from ews_app.shell.uploads import Batch
from ews_app.shell.visit import Visit
from ews_app.topics.data.tables import revisions_table
from ews_app.topics.data.text import ROLE_LABELS

MOST_NOTES = 5


def discard_button(purpose: str, place: str) -> None:
    st.button("Discard them", f"discard:{place}", on_click=uploads.discard, args=(purpose,), icon=":material/close:")


def offer(visit: Visit, batch: Batch, place: str) -> None:
    assert batch.study is not None and batch.onto is not None
    changes = batch.changes or Changes.between(batch.onto.tables, batch.study.tables)
    with st.container(border=True):
        st.markdown(f"#### {plain(changes.summary)}")
        newcomers = f" New: {changes.new_banks}." if changes.banks else ""
        st.caption(plain(f"That is what these files would change. Nothing has changed yet.{newcomers}"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.button(
                "Add to the study", f"accept:{place}", on_click=uploads.accept, args=(visit, batch), type="primary"
            )
            discard_button(batch.purpose, place)
            _replacing(visit, batch, place)
        if changes.revised:
            show.table(revisions_table(changes))
        fresh = [note for note in batch.study.notes if note not in (*batch.onto.notes, *changes.notes)]
        for note in by_urgency(note for note in fresh if Concern.of(note) is not Concern.OTHER)[:MOST_NOTES]:
            show.caption(note)


def _replacing(visit: Visit, batch: Batch, place: str) -> None:
    held = batch.onto.tables if batch.onto else {}
    roles = list(dict.fromkeys(role for entry in batch.entries for role in entry.tables if role in held))

    def choose(chosen: list[str]) -> None:
        uploads.attempt(visit, replace(batch, replacing=tuple(chosen)))

    if roles:
        arguments = bound(f"replace:{place}", list(batch.replacing), lambda chosen: chosen, apply=choose)
        name = ROLE_LABELS.__getitem__
        st.multiselect(
            "Replace, and not add to", roles, format_func=name, placeholder="No table", width=320, **arguments
        )
