"""Choose a threshold, and score it. A warning is a value at or above the threshold."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ews.arrays import Array, Values
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError
from ews.evaluation.observations import Observations
from ews.parameters.order import out_of_order
from ews.results import CompactRepr
from ews.stats.roc import signal_rates

Status = Literal["green", "amber", "red"]
COLOURS: tuple[Status, ...] = ("green", "amber", "red")
LEAST_HIT_RATE = 2 / 3  # Under the rule of least noise.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Rule:
    """How to choose a threshold. Weights and shares are fractions.

    The `method` is one of:

    - `usefulness`: the least loss, with `miss_weight` on the share missed and the rest on false alarms;
    - `noise_to_signal`: the fewest false alarms for each hit, catching two thirds of the events;
    - `false_alarm_cap`: the most hits, with false alarms within `false_alarm_cap`;
    - `percentiles`: the two `percentiles` of all values, for amber and red, whatever followed them;
    - `manual`: the `threshold` given.

    Otherwise red is `red_threshold`, or the lowest value within `red_false_alarm_cap`. With neither there is none.
    A threshold that is given always holds: where one from the data would cross it, that one gives way.
    A walk forward waits for `least_values`, `least_episodes`, and `least_events` with as many calm rows.
    """

    method: str = "usefulness"
    miss_weight: float = 0.5
    false_alarm_cap: float = 0.1
    percentiles: tuple[float, float] = (75, 90)
    threshold: float | None = None
    red_false_alarm_cap: float | None = None
    red_threshold: float | None = None
    least_values: int = 1
    least_events: int = 0
    least_episodes: int = 0

    def __post_init__(self) -> None:
        if self.percentiles[0] > self.percentiles[1]:
            raise out_of_order("The amber percentile", "the red one")
        if self.threshold is not None and self.red_threshold is not None and self.threshold > self.red_threshold:
            raise out_of_order("The amber threshold", "the red one")

    def can_learn_from(self, observations: Observations) -> bool:
        valued = ~np.isnan(observations.value)
        events = valued & observations.events
        calm = valued & (observations.outcome == 0)
        if min(np.count_nonzero(events), np.count_nonzero(calm)) < self.least_events:
            return False
        if self.least_episodes and len(np.unique(observations.episode[events])) < self.least_episodes:
            return False
        return bool(np.count_nonzero(valued) >= self.least_values)


def _candidates(values: Array, events: Array) -> list[Array]:
    """Each threshold that parts the values, with its hit rate and its false-alarm rate."""
    if events.all() or not events.any():
        raise CannotCompute("A threshold needs both events and calm periods in the sample.")
    inner = [column[1:-1] for column in signal_rates(values, events)]
    if not len(inner[0]):
        raise CannotCompute("The signal never changes, so no threshold separates anything.")
    return inner


def contenders(values: Array, events: Array) -> list[Array]:
    """The candidates that some rule could choose: of those with one hit rate, the highest."""
    threshold, hit, alarm = _candidates(values, events)
    highest = np.append(hit[:-1] > hit[1:], True)
    return [threshold[highest], hit[highest], alarm[highest]]


def best_threshold(values: Array, events: Array, rule: Rule) -> float:
    """As `choose_threshold`, for values that all have an outcome."""
    if rule.method == "manual":
        if rule.threshold is None:
            raise InputError("The manual rule needs a value. Set 'threshold', or choose another 'threshold_rule'.")
        return rule.threshold
    return best_of(_candidates(values, events), rule)


def best_of(candidates: list[Array], rule: Rule) -> float:
    threshold, hit, alarm = candidates
    if rule.method == "usefulness":
        cost = rule.miss_weight * (1 - hit) + (1 - rule.miss_weight) * alarm
    elif rule.method == "noise_to_signal":
        cost = np.where(hit >= LEAST_HIT_RATE - ROUNDING, alarm / np.maximum(hit, ROUNDING), np.inf)
        if np.isinf(cost).all():
            raise CannotCompute("No threshold catches two thirds of the events.")
    elif rule.method == "false_alarm_cap":
        cost = np.where(alarm <= rule.false_alarm_cap + ROUNDING, -hit, np.inf)
        if np.isinf(cost).all():
            raise CannotCompute("No threshold keeps false alarms under the cap.")
    else:
        raise ValueError(f"There is no threshold rule {rule.method!r}.")
    cheapest = np.flatnonzero(cost <= cost.min() + ROUNDING)
    gap = hit[cheapest] - alarm[cheapest]
    return float(threshold[cheapest[gap >= gap.max() - ROUNDING][-1]])


def choose_threshold(observations: Observations, rule: Rule) -> float:
    """Where amber begins. Ties go to the wider gap of hits over false alarms, and then to the higher threshold."""
    if rule.method == "percentiles":
        return float(amber_and_red(observations, rule)[0])
    scorable = observations.scorable
    return best_threshold(observations.value[scorable], observations.events[scorable], rule)


def choose_red(observations: Observations, rule: Rule, amber: float) -> float | None:
    """Where the cap puts red, and never below `amber`. None if the rule has no cap, or the sample cannot meet it."""
    if rule.red_false_alarm_cap is None:
        return None
    scorable = observations.scorable
    values = observations.value[scorable]
    try:
        threshold, _, alarm = _candidates(values, observations.events[scorable])
    except CannotCompute:
        return None
    within_cap = threshold[alarm <= rule.red_false_alarm_cap + ROUNDING]
    if len(within_cap):
        return max(amber, float(within_cap[0]))
    # The very highest value was a false alarm, so only one beyond it is within the cap.
    return max(amber, float(np.nextafter(values.max(), np.inf)))


def amber_and_red(observations: Observations, rule: Rule) -> Array:
    """Both thresholds, with NaN where there is no red."""
    if rule.method == "percentiles":
        values = observations.value[~np.isnan(observations.value)]
        return np.percentile(values, rule.percentiles)
    amber = choose_threshold(observations, rule)
    if rule.red_threshold is not None:
        return np.array([min(amber, rule.red_threshold), rule.red_threshold])
    return np.array([amber, choose_red(observations, rule, amber)], float)


def giving_way(*, amber: bool, red: bool) -> list[str]:
    """What to say where amber and red have met, given which of them are the user's own."""
    if amber == red:
        return []
    own, other = ("amber", "red") if amber else ("red", "amber")
    text = f"Your {own} threshold lies beyond the {other} one from the data, so {other} moves with it"
    return [Concern.ASSUMED.mark(f"{text}, and every warning is red. Set both to keep them apart.")]


