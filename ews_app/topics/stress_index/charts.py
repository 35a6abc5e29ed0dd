"""The stress index over time, its parts, the probit's curve and the regimes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ews.stress_index.index import MODELS, Reclassification, StressIndex
from ews.stress_index.regime_split import Split
from ews.stress_index.validation import Validation
from ews.text import number, percent
from ews_app.charts import (
    BLUE,
    GREY,
    LEGEND,
    PALETTE,
    VERMILION,
    Figure,
    alt,
    date_axis,
    date_tip,
    lines,
    rows,
    shaded_events,
    shading,
    spec,
    thinned,
    tips,
)
from ews_app.topics.regimes.words import probabilities
from ews_app.topics.stress_index.words import CORRELATION

INDEX_TITLE = "Stress index (0 to 1)"
MOST_PAIRS = 6
YEARS_SHOWN = {0: "All", 1: "The last year", 2: "The last 2", 5: "The last 5", 10: "The last 10"}
_PERIODS = ((2, "D", "daily values"), (6, "W", "weekly means"), (15, "M", "monthly means"))
_UNIT: Any = {"domain": [0, 1]}
_ALIGNED = 48  # Pixels for the axis of charts that stand one above the other.


def recent(table: pd.DataFrame, years: int) -> pd.DataFrame:
    return table.loc[table.index[-1] - pd.DateOffset(years=years) :] if years else table


def averaged(daily: pd.DataFrame, years: int) -> tuple[pd.DataFrame, str]:
    """The latest years as means over periods long enough to be seen, and what to call those means."""
    shown = recent(daily, years)
    span = (shown.index[-1] - shown.index[0]).days / 366
    code, words = next(((c, w) for most, c, w in _PERIODS if span <= most), ("Q", "quarterly means"))
    periods = shown.index.to_period(code)
    return shown.groupby(periods).mean().set_axis(shown.index[~periods.duplicated(keep="last")]), words


def _threshold_layers(y: alt.Y) -> list[alt.Chart]:
    level = rows("threshold").encode(y=y)
    return [
        level.mark_rule(color=VERMILION, strokeDash=[6, 4]),
        level.mark_text(color=VERMILION, align="left", dx=5, x="width", lineBreak="|").encode(text="label:N"),
    ]


@spec
def _level_spec(title: str, unit_scale: bool, height: int, episodes: bool) -> alt.LayerChart:
    scale = _UNIT if unit_scale else alt.Scale(zero=False)
    y = alt.Y("value:Q", title=title, scale=scale, axis=alt.Axis(minExtent=_ALIGNED))
    hover = [date_tip(), alt.Tooltip("value:Q", title=title, format=",.3f")]
    line = rows("line").mark_line(color=BLUE, strokeWidth=1.1, strokeJoin="round")
    marks = [shading("episodes").mark_rect(color=VERMILION, y=-10, y2=-3)] if episodes else _threshold_layers(y)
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
def _parts_spec(count: int) -> alt.LayerChart:
    y = alt.Y("value:Q", title="Points of the index")
    colours = [colour for colour in PALETTE if colour != GREY]
    scale = alt.Scale(range=[*(colours[i % len(colours)] for i in range(count)), GREY])
    areas = (
        rows("parts")
        .mark_area(opacity=0.85, stroke="white", strokeWidth=0.3)
        .encode(
            x=date_axis(),
            y=y,
            color=alt.Color("part:N", scale=scale, sort=None, legend=LEGEND),
            order=alt.Order("position:Q"),
            tooltip=[*tips(part="Part"), date_tip(), *tips(value=("Adds", ".3f"))],
        )
    )
    total = rows("index").encode(x=date_axis(), y=y)
    outlined = [
        total.mark_line(color=colour, strokeWidth=w, strokeJoin="round") for colour, w in (("white", 3), ("black", 1.3))
    ]
    return alt.LayerChart(layer=[shading(), areas, *outlined], height=340)


def parts_chart(index: StressIndex, events: pd.DataFrame | None, years: int = 0) -> Figure:
    """Its description serves as its caption."""
    names = [*index.contributions, f"{CORRELATION} (below zero)"]
    daily = pd.concat([index.contributions, index.correlation_contribution], axis=1, ignore_index=True)
    means, words = averaged(daily, years)
    parts = means.reset_index().melt("date", var_name="position").astype({"position": int})
    data = {
        "parts": parts.assign(part=parts["position"].map(dict(enumerate(names)))),
        "index": means.sum(axis=1).reset_index(name="value"),
        "shaded": shaded_events(events, means.index),
    }
    description = (
        f"Parts of the index, as {words}. Segments stack upwards in the legend's order, to the index at perfect "
        "correlation. Correlation takes off what they do not share, which leaves the index: the black line."
    )
    return Figure(_parts_spec(len(names) - 1), data, description)


def _averaged_lines(daily: pd.DataFrame, title: str, about: str, events: pd.DataFrame | None, years: int) -> Figure:
    means, words = averaged(daily, years)
    figure = lines(means, title, events)
    return Figure(figure.spec, figure.data, f"{about}, as {words}.")


def correlations_chart(index: StressIndex, events: pd.DataFrame | None, years: int = 0) -> Figure:
    daily = pd.DataFrame({f"{first} and {second}": series for (first, second), series in index.pairs().items()})
    if daily.shape[1] > MOST_PAIRS:
        daily = pd.DataFrame(
            {"Highest pair": daily.max(axis=1), "Mean": daily.mean(axis=1), "Lowest": daily.min(axis=1)}
        )
    about = "Near 1, two segments are strained or calm together; near -1, only one is strained. Correlations"
    return _averaged_lines(daily, "Correlation (-1 to 1)", about, events, years)


def segments_chart(index: StressIndex, events: pd.DataFrame | None, years: int = 0) -> Figure:
    about = "Each segment's own stress, the mean rank of its indicators"
    return _averaged_lines(index.sub_indices, "Own stress (0 to 1)", about, events, years)


def models_chart(indices: Mapping[str, StressIndex], events: pd.DataFrame | None, years: int = 0) -> Figure:
    daily = pd.DataFrame({MODELS[name]: index.values for name, index in indices.items()})
    return _averaged_lines(daily, INDEX_TITLE, "The index under each correlation model", events, years)


def reclassification_chart(result: Reclassification, events: pd.DataFrame | None, years: int = 0) -> Figure:
    daily = result.series.rename(columns={"recursive": "Known at the time (recursive)", "full": "Full sample"})
    return _averaged_lines(daily, INDEX_TITLE, "The index at the time and with hindsight", events, years)


@spec
def _curve_spec() -> alt.LayerChart:
    x = alt.X("index:Q", title=INDEX_TITLE, scale=_UNIT, axis=alt.Axis(tickCount=5))
    y = alt.Y("value:Q", title="Probability of stress", scale=_UNIT, axis=alt.Axis(format=".0%", tickCount=5))
    hover = tips(index=("Index", ".2f"), value=("Stress", ".0%"))
    curve, seen, latest = (rows(name).encode(x=x, y=y, tooltip=hover) for name in ("curve", "seen", "latest"))
    layers = [
        curve.mark_line(color=BLUE),
        seen.mark_point(color=GREY, filled=True, size=70, opacity=1),
        latest.mark_point(color=VERMILION, shape="diamond", filled=True, size=170, opacity=1),
        latest.mark_text(color=VERMILION, align="right", dx=-6, dy=-12, text="Latest"),
    ]
    return alt.LayerChart(layer=[*layers, *_threshold_layers(y)], height=340)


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
    axis = alt.Axis(format=".0%", tickCount=3, minExtent=_ALIGNED)
    hover = [date_tip(), *tips(filtered=("At the time", ".0%"), smoothed=("With hindsight", ".0%"))]
    names = {"smoothed": "Area: with hindsight (smoothed)", "filtered": "Line: at the time (filtered)"}
    scale = alt.Scale(domain=list(names.values()), range=[VERMILION, BLUE])
    area, line = (
        rows("probabilities")
        .transform_calculate(kind=repr(name))
        .encode(
            x=date_axis(),
            y=alt.Y(f"{field}:Q", title="Probability of stress regime", scale=_UNIT, axis=axis),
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
