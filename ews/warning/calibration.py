"""How much the threshold depends on the rule that chose it, and on the luck of the sample."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ews.analysis import analysis
from ews.arrays import Array, block_indices
from ews.errors import CannotCompute
from ews.evaluation.thresholds import Performance, best_threshold, confusion
from ews.parameters import Settings
from ews.study.study import Study
from ews.warning.assessment import Assessment, assess
from ews.warning.rules import rule_of

METHODS = ("usefulness", "noise_to_signal", "false_alarm_cap", "manual")
BLOCK_MONTHS = 24


@dataclass(frozen=True)
class RuleResult:
    rule: str
    performance: Performance | None
    signal: bool | None
    reason: str | None = None


@dataclass(frozen=True)
class ThresholdSpread:
    """The thresholds that the rule chose on resampled histories; `failed` of those gave none.

    `interval` holds the middle 90%, and `share_signalling` is the share under which today's value is a signal.
    """

    thresholds: Array
    failed: int = 0
    median: float | None = None
    interval: tuple[float, float] | None = None
    share_signalling: float | None = None
    reason: str | None = None


def _scored(result: Assessment) -> tuple[Array, Array]:
    rows = result.observations.dropna(subset="event")
    return rows["value"].to_numpy(), rows["event"].to_numpy(dtype=bool)


@analysis
def compare_rules(study: Study, settings: Settings) -> tuple[RuleResult, ...]:
    """Each rule's threshold at the signal's level. The manual rule is there when it has a value."""
    result = assess(study, settings)
    values, events = _scored(result)
    found = []
    for method in METHODS:
        rule = rule_of(result.subject, settings, method)
        if method == "manual" and rule.threshold is None:
            continue
        try:
            threshold = best_threshold(values, events, rule)
        except CannotCompute as error:
            found.append(RuleResult(method, None, None, str(error)))
        else:
            scored = confusion(values >= threshold, events, rule.miss_weight, threshold)
            found.append(RuleResult(method, scored, result.latest.value >= threshold))
    return tuple(found)


@analysis
def threshold_spread(study: Study, settings: Settings) -> ThresholdSpread:
    """Apply the rule again to histories resampled in two-year blocks."""
    result = assess(study, settings)
    values, events = _scored(result)
    rule = rule_of(result.subject, settings)
    block = BLOCK_MONTHS if settings["frequency"] == "monthly" else BLOCK_MONTHS // 3
    reason = result.signal.reason
    if rule.method == "manual":
        reason = "A threshold that you set yourself does not move with the sample."
    elif reason is None and (result.signal.evidence.episodes < 2 or len(values) < 3 * block):
        reason = "Resampling needs at least two episodes and six years of observations."
    if reason:
        return ThresholdSpread(np.empty(0), reason=reason)
    draws = settings["bootstrap_draws"]
    chosen = []
    for picks in block_indices(len(values), block, draws, settings["seed"]):
        with suppress(CannotCompute):
            chosen.append(best_threshold(values[picks], events[picks], rule))
    failed = draws - len(chosen)
    if failed > draws / 2:
        return ThresholdSpread(np.empty(0), failed, reason="The rule finds no threshold in most resampled histories.")
    thresholds = np.array(chosen)
    low, median, high = np.quantile(thresholds, [0.05, 0.5, 0.95]).tolist()
    return ThresholdSpread(thresholds, failed, median, (low, high), float((result.latest.value >= thresholds).mean()))
