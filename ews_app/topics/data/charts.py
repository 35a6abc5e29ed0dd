"""A table at a glance."""

import pandas as pd

from ews.reading.tables.countries import FIGURES
from ews.study.schema import SCHEMAS
from ews_app.topics.data.text import ROLE_LABELS

MOST_LINES = 6


def plotted(name: str, table: pd.DataFrame, most: int = MOST_LINES) -> tuple[pd.DataFrame, str] | None:
    """What a small chart of a table shows, and the title of its axis."""
    if name == "balance_sheets":
        chosen = table[table["institution"].isin(table["institution"].unique()[:most])]
        wide = chosen.pivot(index="date", columns="institution", values="total_assets")
        title = "Total assets"
    elif name in ("countries", "country_series") and len(table.columns) > 2:
        column = next(column for column in (*FIGURES, *table.select_dtypes("number")) if column in table)
        wide = table.pivot(index="date", columns="country", values=column)
        title = column.replace("_", " ").capitalize().replace("gdp", "GDP").replace("Cpi", "CPI")
    elif name == "market":
        wide = table[["close"]]
        title = "Close"
    elif SCHEMAS[name].dated:
        units = {"cds_spreads": "Basis points", "credit": "% of GDP", "yields": "% a year"}
        wide = table
        title = units.get(name, ROLE_LABELS[name] if SCHEMAS[name].panel else "As in the file")
    else:
        return None
    wide = wide.dropna(axis="columns", how="all").iloc[:, :most]
    return (wide, title) if wide.size else None
