"""Growth at risk in sentences and tables. Growth is in percent a year."""

import pandas as pd

from ews.errors import quoted
from ews.systemic.coverage import Coverage
from ews.systemic.growth import YEAR, GrowthAtRisk, GrowthUnderStress
from ews.systemic.quarters import Quarters
from ews.text import counted, day, listed, number, percent
from ews_app.blocks import KeyFigure
from ews_app.table import Column, Table

_AT_RISK = "The 5% quantile: one time in twenty, growth is expected to be lower."
_NOTABLE = 0.5  # Points of growth.
_NEAR_CEILING = 0.9
_KINDS = {"level": "a level", "rate": "percent at a yearly rate", "change": "percent on the period before"}
_CASES = {"today": "At its latest level", "scenario": "In the scenario"}
_AHEAD, _QUANTILE = Column("horizon", "Quarters ahead", "number", 0), Column("quantile", "Quantile", "percent", 0)


def rate(growth: float) -> str:
    return f"{number(growth, 1)}%"


def _conditions(data: Quarters) -> str:
    return quoted(data.conditions) if data.conditions else "the stress index"


def answer_sentence(result: GrowthAtRisk, record: Coverage | None) -> str:
    low, _, median, _, _ = result.at(result.conditions)
    year = None if record is None else record.horizons.iloc[-1]
    today, since, doubt = result.at(result.quarters.today)[0], "", ""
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
    data, first = result.quarters, result.quarters.table.dropna().index[0]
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
    data, cases = result.quarters, under.cases.set_index("case")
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


def stress_table(under: GrowthUnderStress) -> Table:
    columns = [Column("case", "Conditions"), Column("conditions", "Level", "number")]
    columns += [Column(key, f"5% quantile, next {key}", "number", 1) for key in ("quarter", "year")]
    note = "Growth in percent at a yearly rate. It is how growth has gone with such conditions, not what they caused."
    return Table(
        "Growth at risk in the scenario", under.cases.assign(case=under.cases["case"].map(_CASES)), columns, note
    )


def record_sentence(record: Coverage) -> str:
    year = record.horizons.iloc[-1]
    verdict = "Coverage is poor." if year["poor"] else "" if year["short"] else "A year ahead, coverage is fair."
    if year["short"]:
        verdict += " The record is too short to vouch for a 5% quantile."
    if record.horizons["poor"].iloc[0] and not year["poor"]:
        verdict += " A quarter ahead, coverage is poor."
    beat = "better" if year["gain"] > 0 else "no better"
    return (
        f"{verdict} A year ahead, from {year['start']:%Y}, {_misses(year)}. The quantile did {beat} than one from "
        "past growth alone."
    ).strip()


def record_table(record: Coverage) -> Table:
    columns = [
        _AHEAD,
        Column("forecasts", "Forecasts", "number", 0),
        Column("share_below", "Below the 5% quantile", "percent", 0, "It should be 5%."),
        Column("share_inside", "Inside the 90% band", "percent", 0, "It should be 90%."),
        Column(
            "gain", "Gain over past growth", "percent", 0, "Quantile loss saved against earlier outcomes' quantile."
        ),
        Column("poor", "Poor", "flag", help="Either was missed over twice as often as it should be."),
    ]
    return Table(
        "Coverage out of sample", record.horizons, columns, "Fitted anew each year, to the outcomes known by then."
    )


def fan_table(result: GrowthAtRisk) -> Table:
    columns = [_AHEAD, _QUANTILE, Column("forecast", "Forecast", "number", 1)]
    columns += [Column("constant", "Constant", "number", 3), Column("growth", "Slope on growth", "number", 3)]
    columns += [Column("conditions", "Slope on conditions", "number", 3), Column("quarters", "Quarters", "number", 0)]
    columns += [
        Column("shift", "Shift", "number", 2, "A tail is moved out by its errors on years left out of the fit.")
    ]
    rows = result.coefficients.assign(forecast=result.fan["growth"])
    return Table("Quantiles and their regressions", rows, columns, "Of mean growth, in percent at a yearly rate.")
