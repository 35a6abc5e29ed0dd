"""The stress index's parts, and how its models compare."""

from collections.abc import Mapping

import pandas as pd

from ews.stress_index.index import MODELS, Reclassification, StressIndex
from ews_app.charts import (
    GREY,
    LEGEND,
    PALETTE,
    Figure,
    alt,
    date_axis,
    date_tip,
    lines,
    rows,
    shaded_events,
    shading,
    spec,
    tips,
)
from ews_app.parts.stress_index.charts import INDEX_TITLE, recent
from ews_app.topics.stress_index.tables import CORRELATION

MOST_PAIRS = 6
_PERIODS = ((2, "D", "daily values"), (6, "W", "weekly means"), (15, "M", "monthly means"))


def averaged(daily: pd.DataFrame, years: int) -> tuple[pd.DataFrame, str]:
    """The latest years as means over periods long enough to be seen, and what to call those means."""
    shown = recent(daily, years)
    span = (shown.index[-1] - shown.index[0]).days / 366
    code, words = next(((c, w) for most, c, w in _PERIODS if span <= most), ("Q", "quarterly means"))
    periods = shown.index.to_period(code)
    return shown.groupby(periods).mean().set_axis(shown.index[~periods.duplicated(keep="last")]), words


@spec
def _parts_spec(count: int) -> alt.LayerChart:
    y = alt.Y("value:Q", title="Points of the index")
    colours = [colour for colour in PALETTE if colour != GREY]
    scale = alt.Scale(range=[*(colours[i % len(colours)] for i in range(count)), GREY])
    areas = (
        rows("parts")
        .mark_area(opacity=0.85)
        .encode(
            x=date_axis(),
            y=y,
            color=alt.Color("part:N", scale=scale, sort=None, legend=LEGEND),
            order=alt.Order("position:Q"),
            tooltip=[*tips(part="Part"), date_tip(), *tips(value=("Adds", ".3f"))],
        )
    )
    total = rows("index").mark_line(color="currentColor", strokeWidth=1.6).encode(x=date_axis(), y=y)
    return alt.LayerChart(layer=[shading(), areas, total], height=340)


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
    description = f"The segments, less what they do not share, leave the index: the line. In {words}."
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
    about = "Near 1, two segments are strained or calm together. Correlations"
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
