"""Granger links as a matrix."""

from typing import Any

import pandas as pd

from ews.spillover.macro import MacroLinks
from ews.stats.granger import Links
from ews_app.charts import Figure, alt, rows, spec, tips
from ews_app.topics.spillover.columns import FIRM, NONE, TENTATIVE, UNJUDGED, graded
from ews_app.topics.spillover.economy_tables import named_tests

NAME_AXIS: Any = {"labelLimit": 220, "labelFlush": False, "labelOverlap": False, "ticks": False, "domain": False}


@spec
def _matrix_spec(across: str, down: str, angle: int, height: int) -> alt.LayerChart:
    axis = alt.Axis(orient="top", labelAngle=angle, **(NAME_AXIS | {"labelLimit": 150}))
    cells = rows("cells").encode(
        x=alt.X("column:N", title=across or None, sort=alt.EncodingSortField("column_order", "min"), axis=axis),
        y=alt.Y("row:N", title=down or None, sort=alt.EncodingSortField("row_order", "min"), axis=NAME_AXIS),
        tooltip=tips(row=down or "Series", column=across or "Test", p=("p-value", ".4f"), robust_p=("Robust p", ".4f")),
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
    names = list(links.sectors["sector"])
    built = _matrix_spec("To", "From", -35, max(340, 16 * len(names) + 200))
    cells = _cells(graded(links.tests), "source", "target", names, short=len(names) > 6)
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
