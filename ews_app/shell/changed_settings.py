"""Settings travel between pages, so each page owns up to those in force."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from ews.parameters import REGISTRY, Structured
from ews.parameters.topics import shocks
from ews.text import listed
from ews_app.outlets.page import show
from ews_app.shell.dialogs import dialog_button
from ews_app.shell.visit import Visit
from ews_app.topics import Page
from ews_app.unused import brief_value

_LOOK: dict[str, Any] = {"type": "tertiary", "icon": ":material/restart_alt:"}


def draw_changes(visit: Visit, page: Page) -> None:
    """Shocks act on some pages only."""
    idle = () if page.shocks else shocks.PARAMETERS
    changed = visit.settings.changes(visit.study.settings).items()
    changes = {name: value for name, value in changed if not REGISTRY[name].selects and REGISTRY[name] not in idle}
    if not changes:
        return
    spelt = "; ".join(f"{REGISTRY[name].label}: {brief_value(name, value)}" for name, value in changes.items())
    defaults = {name: visit.study.settings[name] for name in changes}
    with st.container(horizontal=True, vertical_alignment="center"):
        show.caption(f"Changed from the study's settings. {spelt}.")
        if any(isinstance(REGISTRY[name], Structured) for name in changes):
            dialog_button("Reset all", "reset", "Reset all?", partial(_confirm, visit, defaults), **_LOOK)
        else:
            st.button("Reset all", on_click=visit.change, args=(defaults,), **_LOOK)


def _confirm(visit: Visit, defaults: Mapping[str, Any]) -> None:
    """A comparison or an edited table is work that took time."""
    work = [name for name in defaults if isinstance(REGISTRY[name], Structured)]
    st.markdown(f"You also have work of your own here: {listed(REGISTRY[name].label.lower() for name in work)}.")
    choices = {
        "Keep it, and reset the rest": {name: value for name, value in defaults.items() if name not in work},
        "Delete it too": defaults,
    }
    row = st.container(horizontal=True)
    for label, changes in choices.items():
        if row.button(label):
            visit.change(changes)
            visit.ask_for("")
            st.rerun()
