"""Read an outcome from a state: for each scenario, the system's figure and then each institution's."""

import numpy as np

from ews.arrays import Array
from ews.errors import CannotCompute, MissingTable
from scenarios.engine.banks import Banks
from scenarios.engine.batch import Batch
from scenarios.engine.ladder import Ladder
from scenarios.engine.lcr import stressed_lcr
from scenarios.engine.market import Market
from scenarios.engine.run import State
from scenarios.engine.system import System
from scenarios.outcomes import BANK_OUTCOMES, COUNTS, LCR_OUTCOMES, MARKED_OUTCOMES, MONEY, SHARES, is_count


def available(system: System) -> list[str]:
    """The outcomes that the study's data can give."""
    names = []
    if system.listed and system.market:
        lcr = stressed_lcr(system.study, system.settings, system.listed, system.shocks_to(system.listed, Batch()))
        has_lcr = lcr is not None and not np.isnan(lcr).all()
        names += [name for name in (*SHARES, *COUNTS) if has_lcr or name not in LCR_OUTCOMES]
    if system.banks:
        names += available_for_banks(system.banks)
    return names


def available_for_banks(banks: Banks) -> list[str]:
    return [name for name in BANK_OUTCOMES if banks["marked"].any() or name not in MARKED_OUTCOMES]


def read(state: State, outcome: str) -> Array:
    """Counts and money are summed, and the rest are weighted means. An institution with no figure has NaN."""
    if outcome in BANK_OUTCOMES:
        assert state.ladder
        each = of_banks(state.ladder, outcome)
        weights = state.ladder.bank["total_assets"]
    else:
        assert state.market
        each = _of_listed(state.system, state.market, outcome)
        listed = state.market.listed
        special = {"loss": listed["market_cap"], "discount": np.ones(len(listed.rows))}
        weights = special.get(outcome, listed["total_liabilities"])
    if is_count(outcome) or outcome == MONEY:
        system = np.nansum(each, axis=1)
    else:
        system = weighted_mean(each, weights)
        if outcome in BANK_OUTCOMES:
            system = system.round(12)  # So that 30 days for everyone is not a hair under 30.
    return np.column_stack([system, each]).astype(float)


def weighted_mean(values: Array, weights: Array) -> Array:
    """Along each row, over the institutions that have a value."""
    return np.nansum(values * weights, axis=1) / np.where(np.isnan(values), 0, weights).sum(axis=1)


def _below(values: Array, least: float) -> Array:
    return np.where(np.isnan(values), np.nan, values < least)


def of_banks(ladder: Ladder, outcome: str) -> Array:
    if outcome in MARKED_OUTCOMES and not ladder.bank["marked"].any():
        raise CannotCompute("Marked capital needs maturities and yields for the latest quarter.")
    match outcome:
        case "banks_insolvent":
            return ladder.insolvent
        case "banks_sunk":
            return ladder.sunk
        case "banks_below_minimum":
            return ladder.shortfall > 0
        case "banks_underwater":
            return _below(ladder.marked_capital, 0)
        case "capital_ratio":
            return ladder.capital / ladder.bank["total_assets"]
        case "capital_shortfall":
            return ladder.shortfall
        case "marked_capital":
            return ladder.marked_capital
    return ladder.survival_days


def _lcr(system: System, market: Market) -> Array:
    each = stressed_lcr(system.study, system.settings, market.listed, market.shocks)
    if each is None:
        raise MissingTable("The liquidity coverage ratio", "liquidity_items")
    if np.isnan(each).all():
        raise CannotCompute("No institution has liquidity items at this date, so there is no LCR.")
    return each


def _of_listed(system: System, market: Market, outcome: str) -> Array:
    match outcome:
        case "pd":
            return market.pd
        case "discount":
            return market.sales.discount
        case "loss":
            return market.listed["asset_value"] * market.lost / market.listed["market_cap"]
        case "lcr":
            return _lcr(system, market)
        case "lcr_breaches":
            return _below(_lcr(system, market), system.settings.fraction("lcr_minimum"))
        case "institutions":
            return market.pd >= system.settings.fraction("distress_pd")
        case "spirals":
            return market.spiral
    return market.buffer_exhausted
