"""Providers' names for their fields: those of `data/field_names.csv`, and a study's own in a file of that name."""

import csv
import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ews.errors import InputError, quoted, suggestion
from ews.files import DATA
from ews.reading.values.units import PERIODS, SIZES
from ews.reading.values.vocabulary import AMOUNTS, DUE, fold

FILE = "field_names"
IN_DOLLARS = ("FDIC", "FR Y-9C", "FFIEC")
_MEANINGS = ("date", "institution", "name", "close", "insured_percent", *AMOUNTS)


@dataclass(frozen=True)
class FieldName:
    """`name` is a header, or a sum of several, and `means` is our name for it. A `period` is what an income covers.

    A name that is not safe `alone`, as AT is also Austria, counts only beside one of its provider's that is.
    """

    provider: str
    name: str
    means: str
    unit: float | None
    period: str
    alone: bool


def terms(formula: str) -> list[tuple[int, str]]:
    """The signs and headers of a sum such as "A+B-C"."""
    return [(-1 if sign == "-" else 1, name.strip()) for sign, name in re.findall(r"([-+]?)([^-+]+)", formula)]


def parsed(source: str, rows: Iterable[Mapping[str, str]], own: bool) -> tuple[FieldName, ...]:
    found = []
    for number, row in enumerate(rows, 2):
        name, means, unit, period = (row.get(key, "") for key in ("name", "means", "unit", "period"))
        means = "market_caps" if fold(means) == "marketcap" else means.lower()
        if not name:
            raise InputError(f"{source}, row {number} has no 'name'. The columns are name, means, unit and period.")
        meanings = (means,) if DUE.fullmatch(means) else _MEANINGS
        for value, allowed in ((means, meanings), (unit.lower(), ("", *SIZES)), (period.lower(), ("", *PERIODS))):
            if value not in allowed:
                advice = suggestion(value, [word for word in allowed if word])
                raise InputError(f"{source}, row {number}: {quoted(value)} is not known. {advice}")
        size = SIZES.get(unit.lower())
        alone = own or row.get("alone") == "yes"
        found.append(FieldName(row.get("provider", ""), name, means, size, period.lower(), alone))
    return tuple(found)


@functools.cache
def shipped() -> tuple[FieldName, ...]:
    with (DATA / f"{FILE}.csv").open(encoding="utf-8-sig", newline="") as file:
        return parsed(f"{FILE}.csv", csv.DictReader(file), own=False)


def recognised(headers: Sequence[str], own: Sequence[FieldName] = (), sure: str = "") -> dict[str, FieldName]:
    """By header, or by a sum of headers, in the order listed. `sure` is a provider known to apply."""
    spellings: dict[str, list[str]] = {}
    for header in headers:
        spellings.setdefault(fold(header), []).append(header)
    present = [(spelt, entry) for entry in (*own, *shipped()) for spelt in _spelt(entry.name, spellings)]
    providers = {sure, *(entry.provider for _, entry in present if entry.alone)}
    found: dict[str, FieldName] = {}
    for spelt, entry in present:
        if entry.provider in providers:
            found.setdefault(spelt, entry)
    return found


def _spelt(name: str, spellings: Mapping[str, list[str]]) -> list[str]:
    if (word := _folded(name)) in spellings or not ("+" in name or "-" in name):
        return spellings.get(word, [])
    parts = [(sign, spellings.get(_folded(term))) for sign, term in terms(name)]
    if not all(found for _, found in parts):
        return []
    return ["".join(f"{'-' if sign < 0 else '+'}{found[0]}" for sign, found in parts if found).removeprefix("+")]


_folded = functools.lru_cache(4096)(fold)
