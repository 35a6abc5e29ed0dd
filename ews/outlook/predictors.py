"""The six predictors of each country, under the quarter's end at which each was known."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, InputError, MissingTable, quoted, suggestion
from ews.parameters import Settings
from ews.stats.credit_gap import BURN_IN_QUARTERS, credit_gap
from ews.study.study import Study
from ews.text import day, listed

LABELS = {
    "credit_gap": "Credit-to-GDP gap",
    "household_credit": "Household credit",
    "business_credit": "Business credit",
    "house_prices": "House prices",
    "share_prices": "Share prices",
    "yield_curve": "Yield curve",
}
KEYS = list(LABELS)
NEEDS = {
    "credit_gap": ("credit_to_gdp",),
    "household_credit": ("household_credit",),
    "business_credit": ("business_credit",),
    "house_prices": ("real_house_prices",),
    "share_prices": ("share_prices", "cpi"),
    "yield_curve": ("long_rate", "short_rate"),
}
SERIES = [name for names in NEEDS.values() for name in names]
PRICE_LEVELS = ("cpi", "hicp", "price_level", "consumer_prices", "core_cpi")
LEAST_PREDICTORS = 3  # For a score.
CARRIED_QUARTERS = 3  # Share prices, the yield curve and any yearly figure stand for this long.


def noun(key: str) -> str:
    """A predictor as it stands inside a sentence."""
    label = LABELS[key][0].lower() + LABELS[key][1:]
    return f"the {label}" if key in ("credit_gap", "yield_curve") else label


def last_quarter(study: Study) -> pd.Timestamp:
    """The last quarter's end on or before the as-of date."""
    if study.today is None:
        raise CannotCompute("The outlook needs dated rows, and the study has none.")
    return pd.offsets.QuarterEnd().rollback(study.today)


def _price_level(macro: pd.DataFrame, settings: Settings) -> pd.Series | None:
    if (name := settings["outlook_price_level"]) is None:
        return next((macro[name] for name in PRICE_LEVELS if name in macro), None)
    if name not in macro:
        remedy = suggestion(name, macro.columns) if len(macro.columns) else "The study has no macro series."
        raise InputError(f"'outlook_price_level' names {quoted(name)}, which is not in the table 'macro'. {remedy}")
    return macro[name]


def _own_series(study: Study, settings: Settings) -> pd.DataFrame:
    """The columns of `countries`, from the study's `credit`, `market` and `macro`."""
    macro = study.tables.get("macro", pd.DataFrame())
    found = {name: macro[name] for name in SERIES if name in macro}
    if "credit" in study.tables:
        found["credit_to_gdp"] = study.tables["credit"]["credit_to_gdp"]
    if "credit_to_gdp" not in found:
        raise MissingTable("The outlook", "countries")
    if "market" in study.tables:
        found["share_prices"] = study.tables["market"]["close"]
    if (level := _price_level(macro, settings)) is not None:
        found["cpi"] = level
    if "term_spread" in macro:  # Only the difference of the two rates is used.
        found |= {"long_rate": macro["term_spread"], "short_rate": macro["term_spread"] * 0}
    return pd.concat(found, axis=1, sort=True)


def own_tables_suffice(study: Study) -> bool:
    """Whether `credit`, `market` and `macro` hold the series for enough predictors, however short they may be."""
    try:
        held = set(_own_series(study, study.settings).dropna(axis=1, how="all"))
    except InputError:
        return False
    return sum(held.issuperset(names) for names in NEEDS.values()) >= LEAST_PREDICTORS


@analysis
def quarterly_series(study: Study, settings: Settings) -> dict[str, pd.DataFrame]:
    """By country, each series' last value in every quarter up to the as-of date. It is empty for one with none yet.

    Without a table of countries there is one, under the study's name.
    """
    if "countries" in study.tables:
        given = {str(name): rows.set_index("date") for name, rows in study.tables["countries"].groupby("country")}
    else:
        given = {study.name: _own_series(study, settings)}
    last = last_quarter(study)
    found = {}
    for name, rows in given.items():
        rows = rows.reindex(columns=SERIES).astype(float).sort_index().loc[:last].dropna(how="all")
        quarters = rows.groupby(rows.index + pd.offsets.QuarterEnd(0)).last()
        dates = pd.date_range(quarters.index[0], last, freq="QE", unit="ns") if len(rows) else quarters.index
        found[name] = quarters.reindex(dates).rename_axis("date")
    return found


