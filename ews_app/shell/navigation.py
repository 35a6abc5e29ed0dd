"""The menu and the tabs. Each link carries the query, so that it also opens in a new tab or on a restarted server."""

from typing import Any

import streamlit as st

from ews_app.shell.visit import Visit
from ews_app.topics import Page, menu


def draw_menu(visit: Visit, here: Page, key: str) -> None:
    """A phone's sidebar would stay over the page that it has opened, so there the style shows a copy above the page."""
    on_phone = key == "phone-menu"
    with st.container(key=key, horizontal=on_phone, gap=None if on_phone else "xsmall"):
        for entry, pages in menu().items():
            link(visit, (here if here in pages else pages[0]).path, entry, width="content" if on_phone else "stretch")


def draw_tabs(visit: Visit, here: Page) -> None:
    if len(pages := menu()[here.entry]) > 1:
        with st.container(key="tabs", horizontal=True, gap="xsmall"):
            for page in pages:
                link(visit, page.path, page.label)


def link(visit: Visit, path: str, label: str, **look: Any) -> None:
    """The open page's own link is disabled: with an outdated query, a click on it could not be told from Back."""
    st.page_link(visit.routes[path], label=label, query_params=visit.query(), disabled=path == visit.path, **look)
