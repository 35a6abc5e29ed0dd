"""Vector autoregressions: y_t = c + A_1 y_{t-1} + ... + A_p y_{t-p} + u_t, with Var(u) = S.

Series are standardised before the fit, so tiny or huge units cost no accuracy. The functions on arrays take stacks
of models, which makes a bootstrap one calculation instead of hundreds of fits.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews import progress
from ews.arrays import Array, block_indices
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.stats.regression import MIN_DEGREES_OF_FREEDOM, Equations, fit_equations, standardised
from ews.text import counted, number

BAND = (0.025, 0.975)
MOST_LAGS = 8
ROWS_A_COEFFICIENT = 4  # With fewer, AIC runs to the longest lag on offer.
CHUNK_VALUES = 2_000_000  # Numbers worked on at once.
MOST_VALUES = 20_000_000  # Numbers kept for one set of bands.


def lagged(values: Array, lags: int) -> Array:
    """The design: a constant, then every series at lag 1, then at lag 2, and so on."""
    rows = values.shape[-2]
    past = [values[..., lags - lag : rows - lag, :] for lag in range(1, lags + 1)]
    return np.concatenate([np.ones_like(past[0][..., :1]), *past], axis=-1)


def largest_root(coefficients: Array) -> float:
    """The greatest modulus among the companion matrix's eigenvalues. Below one, shocks die away."""
    slopes = coefficients[1:].T
    companion = np.vstack([slopes, np.eye(slopes.shape[1] - len(slopes), slopes.shape[1])])
    return float(np.abs(np.linalg.eigvals(companion)).max())


