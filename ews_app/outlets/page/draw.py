"""Draw a content's blocks on a page."""

import importlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import streamlit as st

from ews.errors import CannotCompute, EwsError, MissingTable
from ews.parameters.topics import shocks
from ews.study import Study
from ews_app import blocks as b
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound, controls
from ews_app.shell import navigation
from ews_app.shell.visit import Visit
from ews_app.table import Table
from ews_app.unused import unused_warning
from ews_app.views import view_or_parameter


def draw(visit: Visit, content: b.Content, study: Study) -> str:
    """Give the message of the first bad input that it met, if any."""
    page = _Page(visit, study)
    page.section(b.Section("", lambda: content(study, page.settings)))
    page.head = None
    for section in page.foot:
        page.section(section)
    cautions = st.container()
    for place, section in page.late:
        with place:
            page.fill(section)
    with cautions:
        # Shocks stay set from page to page by design, so a page that has no use for them need not say so.
        show.cautions([*page.cautions, *study.notes, unused_warning(study, page.settings, shocks.PARAMETERS)])
    return page.fault


def _is_drawn(block: b.Block) -> bool:
    if isinstance(block, b.Context) and block.implied:
        return False
    return not b.is_blank(block) and not isinstance(block, b.Data | b.BriefingSentence)


class _Page:
    """`head` is the room kept above some controls. A section's title waits in `untitled` for its first block.

    A section that is a whole cell of a row is `in_row`, and takes the row's height, so that a card in it can.
    """

    def __init__(self, visit: Visit, study: Study) -> None:
        self.visit = visit
        self.study = study
        self.settings, _ = visit.settings.watched()
        self.cautions: list[str] = []
        self.foot: list[b.Section] = []
        self.late: list[tuple[Any, b.Section]] = []
        self.told: set[str] = set()
        self.titles: Counter[str] = Counter()
        self.within: list[b.Section] = []
        self.untitled: list[tuple[Any, str, int]] = []
        self.head: Any = None
        self.fault = ""
        self.in_row = False

    def section(self, section: b.Section) -> None:
        """Each has a container, so that what follows keeps its place from run to run."""
        if section.folded:
            with self.visible():
                place = show.section(section.title)
        else:
            place = st.container(height="stretch" if self.in_row else "content")
        if section.late:
            self.late.append((place, section))
        elif not section.folded or place.open:
            with place:
                self.fill(section, place)

    def fill(self, section: b.Section, place: Any = st) -> None:
        waiting = len(self.untitled)
        if section.title and not section.folded:
            self.untitled.append((place.empty(), section.title, sum(bool(s.title) for s in self.within)))
        self.within.append(section)
        try:
            with st.spinner(section.late) if section.late else nullcontext():
                body = list(section.body()) if section.late else section.body()
            self.blocks(body)
        except EwsError as error:
            if not isinstance(error, MissingTable | CannotCompute):
                self.fault = self.fault or str(error)
            if str(error) not in self.told or section.folded:  # What stops several parts is said once.
                self.told.add(str(error))
                with self.visible(leading=True):
                    show.trouble(error)
        self.within.pop()
        del self.untitled[waiting:]

    @contextmanager
    def visible(self, leading: bool = False) -> Iterator[None]:
        for place, title, depth in self.untitled:
            (place.subheader if depth else place.header)(plain(title), anchor=False)
        if self.untitled or not leading:
            self.head = None
        self.untitled.clear()
        with self.head or nullcontext():
            yield

    def blocks(self, blocks: b.Blocks) -> None:
        for block in blocks:
            if isinstance(block, b.Cautions):
                self.cautions += filter(None, block.texts)
            elif isinstance(block, b.Section):
                if b.PAGE not in block.outlets:
                    continue
                if block.foot:
                    self.foot.append(block)
                else:
                    self.section(block)
            elif isinstance(block, b.Row):
                widths = block.widths or len(block.cells)
                with self.visible():
                    columns = st.columns(widths)
                for column, cell in zip(columns, block.cells, strict=True):
                    self.in_row = len(cell) == 1
                    with column:
                        self.blocks(cell)
                self.in_row = False
            elif isinstance(block, b.Card):
                self.in_row = False
                self.titles["card"] += 1
                with self.visible(), show.card(block, f"card-{self.titles['card']}"):
                    self.blocks(block.blocks)
            elif isinstance(block, b.Tabs):
                self.tabs(block)
            elif isinstance(block, b.Viewed):
                self.blocks([block.build(self.visit.value(block.name))])
            elif _is_drawn(block):
                with self.visible(leading=isinstance(block, b.Answer | b.Figures)):
                    self.leaf(block)

    def tabs(self, tabs: b.Tabs) -> None:
        chosen = self.visit.value(tabs.name)
        st.segmented_control(
            view_or_parameter(tabs.name).label,
            list(tabs.contents),
            format_func=tabs.label,
            required=True,
            label_visibility="collapsed",
            **bound(tabs.name, chosen, lambda tab: {tabs.name: tab}),
        )
        self.blocks(tabs.contents[chosen](self.study, self.settings))

    def leaf(self, block: b.Block) -> None:
        if isinstance(block, str):
            show.text(b.Text(block))
        elif isinstance(block, b.NoteTable):
            self.leaf(block.table)
        elif isinstance(block, b.Text):
            show.text(block)
        elif isinstance(block, b.Figures):
            show.figures(*block.figures, chain=block.chain)
        elif isinstance(block, b.Chart):
            show.panels(block)
        elif isinstance(block, Table) and block.plain:
            show.plain_table(block)
        elif isinstance(block, Table):
            inner = next((section for section in reversed(self.within) if section.title), None)
            if inner and inner.folded and not inner.title.startswith(block.title):
                st.markdown(f"**{plain(block.title)}**")
            self.titles[block.title] += 1
            show.table(block, key=str(self.titles[block.title]))
        elif isinstance(block, b.Controls):
            self.head = st.container() if block.below else None
            controls(block)
        elif isinstance(block, b.Link):
            navigation.link(self.visit, block.path, block.label)
        elif isinstance(block, b.Custom):
            getattr(importlib.import_module(block.module), block.function)(self.visit, *block.arguments)
