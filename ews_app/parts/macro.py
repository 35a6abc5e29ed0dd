"""The names of economic series, as people read them."""

from ews.text import capital

_NAMES = {
    "cpi": "Consumer prices",
    "core_cpi": "Core consumer prices",
    "vix": "VIX",
    "short_rate": "Short-term rate",
    "sentiment": "Consumer sentiment",
    "stress_index": "Financial stress index",
}


def series_name(column: str) -> str:
    return _NAMES.get(column, capital(column.replace("_", " ").replace("gdp", "GDP")))
