"""The banks that take part in a scenario through their reports, listed or not, with what had to be assumed."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.institutions.bonds import Bonds
from ews.institutions.books import complete_books, has_books, largest
from ews.institutions.discount import liquidity_discount
from ews.institutions.listing import IDENTITY
from ews.institutions.runs import caveats
from ews.parameters import REGISTRY, Settings
from ews.study.study import Study
from ews.text import counted, number, percent, significant
from scenarios.engine.credit import loan_shares
from scenarios.engine.funding import ASSUMED_SHARES, Funding, check_shares, funding, switched
from scenarios.engine.listed import Baseline, baseline


@dataclass(frozen=True)
class Banks:
    """`rows` are those of `Books`, and `columns` their figures as arrays. Only `complete` rows have outcomes.

    The others are listed institutions, which are here because their sales move the discount of those that are.
    `market` is the listed institutions' baseline, if any of them is complete, and `listed` their places in `rows`.
    """

    date: pd.Timestamp
    rows: pd.DataFrame
    columns: dict[str, Array]
    bonds: Bonds
    funding: Funding
    market: Baseline | None
    listed: Array
    left_out: pd.DataFrame
    warnings: tuple[str, ...]

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def changed(self, **columns: Array) -> "Banks":
        return replace(self, columns=self.columns | columns)


def _market(study: Study, settings: Settings) -> Baseline | None:
    with suppress(MissingTable, CannotCompute):
        return baseline(study, settings) if "market_caps" in study.tables else None
    return None


@analysis
def takes_part(study: Study, settings: Settings) -> bool:
    """Whether any bank does, at the as-of date."""
    with suppress(CannotCompute):
        return has_books(study.tables) and bool(complete_books(study, settings))
    return False


def _spreads(rows: pd.DataFrame, market: Baseline | None, settings: Settings) -> Array:
    """For a bank that has none of its own: the one that is set, else the median of its sector's listed, else zero."""
    if settings["unlisted_spread"] is not None:
        return np.full(len(rows), settings.fraction("unlisted_spread"))
    medians = {} if market is None else market.rows.groupby("sector")["spread"].median()
    return np.nan_to_num(rows["sector"].map(medians).to_numpy(float))


@analysis
def banks(study: Study, settings: Settings) -> Banks:
    found, market = complete_books(study, settings), _market(study, settings)
    check_shares(study, settings)
    rows = found.rows[found.rows["complete"]]
    places, quoted = rows.index.to_numpy(), np.zeros(0, dtype=int)
    peers = market
    if market is not None and market.rows["institution"].isin(rows["institution"]).any():
        others = market.rows.loc[~market.rows["institution"].isin(rows["institution"])]
        blank = {"complete": False, "has_maturities": False, "unmarked": "It does not take part."}
        rows = pd.concat([rows, others.filter([*IDENTITY, "total_assets", "loans"]).assign(**blank)])
        places = np.append(places, np.full(len(others), -1))
        quoted = pd.Index(rows["institution"]).get_indexer(market.rows["institution"])
        # A gain from a negative duration gap would let a rise in rates make a bank's loans cheaper to sell.
        market = market.changed(duration_gap=np.maximum(market["duration_gap"], 0))
    else:
        market = None
    rows = rows.reset_index(drop=True)
    funded = funding(study, rows, settings)
    rest = (rows["total_assets"] - rows["cash"] - rows["securities"]).clip(lower=0)
    loans = rows["loans"].fillna(rows["loans_held"].where(rows["loans_held"] > 0, rest))
    figures = rows.select_dtypes("number").assign(**funded.amounts, loans=loans, loan_share=loan_shares(rows))
    columns = {name: column.to_numpy(float) for name, column in figures.items()} | {
        "complete": rows["complete"].to_numpy(bool),
        "marked": (rows["unmarked"] == "").to_numpy(bool),
        "spread": _spreads(rows, peers, settings),
        **switched(rows, settings),
    }
    base = Banks(found.date, rows, columns, found.bonds.of_banks(places), funded, market, quoted, found.left_out, ())
    return replace(base, warnings=(*found.warnings, *caveats(rows[rows["complete"]]), *_warnings(base, settings)))


def assumed_funding(base: Banks, item: str, whom: Array) -> list[str]:
    """What is assumed of an item for these banks, in words."""
    sizes, counts = np.unique(base.funding.shares[item][whom], return_counts=True)
    label = REGISTRY[ASSUMED_SHARES[item][0]].label.lower()
    return [
        f"{label} of up to {significant(size)}% of liabilities for {counted(count, 'bank')}"
        for size, count in zip(sizes, counts, strict=True)
    ]


def _warnings(base: Banks, settings: Settings) -> list[str]:
    rows, complete = base.rows, base["complete"]
    unlisted = complete & ~np.isin(np.arange(len(rows)), base.listed)
    items = []
    if (lacking := complete & rows["loans"].isna() & ~(rows["loans_held"] > 0)).any():
        items.append(f"all other assets as loans for {counted(lacking.sum(), 'bank')}")
    if unlisted.any() and settings["unlisted_spread"] is None:
        discounts = liquidity_discount(base["spread"][unlisted], settings.fraction("discount_cap"))
        ends = " to ".join(dict.fromkeys(percent(end) for end in (discounts.min(), discounts.max())))
        items.append(
            f"for {counted(unlisted.sum(), 'unlisted bank')}, the spread of listed peers or else none, so that before "
            f"any shock their loans sell only {ends} below marked value"
        )
    warnings = [Concern.ASSUMED.mark(f"Assumed in the cash ladder: {'; '.join(items)}.")] if items else []
    if (unweighted := complete & np.isnan(base["risk_weighted_assets"])).any():
        warnings.append(
            Concern.MODEL.mark(
                f"Risk-weighted assets are not reported by {number(unweighted.sum(), 0)} of "
                f"{counted(complete.sum(), 'bank')}, whose shortfall is against the minimum on total assets alone."
            )
        )
    excess = base["cash"] + base["securities"] + base["loans"] > 1.1 * base["total_assets"]
    if excess.any():
        text = f"Cash, securities and loans exceed total assets by over a tenth for {largest(rows, excess)}."
        warnings.append(Concern.ODDITY.mark(text))
    return warnings
