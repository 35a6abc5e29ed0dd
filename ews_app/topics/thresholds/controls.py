"""Which indicator, in which form, and how its threshold is set."""

import math
from contextlib import suppress
from typing import Any

from ews.calibration import calibrate_indicator
from ews.calibration.calibrating import rivals
from ews.calibration.crises import LIST, sources
from ews.calibration.indicators import Indicator, built_in, chosen_indicator, column_names, name_label, panel_of
from ews.calibration.sample import sample_of
from ews.calibration.watching import usual_form
from ews.errors import EwsError
from ews.parameters import Settings
from ews.study import Study
from ews.text import significant
from ews_app import blocks as b

_FORMS = [("level", 12), ("change", 12), ("change", 36), ("growth", 12), ("growth", 36), ("gap", 12), ("rank", 12)]
_AFRESH = {"indicator_threshold": None}


def adjust(study: Study) -> b.Block:
    lists = {"": "Automatic"} | {
        name: f"The study's {name}" if name in study.tables else name for name in sources(study)
    }
    widgets = (
        b.Widget(
            "low_means_risk", {name: name_label(name) for name in column_names(study)}, empty="None", also=_afresh
        ),
        b.Widget("indicator_crises", lists, shown=""),
        *("series_lag_days", "indicator_months", "nearest_months", "farthest_months"),
        *("threshold_rule", "false_alarm_cap"),
    )
    title = "Change the risky direction, the lag, the crises or the rule"
    return b.adjust(title, b.Controls(*widgets, across=4, typed=True), b.Custom("parts", "save"))


def _afresh(_: Any) -> dict[str, Any]:
    return _AFRESH


def _form(indicator: Indicator) -> dict[str, Any]:
    return {"indicator_form": indicator.form, "indicator_months": indicator.months, **_AFRESH}


def row(study: Study, settings: Settings) -> b.Blocks:
    """As many of the controls as the study and the other settings allow."""
    names = {name: name_label(name) for name in (*column_names(study), *built_in(study))}

    def picked(name: str) -> dict[str, Any]:
        return {"indicator": name, "second_indicator": None, **_form(usual_form(study, name, settings))}

    widgets = [b.Widget("indicator", names, shown=settings["indicator"], sets=picked)] if names else []
    with suppress(EwsError):
        indicator = chosen_indicator(study, settings)
        widgets = [b.Widget("indicator", names, shown=indicator.name, sets=picked), _form_choice(indicator)]
        widgets += _country(study, settings, indicator)
        widgets += _dials(study, settings)
    yield b.Controls(*widgets, across=max(4, len(widgets)))


def _form_choice(indicator: Indicator) -> b.Widget:
    forms = {
        f"{form} {months}": Indicator("", form, months)
        for form, months in [*_FORMS, (indicator.form, indicator.months)]
    }
    labels = {key: form.form_label.capitalize() or "It is" for key, form in forms.items()}
    shown = f"{indicator.form} {indicator.months}"
    return b.Widget(
        "indicator_form", labels, shown=shown, sets=lambda key: {"indicator": indicator.name, **_form(forms[key])}
    )


def _country(study: Study, settings: Settings, indicator: Indicator) -> list[b.Widget]:
    """Whose reading is shown; or, for a series that names no country, whose crises count."""
    panel = panel_of(study, settings, indicator)
    names = list(panel.values)
    shown = None
    if not panel.by_country:
        names = sorted(study.tables[LIST]["country"].unique()) if LIST in study.tables else []
    with suppress(EwsError):
        crises = sample_of(study, settings, indicator).crises
        names = names if panel.by_country or crises.of else []
        shown = calibrate_indicator(study, settings).reading.country or crises.of
    return [b.Widget("country", names, shown=shown, help="Whose figures and crises are shown.")] if names[1:] else []


def _dials(study: Study, settings: Settings) -> list[b.Widget]:
    result = calibrate_indicator(study, settings)
    values = result.indicator.sign * sample_of(study, settings, result.indicator).scored.value
    step = 10.0 ** math.floor(math.log10((values.max() - values.min()) / 100))
    span = values.min() // step * step, -(-values.max() // step) * step
    rule = {"usefulness": "miss_weight", "manual": "miss_weight", "false_alarm_cap": "false_alarm_cap"}
    dial = [b.Widget(rule[settings["threshold_rule"]], also=_afresh)] if settings["threshold_rule"] in rule else []
    shown = float(significant(result.threshold, 4))
    return [*dial, b.Widget("indicator_threshold", shown=shown, span=span, step=step)]


def second(study: Study, settings: Settings) -> b.Controls:
    first = chosen_indicator(study, settings).name
    others = {name: usual_form(study, name, settings).label for name in rivals(study, first) if name != first}
    return b.Controls(b.Widget("second_indicator", others))
