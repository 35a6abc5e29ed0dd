"""SRISK (Brownlees and Engle): the capital that an institution would lack if the market fell far.

LRMES = 1 - exp(beta log(1 - fall))
SRISK = k liabilities - (1 - k) market cap (1 - LRMES)
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import STALE_DAYS, months_before
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.calibration import input_doubts, named_warning
from ews.institutions.carried import last_priced
from ews.institutions.inputs import month_ends, present
from ews.institutions.listing import IDENTITY, with_latest
from ews.institutions.sizes import sizes
from ews.institutions.windows import price_windows, with_faults
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.systemic.beta import MOST_FITTED, beta_model, betas
from ews.systemic.returns import LEAST_RETURNS, daily_returns
from ews.systemic.tails import tail_losses
from ews.text import counted

SIGNAL = "capital_shortfall"
KEY = ["date", "institution"]
_KEPT = ["date", *IDENTITY, "market_cap", "total_liabilities", "balance_sheet_date", "market_leverage"]
_FIGURES = ["beta", "fitted", "lrmes", "srisk", "srisk_to_cap"]
_LEFT_MONTHS = 12


@dataclass(frozen=True)
class SystemicRisk(Result):
    """`institutions` are those measured on `date`, largest `srisk` first; `left_out` gives the others' `reason`.

    `srisk` is in the study's money unit, and negative for a surplus. `share` is of the sum of the positive ones, which
    `system` and `sectors` give. `lrmes`, `mes` and `delta_covar` are losses, as fractions. A beta that is not `fitted`
    is exponentially weighted. `failed` names those whose failure in the past year has lowered the total.
    """

    date: pd.Timestamp
    institutions: pd.DataFrame
    sectors: pd.DataFrame
    system: dict[str, float]
    left_out: pd.DataFrame
    failed: tuple[str, ...]
    warnings: tuple[str, ...]


def dates_of(rows: pd.DataFrame) -> tuple[pd.Timestamp, ...]:
    return tuple(rows["date"].unique())


def with_srisk(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    """For `rows` with a `date`, an `institution`, its `market_cap` and its `total_liabilities`."""
    rows = rows.join(betas(study, settings, dates_of(rows)), on=KEY)
    k = settings.fraction("srisk_capital")
    lrmes = -np.expm1(rows["beta"] * np.log1p(-settings.fraction("srisk_fall")))
    srisk = k * rows["total_liabilities"] - (1 - k) * rows["market_cap"] * (1 - lrmes)
    return rows.assign(lrmes=lrmes, srisk=srisk, srisk_to_cap=srisk / rows["market_cap"])


def with_tails(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.join(tail_losses(study, settings, dates_of(rows)), on=KEY)


def _rows_at(study: Study, settings: Settings, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Every listed institution at each date. Its `reason` is empty where it is measured."""
    sheets = study.tables["balance_sheets"][[*KEY, "total_assets", "total_liabilities"]].dropna()
    lag = settings["reporting_lag_days"]
    rows = with_latest(price_windows(study, dates).rows, sheets, lag, "balance_sheet_date")
    rows = with_srisk(study, settings, rows.assign(market_leverage=rows["total_liabilities"] / rows["market_cap"]))
    unmatched = f"It needs {LEAST_RETURNS} returns beside the market's in the past year, one within {STALE_DAYS} days."
    faults = [
        (rows["total_liabilities"].isna(), f"No balance sheet known yet, with a lag of {lag} days."),
        (rows["srisk"].isna(), unmatched),
    ]
    rows = with_faults(rows, faults)
    if (rows["reason"] != "").all():
        last = rows.iloc[-1]
        raise CannotCompute(f"No institution has an SRISK at {last['date']:%Y-%m-%d}. {last['name']}: {last['reason']}")
    return rows


