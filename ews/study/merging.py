"""Lay a later version of a table over an earlier one, and tell what that changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.cautions import Concern
from ews.errors import quoted
from ews.study.schema import SCHEMAS
from ews.text import counted, significant, some

Revised = dict[str, pd.DataFrame]  # For each column, the values `before` and `now`, by key.


def _key(name: str) -> list[str]:
    return list(SCHEMAS[name].key) if name in SCHEMAS and not SCHEMAS[name].dated else []


def by_key(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return table.set_index(_key(name)) if _key(name) else table


def laid_over(name: str, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """No row, column or value goes, unless it is revised: an empty cell leaves the earlier value."""
    columns = old.columns.union(new.columns, sort=False)
    old = by_key(name, old)
    new = by_key(name, new)
    if (again := new.index.isin(old.index)).any():
        old = new[again].combine_first(old).reindex(old.index)
    whole = pd.concat([old, new[~again]])
    if "date" in whole.index.names:
        whole = whole.sort_index()
    return (whole.reset_index() if _key(name) else whole)[columns]


def revisions(old: pd.DataFrame, new: pd.DataFrame) -> Revised:
    """Both are indexed by their keys."""
    columns = old.columns.intersection(new.columns)
    rows = old.index.intersection(new.index) if len(columns) else []
    if not len(rows):
        return {}
    old = old.loc[rows, columns]
    new = new.loc[rows, columns]
    found = {}
    for column in columns:
        before, now = old[column], new[column]
        if before.dtype.kind == now.dtype.kind == "f":
            differ = np.abs(before.to_numpy() - now.to_numpy()) > 1e-9 * np.abs(now.to_numpy())
        else:
            differ = ((before != now) & before.notna() & now.notna()).to_numpy()
        if differ.any():
            found[column] = pd.DataFrame({"before": before[differ], "now": now[differ]})
    return found


def spelt(value: Any) -> str:
    """A key or a cell."""
    if isinstance(value, tuple):
        return ", ".join(map(spelt, value))
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    return significant(value, 12) if isinstance(value, float) else str(value)


def revision_text(revised: Revised, most: int) -> str:
    examples = [
        f"{quoted(column)} ({spelt(key)}) from {spelt(before)} to {spelt(now)}"
        for column, pairs in revised.items()
        for key, before, now in pairs.head(most).itertuples()
    ]
    return some(examples, most, total=sum(map(len, revised.values())))


@dataclass(frozen=True)
class Changes:
    """From one state of a study's tables to the next, by table: `new` rows, `gone` rows, and `revised` values.

    `filled` counts the values that earlier rows gain, and `banks` are the institutions that the study lacked.
    """

    new: Mapping[str, int]
    gone: Mapping[str, int]
    revised: Mapping[str, Revised]
    filled: int
    banks: tuple[str, ...]

    @classmethod
    def between(cls, before: Mapping[str, pd.DataFrame], after: Mapping[str, pd.DataFrame]) -> "Changes":
        new, gone, revised = {}, {}, {}
        filled = 0
        for name in (name for name in after if name in SCHEMAS and after[name] is not before.get(name)):
            now = by_key(name, after[name])
            old = by_key(name, before[name]) if name in before else now.iloc[:0]
            held = now.index.isin(old.index)
            new[name] = int((~held).sum())
            gone[name] = len(old) - int(held.sum())
            revised[name] = revisions(old, now)
            filled += int((now[held].notna() & old.reindex_like(now[held]).isna()).to_numpy().sum())
        banks = sorted(_banks(after) - _banks(before))
        return cls(_without_none(new), _without_none(gone), _without_none(revised), filled, tuple(banks))

    @property
    def revision_count(self) -> int:
        return sum(len(pairs) for table in self.revised.values() for pairs in table.values())

    @property
    def summary(self) -> str:
        """As in "40 new reports, 1 revision, 1 new bank"."""
        counts = [_rows(name, count, "new ") for name, count in self.new.items() if name != "institutions"]
        if self.filled:
            counts.append(f"{counted(self.filled, 'value')} added to earlier rows")
        if self.revised:
            counts.append(counted(self.revision_count, "revision"))
        if self.banks:
            counts.append(counted(len(self.banks), "new bank"))
        counts += [f"{_rows(name, count, '')} removed" for name, count in self.gone.items()]
        return ", ".join(counts) or "Nothing new"

    @property
    def notes(self) -> list[str]:
        told = [f"Added: {self.summary}."]
        if self.banks:
            told.append(f"New to the study: {self.new_banks}.")
        for name, revised in self.revised.items():
            told.append(Concern.ODDITY.mark(f"Revised in '{name}': {revision_text(revised, 3)}."))
        return told

    def listed(self) -> pd.DataFrame:
        """Every revision, as text."""
        rows = [
            (name, spelt(key), column, spelt(before), spelt(now))
            for name, table in self.revised.items()
            for column, pairs in table.items()
            for key, before, now in pairs.itertuples()
        ]
        return pd.DataFrame(rows, columns=["table", "row", "column", "before", "now"])

    @property
    def new_banks(self) -> str:
        return some([quoted(name) for name in self.banks], 6)


def _without_none(by_table: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in by_table.items() if value}


def _banks(tables: Mapping[str, pd.DataFrame]) -> set[str]:
    keyed = (tables[name]["institution"].unique() for name in ("institutions", "balance_sheets") if name in tables)
    panels = (table.columns for name, table in tables.items() if name in SCHEMAS and SCHEMAS[name].panel)
    return set().union(*keyed, *panels)


def _rows(table: str, count: int, state: str) -> str:
    if table == "balance_sheets":
        return counted(count, f"{state}report")
    what = "the market" if table == "market" else table.replace("_", " ").replace("cds", "CDS")
    return f"{counted(count, state + ('date' if SCHEMAS[table].dated else 'row'))} of {what}"
