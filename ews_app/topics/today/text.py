"""Each light, and what has changed, in sentences that can be read aloud."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ews.lights.board import Change, Gauge, Light
from ews.lights.gauge import severity
from ews.outlook import outlook
from ews.parameters import Settings
from ews.signals import signals
from ews.study import Study
from ews.text import capital, day, listed
from ews_app.blocks import Answer, Caption
from ews_app.parts.lights import flagged
from ews_app.parts.lights.text import auc_words, readable_gauges, record_sentence
from ews_app.parts.outlook.text import answer_sentence, drivers_sentence, followed_sentence

TOPICS = {"fragility": "Fragility", "strain": "Markets", "weakest": "Institutions"}
SPANS = {"years": "Years ahead", "now": "Now", "months": "Months ahead"}


def colour(light: Light) -> str:
    if light.status is None:
        return "No all-clear" if any(gauge.reading.status for gauge in light.gauges) else "Cannot say"
    return light.status.capitalize() + ("" if light.earned else ", unproven")


def _noun(gauge: Gauge) -> str:
    return signals()[gauge.name].noun if gauge.name in signals() else f"the light for {gauge.label.lower()}"


def _why_not(gauges: Iterable[Gauge]) -> str:
    if tables := list(dict.fromkeys(table for gauge in gauges for table in gauge.lacking)):
        return f"The study lacks {listed(map(repr, tables))}. The Data page has templates."
    return " ".join(dict.fromkeys(gauge.reading.reason or "" for gauge in gauges))


def _strain_sentence(light: Light) -> str:
    def told(gauge: Gauge) -> str:
        if gauge.reading.status is None:
            return f"{capital(_noun(gauge))} has no colour. {gauge.reading.reason}"
        unheeded = ", but is not heeded" if light.earned and not gauge.qualifies else ""
        return f"{capital(_noun(gauge))} is {gauge.reading.status}{unheeded}."

    doubt = "" if light.earned else " No signal has a proven record here."
    return " ".join(map(told, sorted(readable_gauges(light), key=lambda gauge: gauge is not light.lead))) + doubt


def answer(light: Light, study: Study, settings: Settings) -> Answer:
    if not readable_gauges(light) or (
        light.name != "strain" and not any(gauge.reading.status for gauge in light.gauges)
    ):
        text = _why_not(readable_gauges(light) or light.gauges)
    elif light.name == "fragility":
        result = outlook(study, settings)
        text = answer_sentence(result)
        if severity(light.status):
            text += f" {drivers_sentence(result)}"
    else:
        text = _strain_sentence(light) if light.name == "strain" else flagged.sentence(light, study, settings)
    alarm = None if light.status is None else light.status != "green"
    return Answer(text, lead=f"{colour(light)}.", alarm=alarm, amber=light.status == "amber")


def luck_sentence(gauge: Gauge) -> str:
    return f"Out of sample, {_noun(gauge)} cannot be told from chance (AUC {auc_words(gauge.record)})."


def followed(light: Light, study: Study, settings: Settings) -> list[Caption]:
    """What has followed such a reading, for each gauge that has one."""
    gauges = sorted(
        (g for g in light.gauges if g.reading.status and not g.fact), key=lambda gauge: gauge is not light.lead
    )
    if light.name == "fragility":
        return [Caption(followed_sentence(outlook(study, settings))) for _ in gauges]
    told = {gauge.label: record_sentence(gauge).strip() for gauge in gauges}
    if len(set(told.values())) == 1:
        return [Caption(record_sentence(gauges[0]).strip())]
    return [Caption(text, lead=f"{label}.") for label, text in told.items()]


def changes_sentence(changes: Sequence[Change], lights: Sequence[Light], since: pd.Timestamp) -> str:
    moved = [
        f"the light for {TOPICS[one.name].lower()} went from {one.before or 'no colour'} to {one.now or 'no colour'}"
        for one in sorted(changes, key=lambda one: not one.worsened)
        if one.before != one.now
    ]
    within = [
        f"{_noun(gauge)} went from {before} to {gauge.reading.status}"
        for one, light in zip(changes, lights, strict=True)
        for gauge in light.gauges
        if one.before == one.now
        and (before := one.readings[gauge.name].status)
        and gauge.reading.status not in (before, None)
    ]
    said = [f"Since {day(since)}, {listed(moved) or 'no light has changed colour'}."]
    if within:
        said.append(f"But {listed(within)}.")
    return " ".join([*said, *(sentence for one in changes for sentence in flagged.changes(one))])
