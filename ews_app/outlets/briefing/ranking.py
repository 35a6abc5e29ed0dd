"""Which of a briefing's cautions its reader must see, and which can wait for the annex."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ews.cautions import Concern

FOREMOST = 5
OF_A_KIND = 2
Told = tuple[str, str]  # A subject and one of its cautions.


def ranked(warnings: Mapping[str, Sequence[str]]) -> tuple[list[Told], dict[str, list[str]]]:
    """The foremost cautions, gravest first, and the rest by subject.

    They go by their concern, and then by their place in the note. So that one concern cannot hide the others, its third
    comes after every other caution that has a concern.
    """
    order = list(Concern)
    seen = Counter[Concern]()
    merits = {}
    for subject, texts in warnings.items():
        for text in texts:
            seen[concern := Concern.of(text)] += 1
            merits[subject, text] = concern is Concern.OTHER, seen[concern] > OF_A_KIND, order.index(concern)
    foremost = sorted(sorted(merits, key=merits.__getitem__)[:FOREMOST], key=lambda told: merits[told][-1])
    rest = {subject: [text for text in texts if (subject, text) not in foremost] for subject, texts in warnings.items()}
    return foremost, {subject: texts for subject, texts in rest.items() if texts}
