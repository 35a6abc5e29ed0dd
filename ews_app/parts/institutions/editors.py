from dataclasses import replace

import streamlit as st

from ews.institutions.watch import TREND_MONTHS
from ews_app.outlets.page import show
from ews_app.shell.visit import Visit
from ews_app.table import Table


def clickable(visit: Visit, shown: Table) -> None:
    """A click on a row chooses it. The market's list has a sparkline of each distance, all on one scale."""
    trend = None
    if "trend" in shown.frame:
        values = shown.frame["trend"].explode().astype(float)
        about = f"Distance to default over the past {TREND_MONTHS} months, on one scale for all."
        low, high = min(values.min(), 0), max(values.max(), 1)
        line = st.column_config.LineChartColumn("Two years", width=84, help=about, y_min=low, y_max=high, color="blue")
        trend = ("distance_change", line)
    show.table(
        replace(shown, note=f"Click a row to see that institution below. {shown.note}"),
        key=f"watch_table:{shown.title}",
        trend=trend,
        on_row=lambda row: visit.change({"watch_institution": shown.frame["institution"].iloc[row]}),
    )
