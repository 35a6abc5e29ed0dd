"""The probability of failure from which the watch list flags a bank."""

from dataclasses import dataclass, replace

import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.evaluation import Rule
from ews.evaluation.thresholds import best_threshold, confusion
from ews.institutions.failure_risk import FailureRisk, failure_probability
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study


@dataclass(frozen=True)
class WatchThreshold(Result):
    """`flagged` are the codes of the banks at or above `probability`, riskiest first; of equals, only as many as fit.

    `hit_rate` and `false_alarm_rate` are the rule's record on the reports that the model was fitted to, so in sample:
    it `caught` so many of the reports `before_failure`. The rule `capacity` takes each quarter's riskiest. If the
    model is `shipped` they are another study's, with no counts, and `capacity` has none.
    Where the rule finds no threshold, `probability` is None and `reason` says why.
    """

    rule: str
    probability: float | None
    flagged: tuple[str, ...]
    hit_rate: float | None
    false_alarm_rate: float | None
    shipped: bool
    reason: str | None = None
    caught: int | None = None
    before_failure: int | None = None


def _rule(method: str, settings: Settings) -> Rule:
    if method == "usefulness":
        return Rule(method, miss_weight=settings["failure_miss_weight"])
    if method == "false_alarm_cap":
        return Rule(method, false_alarm_cap=settings.fraction("failure_false_alarm_cap"))
    return Rule(method)


def threshold_of(risk: FailureRisk, settings: Settings) -> WatchThreshold:
    """By `failure_rule`, applied to the reports that the model was fitted to."""
    rule = settings["failure_rule"]
    model = risk.model
    rows = risk.institutions
    if rule == "capacity":
        rows = rows.head(settings["failure_capacity"])
        level = float(rows["probability"].iloc[-1])
    elif rule == "manual":
        level = settings.fraction("failure_threshold")
    else:
        try:
            level = best_threshold(model.scores, model.events, _rule(rule, settings))
        except CannotCompute as error:
            return WatchThreshold(rule, None, (), None, None, risk.shipped, str(error))
    flagged = tuple(rows.loc[rows["probability"] >= level, "institution"])
    if rule != "capacity":
        flags = model.scores >= level
    elif risk.shipped:
        return WatchThreshold(rule, level, flagged, None, None, True)
    else:
        ranks = pd.Series(model.scores).groupby(model.quarters).rank(method="first", ascending=False)
        flags = ranks.to_numpy() <= settings["failure_capacity"]
    past = confusion(flags, model.events)
    found = WatchThreshold(rule, level, flagged, past.hit_rate, past.false_alarm_rate, risk.shipped)
    return found if risk.shipped else replace(found, caught=past.hits, before_failure=past.hits + past.misses)


@analysis
def watch_threshold(study: Study, settings: Settings) -> WatchThreshold:
    """The threshold on the probability of failure by `failure_rule`, and the banks that it flags.

    Parameters: `failure_rule`, `failure_miss_weight`, `failure_capacity`.
    Returns: the threshold as `probability`, and the codes `flagged`.
    Source: docs/methods/failures.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import watch_threshold
    >>> len(watch_threshold(open_study(), {"failure_rule": "capacity", "failure_capacity": 5}).flagged)
    5
    """
    return threshold_of(failure_probability(study, settings), settings)
