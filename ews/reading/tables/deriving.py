"""What follows from the tables that were given: one money unit, liabilities, market caps and names."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.errors import InputError
from ews.reading import notes
from ews.reading.options import FAILURES, SHARES
from ews.reading.tables.parts import Part
from ews.reading.values.units import unit_name
from ews.reading.values.vocabulary import ITEMS
from ews.study.schema import NO_SECTOR

Tables = dict[str, pd.DataFrame]
_REQUIRED = ("total_assets", "total_liabilities")


def _built(found: list[Part], *roles: str) -> Iterator[tuple[Part, pd.DataFrame]]:
    return ((part, part.table) for part in found if part.role in roles and part.table is not None)


def money_unit(found: list[Part]) -> float | None:
    """That of the first total assets, if it is stated."""
    holders = (part for part, table in _built(found, "balance_sheets") if "total_assets" in table)
    return next((part.units.get("total_assets") for part in holders), None)


def _shares_unit(found: list[Part]) -> float | None:
    """The first that is stated for a count of shares."""
    built = _built(found, SHARES, "balance_sheets")
    stated = (part.units.get(name) for part, table in built for name in table if SHARES in (name, part.role))
    return next(filter(None, stated), None)


def _codes(tables: Tables) -> list[str]:
    return sorted({*tables["balance_sheets"]["institution"].unique(), *tables.get("market_caps", ())})


def in_one_unit(found: list[Part]) -> None:
    """Money whose unit is stated goes into the unit of total assets. Counts of shares go into the first one stated."""
    money = money_unit(found)
    shares = _shares_unit(found)
    for part, table in _built(found, "balance_sheets", "market_caps", SHARES):
        scaled: dict[tuple[float, float], list[str]] = {}
        for name, unit in part.units.items():
            target = shares if SHARES in (name, part.role) else money
            if target and unit != target and (part.role != "balance_sheets" or name in ITEMS):
                scaled.setdefault((unit, target), []).append(name)
        for (unit, target), names in scaled.items():
            table[names] = table[names] * unit / target
            part.units |= dict.fromkeys(names, target)
            part.notes.append(
                f"{part.source} gives {notes.names(names)} in {unit_name(unit)}. They were turned into "
                f"{unit_name(target)}, so that the study has one unit."
            )


def check_accounts(found: list[Part]) -> None:
    """Assets and liabilities may come from different files, but some file must give each."""
    parts = list(_built(found, "balance_sheets"))
    held = {name for _, table in parts for name in table}
    for name in (
        name for name in _REQUIRED if name not in held | ({"total_liabilities"} if "total_equity" in held else set())
    ):
        for part, _ in parts:
            assert part.sheet is not None
            lack = f"{part.source} has no column '{name}', which the table 'balance_sheets' needs."
            if part.main:
                part.set_aside(f"{lack} Its accounts were not used.")
            else:
                part.error = InputError(
                    f"{lack} Its columns are {notes.names(part.sheet.headers, 8)}. Add it, or rename one."
                )
        return


def accounts(sheets: pd.DataFrame, told: list[str]) -> pd.DataFrame:
    def fill(name: str, derived: pd.Series, how: str) -> pd.DataFrame:
        given = sheets[name] if name in sheets else pd.Series(np.nan, sheets.index)
        if count := int((given.isna() & derived.notna()).sum()):
            told.append(f"In 'balance_sheets', '{name}' is {how}, in {count:,} of {len(sheets):,} rows.")
        return sheets.assign(**{name: given.fillna(derived)})

    if "total_equity" in sheets:
        rest = sheets["total_assets"] - sheets["total_equity"]
        sheets = fill("total_liabilities", rest.where(rest > 0), "total assets less equity")
    if "insured_percent" in sheets and "deposits" in sheets:
        share = (1 - sheets["insured_percent"] / 100).where(sheets["insured_percent"] > 0).clip(lower=0)
        sheets = fill("uninsured_deposits", sheets["deposits"] * share, "deposits less their estimated insured share")
    return sheets


def _market_caps(
    tables: Tables, found: list[Part], told: list[str], counts: pd.DataFrame | None
) -> pd.DataFrame | None:
    """Price times the latest count of shares, for those that have no market cap of their own."""
    caps, prices, sheets = (tables.get(name) for name in ("market_caps", "prices", "balance_sheets"))
    if counts is None and sheets is not None and SHARES in sheets:
        counts = sheets.pivot(index="date", columns="institution", values=SHARES).rename_axis(columns=None)
    if counts is None:
        return caps
    lacking = [name for name in counts if name not in (() if caps is None else caps) and counts[name].notna().any()]
    if prices is None or not (names := [name for name in lacking if name in prices]):
        if lacking:
            told.append(f"The counts of shares of {notes.names(lacking)} were not used, for want of their prices.")
        return caps
    derived = prices[names] * counts[names].where(counts[names] > 0).ffill().reindex(prices.index, method="ffill")
    shares = _shares_unit(found)
    money = money_unit(found)
    quoted = pd.Series(
        {name: unit for part, _ in _built(found, "prices") for name, unit in part.units.items()}, dtype=float
    )
    derived = derived * quoted.reindex(names).fillna(1.0) * (shares / money if shares and money else 1)
    unit = (
        f"They are in {unit_name(money)}, as total assets are."
        if shares and money
        else "Check that this gives the balance sheets' money unit."
    )
    told.append(
        f"The market caps of {notes.names(names)} are the price times the latest count of shares. {unit} Prices "
        "that are adjusted for a split need counts that are too."
    )
    derived = derived.dropna(how="all")
    return derived if caps is None else pd.concat([caps, derived], axis=1, sort=True)


def _listing(found: list[Part], tables: Tables, told: list[str]) -> pd.DataFrame | None:
    """The names that stand beside the codes. Without any, the models list the institutions themselves."""
    names = {code: name for part in found if part.used for code, name in part.names.items()}
    if not names:
        return None
    codes = _codes(tables)
    told.append("The study has no table 'institutions', so one was made from the balance sheets' names, in one sector.")
    rows = pd.DataFrame({"institution": codes, "sector": NO_SECTOR, "name": [names.get(code) for code in codes]})
    return rows.astype("str")


def _with_failures(tables: Tables, found: list[Part], told: list[str]) -> Tables:
    """A date that the list of institutions has stays."""
    lists = [table for _, table in _built(found, FAILURES)]
    if not lists:
        return tables
    dates = pd.concat(lists).groupby("institution")["failed_on"].max()
    listed = tables.get("institutions")
    if listed is None and "balance_sheets" in tables:
        listed = pd.DataFrame({"institution": _codes(tables), "sector": NO_SECTOR}).astype("str")
    if listed is None:
        return tables
    failed = pd.Series(dates.reindex(listed["institution"]).to_numpy(), listed.index)
    told.append(f"{failed.count():,} of those failures are of the study's institutions, by their certificate numbers.")
    return tables | {"institutions": listed.assign(failed_on=listed.get("failed_on", failed).fillna(failed))}


def derived(tables: Tables, found: list[Part], told: list[str]) -> Tables:
    """A saved study holds all that could be derived when it was saved, and must open as it was."""
    tables, counts = {name: table for name, table in tables.items() if name != SHARES}, tables.get(SHARES)
    saved = all(part.bound and part.named for part, _ in _built(found, "balance_sheets"))
    if "balance_sheets" in tables and not (saved and "total_liabilities" in tables["balance_sheets"]):
        tables["balance_sheets"] = accounts(tables["balance_sheets"], told)
    if (counts is not None or not saved) and (caps := _market_caps(tables, found, told, counts)) is not None:
        tables["market_caps"] = caps
    if not saved and "institutions" not in tables and (listed := _listing(found, tables, told)) is not None:
        tables["institutions"] = listed
    return _with_failures(tables, found, told)
