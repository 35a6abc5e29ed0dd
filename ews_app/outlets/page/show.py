"""Put sentences, tables and charts on a page. Text that may hold a user's words goes through `plain`."""

import copy
import html
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from ews.cautions import Concern, by_urgency
from ews.errors import CannotCompute, EwsError, MissingTable
from ews.parameters.spelling import with_labels
from ews.text import counted
from ews_app.blocks import Answer, Caption, Card, Chart, KeyFigure, Text
from ews_app.charts import Figure
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.missing_tables import ask_for_tables
from ews_app.shell.downloads import download
from ews_app.shell.visit import current
from ews_app.table import Column, Table

ROW_HEIGHT = 32
MOST_ROWS = 25
# Streamlit's grey for the text of charts has too little contrast.
_LABELS = {"labelColor": "currentColor", "titleColor": "currentColor"}
_WORDS = {"color": "currentColor"}
_INK = {"axis": _LABELS, "legend": _LABELS, "header": _LABELS, "title": _WORDS, "text": _WORDS}
_SHAPES = {"red": "▲", "amber": "●", "green": "✓", "none": "○"}


def text(block: Text) -> None:
    words = (f"**{plain(block.lead)}** " if block.lead else "") + plain(block.text)
    if not words:
        st.empty()  # It keeps its place, so that what follows is not drawn afresh.
    elif isinstance(block, Answer):
        answer(block)
    else:
        (st.caption if isinstance(block, Caption) else st.markdown)(words)


def answer(block: Answer) -> None:
    """As the heading that answers the title. Its badge has a shape and a word, so that colour never speaks alone."""
    tone = None if block.alarm is None else "amber" if block.amber else "red" if block.alarm else "green"
    lead, rest = (block.lead, block.text) if block.lead else (block.text, "")
    words = f"<strong>{html.escape(lead)}</strong> {html.escape(rest)}"
    st.html(f'<p class="ews-answer" role="status">{badge(tone) if tone else ""} {words}</p>')


def badge(tone: str, word: str = "") -> str:
    """`tone` is a light's colour, or "none"."""
    return f'<span class="ews-badge ews-{tone}">{_SHAPES[tone]} {html.escape(word or tone.capitalize())}</span>'


def card(block: Card, key: str) -> Any:
    box = st.container(border=True, height="stretch", gap="xsmall", key=key)
    if block.title:
        light = badge(*block.light) if block.light else ""
        box.html(f'<h2 class="ews-card-title">{html.escape(block.title)} {light}</h2>')
    return box


def caption(text: str) -> None:
    if text:
        st.caption(plain(text))


def figures(*items: KeyFigure, chain: bool = False) -> None:
    """As one element, since a slider's move redraws them all."""

    def one(item: KeyFigure) -> str:
        hint = f' title="{html.escape(item.help)}"' if item.help else ""
        label, value, note = (html.escape(str(part)) for part in (item.label, item.value, item.note))
        return f"<div{hint}><dt>{label}</dt><dd>{value}</dd><dd>{note}</dd></div>"

    st.html(f'<dl class="ews-figures{" ews-chain" if chain else ""}">{"".join(map(one, items))}</dl>')


def panels(block: Chart) -> None:
    drawn = list(block.panels.items())
    if not drawn:
        return
    across = 2 if len(drawn) == 4 else min(len(drawn), 3)
    for start in range(0, len(drawn), across):
        places: Any = st.columns(across, gap="medium") if across > 1 else [nullcontext()]
        for place, (title, figure) in zip(places, drawn[start : start + across], strict=False):
            with place:
                if title:
                    st.markdown(f"**{plain(title)}**")
                chart(figure)
    caption(drawn[0][1].description if block.note is None else block.note)


def chart(figure: Figure) -> None:
    figure = figure.of(current().study)
    config = _INK | figure.spec.get("config", {})
    spec = copy.deepcopy({"padding": {"bottom": 2}, **figure.spec, "config": config}) | {"datasets": figure.data}
    st.vega_lite_chart(spec=spec, width="stretch", alt=figure.description)


