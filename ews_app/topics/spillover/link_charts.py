"""Granger links as a network and as a matrix."""

from typing import Any

import numpy as np
import pandas as pd

from ews.spillover.macro import MacroLinks
from ews.stats.granger import Links
from ews_app.charts import BLUE, DASHES, GREY, VERMILION, Figure, alt, rows, spec, tips
from ews_app.topics.spillover.columns import FIRM, NONE, TENTATIVE, UNJUDGED, graded
from ews_app.topics.spillover.economy_tables import named_tests

NAME_AXIS: Any = {"labelLimit": 220, "labelFlush": False, "labelOverlap": False, "ticks": False, "domain": False}
_EVIDENCE: Any = {"domain": [FIRM, TENTATIVE], "range": [VERMILION, BLUE]}


def _p_tips() -> list[alt.Tooltip]:
    tests = (
        alt.Tooltip(f"{key}:Q", title=title, format=".4f")
        for key, title in (("p", "p-value"), ("robust_p", "Robust p"))
    )
    return [alt.Tooltip("evidence:N", title="Link"), *tests]


@spec
def _network_spec(margin: int) -> alt.LayerChart:
    # Positions are worked out in pixels, so that the circle stays round and arrowheads true at any width.
    radius = f"max(40, min(width / 2 - {margin}, height / 2 - 36))"

    def placed(name: str, *points: str) -> alt.Chart:
        across = {f"{point}_x": f"width / 2 + {radius} * datum.{point}_across" for point in points}
        down = {f"{point}_y": f"height / 2 - {radius} * datum.{point}_up" for point in points}
        return rows(name).transform_calculate(**across, **down)

    def at(point: str) -> tuple[alt.X, alt.Y]:
        return alt.X(f"{point}_x:Q", scale=None, axis=None), alt.Y(f"{point}_y:Q", scale=None, axis=None)

    legend = alt.Legend(title=None, orient="bottom", symbolType="stroke", symbolSize=500, symbolStrokeWidth=2)
    hover = [*tips(source="From", target="To"), *_p_tips()]
    edges, nodes = placed("edges", "tail", "head"), placed("nodes", "node")
    shafts = edges.mark_rule().encode(
        *at("tail"),
        strokeWidth=alt.condition(alt.datum.evidence == FIRM, alt.value(3), alt.value(1)),
        x2="head_x:Q",
        y2="head_y:Q",
        stroke=alt.Stroke("evidence:N", scale=_EVIDENCE, legend=legend),
        strokeDash=alt.StrokeDash(
            "evidence:N", scale=alt.Scale(domain=[FIRM, TENTATIVE], range=DASHES[:2]), legend=legend
        ),
        tooltip=hover,
    )
    heads = edges.mark_point(shape="triangle", filled=True, size=170, opacity=1).encode(
        *at("head"),
        angle=alt.Angle("angle:Q", scale=None),
        fill=alt.condition(alt.datum.evidence == FIRM, alt.value(VERMILION), alt.value(BLUE)),
        tooltip=hover,
    )
    counts = tips(influence=("Influence", ""), dependence=("Dependence", ""))
    discs = nodes.mark_circle(size=500, color=GREY, opacity=1).encode(
        *at("node"), tooltip=[alt.Tooltip("sector:N", title="Name"), *counts]
    )
    names = nodes.mark_text(
        align=alt.ExprRef("datum.align"),
        dx=alt.ExprRef("datum.dx"),
        dy=alt.ExprRef("datum.dy"),
        limit=alt.ExprRef("datum.align == 'center' ? 150 : 110"),
        fontSize=12,
        color="currentColor",
        fontWeight="bold",
    ).encode(*at("node"), text="sector:N")
    return alt.LayerChart(layer=[shafts, heads, discs, names], height=340)


