"""Layers for charts of institutions: levels across a time chart, and rows of dots."""

from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from ews_app.charts import BLUE, GREY, LEGEND, VERMILION, Figure, alt, rows, spec, tips

Events: TypeAlias = pd.DataFrame | None


@spec
def _level_spec() -> alt.LayerChart:
    level = rows("level").encode(y="value:Q")
    rule = level.mark_rule(color=GREY, strokeDash=[4, 4]).encode(
        opacity=alt.condition("datum.label", alt.value(1), alt.value(0))
    )
    return alt.LayerChart(layer=[rule, level.mark_text(color=GREY, align="left", x=4, dy=-8).encode(text="label:N")])


def with_levels(figure: Figure, *levels: tuple[float, str]) -> Figure:
    """Labelled lines across a time chart. One without a label is unseen, and only keeps its value on the axis."""
    layer = {key: part for key, part in _level_spec().items() if key in ("data", "layer")}
    return replace(
        figure,
        spec={**figure.spec, "layer": [*figure.spec["layer"], layer]},
        data={**figure.data, "level": pd.DataFrame(levels, columns=["value", "label"])},
    )


def dated_columns(table: pd.DataFrame, **labels: str) -> pd.DataFrame:
    return table.set_index("date")[list(labels)].rename(columns=labels)


def dots_layer(
    title: str, value_format: str, states: tuple[str, str], zero: bool
) -> tuple[alt.Chart, alt.Chart, alt.Y]:
    """A row for each `label` in order of `place`, with a mark that shows its `state`; and a line across them."""
    x = alt.X("value:Q", title=title, axis=alt.Axis(format=value_format, tickCount=6), scale=alt.Scale(zero=zero))
    y = alt.Y(
        "label:N",
        title=None,
        sort=alt.EncodingSortField("place", op="min"),
        axis=alt.Axis(labelLimit=220, labelOverlap=False, grid=True),
    )
    dots = (
        rows("dots")
        .mark_point(filled=True, size=80, opacity=1)
        .encode(
            x=x,
            y=y,
            color=alt.Color("state:N", scale=alt.Scale(domain=states, range=[BLUE, VERMILION]), legend=LEGEND),
            shape=alt.Shape("state:N", scale=alt.Scale(domain=states, range=["circle", "diamond"]), legend=LEGEND),
            tooltip=tips(label="Name", value=(title, value_format)),
        )
    )
    return dots, rows("level").mark_rule(color=GREY, strokeDash=[4, 4], strokeWidth=1.5).encode(x=x), y
