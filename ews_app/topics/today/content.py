"""Where we stand: one sentence, three lights, what has changed, and then the figures behind them."""

from functools import partial

from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.lights import lights
from ews.lights.board import QUESTIONS, change, earlier_date, light, strip
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.lights import text as lights_text
from ews_app.parts.lights.flagged import other_views
from ews_app.parts.lights.shortfall import earned_light
from ews_app.parts.lights.text import every_light
from ews_app.table import Column, Table
from ews_app.topics.today import charts, details, document, tables
from ews_app.topics.today import text as today_text
from ews_app.topics.today.text import SPANS, TOPICS, changes_sentence, followed, luck_sentence

CHANGED = "What changed"
_WAITING = "Reading the signals and their records"


def content(study: Study, settings: Settings) -> b.Blocks:
    """The outlook and the quick figures are drawn at once. What needs a record then fills the places kept for it."""

    def cell(name: str) -> list[b.Block]:
        question = QUESTIONS[name]
        body = b.Section("", partial(_card, study, settings, name), late="" if question.always_qualifies else _WAITING)
        return [b.Text(SPANS[question.horizon], lead=question.text), body]

    yield b.Section("", lambda: [lights_text.headline(every_light(study, settings), study, settings)], late=_WAITING)
    yield b.Row(*map(cell, QUESTIONS))
    # Late within late, so that its fits begin only when all else on the page is drawn.
    earned = b.Section("", partial(earned_light, study, settings), late="Judging the capital shortfall's record")
    yield b.Section("", lambda: [earned], b.PAGE, late=_WAITING)
    since = b.Widget("since", shown=earlier_date(study, settings.updated({"since": None})).date())
    changed = b.Section("", partial(_changes, study, settings), late="Reading the earlier date")
    controls = b.Controls(since, *_country(study, settings), across=1)
    yield b.Section("What has changed?", lambda: [b.Row(changed, controls, widths=[4, 1])])
    yield b.Section("The lights through time", partial(_strip, study, settings), b.DETAIL, late=_WAITING)
    yield b.Section("The figures behind the lights", partial(details.content, study, settings), b.PAGE)
    if "balance_sheets" in study.tables:
        yield b.adjust("Change the light for institutions", b.Controls("light_amber", "light_red", "light_failure"))


def command(study: Study, settings: Settings) -> b.Blocks:
    result = lights(study, settings)
    headline = lights_text.headline(list(result.lights.values()), study, settings).text
    yield b.Data(lambda: document.lights(result, headline))
    yield b.Cautions(*result.warnings)
    yield b.only(b.TERMINAL, *content(study, settings))


def _country(study: Study, settings: Settings) -> list[b.Widget]:
    names = sorted(study.tables["countries"]["country"].unique()) if "countries" in study.tables else []
    if len(names) < 2 and settings["country"] in (None, *names):
        return []
    return [b.Widget("country", {"": "Automatic", **{name: name for name in names}}, shown="")]


def _card(study: Study, settings: Settings, name: str) -> b.Blocks:
    found = light(study, settings, name)
    yield today_text.answer(found, study, settings)
    if others := other_views(found, study, settings):
        yield b.Caption(others)
    yield from followed(found, study, settings)
    yield b.Cautions(*(text for gauge in found.gauges for text in gauge.reading.warnings))


def _changes(study: Study, settings: Settings) -> b.Blocks:
    since = earlier_date(study, settings)
    found = every_light(study, settings)
    changes = [change(study, settings, name) for name in QUESTIONS]
    sentence = changes_sentence(changes, found, since)
    yield sentence
    yield b.BriefingSentence(CHANGED, sentence)
    yield tables.changes_table(changes, found, since)


def _chart(study: Study, settings: Settings) -> b.Chart:
    found = every_light(study, settings)
    count = sum(bool(len(gauge.colours)) for one in found for gauge in one.gauges)
    title = "The lights through time" if count else ""
    return b.Chart(lambda: charts.strip_chart(found, study.today), charts.NOTE, title, 34 * count)


def _strip(study: Study, settings: Settings) -> b.Blocks:
    found = every_light(study, settings)
    labels = {gauge.name: gauge.label for one in found for gauge in one.gauges}
    rows = strip(found).pivot(index="date", columns="signal", values="status").iloc[::-1].reset_index()
    columns = [Column("date", "Date", "date"), *(Column(name, label) for name, label in labels.items() if name in rows)]
    if rows.empty:
        raise CannotCompute("No signal has had a colour yet that rests only on what was known at the time.")
    yield _chart(study, settings)
    yield b.only(b.WORKBOOK, Table("Colours as known at the time", rows, columns))


def briefed(study: Study, settings: Settings) -> b.Blocks:
    """The lights in the briefing's finding, and their strip in its note."""
    for found in every_light(study, settings):
        answer = today_text.answer(found, study, settings)
        told = " ".join(f"{one.lead} {one.text}".strip() for one in followed(found, study, settings))
        first = found.name == "fragility"  # The outlook is heeded whatever its record, so that stands beside it.
        more = told if first else other_views(found, study, settings)
        yield b.BriefingSentence(TOPICS[found.name], f"{answer.lead} {answer.text} {more}".strip())
        if told and not first:
            yield b.Text(told, brief=f"The record for {TOPICS[found.name].lower()}")
        lucky = (g for g in found.gauges if g.record.beats_chance is False and not g.qualifies)
        yield b.Cautions(*(Concern.CHANCE.mark(luck_sentence(gauge)) for gauge in lucky))
    yield b.Section("", partial(_changes, study, settings), b.NOTE)
    yield _chart(study, settings)
