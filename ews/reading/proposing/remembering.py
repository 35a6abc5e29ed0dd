"""A study keeps the mapping of each kind of file that it has read, and the next such file starts from it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from ews.errors import InputError
from ews.reading import limits
from ews.reading.files.cells import read_text
from ews.reading.layout.lists import TOP
from ews.reading.layout.sheet import OR
from ews.reading.mapping import ACCOUNTS, PANELS, SINGLE, FileMapping
from ews.reading.part import Part
from ews.reading.proposing.fields import column_for
from ews.reading.proposing.names import item_named, table_mentioned, table_named, undated
from ews.reading.values.dates import is_date
from ews.reading.values.providers import shipped
from ews.reading.values.vocabulary import ITEMS, KNOWN, fold, means

Kept = Mapping[str, Any]  # A mapping as plain data, with these keys about the file that it was for:
_ABOUT_THE_FILE = ("file", "headers", "stated")
_MOST_HEADERS = 60
_ALIKE = 0.8  # The share of its headers that a like file has.


def kept_with(earlier: Sequence[Kept], parts: Sequence[Part]) -> tuple[Kept, ...]:
    """The study's mappings, with those of these files in the place of earlier ones for the like."""
    new = [_kept(part) for part in parts if not part.saved and (part.given.role or (part.used and part.sheet))]
    latest = {(undated(one["file"]), *one["headers"]): one for one in (*earlier, *new)}
    return tuple(latest.values())[-limits.FILES.most :]


def _kept(part: Part) -> Kept:
    mapping = replace(part.mapping, date="")
    if not (part.given.name or part.known) or mapping.name in part.stem:
        mapping = replace(mapping, name="")
    header = []
    if sheet := part.sheet:
        columns = {name: header for name, header in mapping.columns.items() if not _goes_by_code(part, name, header)}
        mapping = replace(mapping, columns=columns).updated(part.source, sheet.shown)
        if part.cells and sheet.header_row:
            header = part.cells.row(sheet.header_row - 1)[:_MOST_HEADERS]
    headers = [cell[:200] for cell in header if cell and not is_date(cell)]
    stated = dict(part.stated)
    if part.given.role and (called := table_named(part.stem)):  # The user's word outweighs that name next time too.
        stated["role"] = called
    return {"file": part.stem, "headers": headers, "stated": stated, **mapping.plain()}


def _goes_by_code(part: Part, name: str, header: str) -> bool:
    """An item that a provider's code gave is proposed afresh, since the next file may have a better code."""
    if part.sheet is None or part.role != ACCOUNTS or name not in ITEMS:
        return False
    entry = part.sheet.provided.get(header.partition(OR)[0])
    return entry is not None and entry.means == name and entry in shipped() and header == column_for(part.sheet, name)


def checked(source: str, given: Any) -> tuple[Kept, ...]:
    """Those of a `study.toml`."""
    if not isinstance(given, list) or len(given) > limits.FILES.most or not all(map(_is_whole, given)):
        raise InputError(f"{source}: each of 'mappings' needs a file and its headers.")
    for one in given:
        _mapping(one)
    return tuple(given)


def _is_whole(kept: Any) -> bool:
    match kept:
        case {"file": str(), "headers": list(headers)}:
            return all(isinstance(header, str) for header in headers) and isinstance(kept.get("stated", {}), dict)
    return False


def _mapping(kept: Kept) -> FileMapping:
    return FileMapping().updated(kept["file"], {key: kept[key] for key in kept if key not in _ABOUT_THE_FILE})


def _told_by_headers(kept: Kept) -> bool:
    """Whether a file's headers say both what its figures are and whose. If not, only its name did.

    "date,close" does not say whose, and a column for each bank, or one called "value", does not say what.
    """
    role = kept.get("role", "")
    columns = kept.get("columns", {})
    if item_named(kept["file"]) in columns:
        return False
    if role in PANELS:
        figures = columns.get(PANELS[role])
        return bool(figures and columns.get("institution")) and not means(figures, "value", "amount")
    if role in SINGLE:
        return fold(columns.get(SINGLE[role][0], "value")) not in KNOWN
    return "institution" in columns or any(fold(header) not in KNOWN for header in kept["headers"])


def _serves(kept: Kept, part: Part, shared: int, width: int) -> bool:
    """`shared` counts the kept headers among the file's `width`. A file of the same name may have fewer columns."""
    role = kept.get("role", "")
    expected = min(len(kept["headers"]), width) if _same_name(kept, part) else len(kept["headers"])
    if shared < _ALIKE * expected or part.given.role not in ("", role):
        return False
    called = table_named(part.stem)
    if _same_name(kept, part):
        return called in ("", role, kept.get("stated", {}).get("role"))
    return shared > 0 and _told_by_headers(kept) and (called or table_mentioned(part.stem)) in ("", role)


def _same_name(kept: Kept, part: Part) -> bool:
    return undated(part.stem) == undated(kept["file"]) != ""


def recall(part: Part, kept: Sequence[Kept]) -> None:
    """Lay what the user says of a file over the mapping of its like, if the study has one."""
    if part.cells is None or not kept or part.bound:  # A saved study's own tables have had their mappings applied.
        return
    rows = {int(position): set(part.cells.row(position)[:_MOST_HEADERS]) for position in part.cells.used_rows[:TOP]}
    found = []
    for order, one in enumerate(kept):
        shared = {position: sum(header in row for header in one["headers"]) for position, row in rows.items()}
        header_row = max(shared, key=shared.__getitem__, default=0)
        if _serves(one, part, shared.get(header_row, 0), len(rows.get(header_row, ()))):
            likeness = SequenceMatcher(None, part.stem, one["file"]).ratio()
            found.append((_same_name(one, part), bool(one["headers"]), likeness, order, header_row))
    if not found:
        return
    same_name, *_, order, header_row = max(found)
    mapping = _mapping(kept[order])
    if mapping.header_row:
        mapping = replace(mapping, header_row=header_row + 1)
    if not same_name:
        mapping = replace(mapping, name="")
    part.mapping = mapping.updated(part.source, part.given.plain())
    part.stated = dict(kept[order].get("stated", {}))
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
