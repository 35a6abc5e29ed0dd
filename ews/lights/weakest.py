"""Who is weakest, by the market? The flagged share of listed firms' assets, and what followed a flag."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.evaluation import before_failure, record
from ews.evaluation.thresholds import COLOURS
from ews.institutions.calibration import with_default_risk
from ews.institutions.carried import flagged_at, last_priced
from ews.institutions.failures import of_enough_failures
from ews.institutions.inputs import month_ends, present
from ews.institutions.sizes import CARRIED_MONTHS
from ews.lights.flagged import AMBER, RED, colours, reading_of, weigh
from ews.lights.gauge import History, Reading, Source
from ews.parameters import Settings
from ews.study.study import Study

MARKET = "institutions"
FAILURE_MONTHS = 12


def _severity(rows: pd.DataFrame) -> Array:
    """Distances fall together in any sell-off, so a fall alone cannot give red."""
    return np.select([rows["flag_pd"], rows["flag_fall"]], [RED, AMBER], 0)


@analysis
def standing(study: Study, settings: Settings) -> tuple[pd.DataFrame, Reading]:
    """The institutions today, nearest default first, with any that are flagged at their last figures; and the light."""
    today = present(study)
    unseen = last_priced(study, settings, discount=False)
    try:
        rows, warnings = flagged_at(study, settings, today, [with_default_risk])
        rows = pd.concat([rows.assign(last_seen=pd.NaT), unseen], ignore_index=True)
    except CannotCompute:
        if unseen is None:
            raise
        rows = unseen.copy()
        warnings = ()
    rows["severity"] = _severity(rows)
    shown = rows[rows["last_seen"].isna() | (rows["severity"] > 0)]
    if shown.empty:
        return shown, Reading(today[0], reason="No institution can be measured on this date.")
    flagged = weigh(study, settings, rows, of_own=True)
    reading = replace(reading_of(study, settings, flagged), date=today[0], warnings=warnings)
    return shown.sort_values("distance_to_default", ignore_index=True), reading


def _shares(rows: pd.DataFrame, least: int) -> pd.Series:
    """Of assets flagged. A firm that drops out without failing keeps its last month's figures for two quarters."""
    severity, assets = (
        rows.pivot(index="date", columns="institution", values=name).ffill(limit=CARRIED_MONTHS)
        for name in ("severity", "total_assets")
    )
    failed_on = rows.groupby("institution")["failed_on"].first()[assets.columns]
    assets = assets.mask(failed_on.to_numpy() <= assets.index.to_numpy()[:, None])
    return assets.where(severity >= least).sum(axis=1) / assets.sum(axis=1)


@analysis
def _history(study: Study, settings: Settings) -> History:
    rows, _ = flagged_at(study, settings, month_ends(study), [with_default_risk])
    rows["severity"] = _severity(rows)
    observations = before_failure(rows, -rows["distance_to_default"], FAILURE_MONTHS)
    settled = observations.known_on <= present(study)[0]
    status = np.array(COLOURS)[rows["severity"]]
    outcome = f"the institution failed within {FAILURE_MONTHS} months"
    found = record(observations[settled], status[settled], same_date=True, per_episode=True, outcome=outcome)
    flagged = _shares(rows, AMBER)
    return History(flagged.dropna(), colours(study, settings, flagged, _shares(rows, RED)), of_enough_failures(found))


def sources() -> list[Source]:
    return [Source(MARKET, "Share prices", lambda study, settings: standing(study, settings)[1], _history)]
