"""Add a later delivery's rows to a table, and tell what it revises."""

from typing import Any

import pandas as pd

from ews.cautions import Concern
from ews.errors import quoted
from ews.reading import limits
from ews.reading.tables import countries, deriving
from ews.study.merging import by_key, overlaid, revisions
from ews.study.schema import SCHEMAS
from ews.text import counted, significant, some


def added(role: str, old: pd.DataFrame, new: pd.DataFrame, source: str, told: list[str]) -> pd.DataFrame:
    keyed = role in SCHEMAS and not SCHEMAS[role].dated
    if role == "balance_sheets" and "total_assets" in new:
        new = deriving.accounts(new, told)  # Or revised assets would stand beside the earlier liabilities.
    if role == "countries" and set(new["country"]) == {countries.UNNAMED} and old["country"].nunique() == 1:
        new = new.assign(country=old["country"].iloc[0])
    if keyed:
        old, new = by_key(role, old), by_key(role, new)
    fresh = len(new.index.difference(old.index))
    limits.CELLS.check(f"The table '{role}'", (len(old) + fresh) * len(old.columns.union(new.columns)))
    told.append(f"{source} adds {counted(fresh, 'row')} to the {len(old):,} of the table '{role}'.")
    if revised := revisions(old, new):
        told.append(Concern.ODDITY.mark(f"{source} revises {_described(revised)}."))
    whole = overlaid(old, new)
    if "date" in whole.index.names:
        whole = whole.sort_index()
    return whole.reset_index() if keyed else whole


def _described(revised: dict[str, pd.DataFrame]) -> str:
    count = sum(map(len, revised.values()))
    examples = [
        f"{quoted(column)} ({_spelt(key)}) from {_spelt(before)} to {_spelt(now)}"
        for column, pairs in revised.items()
        for key, before, now in pairs.head(3).itertuples()
    ][:3]
    return f"{counted(count, 'earlier value')}{', among them' if count > len(examples) else ':'} {some(examples)}"


def _spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_spelt, value))
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    return significant(value, 12) if isinstance(value, float) else quoted(value)
