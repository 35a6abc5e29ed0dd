"""Edit the crises, and put a calibrated indicator on the first page."""

from functools import partial

import pandas as pd
import streamlit as st

from ews.calibration import calibrate_indicator
from ews.calibration.crises import FIELDS, Crises, as_rows, crises_for, crisis_name, edited
from ews.calibration.indicators import ALONE, chosen_indicator, panel_of
from ews.calibration.watching import as_watched
from ews.errors import InputError
from ews.stress_index.edits import differences, read_edits, read_mapping
from ews_app.outlets.page import show
from ews_app.outlets.page.editing import cell_text, editor
from ews_app.shell.visit import Visit


def watch_button(visit: Visit) -> None:
    result = calibrate_indicator(visit.study, visit.settings)
    name = result.indicator.name
    kept = read_mapping(visit.settings, "watched_indicators")
    others = {other: entry for other, entry in kept.items() if other != name}
    entry = as_watched(result.indicator, result.threshold)
    label = "Update it on Today" if name in kept else "Put it on Today"
    watched = others | {name: entry}
    if kept.get(name) == entry:
        label = "Take it off Today"
        watched = others
    st.button(label, "watch", on_click=visit.change, args=({"watched_indicators": watched},), width="stretch")


def apply_crises(visit: Visit, crises: Crises, table: pd.DataFrame) -> None:
    """Edits of crises that are not in view, being later or another country's, stay."""
    table = table.dropna(how="all")
    if table["start"].isna().any():
        raise InputError("Every crisis needs a start. Complete the row, or delete it.")
    countries = [cell_text(cell) or ALONE for cell in table["country"]] if "country" in table else crises.of
    table = table.assign(country=countries, start=pd.to_datetime(table["start"]), end=pd.to_datetime(table["end"]))
    rows = as_rows(table.assign(name=list(map(crisis_name, table["country"], table["start"]))))
    in_view = {*crises.unedited, *crises.rows["name"]}
    kept = {
        name: one for name, one in read_edits(visit.settings, "crisis_edits", FIELDS).items() if name not in in_view
    }
    edits = kept | differences(crises.unedited, rows)
    edited(crises.unedited, edits)
    visit.settings.updated({"crisis_edits": edits})  # Too many are refused here, beside the grid.
    visit.change({"crisis_edits": edits})


def crises_editor(visit: Visit) -> None:
    indicator = chosen_indicator(visit.known, visit.settings)
    crises = crises_for(visit.study, visit.settings, indicator)
    panel = panel_of(visit.study, visit.settings, indicator)
    date = partial(st.column_config.DateColumn, format="YYYY-MM-DD")
    columns = {"start": date("From"), "end": date("To")}
    if panel.by_country:
        names = sorted({*panel.values, *crises.rows["country"]} - {ALONE})
        columns = {"country": st.column_config.SelectboxColumn("Country", options=names), **columns}
    rows = crises.rows.replace({"country": {ALONE: None}}).sort_values(["country", "start"], ignore_index=True)
    editor("crises", rows[list(columns)], columns, partial(apply_crises, visit, crises), grows=True)
    every = ", and one with no country is every country's" if panel.by_country else ""
    show.caption(
        f"Edits count at once on this page, and travel in the link. A crisis with no end is still under way{every}."
    )
