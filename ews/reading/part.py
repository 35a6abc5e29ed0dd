"""One file or sheet on its way from cells to tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ews.errors import InputError
from ews.reading import limits
from ews.reading.files.cells import Cells
from ews.reading.layout.sheet import Sheet
from ews.reading.layout.timeline import Timeline
from ews.reading.mapping import IGNORE, FileMapping
from ews.reading.values.providers import FieldName


@dataclass(eq=False)
class Part:
    """`source` is how messages and corrections name it, and `stem` its bare name.

    `given` is what the user says of it, and `mapping` that with the reader's proposals. `named` says that it bears its
    table's name, `bound` that it came with a `study.toml`, and `known` that the study has read its like before. Files
    that were given together share a `delivery`. `columns` has the file's header for each column of its `tables`.
    `stated` has the units and periods that its own words give, or until those are read, that its like's gave.
    """

    source: str
    stem: str
    given: FileMapping
    cells: Cells | None = None
    text: bytes = b""
    bound: bool = False
    delivery: int = 0
    field_names: tuple[FieldName, ...] = ()
    named: bool = False
    known: bool = False
    stated: dict[str, str] = field(default_factory=dict)
    sheet: Sheet | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    error: InputError | None = None

    def __post_init__(self) -> None:
        self.mapping = self.given

    @property
    def role(self) -> str:
        return self.mapping.role

    @property
    def guessed(self) -> bool:
        return not (self.named or self.known or self.given.role)

    @property
    def saved(self) -> bool:
        """Whether it is a table of a finished study, which must open as it is."""
        return self.bound and self.named

    @property
    def used(self) -> bool:
        return self.role != IGNORE

    @property
    def sound(self) -> bool:
        return self.used and self.error is None

    @cached_property
    def timeline(self) -> Timeline:
        assert self.sheet is not None
        return Timeline(self.sheet, self.mapping.columns.get("institution"))

    def propose(self, **changes: Any) -> None:
        self.mapping = replace(self.mapping, **changes)
        if self.sheet:
            self.sheet.mapping = self.mapping

    def set_aside(self, reason: str) -> None:
        self.propose(role=IGNORE)
        self.tables = {}
        self.error = None
        self.notes = [reason] if reason else []

    def all_notes(self) -> list[str]:
        return [*self.notes, *(self.sheet.notes if self.sheet and self.used else ())]

    @contextmanager
    def keeping_faults(self) -> Iterator[None]:
        """A fault stays with its part, so that the others are still read and every question is asked at once."""
        try:
            yield
        except limits.OverLimit:
            raise
        except InputError as error:
            error.__context__ = None  # Or its frames would keep the file's cells.
            self.error = error.with_traceback(None)
