"""A signal's history, the heat map, and every signal's colour through time."""

from collections.abc import Sequence

import pandas as pd

from ews.lights.board import Gauge, Light
from ews.lights.heat import HeatMap
from ews_app.charts import (
    BLUE,
    GREEN,
    ORANGE,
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
from ews_app.topics.today.text import in_percent

MOST_YEARS = 30
RECENT_YEARS = 12
NOTE = "Each colour as it was known at the time. Taller is worse, and a gap means no colour."
_TOP = "Top tenth of its past"
_HEAT = {
    "Low": "#56b4e955",
    "Middling": "#8a8f9826",
    "Raised": "#e69f0055",
    "High": "#e69f00cc",
    _TOP: VERMILION,
}
_HEAT_EDGES = [-1, 0.25, 0.6, 0.75, 0.9, 2]
_HEIGHTS = {"green": 0.16, "amber": 0.32, "red": 0.48}


@spec
def _history_spec(value_format: str, height: int) -> alt.LayerChart:
    axis = alt.Axis(format=value_format, tickCount=2, grid=False)
    y = alt.Y("value:Q", title=None, axis=axis, scale=alt.Scale(zero=False))
    hover = [date_tip(), *tips(value=("Value", value_format))]
    line = rows("path").mark_line(color=BLUE, strokeWidth=1.6).encode(x=date_axis(), y=y, tooltip=hover)
    now = rows("now").mark_circle(color=BLUE, size=60, opacity=1).encode(x=date_axis(), y=y, tooltip=hover)
    amber = rows("amber").mark_rule(color=ORANGE, strokeDash=[4, 3], strokeWidth=1.5)
    amber = amber.encode(y=y, tooltip=tips(value=("Amber from", value_format)))
    return alt.LayerChart(layer=[shading(), amber, line, now], height=height)


def history_chart(gauge: Gauge, crises: pd.DataFrame | None, height: int = 95) -> Figure | None:
    """The latest years, with today's amber threshold dashed."""
    path = gauge.path.loc[gauge.reading.date - pd.DateOffset(years=RECENT_YEARS) :]
    if len(path) < 2:
        return None
    line = thinned(path, 300).rename("value").rename_axis("date").reset_index()
    data = {
        "path": line,
        "now": line.tail(1),
        "amber": pd.DataFrame({"value": [gauge.reading.threshold]}, dtype=float).dropna(),
        "shaded": shaded_events(crises, line["date"]),
    }
    about = f"{gauge.label}. The dashed line is today's amber threshold, and crises are shaded."
    return Figure(_history_spec(".1~%" if in_percent(gauge) else ".2~f", height), data, about)


@spec
def _heat_spec(count: int) -> alt.LayerChart:
    """A row's key is a tab for an indicator or none for a theme, and then its label."""
    weight = alt.expr("slice(datum.value, 0, 1) == '\t' ? 'normal' : 'bold'")
    names = alt.Axis(labelExpr="trim(datum.value)", labelFontWeight=weight, labelLimit=170, labelFlush=False)
    columns = alt.expr("width < 340 ? 2 : 5")
    legend = alt.Legend(title=None, orient="bottom", symbolType="square", offset=6, columns=columns)
    place = {"x": date_axis("start"), "x2": "end:T", "y": alt.Y("row:N", title=None, sort=None, axis=names)}
    cells = rows("cells").mark_rect(height=alt.RelativeBandSize(0.86), xOffset=0.5, x2Offset=-0.5)
    cells = cells.encode(
        color=alt.Color("level:N", scale=alt.Scale(domain=list(_HEAT), range=list(_HEAT.values())), legend=legend),
        tooltip=[*tips(row="Indicator"), date_tip(), *tips(rank=("Above this share of its past", ".0%"))],
        **place,
    )
    top = rows("top").mark_circle(color="white", size=9, opacity=1).encode(x=date_axis("middle"), y=place["y"])
    return alt.LayerChart(layer=[cells, top], height=16 * count + 62)


def heat_chart(found: HeatMap) -> Figure:
    """The top tenth has a dot, so that its colour does not speak alone."""
    by_row = {}
    for theme in found.themes:
        by_row[theme] = found.themes[theme]
        by_row |= {f"\t{indicator}": ranks for indicator, ranks in found.ranks[theme].items()}
    recent = pd.DataFrame(by_row).tail(4 * RECENT_YEARS)
    cells = recent.reset_index().melt("date", var_name="row", value_name="rank").dropna()
    quarters = cells["date"].dt.to_period("Q").dt
    cells = cells.assign(
        start=quarters.start_time,
        end=quarters.end_time.dt.floor("D"),
        level=pd.cut(cells["rank"], _HEAT_EDGES, labels=list(_HEAT), right=False).astype(str),
    )
    top = cells[cells["level"] == _TOP]
    data = {"cells": cells, "top": top[["row"]].assign(middle=top["start"] + pd.Timedelta(days=45))}
    return Figure(_heat_spec(cells["row"].nunique()), data, "Each indicator's rank in its own past, by quarter")


@spec
def _strip_spec(count: int) -> alt.LayerChart:
    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", axis=None, scale=alt.Scale(domain=[0, count], nice=False))

    scale = alt.Scale(domain=["Green", "Amber", "Red"], range=[GREEN, ORANGE, VERMILION])
    spans = rows("spans").mark_rect()
    spans = spans.encode(
        x=date_axis("start"),
        x2="end:T",
        y=y("base"),
        y2="top:Q",
        color=alt.Color("colour:N", scale=scale, legend=alt.Legend(title=None, orient="bottom")),
        tooltip=[*tips(label="Signal", colour="Colour"), date_tip("start", "From"), date_tip("end", "To")],
    )
    names = rows("names").mark_text(align="left", baseline="bottom", x=0, color="currentColor", fontWeight="bold")
    return alt.LayerChart(layer=[spans, names.encode(y=y("top"), text="label:N")], height=62 * count + 80)


def _spans(colours: pd.Series, today: pd.Timestamp) -> pd.DataFrame:
    """A colour stands until the next is due, and runs of one colour are joined."""
    starts = colours.index.to_series()
    step = starts.diff().median() if len(starts) > 1 else pd.Timedelta(days=31)
    following = starts.shift(-1).fillna(today)
    ends = following.where(following - starts <= 1.5 * step, starts + step)
    run = ((colours != colours.shift()) | (starts != ends.shift())).cumsum()
    table = pd.DataFrame({"start": starts, "end": ends, "colour": colours.astype(str)})
    return table.groupby(run.to_numpy()).agg({"start": "first", "end": "last", "colour": "first"})


def strip_chart(lights: Sequence[Light], today: pd.Timestamp) -> Figure | None:
    shown = [(light, gauge) for light in lights for gauge in light.gauges if len(gauge.colours)]
    begun = sorted(gauge.colours.index[0] for _, gauge in shown)
    # One long history would squeeze the others into a corner.
    first = max([today - pd.DateOffset(years=MOST_YEARS), *(date - pd.DateOffset(years=3) for date in begun[1:2])])
    spans = []
    names = []
    for base, (light, gauge) in enumerate(reversed(shown)):
        label = f"{light.question} {gauge.label}" + ("" if gauge.qualifies else " (unproven)")
        part = _spans(gauge.colours, today).query("end > @first")
        part = part.assign(start=part["start"].clip(lower=first), top=base + part["colour"].map(_HEIGHTS))
        spans.append(part.assign(label=gauge.label, base=base, colour=part["colour"].str.capitalize()))
        names.append((label, base + 0.5))
    if not spans or (every := pd.concat(spans, ignore_index=True)).empty:
        return None
    data = {"spans": every, "names": pd.DataFrame(names, columns=["label", "top"])}
    return Figure(_strip_spec(len(shown)), data, "The colour of each signal over time")
