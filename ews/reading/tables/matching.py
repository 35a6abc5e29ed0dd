"""One institution under different names in different files: the likely matches, and those that the user accepts."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping

import pandas as pd

from ews.errors import InputError, quoted
from ews.parameters import Settings, lookup
from ews.reading.tables.spelling import HEADERS, PLACES, names_in
from ews.study.schema import SCHEMAS
from ews.study.study import Tables

_MOST = 2_000  # Of names that match nothing.
_FILLERS = frozenset(
    """ab ag and as asa banca banco bancorp bancorporation bank banking banque bhd co company corp corporation equity
    financial group groep groupe gruppo holding holdings inc limited ltd na nv oyj plc sa se spa the""".split()  # noqa: SIM905
)


def same_names(settings: Settings) -> dict[str, str]:
    given = settings.structure("same_names") or {}
    if not isinstance(given, dict) or not all(isinstance(name, str) and name for name in given.values()):
        raise InputError(f"'same_names' cannot be {quoted(given)}. Give {lookup('same_names').allowed}.")
    return given


def _core(name: str) -> tuple[str, ...]:
    """Without its legal form, or the exchange of a ticker: "ALD LN Equity", "ALD.L" and "X:ALD" are one."""
    name = re.sub(r" \w\w Equity$|(?<=\w\w)\.[A-Z]{1,2}$|^[A-Z]{1,2}:", "", name)
    name = re.sub(r"^0+(?=\d)| \(\d\)$", "", name)  # Zeros that a spreadsheet drops, and a footnote's mark.
    plain = unicodedata.normalize("NFKD", name.replace(".", "")).casefold()
    words = re.findall(r"\w+", "".join(c for c in plain if not unicodedata.combining(c)))
    return tuple(word for word in words if word not in _FILLERS) or tuple(words)


def proposed(tables: Tables) -> dict[str, str]:
    """Each name that is likely to be another institution's, with that one's."""
    return _between_tables(tables) | _between_reports(tables)


def _between_reports(tables: Tables) -> dict[str, str]:
    """A bank whose reports begin after those of the only other one with the same core have ended."""
    if (sheets := tables.get("balance_sheets")) is None:
        return {}
    by_core: dict[tuple[str, ...], list[str]] = {}
    for name in sheets["institution"].unique():  # Oldest first.
        by_core.setdefault(_core(name), []).append(name)
    if not (pairs := [names for names in by_core.values() if len(names) == 2]):
        return {}
    dates = sheets.groupby("institution")["date"]
    first = dates.min()
    last = dates.max()
    return {later: earlier for earlier, later in pairs if last[earlier] < first[later]}


def _between_tables(tables: Tables) -> dict[str, str]:
    """For each name that the leading table lacks, the one name there with the same core, if that table has not got it.

    A name is matched only to one that its own table lacks, and only if nothing else fits as well.
    """
    held = [set(names_in(tables[name], column)) for name, column in PLACES["institution"] if name in tables]
    if len(held) < 2:
        return {}
    home = held[0]
    matches = dict[str, str]()
    full = tables.get("institutions", pd.DataFrame()).reindex(columns=["institution", "name"]).dropna()
    for names in (names for names in held[1:] if 0 < len(names - home) <= _MOST):
        free = home - names
        cores: dict[tuple[str, ...], set[str]] = {}
        for code, name in (*((code, code) for code in free), *full[full["institution"].isin(free)].to_numpy()):
            cores.setdefault(_core(name), set()).add(code)
        found = {
            name: next(iter(codes)) for name in sorted(names - home) if len(codes := cores.get(_core(name), ())) == 1
        }
        claimed = Counter(found.values())
        matches |= {name: code for name, code in found.items() if claimed[code] == 1}
    return matches


def renamed(tables: Tables, changes: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    tables = dict(tables)
    for name, column in ((name, column) for name, column in PLACES["institution"] if changes and name in tables):
        table = tables[name]
        before = names_in(table, column)
        if twice := [new for new, count in Counter(changes.get(old, old) for old in before).items() if count > 1]:
            keys = [key for key in SCHEMAS[name].key if key != column] if column != HEADERS else []
            if column == HEADERS or table[keys].assign(_=table[column].replace(changes)).duplicated().any():
                raise InputError(f"'same_names' would give {quoted(twice[0])} two sets of rows in '{name}'. Keep one.")
        if column == HEADERS:
            tables[name] = table.rename(columns=changes)
        else:
            table = table.assign(**{column: table[column].replace(changes)})
            tables[name] = (
                table.sort_values(["date", column], kind="stable", ignore_index=True) if "date" in table else table
            )
    return tables
