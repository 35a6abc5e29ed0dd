"""From files, zips and workbooks to their parts and their `study.toml`."""

import datetime as dt
import re
import time
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import PurePosixPath
from typing import Any

from ews.errors import InputError, quoted, suggestion
from ews.parameters import Settings, lookup
from ews.parameters.retired import without_retired
from ews.parameters.topics.reading import READING_PARAMETERS
from ews.reading import limits
from ews.reading.documents import read_document
from ews.reading.files.cells import read_text
from ews.reading.files.columnar import SUFFIXES, columnar_cells, gunzipped, is_gzip
from ews.reading.files.containers import Worksheet, is_hidden, kind_of, label, read_workbook, unzip
from ews.reading.mapping import Corrections, corrections_in, given_for
from ews.reading.part import Part
from ews.reading.proposing import remembering
from ews.reading.proposing.names import table_named
from ews.reading.values import providers
from ews.reading.values.vocabulary import fold
from ews.study.format import DOCUMENT
from ews.study.study import Origin, Study

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".gz", *SUFFIXES)
_KEYS = ("name", "notice", "fictional", "parameters", "sources", "same_names", "mappings")


@dataclass
class _File:
    """`group` is the zip or workbook that a file came in, or "" for those given side by side."""

    source: str
    content: bytes
    group: str
    sheets: list[Worksheet] | None = None

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.source)


@dataclass
class Sources:
    parts: list[Part] = field(default_factory=list)
    document: dict[str, Any] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    reading: Settings = field(default_factory=Settings)  # With the options that were given for this reading.
    origins: tuple[Origin, ...] = ()
    corrections: Corrections = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    money_unit: str | None = None  # As set for this reading.

    def empty_study(self, name: str) -> Study:
        """As its `study.toml` describes it, before any table is read."""
        return Study(
            name=str(self.document.get("name") or name),
            tables={},
            settings=self.settings,
            notice=self.document.get("notice", ""),
            fictional=self.document.get("fictional", False),
            origins=self.origins,
            mappings=self.document.get("mappings", ()),
            same_names=self.document.get("same_names", {}),
        )


def free_name(name: str, taken: Container[str]) -> str:
    """A second file of one name is put in a numbered folder, so that it displaces nothing and keeps its meaning."""
    names = chain([name], (f"{number}/{name}" for number in count(2)))
    return next(one for one in names if one not in taken)


def gather(
    files: Mapping[str, bytes],
    options: Mapping[str, Any],
    corrections: Corrections,
    deliveries: Mapping[str, int],
    role: str,
) -> Sources:
    """`options` are laid over the reading parameters in `study.toml`, and `corrections` over its `file_options`."""
    found = Sources()
    given = options.changes() if isinstance(options, Settings) else options
    found.money_unit = lookup("money_unit").parse(given.get("money_unit"))
    given = {name: given[name] for name in READING_PARAMETERS if name in given}
    plain = _unpacked(files, Settings().updated(given)["file_encoding"], found.notes)
    homes = _read_document(plain, found)
    settings = found.settings.updated(given)
    saved = corrections_in(settings)
    merged = {name: {**saved.get(name, {}), **corrections.get(name, {})} for name in {*saved, *corrections}}
    found.corrections = merged
    known = []
    cells = 0
    given_in = {label(name): delivery for name, delivery in deliveries.items()}

    def delivery(file: _File) -> int:
        """A saved study comes before whatever is given with it."""
        holder = file.group or file.source
        return -1 if homes & {holder, file.source} else given_in.get(holder, 0)

    for file in sorted(plain, key=delivery):
        bound = file.group in homes or file.source in homes
        new = _text_part(file, settings, merged) if file.sheets is None else _sheet_parts(file, settings, merged)
        for part in new:
            if role and part.used:
                part.mapping = part.given = replace(part.given, role=role)
            part.bound = bound
            part.delivery = delivery(file)
            cells += len(part.cells.text) if part.cells else 0
            known += [part.source, part.stem, file.source, file.path.name]
        found.parts += new
        limits.FILES.check("The study", len(found.parts))
        limits.STUDY_CELLS.check("The study", cells)
    _take_field_names(found)
    found.reading = settings
    sheets = [sheet.name for file in plain for sheet in file.sheets or ()]
    if sheets and (wanted := settings["file_sheet"]) and wanted.casefold() not in map(str.casefold, sheets):
        raise InputError(f"There is no sheet {quoted(wanted)}. {suggestion(wanted, sheets)}")
    for name in saved:
        if name not in known and name.partition(", columns ")[0] not in known:
            raise InputError(
                f"'file_options' names {quoted(name)}, which is not among the files. {suggestion(name, known)}"
            )
    return found


