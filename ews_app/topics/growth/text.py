"""Growth at risk in sentences. Growth is in percent a year."""

import pandas as pd

from ews.errors import quoted
from ews.systemic.coverage import Coverage
from ews.systemic.growth import YEAR, GrowthAtRisk, GrowthUnderStress
from ews.systemic.quarters import Quarters
from ews.text import counted, day, listed, number, percent
from ews_app.blocks import KeyFigure

_AT_RISK = "The 5% quantile: one time in twenty, growth is expected to be lower."
_NOTABLE = 0.5  # Points of growth.
_NEAR_CEILING = 0.9
_KINDS = {"level": "a level", "rate": "percent at a yearly rate", "change": "percent on the period before"}


def rate(growth: float) -> str:
    return f"{number(growth, 1)}%"


def _conditions(data: Quarters) -> str:
    return quoted(data.conditions) if data.conditions else "the stress index"


def answer_sentence(result: GrowthAtRisk, record: Coverage | None) -> str:
    low, _, median, _, _ = result.at(result.conditions)
    year = None if record is None else record.horizons.iloc[-1]
    today = result.at(result.quarters.today)[0]
    since = ""
    doubt = ""
    if today < low - _NOTABLE:
        since = f" Conditions have tightened: at their latest level the first figure would be {rate(today)}."
    if year is not None and year["poor"]:
        doubt = f" Do not rely on those odds: in the past, {_misses(year)}."
    elif year is None or year["short"]:
        doubt = " The sample is too short to vouch for those odds."
    return (
        f"Over the year from {day(result.date)}, the model gives one chance in twenty that growth in "
        f"{quoted(result.quarters.output)} is below {rate(low)}, and its median is {rate(median)}.{since}{doubt}"
    )


def _misses(score: pd.Series) -> str:
    return (
        f"growth fell below the 5% quantile after {score['below']} of {counted(score['forecasts'], 'forecast')} "
        f"({percent(score['share_below'], 0)}), and the 90% band held {percent(score['share_inside'], 0)} of outcomes"
    )


def data_sentence(result: GrowthAtRisk) -> str:
    data = result.quarters
    first = result.quarters.table.dropna().index[0]
    monthly = " It is monthly, so it stands in for GDP, averaged by quarter. It may swing far more than GDP does."
    return (
        f"Output is {quoted(data.output)}, read as {_KINDS[data.kind]}.{monthly * data.monthly} Conditions are each "
        f"quarter's mean of {_conditions(data)}. The sample starts in {first:%B %Y}."
    )


def cards(result: GrowthAtRisk) -> list[KeyFigure]:
    year, quarter = (result.at(result.conditions, horizon) for horizon in (YEAR, 1))
    ended = f"quarter to {result.date:%B %Y}"
    return [
        KeyFigure("Growth at risk, next year", rate(year[0]), f"median {rate(year[2])}", _AT_RISK),
        KeyFigure("Next quarter, yearly rate", rate(quarter[0]), f"median {rate(quarter[2])}", _AT_RISK),
        KeyFigure("Latest growth, yearly rate", rate(result.growth), ended),
        KeyFigure(
            "Conditions" if result.quarters.conditions else "Stress index", number(result.conditions), f"mean, {ended}"
        ),
    ]


def stress_sentence(result: GrowthAtRisk, under: GrowthUnderStress, scenario: str) -> str:
    data = result.quarters
    cases = under.cases.set_index("case")
    today = cases.loc["today"]
    if under.effect is None:
        return (
            f"Were {_conditions(data)} to stay at {number(today['conditions'])}, its level on {day(data.dated)}, the "
            f"year's 5% quantile would be {rate(today['year'])}. {under.reason}"
        )
    stressed = cases.loc["scenario"]
    text = (
        f"With {scenario}, {_conditions(data)} goes from {number(today['conditions'])} on {day(data.dated)} to "
        f"{number(stressed['conditions'])}. If that lasted a quarter, the year's 5% quantile of growth would go from "
        f"{rate(today['year'])} to {rate(stressed['year'])}."
    )
    if not data.conditions and stressed["conditions"] > _NEAR_CEILING:
        text += " The index cannot pass 1, so this understates the cost."
    if under.omitted:
        text += f" It omits what the index does not feel: {listed(under.omitted)}."
    return text


def record_sentence(record: Coverage) -> str:
    year = record.horizons.iloc[-1]
    verdict = ""
    if year["poor"]:
        verdict = "Coverage is poor."
    elif not year["short"]:
        verdict = "A year ahead, coverage is fair."
    if year["short"]:
        verdict += " The record is too short to vouch for a 5% quantile."
    if record.horizons["poor"].iloc[0] and not year["poor"]:
        verdict += " A quarter ahead, coverage is poor."
    beat = "better" if year["gain"] > 0 else "no better"
    return (
        f"{verdict} A year ahead, from {year['start']:%Y}, {_misses(year)}. The quantile did {beat} than one from "
        "past growth alone."
    ).strip()
