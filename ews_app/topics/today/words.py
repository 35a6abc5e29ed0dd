"""The three lights in sentences that can be read aloud."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ews.institutions import failure_probability
from ews.institutions.system import DEPARTURE_MONTHS
from ews.lights.board import Change, Gauge, Light
from ews.lights.gauge import Track, severity
from ews.lights.reported import LABELS as REPORTED
from ews.lights.reported import flagged as flagged_by
from ews.lights.weakest import failed_lately, standing
from ews.outlook import outlook
from ews.parameters import Settings
from ews.signals import signals
from ews.study import Study
from ews.text import MISSING, capital, counted, day, listed, number, percent, some
from ews_app.blocks import Answer, Caption
from ews_app.table import Column, Quantity, Table
from ews_app.topics.outlook import words as outlook_words

TOPICS = {"fragility": "Fragility", "strain": "Markets", "weakest": "Institutions"}
SPANS = {"years": "Years ahead", "now": "Now", "months": "Months ahead"}
_UNPROVEN = ", on an unproven measure"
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
    latest, where = result.latest, f" in {result.latest.country}" * result.named
    if latest.in_crisis:
        return f"a banking crisis is under way{where}"
    if light.status is None and not latest.understated:
        return f"the build-up{where} has eased, but a banking crisis can still follow it"
    if light.status is None:
        return (
            f"a build-up to a banking crisis{where} cannot be ruled out, as key data are missing and the rest run high"
        )
    if light.status == "green" and latest.missing:
        return f"the outlook{where} shows no unusual build-up, on {outlook_words.held(latest)}"
    if light.status == "green":
        return f"credit and asset prices{where} show no unusual build-up"
    degree = "high" if light.status == "red" else "raised"
    return f"the risk of a banking crisis{where} within {outlook_words.horizon(result)} is {degree}"


def _strain_clause(light: Light) -> str:
    if light.earned and light.status:
        doubted = light.status == "green" and any(severity(gauge.reading.status) for gauge in light.gauges)
        return _STRAIN[light.status] + ", though an unproven signal warns" * doubted
    if light.status:
        return "market signals point to strain but have no proven record"
    return "no market signal with a proven record can vouch for calm"


def _and_others(names: pd.Series) -> str:
    return f"{names.iloc[0]} and {counted(len(names) - 1, 'other')}" if len(names) > 1 else names.iloc[0]


def _failed(gauge: Gauge, study: Study, settings: Settings) -> pd.Series:
    """Those that failed lately. Among thousands of banks, small ones matter only while no living one is flagged."""
    if gauge.name not in REPORTED:
        return failed_lately(study, standing(study, settings)[1].date)["name"]
    found = flagged_by(study, settings, gauge.name)
    names = found.failed["label"]
    return names if found.rows.empty or found.failed["large"].any() else names.head(0)


def _living_clause(gauge: Gauge, study: Study, settings: Settings) -> str:
    """It is empty where none is flagged."""
    if gauge.name in REPORTED:
        names = flagged_by(study, settings, gauge.name).rows["label"]
        their = "their" if len(names) > 1 else "its"
        verb = "look{} open to a run" if gauge.name == "run" else f"look{{}} weak on {their} reports"
    else:
        rows, _ = standing(study, settings)
        worst = rows["severity"].max()
        names = rows.loc[rows["severity"] == max(worst, 1), "name"]
        verb = "look{} at risk of failing" if worst == severity("red") else "need{} watching"
    if names.empty:
        return ""
    return f"{_and_others(names)} {verb.format('s' * (len(names) == 1))}" + _UNPROVEN * (not gauge.heeded)


def _weakest_clause(light: Light, study: Study, settings: Settings) -> str:
    """Who has just failed; who is weak in the view that gives the light's colour; then in a redder one, or in a run."""
    read = [gauge for gauge in light.gauges if gauge.reading.status]
    if not read:
        return "no institution can be measured"
    lead = light.lead if severity(light.status) else None
    other = max(read, key=lambda gauge: (severity(gauge.reading.status), gauge.name == "run"))
    redder, run = severity(other.reading.status) > severity(light.status), other.name == "run" and light.status == "red"
    views = [gauge for gauge in (lead, other if other is not lead and (redder or run) else None) if gauge]
    told = [] if lead else ["no institution stands out as weak" + _UNPROVEN * (not light.earned)]
    if len(failed := max((_failed(gauge, study, settings) for gauge in views), key=len, default=pd.Series())):
        names = listed(failed) if len(failed) <= 3 else _and_others(failed)
        told.append(f"{names} {'has' if len(failed) == 1 else 'have'} just failed")
    *first, last = [*told, *filter(None, (_living_clause(gauge, study, settings) for gauge in views))]
    first = [clause.removesuffix(_UNPROVEN) if last.endswith(_UNPROVEN) else clause for clause in first]
    return f"{', '.join(first)}, while {last}" if first else last


def headline(lights: Sequence[Light], study: Study, settings: Settings) -> Answer:
    """Only an earned light sets its tone, and its warning comes first. An all-clear needs all three."""
    fragility, strain, weakest = lights
    told = [(fragility, _fragility_clause(fragility, study, settings))]
    told += [(strain, _strain_clause(strain))] if _read(strain) else []
    told += [(weakest, _weakest_clause(weakest, study, settings))] if _read(weakest) else []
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


