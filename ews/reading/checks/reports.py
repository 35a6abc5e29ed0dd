"""Checks of banks' reports, their maturities and the yields. Among thousands of banks, each finding is told once."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.cautions import Concern
from ews.reading import notes
from ews.study.schema import REPORT_COLUMNS, SIGNED_REPORT_COLUMNS
from ews.study.study import DatedNote, Tables
from ews.text import counted, percent, significant

OF_THE_LINE, OF_ASSETS = 0.1, 0.02  # Maturities may miss the balance sheet by either share: equities have none.
LONGEST_LIFE = 100


def told_once(rows: pd.DataFrame, table: str, finding: str, whose: str = "institution") -> Iterator[str]:
    """A note on the latest quarter of these rows, which names their institutions in the order given."""
    if rows.empty:
        return
    found = []
    for _, quarter in rows.groupby(rows["date"].dt.to_period("Q")):
        date = quarter["date"].max()
        owners = quarter[whose].unique()
        who = notes.names(owners) if len(owners) < 5 else f"{counted(len(owners), 'bank')} ({notes.names(owners, 3)})"
        found.append(DatedNote.of(date, f"In '{table}', for {who} on {date:%Y-%m-%d}, {finding}"))
    yield DatedNote.latest(found, Concern.ODDITY)


def negative_amounts(tables: Tables) -> Iterator[str]:
    sheets = tables.get("balance_sheets", pd.DataFrame())
    for name in (name for name in REPORT_COLUMNS if name in sheets and name not in SIGNED_REPORT_COLUMNS):
        if (negative := sheets[name].to_numpy() < 0).any():
            yield from told_once(sheets[negative], "balance_sheets", f"'{name}' is negative, and counts as missing.")


def sums(tables: Tables) -> Iterator[str]:
    if "maturities" not in tables or "balance_sheets" not in tables:
        return
    key = ["date", "institution"]
    totals = tables["maturities"].groupby([*key, "kind"])["amount"].sum().unstack()
    sheets = tables["balance_sheets"].set_index(key).reindex(totals.index)
    kinds = [kind for kind in ("securities", "loans") if kind in sheets]
    lines = sheets[kinds].to_numpy(float)
    assets = sheets[["total_assets"]].to_numpy(float)
    gaps = np.abs(np.nan_to_num(totals.reindex(columns=kinds).to_numpy(float)) - lines)
    large = (gaps > OF_THE_LINE * lines) & (gaps > OF_ASSETS * assets)
    gap = pd.Series(np.where(large, gaps, 0).sum(axis=1), totals.index)
    finding = (
        f"the amounts do not add up to the balance sheet's securities or loans: they are over "
        f"{percent(OF_THE_LINE, 0)} away. "
        "Unrealised losses and breaking runs rest on the amounts given."
    )
    largest_first = gap[gap > 0].sort_values(ascending=False, kind="stable").index
    yield from told_once(largest_first.to_frame(index=False), "maturities", finding)
    alone = sheets.index[sheets["total_assets"].isna()].to_frame(index=False)
    yield from told_once(alone, "maturities", "there is no balance sheet of the same date.")


def units(tables: Tables) -> Iterator[str]:
    if "maturities" in tables and (longest := tables["maturities"]["years"].max()) > LONGEST_LIFE:
        yield f"In 'maturities', 'years' goes up to {significant(longest)}, like months or days. It is read as years."
    if "yields" not in tables:
        return
    yields = tables["yields"].abs()
    if 0 < (top := yields.max().max()) < 0.25:
        yield (
            f"No figure in 'yields' is beyond {significant(top)}, so they look like fractions. They are read as "
            "percent a year, which would make unrealised losses far too small."
        )
    if (middle := yields.median().median()) > 60:
        yield f"The 'yields' are typically {significant(middle)}, like basis points. They are read as percent."
