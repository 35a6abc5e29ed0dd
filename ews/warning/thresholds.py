"""Choose a threshold from history, and score it. A signal is a value at or above the threshold."""

import math
from dataclasses import dataclass

import numpy as np

from ews.arrays import Array
from ews.errors import CannotCompute, InputError, quoted
from ews.parameters import Settings, lookup
from ews.results import CompactRepr
from ews.signals import OPTION, Signal
from ews.stats.roc import signal_rates


@dataclass(frozen=True)
class Performance(CompactRepr):
    """The confusion table of a signal. A rate whose denominator is zero is None, as is a threshold that moves."""

    threshold: float | None
    hits: int
    misses: int
    false_alarms: int
    quiet: int
    hit_rate: float | None
    false_alarm_rate: float | None
    precision: float | None
    usefulness: float | None


def performance(scores: Array, events: Array, threshold: float, miss_weight: float) -> Performance:
    return confusion(scores >= threshold, events, miss_weight, threshold)


def confusion(signals: Array, events: Array, miss_weight: float, threshold: float | None = None) -> Performance:
    """Usefulness is 1 - loss / min(w, 1 - w): the share of the loss saved over always or never signalling."""
    hits, misses = int((signals & events).sum()), int((~signals & events).sum())
    false_alarms, quiet = int((signals & ~events).sum()), int((~signals & ~events).sum())
    hit_rate, false_alarm_rate = _share(hits, misses), _share(false_alarms, quiet)
    usefulness = None
    if hit_rate is not None and false_alarm_rate is not None and 0 < miss_weight < 1:
        loss = miss_weight * (1 - hit_rate) + (1 - miss_weight) * false_alarm_rate
        usefulness = 1 - loss / min(miss_weight, 1 - miss_weight)
    precision = _share(hits, false_alarms)
    return Performance(threshold, hits, misses, false_alarms, quiet, hit_rate, false_alarm_rate, precision, usefulness)


def _share(part: int, rest: int) -> float | None:
    return part / (part + rest) if part + rest else None


def own_thresholds(settings: Settings) -> dict[str, dict[str, float]]:
    """`signal_thresholds`, checked. A bare number is an amber threshold."""
    given = settings.structure("signal_thresholds") or {}
    if isinstance(given, dict):
        found = {name: own if isinstance(own, dict) else {"amber": own} for name, own in given.items()}
        entries = [entry for own in found.values() for entry in own.items()]
        if all(key in ("amber", "red") and type(x) in (int, float) and abs(x) < math.inf for key, x in entries):
            if OPTION in found:
                raise InputError("The option's own thresholds are 'threshold' and 'red_threshold'. Set those instead.")
            return found
    raise InputError(f"'signal_thresholds' cannot be {quoted(given)}. Give {lookup('signal_thresholds').allowed}.")


def for_signal(settings: Settings, signal: Signal) -> Settings:
    """Settings whose manual thresholds are this signal's. `threshold` is in the option's units, and suits no other."""
    if signal.name == OPTION:
        return settings
    own = {key: value / signal.scale for key, value in own_thresholds(settings).get(signal.name, {}).items()}
    rule = "manual" if "amber" in own else with_testable_rule(settings)["threshold_rule"]
    return settings.overlaid({"threshold_rule": rule, "threshold": own.get("amber"), "red_threshold": own.get("red")})


def with_testable_rule(settings: Settings) -> Settings:
    """Where a threshold must be chosen from the data, the default rule stands in for a manual one."""
    return settings.updated({"threshold_rule": "usefulness"}) if settings["threshold_rule"] == "manual" else settings


def rule_on(rule: str, settings: Settings, prefix: str, *more: str) -> Settings:
    """Settings for a rule whose costs are other parameters: those with a `prefix`. The option's never reach it."""
    costs = {"usefulness": ["miss_weight"], "false_alarm_cap": ["false_alarm_cap"]}.get(rule, [])
    return Settings().overlaid({"threshold_rule": rule, **{name: settings[prefix + name] for name in (*costs, *more)}})


def _candidates(scores: Array, events: Array) -> list[Array]:
    if events.all() or not events.any():
        raise CannotCompute("A threshold needs both events and calm periods in the sample.")
    inner = [column[1:-1] for column in signal_rates(scores, events)]
    if not len(inner[0]):
        raise CannotCompute("The signal never changes, so no threshold separates anything.")
    return inner


def choose_threshold(scores: Array, events: Array, settings: Settings) -> float:
    """Apply `threshold_rule`. Ties go to the wider gap of hits over false alarms, then the higher threshold."""
    rule = settings["threshold_rule"]
    if rule == "manual":
        if settings["threshold"] is None:
            raise InputError("The manual rule needs a value. Set 'threshold', or choose another 'threshold_rule'.")
        return settings["threshold"]
    threshold, hit, alarm = _candidates(scores, events)
    if rule == "usefulness":
        cost = settings["miss_weight"] * (1 - hit) + (1 - settings["miss_weight"]) * alarm
    elif rule == "noise_to_signal":
        cost = np.where(hit >= 2 / 3 - 1e-12, alarm / np.maximum(hit, 1e-12), np.inf)
    else:
        cost = np.where(alarm <= settings.fraction("false_alarm_cap") + 1e-12, -hit, np.inf)
    if np.isinf(cost).all():
        goal = "catches two thirds of the events" if rule == "noise_to_signal" else "keeps false alarms under the cap"
        raise CannotCompute(f"No threshold {goal}.")
    return float(threshold[np.lexsort((-threshold, (alarm - hit).round(12), cost.round(12)))[0]])


def red_threshold(scores: Array, events: Array, amber: float, settings: Settings) -> float:
    """The user's own, or else the lowest that keeps false alarms within the red cap; never below `amber`."""
    if settings["red_threshold"] is not None:
        return max(amber, settings["red_threshold"])
    threshold, _, alarm = _candidates(scores, events)
    strict = threshold[alarm <= settings.fraction("red_false_alarm_cap") + 1e-12]
    # Where the very highest score was a false alarm, only a value beyond it may be within the cap.
    return max(amber, float(strict[0] if len(strict) else np.nextafter(scores.max(), np.inf)))
