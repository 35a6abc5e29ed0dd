"""Put sentences, tables and charts on a page. Text that may hold a user's words goes through `plain`."""

import copy
import html
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from ews.errors import CannotCompute, EwsError, MissingTable
from ews_app.blocks import Answer, Caption, Chart, KeyFigure, Text
from ews_app.charts import Figure
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.missing_tables import ask_for_tables
from ews_app.table import Column, Table

ROW_HEIGHT = 32
MOST_ROWS = 25


def text(block: Text) -> None:
    words = (f"**{plain(block.lead)}** " if block.lead else "") + plain(block.text)
    if not words:
        st.empty()  # It keeps its place, so that what follows is not drawn afresh.
    elif isinstance(block, Answer):
        boxes = {True: (st.error, "warning"), False: (st.success, "check_circle"), None: (st.info, "insights")}
        box, icon = (st.warning, "warning") if block.amber else boxes[block.alarm]
        box(words, icon=f":material/{icon}:")
    else:
        (st.caption if isinstance(block, Caption) else st.markdown)(words)


def caption(text: str) -> None:
    if text:
        st.caption(plain(text))


def figures(*items: KeyFigure) -> None:
    row = st.container(horizontal=True)
    for item in items:
        note = plain(item.note) or None
        row.metric(
            item.label, item.value, note, "off", help=item.help, border=True, height="stretch", delta_arrow="off"
        )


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
    spec = {**copy.deepcopy(figure.spec), "datasets": figure.data}
    st.vega_lite_chart(spec=spec, width="stretch", alt=figure.description)


def _config(column: Column) -> Any:
    if column.numeric:
        pattern = f"%,.{column.digits}f" + {"percent": "%%", "bp": " bp"}.get(column.kind, "")
        return st.column_config.NumberColumn(column.label, help=column.help, format=pattern)
    if column.kind == "date":
        return st.column_config.DateColumn(column.label, help=column.help, format="YYYY-MM-DD")
    return st.column_config.TextColumn(column.label, help=column.help)


def table(
    shown: Table, *, key: str = "", trend: tuple[str, Any] | None = None, on_row: Callable[[int], None] | None = None
) -> None:
    """A sortable table with its note and download. `key` tells apart tables of one title on one page.

    `trend` shows the frame's column `trend` after the named column, with this configuration. `on_row` gets the
    position of a row that is clicked.
    """
    frame = pd.DataFrame({column.key: column.values(shown.frame) for column in shown.columns})
    configs = {column.key: _config(column) for column in shown.columns}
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


def quick_table(shown: Table, most_rows: int) -> None:
    """The first rows as plain HTML, for beside a slider: the sortable grid takes longer to redraw than all else."""

    def row(tag: str, cells: Iterable[str]) -> str:
        aligned = zip(("right" if column.numeric else "left" for column in shown.columns), cells, strict=True)
        return (
            "<tr>" + "".join(f'<{tag} align="{side}">{html.escape(cell)}</{tag}>' for side, cell in aligned) + "</tr>"
        )

    body = "".join(row("td", cells) for cells in replace(shown, frame=shown.frame.head(most_rows)).cells())
    head = row("th", (column.label for column in shown.columns))
    st.html(f'<div class="quick-table"><table aria-label="{html.escape(shown.title)}">{head}{body}</table></div>')
    _note_and_download(shown, "")


def _note_and_download(shown: Table, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="top"):
        caption(shown.note)
        name = re.sub(r"\W+", "_", shown.title.lower()).strip("_")
        st.download_button(
            "CSV",
            shown.csv,
            f"{name}.csv",
            "text/csv",
            key=f"download:{name}:{key}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def warnings(messages: Iterable[str]) -> None:
    """What a reader should know before quoting the figures."""
    if lines := [f"- {plain(message)}" for message in dict.fromkeys(messages)]:
        with st.container(border=True):
            st.caption("\n".join(["**Before you quote these figures**", "", *lines]))


def section(title: str) -> Any:
    """An expander whose body need run only while it is open: `with (box := section(...)): if box.open: ...`."""
    return st.expander(title, key=f"section:{title}", on_change="rerun")


def trouble(error: EwsError) -> None:
    if isinstance(error, MissingTable):
        ask_for_tables(error)
    elif isinstance(error, CannotCompute):
        st.info(plain(str(error)), icon=":material/info:")
    else:
        st.error(plain(str(error)), icon=":material/error:")


@contextmanager
def explained() -> Iterator[None]:
    """Let one part of a page end in an explanation while the rest goes on."""
    try:
        yield
    except EwsError as error:
        trouble(error)
