"""The probit P(stress) = N(constant + slope * index), and how well it fits."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from ews.arrays import Array, Values
from ews.errors import CannotCompute
from ews.results import CompactRepr

GROUPS = 10
FEWEST_OF_A_CLASS = 10


@dataclass(frozen=True)
class ChiSquare(CompactRepr):
    """A small `p` rejects the hypothesis. What cannot be computed is None, with a `reason`."""

    statistic: float | None = None
    df: int | None = None
    p: float | None = None
    reason: str | None = None


def chi_square(statistic: float, df: int) -> ChiSquare:
    if df < 1 or not np.isfinite(statistic):
        return ChiSquare(reason="The fitted probabilities take too few different values to be tested in groups.")
    return ChiSquare(float(statistic), int(df), float(chdtrc(df, max(statistic, 0.0))))


@dataclass(frozen=True)
class Probit(CompactRepr):
    """`coefficients` are the constant and the slope; `hac_errors` allow for dependence between days."""

    index: Array
    stressed: Array
    coefficients: Array
    errors: Array
    hac_errors: Array
    loglik: float

    def probability(self, level: Values) -> Array:
        return ndtr(self.coefficients[0] + self.coefficients[1] * level)

    def level_at(self, probability: float) -> float | None:
        """The index above which the probability passes this one; None unless that happens between 0 and 1."""
        constant, slope = self.coefficients
        level = float((ndtri(probability) - constant) / slope) if slope > 0 else -1
        return level if 0 < level < 1 else None

    def terms(self) -> pd.DataFrame:
        """Each coefficient with its error, z and two-sided p: as the paper has them, and robust."""
        table = pd.DataFrame({"term": ["constant", "slope"], "coefficient": self.coefficients})
        for prefix, errors in (("", self.errors), ("hac_", self.hac_errors)):
            z = self.coefficients / errors
            table[[f"{prefix}se", f"{prefix}z", f"{prefix}p"]] = np.column_stack([errors, z, 2 * ndtr(-abs(z))])
        return table

    def statistics(self) -> dict[str, float]:
        """The paper's Table B.2. As there, the information criteria are per observation."""
        count = len(self.index)
        share = float(self.stressed.mean())
        restricted = count * (share * np.log(share) + (1 - share) * np.log(1 - share))
        squares = float(((self.stressed - self.probability(self.index)) ** 2).sum())
        deviance = -2 * self.loglik
        ratio = max(0.0, 2 * (self.loglik - restricted))
        return {
            "observations": count,
            "calm_days": int((~self.stressed).sum()),
            "stress_days": int(self.stressed.sum()),
            "mcfadden": 1 - self.loglik / restricted,
            "loglik": self.loglik,
            "restricted_loglik": restricted,
            "average_loglik": self.loglik / count,
            "deviance": deviance,
            "restricted_deviance": -2 * restricted,
            "lr_statistic": ratio,
            "lr_p": float(chdtrc(1, ratio)),
            "aic": (deviance + 4) / count,
            "schwarz": (deviance + 2 * np.log(count)) / count,
            "hannan_quinn": (deviance + 4 * np.log(np.log(count))) / count,
            "dependent_mean": share,
            "dependent_sd": float(self.stressed.std(ddof=1)),
            "sum_squared_residuals": squares,
            "regression_se": np.sqrt(squares / (count - 2)),
        }


def _check(index: Array, stressed: Array) -> None:
    remedy = "Change the rating that means stress, the events or the dates."
    for name, count in (("stressed", stressed.sum()), ("calm", (~stressed).sum())):
        if not count:
            raise CannotCompute(f"There is no {name} day in the sample, so the probit has nothing to learn. {remedy}")
        if count < FEWEST_OF_A_CLASS:
            raise CannotCompute(f"The probit needs {FEWEST_OF_A_CLASS} {name} days, and has only {count}. {remedy}")
    if np.ptp(index) < 1e-12:
        raise CannotCompute("The index is flat, so it cannot tell stressed days from calm ones.")
    if index[stressed].min() >= index[~stressed].max() or index[stressed].max() <= index[~stressed].min():
        raise CannotCompute(
            "Perfect separation: one level of the index parts all stressed days from all calm ones, so the probit "
            "has no finite estimate. Check that the events were not drawn from the index itself."
        )


