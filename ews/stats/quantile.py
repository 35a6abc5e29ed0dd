"""Quantile regression (Koenker and Bassett): the line that minimises the sum of u (q - [u < 0]) over its errors u."""

from collections.abc import Sequence

import numpy as np

from ews.arrays import Array
from ews.errors import CannotCompute

_MOST_TURNS = 200


def fit_quantiles(x: Array, y: Array, quantiles: Sequence[float], samples: Array) -> Array:
    """By sample and quantile: the constant, then a slope for each column of `x`.

    Each row of `samples` marks the observations of one fit. Its terms are NaN if a series is flat in it, or repeats
    another. They are the multipliers of the dual linear programmes, which are solved as one: a
    `QuantileRegressor` for each takes eight times as long, and growth's record needs hundreds.
    """
    from scipy.optimize import linprog
    from scipy.sparse import block_diag

    design = np.column_stack([np.ones(len(y)), x])
    scales = np.where(design.any(axis=0), np.abs(design).max(axis=0), 1)
    unit = np.abs(y).max() or 1.0
    design = design / scales
    terms = np.full((len(samples), len(quantiles), len(scales)), np.nan)
    usable = np.linalg.matrix_rank(design * samples[:, :, None]) == len(scales)
    if not usable.any():
        return terms
    fits = [(rows, quantile) for rows in samples[usable] for quantile in quantiles]
    upper = np.concatenate([np.full(rows.sum(), quantile) for rows, quantile in fits])
    found = linprog(
        np.concatenate([-y[rows] / unit for rows, _ in fits]),
        A_eq=block_diag([design[rows].T for rows, _ in fits]),
        b_eq=np.zeros(len(fits) * len(scales)),
        bounds=np.column_stack([upper - 1, upper]),
    )
    if not found.success:
        raise CannotCompute("The quantile regression did not converge.")
    terms[usable] = -found.eqlin.marginals.reshape(-1, *terms.shape[1:]) * unit / scales
    return terms


def quantile_slopes(x: Array, y: Array, quantile: float) -> Array:
    """For each row, the slope of `y` on `x` alone, over the places where both are known. NaN where `x` is flat.

    The best line passes through two points. The best through one given point has a weighted quantile of the slopes
    to the others, so the line is turned about each new point until it stays (Wesolowsky's descent). That is exact,
    and for thousands of regressions far quicker than a linear programme for each.
    """
    x = np.where(np.isnan(y), np.nan, x)
    slopes = np.full(len(x), np.nan)
    active = np.flatnonzero(~np.isnan(x).all(axis=1))
    ordered = np.argsort(np.where(np.isnan(x), np.inf, y)[active], axis=1)
    pivots = ordered[np.arange(len(active)), (quantile * (~np.isnan(x[active])).sum(axis=1)).astype(int)]
    for _ in range(_MOST_TURNS):
        if not len(active):
            break
        across = np.nan_to_num(x[active] - x[active, pivots][:, None])
        candidates = np.full(across.shape, np.inf)
        np.divide(y[active] - y[active, pivots][:, None], across, out=candidates, where=across != 0)
        order = np.argsort(candidates, axis=1)
        rows = np.arange(len(active))
        weights = np.abs(across)
        wanted = (weights * np.where(across > 0, quantile, 1 - quantile)).sum(axis=1)
        pivots = order[rows, (np.take_along_axis(weights, order, 1).cumsum(axis=1) >= wanted[:, None]).argmax(axis=1)]
        found = np.where(wanted > 0, candidates[rows, pivots], np.nan)
        moved = (wanted > 0) & ~np.isclose(found, slopes[active], rtol=1e-12, atol=0)
        slopes[active] = found
        active = active[moved]
        pivots = pivots[moved]
    return slopes
