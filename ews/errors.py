"""Trouble that is not a bug. Each message is written for the user, and shown as it stands."""

import difflib
from collections.abc import Iterable
from typing import Self

from ews.text import some


class EwsError(Exception):
    """Base of every error that the library raises on purpose."""

    def bare_copy(self) -> Self:
        """Without its traceback, whose frames would keep a visitor's data alive in a shared study."""
        copy = type(self).__new__(type(self), *self.args)
        copy.__dict__.update(self.__dict__)
        return copy


class InputError(EwsError):
    """A file, parameter or link is wrong. The message names the place and the remedy."""


class MissingTable(InputError):
    """An analysis needs tables that the study lacks; `tables` names them."""

    def __init__(self, purpose: str, *tables: str) -> None:
        self.purpose = purpose
        self.tables = tables
        noun, pronoun = ("tables", "them") if len(tables) > 1 else ("table", "it")
        names = ", ".join(f"'{table}'" for table in tables)
        super().__init__(f"{purpose} needs the {noun} {names}. Add {pronoun} to the study.")


class CannotCompute(EwsError):
    """The input is valid, but the model has no answer: too little history, one class only, no convergence."""


def suggestion(given: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else some of the choices."""
    names = list(known)
    by_folded = {name.casefold(): name for name in names}
    close = difflib.get_close_matches(given[:100].casefold(), by_folded, n=1)
    if close:
        return f"Did you mean '{by_folded[close[0]]}'?"
    return f"Choose from: {some(names, 12)}."


def check_names(parameter: str, given: Iterable[str], known: Iterable[str]) -> None:
    names = list(dict.fromkeys(known))
    for name in given:
        if name not in names:
            raise InputError(f"'{parameter}' names {quoted(name)}, which the study lacks. {suggestion(name, names)}")


def quoted(value: object) -> str:
    """A user's value in quotes, cut to a length that fits in a message."""
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
