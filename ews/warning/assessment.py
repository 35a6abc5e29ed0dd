"""A signal's record on a study, its thresholds, and where it stands today."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import STALE_DAYS, rate_warnings
from ews.cautions import FEW_EPISODES, Concern
from ews.errors import CannotCompute, quoted
from ews.evaluation import Rule, record
from ews.evaluation.thresholds import Performance, Status, amber_and_red, giving_way, performance, status_of
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.signals import OPTION, Signal, chosen_signal, own_thresholds, signals_of, spacing
from ews.stats.roc import Auc, auc, roc_curve
from ews.study.study import Study
from ews.text import percent
from ews.warning.criteria import Criteria, judge
from ews.warning.episodes import episodes
from ews.warning.events import signal_level, uses_quantiles
from ews.warning.labels import Sample, samples
from ews.warning.option import option_history
from ews.warning.rules import rule_with_red

SAMPLINGS = {
    "calendar_quarters": ("quarterly", 0),
    "one_month_later": ("quarterly", 1),
    "two_months_later": ("quarterly", 2),
    "monthly": ("monthly", 0),
}


@dataclass(frozen=True)
class Evidence(CompactRepr):
    """What holds at one decline level whatever the threshold.

    `auc` has DeLong's interval, as in the paper. The 95% `interval` allows for persistence and for runs of events.
    `samplings` is the AUC on other dates.
    """

    decline: float
    observations: int
    events: int
    episodes: int
    auc: Auc
    interval: tuple[float, float] | None
    samplings: dict[str, Auc]
    roc: pd.DataFrame | None

    @property
    def beats_chance(self) -> bool | None:
        """Whether the interval lies above a coin toss. None without one."""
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

    `history` has the market and the option by day. `levels` has the evidence and thresholds at each decline level,
    `criteria` the paper's verdicts on them, and `latest` today's value and colour.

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
    scored = sample.scored(decline)
    found = record(scored)
    others = {name: other.scored(decline) for name, other in _samplings(study, settings).items()}
    return Evidence(
        decline=decline,
        observations=found.observations,
        events=found.events,
        episodes=found.episodes,
        auc=found.delong,
        interval=found.interval,
        samplings={name: auc(other.value, other.events) for name, other in others.items()},
        roc=None if found.auc is None else roc_curve(scored.value, scored.events),
    )


def _level(study: Study, settings: Settings, sample: Sample, rule: Rule, decline: float) -> Level:
    scored = sample.scored(decline)
    chosen = red = signals = reason = None
    try:
        threshold, red_threshold = amber_and_red(scored, rule).tolist()
    except CannotCompute as error:
        reason = str(error)
    else:
        chosen = performance(scored, threshold, rule.miss_weight)
        signals = sample.rows["value"].to_numpy() >= threshold
        if not np.isnan(red_threshold):
            red = performance(scored, red_threshold, rule.miss_weight)
    found = episodes(sample, sample.labels(decline), np.full(len(sample.rows), decline), signals)
    return Level(evidence(study, settings, decline), chosen, red, found, reason)


def _latest(values: pd.Series, history: pd.DataFrame, level: Level) -> Latest:
    last = history.dropna(subset="option").iloc[-1]
    value = float(values.iloc[-1])
    amber = level.performance.threshold if level.performance else None
    red = level.red.threshold if level.red else None
    status = status_of(value, *np.array([amber, red], float)).item()
    return Latest(
        date=values.index[-1],
        value=value,
        volatility=last["volatility"],
        rate=last["rate"],
        threshold=amber,
        signal=None if amber is None else value >= amber,
        reason=level.reason,
        red_threshold=red,
        status=status,
    )


def label_warnings(sample: Sample, settings: Settings) -> list[str]:
    if sample.by_level and settings["decline_levels"] == "paper" and uses_quantiles(settings):
        return [f"The paper has no levels for a horizon of {sample.horizon} months, so quantiles are used."]
    return []


def _unused_thresholds(study: Study, settings: Settings, subject: Signal) -> list[str]:
    own = own_thresholds(settings)
    known = signals_of(study)
    warnings = [f"'signal_thresholds' names {quoted(n)}, which is no signal here." for n in own if n not in known]
    if subject.name != OPTION and settings["threshold_rule"] == "manual" and "amber" not in own.get(subject.name, {}):
        warnings.append(
            f"Your threshold for the option does not apply to {subject.noun}, whose own weighs misses against false "
            "alarms."
        )
    return warnings


def _threshold_warnings(level: Level, subject: Signal, rule: Rule, settings: Settings) -> list[str]:
    warnings = []
    chosen = level.performance
    if subject.name == OPTION and settings["threshold"] is not None and rule.method != "manual":
        warnings.append("Your own threshold is not used, because a rule is chosen.")
    if chosen and chosen.usefulness is not None and chosen.usefulness <= 0:
        warnings.append(
            Concern.CHANCE.mark("Even with hindsight, this threshold does no better than always or never warning.")
        )
    if chosen and level.red and chosen.threshold == level.red.threshold:
        warnings += giving_way(amber=rule.threshold is not None, red=rule.red_threshold is not None)
    return warnings


@analysis
def assess(study: Study, settings: Settings) -> Assessment:
    """Judge a signal against the declines that followed it, and read it today.

    The signal is the illiquidity option, unless the parameter `signal` names another.

    Parameters: `signal`, `horizon_months`, `threshold_rule`, `miss_weight`.
    Returns: today's value and threshold as `latest`, and the AUC at each of the `levels`.
    Source: Huang, Lee and Liao (2014); docs/methods/warning.md.

    Example:
    >>> from ews import open_study
    >>> from ews.warning import assess
    >>> assess(open_study(), {"as_of": "2008-10-31"}).latest.status
    'red'
    """
    subject = chosen_signal(study, settings)
    history = option_history(study, settings)
    values = subject.known(study, settings)
    sample = _chosen_sample(study, settings)
    unused = _unused_thresholds(study, settings, subject)
    rule = rule_with_red(subject, settings)
    levels = {d: _level(study, settings, sample, rule, d) for d in sample.levels(settings)}
    wanted = signal_level(sample.declines, settings)
    signal = levels.get(wanted) or _level(study, settings, sample, rule, wanted)
    latest = _latest(values, history, signal)

    warnings = [*filter(None, [subject.caveat]), *label_warnings(sample, settings)]
    if subject.name == OPTION:
        warnings += rate_warnings(study, settings, latest.date)
    if study.today is not None and (study.today - latest.date).days >= STALE_DAYS + spacing(values.tail(10))[-1]:
        what, data = ("the option", "closes") if subject.name == OPTION else (subject.noun, "data")
        warnings.append(
            Concern.DATA.mark(f"The latest value of {what} is from {latest.date:%Y-%m-%d}: later {data} are missing.")
        )
    warnings += [*unused, *_threshold_warnings(signal, subject, rule, settings)]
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
    return Assessment(
        history=history,
        observations=sample.rows.assign(event=sample.labels(wanted))[sample.observed],
        levels=tuple(levels.values()),
        signal=signal,
        criteria=criteria,
        latest=latest,
        lead=sample.lead,
        crises=None if sample.lead is None else sample.crises(wanted),
        warnings=tuple(warnings),
        subject=subject,
        values=values,
        by_level=sample.by_level,
    )