def _config(column: Column) -> Any:
    if column.numeric:
        pattern = f"%,.{column.digits}f" + {"percent": "%%", "bp": " bp"}.get(column.kind, "")
        return st.column_config.NumberColumn(column.label, help=column.help, format=pattern)
    if column.kind == "date":
        return st.column_config.DateColumn(column.label, help=column.help, format="YYYY-MM-DD")
    return st.column_config.TextColumn(column.label, help=column.help)


def table(
    shown: Table,
    *,
    key: str = "",
    trend: tuple[str, Any] | None = None,
    on_row: Callable[[int], None] | None = None,
    whole: str = "",
) -> None:
    """A sortable table with its note and download. `key` tells apart tables of one title on one page.

    `trend` shows the frame's column `trend` after the named column, with this configuration. `on_row` gets the
    position of a row that is clicked. The column named `whole` fits its longest text, and not only most.
    """
    grid = shown.with_money_scaled(readably=True)
    frame = pd.DataFrame({column.key: column.values(grid.frame) for column in grid.columns})
    configs = {column.key: _config(column) for column in grid.columns}
    if whole in frame:
        configs[whole]["width"] = max(80, 20 + int(6.5 * frame[whole].str.len().max()))
    clicks: dict[str, Any] = {}
    if trend:
        frame.insert(frame.columns.get_loc(trend[0]) + 1, "trend", shown.frame["trend"])
        configs["trend"] = trend[1]
    if on_row:

        def clicked() -> None:
            for row, _ in st.session_state[key]["selection"]["cells"]:
                on_row(row)

        clicks = {"key": key, "on_select": clicked, "selection_mode": "single-cell"}
    st.dataframe(
        frame,
        hide_index=True,
        column_config=configs,
        height="content" if len(frame) <= MOST_ROWS else ROW_HEIGHT * 15,
        row_height=ROW_HEIGHT,
        placeholder="–",
        alt=shown.title,
        **clicks,
    )
    _note_and_download(replace(shown, note=f"{shown.note} {_false_zeros(shown, frame)}".strip()), key)


def _false_zeros(shown: Table, values: pd.DataFrame) -> str:
    """The grid rounds for itself, so it cannot write "<0.01%" as a sentence does."""
    for column in shown.columns:
        if column.kind == "percent" and values[column.key].between(0, 0.5 / 10**column.digits, "neither").any():
            return f"{column.cell(0)} can be a small figure, not a zero: the CSV has it."
    return ""


def plain_table(shown: Table) -> None:
    def row(tag: str, cells: Iterable[str]) -> str:
        aligned = zip(("right" if column.numeric else "left" for column in shown.columns), cells, strict=True)
        return (
            "<tr>" + "".join(f'<{tag} align="{side}">{html.escape(cell)}</{tag}>' for side, cell in aligned) + "</tr>"
        )

    body = "".join(row("td", cells) for cells in shown.cells())
    head = row("th", (column.label for column in shown.columns))
    st.html(f'<div class="quick-table"><table aria-label="{html.escape(shown.title)}">{head}{body}</table></div>')


def _note_and_download(shown: Table, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="top"):
        caption(shown.note)
        download("CSV", shown.title, "csv", shown.csv, key=key, look="tertiary")


def cautions(messages: Iterable[str]) -> None:
    """What a reader should know before quoting the figures, gravest first."""
    if told := by_urgency(messages):
        doubts = sum(Concern.of(text) is Concern.DATA for text in told)
        about_data = f", {doubts} about the data" if doubts else ""
        title = f"How far to trust this ({counted(len(told), 'caution')}{about_data})"
        st.expander(title, key="cautions").markdown("\n".join(f"- {plain(with_labels(text))}" for text in told))


def section(title: str) -> Any:
    """An expander whose body need run only while it is open: `with (box := section(...)): if box.open: ...`."""
    return st.expander(title, key=f"section:{title}", on_change=current().touch)


def trouble(error: EwsError) -> None:
    if isinstance(error, MissingTable):
        ask_for_tables(error)
    elif isinstance(error, CannotCompute):
        st.info(plain(with_labels(str(error))), icon=":material/info:")
    else:
        st.error(plain(with_labels(str(error))), icon=":material/error:")


@contextmanager
def explained() -> Iterator[None]:
    """Let one part of a page end in an explanation while the rest goes on."""
    try:
        yield
    except EwsError as error:
        trouble(error)
