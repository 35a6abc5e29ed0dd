"""Stata, Parquet and the FDIC's JSON as grids, and gzipped files. The size of each is checked before it is read."""

import io
import re
import struct
import warnings
import zlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.errors import InputError
from ews.reading import limits
from ews.reading.errors import NoRows, NoTable
from ews.reading.files.cells import Cells, flags, tidied
from ews.reading.files.replies import fdic_reply

SUFFIXES = (".dta", ".parquet", ".pq", ".json")
_JSON_OBJECT = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"')
_DAMAGE = (
    pa.ArrowException,
    struct.error,
    ValueError,
    KeyError,
    IndexError,
    OSError,
    EOFError,
    OverflowError,
    TypeError,
)


def is_gzip(content: bytes) -> bool:
    return content.startswith(b"\x1f\x8b")


def gunzipped(source: str, content: bytes) -> bytes:
    most = limits.FILE_SIZE.most * limits.FILE_SIZE.unit
    pieces = list[bytes]()
    size = 0
    while content.strip(b"\0"):  # Files that were joined end to end are one file.
        limits.FILES.check(source, len(pieces))
        stream = zlib.decompressobj(wbits=31)
        try:
            pieces.append(stream.decompress(content, most + 1 - size))
        except zlib.error:
            raise InputError(f"{source} is not a readable gzip file. Download or pack it again.") from None
        limits.FILE_SIZE.check(f"{source}, unpacked,", size := size + len(pieces[-1]))
        if not stream.eof:
            raise InputError(f"{source} is cut short. Download or pack it again.")
        content = stream.unused_data
    return b"".join(pieces)


def columnar_cells(source: str, content: bytes) -> Cells | None:
    """None for any other kind of file."""
    old_stata = content[:1] in (b"q", b"r", b"s") and content[1:4] in (b"\x01\x01\0", b"\x02\x01\0")
    if content.startswith(b"PAR1"):
        kind = "Parquet"
    elif content.startswith(b"<stata_dta>") or old_stata:
        kind = "Stata"
    elif source.lower().endswith(".json") or _JSON_OBJECT.match(content):
        return _reply_cells(source, content)
    else:
        return None
    try:
        return _cells(source, _parquet(source, content) if kind == "Parquet" else _stata(source, content))
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{source} is not a readable {kind} file. Save it again, or as CSV.") from None


def _check(source: str, rows: int, columns: int) -> None:
    limits.ROWS.check(source, rows)
    limits.COLUMNS.check(source, columns - 1)
    limits.CELLS.check(source, rows * columns)


def _reply_cells(source: str, content: bytes) -> Cells:
    if (reply := fdic_reply(source, content)) is None:
        raise NoTable(f"{source} is not a whole reply of the FDIC's, and no other JSON is read. Save its table as CSV.")
    if not (names := dict.fromkeys(name for row in reply.rows for name in row)):
        raise NoRows(f"{source} is a reply of the FDIC's with no rows. Check the request's filters.")
    _check(source, len(reply.rows), len(names))
    try:
        table = pa.table({name: [row.get(name, "") for row in reply.rows] for name in names})
    except UnicodeError:
        raise InputError(f"{source} has damaged text. Download it again.") from None
    return replace(_cells(source, table), points=True)


def _parquet(source: str, content: bytes) -> pa.Table:
    import pyarrow.parquet as pq

    described = pq.read_metadata(pa.BufferReader(content))
    _check(source, described.num_rows, described.num_columns)
    schema = described.schema.to_arrow_schema()
    if any(pa.types.is_nested(field.type) or pa.types.is_fixed_size_binary(field.type) for field in schema):
        raise InputError(f"{source} has a column of lists or records. Give a plain table.")
    groups = map(described.row_group, range(described.num_row_groups))
    limits.UNPACKED_SIZE.check(source, sum(group.total_byte_size for group in groups))
    # As dictionaries, so that a long text that is repeated is measured before it is spelt out.
    table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=schema.names).read(use_threads=False)
    index = [name for name in (schema.pandas_metadata or {}).get("index_columns", ()) if name in table.column_names]
    order = [table.column_names.index(name) for name in index]
    table = table.select([*order, *(n for n in range(table.num_columns) if n not in order)])
    counters = [
        n
        for n, name in enumerate(table.column_names)
        if name.startswith("__index") and pa.types.is_integer(table[n].type)
    ]
    table = table.select([n for n in range(table.num_columns) if n not in counters])
    return table.rename_columns(["" if name.startswith("__index") else name for name in table.column_names])


