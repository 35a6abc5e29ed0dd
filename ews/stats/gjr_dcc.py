"""GJR-GARCH(1,1) of one series, and DCC(1,1) of a pair, by Gaussian maximum likelihood with a mean of zero.

    h[t+1] = omega + (alpha + gamma [x[t] < 0]) x[t]^2 + beta h[t]
    Q[t+1] = (1 - a - b) Q[0] + a z[t] z[t]' + b Q[t], with z = x / sqrt(h)

Both start from the sample's uncentred moments. A page waits for hundreds of these fits, so they have exact gradients
and a closed form for the pair: `arch` and `fit_dcc` reach the same peaks, and take several times as long.
Paths have one more day than the data: the forecast for the next.
"""

from dataclasses import dataclass

import numpy as np

from ews.arrays import Array
from ews.errors import CannotCompute
from ews.stats.bekk_dcc import MOST_PERSISTENCE, maximise

_TOLERANCE = 1e-10


def _path(first: Array | float, inflow: Array, decay: float) -> Array:
    """y[0] = first, and y[t+1] = inflow[t] + decay * y[t]."""
    from scipy.signal import lfilter

    return lfilter([1.0], [1.0, -decay], np.concatenate([np.asarray(first)[..., None], inflow], axis=-1))


def _carried(slopes: Array, decay: float) -> Array:
    """From slopes in each day of a path to slopes in the inflow that led to it."""
    from scipy.signal import lfilter

    return lfilter([1.0], [1.0, -decay], slopes[..., :0:-1])[..., ::-1]


@dataclass(frozen=True)
class Gjr:
    omega: float
    alpha: float
    gamma: float
    beta: float
    first: float

    def variances(self, x: Array) -> Array:
        return _path(self.first, self.omega + (self.alpha + self.gamma * (x < 0)) * x**2, self.beta)


def fit_gjr(x: Array) -> Gjr | None:
    """None if there is no peak. The search runs on log omega, the persistence, the news' share of it and falls' share
    of that, so that bounds alone keep the variance positive and stationary."""
    if not (scale := float(np.mean(x**2))) > 0:
        return None
    squares = x**2 / scale
    news = np.array([np.ones(len(x)), 2 * squares * (x >= 0), 2 * squares * (x < 0)])[:, :-1]

    def objective(parameters: Array) -> tuple[float, Array]:
        log_omega, persistence, share, falls = parameters
        weights = np.array([np.exp(log_omega), persistence * share * (1 - falls), persistence * share * falls])
        beta = persistence * (1 - share)
        path = _path(1.0, weights @ news, beta)
        ratio = squares / path
        carried = _carried((ratio - 1) / path, beta) / 2
        in_omega, in_rises, in_falls = news @ carried
        in_beta = path[:-1] @ carried
        in_news = in_rises * (1 - falls) + in_falls * falls
        slopes = [
            in_omega * weights[0],
            in_news * share + in_beta * (1 - share),
            persistence * (in_news - in_beta),
            persistence * share * (in_falls - in_rises),
        ]
        return -float(np.log(path).sum() + ratio.sum()) / 2, np.array(slopes)

    guesses = [np.array([np.log(1 - p), p, share, 0.7]) for p, share in ((0.995, 0.07), (0.97, 0.08), (0.85, 0.2))]
    starts = sorted(guesses, key=lambda start: -objective(start)[0])
    bounds = np.array([(-14, 1), (0, MOST_PERSISTENCE), (0, 1), (0, 1)])
    try:
        log_omega, persistence, share, falls = maximise(objective, starts, bounds, len(x), "GJR", _TOLERANCE).tolist()
    except CannotCompute:
        return None
    both = 2 * persistence * share
    return Gjr(scale * np.exp(log_omega), both * (1 - falls), both * (2 * falls - 1), persistence * (1 - share), scale)


def _products(z: Array) -> Array:
    return np.array([z[0] ** 2, z[1] ** 2, z[0] * z[1]])


@dataclass(frozen=True)
class PairDcc:
    """`first` has Q[0]'s two variances and its covariance."""

    a: float
    b: float
    first: Array

    def correlations(self, z: Array) -> Array:
        path = _path(self.first, (1 - self.a - self.b) * self.first[:, None] + self.a * _products(z), self.b)
        return path[2] / np.sqrt(path[0] * path[1])


def fit_pair_dcc(z: Array) -> PairDcc | None:
    """For two standardised series. None if they move as one, or there is no peak."""
    products = _products(z)
    first = products.mean(axis=1)
    squares = products[0] + products[1]
    cross = products[2]
    if not first[2] ** 2 < (1 - 1e-6) * first[0] * first[1]:
        return None
    surprises = products[:, :-1] - first[:, None]

    def objective(parameters: Array) -> tuple[float, Array]:
        persistence, share = parameters
        a = persistence * share
        b = persistence * (1 - share)
        unit = _path(np.zeros(3), surprises, b)  # Q - Q[0], over a.
        path = first[:, None] + a * unit
        scale = np.sqrt(path[0] * path[1])
        rho = path[2] / scale
        rest = np.maximum(1 - rho**2, 1e-12)
        form = (squares - 2 * rho * cross) / rest
        in_rho = (rho + cross - rho * form) / rest
        slopes = np.array([-in_rho * rho / (2 * path[0]), -in_rho * rho / (2 * path[1]), in_rho / scale])
        in_a = np.vdot(slopes, unit)
        in_b = a * (_carried(slopes, b) * unit[:, :-1]).sum()
        value = -float(np.log(rest).sum() + form.sum()) / 2
        return value, np.array([in_a * share + in_b * (1 - share), persistence * (in_a - in_b)])

    starts = sorted(np.array([[0.98, 0.03], [0.9, 0.06], [0.6, 0.1]]), key=lambda start: -objective(start)[0])
    bounds = np.array([(0, MOST_PERSISTENCE), (0, 0.99)])
    try:
        persistence, share = maximise(objective, starts, bounds, z.shape[1], "DCC", _TOLERANCE).tolist()
    except CannotCompute:
        return None
    return PairDcc(persistence * share, persistence * (1 - share), first)
