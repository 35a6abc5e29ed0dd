"""The light for institutions in sentences: who has failed, who is flagged, and who has dropped out of the data."""

from collections.abc import Iterator

import pandas as pd

from ews.institutions import failure_probability
from ews.lights.board import Change, Gauge, Light
from ews.lights.flagged import FAILED_MONTHS, RED, failed_lately
from ews.lights.gauge import Flagged, severity
from ews.lights.reported import MINIMUMS
from ews.lights.weakest import MARKET, standing
from ews.parameters import Settings
from ews.study import Study
from ews.text import counted, listed, percent, some
from ews_app.parts.institutions.text import carried_sentence, marked_names

_UNPROVEN = ", on an unproven measure"
_VERBS = {  # For one, and for several.
    "pd": ("looks at risk of failing", "look at risk of failing"),
    "fall": ("needs watching", "need watching"),
    "reports": ("looks weak on its reports", "look weak on their reports"),
    "run": ("looks open to a run", "look open to a run"),
    MINIMUMS: ("is under a regulatory minimum", "are under a regulatory minimum"),
}
_FLAGGED_BY = {"reports": "flagged by their reports", "run": "flagged by a run", MINIMUMS: "under a regulatory minimum"}


def _views(light: Light) -> list[tuple[Gauge, Flagged]]:
    return [(gauge, gauge.reading.flagged) for gauge in light.gauges if gauge.reading.flagged]


def _and_others(names: pd.Series) -> str:
    return f"{names.iloc[0]} and {counted(len(names) - 1, 'other')}" if len(names) > 1 else names.iloc[0]


def _living_clause(gauge: Gauge, found: Flagged) -> str:
    worst = found.rows["severity"].max()
    rows = found.rows[found.rows["severity"] == worst]
    kind = gauge.name
    if kind == MARKET:
        kind = "pd" if worst == RED else "fall"
    said = f"{_and_others(marked_names(rows))} {_VERBS[kind][len(rows) > 1]}"
    if gauge.reading.status == "green":
        said += f", with only {percent(rows['share'].sum())} of assets"
    return said if gauge.qualifies else said + _UNPROVEN


def _told_views(light: Light) -> list[tuple[Gauge, Flagged]]:
    """The view behind the light's warning, then a redder one or a run's. With no warning, the one that flags most."""
    flagging = [(gauge, found) for gauge, found in _views(light) if len(found.rows)]
    told = [view for view in flagging if view[0] is light.lead and severity(light.status)]
    others = sorted(
        (view for view in flagging if not (told and view[0] is light.lead)),
        key=lambda view: (-severity(view[0].reading.status), -view[1].share(RED), -view[1].share()),
    )
    for gauge, found in others:
        warning = severity(gauge.reading.status)
        if not told or warning > severity(light.status) or (warning and gauge.name == "run"):
            return [*told, (gauge, found)]
    return told


def clause(light: Light, study: Study, settings: Settings) -> str:
    """For the headline. Among thousands of banks, small failures are told only while no living bank is flagged."""
    if not _views(light):
        return "no institution can be measured"
    told = [_living_clause(*view) for view in _told_views(light)]
    failed = failed_lately(study, settings)
    if len(failed) and (failed["grave"].any() or not told):
        names = listed(failed["label"]) if len(failed) <= 3 else _and_others(failed["label"])
        told.insert(0, f"{names} {'has' if len(failed) == 1 else 'have'} just failed")
    if not told:
        return "no institution stands out as weak" + ("" if light.earned else _UNPROVEN)
    *first, last = told
    if last.endswith(_UNPROVEN):
        first = [one.removesuffix(_UNPROVEN) for one in first]
    return f"{', '.join(first)}, while {last}" if first else last


def _bank_sentence(gauge: Gauge, found: Flagged, study: Study, settings: Settings) -> str:
    rows = found.rows
    count = f"{len(rows):,}" if len(rows) else "none"
    noun = "institution" if gauge.name == MINIMUMS else "bank"
    said = f"Of {counted(len(found.seen), noun)}, {count} {'are' if len(rows) > 1 else 'is'} {_FLAGGED_BY[gauge.name]}"
    if gauge.name == "reports" and failure_probability(study, settings).hindsight:
        said += " (with hindsight)"
    if len(rows):
        said += f", with {percent(found.share())} of assets"
        said += f"{'; the largest is' if len(rows) > 1 else ':'} {rows['label'].iloc[0]}"
    return f"{said}."


def _market_sentence(found: Flagged, study: Study, settings: Settings, noun: str) -> str:
    rows, _ = standing(study, settings)
    flags = {
        "flag_pd": f"a default probability (PD) of {settings['watch_pd']:g}% or more",
        "flag_fall": "a sharp fall in distance to default",
    }
    counts = [f"{n} {'has' if n == 1 else 'have'} {what}" for key, what in flags.items() if (n := rows[key].sum())]
    said = f"Of {counted(len(rows), noun)}, {listed(counts) or 'none is flagged'}"
    if counts:
        said += f", with {percent(found.share())} of their assets"
    closest = marked_names(rows.head(1), "name").iloc[0]
    return f"{said}. {closest} is closest to default, with a PD of {percent(rows['pd'].iloc[0])}."


def _view_sentences(light: Light, study: Study, settings: Settings) -> list[str]:
    """The view behind the light's colour comes first."""
    views = sorted(_views(light), key=lambda view: view[0] is not light.lead)
    unlisted = any(gauge.name in ("reports", "run") for gauge, _ in views)
    said = []
    for gauge, found in views:
        if gauge.name == MARKET:
            said.append(_market_sentence(found, study, settings, "listed institution" if unlisted else "institution"))
        elif gauge.name != MINIMUMS or len(found.rows) or len(views) == 1:
            said.append(_bank_sentence(gauge, found, study, settings))
    return said


def sentence(light: Light, study: Study, settings: Settings) -> str:
    """What gives the light its colour."""
    said = _view_sentences(light, study, settings)[:1]
    if len(failed := failed_lately(study, settings)):
        said.insert(0, f"{some(failed['label'])} failed in the past {FAILED_MONTHS} months.")
    return " ".join(said)


def other_views(light: Light, study: Study, settings: Settings) -> str:
    """What `sentence` leaves out. It is empty for the other lights."""
    if not (views := _views(light)):
        return ""
    carried = carried_sentence(pd.concat(found.rows for _, found in views))
    return " ".join([*_view_sentences(light, study, settings)[1:], carried]).strip()


def changes(change: Change) -> Iterator[str]:
    if len(change.failed):
        yield f"{some(change.failed['label'])} failed."
    if len(change.newly_flagged):
        yield f"Large and newly flagged: {some(change.newly_flagged['label'])}."
    if len(change.dropped):
        yield f"Flagged then, and no longer counted for want of data: {some(change.dropped['label'])}."
