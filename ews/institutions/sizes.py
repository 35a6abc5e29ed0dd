"""How large each institution is, and who has stopped reporting."""

from collections.abc import Iterable

import pandas as pd

from ews.analysis import analysis
from ews.calendar import STALE_DAYS, months_before
from ews.institutions.listing import IDENTITY, distinct_names, listing
from ews.institutions.reports import banks, is_large, reports_day
from ews.parameters import Settings
from ews.study.study import Study

CARRIED_MONTHS = 6  # For which a flagged institution that has dropped out of the data stays on the list.
QUARTER = pd.Timedelta(days=90)
_SLACK = pd.Timedelta(days=10)  # Quarters differ in length, and so do financial calendars.


def carried_since(date: pd.Timestamp) -> pd.Timestamp:
    return months_before(pd.DatetimeIndex([date]), CARRIED_MONTHS)[0]


@analysis
def stopped_reporting(study: Study, settings: Settings, date: pd.Timestamp, lag_days: int) -> pd.DataFrame:
    """Who has merged, closed or is late: the last `report_date`, and when the next was `due` to be known.

    A report is missed once most others have filed for its date. A firm whose shares still trade has not gone.
    """
    tables = [study.tables[name] for name in ("balance_sheets", "liquidity_items") if name in study.tables]
    lag = pd.Timedelta(days=lag_days)
    filed = pd.concat(table.loc[table["date"] <= date - lag, ["institution", "date"]] for table in tables)
    filed = filed.drop_duplicates().sort_values("date", kind="stable")
    interval = filed.groupby("institution")["date"].diff().fillna(QUARTER).clip(lower=QUARTER)
    last = filed.assign(next=filed["date"] + interval).drop_duplicates("institution", keep="last")
    last = last.set_index("institution")
    past_year = last.loc[last["date"] > last["date"].max() - 4 * QUARTER, "date"]
    missed = last["next"] <= past_year.quantile(0.5, interpolation="higher") + _SLACK
    for table in (study.tables[name] for name in ("market_caps", "prices") if name in study.tables):
        recent = table.loc[date - pd.Timedelta(days=STALE_DAYS) : date]
        missed &= ~last.index.isin(recent.columns[recent.notna().any()])
    return pd.DataFrame({"report_date": last["date"], "due": last["next"] + lag})[missed]


@analysis
def sizes(study: Study, settings: Settings) -> pd.DataFrame:
    """Everyone by `institution`: a `label`, `failed_on`, the last known `total_assets` and whether that is `large`.

    The `active` have a balance sheet, and have neither failed nor stopped reporting. They set the bar for being large.
    """
    if "balance_sheets" not in study.tables:
        everyone = listing(study).assign(label=distinct_names, total_assets=float("nan"), active=False, large=False)
        return everyone.set_index("institution")
    today = reports_day(study, settings)
    lag = settings["reporting_lag_days"]
    everyone = banks(study, settings)
    sheets = study.tables["balance_sheets"]
    known = sheets.loc[sheets["date"] <= today - pd.Timedelta(days=lag), ["institution", "date", "total_assets"]]
    assets = known.sort_values("date").groupby("institution")["total_assets"].last().reindex(everyone.index)
    gone = (everyone["failed_on"] <= today) | everyone.index.isin(stopped_reporting(study, settings, today, lag).index)
    active = assets.notna() & ~gone
    least = assets[active][is_large(assets[active], settings)].min()
    labels = distinct_names(everyone.reset_index()).to_numpy()
    return everyone.assign(label=labels, total_assets=assets, active=active, large=assets >= least)


def assets_at(study: Study, dates: Iterable[pd.Timestamp], lag_days: int = 0) -> dict[pd.Timestamp, float]:
    """For each date, everyone's assets by the reports that became known in the quarter up to it. NaN if none did."""
    sheets = study.tables["balance_sheets"][["date", "institution", "total_assets"]].dropna()
    sheets = sheets.set_index(sheets["date"] + pd.Timedelta(days=lag_days)).sort_index()

    def total(date: pd.Timestamp) -> float:
        quarter = sheets.loc[date - QUARTER + _SLACK : date].drop_duplicates("institution", keep="last")
        return float(quarter["total_assets"].sum(min_count=1))

    return {date: total(date) for date in dates}


@analysis
def failures(study: Study, settings: Settings) -> pd.DataFrame:
    """Those that have failed, largest first, each with its `share` of all assets at the date of its last report."""
    rows = sizes(study, settings).reset_index()
    rows = rows.loc[rows["failed_on"] <= study.today, [*IDENTITY, "label", "failed_on"]]
    if rows.empty or "balance_sheets" not in study.tables:
        return rows.assign(share=float("nan"))
    sheets = study.tables["balance_sheets"][["date", "institution", "total_assets"]].dropna().sort_values("date")
    own = sheets.merge(rows[["institution", "failed_on"]]).query("date <= failed_on")
    last = own.drop_duplicates("institution", keep="last")
    totals = assets_at(study, last["date"].unique())
    last = last.assign(share=last["total_assets"] / [totals[date] for date in last["date"]])
    rows = rows.merge(last[["institution", "share"]], how="left")
    return rows.sort_values(["share", "institution"], ascending=[False, True], ignore_index=True)


def failed_between(study: Study, settings: Settings, start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """The `failures` after `start`, up to `end`."""
    rows = failures(study, settings)
    return rows[rows["failed_on"].between(start, end, inclusive="right")]
