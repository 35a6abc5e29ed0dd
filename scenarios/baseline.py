"""The calibrated system that shocks are applied to, with the balance-sheet items it had to assume."""

from collections.abc import Mapping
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
from ews.study.study import Study
from ews.text import MOST_NAMED, counted, listed, percent, setting, significant, some, with_unit
from scenarios.funding import (
    ASSUMED_SHARES,
    FUNDING,
    REACHED_BY,
    SWITCHES,
    UNINSURED_SHOCKS,
    check_shares,
    funding,
    sale_cap_reached,
    sector_shares,
    supported,
    switched,
)
from scenarios.outcomes import SYSTEM, money

FEW_FIRMS, MOST_OF_MARKET = 5, 0.75  # A few firms are the market if so many hold this share of it.
_STAND_INS = {item: name for item, (name, _) in ASSUMED_SHARES.items()} | {"duration_gap": "duration_gap"}
_MATTERS_UNDER = {
    "capital_cost": ("haircut",),
    **dict.fromkeys(("price_impact", "market_size", "sales"), REACHED_BY["liquid_assets"]),
}


@dataclass(frozen=True)
class Baseline:
    """`rows` is the calibration with every item filled in; `assumed` is true where an item was not given.

    `baseline["name"]` gives a column as an array. `model_spread` is Geske's spread before any shock.
    `market_size` is the market against which sales move prices. `stands_in` says, for each parameter that stands in
    for a figure of the study, for which institutions it does. `bonds` is None unless some report securities or
    uninsured deposits; `shares` are those assumed, in percent.
    """

    calibration: Calibration
    rows: pd.DataFrame
    assumed: pd.DataFrame
    debts: Debts
    model_spread: Array
    market_size: float
    stands_in: dict[str, Array]
    warnings: tuple[str, ...]
    columns: dict[str, Array]
    bonds: Bonds | None
    shares: dict[str, Array]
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
    notes = (*_idle_warnings(base, settings), *_market_warnings(base, settings), *_warnings(base, settings))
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
    funded = funding(rows, settings)
    rows = rows.assign(**funded.amounts)
    derived = _derived_gaps(rows, bonds, settings)
    gaps = rows["duration_gap"].astype(float).fillna(derived)
    assumed = funded.assumed.assign(duration_gap=gaps.isna())
    stands_in = {"duration_gap": gaps.isna().to_numpy(), **funded.stands_in}
    rows = rows.assign(duration_gap=gaps.fillna(settings["duration_gap"]), gap_derived=derived.notna())
    rows = rows.assign(illiquid_assets=np.maximum(rows["total_assets"] - rows["liquid_assets"], 0))
    debts = Debts.at(*debts_of(rows), rows["rate"].to_numpy(), rows["geske_asset_volatility"].to_numpy())
    return Baseline(
        calibration=calibration,
        rows=rows,
        assumed=assumed,
        debts=debts,
        model_spread=debts.spread(rows["geske_asset_value"].to_numpy(), settings["spread_basis"]),
        market_size=settings["market_size"] or float(rows["illiquid_assets"].sum()) or 1.0,
        stands_in=stands_in,
        warnings=(),
        columns={name: column.to_numpy() for name, column in rows.select_dtypes(["number", "bool"]).items()},
        bonds=bonds,
        shares=funded.shares,
    )


def _changed(settings: Settings, names: list[str]) -> str:
    """Those of the parameters that are not at their defaults, with their values."""
    changed = [name for name in names if settings[name] != REGISTRY[name].default]
    return "; ".join(f"{REGISTRY[name].label.lower()} {setting(name, settings[name])}" for name in changed)


def _idle_warnings(base: Baseline, settings: Settings) -> list[str]:
    """A share for one sector may be idle while another sector's is not, so each is looked at."""
    idle, sectors = [_changed(settings, [name for name in base.idle if name != "sector_shares"])], base.rows["sector"]
    idle += [
        f"{REGISTRY[name].label.lower()} {setting(name, shares[name])} for {sector}"
        for sector, shares in sector_shares(settings).items()
        for item, name in _STAND_INS.items()
        if name in shares and not base.assumed[item][sectors == sector].any()
    ]
    told = "; ".join(filter(None, idle))
    return (
        [f"Set, but with no effect, because each institution has a figure of its own at this date: {told}."]
        if told
        else []
    )


def _market_warnings(base: Baseline, settings: Settings) -> list[str]:
    held = np.sort(base["illiquid_assets"])
    if settings["market_size"] is not None:
        small = Concern.DATA.mark(
            f"The size of the market, {money(base.market_size)}, is less than the institutions' own illiquid assets, "
            f"{money(held.sum())}. Check that it is in the study's money unit."
        )
        return [small] if base.market_size < 0.99 * held.sum() else []
    share = held[-FEW_FIRMS:].sum() / base.market_size
    few = Concern.ASSUMED.mark(
        f"A few firms are the market that absorbs fire sales: {percent(share, 0)} of it is the illiquid assets of "
        f"{counted(min(len(held), FEW_FIRMS), 'institution')}. If the real market is larger, sales move prices far "
        "too much here. Set its size ('market_size')."
    )
    return [few] if share >= MOST_OF_MARKET else []


