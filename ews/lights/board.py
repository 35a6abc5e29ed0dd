"""Three questions, each with a light, and what has changed."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before
from ews.errors import CannotCompute, MissingTable
from ews.evaluation import Record
from ews.evaluation.thresholds import Status
from ews.institutions.sizes import failed_between
from ews.lights import fragility, reported, strain, weakest
from ews.lights.gauge import Reading, Source, no_history, severity
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.signals import signals
from ews.study.study import Study

_NAMED = ["institution", "label"]
_NOBODY = pd.DataFrame(columns=_NAMED)


@dataclass(frozen=True)
class Question:
    text: str
    horizon: str
    sources: Callable[[], list[Source]]
    always_qualifies: bool = False


QUESTIONS = {
    "fragility": Question("Is the system fragile?", "years", fragility.sources, always_qualifies=True),
    "strain": Question("Are markets under strain?", "now", strain.sources),
    "weakest": Question("How weak are the banks?", "months", lambda: [*weakest.sources(), *reported.sources()]),
}


@dataclass(frozen=True)
class Gauge(CompactRepr):
    """A signal behind a light. It `qualifies` to set the light if its `record` beats chance, or it reads a `fact`.

    `values` and `colours` are its earlier ones, by the day on which each was known. `lacking` are the tables that it
    needs.
    """

    name: str
    label: str
    reading: Reading
    values: pd.Series
    colours: pd.Series
    record: Record
    qualifies: bool
    lacking: tuple[str, ...] = ()
    fact: bool = False

    @property
    def path(self) -> pd.Series:
        """The earlier values, and then today's."""
        now = self.reading
        if now.value is None:
            return self.values
        return pd.concat([self.values[self.values.index < now.date], pd.Series([now.value], [now.date])])


@dataclass(frozen=True)
class Light(CompactRepr):
    """`status` is the worst colour of the `gauges` that qualify, and then it is `earned`.

    With none of those it is the worst warning of the others, or None: their green is no all-clear. A fact's
    warning stands wherever it is no milder, and so does the red of a failure.
    """

    name: str
    question: str
    horizon: str
    status: Status | None
    earned: bool
    gauges: tuple[Gauge, ...]

    @property
    def lead(self) -> Gauge | None:
        """The gauge whose colour this is."""
        alike = [gauge for gauge in self.gauges if self.status and gauge.reading.shown == self.status]
        return min(alike, key=lambda gauge: (gauge.qualifies != self.earned, gauge.fact), default=None)

    @property
    def shown(self) -> Gauge | None:
        """The gauge whose figure stands for this light: its lead, or else the first that has a value."""
        return self.lead or next((gauge for gauge in self.gauges if gauge.reading.value is not None), None)


@dataclass(frozen=True)
class Change(CompactRepr):
    """A light on an earlier date and now. `readings` has each gauge's then, by its name.

    The light for institutions also has those that have `failed` since, and the large ones that are `newly_flagged`:
    flagged by a view that did not flag them then, or did so less severely. Either is a worsening, whatever the colour.
    The `dropped` were flagged then, and have been out of the data for too long to count.
    """

    name: str
    before: Status | None
    now: Status | None
    readings: dict[str, Reading]
    failed: pd.DataFrame
    newly_flagged: pd.DataFrame
    dropped: pd.DataFrame

    @property
    def worsened(self) -> bool:
        return severity(self.now) > severity(self.before) or not (self.failed.empty and self.newly_flagged.empty)


@dataclass(frozen=True)
class Lights(Result):
    """`lights` and `changes` are by question: fragility, strain and weakest. The changes are from the date `since`."""

    date: pd.Timestamp
    lights: dict[str, Light]
    since: pd.Timestamp
    changes: dict[str, Change]
    warnings: tuple[str, ...]

    @property
    def worsened(self) -> bool:
        return any(change.worsened for change in self.changes.values())


def _gauge(source: Source, question: Question, study: Study, settings: Settings) -> Gauge:
    try:
        reading = source.now(study, settings)
    except (MissingTable, CannotCompute) as error:
        lacking = tuple(getattr(error, "tables", ()))
        return Gauge(source.name, source.label, Reading(reason=str(error)), *no_history(str(error)), False, lacking)
    try:
        past = source.history(study, settings)
    except CannotCompute as error:
        past = no_history(str(error))
    qualifies = question.always_qualifies or source.fact or bool(past.record.beats_chance)
    return Gauge(source.name, source.label, reading, *past, qualifies, fact=source.fact)


def gauge_of(study: Study, settings: Settings, name: str) -> Gauge:
    """A signal that is behind none of the lights, judged as those for markets are."""
    return _gauge(strain.source_of(signals()[name]), QUESTIONS["strain"], study, settings)


