"""Diagonal BEKK(1,1) and DCC(1,1) by Gaussian maximum likelihood, for series x with a mean of zero.

    BEKK:  H[t] = C C' + (a a') * x[t-1] x[t-1]' + (b b') * H[t-1]
    DCC:   Q[t] = (1 - a - b) Q[0] + a z[t-1] z[t-1]' + b Q[t-1], with z each series over its GARCH(1,1) deviation

`*` is element by element, so every element follows a linear filter of its own, and the gradient is the same filter
run backwards. Both start from the sample's uncentred moments. Time is the last axis: x is (series, days).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ews.arrays import Array
from ews.errors import CannotCompute
from ews.results import CompactRepr
from ews.stats.threads import one_thread

MOST_PERSISTENCE = 0.9999
MOST_BEKK_SERIES = 10
_FLAT_ENOUGH = 2e-3  # The largest slope of the mean log-likelihood that still counts as a peak.
Objective = Callable[[Array], tuple[float, Array]]


def outer_products(x: Array) -> Array:
    return x[:, None] * x[None]


def smoothed(inflow: Array, decay: Array | float) -> Array:
    """y[t] = inflow[t] + decay * y[t-1] for each element of a path of symmetric matrices."""
    from scipy.signal import lfilter

    decays = np.broadcast_to(decay, inflow.shape[:2])
    path = np.empty(inflow.shape)
    for i in range(len(inflow)):
        for j in range(i + 1):
            path[i, j] = path[j, i] = lfilter([1.0], [1.0, -decays[i, j]], inflow[i, j])
    return path


def as_correlations(covariances: Array) -> Array:
    return covariances / outer_products(np.sqrt(np.einsum("iit->it", covariances)))


def _recursion(products: Array, first: Array, constant: Array, arch: Array | float, garch: Array | float) -> Array:
    inflow = np.empty_like(products)
    inflow[..., 0] = first
    np.multiply(np.asarray(arch)[..., None], products[..., :-1], out=inflow[..., 1:])
    inflow[..., 1:] += constant[..., None]
    return smoothed(inflow, garch)


def _recursion_slopes(slopes: Array, products: Array, path: Array, garch: Array | float) -> tuple[Array, Array, Array]:
    """From slopes in each day's matrix to slopes in the elements of the constant, arch and garch matrices."""
    carried = smoothed(slopes[..., :0:-1], garch)[..., ::-1]
    return (
        carried.sum(axis=-1),
        np.einsum("ijt,ijt->ij", carried, products[..., :-1]),
        np.einsum("ijt,ijt->ij", carried, path[..., :-1]),
    )


def _gaussian(x: Array, covariances: Array) -> tuple[float, Array]:
    """The log-likelihood, and its slope in each day's covariance matrix.

    The sweep operator inverts all days at once, several times faster than LAPACK does one small matrix at a time.
    """
    swept = covariances.copy()
    log_determinants = 0.0
    for k in range(len(x)):
        column = swept[k].copy()
        if not column[k].min() > 0:
            return -np.inf, np.zeros_like(swept)
        row = column / column[k]
        for other in range(len(x)):
            if other != k:
                swept[other] -= column[other] * row
        swept[k] = swept[:, k] = row
        swept[k, k] = -1 / column[k]
        log_determinants += np.log(column[k]).sum()
    solved = -np.einsum("ijt,jt->it", swept, x)
    swept += outer_products(solved)
    swept *= 0.5
    return -0.5 * float(x.size * np.log(2 * np.pi) + log_determinants + np.vdot(solved, x)), swept


def maximise(
    objective: Objective, starts: Sequence[Array], bounds: Array, days: int, model: str, tolerance: float = 1e-13
) -> Array:
    """The peak reached from the first start that reaches one."""
    from scipy.optimize import minimize

    def loss(parameters: Array) -> tuple[float, Array]:
        value, slopes = objective(parameters)
        return (-value / days, -slopes / days) if np.isfinite(value) else (1e6, np.zeros_like(parameters))

    options = {"maxiter": 1500, "maxcor": 30, "ftol": tolerance, "gtol": 1e-6}
    for start in starts:
        with one_thread():
            found = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        if found.fun < 1e6 and np.abs(np.clip(found.x - found.jac, *bounds.T) - found.x).max() < _FLAT_ENOUGH:
            return found.x
    raise CannotCompute(f"The {model} correlations did not converge. Choose EWMA, which needs no fit.")


