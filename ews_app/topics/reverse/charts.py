"""The way to a breach: along a scenario's multiples, over two shocks, and over draws from history."""

from typing import Any

import numpy as np
import pandas as pd

from ews.institutions.listing import distinct_names
from ews_app.charts import BLUE, GREY, VERMILION, Figure, alt, rows, spec, tips
from ews_app.parts.bars import bars, marks, value_axis
from ews_app.parts.institutions.text import MOST_INSTITUTIONS
from ews_app.parts.scenario import outcomes
from ews_app.topics.reverse import tables, text
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap, cell_edges
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.reverse import LEAST, ReverseTest
from scenarios.scenario import SHOCKS

_MULTIPLE = "Multiple of the scenario"


@spec
def _curve_spec(title: str, value_format: str) -> alt.LayerChart:
    x = alt.X("multiple:Q", title=_MULTIPLE, scale=alt.Scale(nice=False), axis=alt.Axis(tickCount=6))
    y = alt.Y("value:Q", title=title, axis=alt.Axis(format=value_format, tickCount=6))
    hover = tips(multiple=("Multiple", ".3~r"), value=(title, value_format))
    limit = rows("limit").encode(y=y)
    layers = [
        rows("curve").mark_line(color=BLUE).encode(x=x, y=y, tooltip=hover),
        limit.mark_rule(color=GREY, strokeDash=[5, 3], strokeWidth=1.5),
        limit.mark_text(align="left", dx=4, dy=-8, color=GREY, fontWeight="bold").encode(x=alt.value(0), text="text:N"),
        rows("breach").mark_point(filled=True, size=140, color=VERMILION, opacity=1).encode(x=x, y=y, tooltip=hover),
    ]
    return alt.LayerChart(layer=layers, height=340)


def curve_chart(result: ReverseTest) -> Figure:
    limit = result.limit
    curve = result.curve
    title = outcomes.label(limit.subject.outcome)
    data = {
        "curve": curve,
        "limit": pd.DataFrame({"value": [limit.value], "text": f"Limit: {outcomes.limit_value(limit)}"}),
        "breach": curve[curve["multiple"] == result.multiple],
    }
    return Figure(
        _curve_spec(title, outcomes.axis_format(limit.subject.outcome)), data, f"{title} as the scenario grows"
    )


def multiples_chart(result: ReverseTest, most: int = MOST_INSTITUTIONS) -> Figure | None:
    """The institutions that breach first, or None if none does."""
    first = result.institutions.dropna(subset="multiple")
    if first.empty:
        return None
    first = first.iloc[text.passed_over(result, most) :].head(most)
    table = pd.DataFrame(
        {
            "name": distinct_names(first),
            "start": 0.0,
            "end": first["multiple"],
            "text": [
                {0: "already", LEAST: "any"}.get(multiple) or text.times(multiple) for multiple in first["multiple"]
            ],
            "colour": np.where(first["multiple"] <= 1, VERMILION, BLUE),
        }
    )
    return bars(table, _MULTIPLE, ".2~f", {"The scenario": 1.0})


def mix_chart(result: PlausibleMix) -> Figure:
    moves = result.moves
    table = pd.DataFrame(
        {
            "name": [SHOCKS[name].label for name in moves["shock"]],
            "start": 0.0,
            "end": moves["deviations"],
            "text": [outcomes.size(move.shock, move.size) for move in moves.itertuples()],
            "colour": BLUE,
        }
    )
    return bars(table, "Three-month standard deviations", ".1~f")


@spec
def _map_spec(across: str, up: str, title: str, value_format: str, reverse: bool) -> alt.LayerChart:
    scale = alt.Scale(nice=False, zero=False)
    x, y = alt.X("x:Q", title=across, scale=scale), alt.Y("y:Q", title=up, scale=scale)
    colour = alt.Color(
        "value:Q",
        title=title,
        scale=alt.Scale(scheme="yelloworangebrown", reverse=reverse),
        legend=alt.Legend(format=value_format, titleOrient="right", titleLimit=300, gradientLength=300),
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
    return alt.LayerChart(layer=layers, height=480)


MAP_KEY = "Darker is worse. The line is the limit, to within one step of the grid. The diamond is the present scenario."


def map_chart(result: OutcomeMap) -> Figure:
    outcome = result.limit.subject.outcome
    points = tables.map_rows(result)
    x, y = np.meshgrid(cell_edges(result.across_sizes), cell_edges(result.up_sizes))
    cells = points.drop(columns="breached").assign(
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
    title = outcomes.label(outcome)
    return Figure(
        _map_spec(across, up, title, outcomes.axis_format(outcome), result.limit.floor),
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
    return alt.LayerChart(layer=[line.encode(x=x("value"), y=y, tooltip=hover), *marks(x("at"))], height=340)


def tail_chart(result: Distribution) -> Figure:
    """The share of draws at least as bad as each outcome. A histogram would hide the tail, which is the point."""
    limit = result.limit
    count = len(result.values)
    sign = 1 if limit.floor else -1
    worst_first = np.sort(sign * result.values)
    shown = np.unique(worst_first[np.geomspace(1, count, 150).round().astype(int) - 1])
    data = {
        "tail": pd.DataFrame({"value": sign * shown, "chance": worst_first.searchsorted(shown, "right") / count}),
        "marks": pd.DataFrame({"at": [limit.value], "text": f"Limit: {outcomes.limit_value(limit)}"}),
    }
    title = outcomes.label(limit.subject.outcome)
    drawn = _tail_spec(title, outcomes.axis_format(limit.subject.outcome), limit.floor)
    return Figure(drawn, data, f"{title}: the share of draws that are as bad or worse")
