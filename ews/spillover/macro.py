"""The system's liquidity beside each economic series: two-variable VARs and a contest of forecasts (Yeh and Yang)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute, InputError, MissingTable, check_names
from ews.institutions.listing import listing
from ews.parameters import Settings, lookup
from ews.results import Result
from ews.series_forms import RATES, forms, scales
from ews.spillover.sector_series import (
    CALM_RANGE,
    MIN_OBSERVATIONS,
    by_institution,
    chosen_measure,
    in_period,
    is_flat,
    is_spiky,
)
from ews.stats.granger import granger_tests, judged
from ews.stats.regression import diebold_mariano, standardised, two_sided
from ews.stats.var import Var, choose_lags, fit_var, lagged, response_bands, rows_needed
from ews.study.study import Study

MEASURES = {"discount": "the liquidity discount", "amihud": "Amihud's measure"}
HARDLY_MOVED = "The system's discount hardly moved in this period, so its ties to the economy say little."
TRAINING_MONTHS = 36
MIN_FORECASTS = 12
TRENDING = 0.98  # A series this correlated with time is probably an index, not a rate.


@dataclass(frozen=True)
class MacroLinks(Result):
    """`pairs` has a row for each macro `series`, with a `reason` where it could not be modelled.

    `tests` has two for each of the rest: in the `direction` `leads`, liquidity helps to predict the series; in
    `follows`, the series helps to predict liquidity. Those in `growth` are monthly changes in percent.
    `liquidity` is the system's monthly series of the `measure`, `discount` or `amihud`.
    """

    measure: str
    liquidity: pd.Series
    pairs: pd.DataFrame
    tests: pd.DataFrame
    growth: tuple[str, ...]
    warnings: tuple[str, ...]


def economy_measure(study: Study, settings: Settings) -> str:
    """The economy is set against the institutions' liquidity, never against the user's own series."""
    return "amihud" if chosen_measure(study, settings) == "amihud" else "discount"


def macro_names(study: Study, settings: Settings, parameter: str) -> list[str]:
    """The columns that a parameter names. Those of its default need not exist; any other must."""
    columns = study.tables["macro"].columns
    check_names(parameter, (name for name in settings[parameter] if name not in lookup(parameter).default), columns)
    return [name for name in settings[parameter] if name in columns]


def _logarithm(values: pd.Series) -> pd.Series:
    """Of a level, or the series itself if it is one. The default's names are indices, so no small value is a level."""
    form, *others = forms(values, monthly=True)
    an_index = values.name in lookup("macro_growth").default
    if form == "log" and others and not an_index:
        raise InputError(f"{values.name} may be a level or its logarithm. Head it 'log', or multiply a level by 100.")
    if form in ("log", "log10"):
        return values * (np.log(10) if form == "log10" else 1) * scales(12 * values.diff())[0] / 100
    if values.min() <= 0:
        raise InputError(
            f"{values.name} is not always above zero, so it has no growth rate. Remove it from the growth rates."
        )
    if form in RATES and an_index and not values.empty:
        raise InputError(f"{values.name} seems to be a rate already. Remove it from the growth rates.")
    return np.log(values)


def monthly_macro(study: Study, settings: Settings) -> pd.DataFrame:
    """Monthly means. Growth series are 100 times their logarithm, so that their changes are in percent."""
    (table,) = study.require("Relating liquidity to the economy", "macro")
    if table.empty:
        raise CannotCompute("The macro series have nothing up to the as-of date.")
    table = table.resample("ME").mean()
    for name in macro_names(study, settings, "macro_growth"):
        table[name] = 100 * _logarithm(table[name].dropna())
    return table


def institutions_in_period(study: Study, settings: Settings, measure: str) -> pd.DataFrame:
    """The measure by month for each institution of the chosen sectors."""
    values = by_institution(study, settings, measure)
    if (chosen := settings["spillover_sectors"]) and chosen_measure(study, settings) != "series":
        sectors = listing(study).set_index("institution")["sector"]
        check_names("spillover_sectors", chosen, sectors.unique())
        values = values.loc[:, sectors[values.columns].isin(chosen).to_numpy()]
    values = in_period(values, settings).dropna(how="all")
    if len(values) < MIN_OBSERVATIONS:
        raise CannotCompute(
            f"Relating liquidity to the economy needs {MIN_OBSERVATIONS} months, and this sample has {len(values)}. "
            "Choose a longer period or a later as-of date."
        )
    return values[sorted(values.columns)].asfreq("ME")


