"""The studies that a link can name: the host's own, the committed ones, and the publishers' countries and banks.

All visitors share each, with its results. Uploads never come here.
"""

import functools
import os
import threading
from dataclasses import dataclass, replace
from pathlib import Path

from ews.reading.opening import DEMO, belongs_to_study, bundled_studies
from ews.study import Study, open_study
from ews_app.shell.hosting import ONLINE

COUNTRIES = "fetched"
BANKS = "fetched_banks"
FETCHED = {COUNTRIES: "outlook", BANKS: "banks"}  # What `ews fetch` calls each.
_opening = threading.Lock()


@dataclass(frozen=True)
class Source:
    """`options` settle what the files leave open, and set parameters."""

    path: Path
    options: tuple[tuple[str, str], ...] = ()


_own: dict[str, Source] = {}


def serve(source: Source) -> Study:
    """Start every visit on this study. It is opened at once, so that a fault stops the command and not a page."""
    name = source.path.name if source.path.is_dir() else source.path.stem
    _own[name] = source
    return opened(name)


def on_disk() -> dict[str, Source]:
    """By name, the one that a visit starts on first."""
    committed = {name: Source(path) for name, path in bundled_studies().items()}
    return {**_own, DEMO: committed[DEMO], **committed, **_own}


def first() -> str:
    return next(iter(on_disk()))


def names() -> list[str]:
    return [*on_disk(), *FETCHED] if os.environ.get(ONLINE) == "1" else list(on_disk())


def opened(name: str) -> Study:
    """It is read again when one of its files changes."""
    if name not in on_disk():
        from ews_app.shell.fetched import public_study

        return public_study(FETCHED[name])
    source = on_disk()[name]
    paths = sorted(filter(belongs_to_study, source.path.iterdir())) if source.path.is_dir() else [source.path]
    files = {path.name: path.stat() for path in paths if path.is_file()}
    version = tuple((file, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in files.items())
    with _opening:
        return _read(source, version)


@functools.lru_cache(maxsize=4)
def _read(source: Source, version: object) -> Study:
    options = dict(source.options)
    study = open_study(source.path, options)
    return replace(study, settings=study.settings.updated(options))
