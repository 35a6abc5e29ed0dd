"""Fit KMV and Geske to every institution, at the as-of date or at every month's end."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import rate_warnings
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.discount import liquidity_discount
from ews.institutions.equity_volatility import recent_volatility
from ews.institutions.geske import Debts, solve_geske
from ews.institutions.inputs import gather, month_ends, present
from ews.institutions.kmv import distance_to_default, empirical_distance, return_moments, solve_kmv
from ews.institutions.listing import IDENTITY, OLD_REPORT_DAYS, listing
from ews.institutions.windows import POSITIONS, Windows
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import MOST_NAMED, some

CHUNK = 2048  # Windows that a thread solves together: memory stays flat however many there are.
MOST_THREADS = 16
# Market cap over book assets. Banks days from failure have been at 0.003; a thousandfold slip lands outside.
PLAUSIBLE_CAP = (3e-4, 10)
_LEFT_OUT = ["date", *IDENTITY, "reason"]
Model = Callable[[pd.DataFrame, Array, Settings], pd.DataFrame]
SHORT_TERM = "Short-term liabilities are assumed to be"
CAPPED = "The discount is at its cap of"


@dataclass(frozen=True)
class Calibration(Result):
    """`institutions` has a row for each institution and date; `left_out` gives the `reason` for each other.

    `date` is the last date fitted. Probabilities, spreads and discounts are fractions.
    """

    date: pd.Timestamp
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    warnings: tuple[str, ...]


def debts_of(rows: pd.DataFrame) -> tuple[Array, Array]:
    """Geske's K1 and K2: short-term liabilities, and half of the rest."""
    short = rows["short_term_liabilities"].to_numpy()
    return short, np.maximum(rows["total_liabilities"].to_numpy() - short, 0) / 2


def with_discount(rows: pd.DataFrame, equity: Array, settings: Settings) -> pd.DataFrame:
    window = equity, rows["returns"].to_numpy(), rows["per_year"].to_numpy()
    if settings["equity_volatility"] == "garch":
        equity_volatility = rows["equity_volatility"].to_numpy()
    elif settings["equity_volatility"] == "recent":
        equity_volatility = recent_volatility(*window)
    else:
        _, equity_volatility = return_moments(*window)
    k1, k2 = debts_of(rows)
    rate = rows["rate"].to_numpy()
    assets, volatility, converged = solve_geske(equity[:, -1], equity_volatility, k1, k2, rate)
    debts = Debts.at(k1, k2, rate, volatility)
    basis = settings["spread_basis"]
    cap = settings.fraction("discount_cap")
    spread = rows["cds"].to_numpy() if basis == "market" else debts.spread(assets, basis)
    discount = liquidity_discount(spread, cap)
    return rows.assign(
        equity_volatility=equity_volatility,
        geske_asset_value=assets,
        geske_asset_volatility=volatility,
        spread=spread,
        discount=discount,
        discount_capped=discount >= cap,
        market_discount=liquidity_discount(rows["cds"].to_numpy(), cap),
        economic_pd=debts.economic_pd(assets),
        liquidity_pd=debts.liquidity_pd(assets, discount),
        converged=rows["converged"] & converged & np.isfinite(discount),
    )


