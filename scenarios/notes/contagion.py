"""What to know of a cascade of defaults."""

import pandas as pd

from ews.arrays import Array
from ews.cautions import Concern
from ews.institutions.books import largest
from scenarios.engine.funding import CASH_SHOCKS
from scenarios.notes.shocks import Hit, assuming

_MARKET_SHOCKS = ("rates", "volatility", "equity")


def unreached(rows: pd.DataFrame, hit: Hit, whom: Array) -> str:
    """Of banks that have no losses on sales. It is empty if they take no such shock."""
    named = hit.named((*_MARKET_SHOCKS, *CASH_SHOCKS), whom)
    return named and Concern.DATA.mark(
        f"The figures leave out the shocks to {named} for {largest(rows, whom)}. Those need share prices, or cash, "
        "securities and tier 1, so few failures are no sign of safety."
    )


def on_banks(rows: pd.DataFrame, hit: Hit, *, dry: Array, quoted: Array, assumed: Array) -> list[str]:
    """The `dry` run out of cash, the `quoted` have only share prices, and some have `assumed` wholesale funding."""
    notes = []
    if dry.any():
        text = "Only a lack of capital counts as failure here. Cash runs out, with capital left, at"
        notes.append(Concern.MODEL.mark(f"{text} {largest(rows, dry)}."))
    if named := hit.named(_MARKET_SHOCKS, quoted):
        text = f"Book capital is cleared, so the shocks to {named} cost it only through fire sales, for"
        notes.append(Concern.MODEL.mark(f"{text} {largest(rows, quoted)}."))
    if (gone := rows["capital"] < 0).any():
        notes.append(f"Capital is negative before any shock at {largest(rows, gone)}.")
    if (relied := assumed & hit.by("funding_spread")).any():
        notes += assuming([f"the wholesale funding of {largest(rows, relied)}"])
    return notes
