"""Which of a file's codes names its institutions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.errors import quoted
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.part import Part
from ews.reading.proposing.fields import column_for
from ews.reading.proposing.names import bank_named
from ews.reading.tables.spelling import institutions_in, loose
from ews.study.study import Tables

_MOST_NAMES = 50_000


def _identifiers(sheet: Sheet) -> list[Field]:
    return [f for f in sheet.fields[:200] if f.means("institution", "name", "cusip") and f.filled.mean() > 0.5]


def _values(field: Field) -> set[str]:
    return set(map(loose, pc.unique(field.text)[:_MOST_NAMES].to_pylist()))


class Names:
    """Everything that may name an institution in the files and the study, worked out when first asked for."""

    def __init__(self, parts: Sequence[Part], tables: Tables) -> None:
        self._sheets = {part: part.sheet for part in parts if part.sound and part.sheet}
        self._tables = tables
        self._found: dict[tuple[str, ...] | None, set[str]] = {}

    def beside(self, part: Part) -> set[str]:
        """Those outside this file and others of its layout, which share all its codes."""
        if not self._found:
            self._found[None] = set(map(loose, institutions_in(self._tables)))
            for other, sheet in self._sheets.items():
                held = self._found.setdefault(tuple(sheet.headers), set())
                held.update([loose(bank_named(other.stem))], map(loose, sheet.headers))
                held.update(*map(_values, _identifiers(sheet)))
        own = tuple(self._sheets[part].headers)
        return set().union(*(held for layout, held in self._found.items() if layout != own))


def link(part: Part, names: Names) -> None:
    """Of a file's several codes for an institution, take the one that the other files use too."""
    sheet = part.sheet
    if sheet is None or sheet.date is None or len(codes := _identifiers(sheet)) < 2 or "institution" in sheet.headers:
        return
    usual = sheet.column(column_for(sheet, "institution") or codes[0].name)
    if "institution" not in part.mapping.columns:
        others = names.beside(part)
        shared = {field: len(_values(field) & others) for field in codes}
        linking = max(shared, key=shared.__getitem__)
        if shared[linking] > 2 * shared.get(usual, 0):
            part.propose(columns={**part.mapping.columns, "institution": linking.name})
            part.notes.append(f"{part.source}: institutions go by {quoted(linking.name)}, which the other files share.")
    chosen = part.mapping.columns.get("institution")
    if chosen and chosen != usual.name and usual.means("lasting_code"):
        part.sheet = _by_latest_code(sheet, usual, sheet.column(chosen))


def _by_latest_code(sheet: Sheet, lasting: Field, changing: Field) -> Sheet:
    """Tickers change, go blank and are reused. Each firm goes by its last, unless another has had that one since.

    Two that have one ticker on one day are classes of one firm's shares.
    """
    assert sheet.date is not None
    with sheet.without_notes():
        (days,) = sheet.dates([sheet.date])
    rows = pd.DataFrame({"own": lasting.text.to_pandas(), "code": changing.text.to_pandas(), "day": days})
    coded = rows.iloc[np.argsort(days, kind="stable")].query("code != ''")
    last = coded.drop_duplicates("own", keep="last")
    holders = last.drop_duplicates("code", keep="last").set_index("own")["code"]
    shared = last[~last["own"].isin(holders.index)].merge(coded[coded["own"].isin(holders.index)], on=["code", "day"])
    text = pa.array(rows["own"].map(holders).fillna(rows["own"]).tolist(), pa.string())
    fields = [replace(field, text=text) if field is changing else field for field in sheet.fields]
    return replace(sheet, fields=fields, classes=dict(zip(shared["own_x"], shared["code"], strict=True)))
