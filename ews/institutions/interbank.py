"""The interbank spread: Chang and Chung's measure of liquidity risk in the market as a whole."""

import pandas as pd

from ews.arrays import Array
from ews.errors import check_names
from ews.parameters import Settings
from ews.study.study import Study

MAX_AGE = pd.Timedelta(days=100)
_USUAL_ENDINGS = ("interbank_spread", "ted_spread", "funding_spread")
_RATES = ("interbank_rate", "deposit_rate")


def candidates(study: Study) -> dict[str, pd.Series]:
    """Every series that could be named as the spread."""
    tables = [study.tables[name] for name in ("macro", "series", "indicators") if name in study.tables]
    return {str(name): column for table in tables for name, column in table.items()}


def interbank_spread(study: Study, settings: Settings) -> pd.Series | None:
    """The series that `interbank_series` names, else the paper's difference of two rates, else one with a usual name.

    Values are fractions, and the result's name says where it came from.
    """
    series = candidates(study)
    chosen = settings["interbank_series"]
    if chosen:
        check_names("interbank_series", [chosen], series)
        return series[chosen].dropna() / 100
    if all(name in series for name in _RATES):
        interbank, deposit = (series[name].dropna() for name in _RATES)
        return ((interbank - latest_values(deposit, interbank.index)) / 100).dropna().rename(" less ".join(_RATES))
    usual = (name for end in _USUAL_ENDINGS for name in series if f"_{name.lower()}".endswith(f"_{end}"))
    return series[found].dropna() / 100 if (found := next(usual, None)) else None


def latest_values(series: pd.Series, dates: pd.Index | pd.Series) -> Array:
    """The last value on or before each date, unless it is too old to stand for it."""
    days = pd.DatetimeIndex(dates)
    return series.reindex(days.unique(), method="ffill", tolerance=MAX_AGE).reindex(days).to_numpy()
