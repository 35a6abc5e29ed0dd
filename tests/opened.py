"""Read each large study once in a process, so that tests share it and the results that it remembers."""

import hashlib
from unittest import mock

from ews.parameters.topics.reading import READING_PARAMETERS
from ews.reading import opening

LARGE = 200_000  # Bytes. Smaller files are quick to read, and are those with which tests try the reader.
_read_files, _readings = opening.read_files, {}


def _read_once(files, name="", options=None, deliveries=None, replacing=()):
    """The key is all that the reader is given, so other bytes, names or reading options are read afresh."""
    if deliveries or sum(map(len, files.values())) < LARGE or set(options or ()) & set(READING_PARAMETERS):
        return _read_files(files, name, options, deliveries=deliveries, replacing=replacing)
    key = (name, *sorted((file, hashlib.sha256(content).digest()) for file, content in files.items()))
    if key not in _readings:
        _readings[key] = _read_files(files, name, options)
    return _readings[key]


def opening_once():
    return mock.patch.object(opening, "read_files", _read_once)
