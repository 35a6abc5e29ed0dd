"""The user's own dated columns, whichever table holds them."""

import pandas as pd

from ews.study.schema import SCHEMAS
from ews.study.study import Study

# In this order a name that several tables have goes to the first.
_TABLES = ("country_series", "series", "countries", "credit", "macro", "indicators", "market")


def own_columns(study: Study) -> dict[str, tuple[str, str]]:
    """The table and header of each, by a name of its own."""
    found: dict[str, tuple[str, str]] = {}
    for table in (name for name in _TABLES if name in study.tables):
        for column in (column for column in study.tables[table] if column not in SCHEMAS[table].key):
            found[f"{column} ({table.replace('_', ' ')})" if column in found else column] = table, column
    return found


def side_by_side(study: Study) -> pd.DataFrame | None:
    """The table `series`, and beside it those of `country_series` under names such as "Spain gap"."""
    series = study.tables.get("series")
    if (panel := study.tables.get("country_series")) is None:
        return series
    wide = panel.pivot(index="date", columns="country").dropna(axis=1, how="all")
    wide = wide.set_axis([f"{country} {column}" for column, country in wide], axis=1)
    return wide if series is None else series.combine_first(wide)
