"""The cash ladder: a bank meets a run from its cash, then its securities, then its loans, and pays for it in capital.

Figures are arrays of scenarios by banks. No bank's depend on another's, except through the discount that it is given.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import brentq

from ews.arrays import Array
from ews.institutions.discount import liquidity_discount
from ews.parameters import Settings
from ews.results import CompactRepr
from scenarios.engine.banks import Banks
from scenarios.engine.funding import (
    UNINSURED_SHOCKS,
    Columns,
    added_spread,
    book_loss,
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
class Sources(CompactRepr):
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
    """`before_sales` is tier 1 after all losses but those on sales. Each figure is computed when first asked for.

    Capital bears the whole run even where the bank does not last, so that an early end never flatters it.
    The unrealised losses on securities and on loans are nil where they are not known. Unless the bank sells
    `at_a_loss`, everything fetches its book value, which shows what the sales themselves cost.
    """

    bank: Banks
    settings: Settings
    shocks: Columns
    before_sales: Array
    securities_loss: Array
    loans_loss: Array
    cash_needed: Array
    discount: Array
    at_a_loss: bool = True

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(self.discount.shape, *(sizes.shape for sizes in self.shocks.values()))

    @cached_property
    def unrealised_loss(self) -> Array:
        return self.securities_loss + self.loans_loss

    @cached_property
    def sources(self) -> Sources:
        bank = self.bank
        securities_price = loans_price = np.ones((1, 1))
        if self.at_a_loss:
            securities_price = price(self.securities_loss, bank["securities"], bank["securities_held"])
            loans_price = price(self.loans_loss, bank["loans"], bank["loans_held"]) * (1 - self.discount)
        lent = bank["central_bank_lending"] * bank["securities"]
        marked = bank["securities"] * securities_price
        uncut = np.maximum(marked, lent)
        haircut = self.shocks["haircut"]
        return Sources(
            cash=bank["cash"],
            lent=lent,
            securities=np.maximum(marked * (1 - haircut), lent) if haircut.any() else uncut,
            securities_uncut=uncut,
            loans=bank["loans"] * loans_price,
            securities_cost=np.where(bank["central_bank_lending"], 0, _cost(securities_price)),
            loans_cost=_cost(loans_price),
        )

    @cached_property
    def realised_loss(self) -> Array:
        return np.broadcast_to(self.sources.realised(self.cash_needed), self.shape)

    @cached_property
    def capital(self) -> Array:
        return self.before_sales - self.realised_loss

    @property
    def capital_lost(self) -> Array:
        return self.bank["tier1_capital"] - self.capital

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
        at_once = sources.cash + sources.lent
        soon = sources.cash + sources.securities
        with np.errstate(divide="ignore", invalid="ignore"):
            covered = [stock * _ROUNDING / self.cash_needed for stock in (at_once, soon, soon + sources.loans)]
        first, second, third = (self.gone[1:].searchsorted(share, side="right") for share in covered)
        securities_day, loans_day = self.first_days
        met = np.where(first + 1 < securities_day, first, np.where(second + 1 < loans_day, second, third))
        return np.broadcast_to(met, self.shape)

    @cached_property
    def days_of_capital(self) -> Array:
        """The days that end with some tier 1 left, by bisection among the banks that end the run with none."""
        days = self.settings["run_days"]
        bust = np.nonzero(self.capital <= 0)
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


def opening(banks: Banks, settings: Settings) -> Ladder:
    tier1, on_securities, on_loans = (banks[name][None] for name in ("tier1_capital", "securities_loss", "loans_loss"))
    nothing = np.zeros_like(tier1)
    return Ladder(banks, settings, {}, tier1, on_securities, on_loans, cash_needed=nothing, discount=nothing)


def direct_loss(ladder: Ladder, shocks: Columns) -> Ladder:
    bank = ladder.bank
    on_securities, on_loans = bank.bonds.added_losses(shocks["rates"])
    added = shocks["capital_added"] * bank["total_assets"]
    return replace(
        ladder,
        shocks=shocks,
        before_sales=ladder.before_sales - book_loss(bank.columns, shocks) + added,
        securities_loss=ladder.securities_loss + on_securities,
        loans_loss=ladder.loans_loss + on_loans,
    )


def cash_calls(ladder: Ladder) -> Ladder:
    need = cash_needed(ladder.bank.columns, ladder.shocks)
    if any(ladder.shocks[name].any() for name in UNINSURED_SHOCKS):
        underwater = ladder.bank["marked"] & (ladder.before_sales < ladder.unrealised_loss)
        need = need + further_run(ladder.bank.columns, ladder.shocks, underwater)
    return replace(ladder, cash_needed=need)


def sales(ladder: Ladder, of_listed: Array, at_a_loss: bool = True) -> Ladder:
    """`of_listed` has the listed institutions' discounts. The other banks' come from their spreads."""
    bank = ladder.bank
    added = added_spread(ladder.shocks, ladder.settings)
    cap = ladder.settings.fraction("discount_cap")
    if added.shape[1] == 1:
        discount = liquidity_discount(bank.spreads + added, cap)[:, bank.spread_at]
    else:
        discount = liquidity_discount(bank.spreads[bank.spread_at] + added, cap)
    discount = np.broadcast_to(discount, (max(len(discount), len(of_listed)), len(bank.rows))).copy()
    discount[:, bank.is_listed] = of_listed[:, bank.listed_at[bank.is_listed]]
    worst = ladder.settings.fraction("max_sale_discount")
    return replace(ladder, discount=np.minimum(discount, worst), at_a_loss=at_a_loss)
