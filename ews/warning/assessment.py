"""A signal's record on a study, its thresholds, and where it stands today."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import runs
from ews.calendar import STALE_DAYS, rate_warnings
from ews.cautions import FEW_EPISODES, Concern
from ews.errors import CannotCompute, quoted
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.signals import OPTION, Signal, chosen_signal, signals_of, spacing
from ews.stats.roc import Auc, auc, block_interval, roc_curve
from ews.study.study import Study
from ews.text import percent
from ews.warning.criteria import Criteria, judge
from ews.warning.episodes import episodes
from ews.warning.events import resampling, signal_level, uses_quantiles
from ews.warning.labels import EVENT, NO_LABEL, Sample, samples
from ews.warning.option import option_history
from ews.warning.thresholds import Performance, choose_threshold, for_signal, own_thresholds, performance, red_threshold

SAMPLINGS = {
    "calendar_quarters": ("quarterly", 0),
    "one_month_later": ("quarterly", 1),
    "two_months_later": ("quarterly", 2),
    "monthly": ("monthly", 0),
}
Status = Literal["green", "amber", "red"]


@dataclass(frozen=True)
class Evidence(CompactRepr):
    """What holds at one decline level whatever the threshold. `samplings` is the AUC on other dates."""

    decline: float
    observations: int
    events: int
    episodes: int
    auc: Auc
    block_interval: tuple[float, float] | None
    samplings: dict[str, Auc]
    roc: pd.DataFrame | None

    @property
    def interval(self) -> tuple[float, float] | None:
        """The AUC's, from blocks where there are enough."""
        return self.block_interval or self.auc.interval

    @property
    def beats_chance(self) -> bool | None:
        """Whether that interval lies above a coin toss. None without one."""
        return None if self.interval is None else self.interval[0] > 0.5


@dataclass(frozen=True)
class Level(CompactRepr):
    """One decline level with its chosen threshold and the red one; `reason` says why none was chosen."""

    evidence: Evidence
    performance: Performance | None
    red: Performance | None
    episodes: pd.DataFrame
    reason: str | None


@dataclass(frozen=True)
class Latest(CompactRepr):
    """The signal is on from `threshold`, where the status turns amber; from `red_threshold` it is red."""

    date: pd.Timestamp
    value: float
    volatility: float
    rate: float
    threshold: float | None
    signal: bool | None
    reason: str | None
    red_threshold: float | None
    status: Status | None


@dataclass(frozen=True)
class Assessment(Result):
    """`subject` is the signal assessed, and `values` its history. `signal` is the level behind today's reading.

    `history` has the market and the option by day.

    `observations` are the dates on which the signal is read; their `event` is NaN where there is no label.
    `lead` is the months of run-up that count as events before each of `crises`; both are None if the
    declines themselves are the events. Without `by_level` the crises are the study's own, and no decline counts.
    """

    history: pd.DataFrame
    observations: pd.DataFrame
    levels: tuple[Level, ...]
    signal: Level
    criteria: Criteria
    latest: Latest
    lead: int | None
    crises: pd.DataFrame | None
    warnings: tuple[str, ...]
    subject: Signal
    values: pd.Series
    by_level: bool


@analysis
def _samplings(study: Study, settings: Settings) -> dict[str, Sample]:
    return dict(zip(SAMPLINGS, samples(study, settings, *SAMPLINGS.values()), strict=True))


def _chosen_sample(study: Study, settings: Settings) -> Sample:
    return _samplings(study, settings)["monthly" if settings["frequency"] == "monthly" else "calendar_quarters"]


@analysis
def evidence(study: Study, settings: Settings, decline: float) -> Evidence:
    sample = _chosen_sample(study, settings)
    scores, events = sample.scored(decline)
    area = auc(scores, events)
    return Evidence(
        decline=decline,
        observations=len(scores),
        events=int(events.sum()),
        episodes=len(runs(sample.labels(decline) == EVENT)),
        auc=area,
        block_interval=block_interval(scores, events, *resampling(settings)),
        samplings={name: auc(*other.scored(decline)) for name, other in _samplings(study, settings).items()},
        roc=None if area.value is None else roc_curve(scores, events),
    )


def _level(study: Study, settings: Settings, sample: Sample, decline: float) -> Level:
    scores, events = sample.scored(decline)
    chosen = red = signals = reason = None
    try:
        threshold = choose_threshold(scores, events, settings)
    except CannotCompute as error:
        reason = str(error)
    else:
        chosen = performance(scores, events, threshold, settings["miss_weight"])
        signals = sample.rows["value"].to_numpy() >= threshold
        with suppress(CannotCompute):
            red = performance(
                scores, events, red_threshold(scores, events, threshold, settings), settings["miss_weight"]
            )
    found = episodes(sample, sample.labels(decline), np.full(len(sample.rows), decline), signals)
    return Level(evidence(study, settings, decline), chosen, red, found, reason)


