"""Save a study, with its parameters, so that it opens again unchanged. No cell is ever a formula."""

import io
import re
import zipfile
from typing import Any

import pandas as pd
import tomli_w

from ews.errors import InputError
from ews.parameters import REGISTRY, Settings
from ews.parameters.topics.reading import READING_PARAMETERS
from ews.study.format import DOCUMENT, FORMAT
from ews.study.schema import SCHEMAS
from ews.study.study import Study

_FORMULA = re.compile(r"'*[=+\-@]")
_SHEET_ROWS = 1_048_575


def _document(study: Study, settings: Settings | None) -> str:
    document: dict[str, Any] = {"format": FORMAT, "name": study.name}
    document |= {key: value for key in ("notice", "fictional") if (value := getattr(study, key))}
    if study.origins:
        document["sources"] = [vars(origin) for origin in study.origins]
    # The reading parameters described the original files, and would misdescribe these.
    changes = {n: v for n, v in (settings or study.settings).changes().items() if n not in READING_PARAMETERS}
    if answers := study.settings["answers"]:  # These describe the tables, as reading left them.
        changes["answers"] = answers
    if changes:
        document["parameters"] = {n: "" if v is None else REGISTRY[n].plain(v) for n, v in changes.items()}
    document |= {key: value for key in ("same_names", "mappings") if (value := getattr(study, key))}
    return tomli_w.dumps(document).replace("\xa0", "\\u00a0")


def _rows(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return table.rename_axis("date").reset_index(allow_duplicates=True) if SCHEMAS[name].dated else table


def _inert(text: str) -> str:
    """The reader takes this apostrophe off again."""
    return "'" + text if _FORMULA.match(text) else text


def _figure(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def table_csv(name: str, table: pd.DataFrame) -> bytes:
    rows = _rows(name, table).rename(columns=_inert)
    for column in rows.select_dtypes(exclude=["number", "datetime"]):
        rows[column] = rows[column].map(_inert, na_action="ignore")
    text = rows.to_csv(index=False, lineterminator="\n", float_format=_figure, date_format="%Y-%m-%d")
    # A spreadsheet set to semicolons would start a cell after one, so names that hold one are quoted.
    if ";" in text or "|" in text:
        text = re.sub(r'"(?:[^"]|"")*"|[^,\n]+', lambda c: f'"{c[0]}"' if re.match(r'[^"]*[;|]', c[0]) else c[0], text)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to know UTF-8.


def study_files(study: Study, settings: Settings | None = None) -> dict[str, bytes]:
    tables = {f"{name}.csv": table_csv(name, table) for name, table in study.tables.items()}
    return {DOCUMENT: _document(study, settings).encode(), **tables}


def zipped(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def study_zip(study: Study, settings: Settings | None = None) -> bytes:
    return zipped(study_files(study, settings))


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17."""

    def __format__(self, _: str) -> str:
        return _figure(self)


def fits_workbook(study: Study) -> bool:
    return all(len(table) <= _SHEET_ROWS for table in study.tables.values())


def study_workbook(study: Study, settings: Settings | None = None) -> bytes:
    """A sheet for each table, and one that holds the lines of `study.toml`."""
    import xlsxwriter

    if not fits_workbook(study):
        raise InputError(f"A sheet holds {_SHEET_ROWS:,} rows, and this study has a longer table. Save it as a zip.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:  # Or it would use temporary files.
        bold, as_date = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        for name in (name for name in SCHEMAS if name in study.tables):
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for position, (header, column) in enumerate(_rows(name, study.tables[name]).items()):
                sheet.write_string(0, position, header, bold)
                sheet.set_column(position, position, min(max(len(header) + 2, 12), 40))
                _write_column(sheet, position, column.reset_index(drop=True).dropna(), as_date)
        sheet = book.add_worksheet(DOCUMENT)
        sheet.set_column(0, 0, 110)
        for row, line in enumerate(_document(study, settings).split("\n")):
            sheet.write_string(row, 0, line)
    return content.getvalue()


STUDY_FORMATS = {".zip": study_zip, ".xlsx": study_workbook}


def _write_column(sheet: Any, position: int, column: pd.Series, as_date: Any) -> None:
    if column.dtype.kind == "M":
        for row, serial in (column - pd.Timestamp("1899-12-30")).dt.days.items():
            if serial > 60:
                sheet.write_number(row + 1, position, serial, as_date)
            else:  # Excel's calendar is right only from March 1900.
                sheet.write_string(row + 1, position, f"{column[row]:%Y-%m-%d}")
    elif column.dtype.kind in "fi":
        for row, value in column.items():
            sheet.write_number(row + 1, position, _Exact(value))
    else:
        for row, value in column.items():
            sheet.write_string(row + 1, position, value)
