"""The market's watch list, and one listed institution."""

from ews.institutions.calibration import Calibration
from ews.institutions.watch import WatchList
from ews.text import absent, counted, day, listed, number, percent
from ews_app.parts.institutions.text import carried_sentence

DISTANCES_NOTE = (
    "Both count standard deviations between the assets and the default point: TDD in logarithms, EDD in money."
)
ASSETS_NOTE = "Assets are implied by the share price. The default point is short-term liabilities and half of the rest."
LIQUIDITY_PD_NOTE = (
    "Economic: assets end the year too low for shareholders to pay the debt. Liquidity: sold at the discount, they "
    "would not cover short-term debt. A low liquidity PD is no comfort: Lehman's was 4% in August 2008."
)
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


def watch_sentence(result: WatchList) -> str:
    rows = result.institutions
    date = day(result.calibration.date)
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
