"""A visitor's uploaded files and the corrections made to them. All of it lives in that visitor's session only."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import streamlit as st

from ews.errors import InputError
from ews.reading.files.sources import free_name
from ews.reading.mapping import FileMapping
from ews.reading.reader import read_files
from ews.study import Study
from ews.study.merging import Changes
from ews_app.shell.entries import Entry, entry
from ews_app.shell.visit import Visit

# What the files are for: a study, or its table `series`.
STUDY = "study"
SERIES = "series"


@dataclass(frozen=True)
class Batch:
    """Files that are read together, as a new study or `onto` one. The last five fields are their latest reading."""

    purpose: str
    files: Mapping[str, bytes]
    onto: Study | None = None
    corrections: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    same_names: Mapping[str, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    replacing: tuple[str, ...] = ()
    name: str = ""
    keep_settings: bool = False
    serial: str = ""
    entries: tuple[Entry, ...] = ()
    study: Study | None = None
    changes: Changes | None = None
    error: InputError | None = None


def pending(purpose: str) -> Batch | None:
    """Files that are not in the study yet: they have a fault, a question is open, or their changes await a yes."""
    return st.session_state.get(f"pending:{purpose}")


def held(visit: Visit) -> Batch | None:
    """The latest files behind the uploaded study, while that is the one in view."""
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
    """Join files to those that wait, where one of the same name gives way, or else read them onto the open study."""
    if waiting := pending(STUDY):
        kept = {source: given for source, given in waiting.corrections.items() if not source.startswith(tuple(files))}
        attempt(visit, replace(waiting, files={**waiting.files, **files}, corrections=kept))
        return
    study = replace(visit.study, settings=visit.settings)
    if visit.awaited is not None and visit.upload:
        study = visit.upload
    batch = _read(Batch(STUDY, files, study, keep_settings=True))
    first = held(visit)
    brought = {role for one in batch.entries for role in one.tables}
    saved = first is not None and any(one.routine for one in first.entries)
    if first and first.onto is None and not saved and batch.study and brought.isdisjoint(study.tables):
        # They complete the first delivery, whose guesses may change in their light. But its market stays.
        corrections = dict(first.corrections)
        for source in (one.source for one in first.entries if one.role == "market"):
            corrections[source] = {**corrections.get(source, {}), "role": "market"}
        joined = {**first.files, **{free_name(name, first.files): content for name, content in files.items()}}
        attempt(visit, replace(first, files=joined, corrections=corrections, keep_settings=True))
    else:
        _settle(visit, batch)


def correct(visit: Visit, batch: Batch, source: str, changes: Mapping[str, Any]) -> None:
    given = dict(batch.corrections.get(source, {}))
    if "role" in changes:  # Choices of columns belong to the role that they were made for.
        of_role = ("columns", "units", "periods", "keep", "name", "file_column")
        given = {key: value for key, value in given.items() if key not in of_role}
    corrected = FileMapping().updated(source, given).updated(source, changes).plain()
    amend(visit, batch, corrections={**batch.corrections, source: corrected})


def amend(visit: Visit, batch: Batch, **changes: Any) -> None:
    attempt(visit, replace(batch, keep_settings=batch.keep_settings or bool(batch.study), **changes))


def attempt(visit: Visit, batch: Batch) -> None:
    _settle(visit, _read(batch))


def _read(batch: Batch) -> Batch:
    role = SERIES if batch.purpose == SERIES else ""
    options = {name: json.dumps(given) for name in ("same_names", "answers") if (given := getattr(batch, name))}
    reading = read_files(batch.files, batch.name, options, batch.corrections, role, None, batch.onto, batch.replacing)
    entries = tuple(map(entry, reading.parts))
    return replace(
        batch, serial=uuid4().hex, entries=entries, study=reading.study, changes=reading.changes, error=reading.error
    )


def _settle(visit: Visit, batch: Batch) -> None:
    """A new study opens at once. Otherwise the files wait, and the open study stays as it was."""
    if batch.study is not None and batch.onto is None:
        accept(visit, batch)
    else:
        # Files in which nothing was found cannot be corrected, so their bytes need not be kept.
        st.session_state[f"pending:{batch.purpose}"] = batch if batch.entries else replace(batch, files={})


def accept(visit: Visit, batch: Batch) -> None:
    assert batch.study is not None
    discard(batch.purpose)
    if batch.purpose == SERIES:
        study = visit.study.with_tables(series=batch.study.tables[SERIES])
        visit.open(replace(study, notes=(*study.notes, *batch.study.notes)), keep_settings=True)
    else:
        st.session_state["held"] = replace(batch, name=batch.study.name)
        visit.open(batch.study, keep_settings=batch.keep_settings)
