"""The frame around every page: navigation, the study, the as-of date, the link and messages."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from ews import __version__, progress
from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.parameters.topics import shocks
from ews.text import day
from ews_app.blocks import Widget
from ews_app.outlets.page import show
from ews_app.outlets.page.draw import draw
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import widget
from ews_app.shell import hosting, navigation, online, studies, uploads
from ews_app.shell.turns import Turns
from ews_app.shell.visit import Visit, current, synchronise
from ews_app.topics import Page, all_pages

_TURNS = Turns(longest=0.4)
_STYLE = Path(__file__).with_name("style.css")
_SCRIPT = f"<script>{Path(__file__).with_name('in_step.js').read_text(encoding='utf-8')}</script>"


def run() -> None:
    st.set_page_config(layout="wide")
    routes = {
        page: st.Page(partial(_draw, page), title=page.label, url_path=page.path or "home", default=not page.path)
        for page in all_pages()
    }
    chosen = st.navigation(list(routes.values()), position="hidden")
    here = next(page for page, route in routes.items() if route is chosen)
    visit = synchronise()
    visit.site = hosting.site([page.path or "home" for page in routes])
    st.html(_STYLE)
    with st.sidebar:
        st.markdown("### Liquidity early warning")
        navigation.draw_menu(visit.site, here)  # Before the page, so that its links work during any long work.
        studies.chooser(visit)
        if online.country_chooser(visit):
            st.switch_page(next(r for p, r in routes.items() if p.path == "outlook"), query_params=visit.query())
        if visit.awaited is None and visit.study.today is not None:
            widget(Widget("as_of", shown=visit.study.today.date()))  # Below the menu, which its calendar would cover.
        _share(visit, here)
        # The script warns before a reload while an upload is marked, since that lives only as long as its page.
        marks = "ews-version ews-upload" if uploads.at_risk(visit) else "ews-version"
        st.html(f'<div class="{marks}">Version {__version__}</div>{_SCRIPT}', unsafe_allow_javascript=True)
        st.button("Reconnect", key="reconnect", on_click=visit.reconnected)  # Hidden: the script presses it.
    navigation.draw_tabs(visit.site, here)
    chosen.run()


def _share(visit: Visit, here: Page) -> None:
    """A live page moves on without the frame, so there the link is written when it is asked for."""
    options: Any = {"on_change": "rerun", "key": "share"} if here.live else {}
    with (box := st.popover("Share this view", icon=":material/link:", width="stretch", **options)):
        if box.open is not False:
            st.code(visit.link(here.path), language=None, wrap_lines=True)
            caption = "This is the address in your browser's bar."
            if not visit.bundled_name:
                caption += " Your data are not in it: the reader will be asked for the same file."
            st.caption(caption)


def _draw(page: Page) -> None:
    visit = current()
    if visit.awaited is not None:
        _ask_for_data(visit)
        return
    st.title(page.question, anchor=False)
    today = visit.known.today
    as_of = f"as of {day(today)}" if today else ""
    show.caption(" · ".join(filter(None, [visit.study.name, as_of, visit.study.notice])))
    if page.live:
        st.fragment(_live)(page, _framed(visit))
    else:
        _body(visit, page)


def _framed(visit: Visit) -> tuple[object, ...]:
    """All that the frame shows of a visit."""
    study = visit.study.fingerprint, visit.study.name, visit.bundled_name, visit.awaited
    return *study, visit.settings["as_of"], uploads.at_risk(visit)


def _live(page: Page, framed: tuple[object, ...]) -> None:
    """The page's controls run this alone, unless they have changed what the frame shows."""
    visit = synchronise()
    if _framed(visit) != framed:
        st.rerun()
    with _TURNS.take():
        _body(visit, page)


def _body(visit: Visit, page: Page) -> None:
    with st.container():
        _messages(visit)
    with _progress_bar():
        draw(visit, page.content, visit.study if page.whole_study else visit.known)
    _changed_settings(visit, page)


def _messages(visit: Visit) -> None:
    for notice in visit.notices:
        st.info(plain(notice), icon=":material/update:")
    if visit.error:
        st.error(plain(visit.error), icon=":material/error:")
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


def _changed_settings(visit: Visit, page: Page) -> None:
    """Settings travel between pages, so each page owns up to those in force. Shocks act on some pages only."""
    idle = () if page.shocks else shocks.PARAMETERS
    changed = visit.settings.changes(visit.study.settings).items()
    changes = {name: value for name, value in changed if not REGISTRY[name].selects and REGISTRY[name] not in idle}
    if changes:
        spelt = "; ".join(f"{REGISTRY[name].label}: {setting(name, value)[:80]}" for name, value in changes.items())
        with st.container(horizontal=True, vertical_alignment="center"):
            show.caption(f"Changed from the study's settings. {spelt}.")
            defaults = {name: visit.study.settings[name] for name in changes}
            st.button(
                "Reset all",
                on_click=visit.change,
                args=(defaults,),
                type="tertiary",
                icon=":material/restart_alt:",
            )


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
