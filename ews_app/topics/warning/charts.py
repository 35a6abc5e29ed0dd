"""A signal's ROC curve, and what each threshold costs."""

import numpy as np
import pandas as pd

from ews.warning.assessment import Assessment
from ews.warning.calibration import ThresholdSpread
from ews_app.charts import BLUE, GREY, LEGEND, PURPLE, SKY, VERMILION, Figure, alt, rows, spec, tips
from ews_app.parts.signal.charts import AMBER, signal_axis, threshold_rows

_COSTS = {"miss_rate": "Events missed", "false_alarm_rate": "False alarms"}


def _threshold_colour() -> alt.Color:
    scale = alt.Scale(domain=["amber", "red"], range=[AMBER, VERMILION])
    return alt.Color("colour:N", scale=scale, legend=None)


@spec
def _roc_spec(form: str) -> alt.LayerChart:
    unit = alt.Scale(domain=[0, 1])
    share = alt.Axis(format=".0%", tickCount=5)
    x = alt.X("false_alarm_rate:Q", title="False-alarm rate", scale=unit, axis=share)
    y = alt.Y("hit_rate:Q", title="Hit rate", scale=unit, axis=share)
    hover = tips(
        threshold=("Threshold", form), hit_rate=("Hit rate", ".0%"), false_alarm_rate=("False-alarm rate", ".0%")
    )
    chosen = rows("chosen").encode(x=x, y=y, tooltip=hover)
    layers = [
        rows("chance").mark_line(color=GREY, strokeDash=[4, 4], strokeWidth=1).encode(x=x, y=y),
        rows("curve").mark_line(color=BLUE).encode(x=x, y=y, order=alt.Order("step:Q"), tooltip=hover),
        chosen.mark_point(filled=True, size=130, opacity=1).encode(color=_threshold_colour()),
        chosen.mark_text(color="currentColor", align="left", dx=9, dy=11, fontWeight="bold").encode(text="label:N"),
    ]
    return alt.LayerChart(layer=layers, height=320)


def roc_chart(result: Assessment) -> Figure | None:
    curve = result.signal.evidence.roc
    level = result.signal
    if curve is None:
        return None
    rates = pd.DataFrame([vars(scored) for scored in (level.performance, level.red) if scored], columns=curve.columns)
    data = {
        "chance": pd.DataFrame({"false_alarm_rate": [0, 1], "hit_rate": [0, 1]}),
        "curve": curve.replace([np.inf, -np.inf], np.nan).assign(step=curve.index),
        "chosen": threshold_rows(result).merge(rates.drop_duplicates("threshold"), on="threshold"),
    }
    return Figure(
        _roc_spec(signal_axis(result.subject)[1]), data, "The ROC curve: hits against false alarms at every threshold"
    )


@spec
def _trade_off_spec(title: str, form: str) -> alt.LayerChart:
    x = alt.X("threshold:Q", title=title, axis=alt.Axis(format=form), scale=alt.Scale(zero=False, nice=False))
    y = alt.Y("share:Q", title="Share", scale=alt.Scale(domain=[0, 1]), axis=alt.Axis(format=".0%", tickCount=5))
    names = list(_COSTS.values())
    colour = alt.Color("cost:N", scale=alt.Scale(domain=names, range=[PURPLE, BLUE]), legend=LEGEND)
    dash = alt.StrokeDash("cost:N", scale=alt.Scale(domain=names, range=[[1, 0], [6, 3]]), legend=LEGEND)
    hover = tips(threshold=("Threshold", form), share=("Share", ".0%"))
    curves = rows("curves").mark_line(interpolate="step-before", strokeWidth=2)
    layers = [
        rows("band").mark_rect(color=SKY, opacity=0.18).encode(x=x, x2="upper:Q"),
        curves.encode(x=x, y=y, color=colour, strokeDash=dash, tooltip=hover),
    ]
    for name, tint, dx in (("amber", AMBER, -4), ("red", VERMILION, 4)):
        threshold = rows("threshold").transform_filter(f"datum.colour == '{name}'").encode(x=x)
        label = threshold.mark_text(
            color="currentColor", align="left" if dx > 0 else "right", dx=dx, y=-8, fontWeight="bold"
        )
        layers += [threshold.mark_rule(color=tint, strokeWidth=1.5), label.encode(text="label:N")]
    layers.append(
        rows("chosen").mark_point(color=AMBER, filled=True, size=90, opacity=1).encode(x=x, y=y, tooltip=hover)
    )
    return alt.LayerChart(layer=layers, height=300)


def trade_off_chart(result: Assessment, spread: ThresholdSpread) -> Figure | None:
    """The band holds nine in ten of the thresholds chosen on resampled histories."""
    curve = result.signal.evidence.roc
    chosen = result.signal.performance
    if curve is None:
        return None

    def costs(rates: pd.DataFrame) -> pd.DataFrame:
        both = rates.assign(miss_rate=1 - rates["hit_rate"]).rename(columns=_COSTS)
        return both.melt("threshold", list(_COSTS.values()), "cost", "share")

    # A row's rates hold for every threshold above the last row's score and up to its own.
    scores = np.unique(result.observations.dropna(subset="event")["value"])
    data = {
        "curves": costs(curve.iloc[:-1].assign(threshold=scores)),
        "chosen": costs(pd.DataFrame([vars(chosen)] if chosen else [], columns=curve.columns)),
        "threshold": threshold_rows(result),
        "band": pd.DataFrame([spread.interval] if spread.interval else [], columns=["threshold", "upper"]),
    }
    description = "Missed events and false alarms at every threshold, with the chosen one"
    return Figure(_trade_off_spec(*signal_axis(result.subject, "Threshold")), data, description)