def _latest(values: pd.Series, history: pd.DataFrame, level: Level) -> Latest:
    last = history.dropna(subset="option").iloc[-1]
    amber, red = (scored.threshold if scored else None for scored in (level.performance, level.red))
    value, raised = float(values.iloc[-1]), None
    status: Status | None = None
    if amber is not None:
        raised = value >= amber
        status = "red" if red is not None and value >= red else "amber" if raised else "green"
    return Latest(values.index[-1], value, last["volatility"], last["rate"], amber, raised, level.reason, red, status)


def label_warnings(sample: Sample, settings: Settings) -> list[str]:
    if sample.by_level and settings["decline_levels"] == "paper" and uses_quantiles(settings):
        return [f"The paper has no levels for a horizon of {sample.horizon} months, so quantiles are used."]
    return []


def _unused_thresholds(study: Study, settings: Settings, subject: Signal) -> list[str]:
    own, known = own_thresholds(settings), signals_of(study)
    warnings = [f"'signal_thresholds' names {quoted(n)}, which is no signal here." for n in own if n not in known]
    if subject.name != OPTION and settings["threshold_rule"] == "manual" and "amber" not in own.get(subject.name, {}):
        warnings.append(
            f"A manual 'threshold' is the option's alone. That of {subject.noun} weighs misses against false alarms, "
            "unless you give one in 'signal_thresholds'."
        )
    return warnings


def _threshold_warnings(level: Level, settings: Settings) -> list[str]:
    warnings, chosen = [], level.performance
    if settings["threshold"] is not None and settings["threshold_rule"] != "manual":
        warnings.append("'threshold' is not used, because 'threshold_rule' is not manual.")
    if chosen and chosen.usefulness is not None and chosen.usefulness <= 0:
        warnings.append(
            Concern.CHANCE.mark("Even with hindsight, this threshold does no better than always or never warning.")
        )
    if chosen and level.red and settings["red_threshold"] not in (None, level.red.threshold):
        warnings.append("'red_threshold' lies below the warning threshold, so every warning is red.")
    return warnings


@analysis
def assess(study: Study, settings: Settings) -> Assessment:
    """Judge a signal against the declines that followed it, and read it today.

    The signal is the illiquidity option, unless the parameter `signal` names another.

    Parameters: `signal`, `horizon_months`, `threshold_rule`, `miss_weight`.
    Returns: today's value and threshold as `latest`, and the AUC at each of the `levels`.
    Source: Huang, Lee and Liao (2014); docs/methods/warning.md.
    """
    subject, history = chosen_signal(study, settings), option_history(study, settings)
    values, sample = subject.known(study, settings), _chosen_sample(study, settings)
    unused, settings = _unused_thresholds(study, settings, subject), for_signal(settings, subject)
    levels = {d: _level(study, settings, sample, d) for d in sample.levels(settings)}
    wanted = signal_level(sample.declines, settings)
    signal = levels.get(wanted) or _level(study, settings, sample, wanted)
    latest = _latest(values, history, signal)

    warnings = [*filter(None, [subject.caveat]), *label_warnings(sample, settings)]
    warnings += rate_warnings(study, settings, latest.date) if subject.name == OPTION else []
    if study.today is not None and (study.today - latest.date).days >= STALE_DAYS + spacing(values.tail(10))[-1]:
        what, data = ("the option", "closes") if subject.name == OPTION else (subject.noun, "data")
        warnings.append(
            Concern.DATA.mark(f"The latest value of {what} is from {latest.date:%Y-%m-%d}: later {data} are missing.")
        )
    warnings += [*unused, *_threshold_warnings(signal, settings)]
    counts = {d: level.evidence.episodes for d, level in sorted({**levels, wanted: signal}.items())}
    few = [f"{n} at {percent(d)}" if sample.by_level else str(n) for d, n in counts.items() if n < FEW_EPISODES]
    if few:
        whose = "the AUC and threshold" + ("" if subject.name == OPTION else f" of {subject.noun}")
        warnings.append(
            Concern.EPISODES.mark(f"Fewer than five separate episodes ({', '.join(few)}): {whose} are fragile.")
        )

    criteria = judge({decline: level.evidence.auc for decline, level in levels.items()})
    if not sample.by_level:
        criteria = replace(criteria, stability=None, reason="The study's own crises have no levels to compare.")
    labels = sample.labels(wanted)
    observations = sample.rows.assign(event=np.where(labels == NO_LABEL, np.nan, labels))[sample.observed]
    crises = None if sample.lead is None else sample.crises(wanted)
    found = history, observations, tuple(levels.values()), signal, criteria, latest, sample.lead, crises
    return Assessment(*found, tuple(warnings), subject, values, sample.by_level)
