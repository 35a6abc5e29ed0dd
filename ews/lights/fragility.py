"""Is the system fragile? The outlook answers, whatever its record."""

from dataclasses import replace

import pandas as pd

from ews.evaluation import Record
from ews.lights.gauge import Reading, Source
from ews.outlook import outlook
from ews.outlook.thresholds import NAME
from ews.parameters import Settings
from ews.study.study import Study


def _now(study: Study, settings: Settings) -> Reading:
    result = outlook(study, settings)
    latest = result.latest
    blind = latest.status == "green" and not latest.all_clear
    return Reading(latest.date, latest.status, latest.score, latest.amber, latest.reason, result.warnings, blind)


def _history(study: Study, settings: Settings) -> tuple[pd.Series, Record]:
    result = outlook(study, settings)
    own = result.history[result.history["country"] == result.latest.country].set_index("date")
    return own["status"].dropna(), replace(result.record, hindsight=result.hindsight)


def sources() -> list[Source]:
    return [Source(NAME, "Outlook", _now, _history)]
