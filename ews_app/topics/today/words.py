"""The three lights in sentences that can be read aloud."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ews.lights.board import Change, Gauge, Light
from ews.lights.flagged import AMBER
from ews.lights.gauge import Track, severity
from ews.lights.reported import LABELS as REPORTED
from ews.lights.weakest import MARKET
from ews.outlook import outlook
from ews.parameters import Settings
from ews.signals import signals
from ews.study import Study
from ews.text import MISSING, capital, counted, day, listed, number, percent
from ews_app.blocks import Answer, Caption
from ews_app.table import Column, Quantity, Table
from ews_app.topics.outlook import words as outlook_words
from ews_app.topics.today import flagged

TOPICS = {"fragility": "Fragility", "strain": "Markets", "weakest": "Institutions"}
SPANS = {"years": "Years ahead", "now": "Now", "months": "Months ahead"}
_STRAIN = {
    "red": "markets are under severe strain",
    "amber": "markets show signs of strain",
    "green": "markets show no strain",
}


def _read(light: Light) -> list[Gauge]:
    """The gauges for which the study has the tables."""
    return [gauge for gauge in light.gauges if not gauge.lacking]


def _fragility_clause(light: Light, study: Study, settings: Settings) -> str:
    if light.gauges[0].reading.status is None:
        return "these data cannot say whether a banking crisis is building"
    result = outlook(study, settings)
    latest = result.latest
    where = f" in {latest.country}" if result.named else ""
    if latest.in_crisis:
        return f"a banking crisis is under way{where}"
    if light.status is None:
        return f"the build-up{where} has eased, but a banking crisis can still follow it"
    if light.status == "green" and latest.missing:
        return f"the outlook{where} shows no unusual build-up, on {outlook_words.held(latest)}"
    if light.status == "green":
        return f"credit and asset prices{where} show no unusual build-up"
    degree = "high" if light.status == "red" else "raised"
    return f"the risk of a banking crisis{where} within {outlook_words.horizon(result)} is {degree}"


def _strain_clause(light: Light) -> str:
    if light.earned and light.status:
        doubted = light.status == "green" and any(severity(gauge.reading.status) for gauge in light.gauges)
        return _STRAIN[light.status] + (", though an unproven signal warns" if doubted else "")
    if light.status:
        return "market signals point to strain but have no proven record"
    return "no market signal with a proven record can vouch for calm"


def headline(lights: Sequence[Light], study: Study, settings: Settings) -> Answer:
    """Only an earned light sets its tone, and its warning comes first. An all-clear needs all three."""
    fragility, strain, weakest = lights
    told = [(fragility, _fragility_clause(fragility, study, settings))]
    told += [(strain, _strain_clause(strain))] if _read(strain) else []
    told += [(weakest, flagged.clause(weakest, study, settings))] if _read(weakest) else []
    clauses = [clause for _, clause in sorted(told, key=lambda pair: -severity(pair[0].status) * pair[0].earned)]
    sentence = "; ".join([*clauses[:-1], "and " * (len(clauses) > 1) + clauses[-1]])
    worst = max(severity(light.status) for light in lights if light.earned) if any(one.earned for one in lights) else 0
    alarm = True if worst else False if all(light.status == "green" for light in lights) else None
    return Answer(f"{capital(sentence)}.", alarm=alarm, amber=worst == 1)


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
        unheeded = ", but is not heeded" if light.earned and not gauge.heeded else ""
        return f"{capital(_noun(gauge))} is {gauge.reading.status}{unheeded}."

    doubt = "" if light.earned else " No signal has a proven record here."
    return " ".join(map(told, sorted(_read(light), key=lambda gauge: gauge is not light.lead))) + doubt


def answer(light: Light, study: Study, settings: Settings) -> Answer:
    if not _read(light) or (light.name != "strain" and not any(gauge.reading.status for gauge in light.gauges)):
        text = _why_not(_read(light) or light.gauges)
    elif light.name == "fragility":
        result = outlook(study, settings)
        text = outlook_words.answer_sentence(result)
        text += f" {outlook_words.drivers_sentence(result)}" * bool(severity(light.status))
    else:
        text = _strain_sentence(light) if light.name == "strain" else flagged.sentence(light, study, settings)
    alarm = None if light.status is None else light.status != "green"
    return Answer(text, lead=f"{colour(light)}.", alarm=alarm, amber=light.status == "amber")


def _share(record: Track, *colours: str) -> str:
    came, every = record.cases(*colours)
    return f"{percent(came / every, 0)} of {counted(every, 'case')}" if every else ""


def _against(record: Track, *colours: str) -> str:
    return _share(record, *colours).partition(" of ")[0]


def _cases_sentence(gauge: Gauge) -> str:
    """What has followed such a reading. The record of a view of institutions is that of its flags, not its colour."""
    record, status = gauge.past.record, gauge.reading.status or ""
    if gauge.name in REPORTED:
        own, others, never = "flagged", ["others"], "It has never flagged a bank."
        start, rest = f"A flagged bank {record.outcome}", "for the others"
    elif gauge.name == MARKET:
        worst = gauge.reading.flagged.rows["severity"].max() if gauge.reading.flagged else None
        own, flag = ("amber", "a sharp fall in distance") if worst == AMBER else ("red", "a high PD")
        others, never = ["green"], f"Its record has no case of {flag}."
        start, rest = f"After {flag}, {record.outcome}", "with no flag"
    else:
        own, never = status, f"It has never been {status} in its record."
        others = ["amber", "red"] if status == "green" else ["green"]
        start, rest = f"When {status}, {record.outcome}", f"when {' or '.join(others)}"
    if not (share := _share(record, own)):
        return "" if record.beats_chance is None else never
    if not record.cases(*record.followed)[0]:
        return ""
    against = _against(record, *others)
    return f"{start} in {share}, against {against} {rest}." if against else f"{start} in {share}."


def record_sentence(gauge: Gauge) -> str:
    record = gauge.past.record
    if gauge.reading.status is None:
        return ""
    said = [_cases_sentence(gauge)]
    if record.beats_chance is None:
        said.append(record.reason or "")
    elif not record.beats_chance:
        said.append(f"Out of sample it has done no better than chance (AUC {_auc(record)}).")
    return " ".join(said).strip()


def _auc(record: Track) -> str:
    low, high = map(number, record.interval or (None, None))
    return f"{number(record.auc)}, 95% interval {low} to {high}"


def luck_sentence(gauge: Gauge) -> str:
    return f"Out of sample, {_noun(gauge)} has done no better than chance (AUC {_auc(gauge.past.record)})."


def followed(light: Light, study: Study, settings: Settings) -> list[Caption]:
    """What has followed such a reading, for each gauge that has one."""
    gauges = sorted(
        (g for g in light.gauges if g.reading.status and not g.fact), key=lambda gauge: gauge is not light.lead
    )
    if light.name == "fragility":
        return [Caption(outlook_words.followed_sentence(outlook(study, settings))) for _ in gauges]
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


def changes_table(changes: Sequence[Change], lights: Sequence[Light], since: pd.Timestamp) -> Table:
    def cells(gauge: Gauge, *values: float | None) -> list[Quantity]:
        share = gauge.name not in signals() or signals()[gauge.name].percent
        return [Quantity(value, "percent", 1) if share else Quantity(value) for value in values]

    rows = []
    for one, light in zip(changes, lights, strict=True):
        for gauge in _read(light):
            then, now = one.readings[gauge.name], gauge.reading
            label = gauge.label if gauge.name in signals() else f"{gauge.label}: assets flagged"
            before, value = cells(gauge, then.value, now.value)
            colours = [(reading.status or MISSING).capitalize() for reading in (then, now)]
            rows.append((label, before, colours[0], value, colours[1], gauge.past.record.auc, gauge.heeded))
    columns = [
        Column("label", "Signal"),
        Column("before", f"On {day(since)}"),
        Column("colour_before", "Colour then"),
        Column("now", "Now"),
        Column("colour", "Colour now"),
        Column("auc", "AUC out of sample", "number", 2, "0.5 is chance, and 1 is perfect."),
        Column("heeded", "Heeded", "flag"),
    ]
    note = (
        "The outlook and a breach of a minimum are always heeded, and any other signal if the 95% interval of its AUC "
        "lies above chance."
    )
    return Table.of("Then and now", rows, columns, note)
