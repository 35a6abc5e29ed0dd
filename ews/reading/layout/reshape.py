"""Two turns bring any layout to one form: a row for each date and institution, and a column for each field."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits
from ews.reading.errors import NoTable
from ews.reading.layout.scopes import one_scope
from ews.reading.layout.sheet import Field, Sheet, row_codes
from ews.reading.values.units import SIZES, stated_unit


def stacked(sheet: Sheet, key: str, columns: Mapping[Field, Sequence[Any]]) -> Sheet:
    """Columns whose headers each hold a date, an institution or an item, set one below another.

    `columns` gives each one's value of the new column `key`, and the header of the column that its cells go to.
    """
    height = len(sheet.rows)
    values = list(dict.fromkeys(value for value, _ in columns.values()))
    places = {value: n for n, value in enumerate(values)}
    by_word: dict[str, dict[int, Field]] = {}
    for field, (value, word) in columns.items():
        while places[value] in by_word.get(word, ()):  # A second column for one date is a second set of rows.
            places[value] = len(values)
            values.append(value)
        by_word.setdefault(word, {})[places[value]] = field
    labels = [field for field in sheet.fields if field not in columns]
    limits.CELLS.check(sheet.source, height * len(values) * (len(by_word) + len(labels) // 4))
    whole = [_joined(sheet, word, members, len(values)) for word, members in by_word.items()]
    kept = np.flatnonzero(np.any([field.filled for field in whole], axis=0))
    if not len(kept):
        raise NoTable(f"{sheet.source} has headers, but no values below them.")
    fields = [label.taking(kept % height) for label in labels]
    fields.append(Field(key, pa.array(values, pa.string()).take(kept // height)))
    date = fields[-1] if key == "date" else sheet.date and fields[labels.index(sheet.date)]
    fields += [field.taking(kept) for field in whole]
    return replace(sheet, fields=fields, rows=sheet.rows[kept % height], date=date, stacked=key)


def _joined(sheet: Sheet, word: str, members: dict[int, Field], count: int) -> Field:
    height = len(sheet.rows)
    first = next(iter(members.values()))
    empty = Field("", pa.repeat("", height), np.zeros(height, bool))
    blocks = [members.get(n, empty) for n in range(count)]
    stored = None if first.stored is None else np.concatenate([np.asarray(block.stored) for block in blocks])
    joined = Field(word, pa.concat_arrays([block.text for block in blocks]), stored, above=first.above)
    units = {n: stated_unit(" ".join(field.above)) for n, field in members.items()}
    if len(stated := set(units.values())) > 1:
        if None in stated and stated != {None, SIZES["hundredths"]}:
            raise InputError(f"{sheet.source} gives a unit for only some columns of {quoted(word)}. Give one for all.")
        joined.scale = np.repeat([units.get(n) or 1.0 for n in range(count)], height)
        joined.above = ()
    return joined


def pivoted(sheet: Sheet, owner: str | None, item: str, amount: str, known: Sequence[str]) -> Sheet:
    """A column for each item of a statement. The arguments are headers, and the items that are `known`."""
    assert sheet.date is not None
    keys = [sheet.date.name, *filter(None, [owner])]
    # An item that we do not know may come once for each breakdown. It is left out, and need not be told apart.
    labels = sheet.column(item).text.to_pandas()
    twice = pd.Index(row_codes(*map(sheet.column, [*keys, item]))).duplicated()
    if (broken := labels.isin({*labels[twice], ""} - set(known)).to_numpy()).all():
        raise InputError(f"{sheet.source} gives each item several times for one date. Say whose each row is.")
    if broken.any():
        example = quoted(labels[broken].iloc[0])
        sheet.notes.append(f"{sheet.source}: items that are broken down, as {example} is, were not used.")
    sheet = one_scope(sheet.taking(~broken), [*keys, item], owner)
    items, value = sheet.column(item), sheet.column(amount)
    lines = row_codes(*map(sheet.column, keys))
    repeats = pd.Index(row_codes(*map(sheet.column, [*keys, item]))).duplicated()
    copies = pd.Index(row_codes(*map(sheet.column, [*keys, item, amount]))).duplicated()
    sheet.refuse(items, repeats & ~copies, "is given twice for one date and institution. Keep one row.")
    first = np.unique(lines, return_index=True)[1]
    names = items.text.unique().to_pylist()
    limits.COLUMNS.check(sheet.source, len(names))
    limits.CELLS.check(sheet.source, len(first) * len(names))
    places = np.full((len(names), len(first)), len(lines))
    places[items.codes, lines] = np.arange(len(lines))
    stored: Array | None = None if value.stored is None else np.append(value.stored, False)
    scale = None if value.scale is None else np.append(value.scale, np.nan)
    padded = Field("", pa.concat_arrays([value.text, pa.array([""])]), stored, scale=scale)
    fields = [sheet.column(key).taking(first) for key in keys]
    fields += [replace(padded.taking(place), name=name, word=name) for name, place in zip(names, places, strict=True)]
    titles = (*sheet.titles, value.name, items.name, *items.above)
    rows = sheet.rows[first]
    return replace(
        sheet, fields=fields, rows=rows, date=fields[0], titles=titles, pivoted=True, stacked="", across=False
    )
