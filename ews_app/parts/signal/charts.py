"""A signal over time, in and out of sample, and AUCs with their intervals."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ews.parameters import Settings
from ews.signals import Signal, signals
from ews.stats.roc import Auc
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import number
from ews.warning.assessment import Assessment
from ews.warning.record import SignalRecord
from ews_app.charts import (
    BLUE,
    GREY,
    LEGEND,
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
from ews_app.table import interval

AMBER = "#b87c00"  # The palette's orange is too pale for a thin line on white.
_MARKS = ((VERMILION, "triangle-down"), (VERMILION, "cross"), (GREY, "circle"))


def signal_axis(signal: Signal, title: str = "") -> tuple[str, str]:
    """Its title and number format. A user's own words never go into a spec."""
    named = ", ".join(filter(None, [title, signal.unit])) or (
        signal.label if signal.name in signals() else "Your series"
    )
    return named[0].upper() + named[1:], ".3~p" if signal.percent else ",.4~r"


def _outcomes(lead: bool) -> list[str]:
    event = "Run-up" if lead else "Decline"
    return [f"{event}, signalled", f"{event}, not signalled", "False alarm"]


def threshold_rows(result: Assessment) -> pd.DataFrame:
    """Amber and red; red alone where every warning is red."""
    values = {result.latest.threshold: "amber", result.latest.red_threshold: "red"}
    held = [
        (value, name, f"{name.capitalize()} {result.subject.text(value)}")
        for value, name in values.items()
        if value is not None
    ]
    return pd.DataFrame(held, columns=["threshold", "colour", "label"])


@spec
def _signal_spec(lead: bool, moving: bool, title: str, form: str) -> alt.LayerChart:
    y, level = (alt.Y(f"{field}:Q", title=title, axis=alt.Axis(format=form)) for field in ("value", "threshold"))
    hover = [date_tip(), alt.Tooltip("value:Q", title="Value", format=form)]
    colours, shapes = zip(*_MARKS, strict=True)
    marks = (
        rows("marks")
        .mark_point(filled=True, opacity=1)
        .encode(
            x=date_axis(),
            y=y,
            color=alt.Color("outcome:N", scale=alt.Scale(domain=_outcomes(lead), range=colours), legend=LEGEND),
            shape=alt.Shape("outcome:N", scale=alt.Scale(domain=_outcomes(lead), range=shapes), legend=LEGEND),
            size=alt.condition("datum.outcome == 'False alarm'", alt.value(40), alt.value(120)),
            tooltip=[*hover, alt.Tooltip("decline:Q", title="Decline that followed", format=".1%")],
        )
    )
    layers = [shading(), rows("line").mark_line(color=BLUE, strokeWidth=1.5).encode(x=date_axis(), y=y, tooltip=hover)]
    if moving:
        steps = rows("steps").mark_line(color=ORANGE, strokeDash=[6, 3], strokeWidth=2, interpolate="step-after")
        then = alt.Tooltip("threshold:Q", title="Threshold then", format=form)
        layers.append(steps.encode(x=date_axis(), y=level, tooltip=[date_tip(), then]))
    # The labels stand in the margin, red above its line and amber below, where they can cover nothing.
    for name, colour, dash, dy in (("amber", AMBER, [6, 4], 5), ("red", VERMILION, [2, 3], -5)):
        threshold = rows("threshold").transform_filter(f"datum.colour == '{name}'").encode(y=level)
        if not moving:
            layers.append(threshold.mark_rule(color=colour, strokeDash=dash, strokeWidth=1.5))
        label = threshold.mark_text(color="currentColor", align="left", dx=6, dy=dy, x="width", fontWeight="bold")
        layers.append(label.encode(text="label:N"))
    return alt.LayerChart(layer=[*layers, marks], height=380)


def _marks(observations: pd.DataFrame, lead: bool) -> pd.DataFrame:
    scored = observations.dropna(subset="event").reset_index()
    fell = scored["event"] == 1
    signalled = scored["value"] >= scored["threshold"]
    outcome = np.select([fell & signalled, fell, signalled], _outcomes(lead), "")
    return scored.assign(outcome=outcome).loc[outcome != "", ["date", "value", "decline", "outcome"]]


