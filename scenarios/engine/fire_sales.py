"""Sales lower prices, lower assets widen the discount, and a wider discount forces more sales, until it settles."""

from dataclasses import dataclass, fields

import numpy as np

from ews.arrays import Array
from ews.errors import CannotCompute
from ews.institutions.discount import liquidity_discount
from ews.institutions.geske import Debts
from ews.parameters import Settings
from scenarios.engine.channels import Channels
from scenarios.engine.listed import Listed

MAX_ROUNDS = 20_000
NEARLY = 1e-5  # Of book assets. Larger rounds are taken one by one, so that no step leaps over a tipping point.
STEADY = 0.9  # So are rounds that shrink by less than this.
STRAIGHT = 2e-10  # A line's error grows with the product of its step and the move along it, as shares of assets.
LEAST_LEFT = 1e-9  # Assets cannot fall below nothing, and the formulas take their logarithm.


@dataclass(frozen=True)
class Sellers:
    """Arrays of scenarios by institutions. `kept` and `new_capital` are shares of the assets before the shock."""

    kept: Array
    new_capital: Array
    to_raise: Array
    added_spread: Array
    volatility: Array


@dataclass(frozen=True)
class FireSales:
    """Arrays of scenarios by institutions; `price_fall` and `rounds` have one value a scenario.

    `left` is the share of assets after the sales and any new capital. `debts` are priced at the shocked volatility.
    """

    left: Array
    sold: Array
    spread: Array
    discount: Array
    price_fall: Array
    rounds: Array
    debts: Debts

    def __getitem__(self, rows: slice) -> "FireSales":
        return FireSales(*(getattr(self, item.name)[rows] for item in fields(self)))


def fire_sales(listed: Listed, cases: list[Sellers], settings: Settings, channels: Channels) -> list[FireSales]:
    """Each case's sales. They are settled together, since a round takes hardly longer for more scenarios."""
    shape = np.broadcast_shapes(*(value.shape for case in cases for value in vars(case).values()))
    stacked = {name: np.vstack([np.broadcast_to(vars(case)[name], shape) for case in cases]) for name in vars(cases[0])}
    settled = _settled(listed, Sellers(**stacked), settings, channels)
    return [settled[start : start + shape[0]] for start in range(0, len(settled.left), shape[0])]


def _still_to_come(size: Array, last_size: Array) -> Array:
    """All later rounds as a multiple of this one, once rounds are small and shrink geometrically (Aitken's step)."""
    ratio = size / last_size
    return np.where((size < NEARLY) & (ratio < STEADY), ratio / (1 - np.minimum(ratio, STEADY)), 0)


class _Spreads:
    """Geske's spread as assets fall. Pricing is most of a round's cost, and in late rounds most assets hardly move.

    So assets that are close to where they were last priced follow the line through their last two prices.
    """

    def __init__(self, debts: Debts, assets: Array, basis: str) -> None:
        self._debts = debts
        self._assets = np.broadcast_to(assets, debts.critical.shape)
        self._basis = basis
        self._left, self._spread, self._step, self._slope = np.full((4, *self._assets.shape), np.nan)

    def at(self, rows: Array, left: Array) -> Array:
        """For these scenarios, with these shares of assets left."""
        moved = left - self._left[rows]
        spread = self._spread[rows] + self._slope[rows] * moved
        step = self._step[rows]
        far = np.isnan(spread) | (np.abs(moved) > step) | (np.abs(moved) * step > STRAIGHT)
        row, column = np.nonzero(far)
        cells = rows[row], column
        priced = spread[far] = self._debts[cells].spread(self._assets[cells] * left[far], self._basis)
        with np.errstate(invalid="ignore"):  # Assets that have not moved give no slope.
            self._slope[cells] = (priced - self._spread[cells]) / moved[far]
        self._step[cells] = np.abs(moved[far])
        self._left[cells] = left[far]
        self._spread[cells] = priced
        return spread


def _settled(listed: Listed, sellers: Sellers, settings: Settings, channels: Channels) -> FireSales:
    """Each scenario stops as it settles, so its figures do not depend on the others in the batch."""
    debts = Debts.at(listed.debts.k1, listed.debts.k2, listed.debts.rate, sellers.volatility)
    spreads = _Spreads(debts, listed["geske_asset_value"], settings["spread_basis"])
    # The difference is zero except on the market basis, where the CDS premium takes the model's change.
    added = (listed["spread"] - listed.model_spread) + sellers.added_spread
    to_raise = np.zeros_like(sellers.to_raise) if channels.sellers == "nobody" else sellers.to_raise
    illiquid = listed["illiquid_assets"]
    book = listed["total_assets"]

    loss, left, spread, discount, sold = (np.zeros_like(sellers.kept) for _ in range(5))
    fall = np.zeros(len(loss))
    rounds = np.zeros(len(loss), dtype=int)
    last_size = np.full(len(loss), np.nan)
    active = np.arange(len(loss))
    for _ in range(MAX_ROUNDS):
        after_sales = np.maximum(sellers.kept[active] * (1 - loss[active] / book), LEAST_LEFT)
        left[active] = after_sales + sellers.new_capital[active]
        spread[active] = np.maximum(spreads.at(active, left[active]) + added[active], 0)
        discount[active] = liquidity_discount(spread[active], settings.fraction("discount_cap"))
        cost = np.minimum(discount[active], settings.fraction("max_sale_discount"))
        sold[active] = np.minimum(to_raise[active] / (1 - cost), illiquid)
        felt = sold[active] if channels.sellers == "own" else sold[active].sum(axis=1, keepdims=True)
        falls = -np.expm1(-settings["price_impact"] * felt / listed.market.size)
        fall[active] = falls.max(axis=1)
        new_loss = sold[active] * cost + illiquid * falls
        change = (new_loss - loss[active]) / book
        size = np.abs(change).max(axis=1)
        to_come = _still_to_come(size, last_size[active])
        loss[active] = new_loss + to_come[:, None] * change * book
        last_size[active] = np.where(to_come, np.nan, size)
        moving = size > channels.tolerance
        rounds[active] += 1
        active = active[moving]
        if not active.size:
            break
    if active.size and channels.must_settle:
        raise CannotCompute("Fire sales do not settle: a scenario sits on a tipping point. Move a shock slightly.")
    return FireSales(left, sold, spread, discount, fall, rounds, debts)
