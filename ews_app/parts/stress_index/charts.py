"""The stress index over time, the probit's curve and the regimes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ews.stress_index.index import StressIndex
from ews.stress_index.regime_split import Split
from ews.stress_index.validation import Validation
from ews.text import number, percent
from ews_app.blocks import Chart, Viewed
from ews_app.charts import (
    BLUE,
    GREY,
    LEGEND,
    VERMILION,
    Figure,
    alt,
    date_axis,
    date_tip,
    rows,
    shaded_events,
    shading,
    spec,
    thinned,
    tips,
)
from ews_app.parts.stress_index.regime_text import probabilities

INDEX_TITLE = "Stress index (0 to 1)"
YEARS_SHOWN = {0: "All", 1: "The last year", 2: "The last 2", 5: "The last 5", 10: "The last 10"}
UNIT: Any = {"domain": [0, 1]}
ALIGNED = 48  # Pixels for the axis of charts that stand one above the other.


def over_years(draw: Callable[[int], Figure], note: str | None = "") -> Viewed:
    """A chart of as many of the latest years as the reader has chosen."""
    return Viewed("index_chart_years", lambda years: Chart(lambda: draw(years), note))


def recent(table: pd.DataFrame, years: int) -> pd.DataFrame:
    return table.loc[table.index[-1] - pd.DateOffset(years=years) :] if years else table


def threshold_layers(y: alt.Y) -> list[alt.Chart]:
    level = rows("threshold").encode(y=y)
    return [
        level.mark_rule(color=VERMILION, strokeDash=[6, 4]),
        level.mark_text(color=VERMILION, align="left", dx=5, x="width", lineBreak="|").encode(text="label:N"),
    ]


@spec
def _level_spec(title: str, unit_scale: bool, height: int, episodes: bool) -> alt.LayerChart:
    scale = UNIT if unit_scale else alt.Scale(zero=False)
    y = alt.Y("value:Q", title=title, scale=scale, axis=alt.Axis(minExtent=ALIGNED))
    hover = [date_tip(), alt.Tooltip("value:Q", title=title, format=",.3f")]
    line = rows("line").mark_line(color=BLUE, strokeWidth=1.1, strokeJoin="round")
    marks = [shading("episodes").mark_rect(color=VERMILION, y=-10, y2=-3)] if episodes else threshold_layers(y)
    return alt.LayerChart(layer=[shading(), line.encode(x=date_axis(), y=y, tooltip=hover), *marks], height=height)


def _level_data(values: pd.Series, shaded: pd.DataFrame | None, threshold: float | None) -> dict[str, pd.DataFrame]:
    line = thinned(values, 1000).rename("value").rename_axis("date").reset_index()
    levels = [] if threshold is None else [(threshold, f"Threshold|{number(threshold)}")]
    return {
        "line": line,
        "shaded": shaded_events(shaded, line["date"]),
        "threshold": pd.DataFrame(levels, columns=["value", "label"]),
    }


def index_chart(
    index: StressIndex, events: pd.DataFrame | None, threshold: float | None = None, years: int = 0
) -> Figure:
    data = _level_data(recent(index.values, years), events, threshold)
    return Figure(_level_spec(INDEX_TITLE, True, 340, False), data, "The stress index over time, with events shaded")


@spec
def _curve_spec() -> alt.LayerChart:
    x = alt.X("index:Q", title=INDEX_TITLE, scale=UNIT, axis=alt.Axis(tickCount=5))
    y = alt.Y("value:Q", title="Probability of stress", scale=UNIT, axis=alt.Axis(format=".0%", tickCount=5))
    hover = tips(index=("Index", ".2f"), value=("Stress", ".0%"))
    curve, seen, latest = (rows(name).encode(x=x, y=y, tooltip=hover) for name in ("curve", "seen", "latest"))
    layers = [
        curve.mark_line(color=BLUE),
        seen.mark_point(color=GREY, filled=True, size=70, opacity=1),
        latest.mark_point(color=VERMILION, shape="diamond", filled=True, size=170, opacity=1),
        latest.mark_text(color=VERMILION, align="right", dx=-6, dy=-12, text="Latest"),
    ]
    return alt.LayerChart(layer=[*layers, *threshold_layers(y)], height=340)


def curve_chart(result: Validation, latest: float) -> Figure:
    levels, groups = np.linspace(0, 1, 101), result.fit.calibration
    data = {
        "curve": pd.DataFrame({"index": levels, "value": result.fit.probit.probability(levels)}),
        "seen": pd.DataFrame({"index": groups["index"], "value": groups["observed"] / groups["days"]}),
        "latest": pd.DataFrame({"index": [latest], "value": [result.probability]}),
        "threshold": pd.DataFrame({"value": [result.cutoff], "label": [f"Cut-off|{percent(result.cutoff, 0)}"]}),
    }
    description = "The fitted curve. Each dot is a tenth of the days, at the share of them that were stressed."
    return Figure(_curve_spec(), data, description)


def regimes_chart(result: Split, events: pd.DataFrame | None, years: int = 0) -> Figure:
    data = _level_data(recent(result.values, years), events, None)
    episodes = result.episodes.assign(name="Stress regime") if len(result.episodes) else None
    data["episodes"] = shaded_events(episodes, data["line"]["date"])
    own = result.subject is not None
    chart = _level_spec("Your series" if own else INDEX_TITLE, not own, 280, True)
    return Figure(chart, data, "The series over time, with bars over the episodes of the stress regime")


@spec
def _probabilities_spec() -> alt.LayerChart:
    axis = alt.Axis(format=".0%", tickCount=3, minExtent=ALIGNED)
    hover = [date_tip(), *tips(filtered=("At the time", ".0%"), smoothed=("With hindsight", ".0%"))]
    names = {"smoothed": "Area: with hindsight (smoothed)", "filtered": "Line: at the time (filtered)"}
    scale = alt.Scale(domain=list(names.values()), range=[VERMILION, BLUE])
    area, line = (
        rows("probabilities")
        .transform_calculate(kind=repr(name))
        .encode(
            x=date_axis(),
            y=alt.Y(f"{field}:Q", title="Probability of stress regime", scale=UNIT, axis=axis),
            color=alt.Color("kind:N", scale=scale, legend=LEGEND),
            tooltip=hover,
        )
        for field, name in names.items()
    )
    layers = [area.mark_area(opacity=0.45), line.mark_line(strokeWidth=0.9, strokeJoin="round")]
    return alt.LayerChart(layer=layers, height=240)


def probabilities_chart(result: Split, years: int = 0) -> Figure:
    shown = recent(probabilities(result).set_index("date"), years).reset_index()
    data = {"probabilities": shown}
    return Figure(_probabilities_spec(), data, "The probability of the stress regime, at the time and with hindsight")
