"""A program that turns the workbook on its standard input into lines of JSON on its standard output.

It runs in a process of its own because a damaged workbook, or one with a single cell in a far corner, can make the
parser ask for more memory than there is, which ends a process rather than raising. It imports nothing of ours, so it
starts quickly. Arguments: the most bytes of memory, cells in a sheet, cells in all, and sheets.
"""

import contextlib
import datetime as dt
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from xml.etree import ElementTree


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, dt.datetime):
        value = (value + dt.timedelta(seconds=1)).date()  # A computed midnight may fall a hair short.
    return str(value)


def _percent_cells(content: bytes) -> dict[str, list[tuple[int, int]]]:
    """By sheet, the cells of an .xlsx file that show 0.05 as 5%. People mean the figure that they see."""
    found: dict[str, list[tuple[int, int]]] = {}
    with contextlib.suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(content)) as book:
        styles = ElementTree.fromstring(book.read("xl/styles.xml"))
        formats = {"9", "10"} | {
            item.attrib["numFmtId"]
            for item in styles.iterfind("{*}numFmts/{*}numFmt")
            if "%" in re.sub(r'"[^"]*"|[\\_*].', "", item.attrib["formatCode"])
        }
        wanted = {n for n, xf in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if xf.get("numFmtId") in formats}
        if not wanted:
            return found
        links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
        paths = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/").removeprefix("xl/") for link in links}
        for sheet in ElementTree.fromstring(book.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            places = found[sheet.attrib["name"]] = []
            for tag in re.finditer(rb"<(?:\w+:)?c\s[^>]*", book.read(f"xl/{paths[link]}")):
                style, place = re.search(rb'\ss="(\d+)"', tag[0]), re.search(rb'\sr="([A-Z]+)(\d+)"', tag[0])
                if style and place and int(style[1]) in wanted:
                    column = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(place[1])))
                    places.append((int(place[2]) - 1, column - 1))
    return found


def _counts_from_1904(content: bytes) -> bool:
    """The parser allows for it in cells that are formatted as dates, but does not tell."""
    if not content.startswith(b"PK"):
        return b"\x22\0\2\0\1\0\x0e\0\2\0" in content  # The record Date1904, set, and the start of the next.
    marks = {
        "xl/workbook.xml": rb"""workbookPr\s[^>]*\bdate1904\s*=\s*["'](?:1|true)""",
        "content.xml": rb"""null-date\s[^>]*date-value=["']1904-01-01""",
    }
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        parts = book.namelist()
        if "xl/workbook.bin" in parts:  # The lowest bit of the record BrtWbProp.
            found = re.search(rb"\x99\x01[\x0c-\x7f](.)", book.read("xl/workbook.bin"), re.DOTALL)
            return bool(found and found[1][0] & 1)
        return any(re.search(mark, book.read(part)) for part, mark in marks.items() if part in parts)


def _sheets(content: bytes, most_cells: int, most_in_all: int, most_sheets: int) -> Iterator[dict[str, Any]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if len(book.sheet_names) > most_sheets:
        yield {"sheets": len(book.sheet_names)}
        return
    percents = _percent_cells(content)
    from_1904 = _counts_from_1904(content)
    total = 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or (sheet := book.get_sheet_by_name(about.name)).end is None:
            continue
        height = sheet.end[0] + 1
        width = sheet.end[1] + 1
        total += height * width
        entry = {"name": about.name, "height": height, "width": width, "total": total}
        if height * width > most_cells or total > most_in_all:
            yield entry
            return
        values = [value for row in sheet.to_python(skip_empty_area=False) for value in row]
        stored = [type(value) in (float, int) for value in values]
        for row, column in percents.get(about.name, ()):
            if row < height and column < width and stored[position := row * width + column]:
                values[position] = float(Decimal(repr(values[position])) * 100)
        yield entry | {
            "hidden": about.visible != SheetVisibleEnum.Visible,
            "from_1904": from_1904,
            "text": list(map(_text, values)),
            "stored": "".join("01"[flag] for flag in stored),
        }


def main() -> None:
    memory, *counts = map(int, sys.argv[1:])
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS offer no such cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A dump would put the upload on disk.
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    room = memory // 4  # One long text can be shared by a million cells, and the parent must hold them all.
    for entry in _sheets(sys.stdin.buffer.read(), *counts):
        line = json.dumps(entry, ensure_ascii=False).encode(errors="replace") + b"\n"
        if (room := room - len(line)) < 0:
            raise MemoryError
        sys.stdout.buffer.write(line)


if __name__ == "__main__":
    main()
