"""The series of a file from a statistical service, by their keys, in any of the layouts that such services offer."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.reading.files.cells import Cells
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.mapping import FileMapping

_NO_DIMENSIONS = {"DATAFLOW", "STRUCTURE", "STRUCTURE_ID", "STRUCTURE_NAME", "ACTION", "KEY"}
_IN_HEADER = re.compile(r"\([A-Z_]+\.([\w.]+)\)$")  # The ECB's portal: "Title (CISS.D.U2...)".
Wanted = Callable[[str], bool]


def _code(text: pa.Array) -> pa.Array:
    """The BIS's flat files write "US: United States"."""
    return pc.replace_substring_regex(text, ":.*", "")


def _kept(keys: pa.Array, wanted: Wanted) -> np.ndarray:
    chosen = pa.array([key for key in pc.unique(keys).to_pylist() if wanted(key)], pa.string())
    return np.flatnonzero(pc.is_in(keys, chosen).to_numpy(zero_copy_only=False))


def _long(cells: Cells, header: list[str], body: np.ndarray, wanted: Wanted) -> tuple[np.ndarray, ...]:
    period, value = header.index("TIME_PERIOD"), header.index("OBS_VALUE")
    places = [n for n, name in enumerate(header[:period]) if name.isupper() and name not in _NO_DIMENSIONS]
    keys = pc.binary_join_element_wise(*(_code(cells.column(n, body)) for n in places), ":")
    rows = body[kept := _kept(keys, wanted)]
    return np.array(keys.take(kept).to_pylist(), object), rows, rows * cells.width + period, rows * cells.width + value


def _across(cells: Cells, header: list[str], top: int, body: np.ndarray, wanted: Wanted) -> tuple[np.ndarray, ...]:
    keys = cells.column(place := header.index("Series"), body)
    rows = body[kept := _kept(keys, wanted)]
    line, column = np.nonzero(cells.filled[rows, place + 1 :])
    names = np.array(keys.take(kept).to_pylist(), object)
    column = column + place + 1
    return names[line], rows[line], top * cells.width + column, rows[line] * cells.width + column


def _down(cells: Cells, header: list[str], body: np.ndarray, wanted: Wanted) -> tuple[np.ndarray, ...]:
    keys = {n: found[1].replace(".", ":") for n, name in enumerate(header) if (found := _IN_HEADER.search(name))}
    places = np.array([n for n, key in keys.items() if wanted(key)], int)
    line, column = np.nonzero(cells.filled[np.ix_(body, places)])
    starts = body[line] * cells.width
    return np.array([keys[n] for n in places], object)[column], body[line], starts, starts + places[column]


def observations(cells: Cells, mapping: FileMapping, wanted: Wanted) -> pd.DataFrame | None:
    """The `key`, `date` and `value` of the series that are wanted. A key is its dimensions' codes, joined by colons."""
    if len(cells.used_rows) < 2:
        return None
    top = int(cells.used_rows[0])
    body = cells.used_rows[1:]
    whole = cells.row(top)
    header = [name.partition(":")[0] for name in whole]
    if {"FREQ", "TIME_PERIOD", "OBS_VALUE"} <= set(header) and header.index("FREQ") < header.index("TIME_PERIOD"):
        keys, rows, dates, values = _long(cells, header, body, wanted)
    elif header[:1] == ["FREQ"] and "Series" in header:
        keys, rows, dates, values = _across(cells, header, top, body, wanted)
    elif header[:2] == ["DATE", "TIME PERIOD"]:
        keys, rows, dates, values = _down(cells, whole, body, wanted)
    else:
        return None
    if not len(keys):
        return None
    stored = None if cells.stored is None else cells.stored.ravel()[values]
    fields = [Field("date", cells.text.take(dates)), Field("value", cells.text.take(values), stored)]
    sheet = Sheet(cells.source, fields, rows + 1, mapping, points=cells.points)
    found = pd.DataFrame({"key": keys, "date": sheet.dates(fields[:1])[0], "value": sheet.numbers(fields[1])})
    return found.dropna().astype({"key": "str"})
