"""Diebold and Yilmaz's connectedness: the share of each series' forecast errors that comes from the others."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import Result
from ews.spillover.granger_network import whole_var
from ews.spillover.sector_series import Panel, calm_windows, is_flat, rolling_windows, var_panel
from ews.stats.damped import simulate
from ews.stats.regression import standardised
from ews.stats.var import Var, fit_var, generalised_responses, rows_needed
from ews.study.study import Study

CHANCE_SAMPLES = 40
CHANCE_VALUES = 2_000_000  # Large models vary little from sample to sample, and get fewer.


@dataclass(frozen=True)
class Connectedness(Result):
    """`shares` says how much of each row's error variance `steps` ahead is due to each column. All are fractions.

    They come from a VAR of the series in `panel`, with so many `lags`. `total` is the mean share that is due to others,
    and `sectors` has what each takes `from_others` and gives `to_others`, and the `net`.
    `by_chance` is the total that unrelated series would show in a sample of this size, or None if it cannot be told.
    """

    panel: Panel
    total: float
    by_chance: float | None
    shares: pd.DataFrame
    sectors: pd.DataFrame
    lags: int
    steps: int
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class RollingConnectedness:
    """`total` by each window's last date; empty where that window's model is unstable or cannot be fitted."""

    window: int
    lags: int
    total: pd.Series
    by_chance: float | None
    calm: pd.Series


def variance_shares(model: Var, steps: int) -> Array:
    """The generalised decomposition, with rows scaled to sum to one."""
    squares = (generalised_responses(model.fit.coefficients, model.fit.covariance, steps - 1) ** 2).sum(axis=0)
    return squares / squares.sum(axis=1, keepdims=True)


def _total(shares: Array) -> float:
    return float(1 - np.trace(shares) / len(shares))


def _by_chance(data: Panel, rows: int, lags: int, settings: Settings) -> float | None:
    """The mean total of independent series, each as persistent as one of these. Estimation error makes it positive."""
    z = standardised(data.values.to_numpy())
    size = len(data.names)
    own = np.sort((z[1:] * z[:-1]).mean(axis=0)).clip(-0.95, 0.95)
    samples = int(np.clip(CHANCE_VALUES // (rows * size * lags), 2, CHANCE_SAMPLES))
    shocks = np.random.default_rng(settings["seed"]).standard_normal((rows, samples, size))
    histories = simulate(np.diag(own), shocks[0] / np.sqrt(1 - own**2), shocks[1:]).swapaxes(0, 1)
    models = (fit_var(pd.DataFrame(history, columns=data.names), lags) for history in histories)
    totals = [_total(variance_shares(model, settings["response_steps"])) for model in models if model.stable]
    return float(np.mean(totals)) if totals else None


@analysis
def connectedness(study: Study, settings: Settings) -> Connectedness:
    """Connectedness of the whole series over the chosen period.

    Parameters: `spillover_measure`, `var_lags`, `response_steps`.
    Returns: the `total`, what it would be `by_chance`, and the matrix of `shares`.
    Source: Diebold and Yilmaz (2012); docs/methods/spillover.md.

    Example:
    >>> from ews import open_study
    >>> from ews.spillover import connectedness
    >>> result = connectedness(open_study(), {"spillover_measure": "amihud"})
    >>> round(result.total, 2)
    0.54
    """
    data = var_panel(study, settings)
    model = whole_var(study, settings)
    steps = settings["response_steps"]
    model.require_stable("Connectedness is made of its responses, so none is given.")
    shares = variance_shares(model, steps)
    received = 1 - np.diag(shares)
    given = shares.sum(axis=0) - np.diag(shares)
    sectors = pd.DataFrame({"sector": data.names, "from_others": received, "to_others": given, "net": given - received})
    table = pd.DataFrame(shares, data.names, data.names)
    warnings = list(data.warnings)
    if model.lags > 1 and (simple := fit_var(data.values, 1)).stable:
        giver = variance_shares(simple, steps).sum(axis=0).argmax()
        if giver != sectors["net"].argmax():
            warnings.append(
                f"Who gives most in the connectedness figures depends on the model: with one lag in place of "
                f"{model.lags}, the largest net giver is {data.names[giver]}."
            )
    by_chance = _by_chance(data, len(data.values), model.lags, settings)
    return Connectedness(data, _total(shares), by_chance, table, sectors, model.lags, steps, tuple(warnings))


@analysis
def rolling_connectedness(study: Study, settings: Settings) -> RollingConnectedness:
    """Windows have one lag unless `var_lags` is set: the whole sample's choice would come from their future."""
    data = var_panel(study, settings)
    lags = settings["var_lags"] or 1
    data.require_several("Connectedness")
    length, stops = rolling_windows(data, settings)
    if length < (needed := rows_needed(len(data.names), lags)):
        raise CannotCompute(
            f"Rolling connectedness of these {data.nouns} needs windows of {needed} {data.step}s, not {length}. "
            "Lengthen the rolling window."
        )
    totals = np.full(len(stops), np.nan)
    for row, stop in enumerate(stops):
        window = data.values.iloc[stop - length : stop]
        with suppress(CannotCompute):
            if not is_flat(window.to_numpy()).any() and (model := fit_var(window, lags)).stable:
                totals[row] = _total(variance_shares(model, settings["response_steps"]))
        if row % 50 == 49 or row == len(stops) - 1:
            progress.report("Rolling the window", row + 1, len(stops))
    if np.isnan(totals).all():
        raise CannotCompute(
            f"No window of {length:,} {data.step}s gives a stable model, so there is no rolling figure."
        )
    calm = calm_windows(data, settings)
    total = pd.Series(totals, calm.index, name="total")
    return RollingConnectedness(length, lags, total, _by_chance(data, length, lags, settings), calm)
