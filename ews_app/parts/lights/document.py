"""A signal's record as JSON."""

from typing import Any

from ews.lights.gauge import Track


def record(track: Track | None) -> dict[str, Any] | None:
    if track is None:
        return None
    return {
        "auc": track.auc,
        "interval": track.interval,
        "beats_chance": track.beats_chance,
        "outcome": track.outcome or None,
        "followed": {
            colour: {"cases": every, "came": came, "share": came / every if every else None}
            for colour, (came, every) in track.followed.items()
        },
        "reason": track.reason,
    }
