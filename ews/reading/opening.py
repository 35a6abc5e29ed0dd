"""Open a study from a folder, a zip, a workbook, a lone price file or uploaded bytes."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from ews.errors import InputError
from ews.files import DATA
from ews.reading import limits
from ews.reading.files.containers import is_hidden
from ews.reading.files.sources import TABLE_SUFFIXES, free_name
from ews.reading.reader import ReadAttempt, read_files
from ews.study.format import DOCUMENT
from ews.study.saving import zipped
from ews.study.study import Study

DEMO = "demo"
Options = Mapping[str, Any] | None


def bundled_studies() -> dict[str, Path]:
    """The studies committed under `data/`: the only ones that a link may name."""
    folders = [path for path in sorted(DATA.iterdir()) if (path / DOCUMENT).is_file()]
    return {path.name: path for path in folders}


def open_study(source: str | PathLike[str] | None = None, options: Options = None) -> Study:
    """Open a folder, zip, workbook or price file, or a study under `data/` by name. With none, the demo.

    `options` settle what a file leaves open, such as `{"date_order": "day_first"}`.

    Parameters: `source`, `options`.
    Returns: a study, whose `notes` say what reading found.
    Source: docs/data.md.

    Example:
    >>> from ews import open_study
    >>> study = open_study()
    >>> study.fictional, "balance_sheets" in study.tables
    (True, True)
    """
    return read_path(source, options).result()


def open_files(files: Mapping[str, bytes], name: str = "", options: Options = None) -> Study:
    """Open a study from file names and their contents, touching no disk."""
    return read_files(files, name, options).result()


def read_path(source: str | PathLike[str] | None, options: Options = None) -> ReadAttempt:
    return read_paths([] if source is None else [source], options)


def read_paths(
    sources: Sequence[str | PathLike[str]], options: Options = None, replacing: Sequence[str] = ()
) -> ReadAttempt:
    """Folders and files as one study, as if each had been added in turn on the Data page."""
    files: dict[str, bytes] = {}
    name = ""
    for path in list(map(study_path, sources)) or [study_path(None)]:
        try:
            if not path.is_dir():
                files[free_name(path.name, files)] = file_content(path)
            else:
                name = name or path.resolve().name
                held = _folder(path)
                files |= held if len(sources) < 2 else {free_name(f"{path.resolve().name}.zip", files): zipped(held)}
        except OSError as error:
            raise _unreadable(error, path) from None
        limits.UNPACKED_SIZE.check("The study", sum(map(len, files.values())))
    deliveries = {file: number for number, file in enumerate(files)} if len(sources) > 1 else {}
    return read_files(files, name, options, deliveries=deliveries, replacing=replacing)


def study_path(source: str | PathLike[str] | None) -> Path:
    """Where a study is read from: its path, or else the committed study of that name. With none, the demo."""
    if source is None:
        return DATA / DEMO
    bundled = bundled_studies().get(str(source))
    return Path(source) if bundled is None or Path(source).exists() else bundled


def belongs_to_study(path: Path) -> bool:
    """Whether a folder's file of this name is read. Others, such as briefings and saved zips, are left alone."""
    return path.name.lower().endswith((*TABLE_SUFFIXES, DOCUMENT)) and not is_hidden(path.name)


def _folder(path: Path) -> dict[str, bytes]:
    paths = [p for p in path.iterdir() if belongs_to_study(p) and p.is_file()]
    limits.FILES.check(str(path), len(paths))
    limits.UNPACKED_SIZE.check(str(path), sum(p.stat().st_size for p in paths))
    return {p.name: file_content(p) for p in paths}


def file_content(path: Path) -> bytes:
    """A file's bytes. One that is too large is refused unread."""
    most = limits.FILE_SIZE.most * limits.FILE_SIZE.unit
    try:
        size = path.stat().st_size
        limits.FILE_SIZE.check(path.name, size)
        with path.open("rb") as file:
            return file.read((size or most) + 1)  # A pipe has no size.
    except OSError as error:
        raise _unreadable(error, path) from None


def _unreadable(error: OSError, path: Path) -> InputError:
    return InputError(f"Cannot read {error.filename or path}: {error.strerror}. Check the path.")
