"""The cash ladder: a bank meets a run from its cash, then its securities, then its loans, and pays for it in capital.

Figures are arrays of scenarios by banks. No bank's depend on another's, except through the discount that it is given.
"""

from dataclasses import dataclass, fields
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import brentq

from ews.arrays import Array, Values
from ews.institutions.bonds import Bonds
from ews.parameters import Settings
from scenarios.engine.funding import (
    UNINSURED_SHOCKS,
    Columns,
    capital_after,
    cash_needed,
    further_run,
    sale_cap_reached,
)

LEAST_PRICE = 1e-9
_ROUNDING = 1 + 1e-12  # So that a need which is met exactly is met in any money unit.


@lru_cache(64)
def share_gone(days: int, half_life: float) -> Array:
    """The share of a run that has left by the end of each day, from day 0: half by `half_life`, and all by `days`.

    Each day's outflow is a fixed fraction of the one before, and never more.
    """
    passed = np.arange(days + 1) / days
    if half_life >= days / 2 * (1 - 1e-6):
        return passed
    decay = brentq(lambda rate: np.expm1(-rate * half_life / days) / np.expm1(-rate) - 0.5, 1e-9, days / half_life)
    return np.expm1(-decay * passed) / np.expm1(-decay)


@dataclass(frozen=True)
class Sources:
    """What each source can raise, and the capital that a unit raised from it costs.

    `securities` is after the haircut and `securities_uncut` before. `lent` is the part that the central bank gives.
    """

    cash: Array
    lent: Array
    securities: Array
    securities_uncut: Array
    loans: Array
    securities_cost: Array
    loans_cost: Array

    def at(self, cells: tuple[Array, ...], shape: tuple[int, ...]) -> "Sources":
        return Sources(*(np.broadcast_to(getattr(self, field.name), shape)[cells] for field in fields(self)))

    def drawn(self, need: Array, securities: Array) -> tuple[Array, Array]:
        """The cash raised from securities, which can give so much, and from loans."""
        beyond = np.maximum(need - self.cash, 0)
        first = np.minimum(beyond, securities)
        return first, np.minimum(beyond - first, self.loans)

    def realised(self, need: Array) -> Array:
        """The loss on what is sold. A haircut moves sales from securities to loans, which never makes them cheaper."""
        securities, loans = self.drawn(need, self.securities_uncut)
        loss = securities * self.securities_cost + loans * self.loans_cost
        if self.securities is self.securities_uncut:
            return loss
        moved = self.drawn(need, self.securities)[1] - loans
        return loss + moved * np.maximum(self.loans_cost - self.securities_cost, 0)


