"""Geske's model with debts K1 due in one year and K2 in two (Chen, He and Lin, equations 5 to 9).

    E = V M(y+, z+; rho) - K2 exp(-2r) M(y-, z-; rho) - K1 exp(-r) N(y-),    rho = sqrt(1/2),

where y measures V against the critical value over one year, and z measures it against K2 over two.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, owens_t

from ews.arrays import Array, Values
from ews.institutions.options import call, implied_assets

RHO = np.sqrt(0.5)


def bivariate_normal(h: Values, k: Values, rho: float) -> Array:
    """P(X <= h, Y <= k) for standard normals with correlation rho, by Owen's T function."""
    h, k = (np.where(np.abs(x) < 1e-100, 1e-100, x) for x in (h, k))
    root = np.sqrt(1 - rho**2)
    tails = owens_t(h, (k / h - rho) / root) + owens_t(k, (h / k - rho) / root)
    return np.clip((ndtr(h) + ndtr(k)) / 2 - tails - 0.5 * ((h < 0) != (k < 0)), 0, 1)


@dataclass(frozen=True)
class Debts:
    """Two debts at one asset volatility. Shareholders default in a year if assets are below `critical`."""

    k1: Array
    k2: Array
    rate: Array
    volatility: Array
    critical: Array

    @classmethod
    def at(cls, k1: Values, k2: Values, rate: Values, volatility: Values) -> "Debts":
        # A debt of zero is the limit of a tiny one.
        least = 1e-14 * (k1 + k2)
        first, second, r, sigma = np.broadcast_arrays(np.maximum(k1, least), np.maximum(k2, least), rate, volatility)
        return cls(first, second, r, sigma, implied_assets(first, sigma, second, r))

    def __getitem__(self, rows: Array | tuple[Array, Array]) -> "Debts":
        return Debts(self.k1[rows], self.k2[rows], self.rate[rows], self.volatility[rows], self.critical[rows])

    def _y_minus(self, assets: Values) -> Array:
        return (np.log(assets / self.critical) + self.rate) / self.volatility - self.volatility / 2

    def equity(self, assets: Values) -> tuple[Array, Array]:
        """The value of equity and its derivative by the asset value."""
        over_two = self.volatility * np.sqrt(2)
        y = self._y_minus(assets)
        z = (np.log(assets / self.k2) + 2 * self.rate) / over_two - over_two / 2
        delta = bivariate_normal(y + self.volatility, z + over_two, RHO)
        discount = np.exp(-self.rate)
        paid = discount * (self.k1 * ndtr(y) + self.k2 * discount * bivariate_normal(y, z, RHO))
        return assets * delta - paid, delta

    def spread(self, assets: Values, basis: str) -> Array:
        """`senior`: the one-year spread on K1. Else s in V - E = K1 exp(-(r + s)) + K2 exp(-2 (r + s))."""
        if basis == "senior":
            factor = (assets - call(assets, self.volatility, self.k1, self.rate)[0]) / self.k1
        else:
            debt = assets - self.equity(assets)[0]
            factor = 2 * debt / (self.k1 + np.sqrt(self.k1**2 + 4 * self.k2 * np.maximum(debt, 0)))
        return np.maximum(-np.log(np.maximum(factor, 1e-300)) - self.rate, 0)

    def economic_pd(self, assets: Values) -> Array:
        """The chance that assets end the year below the critical value."""
        return ndtr(-self._y_minus(assets))

    def liquidity_pd(self, assets: Values, discount: Values) -> Array:
        """The chance that assets, sold at the discount, end the year below K1."""
        return ndtr(self.volatility / 2 - (np.log(assets * (1 - discount) / self.k1) + self.rate) / self.volatility)


def _assets(debts: Debts, equity: Array) -> Array:
    """Newton's steps down from the value with riskless debt; equity is convex in the assets."""
    discount = np.exp(-debts.rate)
    assets = equity + discount * (debts.k1 + debts.k2 * discount)
    active = np.arange(assets.size)
    for _ in range(100):
        value, delta = debts[active].equity(assets[active])
        step = (value - equity[active]) / np.maximum(delta, 1e-300)
        assets[active] = np.maximum(assets[active] - step, equity[active])
        active = active[np.abs(step) > 1e-11 * assets[active]]
        if not active.size:
            break
    return assets


def solve_geske(
    equity: Array, equity_volatility: Array, k1: Array, k2: Array, rate: Array
) -> tuple[Array, Array, Array]:
    """Asset value, asset volatility and whether they were found, from E and sigma_E = sigma V (dE/dV) / E.

    The root in log sigma lies between the volatility with riskless debt and that with no debt. It is found by
    secant steps, and by halving that bracket whenever a step would leave it.
    """
    discount = np.exp(-rate)
    high = np.log(equity_volatility)
    low = high + np.log(equity / (equity + discount * (k1 + k2 * discount)))
    guess = low.copy()
    assets = np.empty_like(low)
    last_guess, last_gap = np.full_like(low, np.nan), np.full_like(low, np.nan)
    converged = np.zeros(low.shape, dtype=bool)
    active = np.arange(low.size)
    for _ in range(100):
        x = guess[active]
        debts = Debts.at(k1[active], k2[active], rate[active], np.exp(x))
        assets[active] = _assets(debts, equity[active])
        leverage = assets[active] * debts.equity(assets[active])[1] / equity[active]
        gap = x + np.log(np.maximum(leverage, 1e-300) / equity_volatility[active])
        done = np.abs(gap) < 1e-9
        converged[active[done]] = True
        active = active[~done]
        x = x[~done]
        gap = gap[~done]
        if not active.size:
            break
        low[active], high[active] = np.where(gap < 0, x, low[active]), np.where(gap > 0, x, high[active])
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = (gap - last_gap[active]) / (x - last_guess[active])
            proposal = x - gap / np.where(np.isnan(slope), 1.0, slope)
        inside = (proposal > low[active]) & (proposal < high[active])
        last_guess[active] = x
        last_gap[active] = gap
        guess[active] = np.where(inside, proposal, (low[active] + high[active]) / 2)
    return assets, np.exp(guess), converged
