"""Where we stand: one sentence, three lights, where risk is building, who needs a look, and what has changed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import pandas as pd

from ews.calibration.watching import watched_readings
from ews.errors import CannotCompute, EwsError
from ews.lights import heat_map, lights
from ews.lights.board import QUESTIONS, Gauge, change, earlier_date, light, strip
from ews.money import Money
from ews.outlook import outlook
from ews.parameters import Settings
from ews.signals import OPTION
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import counted, day
from ews_app import blocks as b
from ews_app.parts.indicators import reading_sentence
from ews_app.parts.lights.shortfall import earned_light
from ews_app.parts.lights.text import every_light, flagged_banks, headline, record_line
from ews_app.table import Column, Table
from ews_app.topics.today import charts, document, tables, text

_WHO = "Who needs a look first?"
_WAITING = "Reading the signals and their records"
_PAGES = {"outlook": "outlook", OPTION: "warning", "stress_index": "stress-index"}


def content(study: Study, settings: Settings) -> b.Blocks:
    """The outlook is drawn at once. What needs a record then fills the places kept for it, the slowest last."""

    def late(body: Callable[..., b.Blocks], *arguments: str, waiting: str = _WAITING) -> b.Section:
        return b.Section("", partial(body, study, settings, *arguments), late=waiting)

    yield b.adjust("Change the earlier date, the country or the lights", _controls(study, settings))
    yield late(_headline)
    yield from _watched(study, settings)
    yield b.Row(*(late(_card, name, waiting="" if name == "fragility" else _WAITING) for name in QUESTIONS))
    yield late(_where_and_who, waiting="Ranking each indicator")
    yield b.fold("Every signal, its threshold and its record", partial(_signals, study, settings), b.DETAIL)


def command(study: Study, settings: Settings) -> b.Blocks:
    result = lights(study, settings)
    every = list(result.lights.values())
    top = headline(every, study, settings)
    yield b.Data(lambda: document.lights(result, top.whole))
    yield b.Cautions(*result.warnings)
    yield top
    yield from (b.Text(text.summary(one, study, settings), lead=one.question) for one in every)
    yield from _watched(study, settings)
    yield b.only(b.TERMINAL, *first_banks(study, settings), changes(study, settings))


def _controls(study: Study, settings: Settings) -> b.Controls:
    widgets: list[b.Widget | str] = []
    if study.today is not None:
        widgets.append(b.Widget("since", shown=earlier_date(study, settings.updated({"since": None})).date()))
    names = sorted(study.tables["countries"]["country"].unique()) if "countries" in study.tables else []
    if len(names) > 1 or settings["country"] not in (None, *names):
        widgets.append(b.Widget("country", {"": "Automatic", **{name: name for name in names}}, shown=""))
    if "balance_sheets" in study.tables:
        widgets += ["light_amber", "light_red", "light_failure"]
    return b.Controls(*widgets)


def _headline(study: Study, settings: Settings) -> b.Blocks:
    yield headline(every_light(study, settings), study, settings)


def _watched(study: Study, settings: Settings) -> b.Blocks:
    """Those that warn come first."""
    if readings := sorted(watched_readings(study, settings), key=lambda reading: not reading.warning):
        warnings = sum(bool(reading.warning) for reading in readings)
        lead = f"Your indicators give {counted(warnings, 'warning')}." if warnings else "Your indicators."
        yield b.Text(" ".join(map(reading_sentence, readings)), lead=lead)


def _card(study: Study, settings: Settings, name: str) -> b.Blocks:
    found = light(study, settings, name)
    why = text.why(found, study, settings)
    blocks: list[b.Block] = [why, b.Link("data", "Add data")]
    if gauge := found.shown:
        link = b.Link(_PAGES.get(gauge.name, "institutions" if name == "weakest" else "warning"), "Open")
        record = b.Row(b.Caption(f"Record: {record_line(gauge)}"), link, widths=[7, 1])
        blocks = [b.Figures(text.figure(gauge)), b.Chart(partial(history_chart, gauge, study, settings)), why, record]
    yield b.Card(found.question, *blocks, light=(found.status or "none", text.colour(found)))
    yield b.Cautions(*(caution for gauge in found.gauges for caution in gauge.reading.warnings))


def history_chart(gauge: Gauge, study: Study, settings: Settings) -> charts.Figure | None:
    """The outlook's crises are its country's, and the others' are the study's periods of stress."""
    crises: pd.DataFrame | None = None
    with suppress(EwsError):
        if gauge.name == "outlook":
            crises = outlook(study, settings).crises.assign(name="Banking crisis")
        else:
            crises = events_to_shade(study, settings)
    return charts.history_chart(gauge, crises)


def _where_and_who(study: Study, settings: Settings) -> b.Blocks:
    """With no heat map, the banks take its room."""
    moved = b.Section("", lambda: [changes(study, settings)], late="Reading the earlier date")
    try:
        found = heat_map(study, settings)
    except CannotCompute as error:
        yield b.Card(_WHO, *first_banks(study, settings, 8), moved, b.Caption(str(error)))
        return
    where = b.Card("Where is risk building?", b.Chart(lambda: charts.heat_chart(found)))
    yield b.Row(where, b.Card(_WHO, *first_banks(study, settings), moved), widths=[5, 4])
    yield from earned_light(study, settings)
    yield b.only(b.WORKBOOK, tables.heat_ranks(found))


def first_banks(study: Study, settings: Settings, most: int = 5) -> b.Blocks:
    rows = flagged_banks(study, settings)
    if len(rows):
        yield b.NoteTable(tables.first_banks(rows.head(most), Money.of(study, settings)))
    else:
        yield "No bank is flagged." if light(study, settings, "weakest").shown else "No bank can be measured."


def changes(study: Study, settings: Settings) -> b.Text:
    moved = [change(study, settings, name) for name in QUESTIONS]
    return b.Text(" ".join(text.changes(moved)), lead=f"Since {day(earlier_date(study, settings))}.")


def signals_table(study: Study, settings: Settings) -> Table:
    moved = [change(study, settings, name) for name in QUESTIONS]
    return tables.every_signal(moved, every_light(study, settings), earlier_date(study, settings))


def _signals(study: Study, settings: Settings) -> b.Blocks:
    found = every_light(study, settings)
    yield signals_table(study, settings)
    yield b.Chart(lambda: charts.strip_chart(found, study.today), charts.NOTE)
    labels = {gauge.name: gauge.label for one in found for gauge in one.gauges}
    rows = strip(found).pivot(index="date", columns="signal", values="status").iloc[::-1].reset_index()
    columns = [Column("date", "Date", "date"), *(Column(name, label) for name, label in labels.items() if name in rows)]
    yield b.only(b.WORKBOOK, Table("Colours as known at the time", rows, columns))
