"""The probit's curve."""

import numpy as np
import pandas as pd

from ews.stress_index.validation import Validation
from ews.text import percent
from ews_app.charts import (
    BLUE,
    GREY,
    VERMILION,
    Figure,
    alt,
    rows,
    spec,
    tips,
)
from ews_app.parts.stress_index.charts import INDEX_TITLE, UNIT, threshold_layers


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
        latest.mark_text(color="currentColor", align="right", dx=-6, dy=-12, text="Latest"),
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
    description = "The fitted curve, and the share of days that were stressed at each level of the index"
    return Figure(_curve_spec(), data, description)