def _reported_sentence(gauge: Gauge, study: Study, settings: Settings) -> str:
    found = flagged_by(study, settings, gauge.name)
    rows, by = found.rows, "a run" if gauge.name == "run" else "their reports"
    said = f"Of {counted(found.banks, 'bank')}, {f'{len(rows):,}' if len(rows) else 'none'} "
    said += f"{'are' if len(rows) > 1 else 'is'} flagged by {by}"
    if gauge.name == "reports" and failure_probability(study, settings).hindsight:
        said += " (with hindsight)"
    if len(rows):
        said += f", with {percent(found.reading.value)} of assets"
        said += f"{'; the largest is' if len(rows) > 1 else ':'} {rows['label'].iloc[0]}"
    return f"{said}."


def _weakest_sentence(light: Light, study: Study, settings: Settings) -> str:
    reported = [gauge for gauge in light.gauges if gauge.reading.status and gauge.name in REPORTED]
    if reported:
        failed = flagged_by(study, settings, reported[0].name).failed["label"]
    else:
        failed = failed_lately(study, standing(study, settings)[1].date)["name"]
    said = [f"{some(failed)} failed in the past {DEPARTURE_MONTHS} months."] * bool(len(failed))
    if light.gauges[0].reading.status:
        said.append(_market_sentence(study, settings, "listed institution" if reported else "institution"))
    return " ".join([*said, *(_reported_sentence(gauge, study, settings) for gauge in reported)])


def _market_sentence(study: Study, settings: Settings, noun: str) -> str:
    rows, reading = standing(study, settings)
    first = rows.iloc[0]
    flags = {
        "flag_pd": f"a default probability (PD) of {percent(reading.threshold, 0)} or more",
        "flag_fall": "a sharp fall in distance to default",
        "flag_ratio": "a ratio under its minimum",
    }
    counts = [f"{n} {'has' if n == 1 else 'have'} {what}" for key, what in flags.items() if (n := rows[key].sum())]
    return (
        f"Of {counted(len(rows), noun)}, {listed(counts) or 'none is flagged'}. "
        f"{first['name']} is closest to default, with a PD of {percent(first['pd'])}."
    )


def answer(light: Light, study: Study, settings: Settings) -> Answer:
    if not _read(light) or (light.name != "strain" and not any(gauge.reading.status for gauge in light.gauges)):
        text = _why_not(_read(light) or light.gauges)
    elif light.name == "fragility":
        result = outlook(study, settings)
        text = outlook_words.answer_sentence(result)
        text += f" {outlook_words.drivers_sentence(result)}" * bool(severity(light.status))
    else:
        text = _strain_sentence(light) if light.name == "strain" else _weakest_sentence(light, study, settings)
    alarm = None if light.status is None else light.status != "green"
    return Answer(text, lead=f"{colour(light)}.", alarm=alarm, amber=light.status == "amber")


def _share(record: Track, *colours: str) -> str:
    came, every = record.cases(*colours)
    return f"{percent(came / every, 0)} of {counted(every, 'case')}" if every else ""


def record_sentence(gauge: Gauge) -> str:
    record, status = gauge.past.record, gauge.reading.status
    if status is None:
        return ""
    others = ("amber", "red") if status == "green" else ("green",)
    own, against, text = _share(record, status), _share(record, *others), ""
    if gauge.name in REPORTED:
        own, against = _share(record, "flagged"), _share(record, "others").partition(" of ")[0]
        if own and record.cases("flagged", "others")[0]:
            text = f"A flagged bank {record.outcome} in {own}{against and f', against {against} for the others'}. "
    elif own and record.cases("green", "amber", "red")[0]:
        against = against and f", against {against.partition(' of ')[0]} when {' or '.join(others)}"
        text = f"When {status}, {record.outcome} in {own}{against}. "
    if record.beats_chance is None:
        return text + (record.reason or "")
    if not own:
        text = (
            "It has never flagged a bank. " if gauge.name in REPORTED else f"It has never been {status} in its record. "
        )
    return text + (
        "" if record.beats_chance else f"Out of sample it has done no better than chance (AUC {_auc(record)})."
    )


def _auc(record: Track) -> str:
    low, high = map(number, record.interval or (None, None))
    return f"{number(record.auc)}, 95% interval {low} to {high}"


def luck_sentence(gauge: Gauge) -> str:
    return f"Out of sample, {_noun(gauge)} has done no better than chance (AUC {_auc(gauge.past.record)})."


def followed(light: Light, study: Study, settings: Settings) -> list[Caption]:
    """What has followed such a reading, for each gauge that has one."""
    gauges = sorted((g for g in light.gauges if g.reading.status), key=lambda gauge: gauge is not light.lead)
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
    return f"Since {day(since)}, {listed(moved) or 'no light has changed'}." + f" But {listed(within)}." * bool(within)


def changes_table(changes: Sequence[Change], lights: Sequence[Light], since: pd.Timestamp) -> Table:
    def cells(gauge: Gauge, *values: float | None) -> list[Quantity]:
        share = gauge.name not in signals() or signals()[gauge.name].percent
        return [Quantity(value, "percent", 1) if share else Quantity(value) for value in values]

    rows = []
    for one, light in zip(changes, lights, strict=True):
        for gauge in _read(light):
            then, now = one.readings[gauge.name], gauge.reading
            what = "assets flagged" if gauge.name in REPORTED else "the highest PD"
            label = gauge.label if gauge.name in signals() else f"{gauge.label}: {what}"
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
    note = "The outlook is always heeded, and any other signal if the 95% interval of its AUC lies above chance."
    return Table.of("Then and now", rows, columns, note)
