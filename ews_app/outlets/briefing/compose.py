"""Gather the topics' blocks into a briefing. A subject that the study cannot give is named, with the reason."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ews import progress
from ews.analysis import prepare
from ews.cautions import Concern
from ews.errors import CannotCompute, EwsError, MissingTable
from ews.institutions.listing import listing
from ews.parameters import Settings
from ews.signals import OPTION
from ews.study import Study
from ews.text import capital, listed
from ews_app.blocks import NOTE, Answer, BriefingSentence, Cautions, Chart, NoteTable, Text, walk
from ews_app.outlets.briefing import fonts, note
from ews_app.outlets.briefing.assumptions import assumptions_table
from ews_app.outlets.briefing.model import Briefing, Finding, NoteBlock, paragraph, told_once
from ews_app.outlets.briefing.outline import opening, outline
from ews_app.parts.lights.text import every_light, headline
from ews_app.parts.scenario.outcomes import called
from ews_app.topics.today.briefed import CHANGED
from ews_app.topics.today.document import light
from ews_app.unused import unused
from scenarios.scenario import check_targets, from_settings

# A page's own choices, which would pass off a part of the system as the whole.
UNFILTERED = {
    "watch_sectors": (),
    "watch_search": "",
    "watch_size": "automatic",
    "regime_series": "",
    "signal": OPTION,
}


def reason(error: EwsError) -> str:
    """Subjects that lack the same tables get the same words, so that they can be told together."""
    if not isinstance(error, MissingTable):
        return str(error)
    names = listed(f"'{table}'" for table in error.tables)
    return f"The study lacks the {'tables' if len(error.tables) > 1 else 'table'} {names}."


def finding(study: Study, settings: Settings) -> Finding:
    """What the briefing opens with. It needs only some of the models, so a page can show it first."""
    study, settings = prepare(study, settings.updated(UNFILTERED))
    check_targets(from_settings(settings), listing(study))
    points: list[BriefingSentence] = []
    for content in opening():
        with suppress(MissingTable, CannotCompute):
            points += [block for block in walk(content(study, settings), NOTE) if isinstance(block, BriefingSentence)]
    sentences: dict[str, str] = {}
    for point in sorted((point for point in points if point.topic), key=lambda point: point.topic == CHANGED):
        sentences[point.topic] = f"{sentences.get(point.topic, '')} {point.sentence}".strip()
    figures = tuple(figure for point in points for figure in point.figures)
    lights = every_light(study, settings)
    top = headline(lights, study, settings)
    return Finding(top.whole.removesuffix("."), top.alarm, sentences, figures, top.amber, tuple(map(light, lights)))


def compose(study: Study, settings: Settings, link: str) -> Briefing:
    study, settings = prepare(study, settings.updated(UNFILTERED))
    watched, used = settings.watched()
    found = finding(study, watched)
    described = f"With {called(from_settings(settings))}, "  # The note does that once.
    chapters: dict[str, list[NoteBlock]] = {}
    cautions: dict[str, Sequence[str]] = {}
    unavailable = {}
    for title, subjects in outline().items():
        chapter = chapters[title] = []
        for subject, content in subjects.items():
            try:
                blocks = list(walk(content(study, watched), NOTE))
            except (MissingTable, CannotCompute) as error:
                unavailable[subject] = reason(error)
                continue
            cautions[subject] = [text for block in blocks if isinstance(block, Cautions) for text in block.texts]
            for block in blocks:
                if isinstance(block, Text) and block.brief:
                    said = block.whole if isinstance(block, Answer) else block.text
                    said = said if subject == "Scenario" else capital(said.removeprefix(described))
                    chapter.append(paragraph(block.brief, said))
                elif isinstance(block, NoteTable) or (isinstance(block, Chart) and block.title):
                    chapter.append(block.table if isinstance(block, NoteTable) else block)
        progress.report("Writing the briefing", len(chapters), len(outline()))
    warnings = told_once(cautions | {"Reading the data": study.notes})
    settings.mark_read(used)
    assumed = assumptions_table(study, settings, used, unused(study, watched))
    briefing = Briefing(study, settings, found, chapters, assumed, warnings, unavailable, link, dt.date.today())
    lacking = fonts.glyph_warning(note.texts(briefing))
    return replace(briefing, warnings={"Names": (Concern.DATA.mark(lacking),), **warnings}) if lacking else briefing
