"""The frame around every page: navigation, the study, the as-of date, the link and messages."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pyarrow as pa
import streamlit as st

from ews import __version__, progress
from ews.errors import EwsError
from ews.parameters.spelling import with_labels
from ews.text import day
from ews_app.blocks import Widget
from ews_app.outlets.page import show
from ews_app.outlets.page.draw import draw
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import widget
from ews_app.shell import hosting, navigation, online, studies
from ews_app.shell.changed_settings import draw_changes
from ews_app.shell.dialogs import dialog_button, draw_dialog
from ews_app.shell.visit import Visit, current, synchronise
from ews_app.topics import Page, all_pages

NAME = "Liquidity early warning"
_STYLE = Path(__file__).with_name("style.css")


def run() -> None:
    pa.set_memory_pool(pa.system_memory_pool())  # Arrow's own keeps some 60 MB that it has freed.
    pages = {page.path: page for page in all_pages()}
    routes = {
        path: st.Page(partial(_draw, page), title=page.label, url_path=path or "home", default=not path)
        for path, page in pages.items()
    }
    chosen = st.navigation(list(routes.values()), position="hidden")
    here = pages[chosen.url_path]
    st.set_page_config(f"{here.question} · {NAME}", layout="wide", initial_sidebar_state=240)
    st.html(_STYLE)
    try:
        visit = synchronise(here.path)
    except EwsError as error:  # The host's own files have changed since the server started.
        show.trouble(error)
        return
    visit.site = hosting.site([path or "home" for path in pages])
    visit.routes = routes
    visit.dialog = None
    with st.sidebar:
        _sidebar(visit, here)
    navigation.draw_menu(visit, here, "phone-menu")
    navigation.draw_tabs(visit, here)
    chosen.run()
    draw_dialog(visit)


def _sidebar(visit: Visit, here: Page) -> None:
    st.markdown(f"**{NAME}**")
    navigation.draw_menu(visit, here, "menu")
    studies.chooser(visit)
    if path := online.chooser(visit):
        st.switch_page(visit.routes[path], query_params=visit.query())
    if visit.awaited is None and visit.study.today is not None:
        widget(Widget("as_of", shown=visit.study.today.date(), typed=True))
    share = partial(_share, visit, here)
    dialog_button("Share this view", "share", "Share this view", share, icon=":material/link:", width="stretch")
    _version()


@st.fragment(run_every=7 * 24 * 3600)
def _version() -> None:
    """Streamlit runs a page with a timed fragment on reconnecting. So a restarted server learns its controls."""
    st.caption(f"Version {__version__}")


def _share(visit: Visit, here: Page) -> None:
    st.code(visit.link(here.path), language=None, wrap_lines=True)
    caption = "It opens this page, at this date, with your settings."
    if not visit.site_name:
        caption += " Your data are not in it: the reader will be asked for the same file."
    st.caption(caption)


def _draw(page: Page) -> None:
    visit = current()
    if visit.awaited is not None:
        _ask_for_data(visit)
        return
    study = visit.study
    today = visit.known.today
    st.title(page.question, anchor=False)
    show.caption(" · ".join(filter(None, [study.name, today and day(today), study.notice])))
    with st.container(key="messages"):
        _messages(visit)
    with _progress_bar():
        fault = draw(visit, page.content, study if page.whole_study else visit.known)
    if visit.refuse_change(fault):
        st.rerun()
    draw_changes(visit, page)


def _messages(visit: Visit) -> None:
    for notice in visit.notices:
        st.info(plain(notice), icon=":material/update:")
    if visit.error:
        st.container(key="refusal").error(plain(with_labels(visit.error)), icon=":material/error:")
        visit.error = ""
    if visit.refused:
        lines = "\n".join(f"- {plain(refusal.message)}" for refusal in list(visit.refused.values())[:10])
        st.error(
            f"**Part of this link was not applied, so these figures may differ from the sender's.**\n{lines}",
            icon=":material/link_off:",
        )
        st.button("Go on without it", on_click=visit.dismiss_refusals)


def _ask_for_data(visit: Visit) -> None:
    st.title("This link needs its data", anchor=False)
    st.warning(
        plain(f"{visit.obstacle} Ask the sender for the file and open it here, or choose another study."),
        icon=":material/link_off:",
    )
    _messages(visit)
    studies.uploader(visit, "link")


@contextmanager
def _progress_bar() -> Iterator[None]:
    slot = st.empty()

    def update(task: str, done: int, total: int) -> None:
        if done < total:
            slot.progress(done / total, task)
        else:
            slot.empty()

    with progress.listening(update):
        yield
    slot.empty()
