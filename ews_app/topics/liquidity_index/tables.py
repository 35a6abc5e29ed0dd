"""Tables: the liquidity index and Amihud's measure."""

import pandas as pd

from ews.institutions.index import Averages, LiquidityIndex
from ews_app.parts.institutions.tables import SECTOR
from ews_app.table import Column, Table
from ews_app.topics.liquidity_index.text import INDEX_HELP, LABELS


def _table(title: str, averages: Averages, columns: list[Column], note: str, by_month: bool) -> Table:
    rows = pd.concat([averages.system.assign(sector="All"), averages.sectors], ignore_index=True)
    rows = rows.sort_values("date", kind="stable")
    shown = [Column("date", "Month", "date"), SECTOR, *columns, Column("institutions", "Institutions", "number", 0)]
    if by_month:
        return Table(f"{title} by month", rows, shown, note)
    return Table(f"{title} by sector", rows[rows["date"] == rows["date"].max()], shown, note)


def index_table(result: LiquidityIndex, by_month: bool = False) -> Table:
    columns = [Column(name, label, "percent") for name, label in LABELS.items()]
    return _table("Liquidity index", result.chosen, columns, INDEX_HELP, by_month)


def amihud_table(averages: Averages, unit: tuple[float, str], by_month: bool = False) -> Table:
    factor, words = unit
    scaled = Averages(*(rows.assign(**rows[list(LABELS)] * factor) for rows in (averages.system, averages.sectors)))
    columns = [Column(name, label, "number") for name, label in LABELS.items()]
    return _table("Amihud's measure", scaled, columns, f"In {words}.", by_month)
