"""The outlook as a JSON document."""

from typing import Any

from ews.outlook.assessment import Outlook
from ews.outlook.record import OutlookRecord
from ews_app.topics.outlook.tables import followed

_RECORD_KEYS = (
    *("known_on", "start", "end", "auc", "interval", "credit_gap_auc", "auc_beside_gap", "decades", "eras"),
    *("colours_start", "crises_judged", "crises_warned", "reason"),
)


def _record(record: OutlookRecord) -> dict[str, Any]:
    return {
        **{name: getattr(record, name) for name in _RECORD_KEYS},
        "followed": followed(record),
        "quarters": record.observations,
        "crises": record.episodes,
        "beats_chance": bool(record.beats_chance),
        "hit_rate": record.performance.hit_rate,
        "false_alarm_rate": record.performance.false_alarm_rate,
    }


def document(result: Outlook) -> dict[str, Any]:
    return {
        "latest": vars(result.latest),
        "countries": [vars(one) for one in result.countries],
        "history": result.history[["country", "date", "score", "status"]],
        "thresholds": result.thresholds.reset_index(),
        "record": _record(result.record),
        "hindsight": result.hindsight and _record(result.hindsight),
        "reference": {"shipped": result.shipped, "countries": result.reference_countries},
    }
