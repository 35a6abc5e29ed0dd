"""A signal's record as JSON."""

from typing import Any

from ews.evaluation import Record


def record(found: Record | None) -> dict[str, Any] | None:
    if found is None:
        return None
    return {
        "auc": found.auc,
        "interval": found.interval,
        "beats_chance": found.beats_chance,
        "outcome": found.outcome or None,
        "followed": {
            colour: {"cases": every, "came": came, "share": came / every if every else None}
            for colour, (came, every) in found.followed.items()
        },
        "reason": found.reason,
    }