def with_default_risk(rows: pd.DataFrame, equity: Array, settings: Settings) -> pd.DataFrame:
    barrier = rows["default_point"].to_numpy()
    rate = rows["rate"].to_numpy()
    strike = rows["total_liabilities"].to_numpy() if settings["strike"] == "liabilities" else barrier
    fit = solve_kmv(equity, strike, rate, rows["returns"].to_numpy(), rows["per_year"].to_numpy())
    drift = fit.drift if settings["drift"] == "estimated" else rate
    distance = distance_to_default(fit.asset_value, fit.asset_volatility, barrier, drift)
    empirical = empirical_distance(fit.asset_value, fit.asset_volatility, barrier, drift)
    return rows.assign(
        strike=strike,
        drift=drift,
        asset_value=fit.asset_value,
        asset_volatility=fit.asset_volatility,
        distance_to_default=distance,
        pd=ndtr(-distance),
        edd=empirical,
        epd=ndtr(-empirical),
        converged=rows["converged"] & fit.converged & np.isfinite(distance),
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _solve(windows: Windows, rows: pd.DataFrame, settings: Settings, models: Sequence[Model]) -> pd.DataFrame:
    def solved(chunk: pd.DataFrame) -> pd.DataFrame:
        equity = windows.equity(chunk)
        chunk = chunk.assign(converged=True)
        with np.errstate(all="ignore"):  # A row that overflows does not converge, and is left out for that.
            for model in models:
                chunk = model(chunk, equity, settings)
        return chunk

    chunks = [rows.iloc[start : start + CHUNK] for start in range(0, len(rows), CHUNK)]
    done = []
    pool = ThreadPoolExecutor(min(_cores(), MOST_THREADS))
    try:
        for chunk in pool.map(solved, chunks):
            done.append(chunk)
            progress.report("Fitting institutions", len(done), len(chunks))
    finally:
        pool.shutdown(cancel_futures=True)  # A visitor who moves on does not wait for the rest.
    return pd.concat(done)


def named_warning(concern: Concern, text: str, names: pd.Series) -> list[str]:
    return [concern.mark(f"{text} for {some(names, MOST_NAMED)}.")] if len(names) else []


def input_doubts(rows: pd.DataFrame) -> list[str]:
    """What looks wrong in these institutions' balance sheets and prices."""
    old = (rows["date"] - rows["balance_sheet_date"]).dt.days > OLD_REPORT_DAYS
    insolvent = rows["total_liabilities"] > rows["total_assets"]
    by_caps = rows["caps_for_prices"]
    apart = ~(rows["market_cap"] / rows["total_assets"]).between(*PLAUSIBLE_CAP)
    doubts = [
        (Concern.DATA, "The latest balance sheet is over 18 months old", old),
        (Concern.ODDITY, "Liabilities exceed book assets", insolvent),
        (Concern.ODDITY, "Market caps stand in for prices, so a share issue counts as a return,", by_caps),
        (Concern.DATA, "Check that market caps and balance sheets share a money unit: they are far apart", apart),
    ]
    return [told for concern, text, whom in doubts for told in named_warning(concern, text, rows["name"][whom])]


def _warnings(study: Study, settings: Settings, rows: pd.DataFrame) -> tuple[str, ...]:
    date = rows["date"].max()
    rows = rows[rows["date"] == date]
    warnings = rate_warnings(study, settings, date)
    if assumed := int(rows["short_term_assumed"].sum()):
        warnings.append(
            Concern.ASSUMED.mark(
                f"{SHORT_TERM} {settings['short_term_share']:g}% of liabilities "
                f"for {assumed} of {len(rows)} institutions."
            )
        )
    warnings += input_doubts(rows)
    if "discount" in rows:
        capped = f"{CAPPED} {settings['discount_cap']:g}%"
        warnings += named_warning(Concern.MODEL, capped, rows["name"][rows["discount_capped"]])
    if unlisted := sorted(set(study.tables["market_caps"]) - set(listing(study)["institution"])):
        warnings.append(
            Concern.DATA.mark(f"Not in the table 'institutions', so not measured: {some(unlisted, MOST_NAMED)}.")
        )
    return tuple(warnings)


def fit_at(
    study: Study,
    settings: Settings,
    dates: pd.DatetimeIndex,
    models: Sequence[Model] = (with_discount, with_default_risk),
    only: str | None = None,
) -> Calibration:
    """Fit the models to every institution, or to `only` one, at rising dates. Call it from an analysis."""
    windows = gather(study, settings, dates, only, with_discount in models)
    usable = windows.rows["reason"] == ""
    left_out = windows.rows.loc[~usable, _LEFT_OUT]
    if not usable.any():
        last = left_out.iloc[-1]
        who = "No institution can" if only is None else "The institution cannot"
        raise CannotCompute(f"{who} be measured at {last['date']:%Y-%m-%d}. {last['name']}: {last['reason']}")
    rows = _solve(windows, windows.rows[usable], settings, models)
    if not rows["converged"].any():
        raise CannotCompute(
            Concern.DATA.mark(
                "The model did not converge. Check that market caps and balance sheets share a money unit."
            )
        )
    failed = rows.loc[~rows["converged"], _LEFT_OUT].assign(reason="The model did not converge.")
    left_out = pd.concat([left_out, failed]).sort_index().reset_index(drop=True)
    rows = rows[rows["converged"]].drop(columns=[*POSITIONS, "converged", "reason"]).reset_index(drop=True)
    return Calibration(dates[-1], rows, left_out, _warnings(study, settings, rows))


@analysis
def calibrate(study: Study, settings: Settings) -> Calibration:
    """Every institution at the as-of date, or else on the last day with prices.

    Parameters: `strike`, `drift`, `spread_basis`, `equity_volatility`.
    Returns: `institutions`, with distance to default, PD and discount; and those `left_out`.
    Source: Chang and Chung (2016); Chen, He and Lin (2016); docs/methods/institutions.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import calibrate
    >>> rows = calibrate(open_study(), {"as_of": "2008-08-31"}).institutions
    >>> rows.set_index("institution")["distance_to_default"].nsmallest(2).round(1).to_dict()
    {'KAURI': 1.2, 'GINKGO': 1.5}
    """
    return fit_at(study, settings, present(study))


@analysis
def history(study: Study, settings: Settings) -> Calibration:
    """Every institution at the end of every complete month.

    Parameters: `strike`, `drift`, `spread_basis`, `equity_volatility`.
    Returns: `institutions`, with a row for each one and month.
    Source: Chang and Chung (2016); Chen, He and Lin (2016); docs/methods/institutions.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import history
    >>> rows = history(open_study(), {"as_of": "2008-08-31"}).institutions
    >>> rows.query("institution == 'KAURI'")["distance_to_default"].tail(3).round(1).tolist()
    [1.3, 1.3, 1.2]
    """
    return fit_at(study, settings, month_ends(study))


@analysis
def discount_history(study: Study, settings: Settings) -> Calibration:
    """As `history`, without the KMV columns, which take most of its time."""
    return fit_at(study, settings, month_ends(study), [with_discount])


def system_figures(rows: pd.DataFrame) -> dict[str, float]:
    """The system's PDs are weighted by liabilities; its discount and spread are plain means."""
    weights = rows["total_liabilities"].to_numpy()
    weighted = ("pd", "distance_to_default", "economic_pd", "liquidity_pd")
    return {
        **{name: float(np.average(rows[name].to_numpy(), weights=weights)) for name in weighted},
        **{name: float(rows[name].mean()) for name in ("discount", "spread")},
    }
