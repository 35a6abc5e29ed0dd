"""The KMV iteration: equity is a one-year call on the assets (Chang and Chung)."""

from dataclasses import dataclass

import numpy as np

from ews.arrays import Array, Values
from ews.institutions.options import call, implied_assets

TOLERANCE = 1e-6
MAX_ROUNDS = 2000


@dataclass(frozen=True)
class KmvFit:
    """One element a window. `drift` is the estimated annual growth of assets."""

    asset_value: Array
    asset_volatility: Array
    drift: Array
    converged: Array


def return_moments(values: Array, returns: Array, per_year: Array) -> tuple[Array, Array]:
    """Annual mean and sample deviation of each row's log returns. Padding adds only returns of zero."""
    steps = np.diff(np.log(values), axis=1)
    total = steps.sum(axis=1)
    variance = (np.einsum("ij,ij->i", steps, steps) - total**2 / returns) / (returns - 1)
    return total / returns * per_year, np.sqrt(np.maximum(variance, 1e-30) * per_year)


def solve_kmv(equity: Array, strike: Array, rate: Array, returns: Array, per_year: Array) -> KmvFit:
    """Fit every window at once. Each row of `equity` holds a window's daily values, the latest last.

    A short window repeats its first value on the left; `returns` counts its real returns. Each round takes one
    Newton step on all the asset values and re-measures their volatility, until both have stopped moving.
    """
    target = equity / strike[:, None]
    assets = target + 1
    ceiling = target + np.exp(-rate)[:, None]
    mean, sigma = return_moments(assets, returns, per_year)
    converged = np.zeros(len(strike), dtype=bool)
    active = np.arange(len(strike))
    for _ in range(MAX_ROUNDS):
        price, delta = call(assets, sigma[active, None], 1.0, rate[active, None])
        step = (price - target) / np.maximum(delta, 1e-300)
        assets = np.clip(assets - step, target, ceiling)
        before = sigma[active]
        mean[active], sigma[active] = return_moments(assets, returns[active], per_year[active])
        done = (np.abs(sigma[active] - before) < TOLERANCE * before) & (np.abs(step).max(axis=1) < 1e-4 * before)
        converged[active[done]] = True
        active = active[~done]
        assets = assets[~done]
        target = target[~done]
        ceiling = ceiling[~done]
        if not active.size:
            break
    # Finish today's value at the final volatility, so that repricing the equity gives it back exactly.
    return KmvFit(implied_assets(equity[:, -1], sigma, strike, rate), sigma, mean + sigma**2 / 2, converged)


def distance_to_default(assets: Values, volatility: Values, barrier: Values, drift: Values) -> Array:
    """TDD = (ln(V / barrier) + drift - volatility^2 / 2) / volatility; the PD is N(-TDD)."""
    return (np.log(assets / barrier) + drift) / volatility - volatility / 2


def empirical_distance(assets: Values, volatility: Values, barrier: Values, drift: Values) -> Array:
    """EDD = (E[V] - barrier) / (E[V] volatility), with E[V] = V exp(drift)."""
    return (1 - barrier / (assets * np.exp(drift))) / volatility
