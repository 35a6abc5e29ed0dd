"""An indicator against its threshold, and its AUC by horizon."""

import pandas as pd

from ews.calibration.calibrating import Calibration
from ews_app.charts import (
    BLUE,
    GREY,
    VERMILION,
    Figure,
    alt,
    date_axis,
    date_tip,
    rows,
    shaded_events,
    shading,
    spec,
    tips,
)
from ews_app.parts.indicators import figure
from ews_app.parts.signal.charts import AMBER


@spec
def _indicator_spec() -> alt.LayerChart:
    y = alt.Y("value:Q", title=None, axis=alt.Axis(format=",.4~r"), scale=alt.Scale(zero=False))
    line = rows("line").encode(x=date_axis(), y=y, tooltip=[date_tip(), *tips(value=("Value", ",.4~r"))])
    threshold = rows("threshold").encode(y=y)
    label = threshold.mark_text(color="currentColor", align="left", dx=6, x="width", fontWeight="bold")
    layers = [
        shading(),
        line.mark_line(color=BLUE, strokeWidth=1.6),
        threshold.mark_rule(color=AMBER, strokeDash=[6, 4], strokeWidth=1.5),
        label.encode(text="label:N"),
        line.transform_filter("datum.warning").mark_point(color=VERMILION, filled=True, size=28, opacity=1),
    ]
    return alt.LayerChart(layer=layers, height=290)


def indicator_chart(result: Calibration, crises: pd.DataFrame) -> Figure:
    reading = result.reading
    history = reading.history
    line = pd.DataFrame({"date": history.index, "value": result.indicator.sign * history.to_numpy()})
    line["warning"] = history.to_numpy() >= result.score.threshold
    own = crises[crises["country"].isin([reading.country, ""])] if reading.country else crises
    data = {
        "line": line,
        "threshold": pd.DataFrame({"value": [result.threshold], "label": [f"Threshold {figure(result.threshold)}"]}),
        "shaded": shaded_events(own.assign(end=own["end"].fillna(history.index[-1])), line["date"]),
    }
    return Figure(_indicator_spec(), data, f"{result.indicator.label} over time. Warnings are dots, and crises shaded")


@spec
def _horizon_spec() -> alt.LayerChart:
    x = alt.X("quarters:Q", title="Quarters before the start", scale=alt.Scale(reverse=True, nice=False))
    y = alt.Y("auc:Q", title="AUC", scale=alt.Scale(domain=[0, 1]))
    hover = tips(quarters=("Quarters", "d"), auc=("AUC", ".2f"), crises=("Crises", "d"))
    layers = [
        rows("chance").mark_rule(color=GREY, strokeDash=[4, 4]).encode(y=y),
        rows("areas").mark_line(color=BLUE, point=True).encode(x=x, y=y, tooltip=hover),
    ]
    return alt.LayerChart(layer=layers, height=240)


def horizon_chart(result: Calibration) -> Figure:
    data = {"areas": result.by_horizon.dropna(), "chance": pd.DataFrame({"auc": [0.5]})}
    return Figure(_horizon_spec(), data, "The AUC at each horizon before a crisis")
