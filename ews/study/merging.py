"""Lay a later version of a table over an earlier one. No row, column or value goes, unless it is revised."""

import numpy as np
import pandas as pd

from ews.study.schema import SCHEMAS


def by_key(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return table if SCHEMAS[name].dated else table.set_index(list(SCHEMAS[name].key))


def overlaid(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Both are indexed by their keys. What is new comes last, and an empty cell leaves the earlier value."""
    return new.combine_first(old).reindex(
        index=old.index.append(new.index.difference(old.index, sort=False)),
        columns=old.columns.union(new.columns, sort=False),
    )


def revisions(old: pd.DataFrame, new: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each column in which the two differ, the values `before` and `now`, by key."""
    rows = old.index.intersection(new.index)
    found = {}
    for column in old.columns.intersection(new.columns):
        pair = pd.DataFrame({"before": old[column].reindex(rows), "now": new[column].reindex(rows)}).dropna()
        if old[column].dtype.kind == new[column].dtype.kind == "f":
            differ = ~np.isclose(pair["before"], pair["now"], rtol=1e-9, atol=0)
        else:
            differ = pair["before"] != pair["now"]
        if differ.any():
            found[column] = pair[differ]
    return found
