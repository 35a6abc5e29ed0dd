"""What the questions say of their own answers."""

from collections.abc import Iterable

import pandas as pd

from ews.cautions import Concern
from ews.text import percent
from scenarios.history.moves import History
from scenarios.outcomes import SYSTEM
from scenarios.scenario import SHOCKS, Scenario

LEVERS_UNUSED = "The policy levers are not in these figures. They count only under 'What helps?'."
SIGNAL_UNREACHED = "No shock of this scenario reaches it, so an unchanged value is no sign of safety."
SIGNALS_UNTARGETED = "Shocks aimed at chosen sectors or institutions do not move the market-wide signals."

DATE_SET_ASIDE = "Its own as-of date is set aside, so that all are run at one date."
SPIRALS = Concern.SPIRAL.mark("Fire sales feed on themselves, or nearly, so figures show a direction, not a size.")
BASELINE_MOVED = "Its own assumptions change the baseline too, so not all the difference is due to its shocks."

NOBODY_SUPPORTED = "The levers support nobody: all their targets are left out at this date."
NO_RELIEF = "Haircut relief does nothing here, because haircuts do not rise for those supported."

NO_BREACH = "Nothing in range breaches the limit."
NO_BREACH_AT_LARGEST = "Nothing in range breaches the limit: not even every shock of the scenario at its largest."
NOTHING_TO_GROW = "The scenario holds none of the shocks that are to grow. Give one of them a size."
NO_SHOCK = "The scenario holds no shock to multiply. Give one, or choose a preset."
IN_BREACH = "In breach at the baseline."
IN_BREACH_WHEN_HELD = "In breach with the held shocks alone."
NO_LCR = "No liquidity items."
NO_FIGURE = "Its reports do not give this outcome."
BREACH_JUMPS = Concern.MODEL.mark("The breach comes at a tipping point, where fire sales make the outcome jump.")


def _labels(shocks: Iterable[str]) -> str:
    return ", ".join(SHOCKS[name].label.lower() for name in shocks)


def hits_nobody(group: str) -> str:
    nobody = "nobody" if group == SYSTEM else "no listed institution"
    return f"A part of the scenario hits {nobody}: all its targets are left out at this date."


def tipping(multiple: float, at: Scenario, before: float, after: float) -> str:
    return Concern.SPIRAL.mark(
        f"A tipping point lies at {percent(multiple, 0)} of these shocks ({at.described}): fire sales feed on "
        f"themselves there, and the default probability jumps from {percent(before, 0)} to {percent(after, 0)}."
    )


def range_ended(shocks: Iterable[str]) -> str:
    return f"Held at the end of their range while the other shocks grew: {_labels(shocks)}."


def spirals_among(count: int, total: int, noun: str) -> str:
    """`noun` is what was run: points or draws."""
    return Concern.MODEL.mark(
        f"In {count:,} of the {total:,} {noun} an institution is in a liquidity spiral, where figures show a "
        "direction, not a size."
    )


def replaced_by_history(shocks: Iterable[str]) -> str:
    return f"Moves from history, which hit everyone, take the place of the scenario's {_labels(shocks)}."


def no_mix_within(deviations: float) -> str:
    return f"Nothing in range breaches the limit: no mix of market moves within {deviations} standard deviations."


def draws_rest_on(history: History, scaled: bool) -> str:
    quarters = (history.end - history.start) // pd.Timedelta(days=91)
    unscaled = "" if scaled else ", take no account of today's conditions,"
    return Concern.MODEL.mark(
        f"The draws rest on about {quarters} separate quarters{unscaled} and say nothing of moves that this history "
        "lacks."
    )
