"""What each thing behind a light gives: a colour now, its colours as known in the past, and what followed them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from ews.arrays import Array
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stats.roc import Z95
from ews.study.study import Study
from ews.warning.assessment import Status

COLOURS: tuple[Status, ...] = ("green", "amber", "red")


@dataclass(frozen=True)
class Flagged(CompactRepr):
    """Of the institutions that a view has `seen`, the `rows` flagged: by `severity`, and then largest first.

    Each has a `label`, its `share` of assets, whether it is `large` and, if it has dropped out of the data
    and stands at its last figures, the day when it was `last_seen`.
    """

    seen: pd.Index
    rows: pd.DataFrame

    def share(self, severity: int = 1) -> float:
        return float(self.rows.loc[self.rows["severity"] >= severity, "share"].sum())


@dataclass(frozen=True)
class Reading(CompactRepr):
    """Without a `status`, `reason` says why. A colour turns amber at `threshold`, where it has one.

    A `blind` reading cannot see what it is asked about, so its green is no all-clear. One of institutions says who
    is `flagged`, and whether it is red `after_failure`, which needs no record.
    """

    date: pd.Timestamp | None = None
    status: Status | None = None
    value: float | None = None
    threshold: float | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    blind: bool = False
    flagged: Flagged | None = None
    after_failure: bool = False

    @property
    def shown(self) -> Status | None:
        return None if self.blind and self.status == "green" else self.status


@dataclass(frozen=True)
class Track(CompactRepr):
    """A record out of sample. `followed` has, by colour, the cases in which the `outcome` came, and all cases.

    It `beats_chance` if the AUC's 95% `interval` lies above a half. None means too little to tell, and `reason` why.
    """

    outcome: str
    followed: dict[str, tuple[int, int]]
    auc: float | None = None
    interval: tuple[float, float] | None = None
    reason: str | None = None

    @property
    def beats_chance(self) -> bool | None:
        return None if self.interval is None else self.interval[0] > 0.5

    def cases(self, *colours: str) -> tuple[int, int]:
        counts = [self.followed.get(colour, (0, 0)) for colour in colours]
        return sum(came for came, _ in counts), sum(every for _, every in counts)


@dataclass(frozen=True)
class Past(CompactRepr):
    """`colours` are by the day on which each was known. `hindsight` is the record on later data too, if any."""

    colours: pd.Series
    record: Track
    hindsight: Track | None = None


@dataclass(frozen=True)
class Source:
    """`past` may be slow. Either may raise `CannotCompute`. It is passed over unless it `applies`.

    A `fact` needs no record to be heeded. It can raise its light, and never lowers or clears it.
    """

    name: str
    label: str
    now: Callable[[Study, Settings], Reading]
    past: Callable[[Study, Settings], Past]
    applies: Callable[[Study, Settings], bool] = lambda study, settings: True
    fact: bool = False


def no_past(reason: str | None) -> Past:
    return Past(pd.Series([], pd.DatetimeIndex([]), dtype=object), Track("", {}, reason=reason))


def by_ranks(record: Track, area: float, failures: float) -> Track:
    """With an AUC that is the failed institutions' mean rank. By luck each is uniform, with a variance of a twelfth."""
    if failures < 2:
        return replace(record, reason="There are too few past failures to judge it by.")
    margin = Z95 / (12 * failures) ** 0.5
    return replace(record, auc=area, interval=(max(area - margin, 0.0), min(area + margin, 1.0)))


def tally(colours: Array | pd.Series, came: Array | pd.Series) -> dict[str, tuple[int, int]]:
    return {colour: (int(came[colours == colour].sum()), int((colours == colour).sum())) for colour in COLOURS}


def severity(status: str | None) -> int:
    """No colour is no warning, so it stands with green."""
    return {"amber": 1, "red": 2}.get(status or "", 0)
