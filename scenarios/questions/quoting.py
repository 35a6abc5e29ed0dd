"""Shocks in few digits that still breach a limit, for people to read and type."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ews.errors import CannotCompute, InputError
from ews.text import significant
from scenarios.engine.batch import Batch
from scenarios.questions.inquiry import Inquiry
from scenarios.questions.limits import Limit, rounded_up
from scenarios.scenario import SHOCKS, Scenario

DIGITS = range(3, 7)


def _outwards(size: float, digits: int) -> float:
    return float(np.copysign(rounded_up(abs(size), digits), size))


def _nearest(size: float, digits: int) -> float:
    return float(significant(size, digits))


def _rounded(scenario: Scenario, names: Collection[str], rounding: Callable[[float], float]) -> Scenario:
    found = {name: size for name, size in scenario.shocks.items() if name in names}
    sizes = {name: float(np.clip(rounding(size), SHOCKS[name].low, SHOCKS[name].high)) for name, size in found.items()}
    parts = [_rounded(part, names, rounding) for part in scenario.parts]
    return replace(scenario, shocks={**scenario.shocks, **sizes}, parts=parts)


def in_few_digits(inquiry: Inquiry, limit: Limit, breaking: Scenario, names: Collection[str]) -> Scenario:
    """`breaking`, with the shocks of these `names` rounded. Each rounding is run, since a larger shock may help."""
    for digits in DIGITS:
        for rounding in (_nearest, _outwards):
            candidate = _rounded(breaking, names, partial(rounding, digits=digits))
            batch = Batch.of(candidate)
            with suppress(InputError, CannotCompute):  # Its parts add up to too much, or it sits on a tipping point.
                inquiry.system.targets(inquiry.group).totals(batch)
                if limit.breached(inquiry.own_values(batch))[0]:
                    return candidate
    return breaking
