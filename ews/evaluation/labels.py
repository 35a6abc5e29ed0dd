"""Say what followed each value of a signal, and when that became known."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.calendar import months_before
from ews.evaluation.observations import Observations


def _months_after(dates: pd.Series | pd.DatetimeIndex, months: int) -> Array:
    """Worked out once for each date, since a panel repeats them."""
    places, distinct = pd.factorize(dates)
    return months_before(pd.DatetimeIndex(distinct), -months).to_numpy()[places]


def before_stress(values: pd.Series, periods: pd.DataFrame, months: int) -> Observations:
    """A market's dated values. An event is one of the `periods`, from `start` to `end`, under way within `months`."""
    dates = pd.DatetimeIndex(values.index)
    known_on = _months_after(dates, months)
    starts = periods["start"].to_numpy()[:, None]
    ends = periods["end"].to_numpy()[:, None]
    events = ((starts <= known_on) & (ends >= dates.to_numpy())).any(axis=0)
    return Observations.of_series(dates, values.to_numpy(float), events, known_on)


def before_failure(rows: pd.DataFrame, values: pd.Series, months: int) -> Observations:
    """Rows of `institution`, `date` and `failed_on`. An event is a failure within `months`."""
    known_on = _months_after(rows["date"], months)
    events = rows["failed_on"].to_numpy("datetime64[ns]") <= known_on
    return Observations(
        unit=rows["institution"].to_numpy(),
        date=rows["date"].to_numpy(),
        value=values.to_numpy(float),
        outcome=events.astype(float),
        known_on=known_on,
        episode=pd.factorize(rows["institution"])[0],
    )


def before_crisis(
    rows: pd.DataFrame, values: pd.Series, periods: int, nearest: int = 1, months: int = 3
) -> Observations:
    """Rows that `with_crises` has placed. An event is a crisis that starts from `nearest` to `periods` later.

    Rows nearer than that, or during a crisis, are not judged. An outcome is known at the end of the month in which its
    horizon runs out. A period is so many `months`.
    """
    ahead = rows["ahead"].to_numpy()
    next_month = rows["date"].to_numpy().astype("datetime64[M]") + 1
    return Observations(
        unit=rows["country"].to_numpy(),
        date=rows["date"].to_numpy(),
        value=values.to_numpy(float),
        outcome=np.where(ahead < nearest, np.nan, ahead <= periods),
        known_on=((next_month + months * periods).astype("datetime64[D]") - 1).astype("datetime64[ns]"),
        episode=rows["crisis"].to_numpy(),
    )


def period_number(dates: pd.Series | pd.Index | pd.Timestamp, months: int) -> Array:
    parts = dates.dt if isinstance(dates, pd.Series) else dates
    return np.asarray((12 * parts.year + parts.month - 1) // months)


def quarter_number(dates: pd.Series | pd.Timestamp) -> Array:
    return period_number(dates, 3)


def with_crises(rows: pd.DataFrame, crises: pd.DataFrame | None, months: int = 3) -> pd.DataFrame:
    """To rows of `country` and `date`, add `ahead`, the periods until the next crisis, and its number, `crisis`.

    `ahead` is 0 during a crisis, which lasts for good if it has no `end`, and NaN where none follows. Crises are
    numbered in the order of their starts.
    """
    now = period_number(rows["date"], months)
    of_country = rows.groupby("country").indices
    ahead = np.full(len(rows), np.nan)
    which = np.full(len(rows), np.nan)
    listed = [] if crises is None else crises.sort_values("start", kind="stable").itertuples()
    for number, crisis in enumerate(listed):
        own = of_country.get(crisis.country, np.zeros(0, int))
        wait = np.maximum(period_number(crisis.start, months) - now[own], 0)
        nearer = ~(ahead[own] <= wait)
        if pd.notna(end := getattr(crisis, "end", None)):
            nearer &= now[own] <= period_number(end, months)
        ahead[own[nearer]] = wait[nearer]
        which[own[nearer]] = number
    return rows.assign(ahead=ahead, crisis=which)
