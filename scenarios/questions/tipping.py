"""The size of a scenario at which fire sales begin to feed on themselves, and the system's PD jumps."""

from dataclasses import dataclass

import numpy as np

from ews.arrays import Array
from ews.results import CompactRepr
from scenarios.engine.channels import Channels
from scenarios.questions.inquiry import Inquiry
from scenarios.scenario import Scenario

JUMP = 0.02  # The least rise in the PD that counts.
WIDTH = 0.005  # Of the shocks. A rise that stays whole over so small a step is a jump, and not a steep slope.
REACH = 1.25  # A tipping point just beyond the scenario matters as much as one within it.
STEPS = 5  # Into which each look parts a stretch.
ZOOMS = 8
ROUGHLY = Channels(must_settle=False, tolerance=1e-6)  # Such sales show a jump as well, in half the rounds.


@dataclass(frozen=True)
class TippingPoint(CompactRepr):
    """At `multiple` times the scenario, which is the scenario `at`, the PD has jumped from `before` to `after`."""

    multiple: float
    at: Scenario
    before: float
    after: float


def tipping_point(inquiry: Inquiry) -> TippingPoint | None:
    """The first large jump as all the scenario's shocks grow together: one of at least half the largest.

    Only steps that rise by `JUMP` are looked into.
    """
    largest = inquiry.largest_multiples(inquiry.scenario.shock_names)

    def pd_at(multiples: Array) -> Array:
        batch = inquiry.batch.grown(multiples.ravel(), largest)
        return inquiry.values(batch, ROUGHLY, outcome="pd")[:, 0].reshape(multiples.shape)

    edges = np.linspace(0, REACH, STEPS + 1)[None]
    pds = pd_at(edges)
    for _ in range(ZOOMS):
        steep = np.diff(pds) >= JUMP
        if not steep.any():
            return None
        low, high = edges[:, :-1][steep], edges[:, 1:][steep]
        before, after = pds[:, :-1][steep], pds[:, 1:][steep]
        if (high - low <= WIDTH * high).all():
            first = np.argmax(after - before >= (after - before).max() / 2)
            at = inquiry.scenario.scaled({name: min(high[first], most) for name, most in largest.items()})
            return TippingPoint(float(high[first]), at, float(before[first]), float(after[first]))
        edges = np.linspace(low, high, STEPS + 1, axis=1)
        pds = np.column_stack([before, pd_at(edges[:, 1:-1]), after])
    return None
