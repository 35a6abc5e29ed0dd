"""Scenarios side by side, and predictions beside what followed."""

from collections.abc import Callable

import pandas as pd

from ews_app.charts import BLUE, Figure, lines
from ews_app.parts.bars import bars
from ews_app.parts.scenario.charts import MOST_ROWS, dots
from ews_app.parts.scenario.outcomes import Units
from ews_app.topics.compare.tables import cases
from ews_app.topics.compare.text import DISTANCES, systems
from scenarios.questions.comparison import Comparison
from scenarios.questions.replay_record import ChainBacktest


def listed_chart(result: Comparison, each: pd.DataFrame, units: Units) -> Figure:
    shown = each.head(MOST_ROWS)
    return dots(shown, {name: shown[key] for key, name in cases(result).items()}, units.label)


def banks_chart(result: Comparison, key: str, title: str, text: Callable[[float], str]) -> Figure:
    figures = [system[key] for system in systems(result, "banks_sunk")]
    table = {
        "name": list(cases(result).values()),
        "start": 0.0,
        "end": figures,
        "text": list(map(text, figures)),
        "colour": BLUE,
    }
    return bars(pd.DataFrame(table), title)


def backtest_chart(result: ChainBacktest) -> Figure:
    shown = result.institutions.head(MOST_ROWS)
    return dots(shown, {text: shown[key] for key, text in DISTANCES.items()}, "Distance to default", ".2~f")


def record_chart(record: pd.DataFrame, events: pd.DataFrame | None) -> Figure:
    names = {"error": "The model", "no_change_error": "Assuming no change"}
    return lines(
        record.set_index("end")[list(names)].rename(columns=names), "Mean error in distance to default", events
    )