def generalised_responses(coefficients: Array, covariance: Array, steps: int, shocks: list[int] | None = None) -> Array:
    """Pesaran and Shin's responses to a shock of one deviation, by step from 0, responding series and shock."""
    size = covariance.shape[-1]
    slopes = coefficients[..., 1:, :].swapaxes(-1, -2)
    impact = covariance / np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))[..., None, :]
    responses = [impact if shocks is None else impact[..., shocks]]
    for _ in range(steps):
        recent = np.concatenate(responses[::-1][: slopes.shape[-1] // size], axis=-2)
        responses.append(slopes[..., : recent.shape[-2]] @ recent)
    return np.stack(responses, axis=-3)


@dataclass(frozen=True)
class Var:
    """`values` and `fit` are in standard deviations, of which `scales` are the sizes."""

    names: list[str]
    values: Array
    scales: Array
    lags: int
    fit: Equations
    largest_root: float

    @property
    def stable(self) -> bool:
        return self.largest_root < 1

    @property
    def terms(self) -> list[Array]:
        """For each series, the positions of its lags in the design."""
        size = len(self.names)
        return [1 + series + size * np.arange(self.lags) for series in range(size)]

    def require_stable(self, consequence: str) -> None:
        if not self.stable:
            raise CannotCompute(
                f"The model is unstable in this sample: a shock would grow without end (its largest root is "
                f"{number(self.largest_root, 3)}, and must be below 1). {consequence} "
                "Try another period or fewer lags."
            )


def choose_lags(values: Array) -> int:
    """The order up to `MOST_LAGS` with the least AIC, all fitted to the same rows. A short sample has fewer."""
    rows, size = values.shape
    most = max(1, min(MOST_LAGS, (rows - ROWS_A_COEFFICIENT) // (ROWS_A_COEFFICIENT * size + 1)))
    design = lagged(values, most)
    targets = values[most:]
    q, _ = np.linalg.qr(design)
    scores = []
    for lags in range(1, most + 1):
        basis = q[:, : 1 + size * lags]
        residuals = targets - basis @ (basis.T @ targets)
        scores.append(np.linalg.slogdet(residuals.T @ residuals)[1] + 2 * lags * size**2 / len(targets))
    return int(np.argmin(scores)) + 1


def rows_needed(size: int, lags: int) -> int:
    return lags + 1 + size * lags + max(MIN_DEGREES_OF_FREEDOM, size)


def fit_var(table: pd.DataFrame, lags: int | None) -> Var:
    """Fit a VAR to a table without gaps or constant columns. Without `lags`, AIC chooses up to `MOST_LAGS`."""
    names = list(table.columns)
    raw = table.to_numpy()
    size = len(names)
    if len(raw) < (needed := rows_needed(size, lags or 1)):
        raise CannotCompute(
            f"A model of {size} series with {counted(lags or 1, 'lag')} needs {needed} "
            f"observations, and there are {len(raw)}. Choose a longer period, fewer series or fewer lags."
        )
    values = standardised(raw)
    lags = lags or choose_lags(values)
    fit = fit_equations(lagged(values, lags), values[lags:], ["", *names * lags], names)
    return Var(names, values, raw.std(axis=0), lags, fit, largest_root(fit.coefficients))


def _refit(model: Var, picks: Array) -> tuple[Array, Array]:
    """Coefficients and covariances on histories rebuilt from the model's residuals, taken in the order of `picks`."""
    lags = model.lags
    coefficients = model.fit.coefficients
    start = np.broadcast_to(model.values[:lags], (len(picks), lags, len(model.names)))
    histories = np.concatenate([start, model.fit.residuals[picks] + coefficients[0]], axis=1)
    oldest_first = np.concatenate(np.split(coefficients[1:], lags)[::-1])
    for row in range(lags, histories.shape[1]):
        histories[:, row] += histories[:, row - lags : row].reshape(len(picks), -1) @ oldest_first
    design = lagged(histories, lags)
    targets = histories[:, lags:]
    across = design.swapaxes(1, 2)
    refitted = np.linalg.pinv(across @ design, hermitian=True) @ (across @ targets)
    residuals = targets - design @ refitted
    # A draw can miss the only rows in which a series moved; its shock is then nil rather than 0/0.
    return refitted, residuals.swapaxes(1, 2) @ residuals / model.fit.degrees_of_freedom + 1e-30 * np.eye(
        len(model.names)
    )


def _without_bias(estimate: Array, refits: Array) -> Array:
    """Refits moved to centre on Kilian's bias-corrected estimate, which takes as much correction as stays stable."""
    bias = refits.mean(axis=0) - estimate
    share = next(share for share in np.linspace(1, 0, 21) if largest_root(estimate - share * bias) < 1)
    return refits - (1 + share) * bias


def response_bands(model: Var, shocks: list[str], settings: Settings) -> pd.DataFrame:
    """Each `series`' `response` to each `shock` by `step`, in its own unit, between 95% bounds `low` and `high`.

    Residuals are resampled in blocks, which keeps turbulent stretches together. Least squares understates
    persistence, and refits do so twice over, so the band is corrected for bias. It always holds the estimate.
    """
    model.require_stable("Its responses are not drawn.")
    steps = settings["response_steps"]
    draws = settings["bootstrap_draws"]
    estimate = model.fit.coefficients
    sources = [model.names.index(name) for name in shocks]
    rows = len(model.fit.residuals)
    if draws * max(rows, estimate.size, (steps + 1) * len(model.names) * len(shocks)) > MOST_VALUES:
        raise CannotCompute(f"Bands from {draws:,} draws are too much work for this model. Lower 'bootstrap_draws'.")
    picks = block_indices(rows, round(rows ** (1 / 3)), draws, settings["seed"])
    fits = []
    chunk = max(1, CHUNK_VALUES // (len(estimate) * rows))
    for first in range(0, draws, chunk):
        fits.append(_refit(model, picks[first : first + chunk]))
        progress.report("Drawing the bands", min(first + chunk, draws), draws)
    refits, covariances = map(np.concatenate, zip(*fits, strict=True))
    drawn = generalised_responses(_without_bias(estimate, refits), covariances, steps, sources)
    low, high = np.quantile(drawn, BAND, axis=0, overwrite_input=True)
    response = generalised_responses(estimate, model.fit.covariance, steps, sources)
    columns = {"response": response, "low": np.minimum(low, response), "high": np.maximum(high, response)}
    index = pd.MultiIndex.from_product([shocks, model.names, range(steps + 1)], names=["shock", "series", "step"])
    scaled = {name: (values * model.scales[:, None]).T.ravel() for name, values in columns.items()}
    return pd.DataFrame(scaled, index).reset_index()
