"""x[t] = intercept(s) + slope(s) x[t-1] + sigma(s) e[t], where the regime s follows a Markov chain.

This is statsmodels' `MarkovRegression` with the lag as a regressor, and has the same likelihood. It is fitted here
with an exact gradient, because statsmodels' numerical one makes five models from eight starts a long wait.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import CannotCompute
from ews.results import CompactRepr
from ews.stats.hamilton import Inference, infer, long_run_shares
from ews.stats.threads import one_thread

FEWEST_IN_A_REGIME = 5
_LOGIT_LIMIT = 12.0
_SIGMA_LIMITS = np.log([1e-3, 1e2])  # Relative to the deviation of a model with one regime.


@dataclass(frozen=True)
class Specification(CompactRepr):
    """Which of the three differ between regimes. Unless it is `lagged`, the slope is zero."""

    name: str
    intercept: bool
    slope: bool
    variance: bool
    lagged: bool = True

    @property
    def switches(self) -> tuple[bool, bool, bool]:
        return self.intercept, self.slope, self.variance


SPECIFICATIONS = (  # In the order of the paper's Table B.4.
    Specification("all", True, True, True),
    Specification("intercept_variance", True, False, True),
    Specification("intercept", True, False, False),
    Specification("slope_variance", False, True, True),
    Specification("variance", False, False, True),
)
LEVEL = Specification("level", True, False, True, lagged=False)


@dataclass(frozen=True)
class Switching(CompactRepr):
    """A value for each regime. `transitions[i, j]` is the chance of moving from regime i to j."""

    intercept: Array
    slope: Array
    sigma: Array
    transitions: Array

    def shocks(self, values: Array) -> Array:
        """e[t] in each regime, from the second value on."""
        return (values[1:] - self.intercept[:, None] - self.slope[:, None] * values[:-1]).T / self.sigma

    def log_densities(self, shocks: Array) -> Array:
        return -0.5 * shocks**2 - np.log(self.sigma * np.sqrt(2 * np.pi))

    def infer(self, values: Array) -> Inference:
        return infer(self.log_densities(self.shocks(values)), self.transitions)

    def step(self, filtered: Array, previous: float, value: float) -> Array:
        """The filtered probabilities after one more value."""
        logs = self.log_densities(self.shocks(np.array([previous, value])))[0]
        joint = (filtered @ self.transitions) * np.exp(logs - logs.max())
        return joint / joint.sum()

    def reordered(self, order: Array) -> "Switching":
        return Switching(self.intercept[order], self.slope[order], self.sigma[order], self.transitions[order][:, order])

    def scaled(self, factor: float) -> "Switching":
        """The same model for the series times `factor`."""
        return Switching(self.intercept * factor, self.slope, self.sigma * factor, self.transitions)


def rcm(smoothed: Array) -> float:
    """The regime classification measure: 0 when every period's regime is certain, 100 when none can be told."""
    count = smoothed.shape[1]
    return float(100 * (1 - count / (count - 1) * ((smoothed - 1 / count) ** 2).sum(axis=1).mean()))


def single_regime(values: Array, lagged: bool = True) -> tuple[Array, float]:
    """The residuals and log-likelihood of the same equation without switching."""
    size = np.abs(values).max()
    if min(np.ptp(values[:-1]), np.ptp(values[1:])) <= 1e-9 * size:
        raise CannotCompute("The series is flat, so it has no regimes.")
    lag = values[:-1] - values[:-1].mean()
    following = values[1:] - values[1:].mean()
    residuals = following - lag * (lag @ following) / (lag @ lag)
    if residuals.std() <= 1e-6 * values.std():
        raise CannotCompute("The series follows a fixed path, such as a straight line, so it has no regimes.")
    residuals = residuals if lagged else following
    return residuals, float(-len(lag) * (np.log(2 * np.pi * residuals.var()) + 1) / 2)


