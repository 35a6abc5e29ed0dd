"""Who is weakest, by the market? The worst colour of any listed institution, and how often it came before a failure."""

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import months_before
from ews.institutions.basel import KEY
from ews.institutions.calibration import fit_at, with_default_risk
from ews.institutions.failures import outranked
from ews.institutions.inputs import month_ends, present
from ews.institutions.listing import with_shares
from ews.institutions.ratios import breached, with_ratios
from ews.institutions.system import DEPARTURE_MONTHS
from ews.institutions.watch import market_flags
from ews.lights.gauge import COLOURS, Past, Reading, Source, Track, by_ranks, tally
from ews.parameters import Settings
from ews.study.study import Study
from ews.warning.assessment import Status

FAILURE_MONTHS = 12


def _flagged(study: Study, settings: Settings, dates: pd.DatetimeIndex) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Each institution on each date. Its `severity` is 2 with a high PD, and 1 with another flag."""
    fitted = fit_at(study, settings, dates.union(months_before(dates, 3)), [with_default_risk])
    every = fitted.institutions
    rows = every[every["date"].isin(dates)].sort_values("date", kind="stable", ignore_index=True)
    earlier = rows[KEY].assign(date=months_before(pd.DatetimeIndex(rows["date"]), 3)).merge(every, how="left")
    flags = market_flags(rows, earlier["distance_to_default"], settings)
    flags["ratio"] = breached(with_ratios(study, settings, rows[KEY]), settings)
    severity = np.where(flags["pd"], 2, flags["fall"] | flags["ratio"])
    return rows.assign(severity=severity, **{f"flag_{name}": on for name, on in flags.items()}), fitted.warnings


def _just_failed(listed: pd.DataFrame, dates: pd.DatetimeIndex) -> Array:
    """A row for each institution, and a column for each date."""
    failed_on = listed[["failed_on"]].to_numpy()
    return (failed_on > months_before(dates, DEPARTURE_MONTHS).to_numpy()) & (failed_on <= dates.to_numpy())


def failed_lately(study: Study, date: pd.Timestamp) -> pd.DataFrame:
    """A failure takes the weakest out of the figures, which must not turn the light green."""
    listed = with_shares(study)
    return listed[_just_failed(listed, pd.DatetimeIndex([date]))[:, 0]]


@analysis
def standing(study: Study, settings: Settings) -> tuple[pd.DataFrame, Reading]:
    """The institutions today, nearest default first, and the light. Its value is the highest PD."""
    today = present(study)
    rows, warnings = _flagged(study, settings, today)
    if rows.empty:
        return rows, Reading(today[0], reason="No institution can be measured on this date.")
    status: Status = "red" if len(failed_lately(study, today[0])) else COLOURS[rows["severity"].max()]
    reading = Reading(today[0], status, float(rows["pd"].max()), settings.fraction("watch_pd"), None, warnings)
    return rows.sort_values("distance_to_default", ignore_index=True), reading


@analysis
def _past(study: Study, settings: Settings) -> Past:
    rows, _ = _flagged(study, settings, month_ends(study))
    worst = rows.groupby("date")["severity"].max()
    failed = _just_failed(with_shares(study), pd.DatetimeIndex(worst.index)).any(axis=0)
    colours = pd.Series(np.where(failed, "red", np.array(COLOURS)[worst]).tolist(), worst.index)
    ends = months_before(pd.DatetimeIndex(rows["date"]), -FAILURE_MONTHS)
    rows = rows.assign(event=rows["failed_on"] <= ends, score=-rows["distance_to_default"])[ends <= present(study)[0]]
    followed = tally(np.array(COLOURS)[rows["severity"]], rows["event"].to_numpy())
    outcome = f"the institution failed within {FAILURE_MONTHS} months"
    ranks = outranked(rows, rows["date"]).groupby(rows["institution"]).mean().dropna()
    return Past(colours, by_ranks(Track(outcome, followed), float(ranks.mean()), len(ranks)))


def sources() -> list[Source]:
    return [Source("institutions", "Share prices", lambda study, settings: standing(study, settings)[1], _past)]
