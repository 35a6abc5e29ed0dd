"""An indicator: a column or a built-in signal, in the form in which it is read, as it was known in each period."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, InputError, MissingTable, quoted, suggestion
from ews.evaluation.labels import period_number
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.signals import OPTION, own_series, signals
from ews.stats.credit_gap import BURN_IN_QUARTERS, credit_gap
from ews.stats.ranks import past_ranks
from ews.study.columns import own_columns
from ews.study.study import Study
from ews.text import capital, counted

ALONE = ""  # In the place of a country, for a series that names none.
SERIES_BY_COUNTRY = "series"  # The name of that table as one indicator, where each of its columns is a country.
RANK_MONTHS = 60
DAILY_DAYS = 20  # Data that are closer together are read at each month's end.
_CRISIS = re.compile(r"(?i)cris[ie]|krise|distress|危機|危机")


@dataclass(frozen=True)
class Indicator(CompactRepr):
    """`form` is as the parameter `indicator_form`, over so many `months`. With `low`, low values are the risky ones."""

    name: str
    form: str = "level"
    months: int = 12
    lag_days: int = 0
    low: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.low else 1

    @property
    def form_label(self) -> str:
        span = counted(self.months // 12, "year") if self.months % 12 == 0 else counted(self.months, "month")
        forms = {"change": f"change over {span}", "growth": f"growth over {span}", "gap": "gap from trend"}
        return (forms | {"rank": "rank in its past"}).get(self.form, "")

    @property
    def label(self) -> str:
        return name_label(self.name) + (f" ({self.form_label})" if self.form_label else "")


@dataclass(frozen=True)
class Panel(CompactRepr):
    """`values` has a row for each period of so many `months`, at its end, and a column for each country.

    `daily` says that the data were closer together than that.
    """

    values: pd.DataFrame
    months: int
    daily: bool

    @property
    def by_country(self) -> bool:
        return ALONE not in self.values


def name_label(name: str) -> str:
    if name in signals():
        return signals()[name].label
    return re.sub(r"\b(gdp|cpi|vix|Gdp|Cpi|Vix)\b", lambda word: word[0].upper(), capital(name.replace("_", " ")))


def _countries_as_columns(study: Study) -> list[str]:
    """As in the World Bank's files. The list of crises tells them from other series."""
    whole = study.with_hindsight.tables
    columns = list(whole.get("series", ()))
    struck = set(whole["crises"]["country"]) if "crises" in whole else set()
    return columns if len(struck.intersection(columns)) > 1 else []


def _column(study: Study, name: str) -> pd.DataFrame:
    if name == SERIES_BY_COUNTRY and _countries_as_columns(study):
        return study.tables["series"]
    table, column = own_columns(study)[name]
    rows = study.tables[table]
    if "country" in rows and not isinstance(rows.index, pd.DatetimeIndex):
        return rows.pivot(index="date", columns="country", values=column).rename_axis(columns=None)
    return rows[[column]].set_axis([ALONE], axis=1)


@analysis
def flag_columns(study: Study, settings: Settings) -> list[str]:
    """Those that hold only 0 and 1, and so can date crises. One that is called so comes first."""
    held = {name: study.with_hindsight.tables[table][column] for name, (table, column) in own_columns(study).items()}
    flags = [name for name, values in held.items() if (values.isin((0, 1)) | values.isna()).all() and values.any()]
    return sorted(flags, key=lambda name: not names_crises(name))


def names_crises(name: str) -> bool:
    return bool(_CRISIS.search(name))


def column_names(study: Study) -> list[str]:
    """The user's own indicators."""
    countries = _countries_as_columns(study)
    dates = [name for name in flag_columns(study) if names_crises(name)]
    own = [name for name in own_columns(study) if name not in (*countries, *dates)]
    return [SERIES_BY_COUNTRY, *own] if countries else own


def built_in(study: Study) -> list[str]:
    """The signals that the study's tables may give. A column of the user's keeps its name."""
    needs = {"stress_index": "segments", "credit_gap": "credit", "capital_shortfall": "market_caps"}
    own = own_columns(study)
    usable = (name for name, signal in signals().items() if not signal.caveat and name not in own)
    return [name for name in usable if needs.get(name, "market") in study.tables]


def checked_name(study: Study, name: str, parameter: str) -> str:
    if name not in (known := [*column_names(study), *built_in(study)]):
        advice = suggestion(name, known)
        raise InputError(f"'{parameter}' names {quoted(name)}, which this study does not have. {advice}")
    return name


def plain_indicator(study: Study, name: str, settings: Settings) -> Indicator:
    """As it is. A built-in signal has its lag and its direction already."""
    if name in built_in(study):
        return Indicator(name)
    return Indicator(name, lag_days=settings["series_lag_days"], low=name in settings["low_means_risk"])


