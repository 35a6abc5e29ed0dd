"""The system's shortfall against its own past, and each sector's figures through time."""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study
from ews.systemic.shortfall import srisk_history, systemic_risk, totals, with_tails

LEAST_MONTHS = 12


@dataclass(frozen=True)
class ShortfallPast(CompactRepr):
    """`system` is by month's end and then the as-of date. The rest is about its `srisk_to_liabilities`, since
    amounts grow with the system: it was `lower` in that share of the earlier `months`, and highest at `peak`."""

    system: pd.DataFrame
    months: int
    lower: float
    peak: pd.Timestamp
    year_ago: float | None


@analysis
def through_time(study: Study, settings: Settings, *, tails: bool = False) -> pd.DataFrame:
    """Every institution at each month's end, and then at the as-of date. MES and Delta-CoVaR only with `tails`."""
    now = systemic_risk(study, settings)
    past = srisk_history(study, settings)
    past = with_tails(study, settings, past) if tails else past
    return pd.concat([past[past["date"] < now.date], now.institutions[past.columns]], ignore_index=True)


@analysis
def shortfall_past(study: Study, settings: Settings) -> ShortfallPast:
    system = totals(through_time(study, settings), ["date"])
    share = system["srisk_to_liabilities"]
    earlier = share.iloc[:-1]
    then = months_before(share.index[-1:], 12)[0]
    if len(earlier) < LEAST_MONTHS:
        raise CannotCompute(
            f"Setting the shortfall against its own past takes {LEAST_MONTHS} earlier months, not {len(earlier)}."
        )
    year_ago = earlier.get(pd.offsets.MonthEnd().rollback(then))
    return ShortfallPast(system, len(earlier), float((earlier < share.iloc[-1]).mean()), share.idxmax(), year_ago)
