"""The stress index, its probit and its regime, before and after a scenario."""

from collections.abc import Mapping
from dataclasses import replace

from ews.errors import EwsError
from ews.parameters import Settings
from ews.signals import SignalMove
from ews.stress_index.index import stress_index
from ews.stress_index.regimes import index_regimes
from ews.stress_index.shocked import latest_day
from ews.stress_index.validation import validate
from ews.study.study import Study

_INDEX_LABELS = {
    "stress_index": "Stress index",
    "probit_probability": "Probability of stress",
    "regime_probability": "Probability of the stress regime",
}


def index_moves(study: Study, settings: Settings, shocks: Mapping[str, float]) -> tuple[SignalMove, ...]:
    blank = [SignalMove(name, label, probability=name.endswith("probability")) for name, label in _INDEX_LABELS.items()]
    try:
        day = latest_day(study, settings)
        warnings = stress_index(study, settings).warnings
    except EwsError as error:
        return tuple(replace(move, reason=str(error)) for move in blank)
    index, probit, regime = (replace(move, reached_by=day.reached_by(shocks)) for move in blank)
    before = day.today
    after = day.level(shocks)
    index = replace(index, baseline=before, stressed=after, warnings=(*warnings, *day.warnings))
    return (
        _with_threshold(index, study, settings),
        _probit(probit, study, settings, before, after),
        _regime(regime, study, settings, after - before),
    )


def _with_threshold(move: SignalMove, study: Study, settings: Settings) -> SignalMove:
    try:
        validation = validate(study, settings)
    except EwsError as error:
        return replace(move, reason=str(error))
    warnings = (*move.warnings, *filter(None, [validation.hindsight]))
    return replace(move, threshold=validation.threshold, reason=validation.reason, warnings=warnings)


def _probit(move: SignalMove, study: Study, settings: Settings, before: float, after: float) -> SignalMove:
    try:
        validation = validate(study, settings)
    except EwsError as error:
        return replace(move, reason=str(error))
    baseline, stressed = (float(validation.fit.probit.probability(level)) for level in (before, after))
    return replace(
        move, baseline=baseline, stressed=stressed, threshold=validation.cutoff, warnings=validation.warnings
    )


def _regime(move: SignalMove, study: Study, settings: Settings, change: float) -> SignalMove:
    try:
        regimes = index_regimes(study, settings)
    except EwsError as error:
        return replace(move, reason=str(error))
    if not regimes.distinct:
        return replace(move, reason="The stress index shows no clear sign of regimes.")
    stressed = regimes.probability_if_moved(change)
    return replace(move, baseline=regimes.probability, stressed=stressed, threshold=0.5, warnings=regimes.warnings)