def _carried_if_yearly(predictor: pd.Series, source: pd.Series) -> pd.Series:
    """A figure after three empty quarters is a yearly one, and stands until the next is due. No later row decides."""
    in_last_year = source.rolling(CARRIED_QUARTERS + 1, min_periods=0).count()
    yearly = in_last_year.where(source.notna()).ffill() == 1
    return predictor.mask(yearly, predictor.ffill(limit=CARRIED_QUARTERS))


def predictors_of(series: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """One country's predictors from its quarterly series, each riskier when higher."""
    span = settings["outlook_change"]

    def growth(level: pd.Series) -> pd.Series:
        return np.log(level.where(np.isfinite(level) & (level > 0))).diff(span)

    gap = pd.Series(np.nan, series.index)
    with suppress(CannotCompute):
        gap = credit_gap(series["credit_to_gdp"]).reindex(series.index)
    late = {
        "credit_gap": gap,
        "household_credit": series["household_credit"].diff(span),
        "business_credit": series["business_credit"].diff(span),
        "house_prices": growth(series["real_house_prices"]),
    }
    prompt = pd.DataFrame(
        {
            "share_prices": growth(series["share_prices"] / series["cpi"]),
            "yield_curve": series["short_rate"] - series["long_rate"],
        }
    )
    carried = pd.DataFrame({key: _carried_if_yearly(values, series[NEEDS[key][0]]) for key, values in late.items()})
    return carried.shift(settings["outlook_lag"]).join(prompt.ffill(limit=CARRIED_QUARTERS))


@analysis
def predictors(study: Study, settings: Settings) -> pd.DataFrame:
    """A row for each country and quarter, indexed by both."""
    found = {
        name: predictors_of(rows, settings) for name, rows in quarterly_series(study, settings).items() if len(rows)
    }
    if not found:
        raise CannotCompute(f"The outlook has no data up to {day(last_quarter(study))}.")
    return pd.concat(found, names=["country", "date"])


def why_missing(key: str, series: pd.DataFrame, settings: Settings, own_tables: bool) -> str:
    """Why a predictor has no value in the last quarter of a country's series."""
    if absent := [name for name in NEEDS[key] if series[name].isna().all()]:
        if own_tables and key in ("share_prices", "yield_curve"):
            macro = "a price level" if key == "share_prices" else "a term spread"
            return "there is no market index" if absent == ["share_prices"] else f"the macro series lack {macro}"
        return "no data" if len(NEEDS[key]) == 1 else f"no {listed(map(quoted, absent))}"
    held = series[list(NEEDS[key])].dropna().index
    if held.empty:
        return f"{listed(map(quoted, NEEDS[key]))} never fall in the same quarter"
    prompt = key in ("share_prices", "yield_curve")
    lag = 0 if prompt else settings["outlook_lag"]
    first, last = series.index.get_loc(held[0]), series.index.get_loc(held[-1])
    yearly = len(held) > 1 and held.quarter.nunique() == 1
    if last < len(series) - 1 - lag - (CARRIED_QUARTERS if prompt or yearly else 0):
        return f"the data end on {day(held[-1])}"
    needed = {"credit_gap": BURN_IN_QUARTERS, "yield_curve": 0}.get(key, settings["outlook_change"]) + lag
    if len(series) - 1 - first < needed or (prompt and last - first < needed):
        return f"the data begin on {day(held[0])}, and it takes {needed} quarters more"
    if yearly and key not in ("credit_gap", "yield_curve") and settings["outlook_change"] % 4:
        return "the data are yearly, so growth must be over whole years"
    return "the data have a gap in a quarter that it needs"


def unit_doubts(series: pd.DataFrame) -> list[str]:
    """Series that look like fractions. Their changes would be tiny, rank near the middle and hide a boom."""
    largest = series.abs().max()
    doubted = [name for name in ("credit_to_gdp", "household_credit", "business_credit") if largest[name] < 4]
    if series["long_rate"].count() > 12 and max(largest["long_rate"], largest["short_rate"]) < 0.3:
        doubted += ["long_rate", "short_rate"]
    return doubted
