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
from ews.reading.layout import headers
from ews.reading.layout.naming import RATIO, concept
from ews.reading.layout.repeats import single_rows
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.tables import countries
from ews.reading.tables.impossible import without_impossible
from ews.reading.values.kinds import read_kinds
from ews.reading.values.vocabulary import ITEMS, best
from ews.study.schema import Column, Schema

# A further column is left out, with a note: it may be a misspelt one.
_CLOSED = ("liquidity_items", "maturities", "exposures", "countries")
_DONT_KNOW = r"^(d\.?k\.?|don.?t know|do not know|non so|ne sait pas|weiß nicht|no sabe|不知道)$"


def build_table(
    schema: Schema, sheet: Sheet, owner: str = "", as_saved: bool = False
) -> tuple[pd.DataFrame, dict[str, Field]]:
    """The table, and the file's column behind each of its own.

    `owner` is the institution or country of a file that names none. `as_saved` keeps further columns' names.
    """
    chosen = dict(sheet.options.columns)
    if sheet.date is not None:
        chosen["date"] = sheet.date.name
    found = headers.match(schema, sheet.headers, chosen, sheet.source, sheet.terms)
    if schema.name == "survey":
        found.setdefault("name", 0)
    if schema.name == "crises" and "start" not in found and (when := best(sheet.headers, "date")) is not None:
        found["start"] = when
    fields = {name: sheet.fields[position] for name, position in found.items()}
    whose, owner = ("country", owner or countries.UNNAMED) if schema.name == "countries" else ("institution", owner)
    if owner and whose in schema.key and whose not in fields and sheet.date is not None:
        fields[whose] = Field(whose, pa.repeat(owner, len(sheet.rows)))
        sheet.notes.append(f"{sheet.source} has no column '{whose}', so all its rows go to {quoted(owner)}.")
    known = {column.name: column for column in schema.columns}
    for column in schema.columns:
        # Another file may give a balance sheet's other total.
        if (
            column.required
            and column.name not in fields
            and (schema.name != "balance_sheets" or column.name in schema.key)
        ):
            raise InputError(
                f"{sheet.source} has no column '{column.name}', which the table '{schema.name}' needs. "
                f"Its columns are {notes.names(sheet.headers, 8)}. Add it, or rename one."
            )
    if schema.name == "countries" and not fields.keys() & countries.FIGURES:
        raise InputError(
            f"{sheet.source} has none of the columns {notes.names(countries.FIGURES, 8)}, and the table 'countries' "
            f"needs at least one. Its columns are {notes.names(sheet.headers, 8)}. Rename them."
        )
    for name, field in fields.items():
        if (
            name not in chosen
            and not field.code
            and not field.meaning
            and sum(other.word == field.word for other in sheet.fields) > 1
        ):
            raise InputError(f"{sheet.source} has several columns {quoted(field.word)}. Keep one.")
    fields |= _further(schema, sheet, fields, as_saved)
    order = {field: position for position, field in enumerate(sheet.fields)}
    fields = dict(sorted(fields.items(), key=lambda item: order.get(item[1], 0.5)))
    columns = {name: known.get(name, Column(name, schema.others)) for name in fields}
    dated = [name for name, column in columns.items() if column.kind == "date"]
    days = dict(zip(dated, sheet.dates([fields[n] for n in dated], fields.get("start")) if dated else (), strict=True))
    for name in dated:
        if columns[name].required:
            sheet.refuse(fields[name], np.isnat(days[name]), "is not a date. Write it as year-month-day: 2008-08-31.")
    table = pd.DataFrame({n: days[n] if n in days else _typed(sheet, fields[n], columns[n]) for n in fields})
    for name, field in fields.items():
        if field.period and name == "net_income":
            table[name] *= 4 if field.period == "quarter" else 12 / table["date"].dt.month
            covered = "a quarter" if field.period == "quarter" else "the year so far"
            sheet.notes.append(f"{sheet.source}: {quoted(field.name)} covers {covered}, and was put at a yearly rate.")
    if schema.name == "institutions" and "kind" in table:
        table["kind"] = read_kinds(table["kind"])
    if "end" in days:
        sheet.refuse(fields["end"], days["end"] < days["start"], "is before the start. Correct the dates.")
    table = _keyed(schema, sheet, *without_impossible(schema, sheet, table, fields))
    if schema.name == "crises":
        table = countries.with_ends(table, sheet, fields["start"])
    return countries.by_quarter(table, sheet) if schema.name == "countries" else table, fields


