"""Every table of a briefing as one workbook: numbers and dates are real, and text is never a formula."""

import datetime as dt
import io
import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, zip_longest
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range

from ews import __version__
from ews.text import absent
from ews_app.outlets.briefing.model import Briefing, told_once
from ews_app.outlets.briefing.note import TITLE, UNAVAILABLE_TITLE, WARNINGS_TITLE
from ews_app.outlets.every_table import Contents, every_table
from ews_app.outlets.sheets import CONTENTS, SUMMARY, Entry, arrange
from ews_app.table import Column, Quantity, Table

HEADER_ROW = 4  # Counted from zero, and the same on every sheet with one table, so that a script can rely on it.
IN_WORDS = "What each page says"
_NAVY = "#12355B"
_GREY = "#566170"
_LONGEST_LINK = 2079
_SAMPLED_ROWS = 300
_WIDEST = 70  # Widths are in characters.
_WIDEST_SHARED = 32  # Stacked tables share their columns' widths.
_NOTE_WIDTH = 120
_LINE_HEIGHT = 15  # Heights are in points.
_TALLEST = 409
_TAB = {"bold": True, "font_size": 13, "font_color": _NAVY, "bottom": 2, "bottom_color": _NAVY}
_TITLE = {"bold": True, "font_size": 14, "font_color": _NAVY}
_LABEL = {"bold": True, "font_color": _NAVY, "valign": "top"}
_NOTICE = {"bold": True, "font_color": "#8A4B00"}
_HEADER = {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True, "valign": "top"}
_LINK = {"font_color": "#0B5FA5", "underline": 1, "valign": "top"}


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _widths(table: Table, widest: int) -> list[int]:
    widths = []
    for column in table.columns:
        values = table.frame[column.key]
        # A number too wide for its column shows as ####, so the extremes decide.
        sample = [values.min(), values.max()] if column.numeric else values.head(_SAMPLED_ROWS)
        cells = [_width(text) for text in (*column.label.split(), *map(column.cell, sample))]
        widths.append(min(max(*cells, _width(column.label) // 2 + 2, 8), widest) + 3)
    return widths


def _can_filter(table: Table) -> bool:
    """Excel takes a range as a table, with a filter of its own, only under plain and distinct headers."""
    labels = [column.label for column in table.columns]
    plain = all(0 < len(text) < 256 and text.isprintable() and text == text.strip() for text in labels)
    marked = any("<r>" in text or "_x" in text for text in labels)
    return plain and not marked and len({text.casefold() for text in labels}) == len(labels)


class _Book:
    def __init__(self, output: io.BytesIO, briefing: Briefing) -> None:
        self.book = xlsxwriter.Workbook(output, {"in_memory": True})
        self.book.set_properties({"title": TITLE, "comments": f"Data fingerprint {briefing.study.fingerprint}"})
        self.briefing = briefing
        self._formats: dict[tuple[Any, ...], Any] = {}

    def format(self, **style: Any) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format(style)
        return self._formats[key]

    def text(self, sheet: Any, row: int, place: int, text: str, **style: Any) -> None:
        """The quote prefix keeps a name such as `=1+1` text even when someone edits its cell."""
        form = self.format(**style, quote_prefix=text.lstrip().startswith(("=", "+", "-", "@")))
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this on as its own XML.
            sheet.write_rich_string(row, place, text[0], form, text[1:], form)
        elif text:
            sheet.write_string(row, place, text, form)

    def cell(self, sheet: Any, row: int, place: int, column: Column, value: Any, widest: int = _WIDEST) -> None:
        suffix = ""
        if isinstance(value, Quantity):
            column = value.column
            suffix = value.suffix
            value = value.value
            column = replace(column, kind="number", digits=4) if column.kind == "p" else column
        if absent(value):
            return
        if column.numeric and math.isfinite(value):
            pattern = "#,##0"
            if column.digits:
                pattern += "." + "0" * column.digits
            pattern += {"percent": "%", "bp": ' "bp"'}.get(column.kind, "")
            if suffix:
                pattern += f'"{suffix}"'
            number = float(value) * (10_000 if column.kind == "bp" else 1)
            sheet.write_number(row, place, number, self.format(num_format=pattern, valign="top"))
        elif column.kind == "date" and value.year > 1900:  # Excel has no earlier dates.
            form = self.format(num_format="yyyy-mm-dd", align="left", valign="top")
            sheet.write_datetime(row, place, dt.date(value.year, value.month, value.day), form)
        else:
            shown = column.cell(value)
            self.text(sheet, row, place, shown, text_wrap=_width(shown) > widest, valign="top")

    def sheet(self, name: str, title: str, note: str = "") -> Any:
        """A sheet that says what it is, and on which data, even when it is copied out alone."""
        sheet = self.book.add_worksheet(name)
        briefing = self.briefing
        self.text(sheet, 0, 0, title, **_TITLE)
        self.text(sheet, 1, 0, f"{briefing.subtitle}. Data fingerprint {briefing.study.fingerprint}.", font_color=_GREY)
        notice = f"{briefing.notice_label}. {briefing.notice}" if briefing.notice else ""
        self.text(sheet, 2, 0, notice, **_NOTICE)
        self.text(sheet, 3, 0, note, font_color=_GREY, italic=True)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4.
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P of &N")
        return sheet

    def link(self, sheet: Any, row: int, place: int, text: str, to: str, cells: str = "A1") -> None:
        sheet.write_url(row, place, f"internal:'{to}'!{cells}", self.format(**_LINK), text)
        self.text(sheet, row, place, text, **_LINK)

    def grid(self, sheet: Any, top: int, table: Table, widest: int) -> str:
        """Write the headers in the row `top` and the rows below it, and give their range."""
        for place, column in enumerate(table.columns):
            figures = table.holds_figures(column)
            self.text(sheet, top, place, column.label, **_HEADER, align="right" if figures else "left")
            if column.help:
                sheet.data_validation(top, place, top, place, {"validate": "any", "input_message": column.help[:255]})
            for row, value in enumerate(table.frame[column.key], top + 1):
                self.cell(sheet, row, place, column, value, widest)
        sheet.set_row(top, 48)
        return xl_range(top, 0, top + len(table.frame), len(table.columns) - 1)

    def alone(self, sheet: Any, table: Table) -> str:
        cells = self.grid(sheet, HEADER_ROW, table, _WIDEST)
        for place, width in enumerate(_widths(table, _WIDEST)):
            sheet.set_column(place, place, width)
        sheet.freeze_panes(HEADER_ROW + 1, 1)
        sheet.repeat_rows(HEADER_ROW)
        sheet.autofilter(cells)
        return cells

    def page(self, entries: Sequence[Entry]) -> list[str]:
        """One page's tables below each other, and their ranges."""
        sheet = self.sheet(entries[0].sheet, entries[0].page)
        sheet.hide_gridlines(2)
        self.link(sheet, 3, 0, "Back to the contents", CONTENTS)
        tables = [entry.table.for_spreadsheets() for entry in entries]
        widths = [max(column) for column in zip_longest(*(_widths(t, _WIDEST_SHARED) for t in tables), fillvalue=0)]
        widths += [12] * (_NOTE_WIDTH // 12)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        last = next(place for place, width in enumerate(accumulate(widths)) if width >= _NOTE_WIDTH)
        row = HEADER_ROW + 1
        tab = ""
        ranges = []
        for entry, table in zip(entries, tables, strict=True):
            if entry.tab != tab:
                tab = entry.tab
                sheet.merge_range(row, 0, row, last, "", self.format(**_TAB))
                self.text(sheet, row, 0, tab, **_TAB)
                row += 2
            self.text(sheet, row, 0, table.title, **_LABEL, font_size=12)
            if table.note:
                row += 1
                sheet.merge_range(row, 0, row, last, "", self.format())
                self.text(sheet, row, 0, table.note, font_color=_GREY, italic=True, text_wrap=True, valign="top")
                # Excel does not fit a row to a merged cell.
                sheet.set_row(row, min(_LINE_HEIGHT * math.ceil(_width(table.note) / _NOTE_WIDTH), _TALLEST))
            if _can_filter(table):
                headers = [{"header": column.label} for column in table.columns]
                end = (row + 1 + len(table.frame), len(headers) - 1)
                sheet.add_table(row + 1, 0, *end, {"columns": headers, "style": "Table Style Light 1"})
            ranges.append(self.grid(sheet, row + 1, table, _WIDEST_SHARED))
            row += len(table.frame) + 4
        return ranges

    def contents(self, sheet: Any, entries: Sequence[Entry], ranges: Mapping[Entry, str]) -> None:
        columns = [Column(key, key.capitalize()) for key in ("page", "tab", "table", "sheet", "cells")]
        rows = [(e.page, e.tab, e.table.title, e.sheet, ranges[e], len(e.table.frame)) for e in entries]
        self.alone(sheet, Table.of(CONTENTS, rows, [*columns, Column("rows", "Rows", "number", 0)]))
        for row, entry in enumerate(entries, HEADER_ROW + 1):
            # From the title down, since Excel scrolls no further than it must to show a link's target.
            header, end = ranges[entry].split(":")
            title = int(header[1:]) - 1 - bool(entry.table.note)
            self.link(sheet, row, 2, entry.table.title, entry.sheet, "A1" if entry.alone else f"A{title}:{end}")

    def summary(self, found: Contents) -> None:
        briefing = self.briefing
        sheet = self.sheet(SUMMARY, TITLE)
        sheet.hide_gridlines(2)
        self.link(sheet, 3, 0, "Go to the list of every table", CONTENTS)
        sheet.set_column(0, 0, 56)
        sheet.set_column(1, 1, 120)
        words = Column("", "")
        date = Column("", "", "date")
        lines: list[tuple[str, Any]] = [("Finding", briefing.finding.headline), *briefing.finding.points.items()]
        lines += [("", None), ("As of", briefing.study.today), ("Prepared on", briefing.prepared)]
        lines += [("Version", __version__), ("Data fingerprint", briefing.study.fingerprint), ("Link", briefing.link)]
        link_row = HEADER_ROW + len(lines) - 1
        cautions = {
            s: [*briefing.warnings.get(s, ()), *found.cautions.get(s, ())]
            for s in [*briefing.warnings, *found.cautions]
        }
        gaps = {subject: [why] for subject, why in (briefing.unavailable | found.unavailable).items()}
        lists: dict[str, Any] = {
            WARNINGS_TITLE: told_once(cautions),
            UNAVAILABLE_TITLE: gaps,
            IN_WORDS: told_once(found.sentences),
        }
        for title, told in lists.items():
            if told:
                lines += [("", None), (title, None)]
            lines += [("" if n else subject, text) for subject, texts in told.items() for n, text in enumerate(texts)]
        for row, (label, value) in enumerate(lines, HEADER_ROW):
            self.text(sheet, row, 0, label, **(_TITLE if label in lists else _LABEL))
            self.cell(sheet, row, 1, date if isinstance(value, dt.date) else words, value)
        if len(briefing.link) < _LONGEST_LINK and briefing.link.startswith("http"):
            sheet.write_url(link_row, 1, briefing.link, self.format(**_LINK, text_wrap=True))


def as_workbook(briefing: Briefing, found: Contents | None = None) -> bytes:
    found = found or every_table(briefing)
    entries = arrange(found.tables)
    output = io.BytesIO()
    book = _Book(output, briefing)
    book.summary(found)
    contents = book.sheet(CONTENTS, CONTENTS, "Click a table to go to it. The long series are on the last sheets.")
    ranges: dict[Entry, str] = {}
    for _, group in groupby((entry for entry in entries if not entry.alone), lambda entry: entry.sheet):
        stacked = list(group)
        ranges.update(zip(stacked, book.page(stacked), strict=True))
    for entry in (entry for entry in entries if entry.alone):
        sheet = book.sheet(entry.sheet, entry.table.title, entry.table.note)
        sheet.set_tab_color(_GREY)
        ranges[entry] = book.alone(sheet, entry.table.for_spreadsheets())
    book.contents(contents, entries, ranges)
    book.book.close()
    return output.getvalue()
