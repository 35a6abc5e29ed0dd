"""Capital shortfall in tables."""

import pandas as pd

from ews.measures import measures
from ews.money import Money
from ews.systemic.past import ShortfallPast
from ews.systemic.shortfall import SystemicRisk
from ews_app.parts.institutions.tables import NAME, SECTOR, measure_column
from ews_app.table import Column, Table
from ews_app.topics.systemic.text import LEVERAGE_HELP

_DATE = Column("date", "Date", "date")
_LEVERAGE = Column("market_leverage", "Market leverage", "number", 1, LEVERAGE_HELP)
_OF_LIABILITIES = Column("srisk_to_liabilities", "Of liabilities", "percent", 2)
_COUNTS = [Column("short", "Short of capital", "number", 0), Column("institutions", "Measured", "number", 0)]


def _measures(money: Money) -> list[Column]:
    """SRISK, and then the three losses."""
    return [measure_column(measures()[name], money) for name in ("srisk", "lrmes", "mes", "delta_covar")]


def institutions_table(result: SystemicRisk, money: Money) -> Table:
    srisk, *losses = _measures(money)
    share = Column("share", "Share", "percent", 0, "Of the system's shortfall.")
    beta = Column("beta", "Beta", "number", 2, "On the market, for the next day.")
    note = (
        "A negative SRISK is a surplus. LRMES is the share of market cap lost in the fall, and MES the loss on the "
        "market's worst days. Delta-CoVaR shows moving together, not cause."
    )
    columns = [NAME, SECTOR, srisk, share, _LEVERAGE, beta, *losses]
    return Table("Capital shortfall by institution", result.institutions, columns, note)


def sectors_table(result: SystemicRisk, money: Money) -> Table:
    srisk, *losses = _measures(money)
    columns = [SECTOR, *_COUNTS, srisk, _OF_LIABILITIES, _LEVERAGE, *losses]
    return Table("Capital shortfall by sector", result.sectors, columns, "The losses are weighted by market cap.")


def system_table(past: ShortfallPast, money: Money) -> Table:
    columns = [_DATE, _measures(money)[0], _OF_LIABILITIES, *_COUNTS, _LEVERAGE]
    return Table("The system's shortfall by month", past.system.iloc[::-1].reset_index(), columns)


def months_table(rows: pd.DataFrame, money: Money) -> Table:
    return Table("Each institution's shortfall by month", rows, [_DATE, NAME, _LEVERAGE, *_measures(money)])