def _stata(source: str, content: bytes) -> pa.Table:
    """A Stata file is not packed, so its size bounds its rows. Dates come as dates, and labelled values as labels."""
    with warnings.catch_warnings(action="ignore"), pd.read_stata(io.BytesIO(content), chunksize=200_000) as reader:
        width = len(reader.variable_labels())
        pieces = []
        rows = 0
        _check(source, 0, width)
        while (piece := _next(reader, max(1, 1_000_000 // max(width, 1)))) is not None:
            _check(source, rows := rows + len(piece), width)
            labelled = piece.select_dtypes("category")
            pieces.append(piece.assign(**{name: labelled[name].astype("str") for name in labelled}))
    frame = pd.concat(pieces) if pieces else pd.DataFrame()
    for name in frame.select_dtypes(["str", "object"]):
        limits.UNPACKED_SIZE.check(source, int(frame[name].str.len().sum()))
    return pa.Table.from_pandas(_at_period_ends(frame), preserve_index=False)


def _next(reader: "pd.io.stata.StataReader", rows: int) -> pd.DataFrame | None:
    try:
        return piece if len(piece := reader.read(rows)) else None
    except StopIteration:
        return None


def _at_period_ends(frame: pd.DataFrame) -> pd.DataFrame:
    """pandas dates Stata's months, quarters and years at their first day, and we at their last."""
    for name in frame.select_dtypes("datetime"):
        dates = frame[name].dropna().dt
        starts = {"Y": dates.is_year_start, "Q": dates.is_quarter_start, "M": dates.is_month_start}
        if period := next((period for period, at in starts.items() if len(at) and at.all()), None):
            frame = frame.assign(**{name: frame[name].dt.to_period(period).astype("str")})
    return frame


def _text(source: str, column: pa.ChunkedArray) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        lengths = [pc.binary_length(chunk.dictionary.cast(pa.string())).take(chunk.indices) for chunk in column.chunks]
        limits.UNPACKED_SIZE.check(source, sum(pc.sum(one).as_py() or 0 for one in lengths))
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    if pa.types.is_timestamp(column.type):  # In its own zone, where it has one.
        utc = column.type.tz in ("UTC", "+00:00")
        seconds = pc.floor_temporal(column if utc else pc.local_timestamp(column), unit="second")
        column = pc.replace_substring(
            seconds.cast(pa.timestamp("s", "UTC" if utc else None)).cast(pa.string()), " 00:00:00", ""
        )
        column = pc.replace_substring_regex(column, r"^([\d-]+)Z$", r"\1")
    return column.cast(pa.string()).combine_chunks().fill_null("")


def _cells(source: str, table: pa.Table) -> Cells:
    height = table.num_rows + 1
    width = max(table.num_columns, 1)
    columns = []
    size = 0
    stored = np.zeros((height, width), bool)
    for position, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        columns.append(pa.concat_arrays([pa.array([name]), text := _text(source, column)]))
        limits.UNPACKED_SIZE.check(source, size := size + text.nbytes)
        limits.CELL_SIZE.check(source, pc.max(pc.binary_length(columns[-1])).as_py())
        if any(kind(column.type) for kind in (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)):
            stored[1:, position] = flags(pc.not_equal(text, ""))
    text = pa.concat_arrays(columns or [pa.array([""] * height)])
    return Cells(source, tidied(text.take(np.arange(height * width).reshape(width, height).T.ravel())), width, stored)
