"""The listed institutions, as they were calibrated, with the balance-sheet items that had to be assumed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.institutions.bonds import Bonds
from ews.institutions.books import books
from ews.institutions.calibration import Calibration, calibrate, debts_of
from ews.institutions.geske import Debts
from ews.institutions.reports import with_figures
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.engine.batch import loan_shares
from scenarios.engine.funding import check_shares, funding, switched
from scenarios.engine.group import Group
from scenarios.engine.market_size import MarketSize, illiquid, market_size


@dataclass(frozen=True)
class Listed(Group):
    """`model_spread` is Geske's, before any shock. `bonds` is None unless some report securities or uninsured deposits.

    A duration gap is the study's own, else `gap_derived` from maturities, else `gap_assumed`.
    """

    debts: Debts
    model_spread: Array
    market: MarketSize
    bonds: Bonds | None

    @property
    def assumed(self) -> pd.DataFrame:
        """For each item, where the study does not give it."""
        return self.funding.assumed.assign(duration_gap=self["gap_assumed"])

    @property
    def stands_in(self) -> dict[str, Array]:
        """For each parameter that stands in for a figure of the study, for which institutions it does."""
        return {"duration_gap": self["gap_assumed"], **self.funding.stands_in}

    @property
    def idle(self) -> list[str]:
        """The parameters that stand in for nobody, and so have no effect."""
        return [name for name, used in self.stands_in.items() if not used.any()]


@analysis
def listed_institutions(study: Study, settings: Settings) -> Listed:
    calibration = calibrate(study, settings)
    check_shares(study, settings)
    return filled_in(study, settings, calibration)


def filled_in(study: Study, settings: Settings, calibration: Calibration) -> Listed:
    rows, bonds = _with_books(study, settings, calibration.institutions)
    funded = funding(study, rows, settings)
    rows = rows.assign(**funded.amounts)
    derived = _derived_gaps(rows, bonds, settings)
    gaps = rows["duration_gap"].astype(float).fillna(derived)
    rows = rows.assign(
        duration_gap=gaps.fillna(settings["duration_gap"]),
        gap_derived=derived.notna(),
        gap_assumed=gaps.isna(),
        illiquid_assets=illiquid(rows["total_assets"], rows["liquid_assets"]),
        loan_share=loan_shares(rows),
    )
    debts = Debts.at(*debts_of(rows), rows["rate"].to_numpy(), rows["geske_asset_volatility"].to_numpy())
    return Listed(
        date=calibration.date,
        rows=rows,
        columns={name: column.to_numpy() for name, column in rows.select_dtypes(["number", "bool"]).items()},
        funding=funded,
        left_out=calibration.left_out,
        debts=debts,
        model_spread=debts.spread(rows["geske_asset_value"].to_numpy(), settings["spread_basis"]),
        market=market_size(study, settings, rows),
        bonds=bonds,
    )


def _with_books(study: Study, settings: Settings, rows: pd.DataFrame) -> tuple[pd.DataFrame, Bonds | None]:
    """The rows with what their reports say of rates and runs, if any says anything, and their maturities."""
    if rows.reindex(columns=["securities", "uninsured_deposits"]).isna().all(axis=None):
        return rows, None
    found = books(study, settings)
    places = pd.Index(found.rows["institution"]).get_indexer(rows["institution"])
    own = found.rows.reindex(places).set_axis(rows.index)
    bonds = found.bonds.of_banks(places)
    rows = with_figures(rows).assign(
        **own[["securities_held", "securities_loss", "loans_loss"]].fillna(0.0),
        **switched(rows, settings),
        marked=own["unmarked"].eq("") & own["tier1_capital"].notna(),
        has_maturities=bonds.amounts.sum(axis=0) > 0,
    )
    return rows, bonds


def _derived_gaps(rows: pd.DataFrame, bonds: Bonds | None, settings: Settings) -> pd.Series:
    """For those with no gap of their own: the duration of assets less that of insured deposits, over total assets."""
    if bonds is None or not (wanted := rows["has_maturities"] & rows["duration_gap"].isna()).any():
        return pd.Series(np.nan, rows.index)
    insured = rows["deposits"] - rows["uninsured_deposits"]
    return ((bonds.durations.sum(axis=0) - settings["insured_years"] * insured) / rows["total_assets"]).where(wanted)
