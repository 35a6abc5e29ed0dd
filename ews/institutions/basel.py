"""The LCR (Basel III, January 2013) and the NSFR (October 2014) of every return in `liquidity_items`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import quoted, suggestion
from ews.institutions.factors import CAPS, COVERED, LEVELS, SUMS, factor_table
from ews.parameters import Settings
from ews.study.study import Study

KEY = ["date", "institution"]
CLIENT_LENDING = "out_lending_obligations"
_CLIENT_INFLOWS = ("in_retail", "in_non_financial")
# What a return must hold before a ratio means anything: at least one item of each of these.
_NEEDED: dict[str, dict[str, tuple[str, ...]]] = {
    "lcr": {"liquid assets": LEVELS, "outflows": ("outflows",)},
    "nsfr": {"available stable funding": ("asf",), "required stable funding": ("rsf",)},
}


@dataclass(frozen=True)
class BaselReturns:
    """`lcr` and `nsfr` have a row for each return, with the ratio's parts or the `reason` that it has no value.

    `items` are the line items with their `category`, `factor` (a fraction) and `weighted` amount, which is
    after any `offset`. `unknown` are those that no factor table names. `caps` are fractions.
    """

    lcr: pd.DataFrame
    nsfr: pd.DataFrame
    items: pd.DataFrame
    unknown: pd.DataFrame
    caps: dict[str, float]


def _quotient(above: Array, below: Array) -> Array:
    return above / np.where(below > 0, below, np.nan)


def has_covered(sums: Mapping[str, Array]) -> Array:
    """Whether a return has Level 1 covered bonds, before or after unwinding, and so comes under the EU's limit."""
    return np.abs(sums["level1_covered"]) + np.abs(sums["unwind_level1_covered"]) > 0


def coverage(sums: Mapping[str, Array], caps: Mapping[str, float], covered: Array) -> dict[str, Array]:
    """The LCR and its parts, from weighted sums by level, outflows and inflows.

    As in Annex 1 of the standard, the caps on Level 2 are tested on the stock that would be left if short secured
    deals were unwound, which may be negative. The EU's limit applies where `covered`. A cap of 1 is no cap.
    """
    level1, level2a, level2b = (sums[level] + sums[f"unwind_{level}"] for level in LEVELS)
    cap2, cap2b = caps["level2_cap"], caps["level2b_cap"]
    allowed2, allowed2b = np.inf, np.inf
    if cap2b < 1:
        allowed2b = cap2b / (1 - cap2b) * (level1 + level2a)
    if cap2 < 1:
        allowed2 = cap2 / (1 - cap2) * level1
        allowed2b = np.minimum(allowed2b, cap2b / (1 - cap2) * level1)
    over2b = np.maximum(level2b - allowed2b, 0)
    over2 = np.maximum(level2a + level2b - over2b - allowed2, 0)
    over_covered = np.zeros_like(over2)
    if caps["covered_cap"] < 1 and covered.any():
        allowed = (level1 - sums["level1_covered"] - sums["unwind_level1_covered"]) / (1 - caps["covered_cap"])
        over_covered = covered * np.maximum(level1 + level2a + level2b - over2b - over2 - allowed, 0)
    stock = np.maximum(sums["level1"] + sums["level2a"] + sums["level2b"] - over2b - over2 - over_covered, 0)
    counted = np.minimum(sums["inflows"], caps["inflow_cap"] * sums["outflows"])
    net = sums["outflows"] - counted + sums["add_on"]
    return {
        "over_level2b_cap": over2b,
        "over_level2_cap": over2,
        "over_covered_cap": over_covered,
        "hqla": stock,
        "over_inflow_cap": sums["inflows"] - counted,
        "net_outflows": net,
        "lcr": _quotient(stock, net),
    }


def _offsets(items: pd.DataFrame) -> pd.Series:
    """What paragraph 133 takes off obligations to lend to clients: up to half of what those clients owe."""
    owed = items["amount"].where(items["item"].isin(_CLIENT_INFLOWS), 0)
    half = owed.groupby([items[name] for name in KEY]).transform("sum") / 2
    return np.minimum(half, items["amount"]).where(items["item"] == CLIENT_LENDING, 0)


