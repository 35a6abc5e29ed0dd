"""Are markets under strain? Each watched signal has a colour, and a record that says whether to heed it."""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute, EwsError, InputError, MissingTable
from ews.evaluation import Record, before_stress, record
from ews.evaluation.thresholds import COLOURS, status_of
from ews.evaluation.walking import at_the_time
from ews.lights.gauge import History, Reading, Source
from ews.parameters import Settings
from ews.signals import Signal, known_on, watched
from ews.stats.probit import fit_probit
from ews.stress_index import stress_index, validate
from ews.stress_index.index import recursive_index
from ews.stress_index.regimes import index_regimes, stressed_by_earlier_fit
from ews.stress_index.survey import events_to_shade, stressed_days
from ews.study.study import Study
from ews.text import counted, percent
from ews.warning import assess
from ews.warning.events import uses_quantiles
from ews.warning.rules import rule_with_red
from ews.warning.walk import walk

STRESS_MONTHS = 3  # The index is right if stress is under way, or comes this soon.


def _signal_now(signal: Signal, study: Study, settings: Settings) -> Reading:
    result = assess(study, settings.updated({"signal": signal.name}))
    latest = result.latest
    return Reading(latest.date, latest.status, latest.value, latest.threshold, latest.reason, result.warnings)


@analysis
def _signal_history(study: Study, settings: Settings, signal: Signal) -> History:
    """Each observation's thresholds come from the outcomes known by then, and stand until the next."""
    settings = settings.updated({"signal": signal.name})
    path = walk(study, settings)
    rule = rule_with_red(signal, settings)
    thresholds = path.forward(rule)[["amber", "red"]]
    if rule.method == "manual":  # The user's own needs no earlier events.
        thresholds["amber"] = rule.threshold

    def colours_on(days: pd.DatetimeIndex) -> pd.Series:
        amber, red = thresholds.reindex(days, method="ffill").to_numpy(float).T
        return pd.Series(status_of(known_on(signal.known(study, settings), days), amber, red), days, object)

    status = colours_on(thresholds.index)
    judged = status.notna().to_numpy()
    found = record(path.observations[judged], status[judged], outcome=_outcome(settings, path.levels))
    colours = colours_on(pd.date_range(thresholds.index[0], study.today, freq="ME")).dropna()
    return History(signal.known(study, settings), colours, found)


def _outcome(settings: Settings, declines: np.ndarray) -> str:
    if settings["labels"] == "lead":
        return f"a crisis began within {counted(settings['lead_months'], 'month')}"
    moving = (uses_quantiles(settings) and settings["signal_level"] is None) or np.isnan(declines).all()
    size = "unusually far" if moving else f"by over {percent(np.nanmax(declines), 0)}"
    return f"share prices fell {size} within {counted(settings['horizon_months'], 'month')}"


def _index_now(study: Study, settings: Settings) -> Reading:
    """Amber if the probit or the regime says stress, and red if both do."""
    try:
        index = stress_index(study, settings)
    except InputError as error:  # Faulty indicators leave the other signals sound.
        raise error if isinstance(error, MissingTable) else CannotCompute(str(error)) from None
    votes = []
    threshold = None
    warnings = index.warnings
    with suppress(EwsError):
        checked = validate(study, settings)
        warnings += tuple(filter(None, [checked.hindsight]))
        if (threshold := checked.threshold) is not None:
            votes.append(checked.signal)
    with suppress(EwsError):
        if (regimes := index_regimes(study, settings)).distinct:
            votes.append(regimes.regime != "calm" or regimes.at_odds_with_level)
    reason = None if votes else "It has neither a threshold nor distinct regimes."
    return Reading(index.date, COLOURS[sum(votes)] if votes else None, index.latest, threshold, reason, warnings)


def _earlier_votes(study: Study, settings: Settings, index: pd.Series, values: pd.Series) -> pd.DataFrame:
    """Whether the probit and the regime said stress at each of the `values`. They are fitted at each new year."""
    events = events_to_shade(study, settings)

    def by_probit(day: pd.Timestamp, rows: Array) -> Array:
        if events is None:
            raise CannotCompute("There are no events.")
        start = settings["validation_start"]
        past = index.loc[pd.Timestamp(start) if start else None : day]
        probit = fit_probit(past.to_numpy(), stressed_days(events, past.index))
        if (threshold := probit.level_at(settings.fraction("probability_cutoff"))) is None:
            raise CannotCompute("There is no threshold.")
        return values.to_numpy()[rows] > threshold

    def by_regime(day: pd.Timestamp, rows: Array) -> Array:
        year = day.year + 1
        stressed = stressed_by_earlier_fit(index[index.index.year <= year], year, settings)
        return known_on(stressed.astype(float), values.index[rows])

    probit = at_the_time(values.index, "year", by_probit, ["probit"])
    return probit.join(
        at_the_time(values.index, "year", by_regime, ["regime"], "Reading the stress index year by year")
    )


@analysis
def _index_history(study: Study, settings: Settings) -> History:
    """The index as it would have been published, at month ends."""
    index = recursive_index(study, settings).dropna()
    ends = pd.date_range(index.index[0], study.today, freq="ME")
    values = pd.Series(known_on(index, ends), ends).dropna()
    votes = _earlier_votes(study, settings, index, values)
    colours = votes.sum(axis=1, min_count=1).dropna().map(lambda count: COLOURS[int(count)])
    outcome = f"a listed period of stress was under way or began within {STRESS_MONTHS} months"
    if (events := events_to_shade(study, settings)) is None:
        unjudged = Record(outcome=outcome, reason="The study lists no period of stress to judge it by.")
        return History(values, colours, unjudged)
    # The years before the list begins are not known to have been calm.
    status = colours.loc[pd.Timestamp(settings["validation_start"] or events["start"].min() - pd.DateOffset(years=2)) :]
    observations = before_stress(values[status.index], events, STRESS_MONTHS).known_by(study.today)
    return History(values, colours, record(observations, status, outcome=outcome))


def source_of(signal: Signal) -> Source:
    if signal.name == "stress_index":
        return Source(signal.name, signal.label, _index_now, _index_history)
    return Source(signal.name, signal.label, partial(_signal_now, signal), partial(_signal_history, signal=signal))


def sources() -> list[Source]:
    return [source_of(signal) for signal in watched()]
