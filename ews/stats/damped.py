"""The first-order VAR behind scenarios: y_t = A y_{t-1}, with A non-negative and damped."""

import numpy as np
from scipy.optimize import nnls

from ews.arrays import Array

MAX_ROW_SUM = 0.98
MAX_AMPLIFICATION = 3.0


def fit_damped(before: Array, after: Array) -> Array:
    """Least squares with A >= 0 and row sums of at most 0.98. Rows of the arguments are months."""
    size = before.shape[1]
    scale = np.abs(before).max() or 1.0
    q, triangle = np.linalg.qr(before / scale)
    matrix = np.zeros((size, size))
    for row, target in enumerate((q.T @ after / scale).T):
        weights, _ = nnls(triangle, target, maxiter=100 * size)
        if weights.sum() > MAX_ROW_SUM:
            # The bound binds, so the row is 0.98 w with w on the simplex, and w minimises |(0.98 X - y 1') w|.
            # That is homogeneous in w: solve it with a soft sum of one, then rescale, which is exact.
            stacked = np.vstack([MAX_ROW_SUM * triangle - target[:, None], np.ones(size)])
            weights, _ = nnls(stacked, np.append(np.zeros(len(target)), 1.0), maxiter=100 * size)
            weights *= MAX_ROW_SUM / weights.sum()
        matrix[row] = weights
    return matrix


def fit_unrestricted(before: Array, after: Array) -> Array:
    return np.linalg.lstsq(before, after)[0].T


def powers(matrix: Array, horizon: int) -> Array:
    """A^0 to A^horizon, along a new first axis. `matrix` may be a stack of matrices."""
    result = [np.broadcast_to(np.eye(matrix.shape[-1]), matrix.shape)]
    for _ in range(horizon):
        result.append(matrix @ result[-1])
    return np.stack(result)


def is_tame(matrix: Array, horizon: int) -> bool:
    """Stable, and no entry of a power up to the horizon exceeds three."""
    stable = np.abs(np.linalg.eigvals(matrix)).max() < 1
    return bool(stable and np.abs(powers(matrix, horizon)).max() <= MAX_AMPLIFICATION)


def simulate(matrix: Array, start: Array, shocks: Array) -> Array:
    """Paths from `start` under `shocks` (steps, draws, series), with the start as step zero."""
    path = [np.broadcast_to(start, shocks.shape[1:])]
    for shock in shocks:
        path.append((matrix @ path[-1][..., None])[..., 0] + shock)
    return np.stack(path)


def _bounded(matrices: Array, row_sum: float) -> Array:
    """Without negative entries, each row keeping its sum up to `row_sum`: clipping alone would add persistence."""
    positive = np.maximum(matrices, 0)
    wanted = np.clip(matrices.sum(axis=-1, keepdims=True), 0, row_sum)
    return positive * wanted / np.maximum(positive.sum(axis=-1, keepdims=True), 1e-300)


def draw_matrices(matrix: Array, start: Array, shocks: Array, damped: bool) -> Array:
    """Matrices that the data could as well have come from, one for each history of `shocks` (steps, draws, series).

    Least squares understates persistence, and a refit to a history that the estimate made does so twice over. So
    the refits are moved to centre on Kilian's bias-corrected estimate, kept within the fit's own limits. A damped
    draw stays non-negative, and at most stops decaying.
    """
    histories = simulate(matrix, start, shocks).swapaxes(0, 1)
    histories = histories - histories.mean(axis=1, keepdims=True)  # As the real history was: it is much of the bias.
    fit = fit_damped if damped else fit_unrestricted
    refits = np.stack([fit(series[:-1], series[1:]) for series in histories])
    spread = refits - refits.mean(axis=0)
    bias = refits.mean(axis=0) - matrix
    if damped:
        return _bounded(_bounded(matrix - bias, MAX_ROW_SUM) + spread, 1.0)
    corrections = (matrix - share * bias for share in np.linspace(1, 0, 21))
    return next(c for c in corrections if np.abs(np.linalg.eigvals(c)).max() < 1) + spread
