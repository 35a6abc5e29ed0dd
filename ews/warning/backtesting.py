"""Is a signal better than something simpler? Every signal out of sample, on the same dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import FEW_EPISODES, Concern
from ews.evaluation import Record, Rule
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.signals import MODELS, Signal, chosen_signal, own_series, signals_of
from ews.study.study import Study
from ews.warning.challengers import contenders
from ews.warning.dominance import AucComparison, compare
from ews.warning.models import scores_at_the_time, scores_with_hindsight
from ews.warning.record import SignalRecord, judged, record_of, signal_record
from ews.warning.rules import TRAINING_EVENTS, rule_from_data, rule_of
from ews.warning.walk import Walk, walk

LEAST_SHARED_EVENTS = 3  # A challenger is not ranked if that would leave fewer than this to compare on.


@dataclass(frozen=True)
class Entry(CompactRepr):
    """One signal on the shared dates. Equal AUCs share a `rank`, and an undefined one has none."""

    name: str
    rank: int | None
    record: Record
    against_option: AucComparison | None


@dataclass(frozen=True)
class Backtest(Result):
    """`option` is the record of `subject`, the signal tested, on all its dates; `ranked` has all on those shared.

    `head_to_head` sets the subject against each challenger on all its scored dates on which that has a value.
    `values` and `thresholds` have a row for each observation and a column for each signal. `left_out` says why a
    challenger is not ranked.
    """

    option: SignalRecord
    ranked: tuple[Entry, ...]
    head_to_head: dict[str, AucComparison]
    left_out: dict[str, str]
    values: pd.DataFrame
    thresholds: pd.DataFrame
    warnings: tuple[str, ...]
    subject: Signal

    def entry(self, name: str | None = None) -> Entry:
        return next(entry for entry in self.ranked if entry.name == (name or self.subject.name))


def _rule_of(name: str, study: Study, settings: Settings) -> Rule:
    """A signal keeps a threshold that the user gave it. A model has none."""
    return rule_from_data(settings) if name in MODELS else rule_of(signals_of(study)[name], settings)


def _walked(study: Study, settings: Settings, path: Walk) -> dict[str, pd.DataFrame]:
    """Each signal's value, threshold and colour on each date."""
    given = contenders(study, settings)
    histories = {name: [values.to_numpy()] * len(values) for name, values in given.values.items()}
    histories |= {name: scores_at_the_time(study, settings, name) for name in given.models}
    return {name: path.forward(_rule_of(name, study, settings), seen) for name, seen in histories.items()}


def _shared_dates(path: Walk, usable: dict[str, Array], own: str) -> tuple[Array, dict[str, str]]:
    """The dates on which all that are ranked have a signal, and why the others are not. Long records go in first."""
    shared = usable[own]
    left_out = {}
    least = min(LEAST_SHARED_EVENTS, (path.outcomes[shared] == 1).sum())
    for name in sorted(usable.keys() - {own}, key=lambda name: (-usable[name].sum(), name)):
        remaining = path.outcomes[shared & usable[name]]
        events = int((remaining == 1).sum())
        if not usable[name].any():
            left_out[name] = (
                f"It never had a threshold on a scored date: that takes {TRAINING_EVENTS} events in its own "
                "history, and values that the rule can separate."
            )
        elif events < least or not (remaining == 0).any():
            left_out[name] = (
                f"Its record is too short: ranking it would leave {len(remaining)} shared dates, with an event on "
                f"{events} of them."
            )
        else:
            shared = shared & usable[name]
    return shared, left_out


def _rank(record: Record, among: list[Record]) -> int | None:
    own = record.auc
    return None if own is None else 1 + sum((other.auc or 0) > own + 1e-12 for other in among)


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

    Parameters: `signal`, `challengers`.
    Returns: the signal's own record as `option`, and all of them `ranked`.
    Source: Huang, Lee and Liao (2014); docs/methods/warning.md.

    Example:
    >>> from ews import open_study
    >>> from ews.warning import backtest
    >>> result = backtest(open_study(), {"challengers": "drawdown"})
    >>> [(entry.name, round(entry.record.auc, 2)) for entry in result.ranked]
    [('drawdown', 0.84), ('illiquidity_option', 0.82)]
    """
    option = signal_record(study, settings)
    path = walk(study, settings)
    subject = chosen_signal(study, settings)
    own = subject.name
    walked = _walked(study, settings, path)
    usable = {name: judged(path, steps) for name, steps in walked.items()}
    shared, too_short = _shared_dates(path, usable, own)

    def record(name: str) -> Record:
        refitted = None
        if name in MODELS and len(set(path.outcomes[shared])) > 1:
            refitted = scores_with_hindsight(study, settings, name, tuple(np.flatnonzero(shared).tolist()))
        return record_of(path, walked[name], shared, _rule_of(name, study, settings), refitted)

    def against(name: str, dates: Array) -> AucComparison:
        return compare(path.observations[dates], walked[name]["value"].to_numpy()[dates])

    def by_signal(column: str) -> pd.DataFrame:
        table = pd.DataFrame({name: steps[column].to_numpy() for name, steps in walked.items()}, rows.index)
        return table[observed]

    rows = path.sample.rows
    observed = path.sample.observed
    records = {name: record(name) for name in walked if name not in too_short}
    entries = [
        Entry(name, _rank(one, list(records.values())), one, None if name == own else against(name, shared))
        for name, one in records.items()
    ]
    return Backtest(
        option=option,
        ranked=tuple(sorted(entries, key=lambda entry: entry.rank or np.inf)),
        head_to_head={name: against(name, usable[own]) for name in walked if name != own},
        left_out=contenders(study, settings).absent | too_short,
        values=by_signal("value"),
        thresholds=by_signal("amber"),
        warnings=(*option.warnings, *_warnings(study, settings, records[own], option.record, list(walked))),
        subject=subject,
    )
