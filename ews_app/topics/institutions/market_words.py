"""The market's watch list, and one listed institution."""

from dataclasses import replace

import pandas as pd

from ews.institutions.calibration import Calibration
from ews.institutions.watch import WatchList
from ews.measures import measures
from ews.parameters import Settings
from ews.text import absent, counted, day, listed, number, percent
from ews_app.table import Column, Quantity, Table
from ews_app.topics.institutions.words import (
    DISCOUNT,
    DISTANCE,
    LABEL,
    NAME,
    PD,
    PD_CAVEAT,
    SECTOR,
    carried_sentence,
    last_seen_column,
    measure_column,
)

DISTANCES_NOTE = (
    "Both count standard deviations between the assets and the default point: TDD in logarithms, EDD in money."
)
ASSETS_NOTE = "Assets are implied by the share price. The default point is short-term liabilities and half of the rest."
LIQUIDITY_PD_NOTE = (
    "Economic: assets end the year too low for shareholders to pay the debt. Liquidity: sold at the discount, they "
    "would not cover short-term debt. A low liquidity PD is no comfort: Lehman's was 4% in August 2008."
)
_VOLATILITIES = {"historical": "The past year of", "recent": "Weighted to the latest", "garch": "GARCH forecast from"}
_FLAGS = {
    "pd": "PD",
    "fall": "Fall",
    "lcr": "LCR",
    "nsfr": "NSFR",
    "car": "Capital",
    "leverage": "Leverage",
    "tier1": "Tier 1",
    "discount": "Discount",
}


def flag_words(flags: list[str]) -> str:
    return ", ".join(_FLAGS[flag] for flag in flags)


def flags_note(settings: Settings) -> str:
    return (
        f"Flags: a PD of {settings['watch_pd']:g}% or more; a fall of {settings['watch_fall']:g}% or more in the "
        "distance over a quarter; a liquidity or capital ratio under its minimum; the discount at its cap."
    )


def watch_sentence(result: WatchList) -> str:
    rows, date = result.institutions, day(result.calibration.date)
    if rows.empty:
        return f"No institution that matches the filters can be measured on {date}."
    flagged = int(rows["flags"].map(bool).sum())
    first = rows.head(3)
    closest = "was closest to default, with a PD" if len(first) == 1 else "were closest to default, with PDs"
    return (
        f"On {date}, {listed(first['label'])} {closest} of {listed(map(percent, first['pd']))}. "
        f"Of {counted(len(rows), 'institution')}, {flagged or 'none'} {'are' if flagged > 1 else 'is'} flagged. "
        f"{carried_sentence(rows)}"
    ).strip()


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


def institution_sentence(past: Calibration, watched: WatchList) -> str:
    last = past.institutions.iloc[-1]
    state = f"{number(last['distance_to_default'])} standard deviations, a PD of {percent(last['pd'], 2)}"
    if last["date"] < past.date:
        return (
            f"{last['name']} cannot be measured on {day(past.date)}. {past.left_out['reason'].iloc[-1]} "
            f"On {day(last['date'])} its distance to default was {state}."
        )
    sentence = f"The distance to default of {last['name']} is {state}."
    for row in watched.institutions[watched.institutions["institution"] == last["institution"]].itertuples():
        sentence += f" It ranks {row.rank} of {len(watched.calibration.institutions)}."
        if row.flags:
            sentence += f" Flags: {flag_words(row.flags)}."
        if not absent(row.distance_before):
            sentence += f" Three months earlier the distance was {number(row.distance_before)}."
    if len(past.institutions) > 1:
        worst = past.institutions.loc[past.institutions["distance_to_default"].idxmin()]
        sentence += (
            f" It was higher at every earlier month's end since {past.institutions['date'].iloc[0]:%B %Y}."
            if worst["date"] == last["date"]
            else f" Its lowest at a month's end was {number(worst['distance_to_default'])}, in {worst['date']:%B %Y}."
        )
    return sentence


def _amount(value: float) -> Quantity:
    return Quantity(value, digits=0 if abs(value) >= 1000 else 3)


def inputs_table(past: Calibration, settings: Settings) -> Table:
    """The inputs at the last date measured, and where each came from."""
    last = past.institutions.iloc[-1]
    sheet = f"Balance sheet of {last['balance_sheet_date']:%Y-%m-%d}"
    carried = ", carried forward by the share price" if last["market_cap_date"] < last["price_date"] else ""
    assumed, by_caps = bool(last["short_term_assumed"]), bool(last["caps_for_prices"])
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
