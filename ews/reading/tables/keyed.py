"""From a sheet to a table whose rows have keys: balance sheets, liquidity items and the lists."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.files.cells import flags
from ews.reading.layout.repeats import single_rows
from ews.reading.layout.sheet import WRITE_DATES, Field, Sheet
from ews.reading.tables import countries
from ews.reading.tables.impossible import without_impossible
from ews.reading.values.kinds import read_kinds
from ews.reading.values.vocabulary import RATIO, means
from ews.study.schema import NO_SECTOR, Column, Schema

# A further column is left out, with a note: it may be a misspelt one.
_CLOSED = ("liquidity_items", "maturities", "exposures", "countries")
_DONT_KNOW = r"^(d\.?k\.?|don.?t know|do not know|non so|ne sait pas|weiß nicht|no sabe|不知道)$"


def build_table(schema: Schema, sheet: Sheet, further: bool = True) -> tuple[pd.DataFrame, dict[str, str]]:
    """The table, and the file's header for each of its columns. Those that the mapping leaves over are `further`."""
    if schema.name in ("crises", "countries", "events"):
        sheet = countries.without_marks(sheet)
    known = {column.name: column for column in schema.columns}
    headers = {name: header for name, header in sheet.mapping.columns.items() if header and name in known}
    fields = {name: sheet.first_behind(header) for name, header in headers.items() if name != "date"}
    if sheet.date is not None:
        fields["date"] = sheet.date
        headers["date"] = sheet.date.name
    sheet.read.update(column.name for header in headers.values() for one in sheet.behind(header) for _, column in one)
    _add_owner(schema, sheet, fields)
    _require(schema, sheet, fields)

    dated = [name for name in fields if known[name].kind == "date"]
    values: dict[str, Array | pd.Series] = {}
    if dated:
        days = sheet.dates([fields[name] for name in dated], fields.get("start"))
        values.update(zip(dated, days, strict=True))
    for name in (name for name in fields if name not in dated):
        values[name] = _typed(sheet, fields[name], known[name], headers.get(name, ""))
    lost = _without_key(schema, sheet, fields, values)
    if "end" in dated:
        sheet.refuse(fields["end"], values["end"] < values["start"], "is before the start. Correct the dates.")
    if further and schema.name not in _CLOSED:
        for name, field in _further(schema, sheet, known).items():
            try:
                values[name] = _typed(sheet, field, Column(name, schema.others), field.name)
            except InputError:
                if schema.name == "survey":  # In any other table, nothing needs the column.
                    raise
                continue
            fields[name] = field
            headers[name] = field.name
            sheet.read.add(field.name)

    order = {field: position for position, field in enumerate(sheet.fields)}
    table = pd.DataFrame(
        {name: values[name] for name in sorted(fields, key=lambda name: order.get(fields[name], 0.5))}, copy=False
    )
    if schema.name == "institutions" and "kind" in table:
        table["kind"] = read_kinds(table["kind"])
    table, impossible = without_impossible(schema, sheet, table, fields)
    table = _keyed(schema, sheet, table, lost | impossible)
    if schema.name == "crises":
        table = countries.with_ends(table, sheet, fields["start"])
    return countries.by_quarter(table, sheet) if schema.name == "countries" else table, headers


def _without_key(schema: Schema, sheet: Sheet, fields: dict[str, Field], values: dict[str, Array | pd.Series]) -> Array:
    """The rows that do not say what they are about. They are left out, if they are few."""
    whole = schema.name == "liquidity_items"  # Some bank's ratio would lack an outflow, and look too good.
    if whole and sheet.undated:
        raise InputError(f"{sheet.undated}. {WRITE_DATES}")
    lost = np.zeros(len(sheet.rows), bool)
    for column in schema.columns:
        if column.name in schema.key or (column.required and column.kind in ("date", "text")):
            remedy = WRITE_DATES if column.kind == "date" else "Fill it in."
            empty = np.asarray(pd.isna(values[column.name]))
            if whole:
                sheet.refuse(fields[column.name], empty, f"is not allowed here. {remedy}")
            sheet.spare(fields[column.name], empty, "is not allowed here", remedy, "That row was left out")
            lost |= empty
    return lost


def _add_owner(schema: Schema, sheet: Sheet, fields: dict[str, Field]) -> None:
    whose = "country" if schema.name == "countries" else "institution"
    owner = sheet.mapping.name or (countries.UNNAMED if whose == "country" else "")
    if owner and whose in schema.key and whose not in fields and sheet.date is not None:
        fields[whose] = Field(whose, pa.repeat(owner, len(sheet.rows)))
        sheet.notes.append(f"{sheet.source} has no column '{whose}', so all its rows go to {quoted(owner)}.")


