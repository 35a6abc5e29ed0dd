"""The liquidity index and Amihud's measure over time."""

import pandas as pd

from ews.institutions.discount import FLOOR
from ews.institutions.index import Averages, LiquidityIndex
from ews.text import percent
from ews_app.charts import Figure, lines
from ews_app.parts.institutions.charts import Events, dated_columns, with_levels
from ews_app.topics.liquidity_index.text import LABELS, amihud_unit


def _index_lines(series: pd.DataFrame, events: Events) -> Figure:
    figure = lines(series, "Share of value kept", events, value_format=".2~%", zero=False, height=320)
    ceiling = (1 - FLOOR, f"Highest that the model allows: {percent(1 - FLOOR, 2)}")
    # Room for the label above the line, and no magnifying of a calm period below it.
    return with_levels(figure, ceiling, (1.0, ""), (0.97, ""))


def _by_sector(averages: Averages, weighting: str) -> pd.DataFrame:
    return averages.sectors.pivot(index="date", columns="sector", values=weighting)


def index_chart(result: LiquidityIndex, events: Events = None) -> Figure:
    return _index_lines(dated_columns(result.chosen.system, **LABELS), events)


def sector_index_chart(result: LiquidityIndex, weighting: str, events: Events = None) -> Figure:
    return _index_lines(_by_sector(result.chosen, weighting), events)


def market_chart(chosen: Averages, market: Averages, weighting: str, events: Events = None) -> Figure:
    sides = {"From share prices": chosen, "From CDS premiums": market}
    series = {label: side.system.set_index("date")[weighting] for label, side in sides.items()}
    return _index_lines(pd.DataFrame(series), events)


def amihud_chart(averages: Averages, weighting: str | None = None, events: Events = None) -> Figure:
    """The system under every weighting, or the sectors under one."""
    factor, unit = amihud_unit(averages)
    series = dated_columns(averages.system, **LABELS) if weighting is None else _by_sector(averages, weighting)
    return lines(series * factor, f"Price move, {unit}", events, value_format=",.3~r", height=320)
