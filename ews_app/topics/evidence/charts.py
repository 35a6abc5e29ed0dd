"""The grid of AUCs as a heat map."""

import pandas as pd

from ews.text import counted, percent
from ews.warning.grid import Grid
from ews_app.charts import Figure, alt, rows, spec, tips
from ews_app.parts.signal.charts import intervals_chart, spelt
from ews_app.table import interval

_INK = "#14181f"  # Cells are light in both themes.


@spec
def _grid_spec(height: int) -> alt.LayerChart:
    two_lines = alt.Axis(labelExpr="split(datum.label, ', ')", labelOffset=-7, labelFlush=False)
    x = alt.X("step:O", title=None, axis=None)
    y = alt.Y("row:N", title=None, sort=alt.EncodingSortField("order", "min"), axis=two_lines)
    hover = tips(row="Cell", detail="Level", label="AUC", interval="95% interval")
    scale = alt.Scale(domain=[0, 0.5, 1], range=["#e8823a", "#f5f5f5", "#3b9bd6"], interpolate="rgb")
    colour = alt.Color("auc:Q", scale=scale, legend=None)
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


def grid_chart(grid: Grid, by_level: bool) -> Figure:
    """Without levels of decline there is one cell for each window."""
    if not by_level:
        named = [(f"{cell.window}-month window", cell.score.auc) for cell in grid.cells]
        return intervals_chart(named, "The AUC for each volatility window")
    cells = pd.DataFrame(
        {
            "row": f"{cell.horizon}-month declines, {cell.window}-month window",
            "order": 100 * cell.horizon + cell.window,
            "step": cell.step,
            "auc": cell.score.auc.value,
            "label": spelt(cell.score.auc) + (" (best)" if cell is grid.best else ""),
            "detail": f"{percent(cell.score.decline)}, {counted(cell.score.events, 'event')}",
            "interval": interval(cell.score.auc.interval),
            "best": cell is grid.best,
        }
        for cell in grid.cells
    ).astype({"auc": float})
    description = "The AUC for each volatility window, horizon and decline level"
    return Figure(_grid_spec(10 + 40 * cells["row"].nunique()), {"cells": cells}, description)