def _faults(items: pd.DataFrame, unknown: pd.DataFrame) -> pd.Series:
    """For each return that has one, the first fault among its items."""
    total = items["item"] == items["sum"]
    twice = total & (items.groupby([*KEY, "sum"])["item"].transform("size") > 1)
    checks = [
        (items.duplicated([*KEY, "item"]), "The item {} is given twice, in different cases. Keep one."),
        (items["amount"].isna(), "The item {} has no amount. Give one, or remove the row."),
        (
            items["factor"].isna() & (items["amount"] > 0),
            "Basel leaves the factor of {} to the supervisor. Set it in the table 'liquidity_factors'.",
        ),
        (twice, "The total {} is given beside its line items, so they would count twice. Keep one or the other."),
    ]
    found = [
        items.loc[bad, KEY].assign(reason=[text.format(quoted(item)) for item in items.loc[bad, "item"]])
        for bad, text in checks
    ]
    return pd.concat([unknown[[*KEY, "reason"]], *found]).drop_duplicates(KEY).set_index(KEY)["reason"].astype("str")


def _returns(ratio: str, items: pd.DataFrame, unknown: pd.DataFrame, caps: Mapping[str, float]) -> pd.DataFrame:
    items = items[items["ratio"] == ratio]
    faults = _faults(items, unknown)
    sums = items.groupby([*KEY, "sum"])["weighted"].sum().unstack().rename_axis(columns=None)
    names = [name for name in dict.fromkeys(SUMS[ratio].values()) if name != "cap"]
    sums = sums.reindex(index=sums.index.union(faults.index), columns=names).astype(float)
    reason = faults.reindex(sums.index)
    for words, needed in _NEEDED[ratio].items():
        lacking = reason.isna() & sums[list(needed)].isna().all(axis=1)
        reason = reason.mask(lacking, f"The return has no item of {words}. Give them, even if they are zero.")
    arrays = {name: column.to_numpy() for name, column in sums.fillna(0).items()}
    if ratio == "lcr":
        for name in COVERED:
            part = items[items["category"] == name].groupby(KEY)["weighted"].sum()
            arrays[name] = part.reindex(sums.index, fill_value=0).to_numpy(float)
        parts = coverage(arrays, caps, has_covered(arrays))
    else:
        parts = {"nsfr": _quotient(arrays["asf"], arrays["rsf"])}
    rows = pd.DataFrame(arrays | parts, sums.index)
    below = "Net outflows are" if ratio == "lcr" else "Required stable funding is"
    reason = reason.mask(reason.isna() & rows[ratio].isna(), f"{below} zero, so the ratio has no value.")
    return rows.where(reason.isna(), axis=0).assign(reason=reason).reset_index()


@analysis
def basel_returns(study: Study, settings: Settings) -> BaselReturns:
    """A return with an unknown item gets neither ratio: left out of the sums, the item would change them unseen."""
    (given,) = study.require("Computing the LCR and the NSFR", "liquidity_items")
    factors = factor_table(study, settings)
    factors = factors.assign(
        factor=factors["factor"] / 100,
        sum=[SUMS[ratio][category] for ratio, category in zip(factors["ratio"], factors["category"], strict=True)],
    )
    caps = {name: float(factors.loc[factors["item"] == name, "factor"].iloc[0]) for name in CAPS}
    factors = factors.loc[factors["sum"] != "cap", ["ratio", "item", "category", "sum", "factor"]]
    given = given[[*KEY, "item", "amount"]].assign(item=given["item"].str.lower())
    unknown = given[~given["item"].isin(factors["item"])]
    reasons = {item: _unknown_reason(item, factors["item"], n) for n, item in enumerate(unknown["item"].unique())}
    unknown = unknown.assign(reason=unknown["item"].map(reasons))
    items = given.merge(factors, on="item")
    items = items.assign(offset=_offsets(items))
    items = items.assign(weighted=(items["amount"] - items["offset"]) * items["factor"])
    lcr, nsfr = (_returns(ratio, items, unknown, caps) for ratio in SUMS)
    return BaselReturns(lcr, nsfr, items, unknown, caps)


def _unknown_reason(item: str, known: pd.Series, position: int) -> str:
    # Looking for the nearest name is slow, and a file in another vocabulary may hold thousands.
    nearest = suggestion(item, known) if position < 50 else ""
    remedy = nearest + " If not, add" if nearest.startswith("Did") else "Rename it, or add"
    return f"The item {quoted(item)} is in no factor table. {remedy} it to the table 'liquidity_factors'."
