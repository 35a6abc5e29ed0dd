"""Put the files' tables together, and lay them over a study's. Files that come together must agree."""

from collections.abc import Collection, Sequence
from itertools import groupby

import pandas as pd

from ews.errors import InputError
from ews.reading import limits, notes
from ews.reading.mapping import ACCOUNTS, FAILURES, RATE
from ews.reading.part import Part
from ews.reading.tables import accounts, countries
from ews.reading.values.vocabulary import KNOWN, fold
from ews.study.merging import by_key, laid_over, revision_text, revisions
from ews.study.schema import SCHEMAS
from ews.study.study import Tables


def delivered(
    parts: Sequence[Part], earlier: Tables, replacing: Collection[str], told: list[str]
) -> list[dict[str, pd.DataFrame]]:
    """The tables as they stand after each delivery, without the study's `earlier` ones."""
    stages: list[dict[str, pd.DataFrame]] = []
    tables: dict[str, pd.DataFrame] = {}
    for _, group in groupby(parts, key=lambda part: part.delivery):
        together = list(group)
        _tell_series_apart(together, parts, earlier)
        new = {}
        for role in dict.fromkeys(role for part in together for role in part.tables):
            members = [part for part in together if role in part.tables]
            new[role] = _agreed(role, members)
            if len(members) > 1 and role in SCHEMAS:
                told.append(f"{notes.names(part.stem for part in members)} were joined in the table '{role}'.")
        # Before it is laid over any other, or revised assets would stand beside the earlier liabilities.
        finished = all(part.saved for part in together if ACCOUNTS in part.tables)
        if ACCOUNTS in new and not (finished and "total_liabilities" in new[ACCOUNTS]):
            new[ACCOUNTS] = accounts.filled_in(new[ACCOUNTS], told)
        if len(stages) == 1 and not earlier:  # The first delivery stands for the study.
            tables = {role: table for role, table in tables.items() if role not in replacing}
        tables = added(tables, new)
        if stages and ACCOUNTS in new:
            tables[ACCOUNTS] = accounts.filled_in(tables[ACCOUNTS], [])
        stages.append(tables)
    return stages


def added(old: Tables, new: Tables) -> dict[str, pd.DataFrame]:
    tables = dict(old)
    for role, table in new.items():
        if role not in old:
            tables[role] = table
        elif role == "countries":
            tables[role] = _over(role, old[role], countries.continued(old[role], table))
        else:
            tables[role] = _over(role, _still_standing(role, old[role], new), table)
    limits.STUDY_CELLS.check("The study", sum(table.size for table in tables.values()))
    return tables


def _still_standing(role: str, old: pd.DataFrame, new: Tables) -> pd.DataFrame:
    """An earlier table without what the new ones overtake, though under another key or in another column."""
    if role == "maturities" and ACCOUNTS in new:  # A restated report may have moved an amount to another life.
        report = ["date", "institution", "kind"]
        return old[~old.set_index(report).index.isin(new[role].set_index(report).index)]
    if role == "crises":  # A start that has moved within its year is that of the same crisis.
        before, now = (pd.MultiIndex.from_arrays([one["country"], one["start"].dt.year]) for one in (old, new[role]))
        unmoved = by_key(role, old).index.isin(by_key(role, new[role]).index)
        return old[unmoved | ~before.isin(now)]
    return accounts.without_outdated(old, new[role]) if role == ACCOUNTS else old


def _over(role: str, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    keyed = role in SCHEMAS and not SCHEMAS[role].dated
    rows = len(old) + len(new) if keyed else len(old.index.union(new.index))
    columns = len(old.columns.union(new.columns))
    what = f"The table '{role}'"
    limits.COLUMNS.check(what, columns)
    limits.CELLS.check(what, max(len(old), len(new)) * columns if keyed else rows * columns)
    table = laid_over(role, old, new)
    most_rows = limits.for_list(role) if keyed and "date" not in table else limits.ROWS
    most_rows.check(what, len(table))
    limits.CELLS.check(what, table.size)
    return table


def _agreed(role: str, members: list[Part]) -> pd.DataFrame:
    """By halves, so that hundreds of files are quick to join."""
    if len(members) == 1:
        return members[0].tables[role]
    earlier = members[: len(members) // 2]
    later = members[len(members) // 2 :]
    first = _agreed(role, earlier)
    second = _agreed(role, later)
    if role not in (accounts.NAMES, FAILURES) and (clashes := revisions(by_key(role, first), by_key(role, second))):
        one, other = (group[0].source if len(group) == 1 else "another file" for group in (earlier, later))
        raise InputError(
            f"{other} gives other values than {one} in the table '{role}': {revision_text(clashes, 1)}. "
            "Keep one, or add it afterwards as a revision."
        )
    return _over(role, first, second)


def _tell_series_apart(together: list[Part], every: Sequence[Part], earlier: Tables) -> None:
    """Many providers call every series "value". Under such a name, only a file that the study knows revises one."""
    held: list[tuple[pd.DataFrame, Part | None]] = [(earlier["series"], None)] if "series" in earlier else []
    for part in (part for part in every if "series" in part.tables):
        for other, owner in held if part in together else ():
            table = part.tables["series"]
            if owner is None:
                revises = part.known or part.named or not any(fold(name) in KNOWN for name in table)
            else:
                revises = owner.stem == part.stem and owner not in together
            renamed = {name: f"{part.stem} {name}" for name in table if name in other}
            renamed_before = any(name in other for name in renamed.values())
            if renamed_before or (not revises and revisions(other, table)):
                part.tables["series"] = table.rename(columns=renamed)
        held.append((part.tables["series"], part))


def with_rate(tables: Tables, rate: pd.Series, source: str, replaces: bool, told: list[str]) -> pd.DataFrame:
    """The market, in which each trading day has the latest rate published since the one before."""
    if (market := tables.get("market")) is None:
        raise InputError(f"{source} is an interest rate, which goes with the market's prices. Add a file of them.")
    known = rate.loc[: market.index[-1]]
    if known.empty:
        raise InputError(f"{source} begins after the market's prices end. Give rates for the same period.")
    daily = known.groupby(market.index[market.index.searchsorted(known.index)]).last()
    if replaces:
        told.append(f"{source} replaces the market's own column '{RATE}'.")
        return market.assign(rate=daily)
    return laid_over("market", market, daily.to_frame(RATE))
