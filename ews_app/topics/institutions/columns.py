"""The columns of listed institutions, and the table of them all."""

import pandas as pd

from ews.institutions.calibration import Calibration
from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.parts.institutions.text import DISCOUNT_HELP, DISTANCE_HELP, PD_CAVEAT
from ews_app.table import Column, Table

LABEL = Column("label", "Institution")  # The name, with the code beside one that repeats.
DISTANCE = Column("distance_to_default", "Distance to default", "number", 2, DISTANCE_HELP)
PD = Column("pd", "PD", "percent", 2, PD_CAVEAT)
DISCOUNT = Column("discount", "Liquidity discount", "percent", 2, DISCOUNT_HELP)


def last_seen_column(rows: pd.DataFrame) -> list[Column]:
    about = "It has dropped out of the data while flagged, and keeps that day's figures for two quarters."
    return [Column("last_seen", "Last seen", "date", help=about)] if rows["last_seen"].notna().any() else []


def institutions_table(result: Calibration) -> Table:
    columns = [
        NAME,
        SECTOR,
        DISTANCE,
        PD,
        DISCOUNT,
        Column("spread", "Spread", "bp", 1),
        Column(
            "asset_value",
            "Asset value",
            "number",
            0,
            "Implied by the share price, in the study's money unit.",
        ),
        Column("asset_volatility", "Asset volatility", "percent", 1),
    ]
    return Table(
        "Institutions, riskiest first",
        result.institutions.sort_values("distance_to_default"),
        columns,
        PD_CAVEAT,
    )
