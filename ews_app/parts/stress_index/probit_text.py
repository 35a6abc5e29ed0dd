"""The survey probit's probability of stress, and its record."""

from ews.stress_index.validation import Validation
from ews.text import counted, percent
from ews_app.blocks import KeyFigure
from ews_app.table import Quantity

PROBABILITY_HELP = "How likely a day with this level of the index is to lie in an event that counts as stress."


def likelihood(probability: float) -> str:
    """No model is certain, so a probability never rounds to all or nothing."""
    return ">99%" if probability > 0.995 else "<1%" if probability < 0.005 else percent(probability, 0)


def chance(probability: float) -> Quantity:
    return Quantity(probability, "percent", 1, shown=likelihood(probability))


def probability_figure(result: Validation) -> KeyFigure:
    note = f"{'above' if result.signal else 'below'} the cut-off of {percent(result.cutoff, 0)}"
    if result.hindsight:
        note += ", with hindsight"
    return KeyFigure("Probability of stress", likelihood(result.probability), note, PROBABILITY_HELP)


def record_sentence(result: Validation) -> str:
    counts = result.classification
    return (
        f"With hindsight the index flags {percent(counts.hit_rate, 0)} of "
        f"{counted(counts.hits + counts.misses, 'stressed day')} in {counted(result.fit.episodes, 'episode')}, "
        f"and {percent(counts.false_alarm_rate, 0)} of calm days."
    )
