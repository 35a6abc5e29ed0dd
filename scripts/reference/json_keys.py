"""The keys that each command prints on the demo, with the meanings in `json_notes.toml`."""

import contextlib
import functools
import io
import json
import re
import shlex
import tempfile
import tomllib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ews.parameters.topics.shocks import SHOCKS
from ews_app.cli import main
from scripts.reference import names

NOTES = tomllib.loads(Path(__file__).with_name("json_notes.toml").read_text(encoding="utf-8"))
_EVERYWHERE = ("version", "study", "fingerprint", "as_of", "parameters", "warnings")
_INTRODUCTION = f"""\
With `--json`, every result carries {names(_EVERYWHERE)}.
Shares, rates and probabilities are fractions, dates are ISO, and shocks are in [their units](../scenarios.md#shocks).
What cannot be computed is `null`, with a `reason`. The [changelog](../../CHANGELOG.md) names removed keys.

These are the keys on the demo. `{{…}}` is an object, `[…]` a list of objects, and `*` any name: of a shock, say.
"""
_KEY = re.compile(r"[a-z][a-z0-9_]*")
_SHOCKS = {shock.name for shock in SHOCKS}
_FEWEST_REFERRED = 6  # A shorter list of keys is easier to read again than to look up.


@dataclass
class Shape:
    """All the keys ever seen at one place of a document."""

    listed: bool = False
    keys: dict[str, "Shape"] = field(default_factory=lambda: defaultdict(Shape))

    def add(self, value: Any) -> None:
        if isinstance(value, list):
            self.listed = True
            for item in value:
                self.add(item)
        elif isinstance(value, dict):
            from_data = value.keys() <= _SHOCKS or not all(map(_KEY.fullmatch, value))
            for key, item in value.items():
                self.keys["*" if from_data else key].add(item)

    @property
    def outline(self) -> tuple[Any, ...]:
        return tuple((key, shape.outline) for key, shape in self.keys.items())


def _written(keys: list[str], shape: Shape, parent: str, seen: dict[tuple[Any, ...], str]) -> str:
    """Keys of one shape, with those inside. `seen` has the first place of each outline, which later ones refer to."""
    if not shape.keys:
        return names(keys)
    path = f"{parent}.{keys[0]}"
    if len(shape.keys) >= _FEWEST_REFERRED and seen.setdefault(shape.outline, path) != path:
        inside = f"as `{seen[shape.outline]}`"
    else:
        alike = defaultdict(list)
        for name, below in shape.keys.items():
            alike[below.outline and (below.listed, below.outline)].append(name)
        inside = "; ".join(_written(group, shape.keys[group[0]], path, seen) for group in alike.values())
    return names(keys) + (f" [{inside}]" if shape.listed else f" {{{inside}}}")


def _printed(*arguments: str) -> Any:
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([*arguments, "--json"])
        except SystemExit as stop:
            if stop.code:
                raise RuntimeError(f"ews {shlex.join(arguments)}: {err.getvalue()}") from None
    return json.loads(out.getvalue())


@functools.cache
def shapes() -> dict[str, Shape]:
    """The keys of every command's document."""
    found = {command: Shape() for command in NOTES}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("prices.csv").write_text("date,close\n2024-01-02,100\n2024-01-03,101\n2024-01-04,99\n", encoding="utf-8")
        for command, notes in NOTES.items():
            for arguments in notes.get("run", [""]):
                found[command].add(_printed(command, *shlex.split(arguments)))
    return found


def _section(command: str, seen: dict[tuple[Any, ...], str]) -> list[str]:
    notes, whole = NOTES[command], shapes()[command]
    meanings = notes.get("keys", {})
    if stale := meanings.keys() - whole.keys.keys():
        raise RuntimeError(f"json_notes.toml explains {sorted(stale)}, which `ews {command}` does not print.")
    own = {key: shape for key, shape in whole.keys.items() if key not in _EVERYWHERE}
    plain = [key for key, shape in own.items() if not shape.keys and key not in meanings]
    items = [f"- {names(plain)}"] if plain else []
    for key in (key for key in own if key not in plain):
        meaning = f". {meanings[key]}" if key in meanings else ""
        items.append(f"- {_written([key], own[key], command, seen)}{meaning}")
    return [f"## {command}", "", *([notes["about"], ""] if "about" in notes else []), *items, *([""] if items else [])]


def lines() -> list[str]:
    seen: dict[tuple[Any, ...], str] = {}
    return [_INTRODUCTION, *(line for command in NOTES for line in _section(command, seen))]
