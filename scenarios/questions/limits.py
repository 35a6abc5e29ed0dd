"""A limit on an outcome, and the search for the point at which it is first breached."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ews.arrays import Array, Values
from ews.errors import InputError
from ews.results import CompactRepr
from scenarios.outcomes import BANK_COUNTS, DAYS, FLOORS, MONEY, Subject, is_share
from scenarios.questions.inquiry import Inquiry

PRECISION = 1e-4
_ROUND_LIMITS = {"pd": 0.1, "discount": 0.05, "loss": 0.5}
_ROUND_COUNT, _MANY_BANKS = 3, 100  # Among so many banks, counts go in tens.
_ROUND_SHORTFALL = {"system": 0.001, "bank": 0.01}  # Of total assets.


@dataclass(frozen=True)
class Limit(CompactRepr):
    """`value` is a fraction, a count, days or money. `baseline` is the subject's figure with no shock."""

    subject: Subject
    value: float
    baseline: float

    @property
    def floor(self) -> bool:
        return self.subject.outcome in FLOORS

    @property
    def precision(self) -> float:
        """Of a search, relative. A spiral starts at a tipping point, where sales take thousands of rounds to settle."""
        return 2e-3 if self.subject.outcome == "spirals" else PRECISION

    def breached(self, values: Values) -> Array:
        """Whether the subject's values breach the limit."""
        return np.less(values, self.value) if self.floor else np.greater_equal(values, self.value)

    def breached_by_each(self, values: Array) -> Array:
        """The same for rows of `Inquiry.values`. An institution breaches a count by being among those counted."""
        return self.breached_in(np.arange(values.shape[1]), values)

    def breached_in(self, columns: Array, values: Array) -> Array:
        """For values that come from these columns."""
        return np.where(self.subject.counted & (columns > 0), values >= 1, self.breached(values))


def chosen_limit(inquiry: Inquiry) -> Limit:
    subject = inquiry.subject
    typed = inquiry.settings["outcome_limit"]
    baseline = float(inquiry.baseline[subject.column])
    if subject.counted and subject.institution:
        return Limit(subject, 1.0, baseline)
    value = _round_limit(inquiry, baseline) if typed is None else _typed_limit(subject, typed)
    return Limit(subject, value, baseline)


def _typed_limit(subject: Subject, typed: float) -> float:
    if typed <= 0 and subject.outcome not in ("capital_ratio", "marked_capital"):
        raise InputError(f"The limit cannot be {typed:g} for this outcome. Give a number above zero.")
    if subject.counted and not typed.is_integer():
        raise InputError(f"The limit {typed:g} is a number of institutions here. Give a whole number.")
    if subject.outcome in ("pd", "discount", "capital_ratio", "marked_capital") and typed > 100:
        raise InputError(f"The limit {typed:g} is in percent here. Give at most 100.")
    return typed / 100 if is_share(subject.outcome) else typed


def _round_limit(inquiry: Inquiry, baseline: float) -> float:
    subject = inquiry.subject
    settings = inquiry.settings
    count = len(inquiry.who)
    outcome = subject.outcome
    if outcome in ("lcr", "capital_ratio"):
        return settings.fraction("lcr_minimum" if outcome == "lcr" else "minimum_leverage")
    if outcome == "marked_capital":
        return 0.0
    if outcome == DAYS:  # One bank's is the whole run. The mean of many falls short of that as soon as any does.
        return float(settings["run_days"] if subject.institution else max(math.ceil(baseline) - 1, 1))
    if outcome == MONEY:
        assets = inquiry.group["total_assets"]
        whose, size = ("bank", assets[subject.column - 1]) if subject.institution else ("system", assets.sum())
        step = rounded_up(_ROUND_SHORTFALL[whose] * size, 1)
        return float(f"{step * (math.floor(baseline / step) + 1):.12g}")
    step = _ROUND_COUNT if subject.counted else _ROUND_LIMITS[outcome]
    step = 10 if outcome in BANK_COUNTS and count >= _MANY_BANKS else step
    return min(round(step * (math.floor(baseline / step) + 1), 10), count if subject.counted else 1.0)


def narrow(passes: Callable[[Array, Array], Array], low: Array, high: Array, precision: float) -> Array:
    """Bisect many brackets together, and give upper ends: `passes(which, points)` is true at `high`, not at `low`."""
    low, high = low.copy(), high.copy()
    for _ in range(80):
        which = np.flatnonzero(high - low > precision * high)
        if not which.size:
            break
        middle = (low[which] + high[which]) / 2
        passed = passes(which, middle)
        high[which[passed]], low[which[~passed]] = middle[passed], middle[~passed]
    return high


def rounded_up(value: float, digits: int = 6) -> float:
    """To so many significant digits, and never down: what is printed must still breach the limit."""
    if value <= 0:
        return value
    scale = 10.0 ** (digits - 1 - math.floor(math.log10(value)))
    return float(f"{math.ceil(value * scale - 1e-9) / scale:.{digits}g}")