def _assumed_sizes(base: Baseline, item: str, whom: Array) -> pd.Series:
    """What is assumed of an item for these institutions, in words, by their sectors."""
    if not whom.any():
        return pd.Series(dtype=object)
    if item == "duration_gap":
        sizes = [with_unit(significant(gap), "years") for gap in base[item][whom]]
    else:
        total = ASSUMED_SHARES[item][1]
        capped = base.rows.reindex(columns=["cash", "securities"]).notna().all(axis=1)
        sizes = [
            f"{'up to ' * fitted}{significant(share)}% of {total.removeprefix('total_')}"
            for share, fitted in zip(base.shares[item][whom], capped[whom], strict=True)
        ]
    return pd.Series(sizes, base.rows["sector"].to_numpy()[whom], dtype=object)


def _warnings(base: Baseline, settings: Settings) -> list[str]:
    rows = base.rows
    items = [
        f"{REGISTRY[name].label.lower()} {size}" + ("" if count == len(rows) else f" (for {count})")
        for item, name in _STAND_INS.items()
        for size, count in _assumed_sizes(base, item, base.assumed[item].to_numpy()).value_counts().items()
    ]
    if settings["market_size"] is None:
        items.append(f"size of the market for fire sales {money(base.market_size)}, the institutions' illiquid assets")
    warnings = (
        [Concern.ASSUMED.mark(f"Assumed, because the study does not give them: {'; '.join(items)}.")] if items else []
    )
    if derived := int(base["gap_derived"].sum()):
        warnings.append(
            Concern.ASSUMED.mark(
                f"The duration gap of {counted(derived, 'listed bank')} is derived from maturities, with no hedges "
                f"and with insured deposits that stay {setting('insured_years', settings['insured_years'])}."
            )
        )
    excesses = {
        "Deposits and wholesale funding, given or assumed, exceed total liabilities": rows[FUNDING].sum(axis=1)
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


def reliance_warnings(base: Baseline, settings: Settings, shocks: Mapping[str, Array]) -> list[str]:
    """Which assumed items a batch of shocks falls on, and which changed ones it never reaches."""
    everyone = np.ones(len(base.rows), dtype=bool)
    hit = {name: np.atleast_2d(sizes).any(axis=0) & everyone for name, sizes in shocks.items()}
    relied: dict[str, list[str]] = {}  # By the sectors concerned, so that those are named once.
    unreached = [name for name, under in _MATTERS_UNDER.items() if not any(hit[shock].any() for shock in under)]
    for item, name in _STAND_INS.items():
        reached = np.any([hit[shock] for shock in REACHED_BY[item]], axis=0)
        # One institution's sales reach the illiquid assets of all, which are what is not liquid.
        felt = reached.any() if item == "liquid_assets" else (reached & base.stands_in[name]).any()
        unreached += [name] * (not felt and name not in base.idle)
        sizes = _assumed_sizes(base, item, reached & base.assumed[item].to_numpy() & (base[item] != 0))
        for size in sizes.unique():
            sectors = some(sorted(set(sizes.index[sizes == size])), MOST_NAMED)
            relied.setdefault(sectors, []).append(f"{REGISTRY[name].label.lower()} {size}")
    warnings, blind = [], np.any([hit[name] for name in UNINSURED_SHOCKS], axis=0)
    blind &= base.rows.reindex(columns=["uninsured_deposits"]).isna().to_numpy()[:, 0]
    if blind.any():
        warnings.append(
            Concern.DATA.mark(
                f"Uninsured deposits are not reported by {counted(blind.sum(), 'listed institution')}, so no run of "
                "them reaches their default probability or discount."
            )
        )
    if base.bonds is not None and (on := [REGISTRY[name].label.lower() for name in SWITCHES if base[name].any()]):
        warnings.append(
            Concern.ASSUMED.mark(f"These figures count on support for {supported(settings).whom}: {listed(on)}.")
        )
    if relied:
        items = "; ".join(f"{listed(sizes)}, in {sectors}" for sectors, sizes in relied.items())
        remedy = " Each sector can be given shares of its own ('sector_shares')." * ("% of" in items)
        warnings.append(
            Concern.ASSUMED.mark(f"These shocks fall on figures that are assumed, not reported: {items}.{remedy}")
        )
    if (told := _changed(settings, unreached)) and any(whom.any() for whom in hit.values()):
        warnings.append(f"Set, but with no effect on the outcome of these shocks, which do not reach it: {told}.")
    return warnings
