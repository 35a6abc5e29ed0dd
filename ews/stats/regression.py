"""Least squares and the tests built on it. Nothing here depends on the units of a series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc, stdtr

from ews.arrays import Array
from ews.errors import CannotCompute

COLLINEAR = 1e-7  # The least singular value of scaled regressors, as a share of the greatest.
MIN_DEGREES_OF_FREEDOM = 10  # Observations beyond the number of coefficients.


def standardised(values: Array) -> Array:
    return (values - values.mean(axis=0)) / values.std(axis=0)


def require_independent(columns: Array, names: Sequence[str]) -> None:
    """Refuse columns of which one is a combination of others, and name those involved."""
    lengths = np.linalg.norm(columns, axis=0)
    _, singular, directions = np.linalg.svd(columns / np.where(lengths > 0, lengths, 1), full_matrices=False)
    if len(null := directions[singular <= COLLINEAR * singular[0]]):
        weights = np.linalg.norm(null, axis=0)
        involved = sorted({name for name, weight in zip(names, weights, strict=True) if name and weight > 1e-3})
        if len(involved) == 1:
            raise CannotCompute(f"{involved[0]} moves too seldom or too regularly to be modelled. Leave it out.")
        raise CannotCompute(
            f"These move in lockstep, so their effects cannot be told apart: {', '.join(involved)}. Leave one out."
        )


def two_sided(t: Array, degrees_of_freedom: int) -> Array:
    return 2 * stdtr(degrees_of_freedom, -np.abs(t))


@dataclass(frozen=True)
class Equations:
    """Several series regressed on one design. `weights` is (X'X)^-1 X', and `coefficients` has a column each."""

    weights: Array
    coefficients: Array
    residuals: Array
    leverage: Array

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    @property
    def covariance(self) -> Array:
        return self.residuals.T @ self.residuals / self.degrees_of_freedom

    @property
    def errors(self) -> Array:
        return np.sqrt(np.outer((self.weights**2).sum(axis=1), np.diag(self.covariance)))

    def exclusion(self, equation: int, terms: Array, robust: bool = False) -> tuple[float, float]:
        """F and p for the hypothesis that these terms' coefficients are zero. `robust` uses HC3 errors."""
        if robust:
            spread = self.residuals[:, equation] / np.maximum(1 - self.leverage, 1e-10)
        else:
            spread = np.sqrt(self.residuals[:, equation] @ self.residuals[:, equation] / self.degrees_of_freedom)
        _, triangle = np.linalg.qr((self.weights[terms] * spread).T)
        scaled = np.linalg.lstsq(triangle.T, self.coefficients[terms, equation])[0]
        statistic = float(scaled @ scaled / len(terms))
        return statistic, float(fdtrc(len(terms), self.degrees_of_freedom, statistic))


def fit_equations(design: Array, targets: Array, terms: Sequence[str], names: Sequence[str]) -> Equations:
    """`terms` names the series behind each column of the design (a constant has none); `names`, the targets."""
    require_independent(np.hstack([design, targets]), [*terms, *names])
    q, triangle = np.linalg.qr(design)
    weights = np.linalg.solve(triangle, q.T)
    return Equations(weights, weights @ targets, targets - q @ (q.T @ targets), (q**2).sum(axis=1))


@dataclass(frozen=True)
class Regression:
    """`terms` has a row for the `constant` and each regressor: `term`, `coefficient`, `se`, `t` and `p`."""

    terms: pd.DataFrame
    fitted: pd.Series
    r2: float
    adjusted_r2: float
    lags: int
    covariance: Array

    def joint_p(self, positions: list[int]) -> float:
        """The p-value for these rows of `terms` being zero together."""
        t, se = (self.terms[column].to_numpy()[positions] for column in ("t", "se"))
        correlation = self.covariance[np.ix_(positions, positions)] / np.outer(se, se)
        statistic = t @ np.linalg.lstsq(correlation, t)[0] / len(positions)
        return float(fdtrc(len(positions), len(self.fitted) - len(self.terms), statistic))


def newey_west_lags(observations: int) -> int:
    return int(4 * (observations / 100) ** (2 / 9))


def hac_regression(target: pd.Series, regressors: pd.DataFrame, lags: int) -> Regression:
    """Least squares with a constant and Newey-West errors: Bartlett weights, no small-sample factor."""
    from statsmodels.regression.linear_model import OLS

    design = np.column_stack([np.ones(len(target)), regressors.to_numpy()])
    require_independent(np.column_stack([design, target]), ["", *regressors.columns, str(target.name)])
    lengths = np.linalg.norm(design, axis=0)
    lags = min(lags, len(target) - 1)
    fit = OLS(target.to_numpy(), design / lengths).fit(
        cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": False}, use_t=True
    )
    terms = pd.DataFrame(
        {
            "term": ["constant", *regressors.columns],
            "coefficient": fit.params / lengths,
            "se": fit.bse / lengths,
            "t": fit.tvalues,
            "p": fit.pvalues,
        }
    )
    fitted = pd.Series(fit.fittedvalues, target.index)
    covariance = fit.cov_params() / np.outer(lengths, lengths)
    return Regression(terms, fitted, float(fit.rsquared), float(fit.rsquared_adj), lags, covariance)


def diebold_mariano(first: Array, second: Array) -> tuple[float, float]:
    """The statistic and p for two series of one-step errors, under squared loss and with Harvey's correction.

    Below zero, the first forecast is the better. At one step the corrected statistic is a paired t statistic.
    """
    loss = first**2 - second**2
    if loss.std() <= 1e-10 * np.mean(first**2 + second**2):
        raise CannotCompute("The two forecasts' losses differ by the same amount every time, so there is no test.")
    statistic = loss.mean() / loss.std(ddof=1) * np.sqrt(len(loss))
    return float(statistic), float(two_sided(statistic, len(loss) - 1))
