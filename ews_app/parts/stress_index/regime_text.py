"""Today's regime."""

import pandas as pd

from ews.stress_index.index import StressIndex
from ews.stress_index.regime_split import Split
from ews.stress_index.validation import Validation
from ews.text import day, number
from ews_app.blocks import KeyFigure
from ews_app.parts.stress_index.probit_text import likelihood

REGIME_HELP = (
    "A statistical model splits history into spells of high and of low values of the series. It uses no expert's view."
)


def alarm(result: Split) -> bool | None:
    """Whether the answer is a warning; None when it is neither that nor an all-clear."""
    if not result.distinct or result.at_odds_with_level or result.regime == "intermediate":
        return None
    return result.regime == "stress"


def against_level(result: Split) -> str:
    if not result.at_odds_with_level:
        return ""
    return f" But its level is typical of {'calm' if result.regime == 'stress' else 'stress'}."


def stress_answer(index: StressIndex, checked: Validation | None, found: Split | None) -> tuple[str, bool | None]:
    """The index, the probit and the regime together; and whether they agree on a warning, or on none."""
    sentence = f"the stress index stood at {number(index.latest)} on {day(index.date)}"
    signals: list[bool | None] = []
    if checked is not None and checked.threshold is not None:
        sentence += f", {'above' if checked.signal else 'below'} its threshold of {number(checked.threshold)}"
        if checked.hindsight:
            sentence += " (set with hindsight)"
        signals.append(checked.signal)
    if found is not None and found.distinct:
        sentence += f", and was most likely in the {found.regime} regime.{against_level(found)}"
        signals.append(alarm(found))
    agreed = signals[0] if len(set(signals)) == 1 else None
    opening = {True: "Stress", False: "No stress", None: "Mixed signs" if signals else "No verdict"}[agreed]
    return f"{opening}: {sentence.removesuffix('.')}.", agreed


def probabilities(result: Split) -> pd.DataFrame:
    """`date`, `value`, and the stress regime's `smoothed` and `filtered` probability."""
    columns = {"value": result.values[1:], "smoothed": result.smoothed["stress"], "filtered": result.filtered["stress"]}
    return pd.DataFrame(columns).reset_index(names="date")


def _regime_word(result: Split) -> str:
    return result.regime.capitalize() if result.distinct and not result.at_odds_with_level else "Unclear"


def regime_figure(result: Split) -> KeyFigure:
    note = f"stress regime {likelihood(result.probability)} likely" if result.distinct else "no sign of regimes"
    return KeyFigure("Regime", _regime_word(result), note, REGIME_HELP)
