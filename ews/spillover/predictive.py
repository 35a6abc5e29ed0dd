"""Chen, He and Lin's section 5: the coming change in production, prices and unemployment on today's discount."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import Result
from ews.spillover.macro import institutions_in_period, macro_names, monthly_macro, system_cautions
from ews.spillover.sector_series import MIN_OBSERVATIONS, is_flat
from ews.stats.regression import Regression, hac_regression, newey_west_lags
from ews.study.study import Study

HORIZONS = (1, 3)
MEAN = "mean discount"
DISPERSION = "discount dispersion"
BASE = "base"
FULL = "full"
RATES = ("term_spread", "default_spread", "short_rate")  # In all of the paper's models, as levels.
IN_PERCENT = ("vix", "sentiment")
IN_CHANGES = ("stress_index",)
MIN_COVERAGE = 0.8  # A control with fewer of the months than this is left out rather than shorten the sample.


@dataclass(frozen=True)
class Predictions(Result):
    """`models` has a row for each `target`, `horizon` and `model`, and `terms` one for each coefficient in those.

    The `base` model has the interest rates and the mean discount; `full` has everything; each other is named after
    the one regressor that it adds to the base. Discounts are in percentage points here. `effect` is the coefficient
    of the mean discount, `joint_p` tests the discount's terms together, and `gain` is what they add to adjusted R².
    The series named in `growth` enter as changes in percent.
    """

    models: pd.DataFrame
    terms: pd.DataFrame
    growth: tuple[str, ...]
    warnings: tuple[str, ...]


def _control(series: pd.Series, horizon: int, growth: list[str]) -> pd.Series:
    if series.name in growth or series.name in IN_CHANGES:
        return series.diff(horizon)
    return 100 * np.log(series.where(series > 0)).diff(horizon) if series.name in IN_PERCENT else series


def _usable(change: pd.Series, regressors: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame, list[str]]:
    """The rows and regressors that all of a target's models share, and the regressors left out."""
    change = change[regressors[MEAN].notna()].dropna()
    regressors = regressors.loc[change.index]
    sparse = regressors.columns[regressors.count() < MIN_COVERAGE * len(change)]
    kept = regressors.drop(columns=sparse).dropna()
    if len(kept) < (needed := max(MIN_OBSERVATIONS, 3 * (kept.shape[1] + 1))):
        raise CannotCompute(f"It needs {needed} observations, and has {len(kept)}.")
    flat = kept.columns[is_flat(kept.to_numpy())]
    if MEAN in flat:
        raise CannotCompute("The discount does not move in this period.")
    return change[kept.index], kept.drop(columns=flat), [*sparse, *flat]


def _summary(fit: Regression, change: pd.Series, regressors: pd.DataFrame) -> dict[str, Any]:
    liquidity = [name for name in regressors if name in (MEAN, DISPERSION)]
    mean = fit.terms.iloc[1 + regressors.columns.get_loc(MEAN)]
    return {
        "observations": len(change),
        "hac_lags": fit.lags,
        "effect": mean["coefficient"],
        "se": mean["se"],
        "p": mean["p"],
        "joint_p": fit.joint_p([1 + regressors.columns.get_loc(name) for name in liquidity]),
        "r2": fit.r2,
        "adjusted_r2": fit.adjusted_r2,
        "gain": fit.adjusted_r2 - hac_regression(change, regressors.drop(columns=liquidity), 0).adjusted_r2,
    }


def _fit_models(
    change: pd.Series, regressors: pd.DataFrame, lags: int, key: dict[str, Any]
) -> tuple[list[dict[str, Any]], list[pd.DataFrame]]:
    base = [name for name in regressors if name == MEAN or name in RATES]
    variants = {name: [*base, name] for name in regressors if name not in base}
    models = []
    terms = []
    for model, names in {BASE: base, **variants, FULL: list(regressors)}.items():
        try:
            fit = hac_regression(change, regressors[names], lags)
            models.append({**key, "model": model, **_summary(fit, change, regressors[names])})
            terms.append(fit.terms.assign(**key, model=model))
        except CannotCompute as error:
            models.append({**key, "model": model, "reason": str(error)})
    return models, terms


@analysis
def predictive_regressions(study: Study, settings: Settings) -> Predictions:
    """Each target's change over the next one and three months, with HAC errors. None reaches past the period.

    Parameters: `macro_targets`, `macro_controls`.
    Returns: `models` and their `terms`.
    Source: Chen, He and Lin (2016); docs/methods/spillover.md.

    Example:
    >>> from ews import open_study
    >>> from ews.spillover import predictive_regressions
    >>> base = predictive_regressions(open_study()).models.query("model == 'base'")
    >>> base.query("target == 'core_cpi'")["effect"].round(3).tolist()
    [0.025, 0.09]
    """
    macro = monthly_macro(study, settings)
    targets, controls, growth = (macro_names(study, settings, f"macro_{n}") for n in ("targets", "controls", "growth"))
    if not targets:
        raise CannotCompute("The study has none of the series to predict. Choose them from its macro series.")
    discounts = institutions_in_period(study, settings, "discount")
    liquidity = 100 * pd.DataFrame({MEAN: discounts.mean(axis=1), DISPERSION: discounts.std(axis=1)})
    models: list[dict[str, Any]] = []
    terms: list[pd.DataFrame] = []
    unused = [name for name in settings["macro_controls"] if name not in controls]
    for target in targets:
        levels = macro[target].reindex(liquidity.index)
        for horizon in HORIZONS:
            key = {"target": target, "horizon": horizon}
            offered = liquidity.assign(**{name: _control(macro[name], horizon, growth) for name in controls})
            try:
                change, regressors, dropped = _usable(levels.shift(-horizon) - levels, offered)
            except CannotCompute as error:
                models += [{**key, "model": model, "reason": str(error)} for model in (BASE, FULL)]
                continue
            lags = max(horizon, newey_west_lags(len(change)))
            fitted = _fit_models(change.rename(f"the change in {target}"), regressors, lags, key)
            models = models + fitted[0]
            terms = terms + fitted[1]
            unused = unused + dropped
    if not terms:
        raise CannotCompute(f"No predictive regression can be fitted. For example, {targets[0]}: {models[0]['reason']}")
    warnings = system_cautions(discounts.mean(axis=1), "discount")
    if absent := [name for name in settings["macro_targets"] if name not in targets]:
        warnings.append(f"Not in the study, so not predicted: {', '.join(absent).replace('_', ' ')}.")
    if unused:
        warnings.append(f"Left out of regressions as absent, short or constant: {', '.join(dict.fromkeys(unused))}.")
    rows = pd.DataFrame(models)
    rows = rows.reindex(columns=[*rows.columns.drop("reason", errors="ignore"), "reason"])
    return Predictions(rows, pd.concat(terms, ignore_index=True), tuple(growth), tuple(warnings))
