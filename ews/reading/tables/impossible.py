"""A figure that cannot be, such as total assets of zero, costs its own row or cell, and not the whole study."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import quoted
from ews.reading import notes
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.values.numerals import missing, spreadsheet_errors
from ews.study.schema import Schema
from ews.text import some

_OWNERS = ("institution", "lender", "country")
_FAULTS = {"positive": "is not above zero", "amount": "is negative"}
_MOST_NAMED = 10


def without_impossible(
    schema: Schema, sheet: Sheet, table: pd.DataFrame, fields: dict[str, Field]
) -> tuple[pd.DataFrame, Array]:
    """The table with such optional cells emptied, and the rows to leave out for such a required one.

    Where most rows are at fault, the file has another convention of signs, and is refused.
    """
    owner = next((name for name in _OWNERS if name in schema.key), None)
    left_out = np.zeros(len(table), bool)
    for column in sorted(schema.columns, key=lambda column: not column.required):
        if column.kind not in _FAULTS or column.name not in table:
            continue
        values = table[column.name].to_numpy()
        field = fields[column.name]
        wrong = (values <= 0 if column.kind == "positive" else values < 0) & ~left_out
        fault = _FAULTS[column.kind]
        if schema.name == "liquidity_items" and np.isnan(values).any():
            wrong |= np.isnan(values) & _is_written(field)
            fault += " or no number"
        if not wrong.any():
            continue
        lost = wrong
        outcome = "Left out" if column.required else "Left empty"
        if schema.name == "liquidity_items":  # A ratio that lacks one of its outflows would look too good.
            lost = pd.Series(wrong).groupby([table["date"], table["institution"]]).transform("any").to_numpy()
            outcome = "Left out, with the other items of that date"
        if owner is None or 2 * (lost | left_out).sum() > len(table):
            sheet.refuse(field, wrong, f"{fault}. Correct it, and any like it.")
        if column.required:
            left_out |= lost
        else:
            table = table.assign(**{column.name: np.where(wrong, np.nan, values)})
        told = f"{sheet.fault(field, wrong)} {fault}. {outcome}: {_whose(table[wrong], str(owner))}."
        sheet.notes.append(Concern.ODDITY.mark(told))
    return table, left_out


def _is_written(field: Field) -> Array:
    """The cells that stand for a figure: all but the spellings of missing. A spreadsheet's error hides one."""
    return ~missing(field.text) | spreadsheet_errors(field.text)


def _whose(rows: pd.DataFrame, owner: str) -> str:
    if "date" not in rows:
        return notes.names(rows[owner], _MOST_NAMED)
    dates = rows.groupby(owner)["date"].agg(["min", "max", "nunique"])
    named = []
    for name, first, last, count in dates.itertuples():
        when = f"{first:%Y-%m-%d}" if count == 1 else f"{count:,} dates from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
        named.append(f"{quoted(name)} on {when}")
    return some(named, _MOST_NAMED)
