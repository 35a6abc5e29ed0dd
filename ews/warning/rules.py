"""The rule for a market signal's thresholds, from the parameters."""

from dataclasses import replace

from ews.evaluation import Rule
from ews.parameters import Settings
from ews.parameters.order import check_order
from ews.signals import OPTION, Signal, own_thresholds

TRAINING_EVENTS = 3  # A back-test's first threshold needs this many known events, and as many calm dates.


def given_threshold(signal: Signal, settings: Settings, colour: str = "amber") -> float | None:
    """The user's own, if any. `threshold` and `red_threshold` are in the option's units, and suit no other signal."""
    if signal.name == OPTION:
        return settings["threshold" if colour == "amber" else "red_threshold"]
    typed = own_thresholds(settings).get(signal.name, {}).get(colour)
    return None if typed is None else typed / signal.scale


def rule_from_data(settings: Settings, method: str | None = None) -> Rule:
    """By `method`, or else `threshold_rule`. The most useful threshold stands in for a manual one."""
    method = method or settings["threshold_rule"]
    rule = Rule(miss_weight=settings["miss_weight"], least_events=TRAINING_EVENTS)
    if method == "false_alarm_cap":
        rule = replace(rule, false_alarm_cap=settings.fraction("false_alarm_cap"))
    return rule if method == "manual" else replace(rule, method=method)


def rule_of(signal: Signal, settings: Settings, method: str | None = None) -> Rule:
    """Without the cap on red, so that moving it repeats no back-test. Without a `method`, it is the one in force."""
    if method is None and signal.name == OPTION:
        method = settings["threshold_rule"]
    elif method is None and given_threshold(signal, settings) is not None:
        method = "manual"
    rule = replace(rule_from_data(settings, method), red_threshold=given_threshold(signal, settings, "red"))
    if method == "manual":
        if signal.name == OPTION:
            check_order(settings, "threshold", "red_threshold")
        return replace(rule, method="manual", threshold=given_threshold(signal, settings))
    return rule


def rule_with_red(signal: Signal, settings: Settings) -> Rule:
    rule = rule_of(signal, settings)
    if rule.red_threshold is not None:
        return rule
    if rule.method == "false_alarm_cap":
        check_order(settings, "red_false_alarm_cap", "false_alarm_cap")
    return replace(rule, red_false_alarm_cap=settings.fraction("red_false_alarm_cap"))