def _moments(x: Array, model: str) -> Array:
    moments = x @ x.T / x.shape[1]
    if np.diag(moments).min() <= 0 or np.linalg.eigvalsh(as_correlations(moments[..., None])[..., 0])[0] < 1e-6:
        raise CannotCompute(
            f"The {model} correlations cannot be fitted, because a segment is flat or repeats the others. "
            "Merge the segments that move as one, or choose EWMA."
        )
    return moments


def _one_day_on(x: Array) -> Array:
    """A day's matrix depends on earlier days only, so any value gives that of the day after the last."""
    return np.pad(x, ((0, 0), (0, 1)))


@dataclass(frozen=True)
class Bekk(CompactRepr):
    """`root` is C, `arch` a, `garch` b and `first` H[0]."""

    root: Array
    arch: Array
    garch: Array
    first: Array

    def covariances(self, x: Array) -> Array:
        constant = self.root @ self.root.T
        arch = outer_products(self.arch)
        garch = outer_products(self.garch)
        return _recursion(outer_products(x), self.first, constant, arch, garch)

    def correlations(self, x: Array) -> Array:
        return as_correlations(self.covariances(x))

    def correlations_after(self, x: Array, readings: Array, days: int) -> Array:
        """Once x has been followed by `days` days of the same `readings`, which are (series, cases)."""
        arch = outer_products(self.arch)[..., None]
        garch = outer_products(self.garch)[..., None]
        inflow = (self.root @ self.root.T)[..., None] + arch * outer_products(readings)
        matrices = self.covariances(_one_day_on(x))[..., -1:]
        for _ in range(days):
            matrices = inflow + garch * matrices
        return as_correlations(matrices)

    def loglik(self, x: Array) -> float:
        return _gaussian(x, self.covariances(x))[0]


def fit_bekk(x: Array, near: Bekk | None = None, *, model: str = "BEKK") -> Bekk:
    """`near` is a fit to similar data to start from. With a single series this is GARCH(1,1).

    The search runs on series of unit scale, and on (a, b) = r (sin angle, cos angle), so that a bound on r keeps
    the model stationary.
    """
    count, days = x.shape
    if count > MOST_BEKK_SERIES:
        raise CannotCompute(f"BEKK takes up to {MOST_BEKK_SERIES} segments, not {count}. Choose DCC or EWMA.")
    moments = _moments(x, model)
    scale = np.sqrt(np.diag(moments))
    unit = x / scale[:, None]
    first = moments / outer_products(scale)
    products = outer_products(unit)
    lower = np.tril_indices(count)

    def unpack(parameters: Array) -> tuple[Array, Array, Array]:
        root = np.zeros((count, count))
        root[lower] = parameters[2 * count :]
        radius, angle = parameters[:count], parameters[count : 2 * count]
        return root, radius * np.sin(angle), radius * np.cos(angle)

    def pack(root: Array, a: Array, b: Array) -> Array:
        return np.concatenate([np.hypot(a, b), np.arctan2(a, b), root[lower]])

    def objective(parameters: Array) -> tuple[float, Array]:
        root, a, b = unpack(parameters)
        path = _recursion(products, first, root @ root.T, outer_products(a), outer_products(b))
        value, slopes = _gaussian(unit, path)
        in_constant, in_arch, in_garch = _recursion_slopes(slopes, products, path, outer_products(b))
        in_a = 2 * in_arch @ a
        in_b = 2 * in_garch @ b
        in_radius = (in_a * a + in_b * b) / parameters[:count]
        return value, np.concatenate([in_radius, in_a * b - in_b * a, (2 * in_constant @ root)[lower]])

    ones = np.ones(count)
    guesses = [
        (np.linalg.cholesky(first * (1 - a - b)), a**0.5 * ones, b**0.5 * ones)
        for a, b in ((0.05, 0.93), (0.25, 0.73), (0.6, 0.37))
    ]
    starts = sorted((pack(*guess) for guess in guesses), key=lambda start: -objective(start)[0])
    if near is not None:
        # The likelihood is level where a or b is zero, so a search that began there would never leave.
        starts.insert(0, pack(near.root / scale[:, None], near.arch.clip(0.05), near.garch.clip(0.15)))
    bounds = [(0.01, MOST_PERSISTENCE**0.5)] * count + [(0, np.pi / 2)] * count + [(-3, 3)] * len(lower[0])
    root, a, b = unpack(maximise(objective, starts, np.array(bounds), days, model))
    return Bekk(root * scale[:, None], a, b, moments)


