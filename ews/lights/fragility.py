"""Is the system fragile? The outlook answers, whatever its record."""

from dataclasses import replace

from ews.lights.gauge import History, Reading, Source
from ews.outlook import outlook
from ews.outlook.thresholds import NAME
from ews.parameters import Settings
from ews.study.study import Study


def _now(study: Study, settings: Settings) -> Reading:
    result = outlook(study, settings)
    latest = result.latest
    blind = latest.status == "green" and not latest.all_clear
    return Reading(latest.date, latest.status, latest.score, latest.amber, latest.reason, result.warnings, blind)


def _history(study: Study, settings: Settings) -> History:
    result = outlook(study, settings)
    own = result.history[result.history["country"] == result.latest.country].set_index("date")
    return History(own["score"], own["status"].dropna(), replace(result.record, hindsight=result.hindsight))


def sources() -> list[Source]:
    return [Source(NAME, "Outlook", _now, _history)]
