"""The listed institutions at market value: their state, and what each step does to it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from ews.arrays import Array, Values
from ews.institutions.kmv import distance_to_default
from ews.institutions.options import implied_assets
from ews.parameters import Settings
from scenarios.engine.fire_sales import LEAST_LEFT, FireSales, Sellers
from scenarios.engine.funding import (
    Columns,
    added_spread,
    book_loss,
    cash_needed,
    further_run,
    sale_cap_reached,
    written_off,
)
from scenarios.engine.ladder import price
from scenarios.engine.listed import Listed


@dataclass(frozen=True)
class Market:
    """Arrays of scenarios by institutions. `shocks` are fractions.

    `kept` is the share of assets after the direct loss, and `unpaid` the share that is lost on failed banks.
    `distance_held` marks where more volatility would have raised the distance, and was not allowed to.
    """

    listed: Listed
    settings: Settings
    shocks: Columns
    kept: Array
    unpaid: Array
    cash_needed: Array
    buffer: Array
    sales: FireSales
    distance_to_default: Array
    distance_held: Array

    @property
    def pd(self) -> Array:
        return ndtr(-self.distance_to_default)

    @cached_property
    def geske_pds(self) -> tuple[Array, Array]:
        """The economic and the liquidity PD, stacked, and where each is held. Few questions need them."""
        assets = self.listed["geske_asset_value"] * self.sales.left
        shocked, unshocked = (
            np.stack([debts.economic_pd(assets), debts.liquidity_pd(assets, self.sales.discount)])
            for debts in (self.sales.debts, self.listed.debts)
        )
        return _no_safer(shocked, unshocked, self.shocks["volatility"])

    @property
    def volatility_floor(self) -> Array:
        """Where any of the three PDs is held."""
        return self.distance_held | self.geske_pds[1].any(axis=0)

    @property
    def lost(self) -> Array:
        """The share of assets that the shock and the sales cost."""
        return 1 - self.sales.left + self.shocks["capital_added"]

    @property
    def sale_loss(self) -> Array:
        """What fire sales, its own and others', take from book assets."""
        after_sales = (1 - self.lost) / np.maximum(self.kept, LEAST_LEFT)
        return self.listed["total_assets"] * np.clip(1 - after_sales, 0, 1)

    @property
    def capital_lost(self) -> Array:
        """Of book capital, less any that is added."""
        added = self.shocks["capital_added"] * self.listed["total_assets"]
        return book_loss(self.listed.columns, self.shocks) + self.sale_loss - added

    @property
    def buffer_exhausted(self) -> Array:
        return np.broadcast_to((self.cash_needed > 0) & (self.cash_needed >= self.buffer), self.sales.sold.shape)

    @property
    def shortfall(self) -> Array:
        """What is left of the buffer makes up for sales that fall short of their share."""
        sold = self.sales.sold
        raised = sold * (1 - np.minimum(self.sales.discount, self.settings.fraction("max_sale_discount")))
        unmet = np.maximum(self.cash_needed - self.buffer - raised, 0)
        return np.where(sold < self.listed["illiquid_assets"], 0.0, unmet)

    @property
    def driven_to_cap(self) -> Array:
        """Whom the shock takes to the worst sale discount."""
        already = sale_cap_reached(self.listed["discount"], self.settings)
        return sale_cap_reached(self.sales.discount, self.settings) & ~already

    @property
    def spiral(self) -> Array:
        return (self.sales.sold > 0) & self.driven_to_cap


def opening(listed: Listed, settings: Settings) -> Market:
    def row(column: str) -> Array:
        return listed[column][None]

    nothing = np.zeros_like(row("pd"))
    no_sales = FireSales(1 + nothing, nothing, row("spread"), row("discount"), np.zeros(1), np.zeros(1), listed.debts)
    return Market(
        listed=listed,
        settings=settings,
        shocks={},
        kept=1 + nothing,
        unpaid=nothing,
        cash_needed=nothing,
        buffer=row("liquid_assets"),
        sales=no_sales,
        distance_to_default=row("distance_to_default"),
        distance_held=nothing > 0,
    )


