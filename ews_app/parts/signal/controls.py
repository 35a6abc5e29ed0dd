"""The controls that the threshold, evidence and back-test pages share."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ews.errors import EwsError
from ews.parameters import Settings
from ews.signals import OPTION, Signal, chosen_signal, own_thresholds, signals_of
from ews.study import Study
from ews.warning import assess
from ews_app.blocks import Block, Controls, Custom, Widget, adjust

_EVENTS = (
    *("volatility_months", "option_term_months", "rate"),
    *("horizon_months", "decline_levels", "signal_level"),
    *("labels", "lead_months", "crisis_source"),
    *("frequency", "warning_start", "bootstrap_draws", "seed"),
)
_OF_THE_OPTION = {"amber": "threshold", "red": "red_threshold"}
_DIALS = {"usefulness": "miss_weight", "false_alarm_cap": "false_alarm_cap"}


def events() -> Block:
    return adjust("Change the signal and the events", Controls(*_EVENTS, typed=True), Custom("parts", "save"))


def signal_choice(study: Study) -> Widget:
    return Widget("signal", {name: signal.label for name, signal in signals_of(study).items()})


def _own(signal: Signal, settings: Settings) -> dict[str, float]:
    """The thresholds that the user has set for this signal, as typed."""
    if signal.name != OPTION:
        return own_thresholds(settings).get(signal.name, {})
    return {colour: settings[name] for colour, name in _OF_THE_OPTION.items() if settings[name] is not None}


def _setting(signal: Signal, settings: Settings, own: Mapping[str, float]) -> dict[str, Any]:
    """The changes that make these the signal's own thresholds, and leave other signals' alone."""
    if signal.name == OPTION:
        return {name: own.get(colour) for colour, name in _OF_THE_OPTION.items()}
    others = {name: values for name, values in own_thresholds(settings).items() if name != signal.name}
    return {"signal_thresholds": others | ({signal.name: own} if own else {})}


def _in_force(study: Study, settings: Settings) -> dict[str, float]:
    """As they are typed, and never above the thresholds themselves, which are often among the values scored."""
    result = assess(study, settings)
    latest = result.latest
    amber = latest.value if latest.threshold is None else latest.threshold
    red = max(amber, result.values.max()) if latest.red_threshold is None else latest.red_threshold
    scale = result.subject.scale

    def typed(value: float) -> float:
        return value * scale if value * scale / scale <= value else math.nextafter(value * scale, -math.inf)

    return {"amber": typed(amber), "red": typed(red)}


def row(study: Study, settings: Settings, *, with_red: bool = True) -> Controls:
    """The choice of signal stands alone where the study lacks it, or it has thresholds of its own elsewhere."""
    dials = []
    with suppress(EwsError):
        signal = chosen_signal(study, settings)
        dials = [] if signal.caveat else _dials(signal, study, settings, with_red)
    return Controls(signal_choice(study), *dials, across=4)


def _dials(signal: Signal, study: Study, settings: Settings, with_red: bool) -> list[Widget]:
    """The rule, and what amber and red rest on. Setting them oneself starts from those in force."""
    own = _own(signal, settings)
    rule = settings["threshold_rule"]
    if signal.name != OPTION:  # The rule is common to all signals, but "manual" there is the option's alone.
        rule = "manual" if "amber" in own else rule.replace("manual", "usefulness")

    def chosen(new: str) -> dict[str, Any]:
        if new == "manual":
            return _setting(signal, settings, _in_force(study, settings))
        spared = signal.name != OPTION and (new, settings["threshold_rule"]) == ("usefulness", "manual")
        return _setting(signal, settings, {}) | ({} if spared else {"threshold_rule": new})

    def slider(colour: str) -> Widget:
        low, high = (signal.known(study, settings).agg(["min", "max"]) * signal.scale).tolist()
        step = 10.0 ** math.floor(math.log10((high - low) / 50 or 1))
        return Widget(
            _OF_THE_OPTION[colour],
            label=f"{colour.capitalize()} from" + (" (%)" if signal.percent else ""),
            help="Your own threshold for this signal.",
            shown=own.get(colour),
            span=(low // step * step, -(-high // step) * step),
            step=step,
            sets=lambda new: _setting(signal, settings, own | {colour: new}),
            place=signal.name,
        )

    widgets = [Widget("threshold_rule", shown=rule, sets=chosen)]
    if rule == "manual":
        widgets.append(slider("amber"))
    elif rule in _DIALS:
        widgets.append(Widget(_DIALS[rule]))
    if with_red or "red" in own:
        widgets.append(slider("red") if "red" in own else Widget("red_false_alarm_cap"))
    return widgets
