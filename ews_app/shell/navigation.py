"""The menu and the tabs. Each link carries the query, so that it also opens in a new tab or on a restarted server."""

import streamlit as st

from ews_app.shell.visit import Visit
from ews_app.topics import Page, menu


def draw_menu(visit: Visit, here: Page, key: str) -> None:
    """A phone's sidebar would stay over the page that it has opened, so there the style shows a copy above the page."""
    with st.container(key=key, horizontal=key == "phone-menu", gap=None if key == "phone-menu" else "xsmall"):
        for entry, pages in menu().items():
            link(visit, (here if here in pages else pages[0]).path, entry, stretch=key == "menu")


def draw_tabs(visit: Visit, here: Page) -> None:
    if len(pages := menu()[here.entry]) > 1:
        with st.container(key="tabs", horizontal=True, gap="xsmall"):
            for page in pages:
                link(visit, page.path, page.label)


def link(visit: Visit, path: str, label: str, stretch: bool = False, icon: str | None = None) -> None:
    st.page_link(
        visit.routes[path],
        label=label,
        icon=icon,
        width="stretch" if stretch else "content",
        query_params=visit.query(),
    )