def crises(result: Assessment, study: Study, settings: Settings) -> tuple[pd.DataFrame | None, str]:
    """What to shade, with its caption: the crises that are scored, or else the study's, or else none."""
    events = result.crises if result.lead else events_to_shade(study, settings)
    if events is not None and len(events):
        return events, "Crises are shaded."
    return None, "Declines are shaded." if len(result.signal.episodes) else ""


def _shaded(events: pd.DataFrame | None, episodes: pd.DataFrame, dates: pd.Series) -> pd.DataFrame:
    """The crises; without any, the episodes of decline."""
    periods = episodes.assign(name="Decline") if events is None else events
    return shaded_events(periods if len(periods) else None, dates)


def signal_chart(result: Assessment, events: pd.DataFrame | None) -> Figure:
    line = thinned(result.values).reset_index()
    lead = result.lead is not None
    threshold = np.inf if result.latest.threshold is None else result.latest.threshold
    data = {
        "line": line,
        "marks": _marks(result.observations.assign(threshold=threshold), lead),
        "threshold": threshold_rows(result),
        "shaded": _shaded(events, result.signal.episodes, line["date"]),
    }
    description = f"{result.subject.label} over time, with its amber and red thresholds and the declines that followed"
    return Figure(_signal_spec(lead, False, *signal_axis(result.subject)), data, description)


def walk_chart(result: SignalRecord, whole: Assessment, events: pd.DataFrame | None) -> Figure:
    line = thinned(whole.values).reset_index()
    lead = whole.lead is not None
    steps = result.steps.dropna(subset="threshold")
    last = [(steps["threshold"].iloc[-1], "amber", "Threshold")]
    data = {
        "line": line,
        "marks": _marks(steps, lead),
        "steps": steps["threshold"].reset_index(),
        "threshold": pd.DataFrame(last, columns=["threshold", "colour", "label"]),
        "shaded": _shaded(events, result.episodes, line["date"]),
    }
    description = f"{whole.subject.label} and the threshold that would have been chosen at each date"
    return Figure(_signal_spec(lead, True, *signal_axis(whole.subject)), data, description)


def spelt(area: Auc) -> str:
    return "undefined" if area.value is None else number(area.value)


@spec
def _intervals_spec(count: int, lines: int) -> alt.LayerChart:
    def along(field: str) -> alt.X:
        title = "AUC; 0.5 is chance"
        return alt.X(f"{field}:Q", title=title, scale=alt.Scale(domain=[0, 1]), axis=alt.Axis(tickCount=5))

    # On a phone, a period's dates on the line of its name would leave the marks no room.
    broken: Any = {"labelExpr": "split(datum.label, '\\n')", "labelOffset": -7 * (lines - 1)}
    axis = alt.Axis(labelLimit=200, labelOverlap=False, labelFlush=False, **broken)
    y = alt.Y("name:N", title=None, sort=alt.EncodingSortField("order", "min"), axis=axis)
    hover = tips(name="Name", label="AUC", interval="95% interval")
    areas = rows("areas").encode(y=y, tooltip=hover)
    tint = alt.condition("datum.muted", alt.value(GREY), alt.value(BLUE))
    layers = [
        rows("chance").mark_rule(color=GREY, strokeDash=[4, 4]).encode(x=along("auc")),
        areas.mark_text(color="currentColor", align="left", dx=10, x="width", fontWeight="bold").encode(text="label:N"),
        areas.mark_rule(strokeWidth=2).encode(x=along("low"), x2="high:Q", color=tint),
        areas.mark_point(filled=True, size=110, opacity=1).encode(x=along("auc"), color=tint),
    ]
    return alt.LayerChart(layer=layers, height=90 + (16 + 12 * lines) * count)


def intervals_chart(named: Iterable[tuple[str, Auc]], description: str, stressed: str | None = None) -> Figure:
    """A row for each AUC. If one is `stressed`, the others are grey."""
    areas = pd.DataFrame(
        {"name": name, "order": order, "auc": area.value, "label": spelt(area), "interval": interval(area.interval)}
        | dict(zip(("low", "high"), area.interval or (None, None), strict=True))
        | {"muted": stressed not in (None, name)}
        for order, (name, area) in enumerate(named)
    ).astype({"auc": float, "low": float, "high": float})
    built = _intervals_spec(len(areas), 1 + int(areas["name"].str.count("\n").max()))
    return Figure(built, {"areas": areas, "chance": pd.DataFrame({"auc": [0.5]})}, description)
