"""The institutions that have left the system's figures, and those figures like for like."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before
from ews.errors import CannotCompute
from ews.institutions.calibration import calibrate, fit_at, system_figures
from ews.institutions.inputs import gather, present
from ews.institutions.listing import in_sectors, listing
from ews.institutions.windows import equity_days
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study

DEPARTURE_MONTHS = 3


@dataclass(frozen=True)
class Departures(CompactRepr):
    """`left` gives each institution's `last_measured` day, the earliest of which is `since`, and its `reason`.

    The rest are system figures. `before` is for all that were measured on `since`. `same_before` and `same_now` are
    for the `stayed` that are measured on both days, if any. `with_leavers` is today's, with each at its last figures.
    """

    left: pd.DataFrame
    since: pd.Timestamp
    stayed: int
    before: dict[str, float]
    same_before: dict[str, float] | None
    same_now: dict[str, float] | None
    with_leavers: dict[str, float]


@analysis
def _before_leaving(study: Study, settings: Settings) -> pd.DataFrame | None:
    """Everyone's figures on each day that was the last for an institution which is left out now."""
    now = calibrate(study, settings)
    start = months_before(present(study), DEPARTURE_MONTHS)[0]
    listed = listing(study)
    gone = set(now.left_out["institution"]) - set(listed["institution"][listed["failed_on"] <= start])
    days = equity_days(study)
    days = days[(days >= start) & (days < now.date)]
    if not gone or days.empty:
        return None
    rows = gather(study, settings, days, None, True).rows
    last = rows[(rows["reason"] == "") & rows["institution"].isin(gone)].groupby("institution")["date"].max()
    if len(last):
        with suppress(CannotCompute):
            return fit_at(study, settings, pd.DatetimeIndex(sorted(set(last)))).institutions
    return None


@analysis
def departures(study: Study, settings: Settings) -> Departures | None:
    """Who has left the chosen sectors' figures in the past three months, if anyone, and the figures like for like."""
    calibration = calibrate(study, settings)
    past = _before_leaving(study, settings)
    if past is None:
        return None
    now, past = (in_sectors(study, settings, rows) for rows in (calibration.institutions, past))
    last = past[~past["institution"].isin(now["institution"])].drop_duplicates("institution", keep="last")
    if last.empty:
        return None
    then = past[past["date"] == last["date"].min()]
    same = [a[a["institution"].isin(b["institution"])] for a, b in ((then, now), (now, then))]
    same_before, same_now = (system_figures(rows) if len(rows) else None for rows in same)
    left = last[["institution", "name", "date", "pd", "discount"]].rename(columns={"date": "last_measured"})
    return Departures(
        left=left.merge(calibration.left_out[["institution", "reason"]]),
        since=last["date"].min(),
        stayed=len(same[0]),
        before=system_figures(then),
        same_before=same_before,
        same_now=same_now,
        with_leavers=system_figures(pd.concat([now, last])),
    )
