"""The liquidity index and Amihud's measure over time."""

import pandas as pd

from ews.institutions.index import Averages, LiquidityIndex
from ews_app.charts import Figure, lines
from ews_app.parts.institutions.charts import Events, dated_columns, with_levels
from ews_app.topics.liquidity_index.text import LABELS


def _by_sector(averages: Averages, weighting: str) -> pd.DataFrame:
    return averages.sectors.pivot(index="date", columns="sector", values=weighting)


def index_panels(result: LiquidityIndex, weighting: str, events: Events) -> dict[str, Figure]:
    def drawn(series: pd.DataFrame) -> Figure:
        figure = lines(series, "Share of value kept", events, value_format=".2~%", zero=False, height=380)
        return with_levels(figure, (1.0, ""), (0.97, ""))  # So that a calm period is not magnified.

    sides = {"Liquidity index": result.chosen, "On CDS premiums": result.market}
    system = pd.DataFrame({label: side.system.set_index("date")[weighting] for label, side in sides.items() if side})
    return {"The system": drawn(system), "By sector": drawn(_by_sector(result.chosen, weighting))}


def amihud_panels(averages: Averages, weighting: str, unit: tuple[float, str], events: Events) -> dict[str, Figure]:
    factor, words = unit
    tables = {"The system": dated_columns(averages.system, **LABELS), "By sector": _by_sector(averages, weighting)}
    return {
        title: lines(series * factor, f"Price move, {words}", events, value_format=",.3~r", height=320)
        for title, series in tables.items()
    }
