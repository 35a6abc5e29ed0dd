"""Every file is written here, whole or not at all: beside its place first, and then moved into it."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ews.errors import InputError
from ews.reading.opening import belongs_to_study, open_study
from ews.study.saving import STUDY_FORMATS, study_files
from ews.study.study import Study

_STANDARD_OUTPUT = 1


def check_output(path: Path, *inputs: Path) -> None:
    """Refuse a place that cannot be written, or that is one of the `inputs` under any name. These may be folders."""
    with _as_input_error(path):
        place = Path(os.path.realpath(path))
        if not place.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}. Make it, or choose another.")
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder. Give the name of a file.")
        for source in inputs:
            files = filter(belongs_to_study, source.iterdir()) if source.is_dir() else [source]
            if any(_same(path, file) for file in files):
                raise InputError(f"{path} is one of the files that are read, and would be lost. Choose another name.")
            if any(belongs_to_study(name) and _same(name.parent, source) for name in (path, place)):
                raise InputError(f"{path} would be read as part of the study. Write it outside the study's folder.")


def holds_something(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0 and not _is_standard_output(path)


def write_file(path: Path, content: bytes) -> None:
    """A link is followed, and a file that is replaced keeps its permissions. A device or a pipe is written to."""
    with _as_input_error(path):
        if _is_standard_output(path):
            with open(_STANDARD_OUTPUT, "wb", closefd=False) as stream:
                stream.write(content)
        elif path.exists() and not path.is_file():
            path.write_bytes(content)
        else:
            with _staged(path) as staged:
                _write(staged, content, like=path)


def write_study(study: Study, path: Path) -> None:
    """As a zip or a workbook if the name says so, and else as a folder. It is read back before it takes its place."""
    pack = STUDY_FORMATS.get(path.suffix.lower())
    if path.is_file() and pack is None:
        raise InputError(f"Cannot write {path.name}. A study is saved as a folder, a .zip or an .xlsx file.")
    with _as_input_error(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with _staged(path) as staged:
            if pack is not None and not path.is_dir():
                _write(staged, pack(study, None), like=path)
            else:
                _write_folder(staged, study_files(study), like=path)
            if open_study(staged).fingerprint != study.fingerprint:
                raise InputError(f"{path.name} would not open as it was written, so nothing was changed.")


def _same(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _is_standard_output(path: Path) -> bool:
    """The shell may have sent it to a file, which must then be written to and not replaced."""
    try:
        return os.path.samestat(path.stat(), os.fstat(_STANDARD_OUTPUT))
    except OSError:
        return False


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.") from None


@contextmanager
def _staged(path: Path) -> Iterator[Path]:
    """A hidden name beside `path`. What is written under it takes that place, unless the block fails.

    `tempfile` would leave the result to its owner alone.
    """
    place = Path(os.path.realpath(path))
    if place.exists() and not os.access(place, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    staged = place.with_name(f".ews-{secrets.token_hex(6)}{path.suffix}")
    try:
        yield staged
        if place.is_dir():
            _replace_folder(place, staged)
        else:
            staged.replace(place)
    finally:
        if staged.is_dir():
            shutil.rmtree(staged, ignore_errors=True)
        else:
            staged.unlink(missing_ok=True)


def _write(path: Path, content: bytes, like: Path) -> None:
    with path.open("xb") as file:
        if like.exists():
            with suppress(OSError):  # Some disks keep no permissions, and not every group can be given.
                shutil.copymode(like, path)
                if os.name == "posix":
                    shutil.chown(path, group=like.stat().st_gid)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _write_folder(path: Path, files: dict[str, bytes], like: Path) -> None:
    if like.is_dir():
        shutil.copytree(like, path, symlinks=True)  # Whatever else it holds stays.
    path.mkdir(exist_ok=True)
    for name, content in files.items():
        (path / name).unlink(missing_ok=True)
        _write(path / name, content, like / name)


def _replace_folder(place: Path, staged: Path) -> None:
    """This takes two steps. A crash between them leaves the old folder under the name that it was set aside by."""
    aside = place.with_name(f"{place.name}.before-update")
    place.rename(aside)
    try:
        staged.rename(place)
    except BaseException:
        aside.rename(place)
        raise
    shutil.rmtree(aside, ignore_errors=True)