def _network_chart(links: Links) -> Figure:
    """Sectors round a circle, with an arrow for each link. Arrows keep to their right, so that a pair shows as two."""
    sectors = links.sectors
    found = graded(links.found)
    turns = 2 * np.pi * (np.arange(len(sectors)) + (0.5 if len(sectors) in (2, 4) else 0)) / len(sectors)
    points = pd.Series(np.sin(turns) + 1j * np.cos(turns), sectors["sector"])
    across = np.real(points)
    up = np.imag(points)
    few = len(sectors) <= 4  # Then names go above and below, which leaves the circle more room.
    upright = few | (np.abs(across) < 0.05)
    nodes = sectors[["sector", "influence", "dependence"]].assign(
        node_across=across,
        node_up=up,
        align=np.select([upright, across > 0], ["center", "left"], "right"),
        dx=np.where(upright, 0, 19 * np.sign(across)),
        dy=np.where(upright, np.where(up < -0.1, 25, -25), -12 * up),
    )
    tails = points[found["source"]].to_numpy()
    heads = points[found["target"]].to_numpy()
    along = (heads - tails) / np.abs(heads - tails)
    tails = tails + (0.12 - 0.04j) * along
    heads = heads - (0.16 + 0.04j) * along
    edges = found[["source", "target", "evidence", "p", "robust_p"]].assign(
        tail_across=tails.real,
        tail_up=tails.imag,
        head_across=heads.real,
        head_up=heads.imag,
        angle=90 - np.degrees(np.angle(along)),
    )
    description = f"A network of {len(sectors)} with {len(edges)} links, each an arrow from the mover to the moved"
    return Figure(
        _network_spec(75 if few else 125),
        {"nodes": nodes, "edges": edges},
        description,
    )


@spec
def _matrix_spec(across: str, down: str, angle: int, height: int) -> alt.LayerChart:
    axis = alt.Axis(
        orient="top", labelAngle=angle, labelLimit=150, labelFlush=False, labelOverlap=False, ticks=False, domain=False
    )
    cells = rows("cells").encode(
        x=alt.X("column:N", title=across or None, sort=alt.EncodingSortField("column_order", "min"), axis=axis),
        y=alt.Y("row:N", title=down or None, sort=alt.EncodingSortField("row_order", "min"), axis=NAME_AXIS),
        tooltip=[*tips(row=down or "Series", column=across or "Test"), *_p_tips()],
    )
    grades = [FIRM, TENTATIVE, NONE, UNJUDGED]
    fills = alt.Scale(domain=grades, range=["#b34e00", "#cfe6f5", "#8a8f9820", "#8a8f9820"])
    inks = alt.Scale(domain=grades, range=["white", "#14324a", "currentColor", "currentColor"])
    layers = [
        cells.mark_rect(stroke="#8a8f9860", strokeWidth=0.5).encode(
            fill=alt.Fill("evidence:N", scale=fills, legend=None)
        ),
        cells.mark_text(fontSize={"expr": "min(12, max(9, bandwidth('x') / 4.6))"}).encode(
            text="label:N", fill=alt.Fill("evidence:N", scale=inks, legend=None)
        ),
    ]
    return alt.LayerChart(layer=layers, height=height).resolve_scale(fill="independent")


def _cells(tests: pd.DataFrame, row: str, column: str, order: list[str], short: bool) -> dict[str, pd.DataFrame]:
    cells = tests[["evidence", "p", "robust_p"]].assign(
        row=tests[row],
        column=tests[column],
        row_order=tests[row].map(order.index),
        column_order=tests[column].map(order.index),
        label=tests["evidence"].str[: 1 if short else None].where(tests["evidence"] != NONE, "–"),
    )
    return {"cells": cells}


def links_chart(links: Links) -> Figure:
    """A network, or a matrix where that would be a tangle."""
    names = list(links.sectors["sector"])
    if len(names) <= 8:
        return _network_chart(links)
    built = _matrix_spec("To", "From", -60, 16 * len(names) + 200)
    cells = _cells(graded(links.tests), "source", "target", names, short=True)
    return Figure(built, cells, "A matrix of the links from each row to each column: firm, tentative or none")


def macro_matrix(result: MacroLinks) -> Figure:
    tests = named_tests(result)
    order = [*tests["series"].unique(), *tests["direction"].unique()]
    built = _matrix_spec("", "", 0, macro_height(result))
    return Figure(
        built, _cells(tests, "series", "direction", order, False), "Links with each economic series, both ways"
    )


def macro_height(result: MacroLinks) -> int:
    return 28 * result.tests["series"].nunique() + 60
