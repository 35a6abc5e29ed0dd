"""The logit of failure on a bank's ratios: fitted to a study's own failures, or as shipped.

`scripts/make_failure_model.py` writes the shipped files.
"""

import functools
import tomllib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import months_before, report_quarters
from ews.errors import CannotCompute
from ews.files import DATA
from ews.institutions.report_ratios import RATIOS, ratios
from ews.institutions.reports import banks, reports_day, with_figures
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stats.logit import ridge_logit
from ews.study.study import Study
from ews.text import counted, listed

FOLDER = DATA / "failures"
SHIPPED_HORIZONS = (12, 24)
INVERSE_PENALTY = 0.1  # scikit-learn's C.
CLIPPED_TAIL = 0.001  # Each ratio is held within these tails of the reports that are fitted.
LEAST_FAILURES = 20  # With fewer failed banks, or fewer survivors, the shipped coefficients are used.
LEAST_RATIOS = 3  # Of the seven, for a probability. The others take the median.


@dataclass(frozen=True)
class FailureModel(CompactRepr):
    """`terms` has, by ratio, its clips `low` and `high`, `median`, `mean`, `scale` and `coefficient`.

    It was fitted on the day `as_of` to so many `reports`, of which those of `failures` banks preceded a failure.
    `scores` are their fitted probabilities and `events` their outcomes; a shipped model has quantiles of each class.
    Only a shipped model has a `source`, and only a fitted one the `quarters` of its reports.
    """

    terms: pd.DataFrame
    intercept: float
    as_of: pd.Timestamp
    reports: int
    failures: int
    scores: Array
    events: Array
    source: str = ""
    quarters: Array | None = None

    def contributions(self, given: pd.DataFrame) -> pd.DataFrame:
        """What each ratio adds to the log odds of a bank with average ratios."""
        return _standardised(given, self.terms) * self.terms["coefficient"]

    def probabilities(self, given: pd.DataFrame) -> Array:
        return expit(self.intercept + self.contributions(given).to_numpy().sum(axis=1))


def _held(given: pd.DataFrame, terms: pd.DataFrame) -> Array:
    low, high, median = terms[["low", "high", "median"]].to_numpy().T
    values = given[terms.index].to_numpy()
    return np.where(np.isnan(values), median, values).clip(low, high)


def _standardised(given: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    values = (_held(given, terms) - terms["mean"].to_numpy()) / terms["scale"].to_numpy()
    return pd.DataFrame(values, given.index, terms.index)


def scored(given: pd.DataFrame) -> pd.Series:
    """Which rows of ratios hold enough of them for a probability."""
    return given[list(RATIOS)].count(axis=1) >= LEAST_RATIOS


def settled_reports(study: Study, settings: Settings) -> pd.DataFrame:
    """The ratios, `quarter` and `event` of each report whose horizon has ended, if its bank lived to see it known.

    An early failure does not settle a report sooner, or the latest quarters would hold nothing but failures.
    """
    today = reports_day(study, settings)
    sheets = study.tables["balance_sheets"]
    codes, dates = pd.factorize(sheets["date"])
    known = pd.DatetimeIndex(dates) + pd.Timedelta(days=settings["reporting_lag_days"])
    ends = months_before(known, -settings["failure_horizon"])[codes]
    owners, names = pd.factorize(sheets["institution"])
    failed_on = banks(study, settings)["failed_on"].reindex(names).to_numpy()[owners]
    kept = (ends <= today) & ~(failed_on <= known[codes])
    rows = ratios(with_figures(sheets[kept]))
    quarters = report_quarters(pd.DatetimeIndex(dates))[codes]
    rows = rows.assign(institution=sheets["institution"][kept], quarter=quarters[kept], event=(failed_on <= ends)[kept])
    return rows[scored(rows)]


def fitted(rows: pd.DataFrame, as_of: pd.Timestamp) -> FailureModel:
    """A ratio that no report has, or that never varies, gets no weight."""
    events = rows["event"].to_numpy()
    marks = np.zeros((len(RATIOS), 3))
    for place, name in enumerate(RATIOS):
        if len(reported := rows[name].dropna()):
            marks[place] = np.quantile(reported, [CLIPPED_TAIL, 1 - CLIPPED_TAIL, 0.5])
    terms = pd.DataFrame(marks, pd.Index(list(RATIOS), name="ratio"), ["low", "high", "median"])
    held = _held(rows, terms)
    scale = held.std(axis=0)
    varies = scale > 1e-12
    terms = terms.assign(mean=held.mean(axis=0), scale=np.where(varies, scale, 1.0))
    inputs = _standardised(rows, terms).to_numpy() * varies
    intercept, slopes = ridge_logit(inputs, events, INVERSE_PENALTY)
    terms = terms.assign(coefficient=slopes)
    failures = rows.loc[events, "institution"].nunique()
    scores = expit(intercept + inputs @ slopes)
    return FailureModel(
        terms, intercept, as_of, len(rows), failures, scores, events, quarters=rows["quarter"].to_numpy()
    )


@functools.cache
def shipped(months: int) -> FailureModel:
    about = tomllib.loads((FOLDER / "model.toml").read_text(encoding="utf-8"))
    model = about["months"][str(months)]
    quantiles = pd.read_csv(FOLDER / "scores.csv").query("months == @months")
    return FailureModel(
        pd.DataFrame(model["terms"]).T.rename_axis("ratio"),
        model["intercept"],
        pd.Timestamp(about["as_of"]),
        model["reports"],
        model["failures"],
        quantiles["probability"].to_numpy(),
        quantiles["failed"].to_numpy(bool),
        about["source"],
    )


@analysis
def failure_model(study: Study, settings: Settings) -> FailureModel:
    """The study's own model, if it had enough failures and survivors by the as-of date; else the shipped one."""
    rows = settled_reports(study, settings)
    months = settings["failure_horizon"]
    failures, survivors = (rows.loc[rows["event"] == outcome, "institution"].nunique() for outcome in (True, False))
    if min(failures, survivors) >= LEAST_FAILURES:
        return fitted(rows, reports_day(study, settings))
    if months not in SHIPPED_HORIZONS:
        raise CannotCompute(
            f"The study has {counted(failures, 'failure')} to fit to, which is too few, and coefficients are shipped "
            f"only for {listed(map(str, SHIPPED_HORIZONS))} months. Set 'failure_horizon' to one of those."
        )
    return shipped(months)
