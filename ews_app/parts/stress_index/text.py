"""A probability as people read it."""

from ews.text import percent


def likelihood(probability: float) -> str:
    """No model is certain, so a probability never rounds to all or nothing."""
    return ">99%" if probability > 0.995 else "<1%" if probability < 0.005 else percent(probability, 0)
