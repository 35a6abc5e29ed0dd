"""Each bank's probability of failure, from its latest report, and the ratios that drive it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.cautions import Concern
from ews.errors import CannotCompute, quoted
from ews.evaluation.walking import refitted
from ews.institutions.failure_model import FailureModel, failure_model, scored
from ews.institutions.listing import IDENTITY
from ews.institutions.report_ratios import COLUMNS, RATIOS, book_leverage, ratios, texas_ratio
from ews.institutions.reports import latest_reports, with_figures
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import counted, day, listed, some

MOST_DRIVERS = 3
BLIND_TO_RUNS = (
    "A probability from a bank's reports does not see a run, or losses on bonds that are not yet realised. "
    "A low one is no sign that the bank would survive either."
)


@dataclass(frozen=True)
class FailureRisk(Result):
    """`institutions` are the living banks that filed the latest known quarter, riskiest first.

    Each has its `probability` of failure within so many `months`, its `texas_ratio` (infinite with no capital or
    reserves left) and `book_leverage`. Each of `RATIOS` is a column, as reported, and `<ratio>_contribution` is what
    it adds to the log odds of an average bank. `drivers` lists the reported ratios that add most, and `imputed`
    those that took the median. `left_out` has the other banks, with a `reason`.
    `hindsight` says that the `shipped` coefficients were fitted to later failures.
    """

    date: pd.Timestamp
    months: int
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    model: FailureModel
    shipped: bool
    hindsight: bool
    warnings: tuple[str, ...]


def has_reports(study: Study, settings: Settings) -> bool:
    """Whether the balance sheets have the columns for enough of the ratios."""
    columns = pd.DataFrame(1.0, [0], list(study.tables.get("balance_sheets", ())))
    return bool(scored(ratios(with_figures(columns))).any())


@analysis
def failure_probability(study: Study, settings: Settings) -> FailureRisk:
    """Each living bank's probability of failure, by a logit on seven ratios of its latest report.

    Parameters: `failure_horizon`.
    Returns: `institutions`, riskiest first; the `model`, and whether it is the `shipped` one.
    Source: Cole and White (2012); docs/methods/failures.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import failure_probability
    >>> riskiest = failure_probability(open_study(), {"as_of": "2010-06-30"}).institutions.iloc[0]
    >>> riskiest["institution"], round(float(riskiest["probability"]), 1)
    ('B044', 0.9)
    """
    reports = latest_reports(study, settings)
    given = ratios(reports.institutions)
    enough = scored(given)
    if not enough.any():
        fullest = reports.institutions[list(COLUMNS)].iloc[given.count(axis=1).argsort()[-1:]]
        missing = [name for name in COLUMNS if fullest[name].isna().all()]
        raise CannotCompute(
            f"No living bank's report of {day(reports.quarter)} has the figures for a probability of failure. "
            f"Add these columns to the table 'balance_sheets': {listed(map(quoted, missing))}."
        )
    sheets = reports.institutions[enough]
    given = given[enough]
    model = failure_model(study, settings)
    contributions = model.contributions(given)
    names = np.array(list(RATIOS), object)
    reported = contributions.where(given.notna(), 0).to_numpy()
    order = np.argsort(-reported, axis=1, kind="stable")[:, :MOST_DRIVERS]
    raising = np.take_along_axis(reported, order, axis=1) > 0
    rows = sheets[[*IDENTITY, "total_assets", "large", "report_date"]].assign(
        probability=model.probabilities(given),
        texas_ratio=texas_ratio(sheets),
        book_leverage=book_leverage(sheets),
        **given,
        **contributions.add_suffix("_contribution"),
        drivers=[top[up].tolist() for top, up in zip(names[order], raising, strict=True)],
        imputed=[names[missing].tolist() for missing in given.isna().to_numpy()],
    )
    rows = rows.sort_values(["probability", "institution"], ascending=[False, True], ignore_index=True)
    lacking = reports.institutions.loc[~enough, [*IDENTITY, "report_date"]]
    lacking = lacking.assign(reason="Its report has too few of the seven ratios.")
    left_out = pd.concat([lacking, reports.left_out], ignore_index=True)[reports.left_out.columns]
    hindsight = bool(model.source) and reports.date <= model.as_of
    warnings = (
        *reports.warnings,
        *_on_model(model, hindsight, given),
        *_on_gaps(rows, sheets, lacking),
        Concern.MODEL.mark(BLIND_TO_RUNS),
    )
    months = settings["failure_horizon"]
    return FailureRisk(reports.date, months, rows, left_out, model, bool(model.source), hindsight, warnings)


def _on_model(model: FailureModel, hindsight: bool, given: pd.DataFrame) -> Iterator[str]:
    if model.source:
        yield Concern.ASSUMED.mark(
            "The study has too few failures to fit to, so the probabilities of failure use shipped coefficients, "
            f"fitted to {model.source} as of {day(model.as_of)}. Other banks, and other times, may differ."
        )
    if hindsight:
        yield Concern.HINDSIGHT.mark(
            f"The shipped coefficients are hindsight before {model.as_of.year + 1}: they were fitted to later "
            "failures. These probabilities could not have been known then, and are kept out of the record."
        )
    unseen = [name for name in RATIOS if model.terms.loc[name, "coefficient"] == 0 and given[name].nunique() > 1]
    if unseen:
        yield Concern.MODEL.mark(
            f"The earlier reports lack {_labels(unseen)}, or all have the same, so the model gives that no weight."
        )


def _on_gaps(rows: pd.DataFrame, sheets: pd.DataFrame, lacking: pd.DataFrame) -> Iterator[str]:
    if len(gappy := rows[rows["imputed"].map(bool)]):
        missing = [name for name in RATIOS if gappy[name].isna().any()]
        yield Concern.ASSUMED.mark(
            f"A missing ratio takes the median, which may flatter a weak bank. That is so for "
            f"{counted(len(gappy), 'bank')} ({some(gappy['name'], 3)}), in {_labels(missing)}."
        )
    if count := int((sheets["non_performing_loans"].notna() & sheets["foreclosed_assets"].isna()).sum()):
        yield Concern.ODDITY.mark(f"Foreclosed assets are missing for {counted(count, 'bank')}, and count as none.")
    if len(lacking):
        yield Concern.ODDITY.mark(f"Too few ratios for a probability of failure: {some(lacking['name'])}.")


def _labels(names: list[str]) -> str:
    return "; ".join(RATIOS[name].lower() for name in names)


@analysis
def past_risks(study: Study, settings: Settings, dates: tuple[pd.Timestamp, ...]) -> dict[pd.Timestamp, FailureRisk]:
    """The answer that each date would have had, for those that have one."""
    return refitted(dates, lambda date: failure_probability(study.glimpse(date), settings))
