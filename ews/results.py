"""How results show themselves: a short `repr`, and a summary for the terminal and the notebook.

Both are read off a result's fields, so its docstring is the only description that it needs.
"""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from ews.text import MOST_NAMED, counted, significant, some

LONGEST_REPR = 280
MOST_COLUMNS = 40
WIDTH = 110


def _shown(value: Any, whole: bool = True) -> str:
    """A value in a `repr`. A table or an array gives only its size, as does any collection that is not `whole`."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, pd.DataFrame | pd.Series | pd.Index | np.ndarray):
        return f"<{'table' if isinstance(value, pd.DataFrame) else 'values'} {'×'.join(map(str, value.shape))}>"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, float):
        return significant(value)
    if value is None or isinstance(value, int):
        return repr(value)
    if not whole:
        return (
            f"<{counted(len(value), 'item')}>"
            if isinstance(value, tuple | list | dict)
            else f"<{type(value).__name__}>"
        )
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_shown(item)}" for key, item in value.items()) + "}"
    return repr(value) if not isinstance(value, tuple | list) else f"[{', '.join(map(_shown, value))}]"


class CompactRepr:
    """A dataclass whose `repr` names every field, and gives as many of their values as fit."""

    def __init_subclass__(cls) -> None:
        if "__repr__" not in vars(cls):  # `dataclass` replaces an inherited one, and keeps a class's own.
            cls.__repr__ = CompactRepr.__repr__  # type: ignore[method-assign]

    def __repr__(self: Any) -> str:
        name, values = type(self).__name__, {item.name: getattr(self, item.name) for item in fields(self)}
        parts = {key: f"{key}={_shown(value)}" for key, value in values.items()}
        longest_first = sorted(parts, key=lambda key: -len(parts[key]))
        shorter = [(key, f"{key}={_shown(values[key], whole=False)}") for key in longest_first]
        for key, text in [*shorter, *((key, f"{key}=…") for key in longest_first)]:
            if len(name) + len(", ".join(parts.values())) + 2 > LONGEST_REPR:
                parts[key] = min(parts[key], text, key=len)
        return f"{name}({', '.join(parts.values())})"


@dataclass(frozen=True, repr=False)
class Summary:
    """Text only. `figures` go by the names under which a program reads them."""

    title: str
    figures: Mapping[str, str]
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        indent = max(map(len, self.figures), default=0) + 2
        blocks = [[self.title], [_wrapped(name.ljust(indent), text) for name, text in self.figures.items()]]
        for heading, notes in (("Reasons", self.reasons), ("Warnings", self.warnings)):
            if notes:
                blocks.append([heading, *(_wrapped("- ", text) for text in notes)])
        return "\n\n".join("\n".join(lines) for lines in blocks)

    def _repr_html_(self) -> str:
        # Notebooks read what lies between two dollar signs as a formula, unless an element comes between.
        return f"<pre>{escape(repr(self)).replace('$', '<span>$</span>')}</pre>"


def _wrapped(lead: str, text: str) -> str:
    lines = textwrap.wrap(text, max(WIDTH - len(lead), WIDTH // 2), break_long_words=False, break_on_hyphens=False)
    return lead + f"\n{' ' * len(lead)}".join(lines)


def _members(result: Any) -> dict[str, Any]:
    """A dataclass's public fields, or a named tuple's."""
    names = [item.name for item in fields(result)] if is_dataclass(result) else result._fields
    return {name: getattr(result, name) for name in names if not name.startswith("_")}


def _figures(result: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each field, and those of a result within it. A table gives its size and its columns."""
    members = _members(result)
    if not prefix:
        computed = (name for name, item in vars(type(result)).items() if isinstance(item, property))
        members |= {name: getattr(result, name) for name in computed if not name.startswith("_")}
    for name, value in members.items():
        if name in ("reason", "warnings"):
            continue
        if isinstance(value, pd.DataFrame):
            yield prefix + name, f"{counted(len(value), 'row')} of {some(map(str, value.columns), MOST_COLUMNS)}"
        elif is_dataclass(value) and not prefix:
            yield from _figures(value, f"{name}.")
        elif isinstance(value, tuple | list | dict) and len(value) > MOST_COLUMNS:
            yield prefix + name, counted(len(value), "item")
        else:
            yield prefix + name, _shown(value)


def _reasons(value: Any) -> Iterator[str]:
    """Wherever they stand in a result. A table gives its first few."""
    if isinstance(value, pd.DataFrame) and "reason" in value:
        yield from value["reason"].dropna().loc[lambda reasons: reasons != ""].unique()[:MOST_NAMED]
    elif isinstance(value, tuple | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _reasons(item)
    elif is_dataclass(value):
        if reason := getattr(value, "reason", None):
            yield reason
        yield from _reasons(_members(value))


def summary_of(result: Any, warnings: tuple[str, ...]) -> Summary:
    reasons = tuple(dict.fromkeys(_reasons(result)))
    return Summary(type(result).__name__, dict(_figures(result)), reasons, tuple(dict.fromkeys(warnings)))


class Result(CompactRepr):
    """What a public function returns."""

    def summary(self) -> Summary:
        """Every field, the reason for any missing figure, and every warning. Print it, or show it in a notebook."""
        return summary_of(self, getattr(self, "warnings", ()))

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()
