"""Providers' names for their fields: those of `data/field_names.csv`, and a study's own in a file of that name."""

import csv
import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ews.errors import InputError, quoted, suggestion
from ews.files import DATA
from ews.reading.values.units import SIZES
from ews.reading.values.vocabulary import AMOUNTS, fold

FILE = "field_names"
PERIODS = ("quarter", "year_to_date")
_MEANINGS = ("date", "institution", "name", "close", "insured_percent", *AMOUNTS)


@dataclass(frozen=True)
class FieldName:
    """`means` is our name for it. A `period` is what an income covers, if not a year.

    A name that is not safe `alone`, as AT is also Austria, counts only beside one of its provider's that is.
    """

    provider: str
    name: str
    means: str
    unit: float | None
    period: str
    alone: bool


def parsed(source: str, rows: Iterable[Mapping[str, str]], own: bool) -> tuple[FieldName, ...]:
    found = []
    for number, row in enumerate(rows, 2):
        name, means, unit, period = (row.get(key, "") for key in ("name", "means", "unit", "period"))
        means = "market_caps" if fold(means) == "marketcap" else means.lower()
        if not name:
            raise InputError(f"{source}, row {number} has no 'name'. The columns are name, means, unit and period.")
        for value, allowed in ((means, _MEANINGS), (unit.lower(), ("", *SIZES)), (period.lower(), ("", *PERIODS))):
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


def recognised(headers: Sequence[str], own: Sequence[FieldName] = (), sure: str = "") -> dict[int, FieldName]:
    """By position. Of two with one meaning, the one listed first comes first. `sure` is a provider known to apply."""
    places: dict[str, list[int]] = {}
    for position, header in enumerate(headers):
        places.setdefault(fold(header), []).append(position)
    present = [entry for entry in (*own, *shipped()) if fold(entry.name) in places]
    providers = {sure, *(entry.provider for entry in present if entry.alone)}
    found: dict[int, FieldName] = {}
    for entry in (entry for entry in present if entry.provider in providers):
        for position in places[fold(entry.name)]:
            found.setdefault(position, entry)
    return found
