"""Numbers and lists in words."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from typing import Any

MISSING = "–"
MOST_NAMED = 10  # In a warning, which must stay readable in a study of a thousand institutions.


def absent(value: Any) -> bool:
    return value is None or str(value) in ("NaT", "<NA>") or (isinstance(value, float) and math.isnan(value))


def number(value: float | None, digits: int = 2) -> str:
    """Halves round away from zero, as in the page's tables and in spreadsheets, so one figure never shows two ways."""
    if value is None or absent(value):
        return MISSING
    if math.isinf(value):
        return str(value)
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(f'{value:.15g}'):z,.{digits}f}"


def significant(value: float, digits: int = 4) -> str:
    """To so many significant digits, for a figure whose scale is not known. Halves round as in `number`."""
    return f"{float(Context(digits, ROUND_HALF_UP).create_decimal(f'{value:.15g}')):z.15g}"


def p_value(p: float | None) -> str:
    return "<0.001" if p is not None and p < 0.001 else number(p, 3)


def percent(value: float | None, digits: int = 1) -> str:
    """A fraction in percent. A figure that would round to zero says that it is small, not that it is none."""
    if value is None or absent(value):
        return MISSING
    least = 10.0**-digits
    return f"<{least:.{digits}f}%" if 1e-300 < 100 * value < least / 2 else f"{number(100 * value, digits)}%"


def points(change: float | None, digits: int = 1) -> str:
    """A change in a fraction, in percentage points and with its sign."""
    if change is None or absent(change):
        return MISSING
    size = number(100 * change, digits)
    return f"{'' if size.startswith('-') else '+'}{size} points"


def day(date: Any) -> str:
    return f"{date.day} {date:%B %Y}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str]) -> str:
    *most, last = list(items) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def some(items: Iterable[str], most: int = 4, total: int = 0) -> str:
    """`a, b and c`, or the first few and a count of the rest. Semicolons part names such as "Citibank, N.A.".

    Give the `total` where `items` are only the first of a longer list.
    """
    every = list(items)
    rest = (total or len(every)) - most
    shown = [*every[:most], f"{rest:,} more"] if rest > 0 else every
    if len(shown) > 2 and any(", " in str(item) for item in shown):
        return f"{'; '.join(shown[:-1])}; and {shown[-1]}"
    return listed(shown)


def printable(text: str) -> str:
    """A user's text must not be able to steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def with_unit(text: str, unit: str) -> str:
    if unit in ("", "%"):
        return text + unit
    return f"{text} {unit.removesuffix('s') if text.lstrip('+-') == '1' else unit}"
