"""Hamilton's filter and Kim's smoother for a hidden Markov chain, without a loop over time.

Before it is normalised, the filter f[t] = density[t] * (f[t-1] P) is linear in f. All periods together are one
banded triangular system, which LAPACK solves at once, and the smoother is its transpose.
"""

from dataclasses import dataclass

import numpy as np

from ews.arrays import Array

_RESCALE_BELOW = 1e-250


@dataclass(frozen=True)
class Inference:
    """Probabilities are (period, regime). `moves[i, j]` is the expected number of moves from i to j."""

    loglik: float
    filtered: Array
    smoothed: Array
    moves: Array


def long_run_shares(transitions: Array) -> Array:
    """The chain's stationary distribution; `transitions[i, j]` is the chance of moving from i to j."""
    count = len(transitions)
    return np.linalg.solve((np.eye(count) - transitions + 1).T, np.ones(count))


def _solve(densities: Array, transitions: Array, known: Array, *, backwards: bool = False) -> Array:
    """The path that starts from `known` in the first period, or backwards from it in the last."""
    from scipy.linalg.lapack import dtbtrs

    periods, count = densities.shape
    bands, right = np.zeros((periods, count, 2 * count)), np.zeros((periods, count))
    for (i, j), chance in np.ndenumerate(transitions):
        bands[:-1, i, count + j - i] = -chance * densities[1:, j]
    right[-1 if backwards else 0] = known
    path, _ = dtbtrs(bands.reshape(-1, 2 * count).T, right.reshape(-1, 1), "L", "T" if backwards else "N", "U")
    return path.reshape(periods, count)


def infer(log_densities: Array, transitions: Array) -> Inference:
    """The chain starts from its long-run shares. No transition may have a chance of zero."""
    periods, count = log_densities.shape
    peaks = np.maximum.reduce(list(log_densities.T))
    ones = np.ones(count)
    densities = np.exp(log_densities - peaks[:, None])
    filtered, likelihoods = np.empty((periods, count)), np.empty(periods)
    start = 0
    prior = long_run_shares(transitions)
    while start < periods:  # The unnormalised filter shrinks, so it is restarted before it can underflow.
        path = _solve(densities[start:], transitions, prior * densities[start])
        totals = path @ ones
        totals = totals[: max(1, np.count_nonzero(totals > _RESCALE_BELOW))]
        stop = start + len(totals)
        filtered[start:stop] = path[: len(totals)] / totals[:, None]
        likelihoods[start:stop] = totals / np.concatenate([[1.0], totals[:-1]])
        start = stop
        prior = filtered[stop - 1] @ transitions
    scaled = densities / likelihoods[:, None]
    future = _solve(scaled, transitions, ones, backwards=True)
    moves = transitions * (filtered[:-1].T @ (scaled * future)[1:])
    return Inference(float(np.log(likelihoods).sum() + peaks.sum()), filtered, (filtered * future).clip(0, 1), moves)
