"""A figure that is probably wrong, the ways to mend it, and which of them is taken."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from ews.arrays import Array
from ews.cautions import Concern
from ews.reading.checks.doubts import KEEP, Doubt
from ews.study.study import DatedNote, Tables
from ews.text import some

MOST_OF_A_KIND = 5


class Edit(NamedTuple):
    """Some rows of a column, by position or mask, are multiplied. A factor of NaN empties them."""

    table: str
    column: str
    rows: Array | slice
    factor: Array | float


@dataclass(frozen=True)
class Way:
    """`words` say what is done: the `edits` are made, and the `tables` take the place of those of their names."""

    words: str
    edits: Sequence[Edit] = ()
    tables: Tables = field(default_factory=dict)


@dataclass(frozen=True)
class Fault:
    """If it is `plain`, the first of its `ways` is taken unasked. It could not have been seen before `since`."""

    key: str
    text: str
    ways: Mapping[str, Way]
    plain: bool = False
    since: pd.Timestamp = pd.Timestamp.min

    @property
    def doubt(self) -> Doubt:
        choices = {choice: way.words for choice, way in self.ways.items()}
        return Doubt(self.key, self.text, choices | {KEEP: "It is right as it stands"})

    def choice(self, answers: Mapping[str, str]) -> str | None:
        if answers.get(self.key) in (*self.ways, KEEP):
            return answers[self.key]
        return next(iter(self.ways)) if self.plain else None

    def note(self, outcome: str, concern: Concern) -> str:
        return concern.mark(DatedNote.of(pd.Timestamp(self.since), f"{self.text} {outcome}"))


Findings = Iterator[Fault | str]


def key_of(kind: str, names: Iterable[str]) -> str:
    """An answer about some banks says nothing of others, so the key tells which."""
    return f"{kind} {some(sorted(names), 1)}"


def _found(findings: Findings, answers: Mapping[str, str]) -> tuple[list[str], list[Fault]]:
    """The notes and the faults. Many open faults of a kind become one, so that a large study asks little."""
    every = list(findings)
    faults = [one for one in every if isinstance(one, Fault)]
    unsettled = [fault for fault in faults if fault.choice(answers) is None]
    if len(unsettled) > MOST_OF_A_KIND:
        first = unsettled[0]
        ways = {
            choice: replace(way, edits=[edit for fault in unsettled for edit in fault.ways[choice].edits])
            for choice, way in first.ways.items()
            if all(choice in fault.ways for fault in unsettled)
        }
        more = len(unsettled) - 1
        text = f"{first.text} The answer also settles {more:,} more of this kind."
        faults = [fault for fault in faults if fault.choice(answers)]
        key = some((fault.key for fault in unsettled), 1)
        faults.append(Fault(key, text, ways, since=max(one.since for one in unsettled)))
    return [one for one in every if isinstance(one, str)], faults


def _mend(tables: dict[str, pd.DataFrame], ways: Sequence[Way]) -> None:
    columns: dict[str, dict[str, Array]] = {}
    for way in ways:
        tables |= way.tables
        for table, column, rows, factor in way.edits:
            if column not in columns.setdefault(table, {}):
                columns[table][column] = tables[table][column].to_numpy(float, copy=True)
            columns[table][column][rows] *= factor
    for table, edited in columns.items():
        tables[table] = pd.DataFrame(dict(tables[table].items()) | edited, tables[table].index)


def settle(
    findings: Findings, tables: dict[str, pd.DataFrame], answers: dict[str, str], done: dict[str, str]
) -> tuple[list[str], list[Fault]]:
    """Mend what is plain or answered, and keep a note of each in `done`. Gives all the notes, and the open faults."""
    notes, faults = _found(findings, answers)
    ways = []
    for fault in faults:
        if (choice := fault.choice(answers)) is None:
            continue
        why = "" if fault.plain and choice != KEEP else ", as you answered"
        if fault.key in done and not fault.plain:
            answers[fault.key] = KEEP  # It looks wrong even now, and must not be mended twice.
        elif choice != KEEP:
            ways.append(fault.ways[choice])
        done.setdefault(fault.key, fault.note(f"{fault.doubt.choices[choice]}{why}.", Concern.ODDITY))
    _mend(tables, ways)
    return [*done.values(), *notes], [fault for fault in faults if fault.choice(answers) is None]