@dataclass(frozen=True)
class Ladder:
    """`before_sales` is tier 1 after credit losses and dearer funding. Each figure is computed when first asked for.

    Capital bears the whole run even where the bank does not last, so that an early end never flatters it.
    `unrealised_loss` is nil where it is not known.
    """

    bank: Columns
    settings: Settings
    before_sales: Array
    unrealised_loss: Array
    cash_needed: Array
    sources: Sources
    discount: Array
    shape: tuple[int, ...]

    @cached_property
    def realised_loss(self) -> Array:
        return np.broadcast_to(self.sources.realised(self.cash_needed), self.shape)

    @cached_property
    def capital(self) -> Array:
        return self.before_sales - self.realised_loss

    @property
    def marked_capital(self) -> Array:
        share = (self.before_sales - self.unrealised_loss) / self.bank["total_assets"]
        return np.broadcast_to(np.where(self.bank["marked"], share, np.nan), self.shape)

    @property
    def shortfall(self) -> Array:
        """The capital that would restore both minimums."""
        least = np.fmax(
            self.settings.fraction("minimum_leverage") * self.bank["total_assets"],
            self.settings.fraction("minimum_tier1_ratio") * self.bank["risk_weighted_assets"],
        )
        return np.where(self.capital * _ROUNDING >= least, 0, least - self.capital)

    @property
    def spiral(self) -> Array:
        """Who sells loans at the worst discount."""
        sells = self.cash_needed > self.sources.cash + self.sources.securities
        return np.broadcast_to(sells & sale_cap_reached(self.discount, self.settings), self.shape)

    @property
    def first_days(self) -> tuple[int, int]:
        """Of securities and of loans, which are never sold before securities."""
        securities = self.settings["securities_day"]
        return securities, max(securities, self.settings["loans_day"])

    @property
    def gone(self) -> Array:
        return share_gone(self.settings["run_days"], self.settings["run_half_life"])

    @cached_property
    def days_of_cash(self) -> Array:
        """The days that are met in full before the first that is not."""
        sources = self.sources
        at_once, soon = sources.cash + sources.lent, sources.cash + sources.securities
        with np.errstate(divide="ignore", invalid="ignore"):
            covered = [stock * _ROUNDING / self.cash_needed for stock in (at_once, soon, soon + sources.loans)]
        first, second, third = (self.gone[1:].searchsorted(share, side="right") for share in covered)
        securities_day, loans_day = self.first_days
        met = np.where(first + 1 < securities_day, first, np.where(second + 1 < loans_day, second, third))
        return np.broadcast_to(met, self.shape)

    @cached_property
    def days_of_capital(self) -> Array:
        """The days that end with some tier 1 left, by bisection among the banks that end the run with none."""
        days, bust = self.settings["run_days"], np.nonzero(self.capital <= 0)
        sources = self.sources.at(bust, self.shape)
        need, capital = (np.broadcast_to(figure, self.shape)[bust] for figure in (self.cash_needed, self.before_sales))
        low, high = np.zeros(len(need), dtype=int), np.full(len(need), days)
        for _ in range(days.bit_length()):
            middle = (low + high) // 2
            lasts = sources.realised(need * self.gone[middle]) < capital
            low, high = np.where(lasts, middle, low), np.where(lasts, high, middle)
        lasted = np.full(self.shape, float(days))
        lasted[bust] = low
        return lasted

    @property
    def survival_days(self) -> Array:
        return np.minimum(self.days_of_cash, self.days_of_capital)

    @property
    def sunk(self) -> Array:
        return (self.days_of_cash < self.settings["run_days"]) | (self.capital <= 0)

    @property
    def insolvent(self) -> Array:
        """Sunk, and with no tier 1 after the run or marked to market. The others who are sunk lack only cash."""
        return self.sunk & ((self.capital <= 0) | (self.marked_capital < 0))

    @property
    def ends_for_capital(self) -> Array:
        """On a day that cannot be met, cash is the cause: what could not be sold has cost nothing yet."""
        return (self.days_of_capital < self.days_of_cash) | (self.before_sales <= 0)


def price(loss: Array, book: Array, held: Array) -> Array:
    """Marked value as a share of book value. Maturities that exceed the balance sheet give only their rate of loss."""
    whole = np.fmax(book, held)
    return np.maximum(1 - loss / np.where(whole > 0, whole, np.inf), LEAST_PRICE)


def _cost(fetched: Array) -> Array:
    """Gains are not counted, or a larger run would raise capital."""
    return np.maximum(1 / fetched - 1, 0)


def run_ladder(
    bank: Columns,
    bonds: Bonds,
    shocks: Columns,
    discount: Array,
    settings: Settings,
    *,
    capital: Values = 0.0,
    at_a_loss: bool = True,
) -> Ladder:
    """`shocks` are fractions with a row a scenario. `capital` is new tier 1, as a share of assets.

    Without `at_a_loss` everything sells at its book value, which shows what the sales themselves cost.
    """
    shape = np.broadcast_shapes(discount.shape, np.shape(capital), *(sizes.shape for sizes in shocks.values()))
    added = bonds.added_losses(shocks["rates"])
    on_securities, on_loans = bank["securities_loss"] + added[0], bank["loans_loss"] + added[1]
    before_sales, loss = capital_after(bank, shocks) + capital * bank["total_assets"], on_securities + on_loans
    need = cash_needed(bank, shocks)
    if any(shocks[name].any() for name in UNINSURED_SHOCKS):
        need = need + further_run(bank, shocks, bank["marked"] & (before_sales < loss))

    securities_price = price(on_securities, bank["securities"], bank["securities_held"])
    discount = np.minimum(discount, settings.fraction("max_sale_discount"))
    loans_price = price(on_loans, bank["loans"], bank["loans_held"]) * (1 - discount)
    if not at_a_loss:
        securities_price = loans_price = np.ones((1, 1))
    lent, marked = bank["central_bank_lending"] * bank["securities"], bank["securities"] * securities_price
    uncut = np.maximum(marked, lent)
    sources = Sources(
        cash=bank["cash"],
        lent=lent,
        securities=np.maximum(marked * (1 - shocks["haircut"]), lent) if shocks["haircut"].any() else uncut,
        securities_uncut=uncut,
        loans=bank["loans"] * loans_price,
        securities_cost=_cost(securities_price) * ~bank["central_bank_lending"],
        loans_cost=_cost(loans_price),
    )
    return Ladder(bank, settings, before_sales, loss, need, sources, discount, shape)
