"""What a page shows in place of an analysis whose tables the study lacks."""

import streamlit as st

from ews.errors import MissingTable
from ews.text import listed
from ews_app.outlets.page.markdown import plain
from ews_app.shell import navigation
from ews_app.shell.visit import current
from ews_app.topics.data.text import ROLE_LABELS


def ask_for_tables(error: MissingTable) -> None:
    lacking = listed(f"“{ROLE_LABELS[name]}”" for name in error.tables)
    st.info(plain(f"{error.purpose} needs data that this study lacks: {lacking}."), icon=":material/add_circle:")
    navigation.link(current(), "data", "Add them on the Data page, which has templates", icon=":material/upload_file:")
