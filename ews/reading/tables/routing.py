"""What a file is to a study of banks, seen beside the others: whose its rows are, and which tables it feeds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.errors import quoted
from ews.reading.layout import reshape
from ews.reading.layout.naming import concept
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.layout.timeline import Series, Timeline
from ews.reading.options import SHARES
from ews.reading.tables import series_choice
from ews.reading.tables.parts import Part, bank_named
from ews.reading.tables.spelling import loose
from ews.reading.values.numerals import missing
from ews.reading.values.units import stated_unit
from ews.reading.values.vocabulary import ITEMS, means

_PANELS = {"prices": "close", "market_caps": "market_caps", SHARES: SHARES}
_MOST_NAMES = 50_000
_MANY_DATES = 200


def _identifiers(part: Part) -> list[Field]:
    fields = part.sheet.fields[:200] if part.sheet else []
    return [
        field for field in fields if means(field.word, "institution", "name", "cusip") and field.filled.mean() > 0.5
    ]


def _values(field: Field) -> set[str]:
    return set(map(loose, pc.unique(field.text)[:_MOST_NAMES].to_pylist()))


def _names(part: Part) -> set[str]:
    """Everything that may name an institution in a part."""
    heads = [field.code or field.name for field in part.sheet.fields] if part.sheet else []
    return {loose(bank_named(part.stem)), *map(loose, heads)}.union(*map(_values, _identifiers(part)))


def _latest_code(sheet: Sheet, lasting: Field, changing: Field) -> pa.Array:
    """Tickers change, go blank and are reused. Each firm goes by its last, unless another has had that one since."""
    assert sheet.date is not None
    with sheet.without_notes():
        rows = pd.DataFrame({"own": lasting.text.to_pandas(), "code": changing.text.to_pandas()})
        order = np.argsort(sheet.dates([sheet.date])[0], kind="stable")
    last = rows.iloc[order].query("code != ''").drop_duplicates("own", keep="last").drop_duplicates("code", keep="last")
    return pa.array(rows["own"].map(last.set_index("own")["code"]).fillna(rows["own"]).tolist(), pa.string())


def link_keys(found: list[Part]) -> None:
    """Of a file's several codes for an institution, take the one that the other files use too."""
    parts = [part for part in found if part.used and part.sheet and not part.error]
    choosing = [part for part in parts if part.sheet and part.sheet.date and "institution" not in part.sheet.headers]
    choosing = [part for part in choosing if "institution" not in part.options.columns and _identifiers(part)[1:]]
    names = {part: _names(part) for part in parts} if choosing and parts[1:] else {}
    for part in choosing if names else ():
        assert part.sheet is not None
        others = set().union(*(held for other, held in names.items() if other is not part))
        shared = {field: len(_values(field) & others) for field in _identifiers(part)}
        usual = reshape.owner_in(part.sheet)
        linking = max(shared, key=shared.__getitem__)
        if usual is not None and shared[linking] > 2 * shared.get(usual, 0):
            linking.text = _latest_code(part.sheet, usual, linking)
            vars(linking).pop("filled", None)
            columns = {**part.options.columns, "institution": linking.name}
            part.options = part.sheet.options = replace(part.options, columns=columns)
            part.notes.append(f"{part.source}: institutions go by {quoted(linking.name)}, which the other files share.")


def _as_accounts(part: Part, items: dict[str, dict[str, Series]]) -> Part:
    assert part.timeline is not None
    sheet = reshape.stacked(part.timeline, items)
    return replace(part, role="balance_sheets", sheet=sheet, options=sheet.options, timeline=None, notes=[], columns={})


def _item_named(part: Part) -> str:
    return next((item for item in ITEMS if means(part.stem, item)), "")


def item_file(part: Part, found: list[Part]) -> None:
    """A file or sheet that is named after one item, with a column for each institution that the others have too."""
    item = _item_named(part)
    if (
        not item
        or part.timeline is None
        or part.role not in ("series", "balance_sheets")
        or part.options.role == "series"
    ):
        return
    owners = {series.code or series.name: series for series in series_choice.with_figures(part.timeline)}
    banks = [p for p in found if p is not part and p.used and (p.role != "series" or _item_named(p))]
    known = part.role == "balance_sheets" or any(set(map(loose, owners)) & _names(other) for other in banks)
    if owners and known and any(p.role == "balance_sheets" or _item_named(p) == "total_assets" for p in found):
        turned = _as_accounts(part, {item: owners})
        assert turned.sheet is not None
        turned.sheet.fields[-1].unit = stated_unit(part.stem) or turned.sheet.fields[-1].unit
        part.role = turned.role
        part.sheet = turned.sheet
        part.options = turned.options
        part.timeline = None


def _accounts_in(timeline: Timeline) -> dict[str, dict[str, Series]]:
    items: dict[str, dict[str, Series]] = {}
    for series in sorted(series_choice.with_figures(timeline), key=lambda series: series.field.rank):
        if series.code and (item := concept(series.field, ITEMS)):
            items.setdefault(item, {}).setdefault(series.code, series)
    return items if "total_assets" in items else {}


def further_tables(part: Part, found: list[Part]) -> list[Part]:
    """The part, and then the other tables of banks' data that its columns hold and no file of their own gives."""
    sheet = part.sheet
    asked = part.options.role
    if sheet is None or (part.bound and part.named) or asked or part.options.keep or part.options.file_column:
        return [part]
    if part.role == "institutions" and any(concept(field) == SHARES for field in sheet.fields):
        return [part, replace(part, role=SHARES, notes=[], main=part)]
    if sheet.date is None or sheet.turned or part.role not in (*_PANELS, "balance_sheets", "series", "market"):
        return [part]
    taken = {other.role for other in found if other.used and (other.named or other.options.role)} | {part.role}
    wanted = [
        role for role, word in _PANELS.items() if role not in taken and any(means(f.word, word) for f in sheet.fields)
    ]
    if part.role == "balance_sheets":  # Prices of reporting dates alone are no daily prices.
        daily = len(pc.unique(sheet.date.text)) > _MANY_DATES
        wanted = [r for r in wanted if (r == "market_caps" or daily) and not any(p.role == r for p in found)]
    if part.timeline is None and not wanted:
        return [part]
    timeline = part.timeline or Timeline(sheet)
    parts = [part]
    accounts = _accounts_in(timeline) if part.timeline else {}
    if accounts and part.role == "series":
        parts = [part := _as_accounts(part, accounts)]
    elif accounts:
        parts.append(replace(_as_accounts(part, accounts), main=part))
    for role in wanted:
        held = series_choice.measure(timeline, _PANELS[role])
        if held and (part.role in ("prices", "balance_sheets") or all(series.code for series in held)):
            options = replace(
                part.options, columns={k: v for k, v in part.options.columns.items() if k == "institution"}
            )
            parts.append(
                replace(
                    part, role=role, sheet=sheet, timeline=timeline, options=options, notes=[], named=False, main=part
                )
            )
    if part.role == "balance_sheets" and parts[1:] and part.sheet is sheet:  # Rows of prices alone are no accounts.
        filled = [f.filled & ~missing(f.text) for f in sheet.fields if concept(f, ITEMS) not in ("", SHARES)]
        part.sheet = sheet.taking(np.any(filled, axis=0)) if np.any(filled) else sheet
    banks = any(other.role == "balance_sheets" for other in found)
    if part.role == "market" and part.guessed and parts[1:] and (banks or accounts):
        part.role = "prices"  # One bank's file.
    return parts if part.role != "market" else [part]
