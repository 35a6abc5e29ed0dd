"""Every upload comes through here."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from ews.errors import InputError
from ews.reading.files.containers import label
from ews.reading.files.sources import free_name
from ews_app.outlets.page.markdown import plain
from ews_app.shell.visit import current


def file_box(text: str, place: str, receive: Callable[[dict[str, bytes]], None], several: bool = True) -> None:
    """The box empties after each upload, ready for the next, and the server forgets its copy of the files."""
    key = f"upload:{place}:{st.session_state.get('uploads', 0)}"

    def take() -> None:
        current().touch()
        given = st.session_state[key] if several else [st.session_state[key]]
        files: dict[str, bytes] = {}
        for file in filter(None, given):
            files[free_name(label(file.name), files)] = file.getvalue()
            if (context := get_script_run_ctx()) and (
                forget := getattr(context.uploaded_file_mgr, "remove_file", None)
            ):
                forget(context.session_id, file.file_id)
        if files:
            st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
            receive(files)

    st.file_uploader(text, accept_multiple_files=several, key=key, on_change=take)


def one_file(text: str, place: str, receive: Callable[[str, bytes], None]) -> None:
    """A box for one file, given to `receive` by name and content. Bad input is told under it, and changes nothing."""

    def take(files: dict[str, bytes]) -> None:
        try:
            receive(*files.popitem())
        except InputError as error:
            st.session_state[f"refused:{place}"] = str(error)

    file_box(text, place, take, several=False)
    if refusal := st.session_state.pop(f"refused:{place}", ""):
        st.error(plain(refusal), icon=":material/error:")
