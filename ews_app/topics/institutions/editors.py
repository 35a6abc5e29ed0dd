import zlib

import streamlit as st

from ews.institutions.watch import TREND_MONTHS
from ews_app.outlets.page import show
from ews_app.shell.visit import Visit
from ews_app.table import Table


def clickable(visit: Visit, shown: Table) -> None:
    """A click on a row chooses it. The market's list has a sparkline of each distance, all on one scale.

    Each list of banks has a grid of its own. Otherwise a selected cell would outlast a search, on another bank's row.
    """
    codes = shown.frame["institution"].tolist()
    trend = None
    if "trend" in shown.frame:
        values = shown.frame["trend"].explode().astype(float)
        about = f"Distance to default over the past {TREND_MONTHS} months, on one scale for all."
        low, high = min(values.min(), 0), max(values.max(), 1)
        line = st.column_config.LineChartColumn("Two years", width=84, help=about, y_min=low, y_max=high, color="blue")
        trend = ("distance_change", line)
    show.table(
        shown,
        key=f"watch_table:{shown.title}:{zlib.crc32(repr(codes).encode())}",
        trend=trend,
        whole="why",
        on_row=lambda row: visit.change({"watch_institution": codes[row]}),
    )
