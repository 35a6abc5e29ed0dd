"""Who is weakest, among banks listed or not? Their reports, a run and the regulatory minimums each give a colour."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.institutions.minimums import has_minimums, under_minimums
from ews.institutions.sizes import assets_at
from ews.institutions.views import VIEWS, offered, with_carried
from ews.institutions.yearly_record import known_to_runs, yearly_record
from ews.lights.flagged import AMBER, RED, colours, reading_of, weigh
from ews.lights.gauge import Past, Reading, Source, Track, by_ranks, no_past
from ews.parameters import Settings
from ews.study.study import Study
from ews.warning.assessment import Status

LABELS = {"reports": "Banks' reports", "run": "Runs"}
MINIMUMS = "minimums"


@analysis
def _now(study: Study, settings: Settings, view: str) -> Reading:
    found = with_carried(study, settings, view)
    rows = found.rows.dropna(subset=found.figure)
    flagged = weigh(study, settings, rows.assign(severity=RED * rows["flagged"]))
    return replace(reading_of(study, settings, flagged), date=found.date, warnings=found.warnings, blind=found.blind)


@analysis
def _minimums_now(study: Study, settings: Settings) -> Reading:
    """A breach says nothing of how near a failure is, so it gives amber at most."""
    rows = under_minimums(study, settings).reset_index()
    flagged = weigh(study, settings, rows.assign(severity=AMBER * rows["breaches"].map(bool)))
    amber = settings.fraction("light_amber")
    status: Status = "amber" if flagged.share() >= amber else "green"
    return Reading(study.today, status, flagged.share(), amber, flagged=flagged)


def _colours(view: str, study: Study, settings: Settings, years: pd.DataFrame) -> pd.Series:
    """Read once a year, as the record is, and held for that year. An open year has no record yet, but has a colour."""
    yearly = dict(zip(years["date"], years["flagged_share"], strict=True))
    if yearly and (date := max(yearly) + pd.DateOffset(years=1)) <= study.today:
        with suppress(CannotCompute):
            rows = VIEWS[view](study.glimpse(date), settings).rows
            assets = assets_at(study, [date], settings["reporting_lag_days"])[date]
            yearly[date] = rows.loc[rows["flagged"], "total_assets"].sum() / assets
    monthly = {date + pd.DateOffset(months=n): share for date, share in yearly.items() for n in range(12)}
    shares = pd.Series(list(monthly.values()), pd.DatetimeIndex(list(monthly)), dtype=float)
    shares = shares.loc[: study.today].dropna()
    return colours(study, settings, shares, shares)


def _past(view: str, study: Study, settings: Settings) -> Past:
    record = yearly_record(study, settings)
    years = record.of(view).dropna(subset="flagged")
    past = _colours(view, study, settings, years)
    if view == "run":
        years = years[~known_to_runs(years["date"], record.months)]
    total = {name: int(years[name].sum()) for name in ("banks", "failures", "flagged", "caught")}
    followed = {
        "flagged": (total["caught"], total["flagged"]),
        "others": (total["failures"] - total["caught"], total["banks"] - total["flagged"]),
    }
    judged = years.dropna(subset="auc")
    # Over a longer horizon than a year, one failure counts in several years.
    failures = judged["failures"].sum() * min(12 / record.months, 1)
    area = float((judged["auc"] * judged["failures"]).sum() / max(judged["failures"].sum(), 1))
    return Past(past, by_ranks(Track(f"failed within {record.months} months", followed), area, failures))


def sources() -> list[Source]:
    def source(view: str) -> Source:
        return Source(
            view,
            LABELS[view],
            partial(_now, view=view),
            partial(_past, view),
            lambda study, settings: view in offered(study, settings),
        )

    minimums = Source(
        MINIMUMS,
        "Regulatory minimums",
        _minimums_now,
        lambda study, settings: no_past(None),
        lambda study, settings: has_minimums(study),
        fact=True,
    )
    return [*map(source, LABELS), minimums]