def system_cautions(liquidity: pd.Series, measure: str) -> list[str]:
    values = liquidity.dropna().to_numpy()
    if measure == "discount" and np.ptp(values) < CALM_RANGE:
        return [HARDLY_MOVED]
    if is_spiky(values[:, None])[0]:
        return [
            f"A few extreme months hold most of the movement in {MEASURES[measure]}. What it seems to say about "
            "the economy may describe one crisis rather than a rule."
        ]
    return []


def _stationary_macro(study: Study, settings: Settings) -> pd.DataFrame:
    table = monthly_macro(study, settings)
    growth = macro_names(study, settings, "macro_growth")
    table[growth] = table[growth].diff()
    return table


def _system(study: Study, settings: Settings, measure: str) -> pd.Series:
    return institutions_in_period(study, settings, measure).mean(axis=1).rename(MEASURES[measure])


def _together(*series: pd.Series) -> pd.DataFrame:
    """The longest unbroken run of months that all the series cover."""
    table = pd.concat(series, axis=1, sort=True).asfreq("ME")
    held = table.notna().all(axis=1)
    runs = (~held).cumsum()[held]
    table = table.loc[runs.index[runs == runs.mode().max()]]
    if len(table) < MIN_OBSERVATIONS:
        raise CannotCompute(f"It needs {MIN_OBSERVATIONS} months in a row within the period, and has {len(table)}.")
    if len(flat := table.columns[is_flat(table.to_numpy())]):
        raise CannotCompute(f"There is no movement in {flat[0]} in this period.")
    return table


def _pair(table: pd.DataFrame, model: Var) -> dict[str, Any]:
    correlation = float(table.corr().iloc[0, 1])
    t = correlation * np.sqrt((len(table) - 2) / (1 - correlation**2))
    return {
        "months": len(table),
        "correlation": correlation,
        "correlation_p": float(two_sided(t, len(table) - 2)),
        "lags": model.lags,
        "stable": model.stable,
    }


@analysis
def macro_links(study: Study, settings: Settings) -> MacroLinks:
    """The mean measure over all institutions against each macro series: correlation and Granger tests both ways.

    Parameters: `spillover_measure`, `macro_growth`.
    Returns: correlations in `pairs`, and Granger `tests`.
    Source: Yeh and Yang (2022); docs/methods/spillover.md.

    Example:
    >>> from ews import open_study
    >>> from ews.spillover import macro_links
    >>> pairs = macro_links(open_study(), {"spillover_measure": "amihud"}).pairs
    >>> pairs.set_index("series")["correlation"].nlargest(1).round(2).to_dict()
    {'vix': 0.83}
    """
    macro = _stationary_macro(study, settings)
    measure = economy_measure(study, settings)
    liquidity = _system(study, settings, measure)
    pairs = []
    tests = []
    warnings = system_cautions(liquidity, measure)
    for name in macro:
        try:
            table = _together(liquidity, macro[name])
            model = fit_var(table, settings["var_lags"])
        except CannotCompute as error:
            pairs.append({"series": name, "reason": str(error)})
            continue
        pairs.append({"series": name, **_pair(table, model)})
        both = granger_tests(model.fit, model.names, model.terms).drop(columns=["source", "target"])
        tests.append(both.assign(series=name, direction=["leads", "follows"]))
        if np.corrcoef(np.arange(len(table)), table[name])[0, 1] > TRENDING:
            warnings.append(f"{name} rises steadily. If it is an index, list it among the growth rates.")
    if not tests:
        example = f" For example, {pairs[0]['series']}: {pairs[0]['reason']}" if pairs else ""
        raise CannotCompute(f"No economic series can be set against {MEASURES[measure]}.{example}")
    columns = ["series", "months", "correlation", "correlation_p", "lags", "stable", "reason"]
    rows = pd.DataFrame(pairs, columns=columns)
    growth = tuple(macro_names(study, settings, "macro_growth"))
    unstable = rows.loc[rows["stable"].eq(False), "series"]
    if chosen_measure(study, settings) == "series":
        warnings.append("The economy is set against the institutions' liquidity discount, not your own series.")
    family = pd.concat(tests, ignore_index=True)
    judgements = judged(family, settings, ~family["series"].isin(unstable).to_numpy())
    return MacroLinks(measure, liquidity, rows, judgements, growth, tuple(warnings))


