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
    return alt.LayerChart(layer=[rule, level.mark_text(align="left", x=4, dy=-8).encode(text="label:N")])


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


@spec
def _dots_spec(title: str, value_format: str, states: tuple[str, str] | None, count: int) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        axis = alt.Axis(format=value_format, tickCount=6)
        return alt.X(f"{field}:Q", title=title, axis=axis, scale=alt.Scale(zero=False, padding=10))

    names = alt.Axis(labelLimit=270, labelOverlap=False, labelFlush=False, grid=True)
    marks = rows("dots").encode(y=alt.Y("label:N", title=None, sort=alt.EncodingSortField("place", "min"), axis=names))
    points = marks.mark_point(filled=True, size=80, opacity=1, color=BLUE)
    points = points.encode(x=x("value"), tooltip=tips(label="Name", value=(title, value_format)))
    if states:
        points = points.encode(
            color=alt.Color("state:N", scale=alt.Scale(domain=states, range=[BLUE, VERMILION]), legend=LEGEND),
            shape=alt.Shape("state:N", scale=alt.Scale(domain=states, range=["circle", "diamond"]), legend=LEGEND),
        )
    level = rows("level").mark_rule(color=GREY, strokeDash=[4, 4], strokeWidth=1.5).encode(x=x("value"))
    spans = marks.mark_rule(color=GREY, strokeWidth=2).encode(x=x("low"), x2="high:Q")
    return alt.LayerChart(layer=[level, spans, points], height=110 + 21 * count)


def dots(
    marks: pd.DataFrame, title: str, value_format: str, level: float | None, states: tuple[str, str] | None = None
) -> Figure:
    """A row for each `label`, with a mark at its `value`, and a dashed line at the `level`.

    A mark shows its `state`, of which the second stands out. It has a bar from `low` to `high`, if it has those.
    """
    marks = marks.assign(place=range(len(marks)), low=marks.get("low", marks["value"]))
    marks = marks.assign(high=marks.get("high", marks["value"]))
    data = {"dots": marks, "level": pd.DataFrame({"value": [level]}, dtype=float).dropna()}
    return Figure(_dots_spec(title, value_format, states, len(marks)), data, title)
