"""Calibrated indicators that stand on the first page, each with the threshold that it was given."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ews.analysis import analysis
from ews.calendar import STALE_DAYS
from ews.calibration.crises import home_country
from ews.calibration.indicators import ALONE, Indicator, Panel, checked_name, panel_of, plain_indicator
from ews.errors import CannotCompute, InputError, quoted
from ews.parameters import Settings, lookup
from ews.results import CompactRepr
from ews.stress_index.edits import is_number, read_edits
from ews.study.study import Study

_PARAMETERS = {"form": "indicator_form", "months": "indicator_months", "lag_days": "series_lag_days"}
LATE_PERIODS = 2  # A value that is older than this, and than the usual wait for statistics, says nothing of today.
LATE_DAYS = 180


@dataclass(frozen=True)
class Reading(CompactRepr):
    """The latest `value` of one `country`, in the indicator's own sign, and whether it is a `warning`.

    That is None if the value is too old. `warned` are all the countries at or beyond the `threshold`, of so many as
    are `current`. `history` has the country's values, riskier when higher. Without a value there is a `reason`.
    """

    indicator: Indicator
    threshold: float
    history: pd.Series
    country: str = ALONE
    date: pd.Timestamp | None = None
    value: float | None = None
    warning: bool | None = None
    warned: tuple[str, ...] = ()
    current: int = 0
    reason: str | None = None


def _latest(panel: Panel, today: pd.Timestamp) -> pd.Series:
    """Each country's value, if it is recent."""
    days = 31 + STALE_DAYS if panel.daily else 31 * LATE_PERIODS * panel.months + LATE_DAYS
    recent = panel.values.loc[today - pd.Timedelta(days=days) :]
    return recent.ffill().iloc[-1].dropna() if len(recent) else pd.Series(dtype=float)


@analysis
def _standing(study: Study, settings: Settings, indicator: Indicator) -> tuple[str, pd.Series, pd.Series]:
    panel = panel_of(study, settings, indicator)
    latest = _latest(panel, study.today)
    country = ALONE
    if panel.by_country:
        country = home_country(study, settings, list(dict.fromkeys([*latest.index, *panel.values])))
    if country not in panel.values:
        raise CannotCompute(f"{indicator.label} has no value for {country}. Choose another country.")
    history = panel.values[country].dropna()
    if panel.daily:  # Its last month may not be over.
        history = history.rename({history.index[-1]: min(history.index[-1], study.today)})
    return country, history, latest


def reading_of(study: Study, settings: Settings, indicator: Indicator, threshold: float) -> Reading:
    country, history, latest = _standing(study, settings, indicator)
    warned = tuple(latest.index[latest >= indicator.sign * threshold])
    warning = country in warned if country in latest else None
    value = indicator.sign * float(history.iloc[-1])
    return Reading(indicator, threshold, history, country, history.index[-1], value, warning, warned, len(latest))


def watched(settings: Settings) -> dict[str, tuple[Indicator, float]]:
    """`watched_indicators`, checked."""
    found = {}
    for name, given in read_edits(settings, "watched_indicators", ("threshold", "low", *_PARAMETERS)).items():
        if not given or not is_number(given.get("threshold")) or not isinstance(given.get("low", False), bool):
            raise InputError(f"'watched_indicators' needs a threshold for {quoted(name)}, and true or false for 'low'.")
        form = {key: lookup(_PARAMETERS[key]).parse(given[key]) for key in given if key in _PARAMETERS}
        found[name] = Indicator(name, low=given.get("low", False), **form), float(given["threshold"])
    return found


def as_watched(indicator: Indicator, threshold: float) -> dict[str, Any]:
    """Its entry in `watched_indicators`."""
    plain = vars(Indicator(indicator.name))
    return {"threshold": threshold} | {key: value for key, value in vars(indicator).items() if value != plain[key]}


def usual_form(study: Study, name: str, settings: Settings) -> Indicator:
    """As it is watched, or else as it is."""
    kept = watched(settings)
    return kept[name][0] if name in kept else plain_indicator(study, name, settings)


@analysis
def watched_readings(study: Study, settings: Settings) -> list[Reading]:
    found = []
    for name, (indicator, threshold) in watched(settings).items():
        try:
            checked_name(study, name, "watched_indicators")
            found.append(reading_of(study, settings, indicator, threshold))
        except (CannotCompute, InputError) as error:
            found.append(Reading(indicator, threshold, pd.Series(dtype=float), reason=str(error)))
    return found
