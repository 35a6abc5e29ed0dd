"""Checks of banks' reports and their maturities. Among thousands of banks, each finding is told once."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.calendar import report_quarters
from ews.cautions import Concern
from ews.reading import notes
from ews.reading.checks.faults import Edit, Fault, Findings, Way
from ews.reading.checks.units import powers
from ews.study.schema import REPORT_COLUMNS, SIGNED_REPORT_COLUMNS
from ews.study.study import DatedNote, Tables
from ews.text import counted, percent

OF_THE_LINE, OF_ASSETS = 0.1, 0.02  # Maturities may miss the balance sheet by either share: equities have none.
PARTS_OF = {
    "total_liabilities": (
        "short_term_liabilities",
        "deposits",
        "secured_funding",
        "unsecured_wholesale",
        "uninsured_deposits",
        "brokered_deposits",
        "interbank_liabilities",
    ),
    "total_assets": ("liquid_assets", "loans", "cash", "securities", "interbank_assets"),
}


def told_once(rows: pd.DataFrame, table: str, finding: str, whose: str = "institution") -> Iterator[str]:
    """A note on the latest quarter of these rows, which names their institutions in the order given."""
    if rows.empty:
        return
    found = []
    for _, quarter in rows[["date", whose]].groupby(report_quarters(rows["date"]).to_numpy()):
        date = quarter["date"].max()
        owners = quarter[whose].unique()
        who = notes.names(owners) if len(owners) < 5 else f"{counted(len(owners), 'bank')} ({notes.names(owners, 3)})"
        found.append(DatedNote.of(date, f"In '{table}', for {who} on {date:%Y-%m-%d}, {finding}"))
    yield DatedNote.latest(found, Concern.ODDITY)


def previous_reports(sheets: pd.DataFrame) -> tuple[Array, Array]:
    """A number for each row's institution, and the position of that institution's report before: its own, if none."""
    owners = pd.factorize(sheets["institution"])[0]
    order = np.argsort(owners, kind="stable")
    later = owners[order[1:]] == owners[order[:-1]]
    before = np.arange(len(sheets))
    before[order[1:][later]] = order[:-1][later]
    return owners, before


def oddities(tables: Tables) -> Iterator[str]:
    if (sheets := tables.get("balance_sheets")) is None:
        return
    figures = defaultdict(float, {name: column.to_numpy() for name, column in sheets.items() if name != "institution"})
    owners, before = previous_reports(sheets)
    assets = figures["total_assets"]
    waits = pd.Series((figures["date"] - figures["date"][before]) / np.timedelta64(1, "D")).replace(0, np.nan)
    # A country's banks include shells that are all capital, and some that a merger fills or empties.
    supervised = np.isfinite(figures["tier1_capital"]) & ("tier1_capital" in sheets)
    faults = {
        "total assets change more than twentyfold": (np.abs(np.log(assets / assets[before])) > np.log(20))
        & ~supervised,
        "there is a gap since the report before": (waits > 1.7 * waits.groupby(owners).transform("median")).to_numpy(),
        # Tier 1 leaves out losses on securities, so a shell's may pass its assets a little.
        "'tier1_capital' exceeds 'total_assets'": figures["tier1_capital"] > 1.1 * assets,
    }
    for total, names in PARTS_OF.items():
        for name in names:
            # Loans are before their reserves, and total assets after.
            reserves = np.nan_to_num(figures["loss_reserves"]) if name == "loans" else 0
            faults[f"'{name}' exceeds '{total}'"] = figures[name] - reserves > 1.001 * figures[total]
    for text, applies in faults.items():
        if applies.any():
            for date, owner in sheets.loc[applies, ["date", "institution"]].drop_duplicates("institution").to_numpy():
                yield DatedNote.of(date, f"In 'balance_sheets', for {notes.names([owner])} on {date:%Y-%m-%d}, {text}.")


def negative_amounts(tables: Tables) -> Iterator[str]:
    sheets = tables.get("balance_sheets", pd.DataFrame())
    for name in (name for name in REPORT_COLUMNS if name in sheets and name not in SIGNED_REPORT_COLUMNS):
        if (negative := sheets[name].to_numpy() < 0).any():
            yield from told_once(sheets[negative], "balance_sheets", f"'{name}' is negative, and counts as missing.")


def sums(tables: Tables) -> Findings:
    if "maturities" not in tables or "balance_sheets" not in tables:
        return
    held, sheets = tables["maturities"], tables["balance_sheets"]
    both = pd.concat([table[["date", "institution"]] for table in (sheets, held)])
    keys = pd.factorize(both["institution"])[0] * len(both) + pd.factorize(both["date"])[0]
    report = pd.Index(keys[: len(sheets)]).get_indexer(keys[len(sheets) :])
    places = np.where(report < 0, len(sheets), report) * 2 + (held["kind"] == "loans").to_numpy()
    given = np.bincount(places, held["amount"].fillna(0), 2 * len(sheets) + 2).reshape(-1, 2)[:-1]
    lines = sheets.reindex(columns=["securities", "loans"]).to_numpy(float)
    off = powers(np.log10((given * np.isfinite(lines)).sum(axis=1) / np.nansum(lines * (given > 0), axis=1)), 3)
    if (rows := (report >= 0) & (off[report] != 0) & (off[report] % 3 == 0)).any():
        whose = notes.names(held["institution"][rows].unique())
        text = f"The maturities of {whose} are in another unit than the accounts."
        way = Way("They are put in the accounts' unit", [Edit("maturities", "amount", rows, 10 ** -off[report[rows]])])
        yield Fault("unit maturities", text, {"rescale": way}, True, held["date"][rows].min())
    gaps = np.abs(given - lines)
    large = (gaps > OF_THE_LINE * lines) & (gaps > OF_ASSETS * sheets[["total_assets"]].to_numpy(float))
    gap = np.where(large, gaps, 0).sum(axis=1) * np.isin(np.arange(len(sheets)), report)
    finding = (
        f"the amounts do not add up to the balance sheet's securities or loans: they are over "
        f"{percent(OF_THE_LINE, 0)} away. Unrealised losses and breaking runs rest on the amounts given."
    )
    yield from told_once(both.iloc[np.argsort(-gap, kind="stable")[: np.count_nonzero(gap)]], "maturities", finding)
    yield from told_once(held[report < 0], "maturities", "there is no balance sheet of the same date.")
