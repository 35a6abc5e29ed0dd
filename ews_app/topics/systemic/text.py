"""Capital shortfall in sentences."""

import pandas as pd

from ews.parameters import Settings
from ews.systemic.past import ShortfallPast
from ews.systemic.shortfall import SystemicRisk
from ews.text import counted, day, listed, number, percent, some
from ews_app.blocks import KeyFigure
from ews_app.table import Column

CAVEAT = "SRISK reads share prices, which are calm before a crisis: a small shortfall is no all-clear."
LEVERAGE_HELP = (
    "Liabilities over market cap. It needs no model, and ranks institutions much as SRISK for their size does."
)
LEVERAGE = Column("market_leverage", "Market leverage", "number", 1, LEVERAGE_HELP)
SHORTFALL = Column("short", "Short of capital", "number", 0)


def money_digits(rows: pd.DataFrame) -> int:
    """Whole amounts, unless the study's unit is so large that they would say little."""
    return 0 if rows["total_liabilities"].median() >= 10_000 else 2


def _total(result: SystemicRisk) -> str:
    return number(result.system["srisk"], money_digits(result.institutions))


def answer_sentence(result: SystemicRisk, settings: Settings) -> str:
    rows = result.institutions
    crash = f"If the market fell by {settings['srisk_fall']:g}% from {day(result.date)}"
    gone = ""
    if result.failed:
        gone = f" The total no longer counts {some(result.failed)}, which failed in the past year."
    if (short := rows[rows["srisk"] > 0]).empty:
        return (
            f"{crash}, no listed institution would lack capital by this measure. "
            f"{rows['name'].iloc[0]} would have the smallest surplus.{gone}"
        )
    first = short.head(3)
    whose = f"{listed(first['name'])} would account for {percent(first['share'].sum(), 0)} of that"
    return (
        f"{crash}, {len(short):,} of {counted(len(rows), 'listed institution')} would lack capital: "
        f"{_total(result)} in the study's money unit, or {percent(result.system['srisk_to_liabilities'])} of all their "
        f"liabilities. {whose}.{gone}"
    )


def cards(result: SystemicRisk) -> list[KeyFigure]:
    system = result.system
    about = "The sum of the positive SRISKs: one institution's surplus does not cover another's shortfall."
    return [
        KeyFigure("System's shortfall (SRISK)", _total(result), "in the study's money unit", about),
        KeyFigure("Share of liabilities", percent(system["srisk_to_liabilities"], 2), "of all those measured"),
        KeyFigure(
            SHORTFALL.label, f"{system['short']:,} of {system['institutions']:,}", f"{len(result.left_out)} left out"
        ),
        KeyFigure(LEVERAGE.label, number(system["market_leverage"], 1), "liabilities over market cap", LEVERAGE_HELP),
    ]


def past_sentence(past: ShortfallPast) -> str:
    share = past.system["srisk_to_liabilities"]
    months = f"the {past.months} months since {share.index[0]:%B %Y}"
    if past.lower in (0, 1):
        rank = f"{'higher than in any' if past.lower else 'as low as in any'} of {months}"
    else:
        rank = f"higher than in {percent(past.lower, 0)} of {months}"
    then = "" if past.year_ago is None else f" A year earlier it was {percent(past.year_ago, 2)}."
    peak = ""
    if share.max() > share.iloc[-1]:
        peak = f" Its peak was {percent(share.max(), 2)}, in {past.peak:%B %Y}."
    return f"At {percent(share.iloc[-1], 2)} of liabilities, the shortfall is {rank}.{then}{peak}"
