"""Every table of every page and tab, open or folded, and the sentences that go with them: the workbook's content."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from ews import progress
from ews.signals import OPTION, watched
from ews_app import blocks as b
from ews_app.outlets.briefing.assumptions import parameters_table
from ews_app.outlets.briefing.compose import reason
from ews_app.outlets.briefing.model import Briefing
from ews_app.outlets.briefing.outline import of_signal
from ews_app.table import Table
from ews_app.topics import all_pages
from ews_app.topics.backtest.content import at_the_time
from ews_app.topics.scenario import standard
from ews_app.topics.warning import content as warning


@dataclass
class Contents:
    """Each is by subject, which is a page or one of its tabs."""

    tables: list[tuple[str, Table]] = field(default_factory=list)
    sentences: dict[str, list[str]] = field(default_factory=dict)
    cautions: dict[str, list[str]] = field(default_factory=dict)
    unavailable: dict[str, str] = field(default_factory=dict)

    def add(self, subject: str, table: Table) -> None:
        """A table that two pages show is there once. One that only shares a title is told apart by its subject."""
        namesakes = [other for _, other in self.tables if other.title.endswith(table.title)]
        if len(table.frame) and not any(other.csv() == table.csv() for other in namesakes):
            taken = any(other.title == table.title for other in namesakes)
            title = f"{subject.rpartition(': ')[2]}: {table.title}" if taken else table.title
            self.tables.append((subject, replace(table, title=title)))

    def take(self, subject: str, content: b.Content, briefing: Briefing) -> None:
        section = b.Section("", partial(content, briefing.study, briefing.settings))
        scopes = [""]
        for block in b.walk([section], b.WORKBOOK):
            if isinstance(block, b.Tabs):
                for name, tab in block.contents.items():
                    self.take(f"{subject}: {block.label(name)}", tab, briefing)
            elif isinstance(block, b.Section):
                scopes.append(scopes[-1])
            elif isinstance(block, b.End):
                scopes.pop()
            elif isinstance(block, b.Context):
                scopes[-1] = f"{scopes[-1]} {block.text}"
            elif isinstance(block, Table | b.NoteTable):
                table = block.table if isinstance(block, b.NoteTable) else block
                self.add(subject, replace(table, note=f"{scopes[-1]} {table.note}".strip()))
            elif isinstance(block, str | b.Text):
                self.sentences.setdefault(subject, []).append(block if isinstance(block, str) else block.whole)
            elif isinstance(block, b.Cautions):
                self.cautions.setdefault(subject, []).extend(block.texts)
            elif isinstance(block, b.Gap):
                self.unavailable.setdefault(
                    ": ".join(filter(None, [subject, block.section.title])), reason(block.error)
                )


def _subjects() -> Iterator[tuple[str, b.Content]]:
    yield ("Standard scenarios", standard.content)
    yield from ((page.label, page.content) for page in all_pages())
    for signal in (signal for signal in watched() if signal.name != OPTION and not signal.moves):
        yield from ((signal.label, of_signal(signal, content)) for content in (warning.content, at_the_time))


def every_table(briefing: Briefing) -> Contents:
    found = Contents()
    subjects = list(_subjects())
    for done, (subject, content) in enumerate(subjects, 1):
        found.take(subject, content, briefing)
        progress.report("Gathering every table", done, len(subjects))
    for table in (briefing.assumptions, parameters_table(briefing.settings)):
        found.add("Assumptions", table)
    return found
