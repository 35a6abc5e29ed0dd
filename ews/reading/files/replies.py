"""The JSON in which the FDIC's service answers, whether it was fetched or saved from a browser."""

import json
from dataclasses import dataclass

from ews.reading import limits


@dataclass(frozen=True)
class Reply:
    """One page of `rows`, with figures as they were written, of a `total` that all pages have together."""

    rows: list[dict[str, str]]
    total: int


def fdic_reply(source: str, content: bytes) -> Reply | None:
    """None for anything else, such as other JSON, or a reply that was cut short."""
    if b'"meta"' not in content:
        return None
    limits.CELLS.check(source, content.count(b":"))
    try:
        page = json.loads(content, parse_int=str, parse_float=str)
        rows = [{name: _text(value) for name, value in row["data"].items()} for row in page["data"]]
        return Reply(rows, int(page["meta"]["total"]))
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        return None


def _text(value: object) -> str:
    return value if isinstance(value, str) else ""
