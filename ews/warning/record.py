"""Would a signal have worked at the time? Its record out of sample, beside the one with hindsight."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import rate_warnings
from ews.cautions import FEW_EPISODES, Concern
from ews.errors import CannotCompute
from ews.evaluation import Record, Rule, choose_threshold, record
from ews.evaluation.thresholds import performance
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.signals import OPTION, chosen_signal
from ews.study.study import Study
from ews.warning.assessment import SAMPLINGS, label_warnings
from ews.warning.episodes import episodes
from ews.warning.events import uses_quantiles
from ews.warning.rules import rule_of
from ews.warning.walk import Walk, walk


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


def judged(path: Walk, walked: pd.DataFrame) -> Array:
    """Which dates have both a threshold and an outcome."""
    return ~np.isnan(path.outcomes) & walked["amber"].notna().to_numpy()


def record_of(path: Walk, walked: pd.DataFrame, dates: Array, rule: Rule, refitted: Array | None = None) -> Record:
    """The record on some `dates`. `refitted` are a model's scores on those dates with hindsight.

    With `hindsight`, the threshold, and any model behind it, are fitted to the outcomes of these very dates. In place
    of a manual threshold, that is the most useful one.
    """
    labelled = path.sample.labelled(np.where(dates, path.outcomes, np.nan))
    scored = replace(labelled, value=walked["value"].to_numpy())[dates]
    found = record(scored, walked["status"][dates], miss_weight=rule.miss_weight)

    if refitted is not None:
        scored = replace(scored, value=refitted)
    if rule.method == "manual":
        rule = replace(rule, method="usefulness")
    hindsight = record(scored)
    with suppress(CannotCompute):
        hindsight = replace(
            hindsight, performance=performance(scored, choose_threshold(scored, rule), rule.miss_weight)
        )
    return replace(found, hindsight=hindsight)


def _record_on(path: Walk, rule: Rule) -> Record | None:
    walked = path.forward(rule)
    scored = judged(path, walked)
    return record_of(path, walked, scored, rule) if scored.any() else None


def _warnings(path: Walk, record: Record, manual: bool, settings: Settings) -> list[str]:
    warnings = label_warnings(path.sample, settings)
    if manual:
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
    rule = rule_of(subject, settings)
    path = walk(study, settings)
    walked = path.forward(rule)
    scored = judged(path, walked)
    if not scored.any():
        raise CannotCompute(
            f"There is nothing to back-test: a first threshold takes {rule.least_events} events whose outcome is "
            "known, and a later date to score. Try a lower decline level, quantiles, or monthly observations."
        )
    found = record_of(path, walked, scored, rule)
    samplings = {}
    if other_dates:
        samplings = {name: _record_on(walk(study, settings, how), rule) for name, how in SAMPLINGS.items()}

    steps = path.sample.rows[["value", "decline"]]
    steps = steps.assign(threshold=walked["amber"].to_numpy(), level=path.levels, event=path.outcomes)
    warned = (steps["value"] >= steps["threshold"]).to_numpy()
    manual = rule.method == "manual"
    warnings = [*filter(None, [subject.caveat]), *_warnings(path, found, manual, settings)]
    if subject.name == OPTION:
        warnings += rate_warnings(study, settings, found.end)
    return SignalRecord(
        record=found,
        steps=steps[path.sample.observed],
        episodes=episodes(path.sample, np.where(scored, path.outcomes, np.nan), path.levels, warned),
        samplings=samplings,
        manual=manual,
        warnings=tuple(warnings),
    )


def record_if_any(study: Study, settings: Settings) -> Record | None:
    with suppress(CannotCompute):
        return signal_record(study, settings, other_dates=False).record
    return None
