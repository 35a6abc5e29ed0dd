"""Labelled bars, and lines across them."""

from typing import Literal

import numpy as np
import pandas as pd

from ews_app.charts import GREY, Figure, alt, rows, spec, tips
from ews_app.parts.scenario.charts import ranked_axis

_ROOM = 1.3  # The axis runs this far past the longest bar, for its label.


def bar_label(chart: alt.Chart, align: Literal["left", "right"] = "left") -> alt.Chart:
    return chart.mark_text(align=align, dx=5 if align == "left" else -5, color=GREY, fontWeight="bold", fontSize=12)


def value_axis(field: str, title: str, value_format: str, *, zero: bool = True) -> alt.X:
    axis = alt.Axis(format=value_format, tickCount=5)
    return alt.X(f"{field}:Q", title=title, axis=axis, scale=alt.Scale(zero=zero))


def marks(x: alt.X) -> list[alt.Chart]:
    """Upright dashed lines with their `text`, from the table `marks`."""
    base = rows("marks").encode(x=x)
    text = base.mark_text(align="center", baseline="bottom", dy=-3, color=GREY, fontWeight="bold", fontSize=12)
    return [base.mark_rule(color=GREY, strokeDash=[5, 3], strokeWidth=1.5), text.encode(y=alt.value(0), text="text:N")]


@spec
def _bars_spec(title: str, value_format: str, count: int) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        return value_axis(field, title, value_format)

    base = rows("bars").encode(y=ranked_axis())
    hover = tips(name="Item", text=title)
    layers = [
        base.mark_bar(height={"band": 0.7}).encode(
            x=x("start"), x2="end:Q", color=alt.Color("colour:N", scale=None), tooltip=hover
        ),
        bar_label(base).encode(x=x("right"), text="text:N"),
        base.mark_point(opacity=0).encode(x=x("room")),
        *marks(x("at")),
    ]
    return alt.LayerChart(layer=layers, height=80 + (30 if count < 12 else 20) * count)


def bars(table: pd.DataFrame, title: str, value_format: str, marked: dict[str, float] | None = None) -> Figure:
    """Labelled bars for a table of `name`, `start`, `end`, `text` and `colour`, and a line at each `marked` value."""
    right = table[["start", "end"]].max(axis=1)
    data = {
        "bars": table.assign(
            right=right,
            room=right.max() + (_ROOM - 1) * (right.max() - min(table[["start", "end"]].min(axis=None), 0)),
            rank=range(len(table)),
        ),
        "marks": pd.DataFrame({"text": list(marked or {}), "at": np.array(list((marked or {}).values()), dtype=float)}),
    }
    return Figure(_bars_spec(title, value_format, len(table)), data, f"{title}: {', '.join(table['name'][:12])}")
