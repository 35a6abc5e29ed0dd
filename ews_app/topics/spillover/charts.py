"""Responses with their bands, shares as bars, and rolling figures over time."""

import pandas as pd

from ews.spillover.diebold_yilmaz import Connectedness
from ews.spillover.long_run import Persistence
from ews.spillover.macro import MacroLinks
from ews_app.charts import (
    BLUE,
    DASHES,
    GREY,
    LEGEND,
    ORANGE,
    PALETTE,
    Figure,
    alt,
    by_series,
    date_axis,
    date_tip,
    rows,
    shaded_events,
    shading,
    spec,
    tips,
)
from ews_app.topics.spillover.economy_tables import label_of
from ews_app.topics.spillover.link_charts import NAME_AXIS, macro_height

ROW_HEIGHT = 34


@spec
def _rolling_spec(title: str, legend: bool) -> alt.LayerChart:
    y = alt.Y("value:Q", title=title, axis=alt.Axis(format=".0%"), scale=alt.Scale(domain=[0, 1]))
    key = LEGEND if legend else None
    colours = alt.Scale(range=PALETTE)
    hover = [*tips(series="Figure"), date_tip(title="Window to"), *tips(value=(title, ".1%"))]
    points = rows("lines").encode(x=date_axis(), y=y, tooltip=hover)
    line = points.mark_line(strokeWidth=1.6, invalid="break-paths-show-domains").encode(
        stroke=alt.Stroke("series:N", scale=colours, legend=key, sort=None),
        strokeDash=alt.StrokeDash("series:N", scale=alt.Scale(range=DASHES), legend=key, sort=None),
    )
    dots = points.transform_filter("datum.alone").mark_circle(size=16, color=BLUE, opacity=1)
    return alt.LayerChart(layer=[shading(), line, dots], height=300)


def with_gaps(wide: pd.DataFrame, title: str, events: pd.DataFrame | None) -> Figure:
    """Shares over time. A line breaks where there is no figure, and a lone figure between two gaps is a dot."""
    long = wide.rename_axis(index="date").melt(ignore_index=False, var_name="series").reset_index()
    alone = wide.notna() & wide.shift(1).isna() & wide.shift(-1).isna()
    data = {"lines": long.assign(alone=alone.to_numpy().T.ravel()), "shaded": shaded_events(events, wide.index)}
    return Figure(_rolling_spec(title, wide.shape[1] > 1), data, f"{title} in rolling windows")


@spec
def _bars_spec(title: str, value_format: str, legend: bool, height: int) -> alt.Chart:
    bars = rows("bars").mark_bar().properties(height=height)
    return bars.encode(
        x=alt.X("value:Q", title=title, axis=alt.Axis(format=value_format, tickCount=6)),
        y=alt.Y("name:N", title=None, sort=None, axis=NAME_AXIS),
        yOffset=alt.YOffset("part:N", sort=None),
        color=alt.Color("part:N", scale=alt.Scale(range=[BLUE, ORANGE]), sort=None, legend=LEGEND if legend else None),
        tooltip=tips(name="Name", part="Figure", value=(title, value_format)),
    )


def _bars(wide: pd.DataFrame, title: str, value_format: str, height: int) -> Figure:
    """A bar for each row and column, in the legend's order."""
    long = wide.rename_axis(index="name").melt(ignore_index=False, var_name="part").reset_index()
    return Figure(_bars_spec(title, value_format, wide.shape[1] > 1, height), {"bars": long}, f"{title}, as bars")


def directions_chart(result: Connectedness) -> Figure:
    labels = {"to_others": "To others (upper)", "from_others": "From others (lower)"}
    parts = result.sectors.set_index("sector")[list(labels)].rename(columns=labels)
    return _bars(parts, "Share of uncertainty", ".0%", height=max(340, ROW_HEIGHT * len(parts) + 110))


def correlations_chart(result: MacroLinks) -> Figure:
    pairs = result.pairs.dropna(subset="correlation")
    names = [label_of(name, result.growth) for name in pairs["series"]]
    wide = pd.DataFrame({"Correlation": pairs["correlation"].to_numpy()}, names)
    return _bars(wide, "Correlation in the same month", ".2~f", height=macro_height(result))


def _steps_axis(title: str) -> alt.X:
    return alt.X("step:Q", title=title, axis=alt.Axis(tickMinStep=1, format="d"), scale=alt.Scale(nice=False))


@spec
def _response_spec(steps: str, unit: str) -> alt.LayerChart:
    x = _steps_axis(steps)
    axis = alt.Axis(format=".3~g", tickCount=5)
    labels = {"response": "Response", "low": "Band, low", "high": "Band, high"}
    hover = [
        alt.Tooltip("step:Q", title=steps),
        *(alt.Tooltip(f"{k}:Q", title=v, format=".3~g") for k, v in labels.items()),
    ]
    path = rows("path").encode(x=x, tooltip=hover)
    layers = [
        path.mark_area(color=BLUE, opacity=0.2).encode(y=alt.Y("low:Q", title=unit, axis=axis), y2="high:Q"),
        rows("zero").mark_rule(color=GREY).encode(y="low:Q"),
        path.mark_line(color=BLUE, point=alt.OverlayMarkDef(size=18, color=BLUE)).encode(y="response:Q"),
    ]
    return alt.LayerChart(layer=layers, height=230)


def response_chart(path: pd.DataFrame, factor: float, unit: str, step: str) -> Figure:
    scaled = path[["step"]].assign(**path[["response", "low", "high"]] * factor)
    built = _response_spec(f"{step.capitalize()}s after the shock", unit[0].upper() + unit[1:])
    return Figure(built, {"path": scaled, "zero": pd.DataFrame({"low": [0.0]})}, "A response with its 95% band")


@spec
def _decay_spec(steps: str) -> alt.LayerChart:
    y = alt.Y("left:Q", title="Share of the shock left", axis=alt.Axis(format=".0%"))
    curves = rows("curves").mark_line(strokeWidth=1.8)
    curves = curves.encode(
        x=_steps_axis(steps),
        y=y,
        tooltip=tips(series="Name", step=(steps, ""), left=("Left", ".0%")),
        **by_series(),
    )
    return alt.LayerChart(layer=[rows("half").mark_rule(color=GREY).encode(y=y), curves], height=300)


def decay_chart(result: Persistence, decay: pd.DataFrame) -> Figure:
    curves = decay.rename_axis(index="step").melt(ignore_index=False, var_name="series", value_name="left")
    data = {"curves": curves.reset_index(), "half": pd.DataFrame({"left": [0.5]})}
    return Figure(_decay_spec(f"{result.panel.step.capitalize()}s after the shock"), data, "How fast a shock fades")
