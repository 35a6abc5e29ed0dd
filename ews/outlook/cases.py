"""Scored quarters and what followed them: all that thresholds and the record are made from."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.evaluation import with_crises
from ews.outlook.predictors import KEYS
from ews.outlook.scores import mean_rank, scores
from ews.parameters import Settings
from ews.study.study import Study


@analysis
def cases_of(study: Study, settings: Settings) -> pd.DataFrame:
    """A row for each of the study's quarters with a rank: `country`, `date`, the ranks, `gap`, `ahead` and `crisis`.

    `gap` is the credit gap itself, whose record stands beside the score's.
    """
    found = scores(study, settings)
    rows = found.ranks.assign(gap=found.values["credit_gap"]).dropna(subset=KEYS, how="all")
    return with_crises(rows.reset_index(), study.tables.get("crises"))


def scored_on(cases: pd.DataFrame, keys: Collection[str]) -> pd.DataFrame:
    """The cases that would have a `score` if only these predictors existed. Their other ranks are left empty."""
    lacking = [key for key in KEYS if key not in keys]
    score = mean_rank(np.where(np.isin(KEYS, lacking), np.nan, cases[KEYS]))
    return cases.assign(**dict.fromkeys(lacking, np.nan), score=score)[~np.isnan(score)]