def _colour(gauges: Sequence[Gauge], readings: Sequence[Reading]) -> tuple[Status | None, bool]:
    """The light for these readings of the gauges, and whether it is earned."""
    if any(reading.after_failure for reading in readings):
        return "red", True
    shown = [(gauge, reading.shown) for gauge, reading in zip(gauges, readings, strict=True) if reading.shown]
    qualified = [status for gauge, status in shown if gauge.qualifies and not gauge.fact]
    warning = [status for gauge, status in shown if severity(status) and not gauge.fact]
    colour = max(qualified or warning, key=severity, default=None)
    facts = [status for gauge, status in shown if gauge.fact and severity(status) >= max(severity(colour), 1)]
    if facts:
        return max(facts, key=severity), True
    return colour, bool(qualified)


@analysis
def light(study: Study, settings: Settings, name: str) -> Light:
    question = QUESTIONS[name]
    sources = (source for source in question.sources() if source.applies(study, settings))
    gauges = tuple(_gauge(source, question, study, settings) for source in sources)
    status, earned = _colour(gauges, [gauge.reading for gauge in gauges])
    return Light(name, question.text, question.horizon, status, earned, gauges)


def earlier_date(study: Study, settings: Settings) -> pd.Timestamp:
    if study.today is None:
        raise CannotCompute("The study has no dated rows, so there is nothing to read.")
    if settings["since"] is None:
        return months_before(pd.DatetimeIndex([study.today]), 1)[0]
    if (since := pd.Timestamp(settings["since"])) >= study.today:
        raise CannotCompute(f"The date to compare with must be before the as-of date, {study.today:%Y-%m-%d}.")
    return since


def _largest_first(found: list[pd.DataFrame]) -> pd.DataFrame:
    if not found:
        return _NOBODY
    return pd.concat(found).sort_values("total_assets", ascending=False, kind="stable")[_NAMED].drop_duplicates()


def _newly_flagged(now: Light, before: dict[str, Reading]) -> pd.DataFrame:
    found = []
    for gauge in now.gauges:
        if flagged := gauge.reading.flagged:
            rows = flagged.rows
            then = before[gauge.name].flagged
            was = dict(zip(then.rows["institution"], then.rows["severity"], strict=True)) if then else {}
            found.append(rows[rows["large"] & (rows["severity"] > [was.get(code, 0) for code in rows["institution"]])])
    return _largest_first(found)


def _dropped(now: Light, before: dict[str, Reading]) -> pd.DataFrame:
    found = []
    for gauge in now.gauges:
        if then := before[gauge.name].flagged:
            seen = gauge.reading.flagged.seen if gauge.reading.flagged else []
            found.append(then.rows[~then.rows["institution"].isin(seen)])
    return _largest_first(found)


@analysis
def change(study: Study, settings: Settings, name: str) -> Change:
    """Today's records decide which gauges qualify on both dates, so that only the readings differ."""
    now = light(study, settings, name)
    since = earlier_date(study, settings)
    readings = {gauge.name: Reading(reason="There was no reading.") for gauge in now.gauges}
    if study.span and since >= study.span[0]:
        then = study.until(since.date())
        earlier = settings.updated({"as_of": since.date()})
        for source in (source for source in QUESTIONS[name].sources() if source.name in readings):
            with suppress(MissingTable, CannotCompute):
                readings[source.name] = source.now(then, earlier)
    before, _ = _colour(now.gauges, list(readings.values()))
    failed = failed_between(study, settings, since, study.today)[_NAMED] if name == "weakest" else _NOBODY
    dropped = _dropped(now, readings)
    dropped = dropped[~dropped["institution"].isin(failed["institution"])]
    return Change(name, before, now.status, readings, failed, _newly_flagged(now, readings), dropped)


def strip(every: Sequence[Light]) -> pd.DataFrame:
    """Each gauge's `status` on each `date`, as it was known then, with its `signal` and `light`."""
    rows = [
        (one.name, gauge.name, date, status)
        for one in every
        for gauge in one.gauges
        for date, status in gauge.colours.items()
    ]
    return pd.DataFrame(rows, columns=["light", "signal", "date", "status"]).astype({"date": "datetime64[ns]"})


@analysis
def lights(study: Study, settings: Settings) -> Lights:
    """Is the system fragile, are markets under strain, and who is weakest? And what has changed since a month ago?

    A light is green, amber, red or None. The outlook gives the first. The others follow only signals whose record
    out of sample beats chance.

    Parameters: `since`, `country`, `light_amber`, `light_red`, `light_failure`.
    Returns: `lights` and their `changes`, each by question.
    Source: docs/methods/lights.md.

    Example:
    >>> from ews import open_study
    >>> from ews.lights import lights
    >>> lights(open_study(), {"as_of": "2007-06-30", "correlation": "ewma"}).lights["fragility"].status
    'red'
    """
    since = earlier_date(study, settings)
    found = {name: light(study, settings, name) for name in QUESTIONS}
    warnings = (text for one in found.values() for gauge in one.gauges for text in gauge.reading.warnings)
    changes = {name: change(study, settings, name) for name in QUESTIONS}
    return Lights(study.today, found, since, changes, tuple(dict.fromkeys(warnings)))
