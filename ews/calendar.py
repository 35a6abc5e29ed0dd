"""Calendar conventions that several models share."""

from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.cautions import Concern
from ews.parameters import Settings
from ews.study.study import Study

DAYS_A_YEAR = 365.25
STALE_DAYS = 10  # A price older than this says nothing about today.
LATE_REPORT_DAYS = 7  # A year of 52 or 53 weeks ends within a week of the calendar's.


def report_quarters(dates: pd.Series | pd.DatetimeIndex | pd.Timestamp) -> Any:
    """The end of the quarter that each report is of. One dated a few days after a quarter's end is that quarter's."""
    return dates - pd.Timedelta(days=LATE_REPORT_DAYS) + pd.offsets.QuarterEnd(0)


def quarters_closed(dates: pd.Series) -> pd.Series:
    """By the end of each quarter that has reports: that day, or the date of its last report if that is later."""
    dates = dates.drop_duplicates()
    last = dates.groupby(report_quarters(dates)).max()
    return last.clip(lower=last.index.to_series())


def months_before(dates: pd.DatetimeIndex, months: int) -> pd.DatetimeIndex:
    """The same day `months` earlier; a month's end goes to a month's end."""
    earlier = dates - pd.DateOffset(months=months)
    return earlier.where(~dates.is_month_end, earlier + pd.offsets.MonthEnd(0))


def last_complete_month(dates: pd.DatetimeIndex, as_of: pd.Timestamp | None) -> pd.Timestamp:
    """The end of the last month that the trading days `dates` cover in full.

    The final month counts when no trading weekday remains in it, or when the as-of date shows that its
    last few days were holidays.
    """
    last = dates[-1]
    end = last + pd.offsets.MonthEnd(0)
    remaining = pd.date_range(last, end)[1:]
    closed = not remaining.day_of_week.isin(dates[-250:].day_of_week).any()
    over = as_of is not None and as_of >= end and len(remaining) <= STALE_DAYS
    return end if closed or over else end - pd.offsets.MonthEnd(1)


def rates_at(study: Study, settings: Settings, dates: pd.DatetimeIndex) -> Array:
    """The risk-free rate as a fraction: the study's latest on or before each date, else the parameter."""
    known = _study_rates(study)
    rates = known.reindex(dates.unique(), method="ffill").reindex(dates).to_numpy() / 100
    return np.where(np.isnan(rates), settings.fraction("rate"), rates)


def rate_warnings(study: Study, settings: Settings, date: pd.Timestamp) -> list[str]:
    known = _study_rates(study).loc[:date]
    if known.empty:
        return [
            Concern.ASSUMED.mark(
                f"The study has no interest rate up to {date:%Y-%m-%d}, so {settings['rate']:g}% is assumed."
            )
        ]
    warnings = []
    if (date - known.index[-1]).days > 100:
        warnings.append(
            Concern.ODDITY.mark(f"The study's last interest rate, from {known.index[-1]:%Y-%m-%d}, is carried forward.")
        )
    if settings["rate"] != Settings()["rate"]:
        warnings.append("The study's own interest rate is used; 'rate' applies only to dates before it begins.")
    return warnings


def _study_rates(study: Study) -> pd.Series:
    market = study.tables.get("market")
    if market is None or "rate" not in market:
        return pd.Series(index=pd.DatetimeIndex([], dtype="datetime64[ns]"), dtype=float)
    return market["rate"].dropna()
