"""The public names, from their signatures and docstrings."""

import importlib
import inspect
import re
from typing import Any

_TOPICS = (
    "lights",
    "outlook",
    "buffer",
    "calibration",
    "warning",
    "stress_index",
    "institutions",
    "spillover",
    "systemic",
)
PACKAGES = ("ews", *(f"ews.{topic}" for topic in _TOPICS), "scenarios")
_EXAMPLE = "\nExample:\n"
_INTRODUCTION = """\
These names keep working in later releases. Anything else may change.
[Using the library](../library.md) has the conventions.

An entry lists the arguments and [parameters](parameters.md) that matter most, and the main fields of the result.
`help(type(result))` has the other fields. Sources are given in full under [References](../references.md).
"""


def public(package: str) -> dict[str, Any]:
    module = importlib.import_module(package)
    return {name: getattr(module, name) for name in sorted(module.__all__)}


def sections(value: Any) -> tuple[str, dict[str, str]]:
    """A docstring's description, and what follows each of `Parameters:`, `Returns:` and `Source:`."""
    text = (inspect.getdoc(value) or "").partition(_EXAMPLE)[0]
    description, *rest = re.split(r"^(Parameters|Returns|Source): ", text, flags=re.MULTILINE)
    return description.strip(), {key: " ".join(text.split()) for key, text in zip(rest[::2], rest[1::2], strict=True)}


def example(value: Any) -> str:
    return (inspect.getdoc(value) or "").partition(_EXAMPLE)[2].strip()


def _call(name: str, value: Any) -> str:
    """Without annotations, whose spelling differs between versions of Python and NumPy."""
    if isinstance(value, type):
        return name
    plain = [p.replace(annotation=p.empty) for p in inspect.signature(value).parameters.values()]
    return f"{name}{inspect.Signature(plain)}"


def lines() -> list[str]:
    found = [_INTRODUCTION]
    for package in PACKAGES:
        found += [f"## `{package}`", ""]
        for name, value in public(package).items():
            description, parts = sections(value)
            found += [f"### `{_call(name, value)}`", "", description, ""]
            for key, text in parts.items():
                found.append(f"- {key}: " + re.sub(r"docs/([\w/-]+\.md)", r"[method](../\1)", text))
            if parts:
                found.append("")
            if example(value):
                found += ["```pycon", example(value), "```", ""]
    return found
