"""A rule on two indicators, beside the better one alone."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calibration.calibrating import unseen
from ews.calibration.indicators import Indicator, checked_name, chosen_indicator
from ews.calibration.sample import sample_of
from ews.calibration.watching import usual_form
from ews.errors import CannotCompute, InputError
from ews.evaluation import Observations, Rule, folds
from ews.evaluation.thresholds import best_threshold, confusion
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study

PERCENTILES = np.arange(1, 100)
Fit = Callable[[Array, Array, float], Array]  # From two columns of values, the events and the weight, two thresholds.


@dataclass(frozen=True)
class Pair(Result):
    """On the `periods` that the `first` and the `second` share, a row of `rules` for `both`, `either` and one `alone`.

    Each has the two thresholds, its rates and usefulness, and its usefulness in `real_time` and with each country
    `left_out`, where the whole search is made anew without the periods that are judged.
    """

    first: Indicator
    second: Indicator
    periods: int
    rules: pd.DataFrame
    warnings: tuple[str, ...] = ()


def _share_at_or_above(places: Array, rows: Array) -> Array:
    """For each pair of percentiles, the share of these rows that reach both. The first row and column ask nothing."""
    size = len(PERCENTILES) + 1
    counts = np.bincount(places[rows, 0] * size + places[rows, 1], minlength=size**2).reshape(size, size)
    return counts[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1] / rows.sum()


def _searched(values: Array, events: Array, weight: float, either: bool) -> Array:
    grid = np.percentile(values, PERCENTILES, axis=0)
    places = np.column_stack([grid[:, n].searchsorted(values[:, n], "right") for n in range(2)])
    rates = [_share_at_or_above(places, rows) for rows in (events, ~events)]
    hit, alarm = (rate[1:, :1] + rate[:1, 1:] - rate[1:, 1:] if either else rate[1:, 1:] for rate in rates)
    first, second = np.unravel_index(np.argmin(weight * (1 - hit) + (1 - weight) * alarm), hit.shape)
    return np.array([grid[first, 0], grid[second, 1]])


def _alone(values: Array, events: Array, weight: float) -> Array:
    """The better one's threshold, and NaN for the other."""
    found = np.full((2, 2), np.nan)
    loss = np.full(2, np.inf)
    for n in range(2):
        with suppress(CannotCompute):
            found[n, n] = best_threshold(values[:, n], events, Rule(miss_weight=weight))
            warned = values[:, n] >= found[n, n]
            loss[n] = weight * (~warned[events]).mean() + (1 - weight) * warned[~events].mean()
    return found[loss.argmin()]


_RULES: dict[str, tuple[Fit, Callable[..., Array]]] = {
    "both": (partial(_searched, either=False), np.all),
    "either": (partial(_searched, either=True), np.any),
    "alone": (_alone, np.any),
}


def _unseen(scored: Observations, values: Array, rule: str, weight: float, every: Iterable[folds.Fold]) -> float | None:
    fit, joined = _RULES[rule]
    warned = np.zeros(len(scored), bool)
    judged = warned.copy()
    for fold in (fold for fold in every if not scored.events[fold.learnt].all()):
        levels = fit(values[fold.learnt], scored.events[fold.learnt], weight)
        warned[fold.judged] = joined(values[fold.judged] >= levels, axis=1)
        judged[fold.judged] = True
    test = unseen(scored, warned, judged, weight)
    return None if test is None else test.usefulness


@analysis
def pair_indicators(study: Study, settings: Settings) -> Pair:
    """Do two indicators warn better together, when both or either must pass its threshold, than the better one alone?

    Parameters: `indicator`, `second_indicator`, `miss_weight`.
    Returns: the three `rules`, each in and out of sample.
    Source: docs/methods/thresholds.md.

    Example:
    >>> from ews import open_study
    >>> from ews.calibration import pair_indicators
    >>> pair = {"indicator": "credit_to_gdp", "indicator_form": "gap", "second_indicator": "real_house_prices"}
    >>> pair_indicators(open_study(), pair).rules["rule"].tolist()
    ['both', 'either', 'alone']
    """
    first = chosen_indicator(study, settings)
    if not settings["second_indicator"]:
        raise InputError("A pair needs a 'second_indicator'. Name one.")
    second = usual_form(study, checked_name(study, settings["second_indicator"], "second_indicator"), settings)
    one, other = sample_of(study, settings, first), sample_of(study, settings, second, first)
    if one.panel.months != other.panel.months:
        raise CannotCompute("The two indicators come at different frequencies, so they cannot be paired.")
    keys = [pd.MultiIndex.from_arrays([sample.scored.unit, sample.scored.date]) for sample in (one, other)]
    places = keys[1].get_indexer(keys[0])
    scored = one.scored[places >= 0]
    if not scored.events.any() or scored.events.all():
        raise CannotCompute("The periods that the two indicators share do not hold both a crisis and calm.")
    values = np.column_stack([scored.value, other.scored.value[places[places >= 0]]])
    weight = settings["miss_weight"]
    rows = []
    for rule, (fit, joined) in _RULES.items():
        levels = fit(values, scored.events, weight)
        whole = confusion(joined(values >= levels, axis=1), scored.events, weight)
        tests = (_unseen(scored, values, rule, weight, kind(scored)) for kind in (folds.by_year, folds.by_unit))
        signed = first.sign * levels[0], second.sign * levels[1]
        rows.append((rule, *signed, whole.hit_rate, whole.false_alarm_rate, whole.usefulness, *tests))
    columns = ["rule", "first", "second", "hit_rate", "false_alarm_rate", "usefulness", "real_time", "left_out"]
    return Pair(first, second, len(scored), pd.DataFrame(rows, columns=columns))
