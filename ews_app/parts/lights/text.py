"""The headline over the three lights, and a signal's record in a sentence."""

from collections.abc import Sequence

from ews.evaluation import Record
from ews.lights.board import QUESTIONS, Gauge, Light, light
from ews.lights.flagged import AMBER
from ews.lights.gauge import severity
from ews.lights.reported import LABELS as REPORTED
from ews.lights.weakest import MARKET
from ews.outlook import outlook
from ews.parameters import Settings
from ews.study import Study
from ews.text import capital, counted, number, percent
from ews_app.blocks import Answer
from ews_app.parts.lights import flagged
from ews_app.parts.outlook.text import held, horizon

_STRAIN = {
    "red": "markets are under severe strain",
    "amber": "markets show signs of strain",
    "green": "markets show no strain",
}


def readable_gauges(light: Light) -> list[Gauge]:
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
        return f"the outlook{where} shows no unusual build-up, on {held(latest)}"
    if light.status == "green":
        return f"credit and asset prices{where} show no unusual build-up"
    degree = "high" if light.status == "red" else "raised"
    return f"the risk of a banking crisis{where} within {horizon(result)} is {degree}"


def _strain_clause(light: Light) -> str:
    if light.earned and light.status:
        doubted = light.status == "green" and any(severity(gauge.reading.status) for gauge in light.gauges)
        return _STRAIN[light.status] + (", though an unproven signal warns" if doubted else "")
    if light.status:
        return "market signals point to strain but have no proven record"
    return "no market signal with a proven record can vouch for calm"


def _tone(light: Light) -> int:
    """An unproven light counts for one colour less."""
    return severity(light.status) if light.earned else max(severity(light.status) - 1, 0)


def headline(lights: Sequence[Light], study: Study, settings: Settings) -> Answer:
    """The gravest warning comes first, and sets the tone. An all-clear needs all three lights."""
    fragility, strain, weakest = lights
    told = [(fragility, _fragility_clause(fragility, study, settings))]
    if readable_gauges(strain):
        told.append((strain, _strain_clause(strain)))
    if readable_gauges(weakest):
        told.append((weakest, flagged.clause(weakest, study, settings)))
    told.sort(key=lambda pair: (-_tone(pair[0]), -severity(pair[0].status)))
    clauses = [clause for _, clause in told]
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    sentence = f"{capital('; '.join(clauses))}."
    if worst := max(map(_tone, lights)):
        return Answer(sentence, alarm=True, amber=worst == 1)
    all_clear = all(light.status == "green" for light in lights)
    return Answer(sentence, alarm=False if all_clear else None)


def _share(record: Record, *colours: str) -> str:
    came, every = record.cases(*colours)
    return f"{percent(came / every, 0)} of {counted(every, 'case')}" if every else ""


def _against(record: Record, *colours: str) -> str:
    return _share(record, *colours).partition(" of ")[0]


def _cases_sentence(gauge: Gauge) -> str:
    """What has followed such a reading. The record of a view of institutions is that of its flags, not its colour."""
    record = gauge.record
    status = gauge.reading.status or ""
    if gauge.name in REPORTED:
        own = "flagged"
        others = ["others"]
        never = "It has never flagged a bank."
        start = f"A flagged bank {record.outcome}"
        rest = "for the others"
    elif gauge.name == MARKET:
        worst = gauge.reading.flagged.rows["severity"].max() if gauge.reading.flagged else None
        own, flag = ("amber", "a sharp fall in distance") if worst == AMBER else ("red", "a high PD")
        others = ["green"]
        never = f"Its record has no case of {flag}."
        start = f"After {flag}, {record.outcome}"
        rest = "with no flag"
    else:
        own = status
        never = f"It has never been {status} in its record."
        others = ["amber", "red"] if status == "green" else ["green"]
        start = f"When {status}, {record.outcome}"
        rest = f"when {' or '.join(others)}"
    if not (share := _share(record, own)):
        return "" if record.beats_chance is None else never
    if not record.cases(*record.followed)[0]:
        return ""
    against = _against(record, *others)
    return f"{start} in {share}, against {against} {rest}." if against else f"{start} in {share}."


def record_sentence(gauge: Gauge) -> str:
    record = gauge.record
    if gauge.reading.status is None:
        return ""
    said = [_cases_sentence(gauge)]
    if record.beats_chance is None:
        said.append(record.reason or "")
    elif not record.beats_chance:
        said.append(f"Out of sample it cannot be told from chance (AUC {auc_words(record)}).")
    return " ".join(said).strip()


def auc_words(record: Record) -> str:
    low, high = map(number, record.interval or (None, None))
    return f"{number(record.auc)}, 95% interval {low} to {high}"


def every_light(study: Study, settings: Settings) -> list[Light]:
    return [light(study, settings, name) for name in QUESTIONS]
