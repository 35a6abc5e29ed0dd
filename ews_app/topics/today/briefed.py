"""The lights in the briefing."""

from functools import partial

from ews.cautions import Concern
from ews.lights import heat_map
from ews.lights.board import light
from ews.parameters import Settings
from ews.signals import signals
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.lights.text import every_light
from ews_app.table import interval
from ews_app.topics.today import charts, content, text

CHANGED = "What changed"


def finding(study: Study, settings: Settings) -> b.Blocks:
    for found in every_light(study, settings):
        figures = [text.figure(found.shown)] if found.shown else []
        yield b.BriefingSentence(text.TOPICS[found.name], text.summary(found, study, settings), figures)
    yield b.Section("", lambda: [b.BriefingSentence(CHANGED, content.changes(study, settings).whole)], b.NOTE)


def lights(study: Study, settings: Settings) -> b.Blocks:
    yield from content.first_banks(study, settings)
    for gauge in (gauge for found in every_light(study, settings) for gauge in found.gauges):
        if gauge.record.beats_chance is False and not gauge.qualifies:
            name = signals()[gauge.name].noun if gauge.name in signals() else f"the flag from {gauge.label.lower()}"
            luck = f"Out of sample, {name} cannot be told from chance (AUC {interval(gauge.record.interval)})."
            yield b.Cautions(Concern.CHANCE.mark(luck))


def heat(study: Study, settings: Settings) -> b.Blocks:
    found = heat_map(study, settings)
    height = 13 * (found.ranks.shape[1] + found.themes.shape[1])
    yield b.Chart(lambda: charts.heat_chart(found), None, "Where risk is building", height)


def market_signals(study: Study, settings: Settings) -> b.Blocks:
    table = content.signals_table(study, settings)
    yield b.NoteTable(table.excerpt(["label", "before", "now", "threshold", "colour", "heeded", "interval"], 12))
    for gauge in light(study, settings, "strain").gauges:
        if len(gauge.path) > 1 and gauge.reading.date is not None:
            yield b.Chart(partial(content.history_chart, gauge, study, settings), None, gauge.label)
        yield b.Cautions(*gauge.reading.warnings)
