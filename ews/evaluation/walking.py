"""Step through time, and fit on each day to what was known by then."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from ews import progress
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.evaluation.observations import Observations
from ews.evaluation.thresholds import Rule, amber_and_red, status_of

Fit = TypeVar("Fit")
Refit = Literal["date", "year"]
Known = Callable[[pd.Timestamp], Observations]


def refitted(days: Collection[pd.Timestamp], fit: Callable[[pd.Timestamp], Fit], task: str = "") -> dict[Any, Fit]:
    """`fit(day)` for each day on which it can be computed. A slow one names its `task`, to report its progress."""
    fits = {}
    for done, day in enumerate(days, 1):
        with suppress(CannotCompute):
            fits[day] = fit(day)
        if task:
            progress.report(task, done, len(days))
    return fits


def at_the_time(
    dates: pd.DatetimeIndex,
    refit: Refit,
    estimate: Callable[[pd.Timestamp, Array], Array],
    columns: Sequence[str],
    task: str = "",
) -> pd.DataFrame:
    """A row for each date, from the fit that was in force on it; NaN where there was none.

    `estimate(day, rows)` fits to what was known by the end of `day`, and gives the `columns` for the dates at the
    positions `rows`: a row for each, or one for all. That day is each date itself, or the last of the year before.
    """
    days = dates.to_numpy()
    if refit == "year":
        days = (days.astype("datetime64[Y]") - np.timedelta64(1, "D")).astype(days.dtype)
    served = {pd.Timestamp(day): np.flatnonzero(days == day) for day in np.unique(days)}
    table = np.full((len(dates), len(columns)), np.nan)
    for day, figures in refitted(served, lambda day: estimate(day, served[day]), task).items():
        table[served[day]] = figures.reshape(-1, len(columns))
    return pd.DataFrame(table, dates, list(columns))


def thresholds_on(dates: pd.DatetimeIndex, known_by: Known, rule: Rule, refit: Refit) -> pd.DataFrame:
    """The `amber` and `red` in force on each date, which need not be one of the observations."""

    def choose(day: pd.Timestamp, rows: Array) -> Array:
        known = known_by(day)
        if not rule.can_learn_from(known):
            raise CannotCompute("Too little was known.")
        return amber_and_red(known, rule)

    return at_the_time(dates, refit, choose, ["amber", "red"])


def walk_forward(
    observations: Observations, rule: Rule, refit: Refit = "date", known_by: Known | None = None
) -> pd.DataFrame:
    """Each observation's `amber`, `red` and `status`, by thresholds chosen from the outcomes known at the time.

    A row without a value has none of them. Where earlier rows looked different at the time, as under a model that is
    fitted anew, `known_by(day)` gives them as they stood.
    """
    valued = ~np.isnan(observations.value)
    dates = pd.DatetimeIndex(observations.date)
    levels = np.full((len(dates), 2), np.nan)
    levels[valued] = thresholds_on(dates[valued], known_by or observations.known_by, rule, refit)
    amber, red = levels.T
    status = pd.Series(status_of(observations.value, amber, red), dates, object)
    return pd.DataFrame({"amber": amber, "red": red, "status": status}, dates)
