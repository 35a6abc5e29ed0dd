"""What was known of each institution at each date, or why it must be left out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ews.calendar import STALE_DAYS, last_complete_month, rates_at
from ews.errors import CannotCompute
from ews.institutions.equity_volatility import MIN_RETURNS, garch_volatility
from ews.institutions.listing import with_latest
from ews.institutions.windows import Windows, equity_days, price_windows, with_faults
from ews.parameters import Settings
from ews.study.schema import SCHEMAS
from ews.study.study import Study

PURPOSE = "The analysis of institutions"


def require_listed(study: Study, purpose: str = PURPOSE, *further: str) -> None:
    """Given market caps and balance sheets, the list of institutions can be taken from them."""
    listed = ("market_caps", "balance_sheets")
    study.require(purpose, *() if set(listed) <= study.tables.keys() else ["institutions"], *listed, *further)


def _trading_days(study: Study) -> pd.DatetimeIndex:
    require_listed(study)
    days = equity_days(study)
    if days.empty:
        raise CannotCompute("The study has no prices or market caps up to the as-of date. Choose a later date.")
    return days


def present(study: Study) -> pd.DatetimeIndex:
    """One date: the as-of date, or else the last day with prices."""
    days = _trading_days(study)
    return pd.DatetimeIndex([study.as_of or days[-1]])


def month_ends(study: Study) -> pd.DatetimeIndex:
    days = _trading_days(study)
    ends = pd.date_range(days[0], last_complete_month(days, study.as_of), freq="ME")
    if ends.empty:
        raise CannotCompute("The study has no complete month of prices up to the as-of date.")
    return ends


def _with_debts(rows: pd.DataFrame, sheets: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    columns = [column.name for column in SCHEMAS["balance_sheets"].columns if column.name in sheets]
    sheets = sheets[columns].dropna(subset=["total_assets", "total_liabilities"])
    lag = settings["reporting_lag_days"]
    rows = with_latest(rows, sheets, lag, "balance_sheet_date")
    given = rows.get("short_term_liabilities", pd.Series(np.nan, index=rows.index))
    debt = rows["total_liabilities"]
    # The share is read only if it stands in for a figure, so that an answer can say when it had no effect.
    short = given.fillna(settings.fraction("short_term_share") * debt) if debt[given.isna()].notna().any() else given
    rows = rows.assign(short_term_liabilities=short, short_term_assumed=given.isna(), default_point=(short + debt) / 2)
    faults = [
        (debt.isna(), f"No balance sheet known yet, with a lag of {lag} days."),
        (short > debt * (1 + 1e-9), "Short-term liabilities exceed total liabilities."),
    ]
    return with_faults(rows, faults)


def _first_rate(study: Study) -> pd.Timestamp:
    market = study.tables.get("market", {})
    return market["rate"].dropna().index.min() if "rate" in market else pd.NaT


def gather(study: Study, settings: Settings, dates: pd.DatetimeIndex, only: str | None, discount: bool) -> Windows:
    """The price windows with balance sheets and the rate, and with what the `discount` needs if it is wanted."""
    require_listed(study)
    sheets = study.tables["balance_sheets"]
    windows = price_windows(study, dates, only)
    rows = windows.rows.assign(
        rate=rates_at(study, settings, dates).repeat(len(windows.rows) // len(dates)),
        rate_assumed=~(windows.rows["date"] >= _first_rate(study)),
    )
    rows = _with_debts(rows, sheets, settings)
    if discount and settings["spread_basis"] == "market":
        study.require("The market basis of the spread", "cds_spreads")
        text = f"No CDS premium in the past {STALE_DAYS} days, which the market basis needs."
        rows = with_faults(rows, [(rows["cds"].isna(), text)])
    if discount and settings["equity_volatility"] == "garch":
        rows = rows.assign(equity_volatility=garch_volatility(study, settings, tuple(dates), only))
        faults = [
            (rows["stop"] - rows["origin"] <= MIN_RETURNS, f"GARCH needs {MIN_RETURNS} daily returns."),
            (rows["equity_volatility"].isna(), "GARCH did not converge. Historical volatility needs no fit."),
        ]
        rows = with_faults(rows, faults)
    return replace(windows, rows=rows)
