"""Apply a file's mapping to its sheet."""

from dataclasses import dataclass

import pandas as pd

from ews.errors import InputError, quoted, suggestion
from ews.reading import notes
from ews.reading.layout.scopes import one_scope
from ews.reading.layout.sheet import Sheet
from ews.reading.mapping import ACCOUNTS, PANELS, RATE, SHARES, SINGLE, UNADJUSTED, FileMapping
from ews.reading.part import Part
from ews.reading.tables import accounts, dated
from ews.reading.tables.keyed import build_table
from ews.reading.values.dates import FIRST_YEAR
from ews.reading.values.units import SIZES, unit_name
from ews.reading.values.vocabulary import AMOUNTS, DUE, ITEMS, fold
from ews.study.schema import SCHEMAS, Column, Schema
from ews.text import some

_COUNTS = Schema(SHARES, "", ("institution",), (Column("institution", "text", True), Column(SHARES, "positive", True)))


@dataclass(frozen=True)
class Units:
    """The sizes that money and counts of shares are put in. With both in one, a cap is the price times the count."""

    money: float | None
    shares: float | None


def has_unit(name: str) -> bool:
    return name in (*AMOUNTS, "amount") or bool(DUE.fullmatch(name))


def fields_open_to(role: str) -> list[str]:
    """What a column of a file with this role can be."""
    if role in SINGLE:
        return ["date", "institution", *SINGLE[role]]
    if role == ACCOUNTS:
        return ["date", "institution", *ITEMS, "insured_percent", "name", *PANELS.values(), "item", "amount"]
    if role in PANELS:
        return list(dict.fromkeys(["date", "institution", PANELS[role], *PANELS.values(), *ITEMS, "insured_percent"]))
    if role in SCHEMAS and not SCHEMAS[role].dated:
        return [column.name for column in SCHEMAS[role].columns] + ([SHARES] if role == "institutions" else [])
    return ["date", "institution"]


def fields_of(mapping: FileMapping) -> dict[str, str]:
    """The fields that a file gives, each with its header; but with none if each institution has a column."""
    own = {PANELS[mapping.role]: ""} if mapping.role in PANELS else {}
    return own | {name: header for name, header in mapping.columns.items() if header}


def build(part: Part, units: Units) -> None:
    sheet = part.sheet
    assert sheet is not None
    _refuse_idle(part)
    fields = fields_of(part.mapping)
    if part.role == ACCOUNTS or "total_assets" in fields:
        keys = [sheet.date.name if sheet.date else "", fields.get("institution", "")]
        part.sheet = sheet = one_scope(sheet, list(filter(None, keys)), keys[1])
        vars(part).pop("timeline", None)  # It was of the sheet with all its rows.
        _keep(part, ACCOUNTS, *accounts.reports(sheet, part.saved))
    elif part.role in SCHEMAS and not SCHEMAS[part.role].dated:
        _keep(part, part.role, *build_table(SCHEMAS[part.role], sheet))
    elif part.role not in PANELS:
        _keep(part, part.role, *dated.series(part.timeline, part.role, part.named))
    if sheet.date is None and SHARES in fields:  # With no dates, the counts hold from the start.
        counts, columns = build_table(_COUNTS, sheet, further=False)
        start = pd.DatetimeIndex([f"{FIRST_YEAR}-01-01"], dtype="datetime64[ns]", name="date")
        _keep(part, SHARES, pd.DataFrame([counts[SHARES].to_numpy()], start, counts["institution"].tolist()), columns)
    elif part.role in (*PANELS, ACCOUNTS):
        _panels(part, sheet, fields)
    _convert(part, units)
    if ACCOUNTS in part.tables and not part.saved:
        part.tables |= accounts.taken_apart(part.tables[ACCOUNTS])
    part.tables = dated.classes_joined(part.tables, sheet.classes, part.notes)
    part.notes += _account(part, sheet)


def _keep(part: Part, role: str, table: pd.DataFrame, columns: dict[str, str]) -> None:
    part.tables[role] = table
    part.columns[role] = columns


