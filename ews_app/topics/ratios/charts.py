"""Liquidity ratios across institutions, and over time."""

import pandas as pd

from ews.institutions.traditional import RATIOS
from ews.parameters import Settings
from ews.text import percent
from ews_app.charts import Figure, lines
from ews_app.parts.institutions.charts import Events, dots, with_levels
from ews_app.topics.ratios.text import weakest

MOST_DOTS = 12
_STATES = ("Meets the minimum", "Under the minimum")


def history_chart(past: pd.DataFrame, minimum: float, events: Events) -> Figure | None:
    series = past.filter(["lcr", "nsfr"]).rename(columns=str.upper).dropna(how="all")
    if len(series) < 2:
        return None
    figure = lines(series, "Ratio at each report", events, value_format=".1~%", height=400)
    return with_levels(figure, (minimum, f"Minimum LCR {percent(minimum, 0)}"))


def weakest_panels(institutions: pd.DataFrame, ratios: list[str], settings: Settings) -> dict[str, Figure]:
    panels = {}
    for ratio in ratios:
        shown = weakest(institutions, ratio).head(MOST_DOTS)
        marks = pd.DataFrame({"label": shown["label"], "value": shown[ratio]})
        level = None
        if minimum := RATIOS[ratio].minimum:
            marks["state"] = [_STATES[ratio in breaches] for breaches in shown["breaches"]]
            level = settings.fraction(minimum)
        states = _STATES if minimum else None
        panels[f"{RATIOS[ratio].label}: the weakest"] = dots(marks, ratio.upper(), ".1~%", level, states)
    return panels
