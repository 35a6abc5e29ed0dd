"""How much is common: principal components, and each sector's systemic and non-systemic part."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import Result
from ews.spillover.sector_series import Panel, calm_windows, is_flat, panel, rolling_windows
from ews.stats.regression import hac_regression, newey_west_lags, standardised
from ews.study.study import Study

FACTORS = 2
FACTOR_LAGS = 2
NIL_SHARE = 1e-10  # A component with less of the variance than this is rounding error.


@dataclass(frozen=True)
class Commonality(Result):
    """The principal components of the series in `panel`.

    `shares` are of the variance, largest first. `loadings` are by sector and component, and `scores` by date.
    """

    panel: Panel
    shares: Array
    loadings: pd.DataFrame
    scores: pd.DataFrame
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class RollingComponents:
    """By each window's last date: every component's share, and the first's loadings. Empty where a series is flat."""

    window: int
    shares: pd.DataFrame
    loadings: pd.DataFrame
    calm: pd.Series


@dataclass(frozen=True)
class SystemicParts:
    """`systemic` and `non_systemic` add up to each series from its third date. `shares` are the regressions' R²."""

    systemic: pd.DataFrame
    non_systemic: pd.DataFrame
    shares: pd.Series
    terms: pd.DataFrame
    hac_lags: int


def summary_statistics(values: pd.DataFrame) -> pd.DataFrame:
    """A row for each series. Kurtosis is 3 for normal data; `p` is that of Jarque and Bera's test of normality."""
    z = standardised(values.to_numpy())
    skewness = (z**3).mean(axis=0)
    kurtosis = (z**4).mean(axis=0)
    statistic = len(z) / 6 * (skewness**2 + (kurtosis - 3) ** 2 / 4)
    rows = values.agg(["mean", "median", "min", "max", "std"]).T.rename_axis("sector").reset_index()
    return rows.assign(
        observations=len(z), skewness=skewness, kurtosis=kurtosis, jarque_bera=statistic, p=chdtrc(2, statistic)
    )


def principal_components(values: Array, names: list[str]) -> tuple[Array, Array]:
    """The shares and loadings of the standardised series.

    Each component's loadings sum to more than zero. Where they sum to zero, the first by name is positive, so
    that no sign depends on the order of the series.
    """
    z = standardised(values)
    variances, vectors = np.linalg.eigh(z.T @ z / len(z))
    shares = np.maximum(variances[::-1], 0) / len(names)
    loadings = vectors[:, ::-1]
    deciders = np.vstack([loadings.sum(axis=0), loadings[np.argsort(names)]])
    first = (np.abs(deciders) > 1e-8).argmax(axis=0)
    return shares, loadings * np.sign(deciders[first, np.arange(len(names))])


@analysis
def commonality(study: Study, settings: Settings) -> Commonality:
    """The principal components of the sectors' standardised series over the chosen period.

    Parameters: `spillover_measure`, `spillover_start`, `spillover_end`.
    Returns: the components' `shares` of variance, `loadings` and `scores`.
    Source: Yeh and Yang (2022); docs/methods/spillover.md.

    Example:
    >>> from ews import open_study
    >>> from ews.spillover import commonality
    >>> commonality(open_study(), {"spillover_measure": "amihud"}).shares[:2].round(2).tolist()
    [0.55, 0.24]
    """
    data = panel(study, settings)
    data.require_several("Finding what is common")
    shares, loadings = principal_components(data.values.to_numpy(), data.names)
    kept = int((shares > NIL_SHARE).sum())
    numbers = range(1, kept + 1)
    loadings = loadings[:, :kept]
    scores = pd.DataFrame(standardised(data.values.to_numpy()) @ loadings, data.values.index, numbers)
    warnings = list(data.warnings)
    if kept < len(shares):
        warnings.append(f"Some {data.nouns} are exact combinations of others, which overstates what is common.")
    return Commonality(data, shares[:kept], pd.DataFrame(loadings, data.names, numbers), scores, tuple(warnings))


@analysis
def rolling_components(study: Study, settings: Settings) -> RollingComponents:
    data = commonality(study, settings).panel
    length, stops = rolling_windows(data, settings)
    values = data.values.to_numpy()
    names = data.names
    shares, loadings = np.full((2, len(stops), len(names)), np.nan)
    for row, stop in enumerate(stops):
        if not is_flat(window := values[stop - length : stop]).any():
            shares[row], vectors = principal_components(window, names)
            loadings[row] = vectors[:, 0]
    if np.isnan(shares).all():
        raise CannotCompute(f"In every window of {length:,} {data.step}s one of the {data.nouns} does not move.")
    dates = data.values.index[stops - 1]
    return RollingComponents(
        length,
        pd.DataFrame(shares, dates, range(1, len(names) + 1)),
        pd.DataFrame(loadings, dates, names),
        calm_windows(data, settings),
    )


@analysis
def systemic_parts(study: Study, settings: Settings) -> SystemicParts:
    """Yeh and Yang's equations 8 and 9: each sector on two lags of the first two components."""
    common = commonality(study, settings)
    past = {
        f"component {number}, lag {lag}": common.scores[number].shift(lag)
        for number in common.scores.columns[:FACTORS]
        for lag in range(1, FACTOR_LAGS + 1)
    }
    regressors = pd.DataFrame(past).iloc[FACTOR_LAGS:]
    values = common.panel.values.iloc[FACTOR_LAGS:]
    lags = newey_west_lags(len(values))
    fits = {name: hac_regression(values[name], regressors, lags) for name in values}
    systemic = pd.DataFrame({name: fit.fitted for name, fit in fits.items()})
    return SystemicParts(
        systemic=systemic,
        non_systemic=values - systemic,
        shares=pd.Series({name: fit.r2 for name, fit in fits.items()}),
        terms=pd.concat({name: fit.terms for name, fit in fits.items()}, names=["sector"]).reset_index(level=0),
        hac_lags=lags,
    )