def _panels(part: Part, sheet: Sheet, fields: dict[str, str]) -> None:
    if part.role == ACCOUNTS and not fields.keys() & {"close", "market_caps", "traded_values", "cds_spreads"}:
        return
    if part.role == ACCOUNTS:  # Its rows go by the accounts' institution, or by none.
        part.propose(columns={"institution": "", **part.mapping.columns})
    for role, name in PANELS.items():
        with_accounts = name == SHARES and part.role == ACCOUNTS and "close" not in fields
        if name in fields and not with_accounts and (role == part.role or sheet.first_behind(fields[name]).numeric):
            _keep(part, role, *dated.panel(part.timeline, role, fields[name], part.named))


def _refuse_idle(part: Part) -> None:
    """A correction is applied or refused, never passed over."""
    given = part.given
    allowed = fields_open_to(part.role)
    for name in (*given.columns, *given.units, *given.periods):
        if name not in allowed and not (part.role == ACCOUNTS and DUE.fullmatch(name)):
            raise InputError(
                f"{part.source} is read as '{part.role}', which has no column {quoted(name)} to choose. "
                + suggestion(name, allowed)
            )
    several = part.role not in SINGLE and (part.role not in SCHEMAS or SCHEMAS[part.role].dated)
    owned = part.role in (ACCOUNTS, "maturities", "liquidity_items", "countries")
    named = any(part.mapping.columns.get(name) for name in ("institution", "country"))
    if given.keep and not several:
        raise InputError(
            f"{part.source} is read as '{part.role}', so the correction 'keep' cannot apply. Leave it out."
        )
    if given.name and not several and (named or not owned):
        raise InputError(
            f"{part.source} is read as '{part.role}', so the correction 'name' cannot apply. Leave it out."
        )


def _convert(part: Part, units: Units) -> None:
    """Into the study's unit. A price stays as it was quoted, and a copy in whole units gives the cap."""
    stated = {name: SIZES[unit] for name, unit in part.mapping.units.items() if unit}
    if "total_assets" in stated:  # A file's accounts are in one unit, unless it says otherwise.
        money = [name for name in part.columns.get(ACCOUNTS, ()) if has_unit(name) and name != SHARES]
        stated = dict.fromkeys(money, stated["total_assets"]) | stated
    size = stated.get(UNADJUSTED) or stated.get("close")
    if size and "prices" in part.tables:
        part.tables[UNADJUSTED] = part.tables.get(UNADJUSTED, part.tables["prices"]) * size
    turned: dict[tuple[float, float], list[str]] = {}
    for name, size in stated.items():
        target = units.shares if name == SHARES else units.money
        if not has_unit(name) or not target or size == target:
            continue
        for role, table in part.tables.items():
            if PANELS.get(role) == name:
                part.tables[role] = table * size / target
            elif role not in PANELS and name in part.columns.get(role, ()):
                table[name] = table[name] * size / target
            else:
                continue
            turned.setdefault((size, target), []).append(name)
    for (size, target), names in turned.items():
        part.notes.append(
            f"{part.source} gives {notes.names(dict.fromkeys(names))} in {unit_name(size)}. They were turned into "
            f"{unit_name(target)}, so that the study has one unit."
        )


def _account(part: Part, sheet: Sheet) -> list[str]:
    """What was taken for what, and what was left. A file in the study's own form needs no such note."""
    fields = {name: header for name, header in fields_of(part.mapping).items() if header}
    if sheet.date and not part.mapping.date and part.role in SCHEMAS and not SCHEMAS[part.role].dated:
        fields = {"date": sheet.date.name, **fields}
    renamed = [f"{quoted(old)} as {quoted(new)}" for new, old in fields.items() if fold(old) != fold(new)]
    told = []
    if (renamed and not part.known) or (part.guessed and part.role not in ("market", "series")):
        role = {RATE: "the market's interest rate", SHARES: "counts of shares"}.get(part.role)
        how = f", with {some(renamed, 6)}." if renamed else "."
        told.append(f"{part.source} was read as {role or f'the table {quoted(part.role)}'}{how}")
    left = [f.name for f in sheet.fields if f is not sheet.date and f.name not in sheet.read and f.filled.any()]
    if left and not sheet.across:
        told.append(f"{part.source}: {notes.names(left, 6)} {'were' if left[1:] else 'was'} not used.")
    return told
