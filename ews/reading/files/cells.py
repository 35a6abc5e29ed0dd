"""A file or sheet as a grid of text, before anything is known of its layout."""

import csv
import io
import itertools
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError
from ews.reading import limits
from ews.reading.errors import NoRows, NoTable
from ews.reading.files.decoding import composed, decode

_SEPARATORS = ",;\t|^"
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_FIGURE = re.compile(r"[-+]?\d[\d.,/: %-]*")
_QUOTED_NUMBER = re.compile(r'"[-+]?\d+[.,][\d.,]+\w?%?"')
_INVISIBLE = "[\u200b\u2060\ufeff\u200e\u200f\u202a-\u202e\xad]"
_SPACES = "[\\x00-\\x1f\\x7f-\\x9f\xa0\u2007\u2009\u202f\u2028\u2029\u3000]+"
_PLAIN = bytes(range(32, 127)) + b"\r\n"


@dataclass(frozen=True)
class Cells:
    """`text` holds the trimmed cells row by row, `width` to a row.

    `stored` marks the cells that a workbook holds as numbers, which no decimal mark can change. `lengths` counts
    the fields on each line of a text file. `points` says that the file's form shows its decimal mark to be a point.
    `from_1904` says that its workbook counts days from that year, as Excel for the Mac did.
    """

    source: str
    text: pa.Array
    width: int
    stored: Array | None = None
    lengths: Array | None = None
    points: bool = False
    from_1904: bool = False

    @cached_property
    def filled(self) -> Array:
        return (pc.binary_length(self.text).to_numpy() > 0).reshape(-1, self.width)

    @cached_property
    def used_rows(self) -> Array:
        return np.flatnonzero(self.filled.any(axis=1))

    def row(self, position: int) -> list[str]:
        return self.text.slice(position * self.width, self.width).to_pylist()

    def column(self, position: int, rows: Array) -> pa.Array:
        return self.text.take(rows * self.width + position)

    def between(self, source: str, start: int, stop: int) -> "Cells":
        """The columns from `start` up to `stop`, as a grid of their own."""
        positions = np.arange(len(self.text)).reshape(-1, self.width)[:, start:stop]
        stored = None if self.stored is None else self.stored[:, start:stop]
        return Cells(source, self.text.take(positions.ravel()), stop - start, stored, None, self.points, self.from_1904)


def flags(mask: pa.Array) -> Array:
    return mask.to_numpy(zero_copy_only=False)


def tidied(text: pa.Array) -> pa.Array:
    """Without invisible marks, and with every kind of space or control character as a plain space."""
    text = pc.replace_substring_regex(pc.replace_substring_regex(text, _INVISIBLE, ""), _SPACES, " ")
    return pc.utf8_trim_whitespace(text)


def read_text(source: str, content: bytes, encoding: str, notes: list[str]) -> Cells:
    if len(content) > limits.ROWS.most:
        limits.ROWS.check(source, max(content.count(b"\n"), content.count(b"\r")) - 1)
    _check_cells(source, content)
    unusual = content.translate(None, _PLAIN)
    text = composed(decode(source, content, encoding, notes)) if unusual.strip(b"\t") else content.decode()
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\n\x1a")
    if not text or text.isspace():
        raise NoRows(f"{source} is empty. It needs a header row and at least one row below it.")
    if re.match(r"\s*(<(?:[!?]|html|head|meta|body|div|table)|%PDF|[\[{]\s*[\[{\"])", text, re.IGNORECASE):
        raise NoTable(f"{source} is a web page, XML, JSON or PDF, not a table. Save the table as CSV or .xlsx.")
    if declared := _DECLARED.match(text):
        separator = declared[1]
        text = text[declared.end() - 1 :]
        if separator not in _SEPARATORS:
            raise InputError(f"{source}, row 1: that separator is not supported. Use commas, semicolons or tabs.")
    else:
        separator = _separator(text)
        if separator not in text[-2000:] and "  " in text[-2000:]:  # Columns lined up with spaces.
            limits.CELLS.check(source, text.count("  "))
            separator = "\t"
            text = re.sub(r"(?<=\S) {2,}", "\t", text)
    if len(text) > limits.CELLS.most:
        limits.CELLS.check(source, text.count(separator) + text.count("\n"))
    has_quotes = '"' in text
    lines = _split_quoted(source, text, separator) if has_quotes else _split_plain(text, separator)
    lengths = pc.list_value_length(lines).to_numpy()
    width = max(1, int(lengths.max()))
    limits.COLUMNS.check(source, width - 1)
    limits.CELLS.check(source, width * len(lengths))
    cells = lines.flatten()
    limits.CELL_SIZE.check(source, pc.max(pc.binary_length(cells)).as_py() or 0)
    if has_quotes or unusual.strip(separator.encode()):
        cells = tidied(cells)
    elif " " in text:
        cells = pc.ascii_trim_whitespace(cells)
    if "'" in text:  # The apostrophe that keeps a spreadsheet from running a name as a formula.
        cells = pc.replace_substring_regex(cells, r"^'('*[=+\-@])", r"\1")
    if '="' in text:  # Exports write ="007" to keep leading zeros.
        cells = pc.replace_substring_regex(cells, r'^="([\w.]*)"$', r"\1")
    if lengths.min() < width:
        given = (np.arange(width) < lengths[:, None]).ravel()
        cells = cells.take(pa.array(np.cumsum(given, dtype=np.int32) - 1, mask=~given)).fill_null("")
    points = separator == "," and not (has_quotes and _QUOTED_NUMBER.search(text))
    return Cells(source, cells, width, lengths=lengths, points=points)


