"""The liquidity index and Amihud's measure."""

import numpy as np

from ews.institutions.discount import FLOOR
from ews.institutions.index import WEIGHTINGS, Averages, LiquidityIndex
from ews.money import Money
from ews.parameters.spelling import setting
from ews.text import percent
from ews_app.blocks import Answer, KeyFigure

INDEX_HELP = "The share of their value that assets would keep if they could not be traded: one less the discount."
LABELS = {name: setting("liquidity_weighting", name) for name in WEIGHTINGS}


def answer(result: LiquidityIndex, weighting: str) -> Answer:
    kept = percent(result.chosen.system[weighting].iloc[-1])
    ceiling = "That is the most that the model allows. " if kept == percent(1 - FLOOR) else ""
    lead = f"Their assets would keep {kept} of their value if they could not be traded."
    return Answer(f"{ceiling}It describes stress, and is no early warning.", lead=lead)


def figures(result: LiquidityIndex, weighting: str) -> list[KeyFigure]:
    index = result.chosen.system.set_index("date")[weighting]
    month = index.index[-1]
    found = [KeyFigure("Liquidity index", percent(index[month], 2), f"end of {month:%B %Y}", INDEX_HELP)]
    if result.market:
        last = result.market.system.iloc[-1]
        note = f"{last['institutions']} institutions, {last['date']:%B %Y}"
        found.append(KeyFigure("On CDS premiums", percent(last[weighting], 2), note))
    sectors = result.chosen.sectors[result.chosen.sectors["date"] == month].sort_values(weighting)
    least, most = (percent(value, 2) for value in sectors[weighting].iloc[[0, -1]])
    found.append(KeyFigure("Least liquid sector", least, "all alike" if least == most else sectors["sector"].iloc[0]))
    return [*found, KeyFigure("Lowest so far", percent(index.min(), 2), f"{index.idxmin():%B %Y}")]


def amihud_unit(averages: Averages, money: Money) -> tuple[float, str]:
    """A factor that makes Amihud's measure readable in any money unit, and the words for the result."""
    typical = averages.system["median"].median()
    amount = 10.0 ** np.ceil(-np.log10(1e4 * typical)) if typical > 0 else 1.0
    return 1e4 * amount, f"bp per {money.text(amount)} traded"