class Likelihood:
    """One specification on one series, as a function of its free parameters.

    These are intercepts, slopes and log sigmas (one of each unless it switches), then the log odds of each move to
    another regime against staying. Inside, the series is in units of its one-regime residual deviation.
    """

    def __init__(self, values: Array, specification: Specification, count: int) -> None:
        from scipy.linalg import block_diag

        self.unit = float(single_regime(values, specification.lagged)[0].std())
        self.values = values / self.unit
        self.count = count
        self.leaving = ~np.eye(count, dtype=bool)
        blocks = [np.eye(count) if switches else np.ones((count, 1)) for switches in specification.switches]
        if not specification.lagged:
            blocks[1] = np.zeros((count, 0))
        self.tying = block_diag(*blocks, np.eye(count * (count - 1)))
        self.size = self.tying.shape[1]
        self.means = slice(0, blocks[0].shape[1] + blocks[1].shape[1])
        self.sigmas = slice(self.means.stop, self.means.stop + blocks[2].shape[1])
        self.low, self.high = np.full(self.size, -_LOGIT_LIMIT), np.full(self.size, _LOGIT_LIMIT)
        self.low[self.means], self.high[self.means] = -np.inf, np.inf
        self.low[self.sigmas], self.high[self.sigmas] = _SIGMA_LIMITS

    def _model(self, free: Array) -> Switching:
        every = self.tying @ free
        odds = np.ones((self.count, self.count))
        intercept, slope, log_sigma = every[: 3 * self.count].reshape(3, -1)
        odds[self.leaving] = np.exp(every[3 * self.count :])
        return Switching(intercept, slope, np.exp(log_sigma), odds / odds.sum(axis=1, keepdims=True))

    def _free(self, model: Switching) -> Array:
        log_odds = np.log(model.transitions / np.diag(model.transitions)[:, None])[self.leaving]
        every = np.concatenate([model.intercept, model.slope, np.log(model.sigma), log_odds])
        return (every @ self.tying / self.tying.sum(axis=0)).clip(self.low, self.high)

    def _evaluate(self, free: Array) -> tuple[float, Array]:
        """The log-likelihood and its gradient, which is the expected gradient had the regimes been seen."""
        model = self._model(free)
        shocks = model.shocks(self.values)
        chances = model.transitions
        found = infer(model.log_densities(shocks), chances)
        weighted = found.smoothed * shocks
        ones = np.ones(len(shocks))
        shares = long_run_shares(chances)
        # The first period's prior, the long-run shares, also moves with the transitions.
        through_prior = np.linalg.solve(np.eye(self.count) - chances + shares, found.smoothed[0] / shares)
        moves = found.moves + chances * np.outer(shares, through_prior)
        slopes = [
            ones @ weighted / model.sigma,
            self.values[:-1] @ weighted / model.sigma,
            ones @ (weighted * shocks - found.smoothed),
            (moves - chances * moves.sum(axis=1, keepdims=True))[self.leaving],
        ]
        return found.loglik, np.concatenate(slopes) @ self.tying

    def _designs(self) -> list[Array]:
        """For each regime, the regressors of the free intercepts and slopes."""
        regressors = np.column_stack([np.ones(len(self.values) - 1), self.values[:-1]])
        return [regressors @ self.tying[[j, self.count + j], self.means] for j in range(self.count)]

    def _whitening(self, model: Switching) -> Array:
        """A change of variables under which the likelihood curves about equally in every direction."""
        found = model.infer(self.values)
        matrix = np.zeros((self.size, self.size))
        weights = found.smoothed + 0.01
        roots = np.vstack([d * np.sqrt(weights[:, [j]]) / model.sigma[j] for j, d in enumerate(self._designs())])
        counts = np.concatenate([np.ones(2 * self.count), 2 * weights.sum(axis=0), found.moves[self.leaving] / 2 + 0.5])
        np.fill_diagonal(matrix, (counts @ self.tying) ** -0.5)
        matrix[self.means, self.means] = np.linalg.inv(np.linalg.qr(roots, mode="r"))
        return matrix

    def start_from(self, labels: Array) -> Switching:
        """The least-squares model if each period's regime were, nearly for certain, as labelled."""
        weights = 0.995 * np.eye(self.count)[labels] + 0.001
        designs = self._designs()
        following = self.values[1:]
        roots = np.sqrt(weights.T.ravel())
        means = np.linalg.lstsq(np.vstack(designs) * roots[:, None], np.tile(following, self.count) * roots)[0]
        intercept, slope = (self.tying[: 2 * self.count, self.means] @ means).reshape(2, -1)
        squares = np.column_stack([(following - design @ means) ** 2 for design in designs])
        sigma = np.sqrt((weights * squares).sum(axis=0) / weights.sum(axis=0))
        moves = weights[:-1].T @ weights[1:] + 0.5
        return Switching(intercept, slope, sigma, moves / moves.sum(axis=1, keepdims=True)).scaled(self.unit)

    def climb(self, start: Switching) -> Switching | None:
        """The peak above a start. None if there is none, or if regimes have merged, emptied or lost their variance."""
        from scipy.optimize import minimize

        origin = self._free(start.scaled(1 / self.unit))
        whitening = self._whitening(self._model(origin))
        bounds = np.column_stack([self.low - origin, self.high - origin]) / np.abs(np.diag(whitening))[:, None]

        def loss(step: Array) -> tuple[float, Array]:
            value, slopes = self._evaluate(origin + whitening @ step)
            return -value, -slopes @ whitening

        options = {"maxiter": 300, "maxcor": 20, "ftol": 1e-14, "gtol": 1e-4}
        with one_thread():
            found = minimize(loss, np.zeros(self.size), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        free = origin + whitening @ found.x
        model = self._model(free)
        sound = (
            np.abs(np.clip(found.x - found.jac, *bounds.T) - found.x).max() < 1e-2
            and np.ptp(model.log_densities(model.shocks(self.values)), axis=1).mean() > 1e-2
            and free[self.sigmas].min() > _SIGMA_LIMITS[0] + 0.01
            and model.infer(self.values).smoothed.sum(axis=0).min() >= FEWEST_IN_A_REGIME - 0.5
        )
        return model.scaled(self.unit) if sound else None

    def errors(self, model: Switching) -> Switching | None:
        """Standard errors from the curvature at the peak, by the delta method; None where the peak is not strict."""
        from scipy.optimize import approx_fprime

        free = self._free(model.scaled(1 / self.unit))
        whitening = self._whitening(self._model(free))
        here = np.zeros(self.size)
        curvature = -approx_fprime(here, lambda step: self._evaluate(free + whitening @ step)[1] @ whitening, 1e-5)
        curvature = (curvature + curvature.T) / 2
        if np.linalg.eigvalsh(curvature)[0] < 1e-8:
            return None

        def flat(step: Array) -> Array:
            moved = self._model(free + whitening @ step).scaled(self.unit)
            return np.concatenate([moved.intercept, moved.slope, moved.sigma, moved.transitions.ravel()])

        slopes = approx_fprime(here, flat, 1e-5)
        errors = np.sqrt((slopes * np.linalg.solve(curvature, slopes.T).T).sum(axis=1)).reshape(-1, self.count)
        return Switching(errors[0], errors[1], errors[2], errors[3:])


def _labellings(values: Array, specification: Specification, count: int, starts: int, seed: int) -> Iterator[Array]:
    """Guesses at each period's regime, from cutting a score at quantiles: five likely ones, then seeded ones."""
    residuals = pd.Series(single_regime(values)[0])
    level = pd.Series(values[1:])
    size = residuals.abs()

    def around(score: pd.Series, periods: int) -> pd.Series:
        return score.rolling(periods, center=True, min_periods=1).mean()

    if not specification.lagged:
        likely = [(level, cut) for cut in (0.5, 0.7, 0.85, 0.3, 0.95)]
    elif specification.variance:
        likely = [
            (around(size, 9), 0.5),
            (level, 0.5),
            (around(size, 3), 0.85),
            (around(size, 5), 0.2),
            (residuals, 0.9),
        ]
    else:
        likely = [(residuals, 0.96), (-residuals, 0.96), (level, 0.5), (level, 0.85), (around(residuals, 5), 0.7)]
    random = np.random.default_rng(seed)
    for start in range(starts):
        score, cut = likely[start % len(likely)]
        other = 0.6
        if start >= len(likely):
            score = around([size, residuals, level][random.integers(3)], int(random.choice([1, 5, 15, 41])))
            cut, other = random.uniform(0.05, 0.95), random.uniform(0.2, 0.8)
        cuts = [cut, cut * other if cut >= 0.5 else 1 - (1 - cut) * other][: count - 1]
        yield np.digitize(score.rank(method="first", pct=True), sorted(cuts))


def fit_switching(
    values: Array, specification: Specification, count: int, starts: int, seed: int, nested: Sequence[Switching] = ()
) -> Switching:
    """The highest peak from several starts, and from `nested`, the fits of narrower specifications."""
    likelihood = Likelihood(values, specification, count)
    peaks = []
    guesses = [
        likelihood.start_from(labels)
        for labels in _labellings(values, specification, count, starts * (count - 1), seed)
    ]
    for start in (*nested, *guesses):
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                peaks.append(likelihood.climb(start))
        except (FloatingPointError, np.linalg.LinAlgError):
            continue
    if not any(peaks):
        raise CannotCompute(
            f"No start converged on regimes that differ, vary, and each hold {FEWEST_IN_A_REGIME} periods or more."
        )
    return max(filter(None, peaks), key=lambda model: model.infer(values).loglik)
