"""Units, names and columns that the four questions share."""

from dataclasses import dataclass

import pandas as pd

from ews.spillover.sector_series import Panel
from ews.text import counted, day, listed, some

_MACRO_NAMES = {
    "vix": "VIX",
    "core_cpi": "Core consumer prices",
    "short_rate": "Short-term rate",
    "sentiment": "Consumer sentiment",
    "stress_index": "Financial stress index",
}
MOST_PANELS = 12
BAND = (
    "The shock is one standard deviation. The shading is a 95% band for the estimate, not for what will happen; on "
    "simulated data it held the true response 91% of the time. Each chart has its own scale."
)


@dataclass(frozen=True)
class Unit:
    """Values times `factor` are in `level`, and their movements in `change`."""

    factor: float
    level: str
    change: str


_UNITS = {
    "discount": Unit(100, "Liquidity discount (%)", "percentage points"),
    "amihud": Unit(10_000, "Price move per unit of money traded (bp)", "bp per unit of money traded"),
    "series": Unit(1, "Value, in each series' own unit", "the series' own unit"),
}


def unit(measure: str, scale: str = "levels") -> Unit:
    plain = _UNITS[measure]
    if scale == "logs":
        return Unit(1, "Natural logarithm", "natural logarithms")
    return plain if scale == "levels" else Unit(plain.factor, f"Change, in {plain.change}", plain.change)


def noun(data: Panel) -> str:
    return "series" if data.measure == "series" else "sector"


def when(data: Panel, date: pd.Timestamp) -> str:
    return day(date) if data.step in ("day", "week") else f"{date:%B %Y}"


def sample_sentence(data: Panel) -> str:
    subject = {"discount": "Mean liquidity discount", "amihud": "Mean of Amihud's measure", "series": "Your own data"}
    form = {"levels": "", "logs": ", in logarithms", "changes": ", in changes"}[data.scale]
    dates = data.values.index
    return (
        f"{subject[data.measure]}{form}: {counted(len(data.names), noun(data), data.nouns)} over "
        f"{counted(len(dates), data.step)}, from {when(data, dates[0])} to {when(data, dates[-1])}."
        + (f" Left out: {some(list(data.left_out))}." if data.left_out else "")
    )


def with_calm(data: Panel, answer: str) -> str:
    """An answer drawn mostly from discounts at their floor says so in the same breath."""
    caveat = " But most sectors' discounts hardly moved in this period, so this says little about a crisis."
    return answer + (caveat if 2 * len(data.calm) > len(data.names) else "")


def calm_sentence(figures: pd.Series, calm: pd.Series) -> str:
    """Rolling figures are scale-free, so a window of tiny movements can give a striking one."""
    quiet = calm[figures.index]
    if not quiet.any():
        return ""
    quoted = {"latest": figures.index[-1], "highest": figures.idxmax()}
    among = [f"the {word}" for word, date in quoted.items() if quiet[date]]
    including = f", including {listed(among)}," if among else ""
    return f" In {quiet.sum()} of {len(quiet)} windows{including} the discounts hardly moved, so those say little."


def macro_name(name: str) -> str:
    return _MACRO_NAMES.get(name, name[:1].upper() + name[1:].replace("_", " "))