def direct_loss(market: Market, shocks: Columns) -> Market:
    listed = market.listed
    after_equity: Values = 1.0
    if shocks["equity"].any():
        fallen = listed["market_cap"] * (1 - shocks["equity"])
        assets = implied_assets(fallen, listed["asset_volatility"], listed["strike"], listed["rate"])
        after_equity = np.where(shocks["equity"] == 0, 1.0, assets / listed["asset_value"])
    after_rates = np.exp(-listed["duration_gap"] * shocks["rates"])
    after_credit = np.maximum(1 - written_off(listed.columns, shocks), 0)
    wholesale = (listed["secured_funding"] + listed["unsecured_wholesale"]) / listed["total_assets"]
    after_funding = np.maximum(1 - shocks["funding_spread"] * wholesale, 0)
    return replace(market, shocks=shocks, kept=market.kept * after_rates * after_equity * after_credit * after_funding)


def report_effects(listed: Listed, shocks: Columns, new_capital: Values = 0.0) -> tuple[Values, Values]:
    """The further run of uninsured deposits, and the share of value that rates take off securities."""
    if listed.bonds is None:
        return 0.0, 0.0
    added = listed.bonds.added_losses(shocks["rates"])
    unrealised = listed["securities_loss"] + listed["loans_loss"] + added.sum(axis=0)
    capital = listed["tier1_capital"] - book_loss(listed.columns, shocks) + new_capital * listed["total_assets"]
    underwater = listed["marked"] & (capital < unrealised)
    before = price(listed["securities_loss"], listed["securities"], listed["securities_held"])
    after = price(listed["securities_loss"] + added[0], listed["securities"], listed["securities_held"])
    return further_run(listed.columns, shocks, underwater), 1 - after / before


def cash_calls(market: Market) -> Market:
    """The cash needed, and the buffer after haircuts and the move in rates."""
    listed = market.listed
    shocks = market.shocks
    need = cash_needed(listed.columns, shocks)
    liquid = listed["liquid_assets"]
    if listed.bonds is None:
        return replace(market, cash_needed=need, buffer=liquid * (1 - shocks["haircut"]))
    further, fall = report_effects(listed, shocks, shocks["capital_added"] - market.unpaid)
    securities = np.nan_to_num(np.clip(liquid - np.nan_to_num(listed["cash"]), 0, listed["securities"]))
    fetched = np.maximum((1 - fall) * (1 - shocks["haircut"]), listed["central_bank_lending"])
    buffer = (liquid - securities) * (1 - shocks["haircut"]) + securities * fetched
    return replace(market, cash_needed=need + further, buffer=buffer)


def _sellers(market: Market, kept: Array, to_raise: Array) -> Sellers:
    shocks = market.shocks
    volatility = market.listed.debts.volatility * (1 + shocks["volatility"])
    return Sellers(kept, shocks["capital_added"], to_raise, added_spread(shocks, market.settings), volatility)


def sellers(market: Market) -> Sellers:
    """They raise cash as the parameter `sales` says."""
    to_raise = np.maximum(market.cash_needed - market.buffer, 0)
    if market.settings["sales"] == "pro_rata":  # But the buffer cannot give more than it holds.
        illiquid = market.listed["illiquid_assets"]
        whole = illiquid + market.buffer
        share = np.divide(illiquid, whole, out=np.ones_like(whole), where=whole > 0)
        to_raise = np.maximum(market.cash_needed * share, to_raise)
    return _sellers(market, market.kept * (1 - market.unpaid), to_raise)


def sellers_in_a_run(market: Market) -> Sellers:
    """Those whose discount the cash ladder takes. As in the ladder, the buffer goes first.

    A gain from a negative duration gap is left out, or a rise in rates would make a bank's loans cheaper to sell.
    """
    without_gain = np.exp(np.minimum(market.listed["duration_gap"], 0) * market.shocks["rates"])
    return _sellers(market, market.kept * without_gain, np.maximum(market.cash_needed - market.buffer, 0))


def _no_safer(shocked: Array, unshocked: Array, rise: Array) -> tuple[Array, Array]:
    """Near the default point more volatility lowers a risk. Under a rise the worse is taken, and marked as held."""
    held = (rise > 0) & (unshocked > shocked)
    return np.where(held, unshocked, shocked), held


def default_risk(market: Market) -> Market:
    listed = market.listed
    assets = listed["asset_value"] * market.sales.left
    rise = market.shocks["volatility"]
    shocked, unshocked = (
        distance_to_default(assets, volatility, listed["default_point"], listed["drift"])
        for volatility in (listed["asset_volatility"] * (1 + rise), listed["asset_volatility"])
    )
    risk, held = _no_safer(-shocked, -unshocked, rise)
    return replace(market, distance_to_default=-risk, distance_held=held)
