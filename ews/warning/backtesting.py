"""Is a signal better than something simpler? Every signal out of sample, on the same dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import FEW_EPISODES, Concern
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.signals import MODELS, Signal, chosen_signal, own_series, signals_of
from ews.study.study import Study
from ews.warning.challengers import contenders
from ews.warning.dominance import Comparison, compare
from ews.warning.labels import CALM, EVENT, NO_LABEL
from ews.warning.models import scores_at_the_time, scores_with_hindsight
from ews.warning.record import Record, SignalRecord, record_of, signal_record
from ews.warning.thresholds import for_signal, with_testable_rule
from ews.warning.walk import Walk, thresholds_at_the_time, walk

LEAST_SHARED_EVENTS = 3  # A challenger is not ranked if that would leave fewer than this to compare on.


@dataclass(frozen=True)
class Entry(CompactRepr):
    """One signal on the shared dates. Equal AUCs share a `rank`, and an undefined one has none."""

    name: str
    rank: int | None
    record: Record
    against_option: Comparison | None


@dataclass(frozen=True)
class Backtest(Result):
    """`option` is the record of `subject`, the signal tested, on all its dates; `ranked` has all on those shared.

    `head_to_head` sets the subject against each challenger on all its scored dates on which that has a value.
    `values` and `thresholds` have a row for each observation and a column for each signal.
    """

    option: SignalRecord
    ranked: tuple[Entry, ...]
    head_to_head: dict[str, Comparison]
    left_out: dict[str, str]
    values: pd.DataFrame
    thresholds: pd.DataFrame
    constant_rate: bool
    warnings: tuple[str, ...]
    subject: Signal

    def entry(self, name: str | None = None) -> Entry:
        return next(entry for entry in self.ranked if entry.name == (name or self.subject.name))


def _rule_of(name: str, study: Study, settings: Settings) -> Settings:
    """A signal keeps a threshold that the user gave it. A model has none."""
    return with_testable_rule(settings) if name in MODELS else for_signal(settings, signals_of(study)[name])


def _at_the_time(study: Study, settings: Settings, path: Walk) -> tuple[dict[str, Array], dict[str, Array]]:
    """Each signal's value and threshold on each date."""
    given, values, thresholds = contenders(study, settings), {}, {}
    for name in [*given.values, *given.models]:
        if name in MODELS:
            seen = scores_at_the_time(study, settings, name)
        else:
            seen = [given.values[name].to_numpy()] * len(given.values)
        values[name] = np.array([history[step] for step, history in enumerate(seen)])
        thresholds[name] = thresholds_at_the_time(path, seen.__getitem__, _rule_of(name, study, settings))
    return values, thresholds


def _shared_dates(path: Walk, usable: dict[str, Array], own: str) -> tuple[Array, dict[str, str]]:
    """The dates on which all that are ranked have a signal, and why the others are not. Long records go in first."""
    shared, left_out = usable[own], {}
    least = min(LEAST_SHARED_EVENTS, (path.outcomes[shared] == EVENT).sum())
    for name in sorted(usable.keys() - {own}, key=lambda name: (-usable[name].sum(), name)):
        remaining = path.outcomes[shared & usable[name]]
        events = int((remaining == EVENT).sum())
        if not usable[name].any():
            left_out[name] = (
                f"It never had a threshold on a scored date: that takes {path.least_events} events in its own "
                "history, and values that the rule can separate."
            )
        elif events < least or not (remaining == CALM).any():
            left_out[name] = (
                f"Its record is too short: ranking it would leave {len(remaining)} shared dates, with an event on "
                f"{events} of them."
            )
        else:
            shared = shared & usable[name]
    return shared, left_out


def _rank(record: Record, among: list[Record]) -> int | None:
    own = record.auc.value
    return None if own is None else 1 + sum((other.auc.value or 0) > own + 1e-12 for other in among)


def _warnings(study: Study, settings: Settings, shared: Record, own: Record, names: list[str]) -> list[str]:
    warnings = []
    if shared.episodes < min(FEW_EPISODES, own.episodes):
        warnings.append(
            Concern.EPISODES.mark(
                f"The ranking rests on fewer than five separate episodes ({shared.episodes}): it is fragile."
            )
        )
    if study.fictional and {"credit_gap", "stress_index"} & set(names):
        warnings.append(
            "This study holds simulated data. A challenger built on simulated credit or spreads wins or loses by "
            "design, so its place says nothing about the real world."
        )
    if own_series(study).keys() & names:
        warnings.append(f"Your own series are taken as known {settings['series_lag_days']} days after their dates.")
    return warnings


@analysis
def backtest(study: Study, settings: Settings) -> Backtest:
    """Walk forward with a signal and its challengers, and rank them by their AUC out of sample.

    The signal is the illiquidity option, unless the parameter `signal` names another.

    Parameters: `signal`, `challengers`, `training_events`.
    Returns: the signal's own record as `option`, and all of them `ranked`.
    Source: Huang, Lee and Liao (2014); docs/methods/warning.md.
    """
    option = signal_record(study, settings)
    path, subject = walk(study, settings), chosen_signal(study, settings)
    own = subject.name
    values, thresholds = _at_the_time(study, settings, path)
    usable = {name: (path.outcomes != NO_LABEL) & ~np.isnan(chosen) for name, chosen in thresholds.items()}
    shared, too_short = _shared_dates(path, usable, own)

    def record(name: str) -> Record:
        refitted = None
        if name in MODELS and len(set(path.outcomes[shared])) > 1:
            refitted = scores_with_hindsight(study, settings, name, tuple(np.flatnonzero(shared).tolist()))
        return record_of(path, shared, values[name], thresholds[name], _rule_of(name, study, settings), refitted)

    def against(name: str, scored: Array) -> Comparison:
        return compare(values[own], values[name], np.where(scored, path.outcomes, NO_LABEL), settings)

    records = {name: record(name) for name in values if name not in too_short}
    entries = [
        Entry(name, _rank(one, list(records.values())), one, None if name == own else against(name, shared))
        for name, one in records.items()
    ]
    rows, observed = path.sample.rows, path.sample.observed
    return Backtest(
        option=option,
        ranked=tuple(sorted(entries, key=lambda entry: entry.rank or np.inf)),
        head_to_head={name: against(name, usable[own]) for name in values if name != own},
        left_out=contenders(study, settings).absent | too_short,
        values=pd.DataFrame(values, rows.index)[observed],
        thresholds=pd.DataFrame(thresholds, rows.index)[observed],
        constant_rate=rows["rate"][observed].nunique() == 1,
        warnings=(*option.warnings, *_warnings(study, settings, records[own], option.record, list(values))),
        subject=subject,
    )
