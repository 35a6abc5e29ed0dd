"""The committee's briefing: its finding, its files and a preview."""

from functools import partial

from ews import __version__
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.outlets.briefing import note
from ews_app.outlets.briefing.compose import UNFILTERED, compose, finding
from ews_app.outlets.briefing.model import NoteBlock
from ews_app.outlets.briefing.outline import LIGHTS, outline
from ews_app.parts.lights.text import every_light, headline
from scenarios.scenario import from_settings


def content(study: Study, settings: Settings) -> b.Blocks:
    """The downloads need nothing that the page has computed, so they do not wait for it."""
    top = b.Section("", lambda: [_headline(study, settings)], late="Reading the signals")
    yield b.only(b.PAGE, top, b.Custom("topics.briefing", "downloads"), b.Caption(_advice(settings)))
    yield b.Section("", partial(_points, study, settings), b.PAGE, late="Writing the finding")
    yield b.fold("Read the rest of the note", partial(_preview, study, settings), b.PAGE)


def _headline(study: Study, settings: Settings) -> b.Answer:
    settings = settings.updated(UNFILTERED)
    return headline(every_light(study, settings), study, settings)


def _advice(settings: Settings) -> str:
    advice = "The workbook holds every table, and can take a minute."
    return advice + (" To add a scenario, set one under What if." if from_settings(settings).empty else "")


def _points(study: Study, settings: Settings) -> b.Blocks:
    found = finding(study, settings)
    points = [b.Text(sentence, lead=f"{topic}.") for topic, sentence in found.points.items()]
    yield b.Figures(*found.figures)
    opening = outline()[LIGHTS].items()
    yield b.Row(*(b.Card(subject, b.Section("", partial(part, study, settings))) for subject, part in opening))
    yield b.fold("Read the finding", points.copy)


def _preview(study: Study, settings: Settings) -> b.Blocks:
    briefing = compose(study, settings, "")
    for title, blocks in note.chapters(briefing).items():
        yield b.Section(title, partial(_titled, blocks))
    for title, points in note.closing(briefing).items():
        yield b.Section(title, [*note.preamble(briefing, title), *points].copy)
    if further := note.annex(briefing):
        yield b.fold(note.ANNEX_TITLE, further.copy)
    yield b.Caption(f"Version {__version__}. Data fingerprint {study.fingerprint}.")


def _titled(blocks: list[NoteBlock]) -> b.Blocks:
    for block in blocks:
        if not isinstance(block, b.Text):
            yield b.Text("", lead=block.title)
        yield block
