"""The headline over the three lights, and a signal's record in a line."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from ews.errors import CannotCompute, MissingTable
from ews.institutions import all_banks
from ews.lights.board import QUESTIONS, Gauge, Light, light
from ews.lights.flagged import failed_lately
from ews.lights.gauge import severity
from ews.lights.reported import MINIMUMS
from ews.lights.weakest import MARKET
from ews.outlook import outlook
from ews.outlook.record import OutlookRecord
from ews.parameters import Settings
from ews.study import Study
from ews.text import capital, counted, listed, percent, some
from ews_app.blocks import Answer

_STRAIN = {
    "red": "markets are under severe strain",
    "amber": "markets show signs of strain",
    "green": "markets show no strain",
}


def every_light(study: Study, settings: Settings) -> list[Light]:
    return [light(study, settings, name) for name in QUESTIONS]


def flagged_banks(study: Study, settings: Settings) -> pd.DataFrame:
    """In the order of the watch list."""
    with suppress(MissingTable, CannotCompute):
        rows = all_banks(study, settings).institutions
        return rows[rows["flagged_by"].map(bool)]
    return pd.DataFrame(columns=["label"])


def flagged_share(share: float | None) -> str:
    return percent(share, 1 if share and share < 0.1 else 0)


def whose_assets(gauge: Gauge) -> str:
    """The market sees only the listed."""
    return "listed firms' assets" if gauge.name == MARKET else "all assets"


def _fragility_clause(found: Light, study: Study, settings: Settings) -> str:
    if found.gauges[0].reading.status is None:
        return ""
    result = outlook(study, settings)
    latest = result.latest
    where = f" in {latest.country}" if result.named else ""
    if latest.in_crisis:
        return f"a banking crisis is under way{where}"
    if found.status is None:
        return f"a banking crisis can still follow the recent boom{where}"
    if found.status == "green":
        held = len(latest.predictors) - len(latest.missing)
        return f"no unusual boom shows{where}" + (f", on {held} of 6 predictors" if latest.missing else "")
    return f"the risk of a banking crisis{where} is {'high' if found.status == 'red' else 'raised'}"


def _strain_clause(found: Light) -> str:
    if found.status is None:
        quiet = any(gauge.reading.status for gauge in found.gauges)
        return "market signals are quiet, but unproven" if quiet else ""
    if not found.earned:
        return "unproven signals point to market strain"
    doubted = found.status == "green" and any(severity(gauge.reading.status) for gauge in found.gauges)
    return _STRAIN[found.status] + (", though an unproven signal warns" if doubted else "")


def _banks_clause(found: Light) -> str:
    if (gauge := found.shown) is None:
        return ""
    if not gauge.reading.value:
        return "no bank is flagged" if found.earned else "no bank is flagged, on an unproven measure"
    who = "banks under a minimum" if gauge.name == MINIMUMS else "weak banks"
    return f"{who} hold {flagged_share(gauge.reading.value)} of {whose_assets(gauge)}"


def _failures(study: Study, settings: Settings) -> str:
    """Among thousands of banks a small one is always failing, so only grave failures are told."""
    with suppress(MissingTable, CannotCompute):
        if (failed := failed_lately(study, settings))["grave"].any():
            return f"{some(failed['label'], 3)} {'has' if len(failed) == 1 else 'have'} just failed."
    return ""


def _tones(lights: Sequence[Light], study: Study, settings: Settings) -> dict[str, int]:
    """An unproven light counts for one colour less, unless another is red too. A crisis under way counts as red."""
    agreed = sum(one.status == "red" for one in lights) > 1
    tones = {one.name: max(severity(one.status) - (0 if one.earned or agreed else 1), 0) for one in lights}
    if lights[0].gauges[0].reading.status and outlook(study, settings).latest.in_crisis:
        tones[lights[0].name] = severity("red")
    return tones


def _is_news(found: Light) -> bool:
    """A warning, or a green that is no all-clear: during a crisis, or just after a boom."""
    return bool(severity(found.status)) or (found.name == "fragility" and found.gauges[0].reading.blind)


def headline(lights: Sequence[Light], study: Study, settings: Settings) -> Answer:
    """The warnings, gravest first, or else what is calm. An all-clear needs all three lights."""
    fragility, strain, weakest = lights
    clauses = {
        fragility.name: _fragility_clause(fragility, study, settings),
        strain.name: _strain_clause(strain),
        weakest.name: _banks_clause(weakest),
    }
    tones = _tones(lights, study, settings)
    urgency = {one.name: max(tones[one.name], severity(one.status)) for one in lights}
    ordered = sorted([fragility, weakest, strain], key=lambda one: (-tones[one.name], -urgency[one.name]))
    told = [clauses[one.name] for one in list(filter(_is_news, ordered)) or ordered if clauses[one.name]]
    if len(told) > 1:
        told[-1] = f"and {told[-1]}"
    sentences = [f"{capital(', '.join(told))}." if told else "These data give none of the three lights."]
    if weakest.shown:
        sentences.append(_failures(study, settings))
    if severity(weakest.status) and len(names := flagged_banks(study, settings)["label"]):
        sentences.append(f"Look first at {listed(names[:2])}.")
    lead, *rest = filter(None, sentences)
    if worst := max(tones.values()):
        return Answer(" ".join(rest), lead=lead, alarm=True, amber=worst == 1)
    all_clear = all(one.status == "green" for one in lights)
    return Answer(" ".join(rest), lead=lead, alarm=False if all_clear else None)


def record_line(gauge: Gauge) -> str:
    """How it has done out of sample."""
    record = gauge.record
    rates = record.performance
    if gauge.fact:
        return "none needed for a breach"
    if record.beats_chance is None:
        return "too few cases to judge"
    if isinstance(record, OutlookRecord) and record.crises_judged:
        warned = f"warned of {record.crises_warned} of {counted(record.crises_judged, 'crisis', 'crises')}"
        return warned if record.beats_chance else f"{warned}; may be chance"
    if not record.beats_chance:
        return "cannot be told from chance"
    if rates.hit_rate is None:
        return "better than chance"
    return f"caught {percent(rates.hit_rate, 0)}, with {percent(rates.false_alarm_rate, 0)} false alarms"
