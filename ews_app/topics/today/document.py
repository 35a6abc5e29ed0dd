"""The lights as JSON."""

from typing import Any

import pandas as pd

from ews.lights.board import Gauge, Light, Lights, strip
from ews_app.parts.lights.document import record


def _signal(light: Light, gauge: Gauge) -> dict[str, Any]:
    reading = gauge.reading
    return {
        "name": gauge.name,
        "light": light.name,
        "horizon": light.horizon,
        "date": reading.date,
        "status": reading.status,
        "value": reading.value,
        "threshold": reading.threshold,
        "heeded": gauge.qualifies,
        "record": record(gauge.record),
        "hindsight": record(gauge.record.hindsight),
        "reason": reading.reason,
    }


def _named(rows: pd.DataFrame) -> list[dict[str, Any]]:
    return rows.rename(columns={"label": "name"}).to_dict("records")


def light(one: Light) -> dict[str, Any]:
    return {
        "name": one.name,
        "question": one.question,
        "horizon": one.horizon,
        "status": one.status,
        "earned": one.earned,
        "flagged": [
            {"signal": gauge.name, **row}
            for gauge in one.gauges
            if gauge.reading.flagged
            for row in _named(gauge.reading.flagged.rows[["institution", "label", "share", "large", "last_seen"]])
        ],
    }


def lights(result: Lights, headline: str) -> dict[str, Any]:
    every = list(result.lights.values())
    changes = [
        {
            "name": change.name,
            "since": result.since,
            "before": change.before,
            "now": change.now,
            "worsened": change.worsened,
            "failed": _named(change.failed),
            "newly_flagged": _named(change.newly_flagged),
            "dropped": _named(change.dropped),
        }
        for change in result.changes.values()
        if change.before != change.now or change.worsened or len(change.dropped)
    ]
    signals = [
        _signal(one, gauge) | {"before": {"status": then.status, "value": then.value}}
        for one in every
        for gauge in one.gauges
        for then in [result.changes[one.name].readings[gauge.name]]
    ]
    return {
        "date": result.date,
        "headline": headline,
        "lights": list(map(light, every)),
        "signals": signals,
        "since": result.since,
        "changes": changes,
        "worsened": result.worsened,
        "history": strip(every),
    }
