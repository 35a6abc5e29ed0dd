"""A file that is made from a completed run."""

import mimetypes
import re
from collections.abc import Callable
from functools import partial
from typing import Literal

import streamlit as st

from ews.errors import EwsError
from ews.text import day
from ews_app.outlets.page.markdown import plain
from ews_app.shell.dialogs import dialog_button
from ews_app.shell.visit import Visit, current


def download(
    label: str,
    name: str,
    extension: str,
    make: Callable[[], bytes],
    *,
    key: str = "",
    look: Literal["primary", "secondary", "tertiary"] = "secondary",
    disabled: bool = False,
) -> None:
    """A button for the file that `make` gives. `key` tells apart files of one name on one page."""
    offer = partial(_offer, current(), name, extension, make)
    place = f"download:{name}:{extension}:{key}"
    dialog_button(label, place, "Your file", offer, type=look, icon=":material/download:", disabled=disabled)


def _file_name(visit: Visit, name: str, extension: str) -> str:
    """It says what the file is, of which study and of which date."""
    today = visit.known.today
    words = [name, visit.study.name, "fictional" if visit.study.fictional else ""]
    stem = re.sub(r"\W+", "_", " ".join(words).lower()).strip("_")[:80]
    return f"{stem}_{today:%Y-%m-%d}.{extension}" if today else f"{stem}.{extension}"


def _offer(visit: Visit, title: str, extension: str, make: Callable[[], bytes]) -> None:
    try:
        with st.spinner("Making the file", show_time=True):
            content = make()
    except EwsError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return
    today = visit.known.today
    st.markdown(plain(f"{visit.study.name}, as of {day(today)}." if today else visit.study.name))
    name = _file_name(visit, title, extension)
    st.caption(plain(name))
    mime = mimetypes.guess_type(name)[0]
    st.download_button("Download", content, name, mime, on_click="ignore", type="primary", icon=":material/download:")
