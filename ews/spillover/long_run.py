"""Does it last: unit roots, long-run relations, and the links in the error-correction model (Chen, He and Lin)."""

import warnings as python_warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, InputError
from ews.parameters import Settings
from ews.results import Result
from ews.spillover.sector_series import Panel, level_panel
from ews.stats.granger import Links, count_links, granger_tests, joint_tests
from ews.stats.johansen import TRACE_5, Johansen, Vecm, johansen, vecm
from ews.stats.regression import require_independent, standardised
from ews.stats.var import lagged
from ews.study.study import Study
from ews.text import number

LEVEL = 0.05
_FIGURES = ("adf", "adf_p", "adf_lags", "phillips_perron", "phillips_perron_p", "bandwidth", "carry_over", "half_life")


@dataclass(frozen=True)
class Persistence(Result):
    """`sectors` has the unit-root tests of each series in `panel`.

    Its `verdict` is `fades`, `lasts` or `unclear`; without one there is a `reason`.
    `carry_over` is the share of a deviation that is left one step later, and `half_life` the steps until half is.
    """

    panel: Panel
    sectors: pd.DataFrame
    warnings: tuple[str, ...]

    def decay(self, steps: int = 24) -> pd.DataFrame:
        """The share of a shock that is left, by step, for each sector whose carry-over is below one."""
        rates = self.sectors.set_index("sector")["carry_over"]
        return pd.DataFrame({name: rate ** np.arange(steps + 1) for name, rate in rates[rates.abs() < 1].items()})


@dataclass(frozen=True)
class ErrorCorrection:
    model: Vecm
    links: Links
    warnings: tuple[str, ...]


def unit_root(series: pd.Series) -> dict[str, Any]:
    """ADF with lags by BIC, and Phillips-Perron, both with a constant. They must agree for a verdict."""
    from arch.unitroot import ADF, PhillipsPerron
    from arch.utility.exceptions import InfeasibleTestException

    y = standardised(series.to_numpy())
    most = min(int(np.ceil(12 * (len(y) / 100) ** 0.25)), len(y) // 5)  # Schwert's rule, less in a short sample.
    design = lagged(y[:, None], 1)
    try:
        require_independent(np.column_stack([design, y[1:]]), ["", str(series.name), str(series.name)])
        with python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore")  # A degenerate fit shows in the figures, which are checked.
            adf = ADF(y, trend="c", max_lags=most, method="bic")
            perron = PhillipsPerron(y, trend="c")
            figures = [adf.stat, adf.pvalue, adf.lags, perron.stat, perron.pvalue, perron.lags]
        if not np.isfinite(figures).all():
            raise InfeasibleTestException
    except (CannotCompute, InfeasibleTestException, np.linalg.LinAlgError):
        reason = "It moves too seldom or too regularly to be tested."
        return {**dict.fromkeys(_FIGURES, np.nan), "verdict": None, "reason": reason}
    ar_coefficient = np.linalg.lstsq(design, y[1:])[0][1]
    half_life = np.log(0.5) / np.log(ar_coefficient) if 0 < ar_coefficient < 1 else np.nan
    verdict = ("lasts", "unclear", "fades")[int(adf.pvalue < LEVEL) + int(perron.pvalue < LEVEL)]
    figures += [ar_coefficient, half_life]
    return {**dict(zip(_FIGURES, figures, strict=True)), "verdict": verdict, "reason": None}


@analysis
def persistence(study: Study, settings: Settings) -> Persistence:
    """Whether each sector returns to its usual level after a shock.

    Parameters: `spillover_measure`, `spillover_start`, `spillover_end`.
    Returns: `sectors`, with unit-root tests, a verdict and a half-life.
    Source: Yeh and Yang (2022); docs/methods/spillover.md.

    Example:
    >>> from ews import open_study
    >>> from ews.spillover import persistence
    >>> sectors = persistence(open_study(), {"spillover_measure": "amihud"}).sectors
    >>> sectors.loc[0, ["sector", "verdict"]].tolist()
    ['Commercial banks', 'lasts']
    """
    data = level_panel(study, settings)
    rows = pd.DataFrame([{"sector": name, **unit_root(data.values[name])} for name in data.names])
    return Persistence(data, rows, data.warnings)


@analysis
def cointegration(study: Study, settings: Settings) -> Johansen:
    data = level_panel(study, settings)
    data.require_several("A long-run relation")
    return johansen(data.values)


@analysis
def error_correction(study: Study, settings: Settings) -> ErrorCorrection:
    """The VECM at the trace test's rank, or at `cointegration_rank`, with Granger tests of its lagged changes."""
    data = level_panel(study, settings)
    found = cointegration(study, settings).trace_rank
    rank = found if settings["cointegration_rank"] is None else settings["cointegration_rank"]
    if rank is None:
        raise CannotCompute(
            f"Johansen's tests have critical values for up to {len(TRACE_5)} {data.nouns}, and there are "
            f"{len(data.names)}. Choose fewer, or give the number of long-run relations."
        )
    if rank > len(data.names):
        raise InputError(
            f"'cointegration_rank' cannot be {rank} with {len(data.names)} {data.nouns}. Give at most that many."
        )
    model = vecm(data.values, rank)
    tests = granger_tests(model.fit, data.names, model.terms)
    links = count_links(tests, data.names, joint_tests(model.fit, model.terms), settings, model.stable)
    unstable = (
        f"The error-correction model is unstable (largest root {number(model.largest_root, 3)}). Johansen's tests "
        "assume that nothing grows without end, so they are unreliable here."
    )
    return ErrorCorrection(model, links, () if model.stable else (unstable,))
