"""The way to a breach: along a scenario's multiples, over two shocks, and over draws from history."""

from typing import Any

import numpy as np
import pandas as pd

from ews.institutions.listing import distinct_names
from ews_app.charts import BLUE, GREY, VERMILION, Figure, alt, rows, spec, tips
from ews_app.parts.bars import HEIGHT, INK, bars, marks, value_axis
from ews_app.parts.scenario.outcomes import Units
from ews_app.topics.reverse import tables, text
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap, cell_edges
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.reverse import ReverseTest
from scenarios.scenario import SHOCKS

_MULTIPLE = "Multiple of the scenario"
_FIRST = 10  # Institutions in the chart; the table has all.


@spec
def _curve_spec(title: str, value_format: str) -> alt.LayerChart:
    x = alt.X("multiple:Q", title=_MULTIPLE, scale=alt.Scale(nice=False), axis=alt.Axis(tickCount=6))
    y = alt.Y("value:Q", title=title, axis=alt.Axis(format=value_format, tickCount=6))
    hover = tips(multiple=("Multiple", ".3~r"), value=(title, value_format))
    limit = rows("limit").encode(y=y)
    layers = [
        rows("curve").mark_line(color=BLUE).encode(x=x, y=y, tooltip=hover),
        limit.mark_rule(color=GREY, strokeDash=[5, 3], strokeWidth=1.5),
        limit.mark_text(align="right", dy=-8, color=INK, fontSize=12).encode(x=alt.value("width"), text="text:N"),
        rows("breach").mark_point(filled=True, size=140, color=VERMILION, opacity=1).encode(x=x, y=y, tooltip=hover),
    ]
    return alt.LayerChart(layer=layers, height=HEIGHT - 70)


def curve_chart(result: ReverseTest, units: Units) -> Figure:
    factor, title, value_format = units.axis(result.curve["value"])
    curve = result.curve.assign(value=factor * result.curve["value"])
    data = {
        "curve": curve,
        "limit": pd.DataFrame({"value": [factor * result.limit.value], "text": f"Limit: {units.limit(result.limit)}"}),
        "breach": curve[curve["multiple"] == result.multiple],
    }
    return Figure(_curve_spec(title, value_format), data, f"{title} as the scenario grows")


def multiples_chart(result: ReverseTest) -> Figure:
    """Those in breach from the start are left out, if they would fill the chart and hide those who come next."""
    first = result.institutions.dropna(subset="multiple")
    later = first[first["multiple"] > 0]
    first = (later if len(later) and len(first) - len(later) >= _FIRST else first).head(_FIRST)
    table = {
        "name": distinct_names(first),
        "start": 0.0,
        "end": first["multiple"],
        "text": first["multiple"].map(text.own_multiple),
        "colour": np.where(first["multiple"] <= 1, VERMILION, BLUE),
    }
    return bars(pd.DataFrame(table), _MULTIPLE)


def mix_chart(result: PlausibleMix) -> Figure:
    sizes = result.moves["deviations"]
    names = [SHOCKS[name].label for name in result.moves["shock"]]
    table = {
        "name": names,
        "start": 0.0,
        "end": sizes,
        "text": sizes.map(text.deviations),
        "colour": BLUE,
    }
    return bars(pd.DataFrame(table), "Three-month standard deviations")


@spec
def _map_spec(across: str, up: str, title: str, value_format: str, reverse: bool) -> alt.LayerChart:
    scale = alt.Scale(nice=False, zero=False)
    x, y = alt.X("x:Q", title=across, scale=scale), alt.Y("y:Q", title=up, scale=scale)
    colour = alt.Color(
        "value:Q",
        title=title,
        scale=alt.Scale(scheme="yelloworangebrown", reverse=reverse),
        legend=alt.Legend(format=value_format, titleOrient="right", titleLimit=240, gradientLength=200),
    )
    hover = tips(across=(across, ""), up=(up, ""), value=(title, value_format), status="Limit")
    box: dict[str, Any] = {"x": x, "y": y, "x2": "x2:Q", "y2": "y2:Q"}
    contour = rows("contour").encode(**box)
    here = rows("here").mark_point(shape="diamond", size=180, filled=True, color=BLUE, stroke="white", opacity=1)
    layers = [
        rows("cells").mark_rect().encode(**box, color=colour, tooltip=hover),
        contour.mark_rule(color="white", strokeWidth=5, strokeCap="square"),
        contour.mark_rule(color="black", strokeWidth=2.5, strokeCap="square"),
        here.encode(x=x, y=y),
    ]
    return alt.LayerChart(layer=layers, height=HEIGHT - 70)


def map_chart(result: OutcomeMap, units: Units) -> Figure:
    points = tables.map_rows(result)
    factor, title, value_format = units.axis(points["value"])
    x, y = np.meshgrid(cell_edges(result.across_sizes), cell_edges(result.up_sizes))
    cells = points.drop(columns="breached").assign(
        value=factor * points["value"],
        x=x[:-1, :-1].ravel(),
        y=y[:-1, :-1].ravel(),
        x2=x[1:, 1:].ravel(),
        y2=y[1:, 1:].ravel(),
        status=np.where(points["breached"], "breached", "not breached"),
    )
    sizes = result.scenario.shocks
    here = pd.DataFrame({"x": [sizes.get(result.across, 0.0)], "y": [sizes.get(result.up, 0.0)]})
    across = text.axis_title(result.across)
    up = text.axis_title(result.up)
    return Figure(
        _map_spec(across, up, title, value_format, result.limit.floor),
        {"cells": cells, "contour": result.contour, "here": here},
        f"{title} over {across} and {up}",
    )


@spec
def _tail_spec(title: str, value_format: str, floor: bool) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        return value_axis(field, title, value_format, zero=False)

    axis = alt.Axis(format="~%", values=[1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1])
    y = alt.Y("chance:Q", title="Draws this bad or worse", scale=alt.Scale(type="log"), axis=axis)
    hover = tips(value=(title, value_format), chance=("Draws", ".2%"))
    line = rows("tail").mark_line(color=BLUE, interpolate="step-after" if floor else "step-before", point={"size": 14})
    return alt.LayerChart(layer=[line.encode(x=x("value"), y=y, tooltip=hover), *marks(x("at"))], height=HEIGHT - 70)


def tail_chart(result: Distribution, units: Units) -> Figure:
    """The share of draws at least as bad as each outcome. A histogram would hide the tail, which is the point."""
    limit = result.limit
    count = len(result.values)
    factor, title, value_format = units.axis(result.percentiles)
    sign = 1 if limit.floor else -1
    worst_first = np.sort(sign * result.values)
    shown = np.unique(worst_first[np.geomspace(1, count, 150).round().astype(int) - 1])
    data = {
        "tail": pd.DataFrame(
            {"value": factor * sign * shown, "chance": worst_first.searchsorted(shown, "right") / count}
        ),
        "marks": pd.DataFrame({"at": [factor * limit.value], "text": f"Limit: {units.limit(limit)}"}),
    }
    drawn = _tail_spec(title, value_format, limit.floor)
    return Figure(drawn, data, f"{title}: the share of draws that are as bad or worse")
