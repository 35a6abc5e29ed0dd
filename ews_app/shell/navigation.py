"""The menu and the tabs, as plain links. `in_step.js` gives each the query of the address, and follows it in place.

Streamlit's own menu wipes the query. Its page links carry the query that they were drawn with, which a live page leaves
behind, and the browser redraws each of them several times in every run.
"""

from html import escape
from urllib.parse import urlsplit

import streamlit as st

from ews_app.topics import Page, menu


def draw_menu(site: str, here: Page) -> None:
    links = (
        _link(site, here if here in pages else pages[0], here, entry, pages[0].icon) for entry, pages in menu().items()
    )
    st.html(f'<nav class="ews-menu" aria-label="Menu">{"".join(links)}</nav>')


def draw_tabs(site: str, here: Page) -> None:
    if len(pages := menu()[here.entry]) > 1:
        links = (_link(site, page, here, page.label) for page in pages)
        st.html(f'<nav class="ews-tabs" aria-label="{escape(here.entry)}">{"".join(links)}</nav>')


def _link(site: str, page: Page, here: Page, label: str, icon: str = "") -> str:
    address = escape(f"{site}/{page.path}")
    root = escape(urlsplit(site).path)
    state = ""
    if page == here:
        state += ' aria-current="page"'
    if here.live:
        state += " data-live"
    picture = f'<i aria-hidden="true" translate="no">{icon}</i>' if icon else ""
    return (
        f'<a href="{address}" data-page="{page.path}" data-root="{root}"{state}>'
        f"{picture}<span>{escape(label)}</span></a>"
    )