def totals(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """One institution's surplus does not cover another's shortfall, so `srisk` sums the positive ones.

    Any tail losses are means, weighted by market cap.
    """
    parts = rows.assign(srisk=rows["srisk"].clip(lower=0), institutions=1, short=(rows["srisk"] > 0).astype(int))
    sums = parts.groupby(by)[["srisk", "total_liabilities", "market_cap", "institutions", "short"]].sum()
    for name in (name for name in ("lrmes", "mes", "delta_covar") if name in rows):
        weights = rows["market_cap"].where(rows[name].notna())
        groups = [rows[key] for key in by]
        sums[name] = (weights * rows[name]).groupby(groups).sum(min_count=1) / weights.groupby(groups).sum()
    debt = sums["total_liabilities"]
    return sums.assign(srisk_to_liabilities=sums["srisk"] / debt, market_leverage=debt / sums["market_cap"])


def _warnings(study: Study, settings: Settings, rows: pd.DataFrame) -> tuple[str, ...]:
    warnings = list(input_doubts(rows))
    if beta_model(study, settings) == "dcc":
        no_fit = "GARCH and DCC had too few returns or no peak, so beta is exponentially weighted"
        warnings += named_warning(Concern.MODEL, no_fit, rows["name"][~rows["fitted"]])
    elif settings["srisk_beta"] == "auto":
        warnings.append(f"With over {MOST_FITTED} listed institutions, betas are exponentially weighted.")
    if (unseen_firms := last_priced(study, settings, discount=False)) is not None:
        names = unseen_firms.loc[~unseen_firms["institution"].isin(rows["institution"]), "name"]
        warnings += named_warning(Concern.DATA, "Prices have stopped, which may lower the system's shortfall,", names)
    everyone = sizes(study, settings)
    if unseen := int((everyone["active"] & ~everyone.index.isin(rows["institution"])).sum()):
        text = f"The system's shortfall leaves out {counted(unseen, 'institution')} that the market does not measure."
        warnings.append(Concern.MODEL.mark(text))
    return tuple(warnings)


@analysis
def systemic_risk(study: Study, settings: Settings) -> SystemicRisk:
    """SRISK, LRMES, MES and Delta-CoVaR of every listed institution at the as-of date.

    Parameters: `srisk_fall`, `srisk_capital`, `srisk_beta`.
    Returns: `institutions`, largest shortfall first, with totals for `sectors` and the `system`.
    Source: Brownlees and Engle (2017); Acharya and others (2017); Adrian and Brunnermeier (2016);
        docs/methods/systemic.md.

    Example:
    >>> from ews import open_study
    >>> from ews.systemic import systemic_risk
    >>> result = systemic_risk(open_study(), {"as_of": "2008-08-31", "srisk_beta": "weighted"})
    >>> result.institutions.set_index("institution")["share"].head(2).round(2).to_dict()
    {'GINKGO': 0.21, 'JUNIPER': 0.11}
    """
    daily_returns(study, settings)  # It names all the tables that are missing.
    today = present(study)
    every = _rows_at(study, settings, today)
    usable = every["reason"] == ""
    rows = with_tails(study, settings, every.loc[usable, [*_KEPT, *_FIGURES]])
    (system,) = totals(rows, ["date"]).to_dict("records")
    rows = rows.assign(share=rows["srisk"].clip(lower=0) / (system["srisk"] or np.nan))
    failed = every["failed_on"].between(months_before(today, _LEFT_MONTHS)[0], today[0], inclusive="right")
    return SystemicRisk(
        date=today[0],
        institutions=rows.sort_values(["srisk", "institution"], ascending=[False, True], ignore_index=True),
        sectors=totals(rows, ["sector"]).sort_values("srisk", ascending=False, kind="stable").reset_index(),
        system=system,
        left_out=every.loc[~usable, [*IDENTITY, "reason"]].reset_index(drop=True),
        failed=tuple(every.loc[failed, "name"]),
        warnings=_warnings(study, settings, every[usable]),
    )


@analysis
def srisk_history(study: Study, settings: Settings) -> pd.DataFrame:
    """Every institution that could be measured at each month's end, from what was known then."""
    daily_returns(study, settings)
    rows = _rows_at(study, settings, month_ends(study))
    return rows.loc[rows["reason"] == "", [*_KEPT, *_FIGURES]].reset_index(drop=True)
