"""Which of a briefing's cautions its reader must see, and which can wait for the annex."""

from collections.abc import Mapping, Sequence

from ews.cautions import Concern, by_urgency

FOREMOST = 5
Told = tuple[str, str]  # A subject and one of its cautions.


def ranked(warnings: Mapping[str, Sequence[str]]) -> tuple[list[Told], dict[str, list[str]]]:
    """The foremost cautions, gravest first, and the rest by subject."""
    subjects = {text: subject for subject, texts in reversed(list(warnings.items())) for text in texts}
    urgent = by_urgency(text for texts in warnings.values() for text in texts)[:FOREMOST]
    foremost = [(subjects[text], text) for text in sorted(urgent, key=lambda one: list(Concern).index(Concern.of(one)))]
    rest = {subject: [text for text in texts if text not in urgent] for subject, texts in warnings.items()}
    return foremost, {subject: texts for subject, texts in rest.items() if texts}
