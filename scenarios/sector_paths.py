"""Step 5 of a scenario: twelve months of the sectors' discounts, with and without the shock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.institutions.calibration import calibrate, discount_history
from ews.institutions.discount import FLOOR
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stats.damped import draw_matrices, fit_damped, fit_unrestricted, is_tame, powers, simulate
from ews.study.study import Study

HORIZON = 12
MIN_MONTHS = 24
MAX_SECTORS = 40
BAND = (0.05, 0.95)
STRESSED = 1.25 * FLOOR  # A history in which no sector's discount passed this has seen no stress.


@dataclass(frozen=True)
class SpilloverModel:
    """What does not depend on the shock. Paths are log discounts, by month, then any draw, then sector."""

    sectors: list[str]
    months: int
    matrix: Array
    path: Array
    responses: Array
    drawn_paths: Array
    drawn_matrices: Array
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Spillover(CompactRepr):
    """`paths` has a row for each `sector` and `month`; `matrix` says how a row follows last month's columns.

    `own` and `from_others` add up to `stressed` less `baseline`. `low` and `high` bound 90% of the stressed
    draws. `peaks` has each sector's month with the largest rise over its baseline.
    """

    paths: pd.DataFrame
    peaks: pd.DataFrame
    matrix: pd.DataFrame
    months: int
    warnings: tuple[str, ...]


def log_history(study: Study, settings: Settings, living: list[str]) -> tuple[pd.DataFrame, list[str]]:
    rows = discount_history(study, settings).institutions
    means = rows.groupby(["date", "sector"])["discount"].mean().unstack().asfreq("ME").reindex(columns=living)
    short = [sector for sector in living if means[sector].count() < MIN_MONTHS]
    warnings = [f"No spillover path for {', '.join(short)}: under {MIN_MONTHS} months of history."] if short else []
    ended = sorted(set(rows["sector"]) - set(living))
    if ended:
        warnings.append(f"Left out of the spillover, with no institution left to measure: {', '.join(ended)}.")
    return np.log(means.drop(columns=short)), warnings


@analysis
def spillover_model(study: Study, settings: Settings) -> SpilloverModel:
    today = calibrate(study, settings).institutions.groupby("sector")["discount"].mean()
    if len(today) > MAX_SECTORS:
        raise CannotCompute(
            f"The spillover takes up to {MAX_SECTORS} sectors, and the study has {len(today)}. Merge some."
        )
    logs, warnings = log_history(study, settings, list(today.index))
    return fit_paths(logs, today, settings, settings["bootstrap_draws"], warnings)


def fit_paths(
    logs: pd.DataFrame, today: pd.Series, settings: Settings, draws: int, told: Sequence[str] = ()
) -> SpilloverModel:
    """From the sectors' monthly log discounts, and their discounts at the start."""
    warnings = list(told)
    mean = logs.mean().to_numpy()
    y = logs.to_numpy() - mean
    # A sector pinned to the floor varies by rounding error only, which least squares would fit as a signal.
    y = np.where(logs.std().to_numpy() < 1e-7, y * 0, y)
    paired = np.isfinite(y[:-1] + y[1:]).all(axis=1)
    before, after = y[:-1][paired], y[1:][paired]
    needed = max(MIN_MONTHS - 1, 2 * y.shape[1])
    if not y.shape[1] or len(before) < needed:
        raise CannotCompute(
            f"The spillover needs {needed + 1} months of discounts in every sector. Choose a later as-of date."
        )
    if logs.max().max() < np.log(STRESSED):
        warnings.append(
            "The history holds no liquidity stress to learn from, so the spillover paths are weakly founded."
        )

    fit = fit_damped
    if settings["spillover_fit"] == "unrestricted":
        if is_tame(fit_unrestricted(before, after), HORIZON):
            fit = fit_unrestricted
        else:
            warnings.append(
                "The unrestricted spillover is unstable or amplifies shocks here, so the damped one is shown."
            )
    matrix = fit(before, after)

    residuals = after - before @ matrix.T
    residuals -= residuals.mean(axis=0)
    random = np.random.default_rng(settings["seed"])
    past = residuals[random.integers(len(after), size=(len(after), draws))]
    drawn = draw_matrices(matrix, before[0], past, damped=fit is fit_damped)
    start = np.log(today[logs.columns].to_numpy()) - mean
    future = residuals[random.integers(len(after), size=(HORIZON, draws))]
    responses = powers(matrix, HORIZON)
    return SpilloverModel(
        sectors=list(logs.columns),
        months=len(after) + 1,
        matrix=matrix,
        path=mean + responses @ start,
        responses=responses,
        drawn_paths=mean + simulate(drawn, start, future),
        drawn_matrices=drawn,
        warnings=tuple(warnings),
    )


def sector_means(rows: pd.DataFrame) -> dict[str, float]:
    """Of the discount. A slider waits for this, and `groupby` takes longer than the chain itself."""
    sectors, place = np.unique(rows["sector"].tolist(), return_inverse=True)
    return dict(
        zip(sectors.tolist(), np.bincount(place, rows["discount"].to_numpy()) / np.bincount(place), strict=True)
    )


def project(model: SpilloverModel, before: Mapping[str, float], after: Mapping[str, float], cap: float) -> Spillover:
    """Carry the change in each sector's mean discount forward. Paths stay between the floor and the cap."""
    change = np.log([after[sector] / before[sector] for sector in model.sectors])

    def level(logs: Array) -> Array:
        return np.clip(np.exp(np.minimum(logs, 0)), FLOOR, cap)

    months = np.arange(HORIZON + 1)
    logs = model.path + model.responses @ change
    baseline, stressed = level(model.path), level(logs)
    alone = level(model.path + np.diag(model.matrix) ** months[:, None] * change)
    effects = simulate(model.drawn_matrices, change, np.zeros_like(model.drawn_paths[1:]))
    low, high = level(np.quantile(model.drawn_paths + effects, BAND, axis=1))
    columns = {
        "baseline": baseline,
        "stressed": stressed,
        "low": np.minimum(low, stressed),
        "high": np.maximum(high, stressed),
        "own": alone - baseline,
        "from_others": stressed - alone,
    }
    paths = pd.DataFrame(
        {
            "sector": np.repeat(model.sectors, len(months)),
            "month": np.tile(months, len(model.sectors)),
            **{name: values.T.ravel() for name, values in columns.items()},
        }
    )
    rises = np.round(stressed - baseline, 12)  # So that rounding error never picks the month.
    peaks = paths.iloc[rises.argmax(axis=0) + len(months) * np.arange(len(model.sectors))]
    matrix = pd.DataFrame(model.matrix, index=model.sectors, columns=model.sectors)
    return Spillover(paths, peaks.reset_index(drop=True), matrix, model.months, model.warnings)
