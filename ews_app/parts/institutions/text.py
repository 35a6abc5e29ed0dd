"""Captions and sentences on institutions at the as-of date."""

import pandas as pd

from ews.institutions.calibration import system_figures
from ews.institutions.system import Departures
from ews.measures import measures
from ews.text import MOST_NAMED, counted, day, percent, some
from ews_app.blocks import KeyFigure

DISTANCE_HELP, PD_CAVEAT, DISCOUNT_HELP = (measures()[name].help for name in ("distance_to_default", "pd", "discount"))
MOST_INSTITUTIONS = 30  # In one chart.


def marked_names(rows: pd.DataFrame, column: str = "label") -> pd.Series:
    """With a mark on each institution that stands at its last figures."""
    return rows[column].where(rows["last_seen"].isna(), rows[column] + " (at its last figures)")


def carried_sentence(rows: pd.DataFrame) -> str:
    rows = rows.dropna(subset="last_seen").sort_values("total_assets", ascending=False, kind="stable")
    rows = rows.drop_duplicates("institution")
    if rows.empty:
        return ""
    if len(rows) == 1:
        when = day(rows["last_seen"].iloc[0])
        return f"{rows['label'].iloc[0]} was flagged when last seen, on {when}, and counts at those figures."
    return f"{some(rows['label'])} were flagged when last seen, and count at their last figures."


def system_cards(rows: pd.DataFrame, gone: Departures | None, label: str = "System PD") -> list[KeyFigure]:
    system = system_figures(rows)
    note = (
        f"{percent(gone.with_leavers['pd'])} with the {len(gone.left)} that left" if gone else "weighted by liabilities"
    )
    return [
        KeyFigure(label, percent(system["pd"]), note, PD_CAVEAT),
        KeyFigure("Liquidity discount", percent(system["discount"], 2), "plain mean", DISCOUNT_HELP),
    ]


def departures_sentence(gone: Departures | None) -> str:
    if gone is None:
        return ""
    one = len(gone.left) == 1
    sentence = (
        f"{some(gone.left['name'], MOST_NAMED)} {'has' if one else 'have'} left these figures since "
        f"{day(gone.since)}, when the PD was {percent(gone.before['pd'])}. With {'it' if one else 'each'} at its last "
        f"figures, the PD would be {percent(gone.with_leavers['pd'])} and the discount "
        f"{percent(gone.with_leavers['discount'], 2)}."
    )
    if gone.same_before and gone.same_now:
        sentence += (
            f" Like for like, the PD of the {counted(gone.stayed, 'institution')} measured on both days went from "
            f"{percent(gone.same_before['pd'])} to {percent(gone.same_now['pd'])}."
        )
    return sentence


def state_sentence(rows: pd.DataFrame, gone: Departures | None, *, closest: bool = True) -> str:
    """`rows` are the calibrated institutions. `closest` also names the weakest."""
    system = system_figures(rows)
    weakest = rows.loc[rows["distance_to_default"].idxmin()]
    sentences = [
        f"On {day(weakest['date'])} the default probability (PD) across {counted(len(rows), 'institution')} was "
        f"{percent(system['pd'])} and the liquidity discount {percent(system['discount'], 2)}."
    ]
    if closest:
        sentences.append(f"Of these, {weakest['name']} was closest to default, with a PD of {percent(weakest['pd'])}.")
    return " ".join([*sentences, departures_sentence(gone)]).strip()
