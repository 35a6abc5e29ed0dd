"""Name a table's columns from the rows above it."""

import re
from collections import Counter
from collections.abc import Sequence

from ews.errors import InputError, quoted, suggestion
from ews.reading.values.numerals import is_number
from ews.reading.values.vocabulary import AMOUNTS, KNOWN, best, fold, means
from ews.study.schema import Schema

MEASURES = ("close", "volume", "quote", "rate", "value", *AMOUNTS)
_UNIT = re.compile(r"[\[(].*[\])]|%.*")


def letter(position: int) -> str:
    """A column's letters in a spreadsheet."""
    return (letter(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)


def header_row(above: Sequence[list[str]], date: int, used: Sequence[int]) -> int | None:
    """Which of the rows `above` a dated table names its `used` columns. The rest are titles, codes and units."""

    def merit(position: int) -> tuple[float, ...]:
        row = above[position]
        labels = [row[column] for column in used if row[column]]
        covers = 2 * len(labels) >= len(used)
        worded = [label for label in labels if not is_number(label) and not _UNIT.fullmatch(label)]
        leads = not row[date] or means(row[date], "series")
        return (
            means(row[date], "date") and bool(labels) and not all(map(_UNIT.fullmatch, labels)),
            covers,
            bool(worded),
            any(fold(label) in KNOWN for label in worded[:20]),
            len(labels) if len(set(labels)) == len(labels) else 0,
            leads,
            -position if leads else position,  # Providers put the series' code first; people put the header last.
        )

    rows = [
        position
        for position, row in enumerate(above)
        if any(row[column] for column in used) and (not row[date] or not row[date][0].isdigit())
    ]
    return max(rows, key=merit, default=None)


def column_names(above: Sequence[list[str]], main: int, used: Sequence[int]) -> dict[int, tuple[str, str]]:
    """The (word, code) of each used column. Another header row is joined in where one alone leaves names repeated."""
    names = {column: (above[main][column], "") for column in used}
    if len({word for word, _ in names.values() if word}) == len(used):
        return names
    for other in sorted(range(len(above)), key=lambda position: abs(position - main))[1:6]:
        upper, lower = above[min(main, other)], above[max(main, other)]
        merged = spread(upper)
        pairs = {column: (lower[column], merged[column]) for column in used}
        if len(set(pairs.values())) == len(used) and all(any(pair) for pair in pairs.values()):
            measures_above = sum(means(code, *MEASURES) for _, code in pairs.values())
            measures_below = sum(means(word, *MEASURES) for word, _ in pairs.values())
            if measures_above > measures_below:
                pairs = {column: (code, word) for column, (word, code) in pairs.items()}
            return {column: (word, code) if word else (code, "") for column, (word, code) in pairs.items()}
    return names


def spread(row: list[str]) -> list[str]:
    """A merged cell holds its text in its first column only."""
    filled = [""]
    for cell in row:
        filled.append(cell or filled[-1])
    return filled[1:]


def repeated(names: Sequence[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def position_of(source: str, headers: Sequence[str], wanted: str) -> int:
    """The header that the user means, forgiving case and spacing."""
    if wanted in headers:
        return headers.index(wanted)
    loose = [" ".join(header.casefold().split()) for header in headers]
    if loose.count(spelt := " ".join(wanted.casefold().split())) == 1:
        return loose.index(spelt)
    raise InputError(f"{source} has no column or series {quoted(wanted)}. {suggestion(wanted, headers)}")


def named_in(schema: Schema, row: Sequence[str]) -> dict[str, int]:
    """Where a row of cells names a table's columns."""
    found: dict[str, int] = {}
    left = list(row[:200])
    for column in schema.columns:
        if (position := best(left, column.name)) is not None:
            found[column.name] = position
            left[position] = ""
    return found


def fits(schema: Schema, row: Sequence[str]) -> bool:
    found = named_in(schema, row)
    return all(column.name in found for column in schema.columns if column.required)
