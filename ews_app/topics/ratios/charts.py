"""Liquidity ratios across institutions, and over time."""

import pandas as pd

from ews.institutions.listing import distinct_names
from ews.institutions.traditional import RATIOS
from ews.text import percent
from ews_app.charts import Figure, alt, lines, spec
from ews_app.parts.institutions.charts import Events, dots_layer, with_levels
from ews_app.parts.institutions.text import MOST_INSTITUTIONS


def ratio_history_chart(past: pd.DataFrame, minimum: float, events: Events = None) -> Figure | None:
    series = past.filter(["lcr", "nsfr"]).rename(columns=str.upper).dropna(how="all")
    if len(series) < 2:
        return None
    figure = lines(series, "Ratio at each report", events, value_format=".1~%", height=400)
    return with_levels(figure, (minimum, f"Minimum LCR {percent(minimum, 0)}"))


_MINIMUM_STATES = ("Meets the minimum", "Under the minimum")


@spec
def _ratio_spec(title: str, count: int) -> alt.LayerChart:
    dots, level, _ = dots_layer(title, ".1~%", _MINIMUM_STATES, False)
    return alt.LayerChart(layer=[level, dots], height=120 + 18 * count)


def ratio_chart(institutions: pd.DataFrame, ratio: str, minimum: float) -> Figure | None:
    """The lowest institutions against the minimum."""
    shown = institutions.dropna(subset=ratio).nsmallest(MOST_INSTITUTIONS, ratio)
    if shown.empty:
        return None
    names = distinct_names(shown)
    states = [_MINIMUM_STATES[ratio in breaches] for breaches in shown["breaches"]]
    dots = pd.DataFrame({"label": names, "value": shown[ratio], "state": states, "place": range(len(shown))})
    data = {"dots": dots, "level": pd.DataFrame({"value": [minimum]})}
    title = RATIOS[ratio].label
    return Figure(_ratio_spec(title, len(shown)), data, f"{title} of each institution, against the minimum")
