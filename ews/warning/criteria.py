"""The paper's criteria for an early-warning indicator, from its AUC at rising decline levels."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from ews.results import CompactRepr
from ews.stats.roc import Auc
from ews.text import percent


@dataclass(frozen=True)
class Criteria(CompactRepr):
    """None means that it cannot be judged, and `reason` says why. `breaks_at` lists where the AUC falls."""

    timing: bool | None
    timing_lower_bound: bool | None
    stability: bool | None
    breaks_at: tuple[float, ...]
    reason: str | None


def at_every_level(verdicts: list[bool | None]) -> bool | None:
    """One failure settles it; otherwise an undefined level leaves it open."""
    if False in verdicts:
        return False
    return None if None in verdicts else True


def judge(by_level: Mapping[float, Auc]) -> Criteria:
    """Timing: the AUC exceeds 0.5 at every level. Stability: it does not fall as the level rises."""
    aucs = list(by_level.values())
    values = [(level, a.value) for level, a in by_level.items() if a.value is not None]
    breaks = tuple(level for (_, before), (level, after) in pairwise(values) if after < before - 1e-12)
    reason = None
    if len(values) < len(aucs):
        undefined = ", ".join(percent(level) for level, a in by_level.items() if a.value is None)
        reason = f"The AUC is undefined at {undefined}. Choose levels that the sample has seen, or quantiles."
    elif len(aucs) < 2:
        reason = "Stability compares levels, and there is only one."
    stability = None if reason else True
    if breaks:
        stability = False
    return Criteria(
        timing=at_every_level([None if a.value is None else a.value > 0.5 for a in aucs]),
        timing_lower_bound=at_every_level([None if a.interval is None else a.interval[0] > 0.5 for a in aucs]),
        stability=stability,
        breaks_at=breaks,
        reason=reason,
    )
