"""Units and phrases that the four questions share."""

from dataclasses import dataclass

import pandas as pd

from ews.spillover.sector_series import Panel
from ews.text import counted, day, some

BAND = "After a typical shock. The shading is a 95% band for the estimate, not for what will happen."
CALM = "But most discounts hardly moved, so this says little about a crisis."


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


def unless_calm(data: Panel, text: str) -> str:
    """An answer drawn mostly from discounts at their floor says that instead."""
    return CALM if 2 * len(data.calm) > len(data.names) else text


def calm_note(figures: pd.Series, calm: pd.Series) -> str:
    """Rolling figures are scale-free, so a window of tiny movements can give a striking one."""
    quiet = calm[figures.dropna().index]
    if not quiet.any():
        return ""
    latest = ", the latest among them," if quiet.iloc[-1] else ""
    return f"In {quiet.sum()} of {len(quiet)} windows{latest} the discounts hardly moved, so those say little."
