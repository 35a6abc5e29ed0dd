"""Growth at risk in sentences and key figures. Growth is in percent a year."""

import pandas as pd

from ews.systemic.coverage import Coverage
from ews.systemic.growth import GrowthAtRisk, GrowthUnderStress
from ews.systemic.quarters import YEAR
from ews.text import counted, listed, number, percent
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.macro import series_name

_AT_RISK = "The 5% quantile: one time in twenty, growth is expected to be lower."
_NOTABLE = 0.5  # Points of growth.
_NEAR_CEILING = 0.9
_KINDS = {
    "level": "a level",
    "log": "a natural logarithm",
    "log10": "a logarithm to base 10",
    "rate": "growth at a yearly rate",
    "change": "growth on the period before",
    "yearly": "growth on a year before, which gives the year ahead but no single quarter",
}


def rate(growth: float) -> str:
    return f"{number(growth, 1)}%"


def answer(result: GrowthAtRisk, record: Coverage | None) -> Answer:
    low = result.at(result.conditions)[0]
    today = result.at(result.quarters.today)[0]
    year = None if record is None else record.horizons.iloc[-1]
    told = [f"At today's tighter conditions, below {rate(today)}."] if today < low - _NOTABLE else []
    if year is not None and year["poor"]:
        told.append("Those odds have not held in the past.")
    elif year is None or year["short"]:
        told.append("The record is too short to judge.")
    else:
        told.append("Past forecasts have held fairly well.")
    until = result.date + pd.offsets.QuarterEnd(YEAR)
    output = series_name(result.quarters.output)
    lead = f"{output}: one chance in twenty of growth below {rate(low)} in the year to {until:%B %Y}."
    return Answer(" ".join(told), lead=lead, brief="Growth at risk")


def figures(result: GrowthAtRisk, record: Coverage | None) -> list[KeyFigure]:
    year, quarter = (result.at(result.conditions, horizon) for horizon in (YEAR, 1))
    ended = f"quarter to {result.date:%B %Y}"
    found = [KeyFigure("Growth at risk, next year", rate(year[0]), f"median {rate(year[2])}", _AT_RISK)]
    if result.quarters.kind == "yearly":
        found.append(KeyFigure("Latest growth, on a year before", rate(result.growth), ended))
    else:
        found.append(KeyFigure("Next quarter, yearly rate", rate(quarter[0]), f"median {rate(quarter[2])}", _AT_RISK))
        found.append(KeyFigure("Latest growth, yearly rate", rate(result.growth), ended))
    label = "Conditions" if result.quarters.conditions else "Stress index"
    found.append(KeyFigure(label, number(result.conditions), f"mean, {ended}"))
    if record:
        past = record.horizons.iloc[-1]
        note = f"of {counted(past['forecasts'], 'forecast')}; should be 5%"
        found.append(KeyFigure("Past growth below it", percent(past["share_below"], 0), note))
    return found


def data_sentence(result: GrowthAtRisk) -> str:
    data = result.quarters
    told = f"Output is {series_name(data.output)}, read as {_KINDS[data.kind]}."
    if data.monthly:
        told += " It stands in for GDP, and may swing far more."
    return f"{told} Conditions are {series_name(data.conditions) if data.conditions else 'the stress index'}."


def stress_sentence(result: GrowthAtRisk, under: GrowthUnderStress) -> str:
    today, stressed = (under.cases.set_index("case").loc[case] for case in ("today", "scenario"))
    told = (
        f"If the scenario lasted a quarter, growth at risk would go from {rate(today['year'])}, at today's "
        f"conditions, to {rate(stressed['year'])}."
    )
    if not result.quarters.conditions and stressed["conditions"] > _NEAR_CEILING:
        told += " The index cannot pass 1, so this understates the cost."
    if under.omitted:
        told += f" It omits what the index does not feel: {listed(under.omitted)}."
    return told
