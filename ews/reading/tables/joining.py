"""Join the parts that play one role into one table."""

import pandas as pd

from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.options import RATE, SHARES
from ews.reading.tables.adding import added
from ews.reading.tables.parts import Part
from ews.study.schema import SCHEMAS
from ews.text import some


def clash(first: pd.DataFrame, second: pd.DataFrame) -> tuple[str, pd.Timestamp] | None:
    """The first column and date on which two dated tables give different values."""
    dates = first.index.intersection(second.index)
    for name in first.columns.intersection(second.columns):
        one = first.loc[dates, name]
        other = second.loc[dates, name]
        if (differ := (one - other).abs() > 1e-9 * one.abs()).any():
            return name, differ.idxmax()
    return None


def join(parts: list[Part], told: list[str]) -> dict[str, pd.DataFrame]:
    """Files that came together must agree. Those of a later delivery add rows, and may revise figures."""
    tables: dict[str, pd.DataFrame] = {}
    for role in (*SCHEMAS, RATE, SHARES):
        members = [(part, part.table) for part in parts if part.role == role and part.table is not None]
        for delivery in sorted({part.delivery for part, _ in members}):
            together = [(part, table) for part, table in members if part.delivery == delivery]
            dated = role in (RATE, SHARES) or SCHEMAS[role].dated
            table = _join_dated(role, together) if dated else _join_keyed(role, together)
            if len(together) > 1:
                told.append(f"{notes.names(part.stem for part, _ in together)} were joined in the table '{role}'.")
            if role in tables:
                first = together[0][0]
                if role == "series" and not any(p.stem == first.stem and p.delivery < delivery for p, _ in members):
                    table = _told_apart(tables[role], table, first)
                table = added(role, tables[role], table, some([part.source for part, _ in together]), told)
            tables[role] = table
    if (rate := tables.pop(RATE, None)) is not None:
        tables["market"] = _with_rate(tables.get("market"), rate["rate"], parts, told)
    limits.STUDY_CELLS.check("The study", sum(table.size for table in tables.values()))
    return tables


def _told_apart(whole: pd.DataFrame, table: pd.DataFrame, part: Part) -> pd.DataFrame:
    """Many providers call every series "value"."""
    if not clash(whole, table):
        return table
    return table.rename(columns={name: f"{part.stem} {name}" for name in table if name in whole})


def _join_dated(role: str, members: list[tuple[Part, pd.DataFrame]]) -> pd.DataFrame:
    (first, whole), *rest = members
    for part, table in rest:
        if role == "series":
            table = _told_apart(whole, table, part)
        if found := clash(whole, table):
            raise InputError(
                f"{part.source} and {first.source if len(members) == 2 else 'another file'} give different values of "
                f"{quoted(found[0])} in the table '{role}' on {found[1]:%Y-%m-%d}. Keep one, or give it another role."
            )
        dates = whole.index.union(table.index)
        columns = list(dict.fromkeys([*whole, *table]))
        limits.COLUMNS.check(f"The table '{role}'", len(columns))
        limits.CELLS.check(f"The table '{role}'", len(dates) * len(columns))
        whole = whole.reindex(index=dates, columns=columns)
        whole = whole.where(whole.notna(), table.reindex(index=dates, columns=columns))
    return whole.set_axis(pd.DatetimeIndex(whole.index.to_numpy(), name="date")) if rest else whole


def _join_keyed(role: str, members: list[tuple[Part, pd.DataFrame]]) -> pd.DataFrame:
    if len(members) == 1:
        return members[0][1]
    key = list(SCHEMAS[role].key)
    tables = [table for _, table in members]
    rows = sum(map(len, tables))
    (limits.ROWS if "date" in key else limits.for_list(role)).check(f"The table '{role}'", rows)
    limits.CELLS.check(f"The table '{role}'", rows * len({name for table in tables for name in table}))
    whole = pd.concat(tables, keys=[part.source for part, _ in members]).drop_duplicates()
    if whole.duplicated(key).any():  # Files may fill different columns of one row.
        groups = whole.groupby(key, sort=False)
        first = groups.transform("first")
        twice = (whole[first.columns].notna() & (whole[first.columns] != first)).any(axis=1)
        whole = whole if twice.any() else groups.first().reset_index()[whole.columns]
    if whole.duplicated(key).any():
        values = ", ".join(
            f"{v:%Y-%m-%d}" if isinstance(v, pd.Timestamp) else str(v) for v in whole[twice].iloc[0][key]
        )
        raise InputError(
            f"{twice.idxmax()[0]} gives {quoted(values)} other values than another file of '{role}'. Keep one."
        )
    return (whole.sort_values(key) if "date" in key else whole).reset_index(drop=True)


def _with_rate(market: pd.DataFrame | None, rate: pd.Series, parts: list[Part], told: list[str]) -> pd.DataFrame:
    """Each trading day gets the latest rate published since the one before, so the market gains no rows."""
    given = next(part for part in parts if part.role == RATE)
    source = given.source
    if market is None:
        raise InputError(f"{source} is an interest rate, which goes with the market's prices. Add a file of them.")
    known = rate.loc[: market.index[-1]]
    if known.empty:
        raise InputError(f"{source} begins after the market's prices end. Give rates for the same period.")
    daily = known.groupby(market.index[market.index.searchsorted(known.index)]).last()
    if "rate" in market:
        if any(part.role == "market" and part.delivery != given.delivery for part in parts):
            return added("market", market, daily.to_frame("rate"), source, told)
        told.append(f"{source} replaces the market's own column 'rate'.")
    return market.assign(rate=daily)
