"""Tables: the market's watch list, and one listed institution."""

from dataclasses import replace

import pandas as pd

from ews.institutions.calibration import Calibration
from ews.measures import measures
from ews.money import Money
from ews.parameters import Settings
from ews.text import capital, day
from ews_app.parts.institutions.tables import NAME, SECTOR, measure_column
from ews_app.parts.institutions.text import DISCOUNT_HELP, DISTANCE_HELP, PD_CAVEAT
from ews_app.table import Column, Quantity, Table, money_column
from ews_app.topics.institutions.tables import LABEL, last_seen_column
from ews_app.topics.institutions.text import flag_words

_DISTANCE = Column("distance_to_default", "Distance to default", "number", 2, DISTANCE_HELP)
_PD = Column("pd", "PD", "percent", 2, PD_CAVEAT)
_DISCOUNT = Column("discount", "Liquidity discount", "percent", 2, DISCOUNT_HELP)
_SPREAD = Column("spread", "Spread", "bp", 1)
_VOLATILITIES = {"historical": "The past year of", "recent": "Weighted to the latest", "garch": "GARCH forecast from"}


def watch_table(rows: pd.DataFrame, money: Money, settings: Settings) -> Table:
    shown = [measure for measure in measures().values() if measure.listed and rows[measure.name].notna().any()]
    others = [measure_column(measure, money) for measure in shown if measure.name not in ("distance_to_default", "pd")]
    if settings["spread_basis"] != "market" and rows["market_discount"].count():
        others.append(replace(_DISCOUNT, key="market_discount", label="Discount on CDS premiums"))
    columns = [
        LABEL,
        Column("why", "Flags"),
        *last_seen_column(rows),
        _PD,
        replace(_DISTANCE, label="Distance"),
        Column("distance_change", "Change", "number", 2, "In distance to default, over three months."),
        *others,
        SECTOR,
        Column("rank", "Rank", "number", 0, "Among all sectors, by distance to default."),
    ]
    note = (
        f"Flags: a PD from {settings['watch_pd']:g}%, a fall of {settings['watch_fall']:g}% in the distance to default "
        "over three months, or a ratio under its minimum."
    )
    return Table("Watch list", rows.assign(why=[capital(flag_words(flags)) for flags in rows["flags"]]), columns, note)


def assets_table(result: Calibration, money: Money) -> Table:
    assets = money_column("asset_value", "Asset value", money, "Implied by the share price.")
    volatility = Column("asset_volatility", "Asset volatility", "percent", 1)
    columns = [NAME, SECTOR, _DISTANCE, _PD, _DISCOUNT, _SPREAD, assets, volatility]
    return Table("Institutions, riskiest first", result.institutions.sort_values(_DISTANCE.key), columns, PD_CAVEAT)


def inputs_table(past: Calibration, money: Money, settings: Settings) -> Table:
    """The inputs at the last date measured, and where each came from."""
    last = past.institutions.iloc[-1]

    def amount(name: str) -> Quantity:
        return Quantity(last[name], shown=money.text(last[name]))

    sheet = f"Balance sheet of {day(last['balance_sheet_date'])}"
    carried = ", carried forward by the share price" if last["market_cap_date"] < last["price_date"] else ""
    prices = "market caps, for want of prices" if last["caps_for_prices"] else "share prices"
    volatility = f"{_VOLATILITIES[settings['equity_volatility']]} daily {prices}"
    short_term = f"Assumed: {settings['short_term_share']:g}% of liabilities" if last["short_term_assumed"] else sheet
    rows = [
        ("Market cap", amount("market_cap"), f"Given for {day(last['market_cap_date'])}{carried}"),
        ("Equity volatility", Quantity(last["equity_volatility"], "percent", 1, " a year"), volatility),
        ("Book assets", amount("total_assets"), sheet),
        ("Liabilities", amount("total_liabilities"), sheet),
        ("Short-term liabilities", amount("short_term_liabilities"), short_term),
        ("Default point", amount("default_point"), "Short-term liabilities and half of the rest"),
        ("Risk-free rate", Quantity(last["rate"], "percent"), "Assumed" if last["rate_assumed"] else "Given"),
    ]
    columns = [Column("input", "Input"), Column("value", "Value"), Column("source", "Source")]
    unit = f" In a file, amounts are in {money.unit_name}." if money.unit else ""
    return Table.of("Inputs", rows, columns, f"On {day(last['date'])}.{unit}")


def history_table(rows: pd.DataFrame, money: Money, title: str) -> Table:
    columns = [
        Column("date", "Date", "date"),
        NAME,
        replace(_DISTANCE, label="TDD"),
        Column("edd", "EDD", "number"),
        replace(_PD, label="TPD"),
        Column("epd", "EPD", "percent"),
        money_column("asset_value", "Asset value", money),
        money_column("default_point", "Default point", money),
        _SPREAD,
        _DISCOUNT,
        Column("economic_pd", "Economic PD", "percent"),
        Column("liquidity_pd", "Liquidity PD", "percent"),
    ]
    return Table(title, rows, columns, "TDD is the distance to default, and TPD its PD. EDD and EPD are the empirical.")
