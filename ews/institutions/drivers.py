"""Which ratios explain distance to default (Chang and Chung, section 4)."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.institutions.calibration import fit_at, with_default_risk
from ews.institutions.inputs import month_ends
from ews.institutions.interbank import interbank_spread, latest_values
from ews.institutions.ratios import ratio_warnings, with_ratios
from ews.institutions.traditional import RATIOS
from ews.parameters import Settings
from ews.parameters.order import check_order
from ews.results import Result
from ews.stats.panel_regression import SPARE_OBSERVATIONS, fit_panel, inflation_factors, varies
from ews.stress_index.survey import events_to_shade
from ews.study.study import Study
from ews.text import number, percent

OUTCOMES = ("edd", "distance_to_default", "epd", "pd")
SPREAD = "interbank_spread"
LABELS = {SPREAD: "Interbank spread"} | {name: ratio.label for name, ratio in RATIOS.items()}
MODELS = ("pooled", "fixed_effects")
LEAST_COVERAGE = 0.5
FEW_INSTITUTIONS = 20


@dataclass(frozen=True)
class Drivers(Result):
    """`panel` has a row for each institution and quarter; `variables` are those left in the regressions.

    `descriptives` and `vif` have a row for each `sample` and `variable`. `regressions` has one for each sample,
    `outcome` and `model`, with a `reason` if it failed, and `coefficients` one for each of its variables. There,
    `effect` is the coefficient times the variable's standard deviation in the whole panel. All are fractions.

    `dropped` gives the `reason` for each variable left out. `correlations` are among the outcomes and the variables.
    An institution is large if its mean assets exceed `size_cutoff`.
    """

    panel: pd.DataFrame
    variables: tuple[str, ...]
    dropped: pd.DataFrame
    descriptives: pd.DataFrame
    correlations: pd.DataFrame
    vif: pd.DataFrame
    regressions: pd.DataFrame
    coefficients: pd.DataFrame
    size_cutoff: float
    warnings: tuple[str, ...]


@analysis
def _quarters(study: Study, settings: Settings) -> tuple[pd.DataFrame, tuple[str, ...]]:
    ends = month_ends(study)
    if not ends.is_quarter_end.any():
        raise CannotCompute("The study has no complete quarter of prices up to the as-of date.")
    past = fit_at(study, settings, ends[ends.is_quarter_end], [with_default_risk])
    return past.institutions[["date", "institution", "total_assets", *OUTCOMES]], past.warnings


def _in_crisis(study: Study, settings: Settings, dates: pd.Series) -> pd.Series | None:
    start = settings["regression_crisis_start"]
    end = settings["regression_crisis_end"]
    check_order(settings, "regression_crisis_start", "regression_crisis_end")
    if start or end:
        periods = [(pd.Timestamp(start or dates.min()), pd.Timestamp(end or dates.max()))]
    elif (events := events_to_shade(study, settings)) is not None and len(events):
        periods = list(zip(events["start"], events["end"], strict=True))
    else:
        return None
    return pd.concat([dates.between(*period) for period in periods], axis=1).any(axis=1)


def _samples(panel: pd.DataFrame) -> dict[str, pd.DataFrame]:
    sizes = {"large": panel["large"], "small": ~panel["large"]}
    periods = {"crisis": panel["crisis"], "calm": ~panel["crisis"]} if "crisis" in panel else {}
    crossed = {f"{period}_{size}": periods[period] & sizes[size] for period, size in product(periods, sizes)}
    return {"all": panel} | {name: panel[mask] for name, mask in (sizes | periods | crossed).items()}


def _usable(panel: pd.DataFrame, dropped: dict[str, str]) -> tuple[pd.DataFrame, list[str]]:
    """The complete rows of the variables that most rows have, and those of the variables that vary in them."""
    shares = panel[[name for name in LABELS if name in panel]].notna().mean()
    if shares.empty:
        raise CannotCompute(
            "There is nothing to explain distance to default with. Add liquidity items, the inputs of the ratios "
            "in the balance sheets, or an interbank spread among the indicators or macro series."
        )
    scarce = shares[shares < LEAST_COVERAGE * shares.max()]
    dropped |= {
        name: f"It is known for only {percent(share, 0)} of the observations." for name, share in scarce.items()
    }
    variables = [name for name in shares.index if name not in dropped]
    panel = panel.dropna(subset=variables).reset_index(drop=True)
    if len(panel) <= len(variables) + SPARE_OBSERVATIONS:
        raise CannotCompute(f"Too few observations have every variable: {len(panel)}. Choose a later date.")
    moving = _varying(panel, variables)
    dropped |= {name: "It does not vary." for name in variables if name not in moving}
    if not moving:
        raise CannotCompute("No ratio or spread varies, so none can explain distance to default.")
    return panel, moving


def _varying(rows: pd.DataFrame, variables: list[str]) -> list[str]:
    values = rows[variables].to_numpy(float)
    return [name for name, moves in zip(variables, varies(values, values[0]), strict=True) if moves]


def _without_collinear(panel: pd.DataFrame, variables: list[str], limit: float, dropped: dict[str, str]) -> list[str]:
    while (factors := inflation_factors(panel[variables])).max() > limit:
        worst = factors.iloc[::-1].round(8).idxmax()  # Of equals, the later in the paper's order.
        size = number(factors[worst], 1) if np.isfinite(factors[worst]) else "infinite"
        dropped[worst] = f"It repeats the other variables: its VIF was {size}, above {limit:g}."
        variables = [name for name in variables if name != worst]
    return variables


def _described(samples: dict[str, pd.DataFrame], variables: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    summaries = {}
    factors = {}
    for name, rows in samples.items():
        if len(rows) > len(variables) + 1:
            table = rows[[*OUTCOMES, *variables]]
            statistics = {key: getattr(table, key)() for key in ("count", "mean", "std", "sem", "min", "median", "max")}
            summaries[name] = pd.DataFrame(statistics).rename(columns={"std": "sd", "sem": "se"})
            factors[name] = inflation_factors(rows[_varying(rows, variables)]).to_frame("vif")
    first, second = (pd.concat(each, names=["sample", "variable"]).reset_index() for each in (summaries, factors))
    return first, second


def _fitted(samples: dict[str, pd.DataFrame], variables: list[str], clusters: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    cases = list(product(samples, OUTCOMES, MODELS))
    fits = []
    terms = {}
    for sample, outcome, model in cases:
        rows = samples[sample]
        result: dict[str, Any] = {"constant": np.nan, "r2": np.nan, "reason": None}
        try:
            fit = fit_panel(rows, outcome, variables, clusters if model == "fixed_effects" else None)
            result |= {"constant": fit.constant, "r2": fit.r2}
            terms[sample, outcome, model] = fit.terms
        except CannotCompute as error:
            result["reason"] = str(error)
        sizes = {"observations": len(rows), "institutions": rows["institution"].nunique()}
        fits.append({"sample": sample, "outcome": outcome, "model": model, **sizes, **result})
        progress.report("Fitting regressions", len(fits), len(cases))
    if not terms:
        raise CannotCompute(f"No regression can be fitted. {fits[0]['reason']}")
    coefficients = pd.concat(terms, names=["sample", "outcome", "model", "row"]).reset_index().drop(columns="row")
    deviations = coefficients["variable"].map(samples["all"][variables].std())
    scaled = {"effect": "coefficient", "effect_low": "low", "effect_high": "high"}
    return pd.DataFrame(fits), coefficients.assign(**{k: coefficients[v] * deviations for k, v in scaled.items()})


@analysis
def explain_distance(study: Study, settings: Settings) -> Drivers:
    """Regress EDD, TDD, EPD and TPD at each quarter's end on the spread and the ratios known then.

    Parameters: `vif_limit`, `regression_clusters`.
    Returns: `regressions` and their `coefficients`, and the variables `dropped`.
    Source: Chang and Chung (2016); docs/methods/institutions.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import explain_distance
    >>> terms = explain_distance(open_study(), {"as_of": "2009-12-31"}).coefficients
    >>> rows = terms.query("outcome == 'distance_to_default' and model == 'fixed_effects'")
    >>> rows.query("sample == 'all'").set_index("variable")["effect"].nsmallest(1).round(1).to_dict()
    {'ldr': -0.9}
    """
    whole, fit_warnings = _quarters(study, settings)
    whole = with_ratios(study, settings, whole)
    warnings = [*fit_warnings, *ratio_warnings(study, settings)]
    if (spread := interbank_spread(study, settings)) is not None:
        whole = whole.assign(**{SPREAD: latest_values(spread, whole["date"])})
        warnings.append(f"The interbank spread is the study's series '{spread.name}', read as percent.")
    if absent := [name.upper() if name in RATIOS else "the interbank spread" for name in LABELS if name not in whole]:
        warnings.append(f"Not in the study, so not in the regressions: {', '.join(absent)}.")
    dropped: dict[str, str] = {}
    panel, candidates = _usable(whole, dropped)
    variables = _without_collinear(panel, candidates, settings["vif_limit"], dropped)
    warnings += [f"{LABELS[name]} is dropped from the regressions. {reason}" for name, reason in dropped.items()]
    if len(panel) < len(whole):
        warnings.append(f"{len(whole) - len(panel):,} of {len(whole):,} observations lack a variable and are left out.")

    sizes = panel.groupby("institution")["total_assets"].mean()
    cutoff = sizes.median() if settings["regression_size_cutoff"] is None else settings["regression_size_cutoff"]
    panel = panel.assign(large=panel["institution"].map(sizes) > cutoff)
    if (crisis := _in_crisis(study, settings, panel["date"])) is None:
        warnings.append("The study has no events, so there is no split by period. Add some, or give the crisis dates.")
    else:
        panel = panel.assign(crisis=crisis)
        if study.as_of is not None and not (settings["regression_crisis_start"] or settings["regression_crisis_end"]):
            warnings.append("The split by period rests on events that may have been chosen after the as-of date.")
    if len(sizes) < 2 * FEW_INSTITUTIONS:
        warnings.append(f"Clustered errors are rough in any sample of fewer than {FEW_INSTITUTIONS} institutions.")

    samples = _samples(panel)
    descriptives, vif = _described(samples, candidates)
    regressions, coefficients = _fitted(samples, variables, settings["regression_clusters"])
    return Drivers(
        panel=panel,
        variables=tuple(variables),
        dropped=pd.DataFrame(dropped.items(), columns=["variable", "reason"]),
        descriptives=descriptives,
        correlations=panel[[*OUTCOMES, *candidates]].corr(),
        vif=vif,
        regressions=regressions,
        coefficients=coefficients,
        size_cutoff=float(cutoff),
        warnings=tuple(warnings),
    )
