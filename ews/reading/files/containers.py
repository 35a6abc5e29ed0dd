"""Zips and workbooks, opened in memory and within the limits. What a file is, its bytes say, not its name."""

import io
import json
import struct
import subprocess
import sys
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa

from ews.errors import InputError
from ews.reading import limits
from ews.reading.files.cells import Cells, tidied
from ews.reading.files.decoding import composed, detect, guess_notes
from ews.text import printable

_ZIP = b"PK"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_UTF8_NAME = 0x800  # Among a member's flags.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    RuntimeError,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
)
_MOST_ENTRIES = 20 * limits.FILES.most  # Folders, hidden files and the parts of a workbook are entries too.


@dataclass(frozen=True)
class Worksheet:
    """`lines` is the first column as it was typed, for the sheet that holds `study.toml`."""

    name: str
    cells: Cells
    hidden: bool
    lines: list[str]


def _archive(source: str, content: bytes, names_codec: str | None = None) -> zipfile.ZipFile:
    if content.count(b"PK\x01\x02") > _MOST_ENTRIES:
        raise limits.FILES.refusal(source)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content), metadata_encoding=names_codec)
    except _DAMAGE:
        raise _unreadable(source) from None
    limits.UNPACKED_SIZE.check(source, sum(member.file_size for member in archive.infolist()))
    return archive


def _unreadable(source: str) -> InputError:
    return InputError(f"{source} is not a readable zip or workbook. Save it again, without a password.")


def kind_of(source: str, content: bytes) -> str:
    """`workbook`, `zip` or `text`."""
    if content.startswith(_OLD_OFFICE):
        return "workbook"
    if content.startswith((_ZIP + b"\x03\x04", _ZIP + b"\x05\x06")) or source.lower().endswith(".zip"):
        names = set(_archive(source, content).namelist())
        return "workbook" if names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} else "zip"
    return "text"


def is_hidden(path: str) -> bool:
    """What systems and Office leave beside people's files."""
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in PurePosixPath(path).parts)


def _with_names_decoded(source: str, content: bytes, encoding: str, notes: list[str]) -> zipfile.ZipFile:
    """The archive. Names that it does not mark as UTF-8 are in a code page, which `zipfile` has to be told."""
    archive = _archive(source, content)
    unmarked = [member.orig_filename for member in archive.infolist() if not member.flag_bits & _UTF8_NAME]
    names = "\n".join(name for name in unmarked if not name.isascii()).encode("cp437")
    if not names:
        return archive
    codec = detect(source, names, encoding, in_zip=True)
    archive = _archive(source, content, codec)
    notes += guess_notes(f"A file name in {source}", " ".join(archive.namelist()), codec, encoding)
    return archive


def unzip(source: str, content: bytes, encoding: str, notes: list[str]) -> dict[str, bytes]:
    """The members by name. Names are labels only: nothing is ever written or looked up by them."""
    archive = _with_names_decoded(source, content, encoding, notes)
    members = [m for m in archive.infolist() if m.filename and not m.is_dir() and not is_hidden(m.filename)]
    limits.FILES.check(source, len(members))
    files = {}
    for member in members:
        name = member.filename.replace("\\", "/")
        if name in files:
            raise InputError(f"{source} holds {name[:200]} twice. Keep one.")
        limits.FILE_SIZE.check(f"{source}/{name[:200]}", member.file_size)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods without regard to the size asked for.
            raise InputError(f"{source} is packed by an unusual method. Zip it again with the standard one (deflate).")
        try:
            with archive.open(member) as packed:
                files[name] = packed.read(member.file_size + 1)
        except _DAMAGE:
            raise _unreadable(source) from None
    return files


def read_workbook(source: str, content: bytes, seconds: float) -> list[Worksheet]:
    memory = limits.WORKBOOK_MEMORY
    caps = (memory.most * memory.unit, limits.CELLS.most, limits.STUDY_CELLS.most, limits.FILES.most)
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_reader.py")), *map(str, caps)]
    try:
        run = subprocess.run(command, input=content, capture_output=True, timeout=max(seconds, 0))
    except subprocess.TimeoutExpired:
        raise limits.WORKBOOK_SECONDS.refusal(source) from None
    if b"Cell limit exceeded" in run.stderr:
        raise InputError(f"{limits.CELLS.refusal(source)} Delete any cells far outside the table.")
    if b"memory allocation" in run.stderr or b"MemoryError" in run.stderr:
        raise InputError(
            f"{source} is damaged, or over the limit of {memory.most:,} {memory.what}. "
            "Delete any cells far outside the table, or save its sheets as CSV."
        )
    if run.returncode:
        raise InputError(f"{source} is not a readable workbook. Save it again as .xlsx, without a password.")
    return [_worksheet(source, json.loads(line)) for line in io.BytesIO(run.stdout)]


def _worksheet(source: str, entry: dict) -> Worksheet:
    limits.FILES.check(source, entry.get("sheets", 0))
    place = f"{source}, sheet {label(entry['name'])}"
    width = entry["width"]
    limits.COLUMNS.check(place, width - 1)
    limits.CELLS.check(place, entry["height"] * width)
    limits.STUDY_CELLS.check(source, entry["total"])
    limits.CELL_SIZE.check(place, max(map(len, entry["text"]), default=0))
    text = list(map(composed, entry["text"]))
    stored = (np.frombuffer(entry["stored"].encode(), np.uint8) == ord("1")).reshape(-1, width)
    cells = Cells(place, tidied(pa.array(text, pa.string())), width, stored, from_1904=entry["from_1904"])
    return Worksheet(label(entry["name"]), cells, entry["hidden"], entry["text"][: 5_000 * width : width])


def label(name: str) -> str:
    """A file's or sheet's name, safe to put in a message."""
    return printable(composed(name[-200:]))
