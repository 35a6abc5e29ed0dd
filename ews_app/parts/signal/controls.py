"""The controls that the threshold, evidence and back-test pages share."""

import math
from typing import Any

from ews.parameters import Settings
from ews.signals import OPTION, Signal, chosen_signal, own_thresholds, signals_of
from ews.study import Study
from ews.text import percent, significant
from ews.warning.assessment import Assessment
from ews.warning.labels import on_listed_crises
from ews.warning.rules import rule_of
from ews_app.blocks import Answer, Blocks, Controls, Widget, adjust

_EVENTS = (
    *("volatility_months", "option_term_months", "rate"),
    *("horizon_months", "decline_levels", "frequency"),
    *("labels", "lead_months", "crisis_source"),
    *("warning_start", "bootstrap_draws", "seed"),
)
_OF_THE_OPTION = {"amber": "threshold", "red": "red_threshold"}


def signal_and_events(study: Study, settings: Settings) -> Blocks:
    yield adjust("Change the indicator and the events", Controls(*_EVENTS, typed=True))
    yield Controls(Widget("signal", {name: signal.label for name, signal in signals_of(study).items()}))
    if caveat := chosen_signal(study, settings).caveat:
        yield Answer(caveat)


def _own(settings: Settings, signal: Signal, colour: str, typed: float | None) -> dict[str, Any]:
    """The changes that set a signal's own threshold, or with None take it away."""
    if signal.name == OPTION:
        return {_OF_THE_OPTION[colour]: typed}
    every = own_thresholds(settings)
    own = {key: value for key, value in (every.pop(signal.name, {}) | {colour: typed}).items() if value is not None}
    return {"signal_thresholds": every | ({signal.name: own} if own else {})}


def _in_force(result: Assessment) -> float:
    """As it is typed, and never above the threshold itself, which is often one of the values scored."""
    kept = result.latest.value if result.latest.threshold is None else result.latest.threshold
    typed = kept * result.subject.scale
    return typed if typed / result.subject.scale <= kept else math.nextafter(typed, -math.inf)


def _following(rule: str, settings: Settings, signal: Signal) -> dict[str, Any]:
    """The rule is common to all signals. The option keeps a manual threshold where another can do without it."""
    spared = signal.name != OPTION and (rule, settings["threshold_rule"]) == ("usefulness", "manual")
    return _own(settings, signal, "amber", None) | ({} if spared else {"threshold_rule": rule})


def rule_and_cost(result: Assessment, settings: Settings) -> list[Widget]:
    """Choosing the manual rule keeps the threshold in force. Moving the rule's one number leaves it behind."""
    signal = result.subject
    rule = rule_of(result.subject, settings).method
    weighed = "false_alarm_cap" if rule == "false_alarm_cap" else "usefulness"

    def chosen(new: str) -> dict[str, Any]:
        return (
            _own(settings, signal, "amber", _in_force(result)) if new == "manual" else _following(new, settings, signal)
        )

    cost = "miss_weight" if weighed == "usefulness" else weighed
    return [
        Widget("threshold_rule", shown=rule, sets=chosen),
        Widget(cost, also=lambda _: _following(weighed, settings, signal)),
    ]


def _threshold(result: Assessment, settings: Settings, colour: str, **more: Any) -> Widget:
    signal = result.subject
    if signal.name != OPTION:
        more |= {"help": "Your own threshold for this signal.", "place": signal.name}
        more["label"] = "Threshold" if colour == "amber" else "Red threshold"
        if signal.percent:
            more["label"] += " (%)"
        more["sets"] = lambda new: _own(settings, signal, colour, new)
    return Widget(_OF_THE_OPTION[colour], **more)


def calibration(result: Assessment, settings: Settings) -> Controls:
    declines = {round(100 * level.evidence.decline, 10): level.evidence.decline for level in result.levels}
    level = Widget("signal_level", {d: f"Over {percent(f)}" for d, f in declines.items()}, shown=next(iter(declines)))
    low, high = (result.values.agg(["min", "max"]) * result.subject.scale).tolist()
    step = 10.0 ** math.floor(math.log10((high - low) / 50 or 1))
    span = (0, math.ceil(high)) if result.subject.name == OPTION else (low // step * step, -(-high // step) * step)
    shown = float(significant(_in_force(result), 4))
    slider = _threshold(result, settings, "amber", shown=shown, span=span, step=step)
    if on_listed_crises(settings):
        return Controls(*rule_and_cost(result, settings), slider, across=3)
    return Controls(level, *rule_and_cost(result, settings), slider, across=4)


def red(result: Assessment, settings: Settings) -> Controls:
    signal = result.subject
    own = (
        {}
        if signal.name == OPTION
        else {"shown": own_thresholds(settings).get(signal.name, {}).get("red"), "span": (-1e15, 1e15)}
    )
    cap = Widget("red_false_alarm_cap", also=lambda _: _own(settings, signal, "red", None))
    return Controls(cap, _threshold(result, settings, "red", typed=True, **own), across=2)
