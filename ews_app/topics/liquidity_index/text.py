"""The liquidity index and Amihud's measure."""

import numpy as np
import pandas as pd

from ews.institutions.discount import FLOOR
from ews.institutions.index import WEIGHTINGS, Averages, LiquidityIndex
from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.text import number, percent

INDEX_HELP = "The share of their value that assets would keep if they could not be traded: one less the discount."
LABELS = {name: setting("liquidity_weighting", name) for name in WEIGHTINGS}


def latest(averages: Averages) -> pd.DataFrame:
    """The sectors in the system's last month."""
    return averages.sectors[averages.sectors["date"] == averages.system["date"].iloc[-1]]


def index_sentence(result: LiquidityIndex, settings: Settings) -> str:
    system = result.chosen.system
    weighting = settings["liquidity_weighting"]
    last = system.iloc[-1]
    low = system.loc[system["equal"].idxmin()]
    sentence = (
        f"At the end of {last['date']:%B %Y} the average institution's assets would have kept "
        f"{percent(last['equal'], 2)} of their value if they could not be traded."
    )
    if percent(last["equal"], 2) == percent(1 - FLOOR, 2):
        sentence += " That is the most that the model allows, so on this basis it shows no stress."
    sentence += (
        f" That is the lowest since the index began, in {system['date'].iloc[0]:%B %Y}."
        if low["date"] == last["date"]
        else f" The low was {percent(low['equal'], 2)}, in {low['date']:%B %Y}."
    )
    sectors = latest(result.chosen).sort_values(weighting)
    if percent(sectors[weighting].iloc[0], 2) != percent(sectors[weighting].iloc[-1], 2):
        weakest = sectors.iloc[0]
        sentence += f" The least liquid sector was {weakest['sector']}, at {percent(weakest[weighting], 2)}."
    return sentence


def amihud_unit(averages: Averages) -> tuple[float, str]:
    """A factor that makes Amihud's measure readable in any money unit, and the words for the result."""
    typical = averages.system["median"].median()
    amount = 10.0 ** np.ceil(-np.log10(1e4 * typical)) if typical > 0 else 1.0
    digits = max(0, -round(np.log10(amount)))
    return 1e4 * amount, f"bp per {number(amount, digits)} traded"


def amihud_note(averages: Averages) -> str:
    return (
        f"Amihud's measure is how far the share price moves in a day, in {amihud_unit(averages)[1]} (in the study's "
        "money unit). Higher is less liquid. It drifts down as trading grows."
    )
