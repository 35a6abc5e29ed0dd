"""What each thing behind a light gives: a colour now, its colours as known in the past, and what followed them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ews.evaluation import Record
from ews.evaluation.thresholds import Status
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study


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


class History(NamedTuple):
    """The `values` and `colours` by the day on which each was known, and the record."""

    values: pd.Series
    colours: pd.Series
    record: Record


@dataclass(frozen=True)
class Source:
    """`now` gives today's reading, and `history`, which may be slow, the earlier ones.

    Either may raise `CannotCompute`. It is passed over unless it `applies`.
    A `fact` qualifies without a record. It can raise its light, and never lowers or clears it.
    """

    name: str
    label: str
    now: Callable[[Study, Settings], Reading]
    history: Callable[[Study, Settings], History]
    applies: Callable[[Study, Settings], bool] = lambda study, settings: True
    fact: bool = False


def no_history(reason: str | None) -> History:
    never = pd.DatetimeIndex([])
    return History(pd.Series([], never, float), pd.Series([], never, object), Record(reason=reason))


def severity(status: str | None) -> int:
    """No colour is no warning, so it stands with green."""
    return {"amber": 1, "red": 2}.get(status or "", 0)
