"""The shortfall's record as a signal, and the light that the record may earn it."""

from ews.lights.board import Gauge, gauge_of
from ews.parameters import Settings
from ews.study import Study
from ews.systemic.shortfall import SIGNAL
from ews.text import counted, day, number, percent
from ews_app import blocks as b
from ews_app.parts.lights import document
from ews_app.parts.lights.text import record_sentence


def _lit(gauge: Gauge) -> bool:
    return gauge.qualifies and gauge.reading.status is not None


def _answer(gauge: Gauge) -> b.Answer:
    now = gauge.reading
    text = (
        f"On {day(now.date)}, a crash would have left the listed institutions short of {percent(now.value, 2)} of "
        f"their liabilities; amber is from {percent(now.threshold, 2)}."
    )
    lead = f"Capital shortfall: {now.status}."
    return b.Answer(text, lead=lead, alarm=now.status != "green", amber=now.status == "amber", brief=lead[:-1])


def _earned_sentence(gauge: Gauge, study: Study) -> str:
    record = gauge.record
    low, high = map(number, record.interval or (None, None))
    came, _ = record.cases("green", "amber", "red")
    simulated = " The institutions are simulated, so this says nothing of real ones." if study.fictional else ""
    return (
        f"Its record here earns it a light on the first page, apart from the headline: an AUC of {number(record.auc)} "
        f"out of sample (95% interval {low} to {high}), on {counted(came, 'event')}.{simulated} "
        f"{record_sentence(gauge)}"
    ).strip()


def earned_light(study: Study, settings: Settings) -> b.Blocks:
    """For the first page, which says nothing of a shortfall without a record."""
    if _lit(gauge := gauge_of(study, settings, SIGNAL)):
        yield _answer(gauge)
        yield b.Caption(_earned_sentence(gauge, study))
        yield b.Cautions(*gauge.reading.warnings)


def record(study: Study, settings: Settings) -> b.Blocks:
    gauge = gauge_of(study, settings, SIGNAL)
    now = gauge.reading
    lead = "The shortfall's record"
    light = {"status": now.status if _lit(gauge) else None, "earned": _lit(gauge), "reason": now.reason}
    level = {"date": now.date, "value": now.value, "threshold": now.threshold}
    yield b.Data(lambda: {"light": {**light, **level, "record": document.record(gauge.record)}})
    if _lit(gauge):
        yield _answer(gauge)
        yield b.Text(_earned_sentence(gauge, study), brief=lead)
        yield b.Cautions(*gauge.reading.warnings)
    else:
        why = record_sentence(gauge) if gauge.record.interval else gauge.record.reason
        unproven = "As an early warning the shortfall has no proven record here, so it has no light."
        yield b.Text(f"{unproven} {why or ''}".strip(), brief=lead)
