"""Open, look over and save a study."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from ews.institutions.listing import listing
from ews.reading.checks.tables import unknown_kinds
from ews.stress_index.survey import events_to_shade
from ews.study.kinds import funded_by_kind, with_kinds
from ews.study.schema import INSTITUTION_KINDS, SCHEMAS
from ews.study.templates import all_templates, template
from ews_app.charts import lines
from ews_app.outlets.page import show
from ews_app.outlets.page.editing import cell_text, editor
from ews_app.outlets.page.markdown import plain
from ews_app.shell import studies
from ews_app.shell.visit import Visit
from ews_app.topics.data import charts, tables, text

uploader = studies.uploader


def save_either(visit: Visit) -> None:
    studies.save_button(visit)
    studies.workbook_button(visit)


def apply_kinds(visit: Visit, edited: pd.DataFrame) -> None:
    """The answers go into the study, so that they are saved with it."""
    given = visit.study.kinds(edited["institution"], default="")
    answers = dict(zip(edited["institution"], map(cell_text, edited["kind"]), strict=True))
    study = with_kinds(visit.study, {code: kind for code, kind in answers.items() if (kind or "") != given[code]})
    outdated = set(unknown_kinds(visit.study.tables))
    told = (*(note for note in study.notes if note not in outdated), *unknown_kinds(study.tables))
    visit.open(replace(study, notes=told), keep_settings=True)


def kinds_editor(visit: Visit) -> None:
    kinds = visit.study.kinds(funded_by_kind(visit.study), default="")
    rows = listing(visit.study).set_index("institution").loc[kinds.index, ["name", "sector"]]
    rows = rows.assign(kind=kinds.where(kinds != "")).reset_index(names="institution")
    show.caption(
        "Their balance sheets do not say how they are funded, so scenarios assume it from their kind. "
        "One with no kind counts as a bank."
    )
    columns = {
        "institution": None,
        "name": st.column_config.TextColumn("Institution", disabled=True),
        "sector": st.column_config.TextColumn("Sector", disabled=True),
        "kind": st.column_config.SelectboxColumn(
            "Kind", options=INSTITUTION_KINDS, format_func=lambda kind: str(kind).capitalize()
        ),
    }
    editor("kinds", rows, columns, partial(apply_kinds, visit), grows=False)
    if rows["kind"].isna().any():
        st.button("The rest are banks", on_click=apply_kinds, args=(visit, rows.fillna({"kind": "bank"})))


def previews(visit: Visit) -> None:
    held = visit.study.tables
    names = [name for name in SCHEMAS if name in held]
    name = st.selectbox("Look at a table", names, format_func=text.ROLE_LABELS.__getitem__, on_change=visit.touch)
    if name is None:
        return
    if chart := charts.plotted(name, held[name]):
        events = events_to_shade(visit.study, visit.settings.updated({"as_of": None}))
        show.chart(lines(*chart, events, value_format=",.6~r", zero=False, height=240))
        if chart[0].shape[1] == charts.MOST_LINES:
            show.caption(f"The chart shows the first {charts.MOST_LINES} series.")
    show.table(tables.preview_table(name, held[name]))


def templates(_: Visit) -> None:
    icon = ":material/folder_zip:"
    st.download_button("All templates", all_templates, "templates.zip", "application/zip", on_click="ignore", icon=icon)
    st.caption("Their figures are invented. Every table is optional, and your own headers and formats will mostly do.")
    for name, schema in SCHEMAS.items():
        button, about = st.columns([1, 3], vertical_alignment="center")
        file = f"{name}.csv"
        button.download_button(file, template(name), file, "text/csv", on_click="ignore", icon=":material/download:")
        about.caption(plain(schema.about))