@dataclass(frozen=True)
class Dcc(CompactRepr):
    """`variances` are the series' own GARCH(1,1) models, and `first` is Q[0]."""

    variances: tuple[Bekk, ...]
    arch: float
    garch: float
    first: Array

    @property
    def _constant(self) -> Array:
        return self.first * (1 - self.arch - self.garch)

    def _path(self, x: Array) -> Array:
        products = outer_products(_standardised(x, self.variances))
        return _recursion(products, self.first, self._constant, self.arch, self.garch)

    def correlations(self, x: Array) -> Array:
        return as_correlations(self._path(x))

    def correlations_after(self, x: Array, readings: Array, days: int) -> Array:
        """Once x has been followed by `days` days of the same `readings`, which are (series, cases)."""
        longer = _one_day_on(x)
        matrices = self._path(longer)[..., -1:]
        variances = _variances(longer, self.variances)[:, -1:]
        constant, arch, garch = np.array([[m.root[0], m.arch, m.garch] for m in self.variances]).swapaxes(0, 1) ** 2
        for _ in range(days):
            products = outer_products(readings / np.sqrt(variances))
            matrices = self._constant[..., None] + self.arch * products + self.garch * matrices
            variances = constant + arch * readings**2 + garch * variances
        return as_correlations(matrices)

    def loglik(self, x: Array) -> float:
        deviations = np.sqrt(_variances(x, self.variances))
        return _gaussian(x, self.correlations(x) * outer_products(deviations))[0]


def _variances(x: Array, models: Sequence[Bekk]) -> Array:
    return np.array([model.covariances(row[None])[0, 0] for model, row in zip(models, x, strict=True)])


def _standardised(x: Array, models: Sequence[Bekk]) -> Array:
    return x / np.sqrt(_variances(x, models))


def fit_dcc(x: Array, near: Dcc | None = None) -> Dcc:
    """Engle's two steps. The search runs on the persistence a + b, and on a's share of it."""
    _moments(x, "DCC")
    variances = tuple(fit_bekk(row[None], near.variances[i] if near else None, model="DCC") for i, row in enumerate(x))
    z = _standardised(x, variances)
    products = outer_products(z)
    first = _moments(z, "DCC")
    diagonal = np.arange(len(x))

    def objective(parameters: Array) -> tuple[float, Array]:
        persistence, share = parameters
        a = persistence * share
        b = persistence * (1 - share)
        path = _recursion(products, first, first * (1 - persistence), a, b)
        variance = path[diagonal, diagonal]
        scales = outer_products(np.sqrt(variance))
        value, in_correlations = _gaussian(z, path / scales)
        slopes = in_correlations / scales
        slopes[diagonal, diagonal] -= (slopes * path).sum(axis=1) / variance
        in_constant, in_arch, in_garch = _recursion_slopes(slopes, products, path, b)
        in_a, in_b = (float(each.sum() - np.vdot(in_constant, first)) for each in (in_arch, in_garch))
        return value, np.array([in_a * share + in_b * (1 - share), persistence * (in_a - in_b)])

    starts = sorted(np.array([[0.98, 0.03], [0.95, 0.2], [0.8, 0.5]]), key=lambda start: -objective(start)[0])
    bounds = np.array([(0, MOST_PERSISTENCE), (0, 0.99)])
    persistence, share = maximise(objective, starts, bounds, x.shape[1], "DCC")
    return Dcc(variances, float(persistence * share), float(persistence * (1 - share)), first)