def chosen_indicator(study: Study, settings: Settings) -> Indicator:
    """With none named, the user's first series; or else the countries' credit gap; or else the option."""
    form = settings["indicator_form"]
    if name := settings["indicator"]:
        checked_name(study, name, "indicator")
    elif (name := settings["signal"]) not in (None, OPTION, *_with_own_thresholds(study)):
        name = checked_name(study, own_series(study).get(name, name), "signal")
    elif (name := _first_name(study)) == "credit_to_gdp" and form == "level":
        form = "gap"
    indicator = replace(plain_indicator(study, name, settings), form=form)
    return replace(indicator, months=settings["indicator_months"]) if form in ("change", "growth") else indicator


def _with_own_thresholds(study: Study) -> list[str]:
    return [name for name, signal in signals().items() if signal.caveat and name not in own_columns(study)]


def _first_name(study: Study) -> str:
    tables = own_columns(study)
    columns = column_names(study)
    own = [name for name in columns if name not in tables or tables[name][0] in ("country_series", "series")]
    credit = ["credit_to_gdp"] if "credit_to_gdp" in study.tables.get("countries", ()) else []
    if not (names := [*own, *credit, *sorted(built_in(study), key=lambda name: name != OPTION), *columns]):
        raise MissingTable("A threshold", "series")
    return names[0]


@analysis
def panel_of(study: Study, settings: Settings, indicator: Indicator) -> Panel:
    """Its values, with their sign turned if low ones are risky."""
    if indicator.name in built_in(study):
        signal = signals()[indicator.name]
        given = (signal.known(study, settings) * signal.scale).to_frame(ALONE)
    else:
        given = _column(study, indicator.name)
    if (given := given.replace([np.inf, -np.inf], np.nan).dropna(how="all")).empty:
        raise CannotCompute(f"{indicator.label} has no value yet.")
    days = _usual_days(given[given.count().idxmax()].dropna().index)
    months = next((length for length in (1, 3, 6) if days < 45 * length), 12)
    daily = days < DAILY_DAYS
    stamps = given.index if daily else period_ends(period_number(given.index, months), months)
    known_on = stamps + pd.Timedelta(days=indicator.lag_days)
    # A period's figure may be dated at its start, so a past date knows only the periods that were over.
    if not (known := known_on <= (study.as_of or pd.Series([study.today, stamps[-1]]).max())).any():
        raise CannotCompute(f"{indicator.label} has no value yet.")
    periods = given[known].groupby(period_number(known_on[known], months)).last()
    numbers = np.arange(periods.index[0], periods.index[-1] + 1)
    values = _in_form(periods.reindex(numbers).set_axis(period_ends(numbers, months)), indicator, months)
    if values.isna().all(axis=None):
        raise CannotCompute(f"{indicator.label} has no value: {_NO_VALUE[indicator.form]}.")
    return Panel(indicator.sign * values.dropna(axis=1, how="all"), months, daily)


_NO_VALUE = {
    "change": "its history is shorter than that",
    "growth": "growth needs values above zero, over a longer history",
    "gap": "a trend needs more than ten years",
    "rank": "a rank needs five years",
}


def _usual_days(dates: pd.DatetimeIndex) -> float:
    return float(np.median(np.diff(dates) / np.timedelta64(1, "D"))) if len(dates) > 1 else np.inf


def period_ends(numbers: np.ndarray, months: int) -> pd.DatetimeIndex:
    next_months = ((numbers + 1) * months - 12 * 1970).astype("datetime64[M]")
    return pd.DatetimeIndex((next_months.astype("datetime64[D]") - 1).astype("datetime64[ns]"), name="date")


def _in_form(values: pd.DataFrame, indicator: Indicator, months: int) -> pd.DataFrame:
    if indicator.form in ("change", "growth") and indicator.months % months:
        raise InputError(f"These data come every {months} months, so 'indicator_months' must be a multiple of that.")
    earlier = values.shift(indicator.months // months)
    if indicator.form == "change":
        return values - earlier
    if indicator.form == "growth":
        return 100 * (values / earlier.where(earlier > 0) - 1)
    if indicator.form == "rank":
        return 100 * values.apply(lambda own: past_ranks(own, RANK_MONTHS // months).reindex(own.index))
    return values.apply(_gap) if indicator.form == "gap" else values


def _gap(values: pd.Series) -> pd.Series:
    """From the one-sided trend of the Basel credit gap, which is fitted to the quarters' last values."""
    quarters = values[values.index.is_quarter_end].dropna()
    if quarters.empty or np.ptp(period_number(quarters.index, 3)) < BURN_IN_QUARTERS:
        return values * np.nan
    trend = quarters - credit_gap(quarters).reindex(quarters.index)
    return values - trend.reindex(values.index).ffill(limit=2)
