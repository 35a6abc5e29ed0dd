"""A visitor's uploaded files and the corrections made to them. All of it lives in that visitor's session only."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from ews.errors import InputError
from ews.reading.files.sources import free_name
from ews.reading.layout.headers import letter
from ews.reading.reader import read_files
from ews.reading.tables.parts import Part
from ews.study import Study
from ews.study.saving import study_zip
from ews_app.shell.visit import Visit

# What the files are for: a study of their own, or its table `series`.
STUDY = "study"
SERIES = "series"
_SAVED = "this study.zip"


@dataclass(frozen=True)
class Entry:
    """What the page needs of a file or sheet, without its cells. `choices` are its columns or series.

    `further` are the other roles that its columns fill.
    """

    source: str
    role: str
    routine: bool
    columns: dict[str, str]
    choices: list[str]
    headers: list[str]
    rows: int
    excerpt: pd.DataFrame | None
    error: InputError | None
    further: list[str]


@dataclass(frozen=True)
class Batch:
    """`opened` numbers, in the order in which they came, the files that have been part of an open study."""

    purpose: str
    files: Mapping[str, bytes]
    corrections: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    same_names: Mapping[str, str] = field(default_factory=dict)
    opened: Mapping[str, int] = field(default_factory=dict)
    name: str = ""
    keep_settings: bool = False
    entries: tuple[Entry, ...] = ()
    study: Study | None = None
    error: InputError | None = None

    @property
    def deliveries(self) -> dict[str, int]:
        latest = max(self.opened.values(), default=-1) + 1
        return {name: self.opened.get(name, latest) for name in self.files}


def pending(purpose: str) -> Batch | None:
    """Files that could not be opened yet: they have a fault, or a question is open."""
    return st.session_state.get(f"pending:{purpose}")


def held(visit: Visit) -> Batch | None:
    """The files behind the uploaded study, while that is the one in view."""
    batch = st.session_state.get("held")
    in_view = visit.study if visit.awaited is None else visit.upload
    return batch if batch is not None and batch.study is in_view else None


def at_risk(visit: Visit) -> bool:
    """Whether a reload would lose files, corrections or edits."""
    own = visit.upload is not None
    return own or any(batch.files for batch in filter(None, map(pending, (STUDY, SERIES))))


def discard(purpose: str) -> None:
    st.session_state.pop(f"pending:{purpose}", None)


def add(visit: Visit, files: Mapping[str, bytes]) -> None:
    """Join files to those that await an answer, or else to the open study.

    A file with the name of one that is open adds to it, and is read with the same corrections. A file that still
    waits gives way to a new one of its name.
    """
    batch = pending(STUDY) or held(visit)
    if batch is None:
        batch = Batch(STUDY, {_SAVED: study_zip(visit.study)}, opened={_SAVED: 0})
    corrections = dict(batch.corrections)
    for entry in batch.entries if batch.study else ():
        if entry.role == "market" and not entry.routine:  # A further price must not unseat the market.
            corrections[entry.source] = {**corrections.get(entry.source, {}), "role": "market"}
    joined = dict(batch.files)
    for name, content in files.items():
        place = free_name(name, batch.opened)
        joined[place] = content
        corrections = {source: given for source, given in corrections.items() if not source.startswith(place)}
        corrections |= {
            place + source.removeprefix(name): given for source, given in corrections.items() if source.startswith(name)
        }
    keep_settings = batch.keep_settings or batch is not pending(STUDY)
    attempt(visit, replace(batch, files=joined, corrections=corrections, keep_settings=keep_settings))


def correct(visit: Visit, batch: Batch, source: str, changes: Mapping[str, Any]) -> None:
    given = dict(batch.corrections.get(source, {}))
    if "role" in changes:  # Choices of columns belong to the role that they were made for.
        given = {key: value for key, value in given.items() if key not in ("columns", "keep", "name", "file_column")}
    corrections = {**batch.corrections, source: given | dict(changes)}
    attempt(visit, replace(batch, corrections=corrections, keep_settings=batch.keep_settings or bool(batch.study)))


def match(visit: Visit, batch: Batch, same_names: Mapping[str, str]) -> None:
    attempt(visit, replace(batch, same_names=same_names, keep_settings=True))


def attempt(visit: Visit, batch: Batch) -> None:
    """Open the files if they can be read. If not, they wait, and the open study stays as it was."""
    role = SERIES if batch.purpose == SERIES else ""
    options = {"same_names": json.dumps(batch.same_names)} if batch.same_names else {}
    reading = read_files(batch.files, batch.name, options, batch.corrections, role, batch.deliveries)
    error = None if reading.error is None else _bare(reading.error)
    batch = replace(
        batch,
        entries=tuple(_entry(part, reading.parts) for part in reading.parts if not part.main),
        study=reading.study,
        error=error,
    )
    if reading.study is None:
        # Files in which nothing was found cannot be corrected, so their bytes need not be kept.
        st.session_state[f"pending:{batch.purpose}"] = batch if batch.entries else replace(batch, files={})
        return
    discard(batch.purpose)
    if batch.purpose == SERIES:
        study = visit.study.with_tables(series=reading.study.tables[SERIES])
        visit.open(replace(study, notes=(*study.notes, *reading.study.notes)), keep_settings=True)
    else:
        st.session_state["held"] = replace(batch, name=reading.study.name, opened=batch.deliveries)
        visit.open(reading.study, keep_settings=batch.keep_settings)


def _bare(error: InputError) -> InputError:
    """Without the frames that hold the file's cells."""
    error.__context__ = None
    return error.with_traceback(None)


def _entry(part: Part, parts: list[Part]) -> Entry:
    headers = part.sheet.headers if part.sheet else []
    choices = [series.name for series in vars(part.timeline).get("series", ())] if part.timeline else headers
    excerpt = None
    if (cells := part.cells) is not None:
        start = max(0, int(part.sheet.rows.min()) - 5) if part.sheet else 0
        rows = cells.used_rows[cells.used_rows >= start][:8]
        lines = [[cell[:80] for cell in cells.row(row)[:30]] for row in rows]
        excerpt = pd.DataFrame(lines, index=rows + 1).rename(columns=letter)
    return Entry(
        part.source,
        part.role,
        part.bound and part.named and not part.error,
        part.columns,
        choices,
        headers,
        0 if part.table is None else len(part.table),
        excerpt,
        next((_bare(one.error) for one in parts if one.error and part in (one, one.main)), None),
        [other.role for other in parts if other.main is part and other.used],
    )