def fit_probit(index: Array, stressed: Array, hac_lags: int = 0) -> Probit:
    from statsmodels.discrete.discrete_model import Probit as Model

    index = np.asarray(index, dtype=float)
    stressed = np.asarray(stressed, dtype=bool)
    _check(index, stressed)
    failure = CannotCompute("The probit did not converge: the index all but separates stressed days from calm ones.")
    model = Model(stressed.astype(float), np.column_stack([np.ones_like(index), index]))
    try:
        with warnings.catch_warnings(action="ignore"):
            fit = model.fit(disp=False, maxiter=100, cov_type="HAC", cov_kwds={"maxlags": hac_lags})
            errors = np.sqrt(np.diag(np.linalg.inv(-model.hessian(fit.params))))
            hac_errors = fit.bse
            loglik = float(fit.llf)
    except np.linalg.LinAlgError:
        raise failure from None
    if not fit.mle_retvals["converged"] or not np.isfinite([*errors, *hac_errors, loglik]).all():
        raise failure
    return Probit(index, stressed, fit.params, errors, hac_errors, loglik)


def _groups(fit: Probit) -> Array:
    """Days by tenths of fitted probability, as a column of flags each. Tied days stay together."""
    ranks = pd.Series(np.sign(fit.coefficients[1]) * fit.index).rank().to_numpy()
    group = np.ceil(GROUPS * ranks / len(ranks))
    return (group[:, None] == np.unique(group)).astype(float)


def calibration(fit: Probit) -> pd.DataFrame:
    """For each tenth: its days, its mean index, and the stressed days seen and expected."""
    members = _groups(fit)
    days = members.sum(axis=0)
    observed = fit.stressed @ members
    expected = fit.probability(fit.index) @ members
    return pd.DataFrame({"days": days, "index": fit.index @ members / days, "observed": observed, "expected": expected})


def hosmer_lemeshow(fit: Probit) -> ChiSquare:
    """A small p means poor fit."""
    groups = calibration(fit)
    variance = (groups["expected"] * (1 - groups["expected"] / groups["days"])).clip(lower=1e-12)
    return chi_square(((groups["observed"] - groups["expected"]) ** 2 / variance).sum(), len(groups) - 2)


def andrews(fit: Probit, *, outer_product: bool = False) -> ChiSquare:
    """Andrews' test that residuals add up to zero in every tenth, allowing for the estimated coefficients.

    The sums' covariance comes from the model's own variances p (1 - p). With `outer_product` it comes from the
    squared residuals; that form tends to reject even a true model when a tenth holds no stressed day.
    """
    linear = np.clip(fit.coefficients[0] + fit.coefficients[1] * fit.index, -7, 7)
    variance = ndtr(linear) * ndtr(-linear)
    residuals = fit.stressed - ndtr(linear)
    weight = np.abs(residuals) if outer_product else np.sqrt(variance)
    scores = (weight * np.exp(-(linear**2) / 2) / variance)[:, None] * np.column_stack([np.ones_like(linear), linear])
    members = _groups(fit)
    cells = weight[:, None] * members
    sizes = np.linalg.norm(cells, axis=0)
    unexplained = (cells - scores @ np.linalg.lstsq(scores, cells)[0]) / sizes
    spreads, directions = np.linalg.eigh(unexplained.T @ unexplained)
    kept = spreads > 1e-10
    sums = (residuals @ members / sizes) @ directions[:, kept]
    return chi_square((sums**2 / spreads[kept]).sum(), kept.sum())
