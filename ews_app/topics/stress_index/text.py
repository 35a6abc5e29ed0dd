"""The stress index and its parts."""

from ews.stress_index.index import Reclassification, StressIndex
from ews.text import day, number, percent

PERFECT_HELP = "The index if the segments moved as one, as they tend to in a crisis. The index never exceeds it."
CORRELATION = "Correlation"


def level_sentence(index: StressIndex) -> str:
    latest = index.sub_indices.iloc[-1][index.weights > 0]
    return (
        f"The stress index stood at {number(index.latest)} on {day(index.date)}, on a scale of 0 to 1: higher than on "
        f"{percent(index.percentile, 0)} of days since {index.values.index[0].year}. "
        f"The most strained segment was {latest.idxmax()}."
    )


def reclassification_sentence(result: Reclassification) -> str:
    side = "above" if result.mean_error >= 0 else "below"
    return (
        f"Hindsight revises the index by {number(result.mean_absolute_error, 3)} on an average day. "
        f"The index known at the time was on average {number(abs(result.mean_error), 3)} {side} the full-sample one."
    )


def peak_sentence(index: StressIndex) -> str:
    return f"Its peak was {number(index.values.max(), 3)}, on {day(index.values.idxmax())}."
