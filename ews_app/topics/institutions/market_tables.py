"""Tables: the market's watch list, and one listed institution."""

from dataclasses import replace

import pandas as pd

from ews.institutions.calibration import Calibration
from ews.institutions.watch import WatchList
from ews.measures import measures
from ews.parameters import Settings
from ews.text import day
from ews_app.parts.institutions.tables import NAME, SECTOR, measure_column
from ews_app.parts.institutions.text import PD_CAVEAT
from ews_app.table import Column, Quantity, Table
from ews_app.topics.institutions.columns import DISCOUNT, DISTANCE, LABEL, PD, last_seen_column
from ews_app.topics.institutions.market_text import flag_words

_VOLATILITIES = {"historical": "The past year of", "recent": "Weighted to the latest", "garch": "GARCH forecast from"}


def flags_note(settings: Settings) -> str:
    return (
        f"Flags: a PD of {settings['watch_pd']:g}% or more; a fall of {settings['watch_fall']:g}% or more in the "
        "distance over a quarter; a liquidity or capital ratio under its minimum; the discount at its cap."
    )


def watch_table(result: WatchList, settings: Settings) -> Table:
    rows = result.institutions
    shown = (measure for measure in measures().values() if measure.listed)
    distance, *others = (measure_column(measure) for measure in shown if rows[measure.name].notna().any())
    rank = Column("rank", "Rank", "number", 0, "Among all sectors, by distance to default.")
    change = Column("distance_change", "Change", "number", 2, "The change in distance to default over three months.")
    if settings["spread_basis"] != "market" and rows["market_discount"].count():
        others.append(replace(DISCOUNT, key="market_discount", label="Discount on CDS premiums"))
    flags = Column("why", "Flags", help=flags_note(settings))
    columns = [rank, LABEL, flags, *last_seen_column(rows), distance, change, *others, SECTOR]
    units = "Distance to default is in standard deviations, and its change is over a quarter."
    note = f"{units} {flags_note(settings)} {PD_CAVEAT}"
    return Table("Watch list", rows.assign(why=rows["flags"].map(flag_words)), columns, note)


def _amount(value: float) -> Quantity:
    return Quantity(value, digits=0 if abs(value) >= 1000 else 3)


def inputs_table(past: Calibration, settings: Settings) -> Table:
    """The inputs at the last date measured, and where each came from."""
    last = past.institutions.iloc[-1]
    sheet = f"Balance sheet of {last['balance_sheet_date']:%Y-%m-%d}"
    carried = ", carried forward by the share price" if last["market_cap_date"] < last["price_date"] else ""
    assumed = bool(last["short_term_assumed"])
    by_caps = bool(last["caps_for_prices"])
    rate_given = not last["rate_assumed"]
    rows = [
        ("Market cap", _amount(last["market_cap"]), False, f"Given for {last['market_cap_date']:%Y-%m-%d}{carried}"),
        (
            "Equity volatility",
            Quantity(last["equity_volatility"], "percent", 1, " a year"),
            by_caps,
            f"{_VOLATILITIES[settings['equity_volatility']]} daily "
            + ("market caps, for want of prices" if by_caps else "share prices"),
        ),
        ("Book assets", _amount(last["total_assets"]), False, sheet),
        ("Liabilities", _amount(last["total_liabilities"]), False, sheet),
        (
            "Short-term liabilities",
            _amount(last["short_term_liabilities"]),
            assumed,
            f"{settings['short_term_share']:g}% of liabilities" if assumed else sheet,
        ),
        ("Default point", _amount(last["default_point"]), assumed, "Short-term liabilities and half of the rest"),
        (
            "Risk-free rate",
            Quantity(last["rate"], "percent"),
            not rate_given,
            "The study's market table" if rate_given else "The parameter 'rate'",
        ),
    ]
    columns = [
        Column("input", "Input"),
        Column("value", "Value"),
        Column("assumed", "Assumed", "flag"),
        Column("source", "Source"),
    ]
    return Table.of("Inputs", rows, columns, f"On {day(last['date'])}. Amounts are in the study's money unit.")


def history_table(rows: pd.DataFrame, title: str) -> Table:
    columns = [
        Column("date", "Date", "date"),
        NAME,
        replace(DISTANCE, label="TDD"),
        Column("edd", "EDD", "number"),
        replace(PD, label="TPD"),
        Column("epd", "EPD", "percent"),
        Column("asset_value", "Asset value", "number", 0),
        Column("default_point", "Default point", "number", 0),
        Column("spread", "Spread", "bp", 1),
        DISCOUNT,
        Column("economic_pd", "Economic PD", "percent"),
        Column("liquidity_pd", "Liquidity PD", "percent"),
    ]
    return Table(title, rows, columns, f"TDD is the distance to default, and TPD its PD. {PD_CAVEAT}")
