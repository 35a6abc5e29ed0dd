"""Who is weakest, among banks listed or not? Their reports, a run and the regulatory minimums each give a colour."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.evaluation.thresholds import Status
from ews.institutions.minimums import has_minimums, under_minimums
from ews.institutions.sizes import assets_at
from ews.institutions.views import VIEWS, offered, with_carried
from ews.institutions.yearly_record import yearly_record
from ews.lights.flagged import AMBER, RED, colours, reading_of, weigh
from ews.lights.gauge import History, Reading, Source, no_history
from ews.parameters import Settings
from ews.study.study import Study

LABELS = {"reports": "Banks' reports", "run": "Runs"}
MINIMUMS = "minimums"


@analysis
def _now(study: Study, settings: Settings, view: str) -> Reading:
    found = with_carried(study, settings, view)
    rows = found.rows.dropna(subset=found.figure)
    flagged = weigh(study, settings, rows.assign(severity=np.where(rows["flagged"], RED, 0)))
    return replace(reading_of(study, settings, flagged), date=found.date, warnings=found.warnings, blind=found.blind)


@analysis
def _minimums_now(study: Study, settings: Settings) -> Reading:
    """A breach says nothing of how near a failure is, so it gives amber at most."""
    rows = under_minimums(study, settings).reset_index()
    flagged = weigh(study, settings, rows.assign(severity=np.where(rows["breaches"].map(bool), AMBER, 0)))
    amber = settings.fraction("light_amber")
    status: Status = "amber" if flagged.share() >= amber else "green"
    return Reading(study.today, status, flagged.share(), amber, flagged=flagged)


def _shares(view: str, study: Study, settings: Settings, years: pd.DataFrame) -> pd.Series:
    """Of assets flagged, read once a year as the record is, and held for that year. An open year has one too."""
    yearly = dict(zip(years["date"], years["flagged_share"], strict=True))
    if yearly and (date := max(yearly) + pd.DateOffset(years=1)) <= study.today:
        with suppress(CannotCompute):
            rows = VIEWS[view](study.glimpse(date), settings).rows
            assets = assets_at(study, [date], settings["reporting_lag_days"])[date]
            yearly[date] = rows.loc[rows["flagged"], "total_assets"].sum() / assets
    monthly = {date + pd.DateOffset(months=n): share for date, share in yearly.items() for n in range(12)}
    shares = pd.Series(list(monthly.values()), pd.DatetimeIndex(list(monthly)), dtype=float)
    return shares.loc[: study.today].dropna()


def _history(view: str, study: Study, settings: Settings) -> History:
    """The record is that of the view's flags, and not of its colour."""
    yearly = yearly_record(study, settings)
    found = yearly.records[view]
    followed = {"flagged": found.cases("red"), "others": found.cases("green")}
    shares = _shares(view, study, settings, yearly.of(view).dropna(subset="flagged"))
    return History(shares, colours(study, settings, shares, shares), replace(found, followed=followed))


def sources() -> list[Source]:
    def source(view: str) -> Source:
        return Source(
            view,
            LABELS[view],
            partial(_now, view=view),
            partial(_history, view),
            lambda study, settings: view in offered(study, settings),
        )

    minimums = Source(
        MINIMUMS,
        "Regulatory minimums",
        _minimums_now,
        lambda study, settings: no_history(None),
        lambda study, settings: has_minimums(study),
        fact=True,
    )
    return [*map(source, LABELS), minimums]
