"""The nine ratios of Chang and Chung, and the seven of them that come from balance sheets (equations 1 to 7)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array

COMPUTED = "computed"
REPORTED = "reported"


@dataclass(frozen=True)
class Ratio:
    """The sum of the columns `above`, over the column `below`.

    `safer` is 1 where a higher value is safer and -1 where it is riskier. `minimum` names a parameter.
    Reported percentages that all lie within `suspect` of zero were probably typed as fractions.
    """

    label: str
    safer: int
    suspect: float
    above: tuple[str, ...] = ()
    below: str = ""
    minimum: str = ""


RATIOS = {
    "lcr": Ratio("Liquidity coverage (LCR)", 1, 10, minimum="lcr_minimum"),
    "nsfr": Ratio("Net stable funding (NSFR)", 1, 10, minimum="nsfr_minimum"),
    "gmcor": Ratio("Peak outflow gap (GMCOR)", -1, 1, ("max_cumulative_outflow",), "total_outflow"),
    "blr": Ratio("Bad loans (BLR)", -1, 0.1, ("non_performing_loans",), "loans"),
    "cr": Ratio("Current ratio (CR)", 1, 5, ("current_assets",), "current_liabilities"),
    "car": Ratio(
        "Capital adequacy (CAR)", 1, 1, ("tier1_capital", "tier2_capital"), "risk_weighted_assets", "car_minimum"
    ),
    "lpc": Ratio("Provision coverage (LPC)", 1, 5, ("loss_reserves",), "non_performing_loans"),
    "ldr": Ratio("Loans to deposits (LDR)", -1, 5, ("loans",), "deposits"),
    "lrr": Ratio("Liquid reserves (LRR)", 1, 1, ("liquid_reserves",), "reserve_base"),
}
HELP = {
    "lcr": "Liquidity coverage ratio: liquid assets over the net outflows of a month of stress.",
    "nsfr": "Net stable funding ratio: stable funding available over stable funding required.",
    "gmcor": "The largest cumulative outflow within a month, over that month's total outflow.",
    "blr": "Non-performing loans over all loans.",
    "cr": "Current assets over current liabilities.",
    "car": "Tier 1 and Tier 2 capital over risk-weighted assets.",
    "lpc": "Loss reserves over non-performing loans.",
    "ldr": "Loans over deposits.",
    "lrr": "Liquid reserves over the liabilities that they are held against.",
}


def sheet_column(sheets: pd.DataFrame, name: str) -> Array:
    """A column in any case, or else all missing."""
    found = next((column for column in sheets.columns.tolist() if column.lower() == name), None)
    return np.full(len(sheets), np.nan) if found is None else sheets[found].to_numpy(float)


def _parts(sheets: pd.DataFrame, name: str) -> tuple[Array, Array, Array]:
    ratio = RATIOS[name]
    above = sum((sheet_column(sheets, column) for column in ratio.above), np.zeros(len(sheets)))
    below = sheet_column(sheets, ratio.below)
    if name == "cr":
        below = np.where(np.isnan(below), sheet_column(sheets, "short_term_liabilities"), below)
    return above, below, sheet_column(sheets, name) / 100


def from_balance_sheets(sheets: pd.DataFrame) -> pd.DataFrame:
    """Each sheet's `value` of each `ratio`, computed where its inputs exist and else as reported (in percent).

    A sheet that gives neither has no row. One whose inputs cannot be divided has a `reason`.
    """
    above, below, reported = np.stack([_parts(sheets, name) for name in RATIOS], axis=1)
    computed = above / np.where(below > 0, below, np.nan)
    given = ~np.isnan(above + below) | ~np.isnan(reported)
    ratio, sheet = np.nonzero(given)
    value = np.where(np.isnan(computed), reported, computed)[given]
    reasons = pd.array([f"'{each.below}' is not above zero." for each in RATIOS.values()], dtype="str")
    return (
        sheets[["date", "institution"]]
        .iloc[sheet]
        .assign(
            ratio=pd.array(list(RATIOS), dtype="str").take(ratio),
            value=value,
            source=pd.array([REPORTED, COMPUTED], dtype="str").take((computed[given] == value).astype(int)),
            reason=reasons.take(np.where(np.isnan(value), ratio, -1), allow_fill=True),
        )
    )
