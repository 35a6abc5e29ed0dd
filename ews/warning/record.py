"""Would a signal have worked at the time? Its record out of sample, beside the one with hindsight."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array, runs
from ews.calendar import rate_warnings
from ews.cautions import FEW_EPISODES, Concern
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.signals import OPTION, chosen_signal
from ews.stats.roc import Auc, auc, block_interval
from ews.study.study import Study
from ews.warning.assessment import SAMPLINGS, label_warnings
from ews.warning.episodes import episodes
from ews.warning.events import resampling, uses_quantiles
from ews.warning.labels import EVENT, NO_LABEL
from ews.warning.thresholds import Performance, choose_threshold, confusion, for_signal, performance, with_testable_rule
from ews.warning.walk import Walk, thresholds_at_the_time, walk


@dataclass(frozen=True)
class Record(CompactRepr):
    """A signal out of sample from `start` to `end`.

    With `hindsight`, its threshold, and any model behind it, are fitted to the outcomes of these very dates. In place
    of a manual threshold, that is the most useful one.
    """

    start: pd.Timestamp
    end: pd.Timestamp
    observations: int
    events: int
    episodes: int
    auc: Auc
    block_interval: tuple[float, float] | None
    performance: Performance
    hindsight_auc: float | None
    hindsight: Performance | None

    @property
    def beats_chance(self) -> bool:
        return self.block_interval is not None and self.block_interval[0] > 0.5


@dataclass(frozen=True)
class SignalRecord(CompactRepr):
    """`steps` has each observation's `value`, `threshold`, decline `level`, `decline` and `event`, or NaN.

    `samplings` is the record on other observation dates. With `manual`, the threshold is the user's own on every date.
    """

    record: Record
    steps: pd.DataFrame
    episodes: pd.DataFrame
    samplings: dict[str, Record | None]
    manual: bool
    warnings: tuple[str, ...]


def record_of(
    path: Walk, scored: Array, values: Array, thresholds: Array, settings: Settings, refitted: Array | None = None
) -> Record:
    """The record on the dates `scored`. `refitted` are a model's scores on those dates with hindsight."""
    dates, events, weight = path.sample.rows.index[scored], path.outcomes[scored] == EVENT, settings["miss_weight"]
    values, hindsight = values[scored], None
    later = values if refitted is None else refitted
    with suppress(CannotCompute):
        hindsight = performance(later, events, choose_threshold(later, events, with_testable_rule(settings)), weight)
    return Record(
        start=dates[0],
        end=dates[-1],
        observations=len(dates),
        events=int(events.sum()),
        episodes=len(runs(scored & (path.outcomes == EVENT))),
        auc=auc(values, events),
        block_interval=block_interval(values, events, *resampling(settings)),
        performance=confusion(values >= thresholds[scored], events, weight),
        hindsight_auc=auc(later, events).value,
        hindsight=hindsight,
    )


def _walked(path: Walk, settings: Settings) -> tuple[Array, Array, Array]:
    """Which dates are scored, and the signal and its threshold on every date."""
    values = path.sample.rows["value"].to_numpy()
    thresholds = thresholds_at_the_time(path, lambda _: values, settings)
    return (path.outcomes != NO_LABEL) & ~np.isnan(thresholds), values, thresholds


def _warnings(path: Walk, record: Record, settings: Settings) -> list[str]:
    warnings = label_warnings(path.sample, settings)
    if manual := settings["threshold_rule"] == "manual":
        warnings.append(
            Concern.HINDSIGHT.mark(
                "You set this threshold yourself, so its record has whatever hindsight went into your choice."
            )
        )
    if (usefulness := record.performance.usefulness) is not None and usefulness <= 0:
        how = "your threshold" if manual else "thresholds chosen at the time"
        warnings.append(Concern.CHANCE.mark(f"With {how}, this signal did no better than always or never warning."))
    if record.episodes < FEW_EPISODES:
        warnings.append(
            Concern.EPISODES.mark(
                f"The back-test holds fewer than five separate episodes ({record.episodes}): it is fragile."
            )
        )
    if path.sample.by_level and uses_quantiles(settings) and settings["signal_level"] is not None:
        warnings.append(
            Concern.HINDSIGHT.mark(
                "The decline level is fixed. If you took it from the whole sample, that is hindsight."
            )
        )
    return warnings


@analysis
def signal_record(study: Study, settings: Settings, *, other_dates: bool = True) -> SignalRecord:
    """At each date choose the threshold from the labels already complete, and score that date.

    A manual threshold is scored as it stands, on the dates on which a rule could have chosen one.

    Without `other_dates`, `samplings` is left empty, which saves most of the work.
    """
    subject = chosen_signal(study, settings)
    settings = for_signal(settings, subject)
    path = walk(study, settings)
    scored, values, thresholds = _walked(path, settings)
    if not scored.any():
        raise CannotCompute(
            f"There is nothing to back-test: a first threshold takes {path.least_events} events whose outcome is "
            "known, and a later date to score. Try a lower decline level, quantiles, or monthly observations."
        )
    record, sample = record_of(path, scored, values, thresholds, settings), path.sample
    labels = np.where(scored, path.outcomes, NO_LABEL)
    samplings = {}
    for name, how in SAMPLINGS.items() if other_dates else ():
        other = walk(study, settings, how)
        walked = _walked(other, settings)
        samplings[name] = (
            record_of(other, *walked, settings.updated({"frequency": how[0]})) if walked[0].any() else None
        )
    steps = sample.rows[["value", "decline"]].assign(
        threshold=thresholds, level=path.levels, event=np.where(path.outcomes == NO_LABEL, np.nan, path.outcomes)
    )
    found = episodes(sample, labels, path.levels, values >= thresholds)
    warnings = [*filter(None, [subject.caveat]), *_warnings(path, record, settings)]
    warnings += rate_warnings(study, settings, record.end) if subject.name == OPTION else []
    manual = settings["threshold_rule"] == "manual"
    return SignalRecord(record, steps[sample.observed], found, samplings, manual, tuple(warnings))


def record_if_any(study: Study, settings: Settings) -> Record | None:
    with suppress(CannotCompute):
        return signal_record(study, settings, other_dates=False).record
    return None
