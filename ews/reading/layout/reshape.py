"""Accounts as they are exported, turned to a row for each date and institution and a column for each item."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.reading import limits
from ews.reading.files.cells import Cells
from ews.reading.layout import headers
from ews.reading.layout.lists import TOP, make_sheet
from ews.reading.layout.naming import concept, name_fields
from ews.reading.layout.scopes import one_scope
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.layout.timeline import Series, Timeline
from ews.reading.options import FileOptions
from ews.reading.values.dates import is_date
from ews.reading.values.providers import recognised
from ews.reading.values.vocabulary import AMOUNTS, ITEMS, best, means
from ews.study.schema import SCHEMAS

_WITH_PERIOD = re.compile(
    r"(?P<item>.+?)[ _,(\[]+(?P<period>(?:FY ?|Q[1-4] ?)?(?:19|20)\d\d(?:[-/ ]?Q[1-4]|[-/]\d\d){0,2})[)\]]?"
)
_PADDED_DAYS = 25


def _figures(name: str, numbers: Array, like: Field | None = None) -> Field:
    """Figures are typed before they are turned, so that a fault is named where it stands."""
    text = pc.cast(pa.array(numbers, from_pandas=True), pa.string()).fill_null("")
    field = Field(name, text, ~np.isnan(numbers))
    return field if like is None else replace(like, name=name, text=text, stored=field.stored, code="")


def owner_in(sheet: Sheet) -> Field | None:
    """The column that says whose each row is."""
    chosen = {name: header for name, header in sheet.options.columns.items() if name == "institution"}
    position = headers.match(SCHEMAS["institutions"], sheet.headers, chosen, sheet.source, sheet.terms).get(
        "institution"
    )
    return None if position is None else sheet.fields[position]


def _items_in(field: Field, sheet: Sheet) -> list[str]:
    labels = pc.unique(field.text)[:500].to_pylist()
    known = recognised(labels, sheet.options.field_names)
    return [label for n, label in enumerate(labels) if means(label, *AMOUNTS) or n in known]


def statement(sheet: Sheet) -> Sheet | None:
    """A balance sheet with a row for each item."""
    value = len(sheet.fields) - 1 if sheet.across else best(sheet.headers, "amount")
    labels = [field for field in sheet.fields[:20] if field is not sheet.date and not field.numeric]
    item = max(labels, key=lambda field: len(_items_in(field, sheet)), default=None)
    if value is None or item is None or sheet.date is None or len(known := _items_in(item, sheet)) < 2:
        return None
    owner = owner_in(sheet)
    place = sheet.fields.index(item)
    keys = [sheet.date]
    if owner is not None and owner is not item:
        keys.append(owner)
    places = [sheet.fields.index(key) for key in keys]
    frame = pd.DataFrame({n: sheet.fields[n].text.to_pandas() for n in (*places, place)})
    # An item that we do not know may come once for each breakdown. It is left out, and need not be told apart.
    broken = frame[place].isin(set(frame.loc[frame.duplicated(), place]) - set(known)).to_numpy()
    turned = _pivoted(replace(sheet, notes=[]).taking(~broken), places, place, value)
    terms = headers.match(SCHEMAS["balance_sheets"], turned.headers, {}, terms=turned.terms)
    if "total_assets" not in terms:
        return None
    if broken.any():
        turned.notes.append(
            f"{sheet.source}: items that are broken down, as {quoted(frame[place][broken].iloc[0])} is, were not used."
        )
    turned.notes[:0] = sheet.notes
    return turned


def _pivoted(sheet: Sheet, places: list[int], place: int, value: int) -> Sheet:
    owner = sheet.fields[places[1]] if places[1:] else None
    sheet = one_scope(sheet, [sheet.fields[n] for n in (*places, place)], owner)
    keys = [sheet.fields[n] for n in places]
    item = sheet.fields[place]
    frame = pd.DataFrame({n: field.text.to_pandas() for n, field in enumerate([*keys, item])})
    numbers = sheet.numbers(sheet.fields[value])
    twice = frame.duplicated() & ~frame.assign(value=numbers).duplicated()
    sheet.refuse(item, twice.to_numpy(), "is given twice for one date and institution. Keep one row.")
    lines = frame.groupby(list(range(len(keys))), sort=False).ngroup().to_numpy()
    first = np.unique(lines, return_index=True)[1]
    items = item.text.dictionary_encode()
    limits.COLUMNS.check(sheet.source, len(items.dictionary))
    limits.CELLS.check(sheet.source, len(first) * len(items.dictionary))
    table = np.full((len(items.dictionary), len(first)), np.nan)
    table[items.indices.to_numpy(), lines] = numbers
    fields = [replace(field, text=field.text.take(first), stored=None) for field in keys]
    fields += map(_figures, items.dictionary.to_pylist(), table)
    turned = replace(sheet, fields=fields, rows=sheet.rows[first], date=fields[0], across=False)
    name_fields(turned)
    return turned


def _long(sheet: Sheet, columns: Sequence[tuple[Field, pd.Series]]) -> Sheet:
    """From figures by date and institution, each with the column whose name and unit it takes."""
    frame = pd.concat([figures for _, figures in columns], axis=1, ignore_index=True).dropna(how="all")
    fields = [
        Field(name, pa.array(frame.index.get_level_values(n), pa.string()))
        for n, name in enumerate(("date", "institution"))
    ]
    fields += [_figures(like.name, frame[n].to_numpy(float), like) for n, (like, _) in enumerate(columns)]
    options = replace(sheet.options, columns={}, keep=(), name="", file_column=None)
    rows = np.full(len(frame), sheet.rows[0])
    return replace(sheet, fields=fields, rows=rows, date=fields[0], across=False, options=options, turned=True)


def stacked(timeline: Timeline, items: dict[str, dict[str, Series]]) -> Sheet:
    """From a column for each institution. `items` has the series of each item by institution."""
    sheet = timeline.sheet
    columns = []
    for item, owners in items.items():
        with sheet.without_notes():
            wide = timeline.frame(owners, {})
        if len(wide) > 2 and np.median(np.diff(wide.index).astype("timedelta64[D]").astype(int)) < _PADDED_DAYS:
            wide = wide.where(wide != wide.ffill().shift())
            sheet.notes.append(f"{sheet.source} repeats its accounts from day to day. Each counts from its first day.")
        units = {series.field.unit for series in owners.values()}
        if len(units - {None}) > 1:
            raise InputError(f"{sheet.source} gives '{item}' in several units. Give all its columns in one.")
        like = replace(next(iter(owners.values())).field, name=item, word=item, meaning="")
        columns.append((like, wide.set_axis(wide.index.strftime("%Y-%m-%d")).stack().dropna()))
    return _long(sheet, columns)


def by_period(cells: Cells, options: FileOptions) -> Sheet | None:
    """A row for each institution, under headers such as "Total assets th USD 2023"."""
    for header in cells.used_rows[: min(TOP, 20)][:-1]:
        row = cells.row(header)
        found = {n: parts for n, cell in enumerate(row) if (parts := _WITH_PERIOD.fullmatch(cell[:200]))}
        if not any(means(parts["item"], "total_assets") and is_date(parts["period"]) for parts in found.values()):
            continue
        later = cells.used_rows[cells.used_rows > header]
        if not len(body := later[cells.filled[np.ix_(later, list(found))].any(axis=1)]):
            continue
        names = {n: (cell, "") for n, cell in enumerate(row) if cell}
        sheet = make_sheet(cells, options, names, body, [header])
        split = {field: found[n] for n, field in zip(names, sheet.fields, strict=True) if n in found}
        for field, one in split.items():
            field.word = one["item"]
        name_fields(sheet)
        if (owner := owner_in(sheet)) is None:
            raise InputError(f"{cells.source} has no column that names each row's institution. Add one.")
        sheet = one_scope(sheet, [owner], owner)
        return _by_period(sheet, {field.name: one["period"] for field, one in split.items()})
    return None


def _by_period(sheet: Sheet, periods: dict[str, str]) -> Sheet:
    owner = owner_in(sheet)
    assert owner is not None
    names = pd.Index(owner.text.to_pylist())
    sheet.refuse(owner, ~owner.filled | names.duplicated(), "does not tell the institutions apart. Give each one row.")
    items: dict[str, dict[str, Field]] = {}
    for field in sorted(sheet.fields, key=lambda field: field.rank):
        if field.name in periods and (item := concept(field, ITEMS)):
            items.setdefault(item, {}).setdefault(periods[field.name], field)
    columns = []
    for item, fields in items.items():
        if len({field.unit for field in fields.values()}) > 1:
            raise InputError(f"{sheet.source} gives '{item}' in several units. Give all its columns in one.")
        figures = pd.concat({period: pd.Series(sheet.numbers(field), names) for period, field in fields.items()})
        columns.append((replace(next(iter(fields.values())), name=item, word=item, meaning=""), figures))
    if any(period.isdecimal() for period in periods.values()):
        sheet.notes.append(f"{sheet.source} gives years, not closing dates. Each was taken to end on 31 December.")
    return _long(sheet, columns)


def items_as_rows(sheet: Sheet) -> Sheet:
    """Line items that have a column each."""
    owner = owner_in(sheet)
    keys = [field for field in (sheet.date, owner) if field is not None]
    items = [field for field in sheet.fields if field not in keys and field.numeric and field.headed]
    if not items:
        return sheet
    numbers = np.concatenate([sheet.numbers(field) for field in items])
    column, row = np.divmod(kept := np.flatnonzero(~np.isnan(numbers)), len(sheet.rows))
    fields = [replace(field, text=field.text.take(row), stored=None) for field in keys]
    fields += [Field("item", pa.array([field.name for field in items]).take(column)), _figures("amount", numbers[kept])]
    return replace(sheet, fields=fields, rows=sheet.rows[row], date=fields[0])
