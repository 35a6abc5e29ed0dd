"""Did the measures single out the institutions that went on to fail?"""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before
from ews.errors import CannotCompute
from ews.evaluation import Observations, Record, before_failure, record
from ews.evaluation.records import placements
from ews.institutions.calibration import history
from ews.institutions.inputs import present
from ews.institutions.listing import IDENTITY, with_shares
from ews.measures import measured, measures
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import MOST_NAMED, day, some

HORIZONS = (3, 6, 12)
FEW_FAILURES = 5
TOO_FEW_FAILURES = "There are too few past failures to judge it by."


@dataclass(frozen=True)
class FailureRecord(Result):
    """`scores` has a row for each `measure` and horizon in `months`.

    `auc` compares all months; `same_month_auc` compares an institution only with the others of that month.
    `lowest` and `highest` are the AUCs of single failures. The 95% `interval` is that of `auc`.
    `events` counts the months that preceded a failure, and `failures` the institutions behind them.
    `failures` has a row for each failure, with its rank by distance to default some months before.
    """

    scores: pd.DataFrame
    failures: pd.DataFrame
    warnings: tuple[str, ...]


def of_enough_failures(found: Record) -> Record:
    """The rank of a single failure is not given as an AUC."""
    return found if found.interval else replace(found, auc=None, reason=TOO_FEW_FAILURES)


def _score(observations: Observations) -> dict[str, Any]:
    scored = observations[observations.scorable]
    found = record(scored)
    by_failure = placements(scored, same_date=False).groupby("episode")["outranks"].mean()
    reason = found.reason
    if not found.events:
        reason = "No failure follows a month in which this measure is known."
    elif found.auc is None:
        reason = found.delong.reason
    return {
        "auc": found.auc,
        "interval": found.interval,
        "lowest": by_failure.min(),
        "highest": by_failure.max(),
        "same_month_auc": placements(scored, same_date=True)["outranks"].mean(),
        "failures": found.episodes,
        "events": found.events,
        "observations": found.observations,
        "reason": reason,
    }


def _ranks_before(rows: pd.DataFrame, failed: pd.DataFrame) -> pd.DataFrame:
    """At the last month's end before each failure, and before each horizon's start."""
    distances = rows.groupby("date")["distance_to_default"]
    ranked = rows.assign(rank=distances.rank(method="min"), among=distances.transform("size"))
    ranked = ranked.set_index(["institution", "date"])
    days = pd.DatetimeIndex(failed["failed_on"])
    for months in (0, *HORIZONS):
        ends = months_before(days, months) - pd.offsets.MonthEnd(1)
        then = ranked.reindex(pd.MultiIndex.from_arrays([failed["institution"], ends]))
        failed = failed.assign(**{f"{name}_{months}": then[name].to_numpy() for name in ("rank", "among", "pd")})
    return failed


@analysis
def failure_record(study: Study, settings: Settings) -> FailureRecord:
    """The AUC of each measure, at month ends, for failure within 3, 6 and 12 months.

    A month whose horizon has not ended by the as-of date is not scored.

    Parameters: `strike`, `drift`.
    Returns: `scores` by measure and horizon, and the earlier ranks of the `failures`.
    Source: docs/methods/institutions.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import failure_record
    >>> scores = failure_record(open_study()).scores.set_index(["measure", "months"])
    >>> round(float(scores.loc[("distance_to_default", 12), "auc"]), 2)
    0.96
    """
    return scored_failures(study, settings, slow=True)


@analysis
def scored_failures(study: Study, settings: Settings, slow: bool) -> FailureRecord:
    """As `failure_record`, with or without the `slow` measures."""
    today = present(study)[0]
    listed = with_shares(study)
    failed = listed.loc[listed["failed_on"] <= today, [*IDENTITY, "failed_on"]].sort_values("failed_on", kind="stable")
    if failed.empty:
        raise CannotCompute(
            f"No listed institution had failed by {day(today)}, so there is nothing to test the measures on."
        )
    past = history(study, settings)
    tested = [measure for measure in measures().values() if measure.tested and (slow or not measure.slow)]
    rows, _ = measured(study, settings, past.institutions, tested)
    tested = [measure for measure in tested if measure.name in rows and rows[measure.name].notna().any()]

    scores = []
    for months in HORIZONS:
        for measure in tested:
            observations = before_failure(rows, measure.sign * rows[measure.name], months).known_by(today)
            scores.append({"measure": measure.name, "months": months, **_score(observations)})

    warnings = list(past.warnings)
    failures = _ranks_before(rows, failed).reset_index(drop=True)
    if len(unseen := failures.loc[failures["rank_0"].isna(), "name"]):
        warnings.append(f"Could not be measured at the last month's end before failing: {some(unseen, MOST_NAMED)}.")
    if len(failed) < FEW_FAILURES:
        warnings.append(
            f"With fewer than {FEW_FAILURES} failures, the AUCs describe these cases and do not show which measure "
            "will do best next time."
        )
    return FailureRecord(pd.DataFrame(scores).astype({"auc": float}), failures, tuple(warnings))