def shown_series(result: MacroLinks, settings: Settings) -> str:
    """The series in `macro_series`, or else the one that liquidity leads most surely."""
    if chosen := settings["macro_series"]:
        check_names("macro_series", [chosen], result.pairs["series"])
        return chosen
    leads = result.tests[result.tests["direction"] == "leads"]
    return leads.sort_values(["stable", "firm", "p"], ascending=[False, False, True])["series"].iloc[0]


@analysis
def macro_responses(study: Study, settings: Settings, name: str) -> pd.DataFrame:
    """By `direction`: the series' response to a liquidity shock (`leads`), and the reverse (`follows`)."""
    liquidity = _system(study, settings, economy_measure(study, settings))
    model = fit_var(_together(liquidity, _stationary_macro(study, settings)[name]), settings["var_lags"])
    rows = response_bands(model, model.names, settings)
    rows = rows[rows["shock"] != rows["series"]]
    direction = np.where(rows["series"] == name, "leads", "follows")
    return rows.assign(series=name, direction=direction).drop(columns="shock").reset_index(drop=True)


def forecast_errors(values: Array, lags: int, first: int) -> Array:
    """One-step errors for the first column from row `first` on, each from a fit to the rows before it alone."""
    design = lagged(values, lags)
    target = values[lags:, 0]
    rows = range(first - lags, len(target))
    return np.array([target[row] - design[row] @ np.linalg.lstsq(design[:row], target[:row])[0] for row in rows])


def _contest(table: pd.DataFrame, settings: Settings) -> dict[str, Any]:
    """`table` holds the series to forecast, the discount and Amihud's measure."""
    values = standardised(table.to_numpy())
    lags = settings["var_lags"] or choose_lags(values[:TRAINING_MONTHS, :1])
    first = max(TRAINING_MONTHS, rows_needed(2, lags))
    if len(table) < first + MIN_FORECASTS:
        raise CannotCompute(f"It needs {first + MIN_FORECASTS} months in a row, and has {len(table)}.")
    alone, discount, amihud = (forecast_errors(values[:, used], lags, first) for used in ([0], [0, 1], [0, 2]))
    if np.linalg.norm(alone) < 1e-8:
        raise CannotCompute("Its own past predicts it exactly.")
    statistic, p = diebold_mariano(discount, amihud)
    better = "discount" if statistic < 0 else "amihud"
    return {
        "forecasts": len(alone),
        "lags": lags,
        "discount_error": np.linalg.norm(discount) / np.linalg.norm(alone),
        "amihud_error": np.linalg.norm(amihud) / np.linalg.norm(alone),
        "statistic": statistic,
        "p": p,
        "better": better if p < settings.fraction("link_significance") else "neither",
    }


@analysis
def forecast_contest(study: Study, settings: Settings) -> pd.DataFrame:
    """Diebold-Mariano tests of which measure forecasts each series better, a month ahead and out of sample.

    The errors are root mean squares, as multiples of that from the series' own past alone.
    """
    macro = _stationary_macro(study, settings)
    try:
        measures = [_system(study, settings, measure) for measure in MEASURES]
    except MissingTable as error:
        raise MissingTable("Comparing the two measures' forecasts", *error.tables) from None
    rows = []
    for done, name in enumerate(macro, 1):
        try:
            rows.append({"series": name, **_contest(_together(macro[name], *measures), settings)})
        except CannotCompute as error:
            rows.append({"series": name, "reason": str(error)})
        progress.report("Comparing forecasts", done, macro.shape[1])
    columns = ["series", "forecasts", "lags", "discount_error", "amihud_error", "statistic", "p", "better", "reason"]
    return pd.DataFrame(rows, columns=columns)
