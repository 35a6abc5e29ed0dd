"""Scenarios side by side, and predictions beside what followed."""

import pandas as pd

from ews_app.charts import Figure, lines
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.charts import dots
from ews_app.topics.compare.text import DISTANCES, by_institution
from scenarios.questions.comparison import Comparison
from scenarios.questions.replay_record import ChainBacktest


def comparison_chart(result: Comparison, measure: str) -> Figure:
    table = by_institution(result, measure)
    cases = {scenario.name: table[str(position)] for position, scenario in enumerate(result.scenarios)}
    return dots(table, {"Baseline": table["baseline"], **cases}, outcomes.label(measure))


def backtest_chart(result: ChainBacktest) -> Figure:
    table = result.institutions
    return dots(table, {text: table[key] for key, text in DISTANCES.items()}, "Distance to default", ".2~f")


def record_chart(record: pd.DataFrame, events: pd.DataFrame | None) -> Figure:
    names = {"error": "The model", "no_change_error": "Assuming no change"}
    return lines(
        record.set_index("end")[list(names)].rename(columns=names), "Mean error in distance to default", events
    )
