"""How well a score ranks events above calm periods. A higher score always means more risk."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ews.arrays import Array
from ews.results import CompactRepr

Z95 = float(ndtri(0.975))


@dataclass(frozen=True)
class Auc(CompactRepr):
    """The area under the ROC curve, with DeLong's error, 95% interval and two-sided p-value against 0.5.

    Whatever cannot be computed is None, and `reason` says why.
    """

    value: float | None
    se: float | None = None
    interval: tuple[float, float] | None = None
    p: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Difference(CompactRepr):
    """One score's AUC less another's on the same observations, with DeLong's paired error and two-sided p-value."""

    value: float | None
    se: float | None = None
    p: float | None = None
    reason: str | None = None


def share_below(values: Array, among: Array) -> Array:
    """For each value, the share of the sorted `among` that it outranks. Ties count half."""
    return (among.searchsorted(values, "left") + among.searchsorted(values, "right")) / (2 * len(among))


def _placements(of_events: Array, of_calm: Array) -> tuple[Array, Array]:
    """For each event the share of calm periods that it outranks, and for each calm period the reverse.

    Both come in sorted, which makes the searches several times faster on a large sample.
    """
    return share_below(of_events, of_calm), 1 - share_below(of_calm, of_events)


def _undefined(events: Array, *scores: Array) -> str | None:
    if any(np.isnan(values).any() for values in scores):
        return "Some observations have no score."
    if not events.any():
        return "There is no event in the sample."
    return "There is no calm period in the sample." if events.all() else None


def _delong(of_events: Array, of_calm: Array) -> float | None:
    if min(len(of_events), len(of_calm)) < 2:
        return None
    return float(np.sqrt(of_events.var(ddof=1) / len(of_events) + of_calm.var(ddof=1) / len(of_calm)))


def auc(scores: Array, events: Array) -> Auc:
    scores = np.asarray(scores, dtype=float)
    events = np.asarray(events, dtype=bool)
    if reason := _undefined(events, scores):
        return Auc(None, reason=reason)
    of_events, of_calm = _placements(np.sort(scores[events]), np.sort(scores[~events]))
    value = float(of_events.mean())
    se = _delong(of_events, of_calm)
    if se is None:
        return Auc(value, reason="An interval needs at least two events and two calm periods.")
    if se < 1e-12:
        return Auc(value, reason="Every event ranks alike, so the sample shows no variance to base an interval on.")
    interval = (max(0.0, value - Z95 * se), min(1.0, value + Z95 * se))
    return Auc(value, se, interval, float(2 * ndtr(-abs(value - 0.5) / se)))


def paired_test(first: Array, second: Array, events: Array) -> Difference:
    """DeLong's test that two scores of the same observations have the same AUC."""
    first = np.asarray(first, dtype=float)
    second = np.asarray(second, dtype=float)
    events = np.asarray(events, bool)
    if reason := _undefined(events, first, second):
        return Difference(None, reason=reason)
    gaps = np.zeros(events.sum()), np.zeros((~events).sum())
    for sign, scores in ((1, first), (-1, second)):
        classes = scores[events], scores[~events]
        orders = [np.argsort(values) for values in classes]
        placed = _placements(classes[0][orders[0]], classes[1][orders[1]])
        for gap, order, shares in zip(gaps, orders, placed, strict=True):
            gap[order] += sign * shares
    value = round(float(gaps[0].mean()), 14) + 0.0
    se = _delong(*gaps)
    if se is None:
        return Difference(value, reason="The test needs at least two events and two calm periods.")
    if se < 1e-12:
        alike = "The two rank events against calm periods exactly alike."
        return Difference(value, reason="The sample shows no variance to base a test on." if value else alike)
    return Difference(value, se, float(2 * ndtr(-abs(value) / se)))


def signal_rates(scores: Array, events: Array) -> tuple[Array, Array, Array]:
    """Each threshold midway between two scores, and both infinite ends, with their hit and false-alarm rates."""
    values = np.unique(scores)
    thresholds = np.concatenate([[-np.inf], (values[:-1] + values[1:]) / 2, [np.inf]])

    def share_signalled(among: Array) -> Array:
        return (len(among) - np.sort(among).searchsorted(thresholds)) / len(among)

    return thresholds, share_signalled(scores[events]), share_signalled(scores[~events])


def roc_curve(scores: Array, events: Array) -> pd.DataFrame:
    names = ("threshold", "hit_rate", "false_alarm_rate")
    return pd.DataFrame(dict(zip(names, signal_rates(scores, events), strict=True)))
