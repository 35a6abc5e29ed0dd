"""How gravely a warning bears on the figures. It is said where the warning is made, and travels with its text."""

import copy
from collections import Counter
from collections.abc import Iterable
from enum import Enum

FEW_EPISODES = 5  # A record of fewer separate episodes is fragile.
OF_A_KIND = 2


class Concern(Enum):
    """Gravest first: a figure may mean nothing, be wrong, have no size, be an assumption's, or be imprecise."""

    CHANCE = "No better than chance"
    DATA = "Stale or misread data"
    SPIRAL = "A spiral or tipping point"
    ASSUMED = "Assumed figures"
    EPISODES = "Few episodes"
    HINDSIGHT = "Hindsight"
    MODEL = "Limits of the model"
    ODDITY = "Oddities in the data"
    OTHER = ""

    def mark(self, text: str) -> str:
        """The same text, with this concern."""
        marked = copy.copy(text) if isinstance(text, Caution) else Caution(text)
        marked.concern = self
        return marked

    @staticmethod
    def of(text: str) -> "Concern":
        return text.concern if isinstance(text, Caution) else Concern.OTHER


class Caution(str):
    """A warning like any other. Text made from it is plain again, and must be marked anew."""

    concern = Concern.OTHER


def by_urgency(texts: Iterable[str]) -> list[str]:
    """Each once, by its concern and then as given.

    So that one concern cannot hide the others, its third comes after every other caution that has a concern.
    """
    order = list(Concern)
    seen = Counter[Concern]()
    merits = {}
    for text in dict.fromkeys(filter(None, texts)):
        concern = Concern.of(text)
        seen[concern] += 1
        merits[text] = concern is Concern.OTHER, seen[concern] > OF_A_KIND, order.index(concern)
    return sorted(merits, key=merits.__getitem__)
