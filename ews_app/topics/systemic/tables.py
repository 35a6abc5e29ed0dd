"""Capital shortfall in tables."""

from dataclasses import replace

import pandas as pd

from ews.measures import measures
from ews.parameters import Settings
from ews.systemic.past import ShortfallPast
from ews.systemic.shortfall import SystemicRisk
from ews_app.parts.institutions.tables import MONEY_NOTE, NAME, SECTOR, measure_column
from ews_app.table import Column, Table
from ews_app.topics.systemic.text import LEVERAGE, SHORTFALL, money_digits

LOSSES = [measure_column(measures()[name]) for name in ("lrmes", "mes", "delta_covar")]
_DATE = Column("date", "Date", "date")
_OF_LIABILITIES = Column("srisk_to_liabilities", "Of liabilities", "percent", 2)


def _srisk(rows: pd.DataFrame) -> Column:
    return replace(measure_column(measures()["srisk"]), digits=money_digits(rows))


def institutions_table(result: SystemicRisk, settings: Settings) -> Table:
    rows = result.institutions
    columns = [NAME, SECTOR, _srisk(rows), Column("share", "Share", "percent", 0, "Of the system's shortfall.")]
    columns += [LEVERAGE, Column("beta", "Beta", "number", 2, "On the market, for the next day."), *LOSSES]
    note = (
        f"SRISK is what it would lack of {settings['srisk_capital']:g}% of its liabilities plus market cap after the "
        "fall, in the study's money unit; negative is a surplus. LRMES is the share of its market cap that it would "
        f"lose. MES is its mean loss on the market's worst {settings['systemic_tail']:g}% of days. Delta-CoVaR is how "
        "much more the others lose on a bad day when it has one too: it shows moving together, not cause."
    )
    return Table("Capital shortfall by institution", rows, columns, note)


def sectors_table(result: SystemicRisk) -> Table:
    columns = [SECTOR, Column("institutions", "Institutions", "number", 0), SHORTFALL, _srisk(result.institutions)]
    note = f"SRISK sums the shortfalls; the three losses are means, weighted by market cap. {MONEY_NOTE}"
    return Table("Capital shortfall by sector", result.sectors, [*columns, _OF_LIABILITIES, LEVERAGE, *LOSSES], note)


def system_table(past: ShortfallPast) -> Table:
    rows = past.system.iloc[::-1].reset_index()
    columns = [
        _DATE,
        _srisk(rows),
        _OF_LIABILITIES,
        SHORTFALL,
        Column("institutions", "Measured", "number", 0),
        LEVERAGE,
    ]
    return Table("The system's shortfall by month", rows, columns, MONEY_NOTE)


def months_table(rows: pd.DataFrame) -> Table:
    return Table(
        "Each institution's shortfall by month", rows, [_DATE, NAME, _srisk(rows), LEVERAGE, *LOSSES], MONEY_NOTE
    )
