"""The listed institutions before and after a scenario, as tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis, prepare
from ews.institutions.calibration import system_figures
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study
from scenarios.engine.batch import Batch
from scenarios.engine.channels import SEARCH
from scenarios.engine.lcr import stressed_lcr
from scenarios.engine.market import Market
from scenarios.engine.outcomes import read, weighted_mean
from scenarios.engine.run import run
from scenarios.engine.system import System
from scenarios.notes.listed import who
from scenarios.outcomes import SYSTEM
from scenarios.questions.tipping import TippingPoint
from scenarios.scenario import from_settings


@dataclass(frozen=True)
class Impact(CompactRepr):
    """The institutions before and after: two tables with the same rows and columns, and the system's figures.

    The LCR is NaN where there are no liquidity items. `group` says who they are, beside unlisted banks.
    `market_size` is None where too few institutions stand for a market.
    """

    date: pd.Timestamp
    baseline: pd.DataFrame
    stressed: pd.DataFrame
    system_baseline: dict[str, float]
    system_stressed: dict[str, float]
    left_out: pd.DataFrame
    assumed: pd.DataFrame
    market_size: float | None
    group: str = SYSTEM
    tipping_point: TippingPoint | None = None


def _rows(study: Study, market: Market) -> pd.DataFrame:
    listed = market.listed
    sales = market.sales
    settings = market.settings
    lcr = stressed_lcr(study, settings, listed, market.shocks)
    lcr = np.full_like(market.pd, np.nan) if lcr is None else lcr
    need, buffer = np.broadcast_arrays(market.cash_needed, market.buffer)
    loss = listed["asset_value"] * (1 - sales.left)
    (economic_pd, liquidity_pd), _ = market.geske_pds
    figures = {
        "distance_to_default": market.distance_to_default,
        "pd": market.pd,
        "economic_pd": economic_pd,
        "liquidity_pd": liquidity_pd,
        "spread": sales.spread,
        "discount": sales.discount,
        "cash_needed": need,
        "buffer": buffer,
        "sold": sales.sold,
        "shortfall": market.shortfall,
        "spiral": market.spiral,
        "volatility_floor": market.volatility_floor,
        "asset_value": listed["asset_value"] * sales.left,
        "asset_volatility": listed["asset_volatility"] * (1 + market.shocks["volatility"]),
        "asset_loss": loss,
        "asset_loss_share": 1 - sales.left,
        "loss_to_market_cap": loss / listed["market_cap"],
        "need_to_buffer": np.divide(need, buffer, out=np.where(need > 0, np.nan, 0.0), where=buffer > 0),
        "buffer_exhausted": market.buffer_exhausted,
        "discount_capped": sales.discount >= settings.fraction("discount_cap"),
        "lcr": lcr,
        "lcr_breach": lcr < settings.fraction("lcr_minimum"),
    }
    identity = {name: listed.rows[name].array for name in ("institution", "name", "sector")}
    sizes = {name: listed[name] for name in ("total_liabilities", "market_cap")}
    return pd.DataFrame(identity | sizes | {name: figure[0] for name, figure in figures.items()})


def _totals(rows: pd.DataFrame, market: Market) -> dict[str, float]:
    lcr = rows["lcr"].to_numpy()[None]
    covered = not np.isnan(lcr).all()
    return system_figures(rows) | {
        "market_cap": float(rows["market_cap"].sum()),
        "direct_loss": float((market.listed["asset_value"] * (1 - market.kept[0])).sum()),
        "asset_loss": float(rows["asset_loss"].sum()),
        "loss_to_market_cap": float(rows["asset_loss"].sum() / rows["market_cap"].sum()),
        "cash_needed": float(rows["cash_needed"].sum()),
        "shortfall": float(rows["shortfall"].sum()),
        "price_fall": float(market.sales.price_fall[0]),
        "spirals": int(rows["spiral"].sum()),
        "buffers_exhausted": int(rows["buffer_exhausted"].sum()),
        "lcr": float(weighted_mean(lcr, market.listed["total_liabilities"])[0]) if covered else np.nan,
        "lcr_breaches": int(rows["lcr_breach"].sum()) if covered else np.nan,
    }


@analysis
def _unshocked(study: Study, settings: Settings) -> tuple[pd.DataFrame, dict[str, float]]:
    market = run(System.of_listed(study, settings), Batch()).market
    assert market
    rows = _rows(study, market)
    return rows, _totals(rows, market)


def impact_of(study: Study, market: Market, tipping: TippingPoint | None) -> Impact:
    listed = market.listed
    before, system_before = _unshocked(study, market.settings)
    after = _rows(study, market)
    return Impact(
        date=listed.date,
        baseline=before,
        stressed=after,
        system_baseline=system_before,
        system_stressed=_totals(after, market),
        left_out=listed.left_out,
        assumed=listed.assumed.set_axis(listed.rows["institution"]),
        market_size=listed.market.size if listed.market.known else None,
        group=who(study, market.settings),
        tipping_point=tipping,
    )


def without_capital_cost(study: Study, parameters: Parameters) -> dict[str, float]:
    """The system's stressed `discount` and `pd` if a rise in haircuts did not widen spreads."""
    study, settings = prepare(study, parameters)
    system = System.of_listed(study, settings.updated({"capital_cost": 0}))
    state = run(system, Batch.of(from_settings(settings)), SEARCH)
    return {outcome: float(read(state, outcome)[0, 0]) for outcome in ("discount", "pd")}