def _require(schema: Schema, sheet: Sheet, fields: dict[str, Field]) -> None:
    """Another file may give a balance sheet's other columns."""
    needed = schema.key if schema.name == "balance_sheets" else [one.name for one in schema.columns if one.required]
    if absent := [name for name in needed if name not in fields]:
        raise InputError(lacking(sheet, absent[0], schema.name))
    if schema.name == "countries" and not fields.keys() & countries.FIGURES:
        raise InputError(
            f"{sheet.source} has none of the columns {notes.names(countries.FIGURES, 8)}, and the table 'countries' "
            f"needs at least one. Its columns are {notes.names(sheet.headers, 8)}. Rename them."
        )


def lacking(sheet: Sheet, column: str, table: str) -> str:
    return (
        f"{sheet.source} has no column '{column}', which the table '{table}' needs. "
        f"Its columns are {notes.names(sheet.headers, 8)}. Say which it is, or add it."
    )


def _further(schema: Schema, sheet: Sheet, known: dict[str, Column]) -> dict[str, Field]:
    """Columns beyond the mapping's. Models look those of balance sheets up by name, so these get the usual spelling."""
    further: dict[str, Field] = {}
    mapped = {*sheet.read, *sheet.mapping.columns.values()}
    declined = [name for name, header in sheet.mapping.columns.items() if not header]
    for field in sheet.fields:
        # Were a declined column saved under its own header, the saved study would take it after all.
        if not field.headed or field.name in mapped or field.word == RATIO or means(field.name, *declined):
            continue
        name = field.name
        if schema.name != "survey":
            name = "_".join(re.findall(r"\w+", re.sub(r"\(.*?\)|\[.*?\]", "", name).lower())) or name
        usable = schema.others != "number" or _holds_only_figures(field)
        if usable and name not in known and name not in sheet.mapping.columns and not field.means("institution"):
            further.setdefault(name, field)
    return further


def _holds_only_figures(field: Field) -> bool:
    """A column of codes may be mostly digits, so a single cell of text shows that it holds no figures."""
    if field.plain is not None:
        return True
    if not (field.numeric or field.blank):
        return False
    readings = field.readings
    return bool((readings.absent | np.isfinite(readings.point) | np.isfinite(readings.comma)).all())


def _typed(sheet: Sheet, field: Field, column: Column, formula: str) -> Array | pd.Series:
    if column.kind == "text":
        return _text(sheet, field, column)
    if column.kind == "rating":
        unknown = flags(pc.match_substring_regex(field.text, _DONT_KNOW, ignore_case=True)) | field.readings.absent
        ratings = np.fmax(field.readings.point, field.readings.comma)
        bad = ~unknown & ~np.isin(ratings, (1, 2, 3))
        sheet.spare(field, bad, "is not a rating", "Write 1, 2, 3 or DK.")
        return np.where(bad, np.nan, ratings)
    numbers = sheet.figures(formula)
    if column.required and (absent := np.isnan(numbers)).any():
        more = f" Nor is there in {notes.rows(sheet.rows[absent][1:])}." if absent.sum() > 1 else ""
        sheet.notes.append(f"{sheet.place(field, int(absent.argmax()))}: there is no value.{more}")
    return numbers


def _text(sheet: Sheet, field: Field, column: Column) -> pd.Series:
    text = pc.utf8_lower(field.text) if column.choices else field.text
    if column.required and column.name == "sector":
        text = pc.if_else(field.filled, text, NO_SECTOR)
    if column.choices:
        allowed = flags(pc.is_in(text, pa.array(column.choices)))
        sheet.refuse(field, ~allowed, f"is not {' or '.join(column.choices)}.")
    if pc.max(pc.utf8_length(text)).as_py() > limits.TEXT.most:
        raise InputError(str(limits.TEXT.refusal(f"{sheet.source}, column {quoted(field.name)},")))
    return pd.Series(pd.array(text if field.filled.all() else pc.if_else(pc.equal(text, ""), None, text), dtype="str"))


def _keyed(schema: Schema, sheet: Sheet, table: pd.DataFrame, left_out: Array) -> pd.DataFrame:
    key = list(schema.key)
    keys = np.zeros(len(table), np.int64)
    for name in key:
        codes, values = pd.factorize(table[name], sort=True, use_na_sentinel=False)
        keys = keys * len(values) + codes
    keys[left_out] = -1

    def what(position: int) -> str:
        values = table.loc[position, key]
        return " and ".join(
            f"the {n} {f'{v:%Y-%m-%d}' if n in ('date', 'start') else quoted(v)}" for n, v in values.items()
        )

    if not left_out.any() and (np.diff(keys) > 0).all():  # As in a saved study.
        return table
    others = {name: table[name].to_numpy(copy=True) for name in table if name not in key}
    revisable = schema.name in ("balance_sheets", "countries", "country_series")
    kept = single_rows(sheet, keys, list(others.values()), what, revisable)
    if len(kept) < len(table):
        table = table.assign(**{name: pd.Series(values, dtype=table[name].dtype) for name, values in others.items()})
    if "date" in key:
        kept = kept[np.argsort(keys[kept], kind="stable")]
    return table.take(kept).reset_index(drop=True)
