"""Institutions that have dropped out of the data without failing, at their last figures.

Those that were flagged then stay on the watch list and in its light. No fit or record sees these rows.
"""

from collections.abc import Callable
from contextlib import suppress

import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before, report_quarters
from ews.errors import CannotCompute
from ews.institutions.calibration import Model, fit_at, with_default_risk, with_discount
from ews.institutions.inputs import gather, present
from ews.institutions.listing import OLD_REPORT_DAYS
from ews.institutions.reports import latest_reports
from ews.institutions.sizes import carried_since
from ews.institutions.windows import equity_days
from ews.parameters import Settings
from ews.study.study import Study

FALL_MONTHS = 3


def market_flags(rows: pd.DataFrame, settings: Settings) -> dict[str, pd.Series]:
    """`distance_before` is each row's distance to default three months earlier."""
    before = rows["distance_before"]
    return {
        "pd": rows["pd"] >= settings.fraction("watch_pd"),
        "fall": (before > 0) & (rows["distance_to_default"] <= (1 - settings.fraction("watch_fall")) * before),
    }


def flagged_at(
    study: Study, settings: Settings, dates: pd.DatetimeIndex, models: list[Model]
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Each listed institution on each date, with `flag_pd` and `flag_fall`; and the fit's warnings."""
    fitted = fit_at(study, settings, dates.union(months_before(dates, FALL_MONTHS)), models)
    every = fitted.institutions
    rows = every[every["date"].isin(dates)].sort_values("date", kind="stable", ignore_index=True)
    earlier = rows[["institution"]].assign(date=months_before(pd.DatetimeIndex(rows["date"]), FALL_MONTHS))
    earlier = earlier.merge(every, how="left")
    rows = rows.assign(distance_before=earlier["distance_to_default"], pd_before=earlier["pd"])
    return rows.assign(**{f"flag_{name}": on for name, on in market_flags(rows, settings).items()}), fitted.warnings


@analysis
def last_priced(study: Study, settings: Settings, discount: bool) -> pd.DataFrame | None:
    """Any living firms that the market has ceased to measure, with `last_seen` and whether `flagged` then.

    A stale price passes for a few days more. A flag counts on the last of those, and on the day that it last moved.
    """
    today = present(study)
    now = gather(study, settings, today, None, discount).rows
    gone = now[(now["reason"] != "") & ~(now["failed_on"] <= today[0]) & now["price_date"].notna()]
    days = equity_days(study)
    days = days[(days >= carried_since(today[0])) & (days < today[0])]
    if gone.empty or days.empty:
        return None
    past = gather(study, settings, days, None, discount).rows
    last = past[(past["reason"] == "") & past["institution"].isin(gone["institution"])]
    last = last.drop_duplicates("institution", keep="last")
    if last.empty:
        return None
    seen = pd.concat(last[["institution"]].assign(date=last[name]) for name in ("moved_on", "date")).drop_duplicates()
    models: list[Model] = [with_discount, with_default_risk] if discount else [with_default_risk]
    try:
        rows, _ = flagged_at(study, settings, pd.DatetimeIndex(seen["date"].unique()).sort_values(), models)
    except CannotCompute:
        return None
    rows = rows.merge(seen)
    flagged = rows["flag_pd"] | rows["flag_fall"] | rows.get("discount_capped", False)
    rows = rows.assign(flagged=flagged, last_seen=rows["date"])
    rows = rows.sort_values(["flag_pd", "flagged", "date"], ascending=[False, False, True])
    return rows.drop_duplicates("institution")


def _eves(study: Study, settings: Settings, today: pd.Timestamp) -> pd.DatetimeIndex:
    """The last days before a new quarter's first report became known, latest first."""
    dates = pd.Series(study.tables["balance_sheets"]["date"].unique())
    first = dates.groupby(report_quarters(dates)).min()
    eves = pd.DatetimeIndex(first + pd.Timedelta(days=settings["reporting_lag_days"] - 1))
    return eves[(eves >= carried_since(today)) & (eves < today)][::-1]


def last_reported(
    study: Study, settings: Settings, now: pd.DataFrame, measure: Callable[[Study], pd.DataFrame]
) -> list[pd.DataFrame]:
    """The rows that `measure` last gave for the living banks that it does not give `now`, each with its `last_seen`."""
    reports = latest_reports(study, settings)
    out = reports.left_out
    lately = out["failed_on"].isna() & (out["report_date"] > reports.date - pd.Timedelta(days=OLD_REPORT_DAYS))
    gone = set(reports.institutions["institution"]).union(out.loc[lately, "institution"]) - set(now["institution"])
    found = []
    for eve in _eves(study, settings, reports.date):
        if not gone:
            break
        with suppress(CannotCompute):
            then = measure(study.glimpse(eve))
            found.append(then[then["institution"].isin(gone)].assign(last_seen=eve))
            gone -= set(then["institution"])
    return found
