"""A parameter's value as people read it."""

import json
import re
from typing import Any

from ews.parameters.kinds import Choice, Number, Structured
from ews.parameters.registry import REGISTRY
from ews.text import with_unit


def _in_words(value: Any, inner: bool = False) -> str:
    """What a `Structured` parameter holds. Its outermost keys may be the user's own names, so they stay as typed."""
    if isinstance(value, list):
        separator = "; " if any(isinstance(item, dict) for item in value) else ", "
        return separator.join(map(_in_words, value))
    if not isinstance(value, dict):
        return "none" if value is None else str(value).removesuffix(".0")

    def entry(key: str, item: Any) -> str:
        text = _in_words(item, inner=True)
        parameter = REGISTRY.get(key)
        if inner and isinstance(parameter, Number):
            return f"{parameter.label.lower()} {with_unit(text, parameter.unit)}"
        if key == "shocks":
            return text
        return f"{key} ({text})" if isinstance(item, dict | list) else f"{key} {text}"

    return ", ".join(entry(key, item) for key, item in value.items() if item not in ("", [], {})) or "none"


def with_labels(message: str) -> str:
    """For a screen: each parameter that the message names as code does, by its label."""

    def label(match: re.Match[str]) -> str:
        return f"“{REGISTRY[match[1]].label}”" if match[1] in REGISTRY else match[0]

    return re.sub(r"'([a-z0-9]+_\w+|\w+(?=' (?:cannot be|names|must be) ))'", label, message)


def setting(name: str, value: Any) -> str:
    parameter = REGISTRY[name]
    if isinstance(parameter, Choice):
        return parameter.options[value]
    if isinstance(parameter, Structured) and value is not None:
        return _in_words(json.loads(value))
    text = parameter.text(value)
    if not text:
        return "none"
    return with_unit(text, "" if isinstance(value, str) else parameter.unit)
