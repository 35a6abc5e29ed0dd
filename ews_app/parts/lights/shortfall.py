"""The shortfall's record as a signal, and the light that the record may earn it."""

from ews.lights.board import Gauge, gauge_of
from ews.parameters import Settings
from ews.study import Study
from ews.systemic.shortfall import SIGNAL
from ews.text import percent
from ews_app import blocks as b
from ews_app.parts.lights import document
from ews_app.parts.lights.text import record_line


def _lit(gauge: Gauge) -> bool:
    return gauge.qualifies and gauge.reading.status is not None


def earned_light(study: Study, settings: Settings) -> b.Blocks:
    """For the first page, which says nothing of a shortfall without a record."""
    if _lit(gauge := gauge_of(study, settings, SIGNAL)):
        now = gauge.reading
        text = (
            f"A crash would leave the listed firms short of {percent(now.value, 2)} of their liabilities; "
            f"amber is from {percent(now.threshold, 2)}. Record: {record_line(gauge)}."
        )
        yield b.Text(text, lead=f"Capital shortfall: {now.status}.", brief=f"Capital shortfall: {now.status}")
        yield b.Cautions(*now.warnings)


def record(study: Study, settings: Settings) -> b.Blocks:
    gauge = gauge_of(study, settings, SIGNAL)
    now = gauge.reading
    light = {"status": now.status if _lit(gauge) else None, "earned": _lit(gauge), "reason": now.reason}
    level = {"date": now.date, "value": now.value, "threshold": now.threshold}
    yield b.Data(lambda: {"light": {**light, **level, "record": document.record(gauge.record)}})
    yield from earned_light(study, settings)
    if not _lit(gauge):
        unlit = f"As an early warning it has no light. Record: {record_line(gauge)}."
        yield b.Text(unlit, brief="The shortfall's record")
