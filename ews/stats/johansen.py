"""Johansen's tests and the error-correction model, with one lag and the constant inside the relation:

    dy_t = alpha (beta' y_{t-1} + c) + Gamma dy_{t-1} + u_t

statsmodels' `coint_johansen` lacks this case, which is the one that Chen, He and Lin use.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import CannotCompute
from ews.stats.regression import Equations, fit_equations, require_independent, standardised, two_sided
from ews.stats.var import largest_root, rows_needed

# MacKinnon, Haug and Michelis's 5% values, for 1 to 12 common trends.
TRACE_5 = (9.165, 20.262, 35.193, 54.079, 76.973, 103.847, 134.678, 169.599, 208.437, 251.265, 298.159, 348.978)
MAX_EIGENVALUE_5 = (9.165, 15.892, 22.300, 28.588, 34.806, 40.957, 47.079, 53.188, 59.240, 65.300, 71.335, 77.382)


@dataclass(frozen=True)
class Johansen:
    """`tests` has a row for each `rank` from 0. The ranks found are None beyond the table of critical values."""

    tests: pd.DataFrame
    trace_rank: int | None
    max_eigenvalue_rank: int | None


@dataclass(frozen=True)
class Vecm:
    """Tables of `coefficient`, `se` and `p` in the series' own units; `fit` is in standard deviations.

    `relations` (beta and c) has a row for each `relation` and `term`, scaled so that relation i has 1 on series i
    and 0 on the others of the first `rank`. `adjustment` (alpha) has one for each `relation` and `sector`, and
    `short_run` (Gamma) for each `source` and `target`.
    """

    rank: int
    relations: pd.DataFrame
    adjustment: pd.DataFrame
    short_run: pd.DataFrame
    fit: Equations
    largest_root: float

    @property
    def stable(self) -> bool:
        """The model has a root of exactly one for each common trend; any beyond is explosive."""
        return self.largest_root < 1 + 1e-6

    @property
    def terms(self) -> list[Array]:
        return [np.array([position]) for position in range(self.rank, len(self.fit.coefficients))]


@dataclass(frozen=True)
class _Problem:
    changes: Array
    past_changes: Array
    levels: Array
    net_levels: Array  # What the past changes leave unexplained.
    eigenvalues: Array
    vectors: Array


def _solve(table: pd.DataFrame) -> _Problem:
    """The eigenvalues are squared canonical correlations, found by QR and SVD so that no moment is inverted."""
    names = list(table.columns)
    if len(table) < (needed := rows_needed(len(names), 2)):
        raise CannotCompute(
            f"Johansen's tests of {len(names)} series need {needed} observations, and there are {len(table)}. "
            "Choose a longer period or fewer series."
        )
    y = standardised(table.to_numpy())
    differences = np.diff(y, axis=0)
    changes = differences[1:]
    past = differences[:-1]
    levels = np.column_stack([y[1:-1], np.ones(len(y) - 2)])
    require_independent(np.hstack([changes, past, levels]), [*names * 3, ""])
    basis, _ = np.linalg.qr(past)
    net_changes, net_levels = (block - basis @ (basis.T @ block) for block in (changes, levels))
    q, triangle = np.linalg.qr(net_levels)
    directions, correlations, _ = np.linalg.svd(q.T @ np.linalg.qr(net_changes)[0], full_matrices=False)
    return _Problem(changes, past, levels, net_levels, correlations**2, np.linalg.solve(triangle, directions))


def johansen(table: pd.DataFrame) -> Johansen:
    problem = _solve(table)
    size = table.shape[1]
    largest = -len(problem.changes) * np.log1p(-problem.eigenvalues)
    tests = pd.DataFrame({"rank": range(size), "eigenvalue": problem.eigenvalues})
    ranks: list[int | None] = []
    for name, statistics, values in (
        ("trace", largest[::-1].cumsum()[::-1], TRACE_5),
        ("max_eigenvalue", largest, MAX_EIGENVALUE_5),
    ):
        critical = np.array([values[trends - 1] if trends <= len(values) else np.nan for trends in range(size, 0, -1)])
        tests[name], tests[f"{name}_critical"] = statistics, critical
        ranks.append(int(np.cumprod(statistics > critical).sum()) if size <= len(values) else None)
    return Johansen(tests, ranks[0], ranks[1])


def _estimates(values: Array, errors: Array, degrees_of_freedom: int, **labels: list) -> pd.DataFrame:
    """A row for each cell of a matrix. A value that is fixed, and so has no error, has no p-value either."""
    errors = np.where(errors > 0, errors, np.nan)
    index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
    columns = {"coefficient": values, "se": errors, "p": two_sided(values / errors, degrees_of_freedom)}
    return pd.DataFrame({name: cells.ravel() for name, cells in columns.items()}, index).reset_index()


def vecm(table: pd.DataFrame, rank: int) -> Vecm:
    """Maximum likelihood at a given rank. At rank 0 it is a VAR in changes; at full rank, a VAR in levels."""
    problem = _solve(table)
    names = list(table.columns)
    size = table.shape[1]
    vectors = problem.vectors[:, :rank]
    beta = np.vstack([np.eye(rank), np.linalg.solve(vectors[:rank].T, vectors[rank:].T).T])
    design = np.hstack([problem.levels @ beta, problem.past_changes])
    fit = fit_equations(design, problem.changes, [*names[:rank], *names], names)
    alpha, gamma = fit.coefficients[:rank], fit.coefficients[rank:]
    in_levels = np.vstack([np.zeros(size), np.eye(size) + beta[:size] @ alpha + gamma, -gamma])

    # Back to the series' own units: `restore` turns a relation between standardised series into one between them.
    means = table.mean().to_numpy()
    scales = table.to_numpy().std(axis=0)
    restore = np.diag(np.append(1 / scales, 1.0))
    restore[size, :size] = -means / scales
    free = restore[:, rank:] @ np.linalg.pinv(problem.net_levels[:, rank:])
    precision = alpha @ np.linalg.solve(fit.covariance, alpha.T)
    beta_errors = np.sqrt(np.outer(np.diag(np.linalg.inv(precision)), (free**2).sum(axis=1)))
    lead = scales[:rank, None]
    ratios = scales / scales[:, None]
    numbers = list(range(1, rank + 1))
    return Vecm(
        rank,
        _estimates(
            (restore @ beta).T * lead,
            beta_errors * lead,
            fit.degrees_of_freedom,
            relation=numbers,
            term=[*names, "constant"],
        ),
        _estimates(
            alpha * ratios[:rank],
            fit.errors[:rank] * ratios[:rank],
            fit.degrees_of_freedom,
            relation=numbers,
            sector=names,
        ),
        _estimates(gamma * ratios, fit.errors[rank:] * ratios, fit.degrees_of_freedom, source=names, target=names),
        fit,
        largest_root(in_levels),
    )
