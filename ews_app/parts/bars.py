"""Labelled bars, and lines across them."""

import numpy as np
import pandas as pd

from ews_app.charts import GREY, Figure, alt, rows, spec, tips

HEIGHT = 350  # Of a chart that ends on a laptop's first screen, under a row of controls and the key figures.
INK = "currentColor"
ON_PHONE = "windowSize()[0] < 640"
_TWO_LINES = "split(replace(datum.label, regexp('^(.{1,28}) '), '$1\\n'), '\\n')"


def ranked_axis(field: str = "name") -> alt.Y:
    """Rows in the order of their `rank`. On a phone a long name takes two lines."""
    axis = alt.Axis(
        labelExpr=f"{ON_PHONE} && length(datum.label) > 28 ? {_TWO_LINES} : datum.label",
        labelFontSize={"expr": f"{ON_PHONE} ? 10 : 12"},
        labelLineHeight=10,
        labelLimit=290,
        labelOverlap=False,
        labelFlush=False,
    )
    return alt.Y(f"{field}:N", title=None, sort=alt.EncodingSortField("rank", op="min"), axis=axis)


def bar_label(chart: alt.Chart, gap: int = 5) -> alt.Chart:
    """Each row's `text`, to the right of its place."""
    return chart.mark_text(align="left", dx=gap, color=INK, fontSize=12).encode(text="text:N")


def value_axis(field: str, title: str, value_format: str, *, zero: bool = True) -> alt.X:
    axis = alt.Axis(format=value_format, tickCount=5)
    return alt.X(f"{field}:Q", title=title, axis=axis, scale=alt.Scale(zero=zero))


def marks(x: alt.X) -> list[alt.Chart]:
    """Upright dashed lines with their `text`, from the table `marks`."""
    base = rows("marks").encode(x=x)
    text = base.mark_text(align="center", baseline="bottom", dy=-3, color=INK, fontSize=12)
    return [base.mark_rule(color=GREY, strokeDash=[5, 3], strokeWidth=1.5), text.encode(y=alt.value(0), text="text:N")]


@spec
def _bars_spec(title: str, count: int) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        return alt.X(f"{field}:Q", title=title, axis=alt.Axis(labels=False, ticks=False, grid=False))

    base = rows("bars").encode(y=ranked_axis())
    drawn = base.mark_bar(height={"band": 0.7}).encode(
        x=x("start"), x2="end:Q", color=alt.Color("colour:N", scale=None), tooltip=tips(name="Item", text=title)
    )
    layers = [drawn, *marks(x("at")), bar_label(base).encode(x=x("right"))]
    return alt.LayerChart(layer=layers, height=min(70 + 40 * count, HEIGHT - 50))


def bars(table: pd.DataFrame, title: str, marked: dict[str, float] | None = None) -> Figure:
    """Bars for a table of `name`, `start`, `end`, `colour` and `text`, and a line at each `marked` value."""
    data = {
        "bars": table.assign(right=table[["start", "end"]].max(axis=1), rank=range(len(table))),
        "marks": pd.DataFrame({"text": list(marked or {}), "at": np.array(list((marked or {}).values()), dtype=float)}),
    }
    return Figure(_bars_spec(title, len(table)), data, f"{title}: {', '.join(table['name'][:12])}")
