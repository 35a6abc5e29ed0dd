"""Is the system fragile? The outlook answers, whatever its record."""

from ews.lights.gauge import COLOURS, Past, Reading, Source, Track
from ews.outlook import outlook
from ews.outlook.record import Record
from ews.outlook.thresholds import NAME
from ews.parameters import Settings
from ews.study.study import Study


def _now(study: Study, settings: Settings) -> Reading:
    result = outlook(study, settings)
    latest = result.latest
    blind = latest.status == "green" and not latest.all_clear
    return Reading(latest.date, latest.status, latest.score, latest.amber, latest.reason, result.warnings, blind)


def _past(study: Study, settings: Settings) -> Past:
    result = outlook(study, settings)

    def track(record: Record) -> Track:
        followed: dict[str, tuple[int, int]] = {
            name: (record.followed[name].before_crisis, record.followed[name].quarters) for name in COLOURS
        }
        outcome = f"a banking crisis began within {result.horizon} quarters"
        return Track(outcome, followed, record.auc, record.interval, record.reason)

    own = result.history[result.history["country"] == result.latest.country].set_index("date")
    return Past(own["status"].dropna(), track(result.record), track(result.hindsight) if result.hindsight else None)


def sources() -> list[Source]:
    return [Source(NAME, "Outlook", _now, _past)]
