"""The stress index, or any series, over time."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ews.stress_index.index import StressIndex
from ews.text import number
from ews_app.blocks import Chart, Viewed
from ews_app.charts import (
    BLUE,
    VERMILION,
    Figure,
    alt,
    date_axis,
    date_tip,
    rows,
    shaded_events,
    shading,
    spec,
    thinned,
)

INDEX_TITLE = "Stress index (0 to 1)"
YEARS_SHOWN = {0: "All", 1: "The last year", 2: "The last 2", 5: "The last 5", 10: "The last 10"}
UNIT: Any = {"domain": [0, 1]}


def over_years(draw: Callable[[int], Figure], note: str | None = "") -> Viewed:
    """A chart of as many of the latest years as the reader has chosen."""
    return Viewed("index_chart_years", lambda years: Chart(lambda: draw(years), note))


def recent(table: pd.DataFrame, years: int) -> pd.DataFrame:
    return table.loc[table.index[-1] - pd.DateOffset(years=years) :] if years else table


def threshold_layers(y: alt.Y) -> list[alt.Chart]:
    level = rows("threshold").encode(y=y)
    return [
        level.mark_rule(color=VERMILION, strokeDash=[6, 4]),
        level.mark_text(color="currentColor", align="left", dx=5, x="width", lineBreak="|").encode(text="label:N"),
    ]


@spec
def level_spec(title: str, unit_scale: bool, height: int, episodes: bool) -> alt.LayerChart:
    scale = UNIT if unit_scale else alt.Scale(zero=False)
    y = alt.Y("value:Q", title=title, scale=scale)
    hover = [date_tip(), alt.Tooltip("value:Q", title=title, format=",.3f")]
    line = rows("line").mark_line(color=BLUE, strokeWidth=1.1, strokeJoin="round")
    marks = [shading("episodes").mark_rect(color=VERMILION, y=-10, y2=-3)] if episodes else threshold_layers(y)
    return alt.LayerChart(layer=[shading(), line.encode(x=date_axis(), y=y, tooltip=hover), *marks], height=height)


def level_data(values: pd.Series, shaded: pd.DataFrame | None, threshold: float | None) -> dict[str, pd.DataFrame]:
    line = thinned(values, 1000).rename("value").rename_axis("date").reset_index()
    levels = [] if threshold is None else [(threshold, f"Threshold|{number(threshold)}")]
    return {
        "line": line,
        "shaded": shaded_events(shaded, line["date"]),
        "threshold": pd.DataFrame(levels, columns=["value", "label"]),
    }


def index_chart(
    index: StressIndex, events: pd.DataFrame | None, threshold: float | None = None, years: int = 0
) -> Figure:
    data = level_data(recent(index.values, years), events, threshold)
    return Figure(level_spec(INDEX_TITLE, True, 340, False), data, "The stress index over time, with events shaded")
