"""The illiquidity option, and its daily history on a study's index."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ews.analysis import analysis
from ews.arrays import Array, Values
from ews.calendar import last_complete_month, months_before, rates_at
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.study.study import Study

MIN_RETURNS_A_MONTH = 10
LONGEST_HOLIDAY_DAYS = 15  # A month whose last close is older than this has no month-end close.


def illiquidity_option(volatility: Values, rate: Values, term: float) -> Array:
    """A newly written floating-strike lookback put, per 100 of the index. Fractions and years go in.

    With s = volatility * sqrt(term), q = rate * sqrt(term) / volatility and a = q + s/2, it is

        exp(-rate term) N(s - a) - N(-a) + volatility^2 / (2 rate) * [N(a) - exp(-rate term) N(a - 2q)],

    and the last term tends to s n(s/2) + s^2/2 N(s/2) as the rate goes to zero.

    Parameters: `volatility`, `rate`, `term`.
    Returns: an array, shaped as the inputs broadcast.
    Source: Longstaff (1995); Huang, Lee and Liao (2014); docs/methods/warning.md.

    Example:
    >>> from ews.warning import illiquidity_option
    >>> round(float(illiquidity_option(volatility=0.2, rate=0.03, term=0.25)), 2)
    7.84
    """
    s = np.maximum(np.asarray(volatility, dtype=float) * np.sqrt(term), 1e-12)
    growth = np.asarray(rate, dtype=float) * term
    tiny = np.abs(growth) < 1e-9
    q = growth / s
    discount = np.exp(-growth)
    a = q + s / 2
    general = s**2 / (2 * np.where(tiny, 1.0, growth)) * (ndtr(a) - discount * ndtr(a - 2 * q))
    limit = s * np.exp(-(s**2) / 8) / np.sqrt(2 * np.pi) + s**2 / 2 * ndtr(s / 2)
    return 100 * (discount * ndtr(s - a) - ndtr(-a) + np.where(tiny, limit, general))


def window_volatility(closes: pd.Series, ends: pd.DatetimeIndex, months: int) -> Array:
    """Annual volatility of the log returns in the `months` up to each end; NaN unless the window is full."""
    returns = np.diff(np.log(closes.to_numpy()))
    starts = months_before(ends, months)
    first = closes.index[1:].searchsorted(starts, side="right")
    stop = closes.index[1:].searchsorted(ends, side="right")
    count = stop - first
    count = np.where((starts >= closes.index[0]) & (count >= MIN_RETURNS_A_MONTH * months), count, np.nan)
    sums, squares = (np.concatenate([[0.0], np.cumsum(x)]) for x in (returns, returns**2))
    variance = (squares[stop] - squares[first] - (sums[stop] - sums[first]) ** 2 / count) / (count - 1)
    return np.sqrt(np.maximum(variance, 0) * count * 12 / months)


@analysis
def option_history(study: Study, settings: Settings) -> pd.DataFrame:
    """`close`, `volatility`, `rate` and `option` by trading day; `month_end` marks a complete month's last.

    That last day takes the window of whole calendar months, so it agrees with the month's observation.
    """
    (market,) = study.require("The illiquidity option", "market")
    closes = market["close"].dropna()
    months = settings["volatility_months"]
    shortage = CannotCompute(
        f"The illiquidity option needs {months} full months of daily closes, with at least "
        f"{MIN_RETURNS_A_MONTH} a month. Give a longer or denser price history, or a later as-of date."
    )
    if len(closes) < 2:
        raise shortage
    days = closes.index
    ends = days + pd.offsets.MonthEnd(0)
    closing = ~ends.duplicated(keep="last") & (ends <= last_complete_month(days, study.as_of))
    closing &= (ends - days).days <= LONGEST_HOLIDAY_DAYS
    volatility = window_volatility(closes, ends.where(closing, days), months)
    if np.isnan(volatility).all():
        raise shortage
    rate = rates_at(study, settings, days)
    option = illiquidity_option(volatility, rate, settings["option_term_months"] / 12)
    return pd.DataFrame(
        {
            "close": closes,
            "volatility": volatility,
            "rate": rate,
            "option": option,
            "month_end": ends.where(closing),
        }
    )
