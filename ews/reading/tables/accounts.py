"""What is peculiar to banks' accounts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.calendar import LATE_REPORT_DAYS
from ews.cautions import Concern
from ews.reading import limits, notes
from ews.reading.files.cells import flags
from ews.reading.layout.sheet import Sheet
from ews.reading.mapping import ACCOUNTS, SHARES
from ews.reading.tables.keyed import build_table
from ews.reading.values.vocabulary import DUE, ITEMS, means
from ews.study.schema import INCOMES, SCHEMAS, Column, Schema

NAMES = "names"  # Those that stand beside the codes, until they join `institutions`.
_KEY = ["date", "institution"]
_PADDED_DAYS = 25


def reports(sheet: Sheet, saved: bool) -> tuple[pd.DataFrame, dict[str, str]]:
    """The balance sheets, and the file's header for each column. Those of a finished study are `saved`."""
    schema = SCHEMAS[ACCOUNTS]
    given = {name: header for name, header in sheet.mapping.columns.items() if header}
    own = [column.name for column in schema.columns]
    more = [name for name in given if name not in own and (name in (*ITEMS, "insured_percent") or DUE.fullmatch(name))]
    columns = [*schema.columns, *(Column(name, "number") for name in more), Column("name", "text")]
    if not saved:
        sheet = _with_accounts(sheet, given)
    table, headers = build_table(Schema(ACCOUNTS, "", schema.key, tuple(columns), schema.others), sheet)
    for name in INCOMES:
        if (period := sheet.mapping.periods.get(name, "year")) in ("", "year") or name not in table:
            continue
        months = 3 if period == "quarter" else (table["date"] - pd.Timedelta(days=LATE_REPORT_DAYS)).dt.month
        table[name] *= 12 / months
        covered = "a quarter" if period == "quarter" else "the year so far"
        sheet.notes.append(f"{sheet.source}: '{given[name]}' covers {covered}, and was put at a yearly rate.")
    return table if saved else _without_padding(table, sheet), headers


def _with_accounts(sheet: Sheet, given: dict[str, str]) -> Sheet:
    """Without rows of prices alone, and without the sum of all banks."""
    kept = np.ones(len(sheet.rows), bool)
    if given.keys() & {"close", "market_caps"}:
        items = [given[name] for name in given if name in ITEMS and name != SHARES]
        reported = [~column.readings.absent for item in items for terms in sheet.behind(item) for _, column in terms]
        if reported:
            kept = np.any(reported, axis=0)
    if "institution" in given:
        owners = sheet.column(given["institution"]).text
        if totals := [name for name in pc.unique(owners).to_pylist() if means(name, "total")]:
            sheet.notes.append(f"{sheet.source}: {notes.names(totals)} is no institution, and was left out.")
            kept &= ~flags(pc.is_in(owners, pa.array(totals)))
    return sheet if kept.all() or not kept.any() else sheet.taking(kept)


def _without_padding(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    steps = np.diff(table["date"].unique())
    items = [name for name in table if name in ITEMS and name != SHARES]
    if len(steps) < 2 or pd.Series(steps).median() >= pd.Timedelta(days=_PADDED_DAYS) or not items:
        return table
    before = table.groupby("institution")[[*items, "date"]].shift()
    same = (table[items].eq(before[items]) | table[items].isna()).all(axis=1)
    padded = same & (table["date"] - before["date"] < pd.Timedelta(days=_PADDED_DAYS))
    if padded.any():
        sheet.notes.append(f"{sheet.source} repeats its accounts from day to day. Each counts from its first day.")
    return table[~padded].reset_index(drop=True)


def taken_apart(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The balance sheets without the names and the maturities that came in their rows, and these as tables."""
    due = {name: found for name in table if (found := DUE.fullmatch(name))}
    tables = {ACCOUNTS: table.drop(columns=[*due, "name"], errors="ignore")}
    if "name" in table:
        names = table[["institution", "name"]].dropna().drop_duplicates("institution", keep="last")
        tables[NAMES] = names.assign(name=names["name"].str[: limits.TEXT.most]).set_index("institution")
    if due:
        limits.ROWS.check("The table 'maturities'", len(table) * len(due))
        rows = pd.concat(
            table[_KEY].assign(kind=found[1], years=float(found[2]), amount=table[name]) for name, found in due.items()
        )
        rows = rows[rows["amount"] > 0].astype({"kind": "str"})
        if len(rows):
            tables["maturities"] = rows.sort_values(list(SCHEMAS["maturities"].key), ignore_index=True)
    return tables


def without_outdated(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Liabilities that are assets less equity must be worked out again once either comes anew."""
    totals = ["total_assets", "total_equity"]
    if not {*totals, "total_liabilities"} <= set(old):
        return old
    rest = old["total_assets"] - old["total_equity"]
    anew = new.set_index(_KEY).reindex(index=pd.MultiIndex.from_frame(old[_KEY]), columns=totals).notna().any(axis=1)
    outdated = anew.to_numpy() & np.isclose(old["total_liabilities"], rest)
    return old.assign(total_liabilities=old["total_liabilities"].mask(outdated))


def discontinued(old: pd.DataFrame, whole: pd.DataFrame) -> Iterator[str]:
    """A note on the items that the study's latest reports have, and all later ones lack."""
    latest = old[old["date"] == old["date"].max()]
    later = whole[whole["date"] > old["date"].max()]
    lacking = [name for name in old if name in ITEMS and latest[name].notna().any() and later[name].isna().all()]
    if lacking and len(later):
        yield Concern.DATA.mark(
            f"The added reports lack {notes.names(lacking, 8)}, which the earlier ones have. If a column was renamed, "
            "say which it is now."
        )


def filled_in(sheets: pd.DataFrame, told: list[str]) -> pd.DataFrame:
    """With what follows from the other columns."""

    def fill(name: str, derived: pd.Series, how: str) -> pd.DataFrame:
        given = sheets[name] if name in sheets else pd.Series(np.nan, sheets.index)
        if count := int((given.isna() & derived.notna()).sum()):
            told.append(f"In 'balance_sheets', '{name}' is {how}, in {count:,} of {len(sheets):,} rows.")
        return sheets.assign(**{name: given.fillna(derived)})

    if "total_equity" in sheets and "total_assets" in sheets:
        rest = sheets["total_assets"] - sheets["total_equity"]
        sheets = fill("total_liabilities", rest.where(rest > 0), "total assets less equity")
    if "insured_percent" in sheets and "deposits" in sheets:
        share = (1 - sheets["insured_percent"] / 100).where(sheets["insured_percent"] > 0).clip(lower=0)
        sheets = fill("uninsured_deposits", sheets["deposits"] * share, "deposits less their estimated insured share")
    return sheets
