"""Scored quarters and what followed them: all that thresholds and the record are made from."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.outlook.predictors import KEYS
from ews.outlook.scores import mean_rank, scores
from ews.parameters import Settings
from ews.study.study import Study


def quarter_number(dates: pd.Series | pd.Timestamp) -> Array:
    parts = dates.dt if isinstance(dates, pd.Series) else dates
    return np.asarray(4 * parts.year + parts.quarter - 1)


def with_crises(rows: pd.DataFrame, crises: pd.DataFrame | None) -> pd.DataFrame:
    """Add `ahead`, the quarters until the country's next crisis starts, and that crisis's number in `crisis`.

    `ahead` is 0 during a crisis, which lasts for good if it has no end, and NaN where none follows.
    """
    now, countries = quarter_number(rows["date"]), rows["country"].to_numpy()
    ahead, which = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    if crises is not None:
        for number, crisis in enumerate(crises.sort_values("start", kind="stable").itertuples()):
            end = getattr(crisis, "end", pd.NaT)
            wait = np.maximum(quarter_number(crisis.start) - now, 0)
            nearer = (countries == crisis.country) & ~(ahead <= wait)
            nearer &= True if pd.isna(end) else now <= quarter_number(end)
            ahead[nearer], which[nearer] = wait[nearer], number
    return rows.assign(ahead=ahead, crisis=which)


@analysis
def cases_of(study: Study, settings: Settings) -> pd.DataFrame:
    """A row for each of the study's quarters with a rank: `country`, `date`, the ranks, `gap`, `ahead` and `crisis`.

    `gap` is the credit gap itself, whose record stands beside the score's.
    """
    found = scores(study, settings)
    rows = found.ranks.assign(gap=found.values["credit_gap"]).dropna(subset=KEYS, how="all")
    return with_crises(rows.reset_index(), study.tables.get("crises"))


def scored_on(cases: pd.DataFrame, keys: Collection[str], settings: Settings) -> pd.DataFrame:
    """The cases that would have a `score` if only these predictors existed. Their other ranks are left empty."""
    rows = cases.assign(**{key: np.nan for key in KEYS if key not in keys})
    return rows.assign(score=mean_rank(rows[KEYS].to_numpy(), settings)).dropna(subset="score")


def settled(cases: pd.DataFrame, day: pd.Timestamp, horizon: int) -> pd.DataFrame:
    """The cases outside crises whose horizon had run out by a quarter's end. `event` says that a crisis followed."""
    rows = cases[(quarter_number(cases["date"]) + horizon <= quarter_number(day)) & (cases["ahead"] != 0)]
    return rows.assign(event=rows["ahead"] <= horizon)
