"""The banks that take part in a scenario through their reports, listed or not."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute, MissingTable
from ews.institutions.bonds import Bonds
from ews.institutions.books import complete_books, has_books
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.engine.batch import loan_shares
from scenarios.engine.funding import check_shares, funding, switched
from scenarios.engine.group import Group
from scenarios.engine.listed import Listed, listed_institutions


@dataclass(frozen=True)
class Banks(Group):
    """`rows` are the complete ones of `Books`. `listed_at` has each one's place among the listed, or -1.

    An unlisted bank's spread is `spreads[spread_at]`: there are few distinct ones, so each is priced once.
    """

    bonds: Bonds
    listed_at: Array
    spreads: Array
    spread_at: Array

    @property
    def is_listed(self) -> Array:
        return self.listed_at >= 0


@analysis
def takes_part(study: Study, settings: Settings) -> bool:
    """Whether any bank does, at the as-of date."""
    with suppress(CannotCompute):
        return has_books(study.tables) and bool(complete_books(study, settings))
    return False


def _listed_peers(study: Study, settings: Settings) -> Listed | None:
    with suppress(MissingTable, CannotCompute):
        return listed_institutions(study, settings) if "market_caps" in study.tables else None
    return None


def _spreads(rows: pd.DataFrame, peers: Listed | None, settings: Settings) -> Array:
    """For a bank that has none of its own: the one that is set, else the median of its sector's listed, else zero."""
    if settings["unlisted_spread"] is not None:
        return np.full(len(rows), settings.fraction("unlisted_spread"))
    medians = {} if peers is None else peers.rows.groupby("sector")["spread"].median()
    return np.nan_to_num(rows["sector"].map(medians).to_numpy(float))


@analysis
def reporting_banks(study: Study, settings: Settings) -> Banks:
    found = complete_books(study, settings)
    peers = _listed_peers(study, settings)
    check_shares(study, settings)
    places = np.flatnonzero(found.rows["complete"])
    rows = found.rows.iloc[places].reset_index(drop=True)
    funded = funding(study, rows, settings)
    rest = (rows["total_assets"] - rows["cash"] - rows["securities"]).clip(lower=0)
    loans = rows["loans"].fillna(rows["loans_held"].where(rows["loans_held"] > 0, rest))
    figures = rows.select_dtypes("number").assign(**funded.amounts, loans=loans, loan_share=loan_shares(rows))
    columns = {name: column.to_numpy(float) for name, column in figures.items()}
    columns["marked"] = (rows["unmarked"] == "").to_numpy(bool)
    spreads, spread_at = np.unique(_spreads(rows, peers, settings), return_inverse=True)
    return Banks(
        date=found.date,
        rows=rows,
        columns=columns | switched(rows, settings),
        funding=funded,
        left_out=found.left_out,
        bonds=found.bonds.of_banks(places),
        listed_at=pd.Index([] if peers is None else peers.rows["institution"]).get_indexer(rows["institution"]),
        spreads=spreads,
        spread_at=spread_at,
    )
