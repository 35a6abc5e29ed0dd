"""The liquidity discount of Chen, He and Lin, in closed form."""

import numpy as np
from scipy.special import ndtr

from ews.arrays import Array, Values

DRIFT = 0.6
VOLATILITY = 0.3
_PAST_ANY_CAP = 0.11  # The formula passes 100% near a spread of 10.3%.


def liquidity_discount(spread: Values, cap: float = 0.9) -> Array:
    """The share of its value that an asset loses when it cannot be traded, at a credit spread. All fractions.

    The state W is lognormal from 1, and the asset pays X = max(W - K, 0) in a year, K = 1 - 4 (0.10 - spread).
    Its liquid value is the Black-Scholes call at a rate of zero. Its illiquid value is E[X] - beta (E[W] - 1),
    with beta = Cov(X, W) / Var(W) under the real drift. The discount is 1 - illiquid / liquid, up to `cap`.

    Parameters: `spread`, `cap`.
    Returns: an array, shaped as the spreads.
    Source: Chen, He and Lin (2016); docs/methods/institutions.md.

    Example:
    >>> from ews.institutions import liquidity_discount
    >>> liquidity_discount([0.0, 0.02, 0.05]).round(3).tolist()
    [0.01, 0.034, 0.145]
    """
    strike = 1 - 4 * (0.10 - np.clip(spread, 0, _PAST_ANY_CAP))
    d = -np.log(strike) / VOLATILITY - VOLATILITY / 2
    liquid = ndtr(d + VOLATILITY) - strike * ndtr(d)
    d = d + DRIFT / VOLATILITY
    mean, square = np.exp(DRIFT), np.exp(2 * DRIFT + VOLATILITY**2)
    partial_mean = mean * ndtr(d + VOLATILITY)
    payoff = partial_mean - strike * ndtr(d)
    beta = (square * ndtr(d + 2 * VOLATILITY) - strike * partial_mean - payoff * mean) / (square - mean**2)
    return np.minimum(1 - (payoff - beta * (mean - 1)) / liquid, cap)


FLOOR = float(liquidity_discount(0.0))