def _take_field_names(found: Sources) -> None:
    """A file or sheet of that name is no table: it says what the other files' headers mean."""
    own: list[providers.FieldName] = []
    for part in [part for part in found.parts if fold(part.stem) == fold(providers.FILE) and part.cells]:
        assert part.cells is not None
        limits.LISTED.check(part.source, len(part.cells.used_rows))
        header, *rows = [part.cells.row(position) for position in part.cells.used_rows] or [[]]
        own += providers.parsed(part.source, (dict(zip(map(fold, header), row, strict=True)) for row in rows), own=True)
        part.set_aside(f"{part.source} gave the meaning of {len(rows):,} of the other files' headers.")
    for part in found.parts:
        part.field_names = tuple(own)


def _unpacked(files: Mapping[str, bytes], encoding: str, notes: list[str]) -> list[_File]:
    limits.FILES.check("The study", len(files))
    plain = []
    size = 0
    for name, content in sorted(files.items()):
        source = label(name)
        limits.FILE_SIZE.check(source, len(content))
        if len(files) > 1 and is_hidden(source):
            continue
        if kind_of(source, content) != "zip":
            members = [_File(source, content, "")]
        else:
            held = unzip(source, content, encoding, notes)
            members = [_File(f"{source}/{label(n)}", c, source) for n, c in sorted(held.items())]
        size += sum(len(member.content) for member in members)
        limits.UNPACKED_SIZE.check(source if len(files) == 1 else "The study", size)
        for member in members:
            if is_gzip(member.content):
                packed = len(member.content)
                member.content = gunzipped(member.source, member.content)
                limits.UNPACKED_SIZE.check("The study", size := size + len(member.content) - packed)
            suffix = member.path.suffix.lower()
            alone = len(files) == 1 and not member.group
            if alone or suffix in TABLE_SUFFIXES or _is_document(member) or not (suffix or member.group):
                plain.append(member)
            else:
                notes.append(f"{member.source} is not a table or a workbook, and was not used.")
        limits.FILES.check("The study", len(plain) + len(notes))
    cells = 0
    deadline = time.monotonic() + limits.WORKBOOK_SECONDS.most
    for file in plain:
        if kind_of(file.source, file.content) == "workbook":
            file.sheets = read_workbook(file.source, file.content, deadline - time.monotonic())
            cells += sum(len(sheet.cells.text) for sheet in file.sheets)
            size += sum(sheet.cells.text.nbytes for sheet in file.sheets) - len(file.content)
            limits.STUDY_CELLS.check("The study", cells)
            limits.UNPACKED_SIZE.check("The study", size)
    return plain


def _is_document(file: _File) -> bool:
    return file.path.name.lower() in (DOCUMENT, f"{DOCUMENT}.txt")  # Notepad adds a suffix of its own.


def _origins(source: str, given: Any) -> tuple[Origin, ...]:
    kinds = {"collection": str, "publisher": str, "address": str, "fetched": dt.date}
    sound = isinstance(given, list) and len(given) <= limits.FILES.most
    if not sound or not all(isinstance(one, dict) and {k: type(v) for k, v in one.items()} == kinds for one in given):
        raise InputError(
            f"{source}: each of 'sources' needs a collection, a publisher, an address and the date fetched."
        )
    limits.TEXT.check(f"{source}: 'sources'", max((len(str(one)) for one in given), default=0))
    return tuple(Origin(**one) for one in given)


