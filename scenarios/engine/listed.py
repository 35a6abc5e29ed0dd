"""The calibrated system that shocks are applied to, with the balance-sheet items it had to assume."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.bonds import Bonds
from ews.institutions.books import books, has_books
from ews.institutions.calibration import Calibration, calibrate, debts_of
from ews.institutions.geske import Debts
from ews.institutions.reports import with_figures
from ews.parameters import REGISTRY, Settings
from ews.parameters.spelling import setting
from ews.study.study import Study
from ews.text import MOST_NAMED, counted, some
from scenarios.engine.credit import loan_shares
from scenarios.engine.funding import (
    ASSUMED_SHARES,
    FUNDING,
    Funding,
    check_shares,
    funding,
    sale_cap_reached,
    sector_shares,
    switched,
)
from scenarios.engine.market_size import Market, illiquid, market_of
from scenarios.outcomes import SYSTEM, money

STAND_INS = {item: name for item, (name, _) in ASSUMED_SHARES.items()} | {"duration_gap": "duration_gap"}


@dataclass(frozen=True)
class Baseline:
    """`rows` is the calibration with every item filled in; `assumed` is true where an item was not given.

    `baseline["name"]` gives a column as an array. `model_spread` is Geske's spread before any shock.
    `stands_in` says, for each parameter that stands in for a figure of the study, for which institutions it does.
    `bonds` is None unless some report securities or uninsured deposits.
    """

    calibration: Calibration
    rows: pd.DataFrame
    assumed: pd.DataFrame
    debts: Debts
    model_spread: Array
    market: Market
    stands_in: dict[str, Array]
    warnings: tuple[str, ...]
    columns: dict[str, Array]
    bonds: Bonds | None
    funding: Funding
    group: str = SYSTEM

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    @property
    def idle(self) -> list[str]:
        """The parameters that stand in for nobody, and so have no effect."""
        return [name for name, used in self.stands_in.items() if not used.any()]

    def changed(self, **columns: Array) -> "Baseline":
        """The same calibration with other balance-sheet items or duration gaps."""
        return replace(self, rows=self.rows.assign(**columns), columns=self.columns | columns)


def _group(study: Study, settings: Settings, base: Baseline) -> str:
    """Who the market chain covers: not the system, if there are unlisted banks with reports."""
    if has_books(study.tables):
        with suppress(CannotCompute):
            rows = books(study, settings).rows
            if (rows["complete"] & ~rows["institution"].isin(list(study.tables["market_caps"]))).any():
                return f"the {counted(len(base.rows), 'listed institution')}"
    return SYSTEM


@analysis
def baseline(study: Study, settings: Settings) -> Baseline:
    calibration = calibrate(study, settings)
    check_shares(study, settings)
    base = filled_in(calibration, settings, study)
    base = replace(base, group=_group(study, settings, base))
    notes = (*_idle_warnings(base, settings), *_warnings(base, settings))
    return replace(base, warnings=(*calibration.warnings, *notes))


def _with_books(rows: pd.DataFrame, study: Study, settings: Settings) -> tuple[pd.DataFrame, Bonds | None]:
    """The rows with what their reports say of rates and runs, if any says anything, and their maturities."""
    if rows.reindex(columns=["securities", "uninsured_deposits"]).isna().all(axis=None):
        return rows, None
    found = books(study, settings)
    places = pd.Index(found.rows["institution"]).get_indexer(rows["institution"])
    own, bonds = found.rows.reindex(places).set_axis(rows.index), found.bonds.of_banks(places)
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


def filled_in(calibration: Calibration, settings: Settings, study: Study) -> Baseline:
    """A calibration at the as-of date as a baseline, without its warnings."""
    rows, bonds = _with_books(calibration.institutions, study, settings)
    funded = funding(study, rows, settings)
    rows = rows.assign(**funded.amounts)
    derived = _derived_gaps(rows, bonds, settings)
    gaps = rows["duration_gap"].astype(float).fillna(derived)
    assumed = funded.assumed.assign(duration_gap=gaps.isna())
    stands_in = {"duration_gap": gaps.isna().to_numpy(), **funded.stands_in}
    rows = rows.assign(duration_gap=gaps.fillna(settings["duration_gap"]), gap_derived=derived.notna())
    rows["illiquid_assets"] = illiquid(rows["total_assets"], rows["liquid_assets"])
    rows["loan_share"] = loan_shares(rows)
    debts = Debts.at(*debts_of(rows), rows["rate"].to_numpy(), rows["geske_asset_volatility"].to_numpy())
    return Baseline(
        calibration=calibration,
        rows=rows,
        assumed=assumed,
        debts=debts,
        model_spread=debts.spread(rows["geske_asset_value"].to_numpy(), settings["spread_basis"]),
        market=market_of(study, settings, rows),
        stands_in=stands_in,
        warnings=(),
        columns={name: column.to_numpy() for name, column in rows.select_dtypes(["number", "bool"]).items()},
        bonds=bonds,
        funding=funded,
    )


def changed_settings(settings: Settings, names: list[str]) -> str:
    """Those of the parameters that are not at their defaults, with their values."""
    changed = [name for name in names if settings[name] != REGISTRY[name].default]
    return "; ".join(f"{REGISTRY[name].label.lower()} {setting(name, settings[name])}" for name in changed)


def _idle_warnings(base: Baseline, settings: Settings) -> list[str]:
    """A share for one sector may be idle while another sector's is not, so each is looked at."""
    idle, sectors = (
        [changed_settings(settings, [name for name in base.idle if name != "sector_shares"])],
        base.rows["sector"],
    )
    idle += [
        f"{REGISTRY[name].label.lower()} {setting(name, shares[name])} for {sector}"
        for sector, shares in sector_shares(settings).items()
        for item, name in STAND_INS.items()
        if name in shares and not base.assumed[item][sectors == sector].any()
    ]
    told = "; ".join(filter(None, idle))
    return (
        [f"Set, but with no effect, because each institution has a figure of its own at this date: {told}."]
        if told
        else []
    )


def _warnings(base: Baseline, settings: Settings) -> list[str]:
    rows, warnings = base.rows, []
    if base.market.size < 0.99 * base.market.held:
        warnings.append(
            Concern.DATA.mark(
                f"The size of the market, {money(base.market.size)}, is less than the institutions' own illiquid "
                f"assets, {money(base.market.held)}. Check that it is in the study's money unit."
            )
        )
    excesses = {
        "Deposits and wholesale funding exceed total liabilities": rows[FUNDING].sum(axis=1)
        > 1.001 * rows["total_liabilities"],
        "Liquid assets exceed total assets": rows["liquid_assets"] > 1.001 * rows["total_assets"],
    }
    warnings += [
        Concern.DATA.mark(f"{text} for {', '.join(rows['name'][flag])}.")
        for text, flag in excesses.items()
        if flag.any()
    ]
    if len(capped := rows["name"][sale_cap_reached(base["discount"], settings)]):
        warnings.append(
            Concern.SPIRAL.mark(
                "At the worst sale discount with no shock, so never counted among a shock's spirals, though their "
                f"figures too show a direction, not a size: {some(capped, MOST_NAMED)}."
            )
        )
    return warnings