def status_of(values: Values, amber: Values, red: Values = np.nan) -> Array:
    """Each value's colour, or None where it or its amber threshold is NaN."""
    reached = [np.greater_equal(values, red), np.greater_equal(values, amber), np.less(values, amber)]
    return np.select(reached, ["red", "amber", "green"], None)  # type: ignore[call-overload]


@dataclass(frozen=True)
class Performance(CompactRepr):
    """A confusion table. A rate whose denominator is zero is None, as is a `threshold` that moves.

    `precision` is the share of warnings that were right. `usefulness` is the share of the loss saved over always or
    never warning: 1 - loss / min(w, 1 - w), where w is the weight on misses.
    """

    threshold: float | None
    hits: int
    misses: int
    false_alarms: int
    quiet: int
    hit_rate: float | None
    false_alarm_rate: float | None
    precision: float | None
    usefulness: float | None

    @property
    def share_correct(self) -> float | None:
        return _share(self.hits + self.quiet, self.misses + self.false_alarms)


def _share(part: int, rest: int) -> float | None:
    return part / (part + rest) if part + rest else None


def confusion(warned: Array, events: Array, miss_weight: float = 0.5, threshold: float | None = None) -> Performance:
    quiet, false_alarms, misses, hits = np.bincount(2 * events + warned, minlength=4).tolist()
    hit_rate = _share(hits, misses)
    false_alarm_rate = _share(false_alarms, quiet)
    usefulness = None
    if hit_rate is not None and false_alarm_rate is not None and 0 < miss_weight < 1:
        loss = miss_weight * (1 - hit_rate) + (1 - miss_weight) * false_alarm_rate
        usefulness = 1 - loss / min(miss_weight, 1 - miss_weight)
    precision = _share(hits, false_alarms)
    return Performance(threshold, hits, misses, false_alarms, quiet, hit_rate, false_alarm_rate, precision, usefulness)


def performance(observations: Observations, threshold: float, miss_weight: float = 0.5) -> Performance:
    scored = observations[observations.scorable]
    return confusion(scored.value >= threshold, scored.events, miss_weight, threshold)
