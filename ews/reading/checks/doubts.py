"""What is asked where a figure is probably wrong, and its right reading is not plain."""

import json
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ews.errors import InputError, quoted
from ews.parameters import Settings, lookup
from ews.text import counted

KEEP = "keep"  # The choice that every doubt has.
_SHOWN = 3


@dataclass(frozen=True)
class Doubt:
    """`key` names it in the parameter `answers`, and `choices` gives each possible answer in plain words."""

    key: str
    text: str
    choices: Mapping[str, str]

    @property
    def remedy(self) -> str:
        ways = "; ".join(f"{choice} ({words[:1].lower()}{words[1:]})" for choice, words in self.choices.items())
        setting = shlex.quote("answers=" + json.dumps({self.key: "CHOICE"}, ensure_ascii=False))
        return f"Answer with --set {setting}, where CHOICE is one of: {ways}."


class Doubts(InputError):
    """All the doubts that have no answer yet."""

    def __init__(self, doubts: Iterable[Doubt]) -> None:
        self.doubts = tuple(doubts)
        lines = [f"{doubt.text} {doubt.remedy}" for doubt in self.doubts[:_SHOWN]]
        if len(self.doubts) > 1:
            lines.append(f"There are {counted(len(self.doubts), 'question')} in all. Give the answers in one mapping.")
        super().__init__(" ".join(lines))


def answers_in(*layers: Settings) -> dict[str, str]:
    """Those that a study was saved with, and then those given for this reading."""
    answers: dict[str, str] = {}
    for settings in layers:
        given = settings.structure("answers") or {}
        if not isinstance(given, dict) or not all(isinstance(choice, str) for choice in given.values()):
            raise InputError(f"'answers' cannot be {quoted(given)}. Give {lookup('answers').allowed}.")
        answers |= given
    return answers
