"""Steps 1 to 4 of a scenario: direct loss, cash needed, fire sales until they settle, and default risk.

Shocks are fractions in arrays of scenarios by institutions, so that a batch of scenarios runs at once.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from ews.arrays import Array, Values
from ews.errors import CannotCompute
from ews.institutions.discount import liquidity_discount
from ews.institutions.geske import Debts
from ews.institutions.kmv import distance_to_default
from ews.institutions.options import implied_assets
from ews.parameters import Settings
from scenarios.engine.funding import capital_after, cash_needed, further_run, sale_cap_reached, written_off
from scenarios.engine.ladder import price
from scenarios.engine.listed import Baseline

TOLERANCE = 1e-10  # Change in a round's loss, as a share of book assets.
MAX_ROUNDS = 20_000
LEAST_LEFT = 1e-9  # Assets cannot fall below nothing, and the formulas take their logarithm.
Sellers = Literal["nobody", "own", "all"]


@dataclass(frozen=True)
class Outcome:
    """Arrays of scenarios by institutions; `price_fall` and `rounds` have one value a scenario.

    `kept` is the share of assets after the direct loss, and `left` the share after fire sales and any new capital.
    `lost` is the share that the shock and the sales cost.
    `spiral` marks a seller that the shock drives to the worst sale discount.
    `volatility_floor` marks where more volatility would have lowered a PD, and was not allowed to.
    """

    kept: Array
    left: Array
    lost: Array
    cash_needed: Array
    buffer: Array
    sold: Array
    shortfall: Array
    spread: Array
    discount: Array
    spiral: Array
    distance_to_default: Array
    pd: Array
    economic_pd: Array
    liquidity_pd: Array
    volatility_floor: Array
    price_fall: Array
    rounds: Array

    @property
    def buffer_exhausted(self) -> Array:
        return (self.cash_needed > 0) & (self.cash_needed >= self.buffer)


def direct_share_kept(base: Baseline, shocks: Mapping[str, Array]) -> Array:
    after_equity = np.ones_like(shocks["equity"])
    if shocks["equity"].any():
        fallen = base["market_cap"] * (1 - shocks["equity"])
        assets = implied_assets(fallen, base["asset_volatility"], base["strike"], base["rate"])
        after_equity = np.where(shocks["equity"] == 0, 1.0, assets / base["asset_value"])
    wholesale = (base["secured_funding"] + base["unsecured_wholesale"]) / base["total_assets"]
    after_funding = np.maximum(1 - shocks["funding_spread"] * wholesale, 0)
    after_credit = np.maximum(1 - written_off(base.columns, shocks), 0)
    return np.exp(-base["duration_gap"] * shocks["rates"]) * after_equity * after_credit * after_funding


def report_effects(base: Baseline, shocks: Mapping[str, Array], capital: Values = 0.0) -> tuple[Values, Values]:
    """The further run of uninsured deposits, and the share of value that rates take off securities."""
    if base.bonds is None:
        return 0.0, 0.0
    added = base.bonds.added_losses(shocks["rates"])
    loss = base["securities_loss"] + base["loans_loss"] + added.sum(axis=0)
    underwater = base["marked"] & (capital_after(base.columns, shocks) + capital * base["total_assets"] < loss)
    before, after = (
        price(base["securities_loss"] + more, base["securities"], base["securities_held"]) for more in (0, added[0])
    )
    return further_run(base.columns, shocks, underwater), 1 - after / before


def cash_calls(
    base: Baseline, shocks: Mapping[str, Array], sales: str, capital: Values = 0.0
) -> tuple[Array, Array, Array]:
    """The cash needed, the buffer after haircuts and the move in rates, and the cash to raise from illiquid assets."""
    need, illiquid = cash_needed(base.columns, shocks), base["illiquid_assets"]
    buffer = base["liquid_assets"] * (1 - shocks["haircut"])
    if base.bonds is not None:
        further, fall = report_effects(base, shocks, capital)
        securities = np.nan_to_num(np.clip(base["liquid_assets"] - np.nan_to_num(base["cash"]), 0, base["securities"]))
        fetched = np.maximum((1 - fall) * (1 - shocks["haircut"]), base["central_bank_lending"])
        need, buffer = (
            need + further,
            (base["liquid_assets"] - securities) * (1 - shocks["haircut"]) + securities * fetched,
        )
    beyond_buffer = np.maximum(need - buffer, 0)
    if sales == "buffer_first":
        return need, buffer, beyond_buffer
    # In proportion, but the buffer cannot give more than it holds.
    share = np.divide(illiquid, illiquid + buffer, out=np.ones_like(need), where=illiquid + buffer > 0)
    return need, buffer, np.maximum(need * share, beyond_buffer)


def run_chain(
    base: Baseline,
    shocks: Mapping[str, Array],
    settings: Settings,
    *,
    sellers: Sellers = "all",
    capital: Values = 0.0,
    unpaid: Values = 0.0,
    must_settle: bool = True,
    tolerance: float = TOLERANCE,
    sales: str = "",
) -> Outcome:
    """`sellers` says whose sales an institution feels. `capital` is new equity, as a share of assets before the shock.

    Each scenario stops iterating as it settles, so its figures do not depend on the others in the batch.
    A search closes in on tipping points by design, so it turns off `must_settle` and takes the last round.
    `sales` takes the place of the parameter. `unpaid` is the share of assets that is lost on failed banks.
    """
    *arrays, capital = np.broadcast_arrays(*map(np.atleast_2d, shocks.values()), capital)
    shocks = dict(zip(shocks, arrays, strict=True))
    kept = direct_share_kept(base, shocks) * (1 - unpaid)
    need, buffer, to_raise = cash_calls(base, shocks, sales or settings["sales"], capital - unpaid)
    if sellers == "nobody":
        to_raise = np.zeros_like(to_raise)
    rise = 1 + shocks["volatility"]
    debts = Debts.at(base.debts.k1, base.debts.k2, base.debts.rate, base.debts.volatility * rise)
    # The first term is zero except on the market basis, where the CDS premium takes the model's change.
    added = (
        (base["spread"] - base.model_spread)
        + shocks["funding_spread"]
        + settings.fraction("capital_cost") * shocks["haircut"]
    )
    cap, sale_cap = settings.fraction("discount_cap"), settings.fraction("max_sale_discount")
    illiquid, book = base["illiquid_assets"], base["total_assets"]

    loss, left, spread, discount, sold = (np.zeros_like(kept) for _ in range(5))
    fall, rounds = np.zeros(len(kept)), np.zeros(len(kept), dtype=int)
    active = np.arange(len(kept))
    for _ in range(MAX_ROUNDS):
        left[active] = np.maximum(kept[active] * (1 - loss[active] / book), LEAST_LEFT) + capital[active]
        model = debts[active].spread(base["geske_asset_value"] * left[active], settings["spread_basis"])
        spread[active] = np.maximum(model + added[active], 0)
        discount[active] = liquidity_discount(spread[active], cap)
        cost = np.minimum(discount[active], sale_cap)
        sold[active] = np.minimum(to_raise[active] / (1 - cost), illiquid)
        felt = sold[active] if sellers == "own" else sold[active].sum(axis=1, keepdims=True)
        falls = -np.expm1(-settings["price_impact"] * felt / base.market.size)
        fall[active] = falls.max(axis=1)
        new_loss = sold[active] * cost + illiquid * falls
        moving = (np.abs(new_loss - loss[active]) > tolerance * book).any(axis=1)
        loss[active] = new_loss
        rounds[active] += 1
        active = active[moving]
        if not active.size:
            break
    if active.size and must_settle:
        raise CannotCompute("Fire sales do not settle: a scenario sits on a tipping point. Move a shock slightly.")

    raised = sold * (1 - np.minimum(discount, sale_cap))
    return Outcome(
        kept=kept,
        left=left,
        lost=1 - left + capital,
        cash_needed=need,
        buffer=buffer,
        sold=sold,
        # What is left of the buffer makes up for sales that fall short of their share.
        shortfall=np.where(sold < illiquid, 0.0, np.maximum(need - buffer - raised, 0)),
        spread=spread,
        discount=discount,
        spiral=(sold > 0) & sale_cap_reached(discount, settings) & ~sale_cap_reached(base["discount"], settings),
        price_fall=fall,
        rounds=rounds,
        **_default_risk(base, debts, left, discount, rise),
    )


def _default_risk(base: Baseline, debts: Debts, left: Array, discount: Array, rise: Array) -> dict[str, Array]:
    """Near the default point more volatility lowers a PD, so under a rise the worse of the two is taken."""
    assets, geske_assets = base["asset_value"] * left, base["geske_asset_value"] * left

    def risks(at: Debts, factor: Array | float) -> Array:
        distance = distance_to_default(assets, base["asset_volatility"] * factor, base["default_point"], base["drift"])
        return np.stack([-distance, at.economic_pd(geske_assets), at.liquidity_pd(geske_assets, discount)])

    shocked, unshocked = risks(debts, rise), risks(base.debts, 1.0)
    binds = (rise > 1) & (unshocked > shocked)
    worst = np.where(binds, unshocked, shocked)
    return {
        "distance_to_default": -worst[0],
        "pd": ndtr(worst[0]),
        "economic_pd": worst[1],
        "liquidity_pd": worst[2],
        "volatility_floor": binds.any(axis=0),
    }