def _further(schema: Schema, sheet: Sheet, taken: dict[str, Field], as_saved: bool) -> dict[str, Field]:
    """Columns beyond the schema's. Models look those of balance sheets up by name, so these get the usual spelling."""
    further: dict[str, Field] = {}
    reserved = {column.name for column in schema.columns}
    for field in sorted(sheet.fields, key=lambda field: field.rank):
        if field in taken.values() or not field.headed or field.meaning == RATIO:
            continue
        name = field.name
        if schema.name != "survey":
            name = "_".join(re.findall(r"\w+", re.sub(r"\(.*?\)|\[.*?\]", "", name).lower())) or name
        if schema.name == "balance_sheets" and not as_saved:
            name = concept(field, ITEMS) or field.meaning or name
        usable = schema.others != "number" or field.numeric or field.blank
        if usable and name not in further and name not in reserved and schema.name not in _CLOSED:
            further[name] = field
    return further


def _typed(sheet: Sheet, field: Field, column: Column) -> Array | pd.Series:
    if column.kind == "text":
        return _text(sheet, field, column)
    if column.kind == "rating":
        unknown = flags(pc.match_substring_regex(field.text, _DONT_KNOW, ignore_case=True)) | field.readings.absent
        ratings = np.fmax(field.readings.point, field.readings.comma)
        sheet.refuse(field, ~unknown & ~np.isin(ratings, (1, 2, 3)), "is not a rating. Write 1, 2, 3 or DK.")
        return ratings
    numbers = sheet.numbers(field)
    if column.name == "years":  # Part of a key.
        sheet.refuse(field, np.isnan(numbers), "is not allowed here. Fill it in.")
    if column.required and (absent := np.isnan(numbers)).any():
        more = f" Nor is there in {notes.rows(sheet.rows[absent][1:])}." if absent.sum() > 1 else ""
        sheet.notes.append(f"{sheet.place(field, int(absent.argmax()))}: there is no value.{more}")
    return numbers


def _text(sheet: Sheet, field: Field, column: Column) -> pd.Series:
    text = pc.utf8_lower(field.text) if column.choices else field.text
    if column.required:
        sheet.refuse(field, ~field.filled, "is not allowed here. Fill it in.")
    if column.choices:
        allowed = flags(pc.is_in(text, pa.array(column.choices)))
        sheet.refuse(field, field.filled & ~allowed, f"is not {' or '.join(column.choices)}.")
    limits.TEXT.check(f"{sheet.source}, column {quoted(field.name)},", pc.max(pc.utf8_length(text)).as_py())
    return pd.Series(pd.array(text if field.filled.all() else pc.if_else(field.filled, text, None), dtype="str"))


def _keyed(schema: Schema, sheet: Sheet, table: pd.DataFrame, left_out: Array) -> pd.DataFrame:
    key = list(schema.key)
    keys = np.zeros(len(table), np.int64)
    for name in key:
        codes, values = pd.factorize(table[name], sort=True)
        keys = keys * len(values) + codes
    keys[left_out] = -1

    def what(position: int) -> str:
        values = table.loc[position, key]
        return " and ".join(
            f"the {n} {f'{v:%Y-%m-%d}' if n in ('date', 'start') else quoted(v)}" for n, v in values.items()
        )

    others = {name: table[name].to_numpy(copy=True) for name in table if name not in key}
    kept = single_rows(
        sheet, keys, list(others.values()), what, revisable=schema.name in ("balance_sheets", "countries")
    )
    if len(kept) < len(table):
        table = table.assign(**{name: pd.Series(values, dtype=table[name].dtype) for name, values in others.items()})
    return table.take(kept[np.argsort(keys[kept], kind="stable")] if "date" in key else kept).reset_index(drop=True)