def _read_document(plain: list[_File], found: Sources) -> set[str]:
    """Take `study.toml` out of the files, and give the group that it came with."""
    documents = [(file.source, file.content, file.group) for file in plain if _is_document(file)]
    plain[:] = [file for file in plain if not _is_document(file)]
    for file in plain:
        for sheet in [sheet for sheet in file.sheets or () if sheet.name.lower() == DOCUMENT]:
            documents.append((sheet.cells.source, "\n".join(sheet.lines).encode(), file.source))
            file.sheets = [other for other in file.sheets or () if other is not sheet]
    if not documents:
        return set()
    if len(documents) > 1:
        raise InputError(f"{documents[0][0]} and {documents[1][0]} belong to two studies. Open one at a time.")
    source, content, group = documents[0]
    found.document = read_document(source, content, _KEYS)
    found.document["mappings"] = remembering.checked(source, found.document.get("mappings", []))
    names = found.document.get("same_names", {})
    if not isinstance(names, dict) or not all(isinstance(name, str) and name for name in names.values()):
        raise InputError(f"{source}: 'same_names' must be a table of names, each in quotes.")
    found.origins = _origins(source, found.document.get("sources", []))
    for key, kind in (("name", str | int), ("notice", str), ("fictional", bool)):
        if key in found.document and not isinstance(found.document[key], kind):
            remedy = "Write true or false, without quotes." if kind is bool else "Write text in quotes."
            raise InputError(f"{source}: '{key}' cannot be {quoted(found.document[key])}. {remedy}")
        limits.TEXT.check(f"{source}: '{key}'", len(str(found.document.get(key))))
    parameters, retired = without_retired(found.document.get("parameters", {}))
    found.notes += retired
    try:
        found.settings = Settings().updated(parameters)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return {group}


def _text_part(file: _File, settings: Settings, corrections: Corrections) -> list[Part]:
    stem = re.sub(r"\.(csv|tsv|txt|dta)$", "", file.path.stem)
    part = Part(file.source, stem, given_for(settings, corrections, stem, file.path.name, file.source))
    if file.path.suffix.lower() == ".toml":
        raise InputError(f"{file.source} holds settings, not data. A scenario goes after --scenario, or on its page.")
    if part.used:
        with part.keeping_faults():
            part.cells = columnar_cells(file.source, file.content)
            if part.cells is None:
                part.text = file.content
                part.cells = read_text(file.source, file.content, part.given.file_encoding, part.notes)
    return [part]


def _sheet_parts(file: _File, settings: Settings, corrections: Corrections) -> list[Part]:
    wanted = (settings["file_sheet"] or "").casefold()
    sheets = [sheet for sheet in file.sheets or () if len(sheet.cells.used_rows)]
    sheets = [sheet for sheet in sheets if sheet.name.casefold() == wanted] or sheets
    parts = []
    for sheet in sheets:
        # "Sheet1" says nothing, so the file's name speaks for it.
        stem = file.path.stem if not table_named(sheet.name) and _is_unnamed(sheet, sheets, file) else sheet.name
        names = (file.path.name, file.source, sheet.name, sheet.cells.source)
        parts.append(Part(sheet.cells.source, stem, given_for(settings, corrections, *names), sheet.cells))
        if sheet.hidden and not parts[-1].role and sheet.name.casefold() != wanted:
            parts[-1].set_aside(f"{sheet.cells.source} is hidden, and was not used.")
    return parts


def _is_unnamed(sheet: Worksheet, sheets: list[Worksheet], file: _File) -> bool:
    largest = max(sheets, key=lambda other: len(other.cells.used_rows))
    return sheet is largest and (len(sheets) == 1 or bool(table_named(file.path.stem)))
