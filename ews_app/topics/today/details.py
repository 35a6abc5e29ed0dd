"""The figures behind the lights: each watched signal against its threshold, and the institutions' totals."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

from ews.errors import CannotCompute, EwsError, MissingTable
from ews.institutions.calibration import calibrate
from ews.institutions.system import departures
from ews.parameters import Settings
from ews.signals import Signal, watched
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.text import PD_CAVEAT, state_sentence, system_cards
from ews_app.table import Column, Table
from ews_app.topics.today.readings import OWN, SignalSummary, read

_VERDICTS = {True: "Yes", False: "No", None: "No verdict"}


def content(study: Study, settings: Settings) -> b.Blocks:
    """What is quick comes first; a signal with a model of its own then fills the places kept for it."""
    reading = cache(lambda signal: read(signal, study, settings))
    present = [signal for signal in watched() if _has_inputs(signal, study, settings)]

    def part(signal: Signal, say: Callable[[SignalSummary], b.Blocks]) -> b.Section:
        late = f"Estimating {signal.noun}" if signal.name in OWN else ""
        return b.Section("", lambda: say(reading(signal)), b.PAGE, late=late)

    yield from (part(signal, lambda r: [r.answer.text, b.Cautions(*r.warnings, *r.further)]) for signal in present)
    for start in range(0, len(present), 2):
        pair = present[start : start + 2]
        widths = [3 if signal.name in OWN else 1 for signal in pair]
        yield b.Row(*(part(signal, lambda r: [b.Figures(*r.figures)]) for signal in pair), widths=widths)
        yield b.Row(*(part(s, lambda r: [b.Text("", lead=r.chart.title), r.chart, b.Caption(r.record)]) for s in pair))
    with suppress(MissingTable, CannotCompute):  # The light says why.
        yield from list(_institutions(study, settings))


def _has_inputs(signal: Signal, study: Study, settings: Settings) -> bool:
    with suppress(EwsError):
        OWN[signal.name][0](study, settings) if signal.name in OWN else signal.known(study, settings)
        return True
    return False


def _institutions(study: Study, settings: Settings) -> b.Blocks:
    result = calibrate(study, settings)
    rows = result.institutions
    gone = departures(study, settings.updated({"watch_sectors": ()}))
    yield state_sentence(rows, gone)
    yield b.Cautions(*result.warnings)
    count = b.KeyFigure("Institutions measured", len(rows), f"{len(result.left_out)} left out")
    yield b.Figures(*system_cards(rows, gone), count)
    yield b.Caption(PD_CAVEAT)


def briefed(signal: Signal, study: Study, settings: Settings) -> b.Blocks:
    """A signal in the briefing."""
    reading = read(signal, study, settings)
    yield b.BriefingSentence("", "", reading.figures[:1])
    yield b.Text(reading.answer.text, brief=signal.label)
    yield reading.paragraph
    yield reading.chart
    yield b.Cautions(*reading.warnings)


def _readings(study: Study, settings: Settings) -> Iterator[SignalSummary]:
    for signal in watched():
        with suppress(EwsError):  # Its own part of the briefing says why it is missing.
            yield read(signal, study, settings)


def gauges(study: Study, settings: Settings) -> b.Blocks:
    readings = list(_readings(study, settings))
    rows = [(*row, _VERDICTS[alarm]) for reading in readings for *row, alarm in reading.gauges]
    columns = [Column("label", "Signal"), Column("date", "Date", "date")]
    columns += [Column("value", "Value"), Column("threshold", "Threshold"), Column("signal", "Warning")]
    note = "The probabilities are read from the stress index, so they are not separate evidence."
    table = Table.of("Each signal against its threshold", rows, columns, note if len(rows) > len(readings) else "")
    yield b.NoteTable(table) if len(rows) > 1 else table
