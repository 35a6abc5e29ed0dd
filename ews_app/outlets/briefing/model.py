"""What a briefing is made of, whatever it is shown in."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ews.parameters import Settings
from ews.study import Study
from ews.text import day
from ews_app.blocks import Chart, KeyFigure, Text
from ews_app.table import Table

NoteBlock = Text | Chart | Table


@dataclass(frozen=True)
class Finding:
    """`alarm` and `amber` are the headline's tone. `points` are sentences by their topic.

    `lights` are the three as JSON has them.
    """

    headline: str
    alarm: bool | None
    points: dict[str, str]
    figures: tuple[KeyFigure, ...]
    amber: bool
    lights: tuple[Mapping[str, object], ...]


@dataclass(frozen=True)
class Briefing:
    """`warnings` are by subject. `unavailable` gives the reason for each subject that the study cannot cover."""

    study: Study
    settings: Settings
    finding: Finding
    chapters: dict[str, list[NoteBlock]]
    assumptions: Table
    warnings: dict[str, tuple[str, ...]]
    unavailable: dict[str, str]
    link: str
    prepared: dt.date

    @property
    def subtitle(self) -> str:
        return self.study.name + (f", as of {day(self.study.today)}" if self.study.today else "")

    @property
    def notice(self) -> str:
        return self.study.notice or ("The institutions are simulated." if self.study.fictional else "")

    @property
    def notice_label(self) -> str:
        return "Fictional data" if self.study.fictional else "About these data"


def paragraph(heading: str, text: str) -> Text:
    return Text(text, lead=heading + ("" if heading.endswith(("?", ".")) else "."))


def told_once(cautions: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    """Each caution under the first subject to raise it."""
    seen = {""}
    warnings = {}
    for subject, texts in cautions.items():
        if new := tuple(text for text in dict.fromkeys(texts) if text not in seen):
            warnings[subject] = new
            seen.update(new)
    return warnings


def by_reason(unavailable: dict[str, str]) -> list[Text]:
    """The subjects not covered, with each reason told once."""
    subjects: dict[str, list[str]] = {}
    for subject, reason in unavailable.items():
        subjects.setdefault(reason, []).append(subject)
    return [paragraph("; ".join(names), reason) for reason, names in subjects.items()]