def _check_cells(source: str, content: bytes) -> None:
    """A cell of twice the limit holds a whole stretch without a separator, which is quick to find."""
    most = limits.CELL_SIZE.most
    for start in range(0, len(content) - most, most):
        if all(
            content.find(mark, start, start + most + 1) < 0 for mark in (b"\n", b"\r", *map(str.encode, _SEPARATORS))
        ):
            raise limits.CELL_SIZE.refusal(source)


def _separator(text: str) -> str:
    """The one that gives the most rows of one width, and the most cells that are whole figures."""
    lines = text[:200_000].split("\n", 120)[:120]
    present = [separator for separator in _SEPARATORS if any(separator in line for line in lines)]

    def score(separator: str) -> float:
        rows = [row for line in lines if len(row := _fields(line[:20_000], separator)) > 1]
        widths = Counter(map(len, rows))
        figures = sum(bool(_FIGURE.fullmatch(cell.strip())) for row in rows for cell in row[:40])
        # A comma is also a decimal mark and part of many names, so the others win a near tie.
        return (max(widths.values(), default=0) + figures) * (1 if separator == "," else 1.3)

    return max(present, key=score) if len(present) > 1 else "".join(present) or ","


def _fields(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _split_plain(text: str, separator: str) -> pa.Array:
    """The cells of each line. Finding all their ends at once takes half the time of splitting twice."""
    content = f"{text}\n".encode()
    codes = np.frombuffer(content, np.uint8)
    ends = np.flatnonzero((codes == ord(separator)) | (codes == ord("\n")))
    joined = content.translate(None, f"{separator}\n".encode())
    cell_bounds = np.append(0, ends - np.arange(len(ends))).astype(np.int32)  # In `joined`.
    line_bounds = np.append(0, np.flatnonzero(codes[ends] == ord("\n")) + 1)
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(cell_bounds), pa.py_buffer(joined))
    return pa.ListArray.from_arrays(line_bounds, cells)


def _split_quoted(source: str, text: str, separator: str, strict: bool = True) -> pa.Array:
    """A careless quote is forgiven only if no cell then runs over a line's end, swallowing the rows below."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    chunks: list[pa.Array] = []
    count = 0
    try:
        while True:
            rows = []
            for row in itertools.islice(reader, 2_000):
                if not strict and reader.line_num > count + 1:
                    raise csv.Error
                limits.COLUMNS.check(source, len(row) - 1)
                rows.append(row)
                count += 1
            if not rows:
                return pa.concat_arrays(chunks)
            chunks.append(pa.array(rows, pa.list_(pa.string())))
    except csv.Error:
        if strict:
            return _split_quoted(source, text, separator, strict=False)
        raise InputError(
            f"{source}, row {count + 1}: a quotation mark is not closed, or a cell is far too long. Correct that row."
        ) from None
