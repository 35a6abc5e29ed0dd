"""What the stress index is, and how it was built."""

from ews.parameters import Settings
from ews.stress_index.index import MODELS

INDEX_HELP = "From 0 to 1. It is high when many liquidity indicators are near their worst, in all segments at once."


def method_sentence(settings: Settings) -> str:
    model = settings["correlation"]
    links = "Correlation is taken as perfect" if model == "perfect" else f"Correlations are by {MODELS[model]}"
    if settings["sample"] == "recursive":
        return f"{links}. Each day uses its own past alone, so no value is ever revised."
    return f"{links}. Days are ranked on the full sample up to the as-of date, so earlier values carry hindsight."
