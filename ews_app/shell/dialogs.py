"""A button that first runs the page, and then opens a dialog on that run's state.

A value typed just before a click may not have reached the server, and no timer can mend that. Behind a dialog nothing
can change, so a file or a link that it offers holds what the screen shows.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ews_app.shell.visit import Visit, current


def dialog_button(label: str, key: str, title: str, body: Callable[[], None], **look: Any) -> None:
    visit = current()
    st.button(label, key, on_click=visit.ask_for, args=(key,), **look)
    if visit.asked == key:
        visit.dialog = title, body


def draw_dialog(visit: Visit) -> None:
    """Once the page is complete."""
    if visit.dialog is None:
        visit.asked = ""
        return
    title, body = visit.dialog
    st.dialog(title, on_dismiss=partial(visit.ask_for, ""))(body)()
