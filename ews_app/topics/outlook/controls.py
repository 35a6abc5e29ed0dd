"""The outlook's controls."""

from contextlib import suppress
from typing import Any

from ews.errors import InputError
from ews.outlook.assessment import Outlook
from ews.outlook.standing import Standing
from ews.outlook.thresholds import NAME, manual
from ews.parameters import Choice, Settings, lookup
from ews.signals import own_thresholds
from ews.study import Study
from ews_app.blocks import Block, Controls, Widget, adjust
from ews_app.parts.country import country_widgets

_MODEL = ("horizon", "change", "lag", "least_countries", "record_from", "price_level")
# What each rule's amber and red rest on, with the labels that are enough on this page.
_RED_CAP = ("outlook_red_false_alarm_cap", "Most false alarms at red")
_DIALS: dict[str, dict[str, tuple[str, str]]] = {
    "percentiles": {"amber": ("outlook_amber_percentile", ""), "red": ("outlook_red_percentile", "")},
    "usefulness": {"amber": ("outlook_miss_weight", "Weight on missed crises"), "red": _RED_CAP},
    "noise_to_signal": {"red": _RED_CAP},
    "false_alarm_cap": {"amber": ("outlook_false_alarm_cap", "Most false alarms"), "red": _RED_CAP},
}


def model() -> Block:
    return adjust("Change the model", Controls(*(f"outlook_{name}" for name in _MODEL), across=4, typed=True))


def _own(settings: Settings, own: dict[str, float]) -> dict[str, Any]:
    """The change that makes these the outlook's own thresholds, and leaves other signals' alone."""
    others = {name: values for name, values in own_thresholds(settings).items() if name != NAME}
    return {"signal_thresholds": others | ({NAME: own} if own else {})}


def row(study: Study, settings: Settings, result: Outlook | None) -> Controls:
    """Without a `result`, the controls are there to mend the setting that stopped it."""
    widgets = country_widgets(study, settings, result.latest.country if result else None)
    with suppress(InputError):
        widgets += _thresholds(settings, result.latest if result else None)
    return Controls(*widgets, across=4)


def _thresholds(settings: Settings, latest: Standing | None) -> list[Widget]:
    """Choosing to set them oneself starts from the thresholds in force."""
    own = manual(settings)
    rule = settings["outlook_rule"]
    parameter = lookup("outlook_rule")
    assert isinstance(parameter, Choice)
    in_force = {colour: getattr(latest, colour, None) for colour in ("amber", "red")}
    start = {colour: 0.5 if value is None else round(min(value, 1), 3) for colour, value in in_force.items()}
    start["red"] = max(start.values())

    def chosen(new: str) -> dict[str, Any]:
        return _own(settings, start) if new == "manual" else {**_own(settings, {}), "outlook_rule": new}

    def slider(colour: str) -> Widget:
        return Widget(
            "threshold" if colour == "amber" else "red_threshold",
            label=f"{colour.capitalize()} from",
            help="Your own threshold for the score, in every year.",
            shown=own[colour],
            span=(0, 1),
            step=0.005,
            sets=lambda new: _own(settings, own | {colour: new}),
            place=NAME,
        )

    options = {**parameter.options, "manual": "Set them myself"}
    widgets = [Widget("outlook_rule", options, label="Threshold rule", shown="manual" if own else rule, sets=chosen)]
    for colour in in_force:
        if colour in own:
            widgets.append(slider(colour))
        elif colour in _DIALS[rule]:
            name, label = _DIALS[rule][colour]
            widgets.append(Widget(name, label=label))
    return widgets
