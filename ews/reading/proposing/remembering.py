"""A study keeps the mapping of each kind of file that it has read, and the next such file starts from it."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from ews.errors import InputError
from ews.reading import limits
from ews.reading.files.cells import read_text
from ews.reading.layout.lists import TOP
from ews.reading.mapping import SINGLE, FileMapping
from ews.reading.part import Part
from ews.reading.proposing.names import table_named
from ews.reading.values.dates import is_date
from ews.reading.values.vocabulary import KNOWN, MONTHS, fold

Kept = Mapping[str, Any]  # A mapping as plain data, with the `file` that it was for and that file's `headers`.
_MOST_HEADERS = 60
_DATED = re.compile(r"(?i)(?:19|20)\d\d(?:[-_]?\d\d){0,2}|(?<![a-z])[qh][1-4]|\(\d+\)")


def _kind(stem: str) -> str:
    """A file's name without what changes from one delivery to the next."""
    return "".join(word for word in map(fold, re.split(r"[\W_]+", _DATED.sub(" ", stem))) if word not in MONTHS)


def _headers(row: Sequence[str]) -> list[str]:
    return [cell[:200] for cell in row[:_MOST_HEADERS] if cell and not is_date(cell)]


def kept_with(earlier: Sequence[Kept], parts: Sequence[Part]) -> tuple[Kept, ...]:
    """The study's mappings, with those of these files in the place of earlier ones for the like."""
    kept = list(earlier)
    for part in parts:
        if part.saved or not (part.given.role or (part.used and part.sheet)):
            continue
        sheet = part.sheet
        header = part.cells.row(sheet.header_row - 1) if part.cells and sheet and sheet.header_row else []
        mapping = replace(part.mapping, date="", **(sheet.shown if sheet else {}))  # type: ignore[arg-type]
        if not (part.given.name or part.known) or mapping.name in part.stem:
            mapping = replace(mapping, name="")
        kept.append({"file": part.stem, "headers": _headers(header), **mapping.plain()})
    latest = {(_kind(one["file"]), *one["headers"]): one for one in kept}
    return tuple(latest.values())[-limits.FILES.most :]


def checked(source: str, given: Any) -> tuple[Kept, ...]:
    """Those of a `study.toml`."""
    sound = isinstance(given, list) and len(given) <= limits.FILES.most
    for one in given if sound else [{}]:
        headers = one.get("headers") if isinstance(one, dict) and isinstance(one.get("file"), str) else None
        if not isinstance(headers, list) or not all(isinstance(header, str) for header in headers):
            raise InputError(f"{source}: each of 'mappings' needs a file and its headers.")
        _mapping(one)
    return tuple(given)


def _mapping(kept: Kept) -> FileMapping:
    return FileMapping().updated(kept["file"], {key: kept[key] for key in kept if key not in ("file", "headers")})


def recall(part: Part, kept: Sequence[Kept]) -> None:
    """Lay what the user says of a file over the mapping of its like, if the study has one."""
    if part.cells is None or not kept:
        return
    rows = {int(position): set(part.cells.row(position)[:_MOST_HEADERS]) for position in part.cells.used_rows[:TOP]}
    role = part.given.role or table_named(part.stem)
    found = []
    for order, one in enumerate(kept):
        headers = set(one["headers"])
        row = max(rows, key=lambda position: len(rows[position] & headers), default=0)
        alike = 5 * len(rows.get(row, set()) & headers) >= 4 * len(headers)
        same_name = bool(_kind(part.stem)) and _kind(part.stem) == _kind(one["file"])
        # Headers such as "date" and "close" say nothing of whose figures they are.
        telling = "institution" in one.get("columns", ()) or any(fold(header) not in KNOWN for header in headers)
        if alike and (same_name or (telling and headers)) and role in ("", one.get("role")):
            found.append((same_name, SequenceMatcher(None, part.stem, one["file"]).ratio(), order, row))
    if not found:
        return
    same_name, _, order, row = max(found)
    mapping = _mapping(kept[order])
    mapping = replace(mapping, header_row=mapping.header_row and row + 1, name=mapping.name if same_name else "")
    part.mapping = mapping.updated(part.source, part.given.plain())
    part.known = True
    if part.text and part.mapping.file_encoding != part.given.file_encoding:
        part.notes = []
        part.cells = read_text(part.source, part.text, part.mapping.file_encoding, part.notes)
    part.notes.append(f"{part.source} was read with the mapping that the study keeps for {kept[order]['file']}.")


def forget_absent(part: Part) -> None:
    """A kept mapping may name a column that this delivery lacks."""
    sheet = part.sheet

    def present(header: str) -> bool:
        with suppress(InputError):
            return bool(sheet and sheet.behind(header))
        with suppress(InputError):
            return (part.role in SINGLE or header in part.mapping.keep) and bool(part.timeline.named(header))
        return False

    if part.known and sheet:
        always = {*part.given.columns, *(("item", "amount") if sheet.pivoted else ())}
        columns = part.mapping.columns.items()
        part.propose(
            columns={name: header for name, header in columns if name in always or not header or present(header)}
        )
        part.propose(keep=part.given.keep or tuple(filter(present, part.mapping.keep)))
