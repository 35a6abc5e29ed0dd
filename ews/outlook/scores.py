"""Rank each predictor among the values of earlier years, and average the ranks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute, quoted
from ews.outlook.predictors import KEYS, LEAST_PREDICTORS, last_quarter, predictors
from ews.outlook.shipped import QUANTILES_REST_ON, changed, shipped
from ews.parameters import Settings
from ews.study.study import Study
from ews.text import listed

LEAST_VALUES = 100  # Of earlier years, for a rank or a percentile.
MISSING_RANK = 0.5


@dataclass(frozen=True)
class Scores:
    """`values`, `ranks` and `score` are indexed by country and date.

    `own_from` is the first year ranked among the study's own countries, and None while they are too few. It is the
    year after enough of them have begun, so that a country which joins later changes no earlier score.
    """

    values: pd.DataFrame
    ranks: pd.DataFrame
    score: pd.Series
    own_from: int | None

    def own(self, year: int) -> bool:
        return self.own_from is not None and year >= self.own_from


def earlier_values(values: Array, years: Array, year: int) -> Array:
    """Those of the calendar years before `year`, sorted."""
    return np.sort(values[(years < year) & ~np.isnan(values)])


def _own_from(values: pd.DataFrame, least: int, last_year: int) -> int | None:
    begun = np.sort(values.index.to_frame(index=False).groupby("country")["date"].min().dt.year)
    return int(begun[least - 1]) + 1 if len(begun) >= least and begun[least - 1] < last_year else None


def mean_rank(ranks: Array) -> Array:
    """The score of each row of six ranks, and NaN where too few are there."""
    missing = np.isnan(ranks)
    score = np.where(missing, MISSING_RANK, ranks).mean(axis=1)
    return np.where((~missing).sum(axis=1) >= LEAST_PREDICTORS, score, np.nan)


@analysis
def scores(study: Study, settings: Settings) -> Scores:
    values = predictors(study, settings)
    own_from = _own_from(values, settings["outlook_least_countries"], last_quarter(study).year)
    unfit = changed(settings, QUANTILES_REST_ON)
    if unfit and own_from is None:
        raise CannotCompute(
            f"The shipped reference cannot rank with another value of {listed(map(quoted, unfit))}. Leave it at its "
            f"default, or give {settings['outlook_least_countries']} countries or more."
        )
    years = values.index.get_level_values("date").year.to_numpy()
    ranks = np.full(values.shape, np.nan)
    for place, key in enumerate(KEYS):
        column = values[key].to_numpy()
        held = ~np.isnan(column)
        for year in np.unique(years[held]).tolist():
            rows = held & (years == year)
            if own_from is None or year < own_from:
                ranks[rows, place] = np.nan if unfit else shipped().ranks(key, year, column[rows])
            elif len(earlier := earlier_values(column, years, year)) >= LEAST_VALUES:
                ranks[rows, place] = earlier.searchsorted(column[rows]) / len(earlier)
    score = pd.Series(mean_rank(ranks), values.index)
    return Scores(values, pd.DataFrame(ranks, values.index, KEYS), score, own_from)
