"""Every series in a file, whether or not the study uses it."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ews.errors import InputError
from ews.reading.part import Part
from ews.reading.series import every_series
from ews_app.table import Column, Table


def series_in(parts: Iterable[Part], as_of: pd.Timestamp | None) -> tuple[list[dict[str, Any]], list[str]]:
    """Every series of the files under the file's own name for it, and what is wrong with those that cannot be read."""
    found = []
    faults = []
    for part in parts:
        for series, values in every_series(part):
            if isinstance(values, InputError):
                faults.append(f"{values} The study does not use that column.")
            elif len(known := values.loc[:as_of]):
                found.append(
                    {
                        "name": series.name,
                        "rows": len(known),
                        "first": [known.index[0], known.iloc[0]],
                        "last": [known.index[-1], known.iloc[-1]],
                        "column": series.field.word,
                        "codes": {} if part.sheet and part.sheet.stacked == "institution" else series.codes,
                        "source": part.source,
                    }
                )
    return found, faults


def series_table(series: list[dict[str, Any]]) -> Table:
    columns = [
        Column("name", "Series"),
        Column("rows", "Values", "number", 0),
        Column("from", "From", "date"),
        Column("first", "First", "number", 4),
        Column("to", "To", "date"),
        Column("last", "Last", "number", 4),
    ]
    rows = [(item["name"], item["rows"], *item["first"], *item["last"]) for item in series]
    return Table.of("Series in the file", rows, columns)
