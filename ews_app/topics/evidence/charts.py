"""AUCs side by side: the grid as a heat map, and any list of them with their intervals."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ews.stats.roc import Auc
from ews.text import counted, number, percent
from ews.warning.grid import Grid
from ews_app.charts import BLUE, GREY, Figure, alt, rows, spec, tips
from ews_app.table import interval

_INK = "#14181f"  # Cells are light in both themes.


@spec
def _grid_spec(height: int) -> alt.LayerChart:
    two_lines = alt.Axis(labelExpr="split(datum.label, ', ')", labelOffset=-7, labelFlush=False)
    x = alt.X("step:O", title="Decline level; 1 is mildest", axis=alt.Axis(orient="top", labelAngle=0))
    y = alt.Y("row:N", title=None, sort=alt.EncodingSortField("order", "min"), axis=two_lines)
    hover = tips(row="Cell", detail="Level", label="AUC", interval="95% interval")
    scale = alt.Scale(domain=[0, 0.5, 1], range=["#e8823a", "#f5f5f5", "#3b9bd6"], interpolate="rgb")
    colour = alt.Color("auc:Q", scale=scale, legend=alt.Legend(title="AUC", orient="bottom", values=[0, 0.5, 1]))
    cells = rows("cells").encode(x=x, y=y, tooltip=hover)
    layers = [
        cells.mark_rect(color="#e2e2e2", stroke="white"),
        cells.transform_filter("isValid(datum.auc)").mark_rect(stroke="white").encode(color=colour),
        cells.transform_filter("datum.best").mark_rect(filled=False, stroke=_INK, strokeWidth=2.5),
        cells.mark_text(
            color=_INK, dy=-7, fontSize={"expr": "min(14, bandwidth('x') / 5.5)"}, fontWeight="bold"
        ).encode(text="label:N"),
        cells.mark_text(color=_INK, dy=9, fontSize={"expr": "min(11, bandwidth('x') / 7.4)"}).encode(text="detail:N"),
    ]
    return alt.LayerChart(layer=layers, height=height)


def grid_chart(grid: Grid) -> Figure:
    cells = pd.DataFrame(
        {
            "row": f"{cell.horizon}-month declines, {cell.window}-month window",
            "order": 100 * cell.horizon + cell.window,
            "step": cell.step,
            "auc": cell.score.auc.value,
            "label": _spelt(cell.score.auc) + (" (best)" if cell is grid.best else ""),
            "detail": f"{percent(cell.score.decline)}, {counted(cell.score.events, 'event')}",
            "interval": interval(cell.score.auc.interval),
            "best": cell is grid.best,
        }
        for cell in grid.cells
    ).astype({"auc": float})
    description = "The AUC for each volatility window, horizon and decline level"
    return Figure(_grid_spec(120 + 42 * cells["row"].nunique()), {"cells": cells}, description)


def _spelt(area: Auc) -> str:
    return "undefined" if area.value is None else number(area.value)


@spec
def _intervals_spec(count: int, lines: int) -> alt.LayerChart:
    def along(field: str) -> alt.X:
        title = ["AUC, 95% interval", "0.5 is a coin toss"]
        return alt.X(f"{field}:Q", title=title, scale=alt.Scale(domain=[0, 1]), axis=alt.Axis(tickCount=5))

    # On a phone, a period's dates on the line of its name would leave the marks no room.
    broken: Any = {"labelExpr": "split(datum.label, '\\n')", "labelOffset": -7 * (lines - 1)}
    axis = alt.Axis(labelLimit=200, labelOverlap=False, labelFlush=False, **broken)
    y = alt.Y("name:N", title=None, sort=alt.EncodingSortField("order", "min"), axis=axis)
    hover = tips(name="Name", label="AUC", interval="95% interval")
    areas, tint = (
        rows("areas").encode(y=y, tooltip=hover),
        alt.condition("datum.muted", alt.value(GREY), alt.value(BLUE)),
    )
    layers = [
        rows("chance").mark_rule(color=GREY, strokeDash=[4, 4]).encode(x=along("auc")),
        areas.mark_text(color=GREY, align="left", dx=10, x="width", fontWeight="bold").encode(text="label:N"),
        areas.mark_rule(strokeWidth=2).encode(x=along("low"), x2="high:Q", color=tint),
        areas.mark_point(filled=True, size=110, opacity=1).encode(x=along("auc"), color=tint),
    ]
    return alt.LayerChart(layer=layers, height=90 + (16 + 12 * lines) * count)


def intervals_chart(named: Iterable[tuple[str, Auc]], description: str, stressed: str | None = None) -> Figure:
    """A row for each AUC. If one is `stressed`, the others are grey."""
    areas = pd.DataFrame(
        {"name": name, "order": order, "auc": area.value, "label": _spelt(area), "interval": interval(area.interval)}
        | dict(zip(("low", "high"), area.interval or (None, None), strict=True))
        | {"muted": stressed not in (None, name)}
        for order, (name, area) in enumerate(named)
    ).astype({"auc": float, "low": float, "high": float})
    built = _intervals_spec(len(areas), 1 + int(areas["name"].str.count("\n").max()))
    return Figure(built, {"areas": areas, "chance": pd.DataFrame({"auc": [0.5]})}, description)
