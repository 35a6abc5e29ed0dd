"""Checks of who lends to whom, and of the interbank totals."""

from collections.abc import Iterator

import pandas as pd

from ews.calendar import report_quarters
from ews.reading.checks.reports import OF_THE_LINE, told_once
from ews.study.schema import INTERBANK
from ews.study.study import Tables
from ews.text import percent

UNBALANCED = 0.01  # Of the larger total. Less is rounding.


def parties(tables: Tables) -> Iterator[str]:
    if (loans := tables.get("exposures")) is None:
        return
    own = loans[(loans["lender"] == loans["borrower"]) & (loans["amount"] > 0)]
    yield from told_once(own, "exposures", "a bank lends to itself. Such a row is left out of the network.", "lender")
    if "balance_sheets" in tables:
        known = pd.Index(tables["balance_sheets"]["institution"].unique())
        for side in ("borrower", "lender"):
            unknown = loans[known.get_indexer(pd.Index(loans[side])) < 0]
            finding = f"the {side} is unknown: it has no balance sheet, so it cannot fail. Check the spelling."
            yield from told_once(unknown.sort_values("amount", ascending=False), "exposures", finding, side)


def totals(tables: Tables) -> Iterator[str]:
    """Loans against the totals that their banks report. Totals alone are weighed where the network is estimated."""
    if "exposures" not in tables or "balance_sheets" not in tables:
        return
    sheets, loans = tables["balance_sheets"], tables["exposures"]
    if not (sides := {side: name for side, name in INTERBANK.items() if name in sheets}):
        return
    sheets = sheets[sheets["date"].isin(loans["date"].unique())].set_index(["date", "institution"])
    for side, name in sides.items():
        sums = loans[loans["lender"] != loans["borrower"]].groupby(["date", side])["amount"].sum()
        gap = (sums.reindex(sheets.index, fill_value=0) - sheets[name]).abs()
        apart = gap[gap > OF_THE_LINE * sheets[name]].sort_values(ascending=False, kind="stable")
        finding = (
            f"the amounts do not add up to the balance sheet's '{name}': they are over "
            f"{percent(OF_THE_LINE, 0)} away. "
            "Only the loans that are listed pass losses on."
        )
        yield from told_once(apart.index.to_frame(index=False), "exposures", finding)


def balance(tables: Tables) -> Iterator[str]:
    if "exposures" in tables or not all(name in tables.get("balance_sheets", ()) for name in INTERBANK.values()):
        return
    sheets = tables["balance_sheets"]
    quarter = report_quarters(sheets["date"])
    given = sheets[list(INTERBANK.values())]
    sums = given.clip(lower=0).groupby(quarter).transform("sum")
    apart = sums.max(axis=1) - sums.min(axis=1) > UNBALANCED * sums.max(axis=1)
    finding = (
        "the sums of 'interbank_assets' and 'interbank_liabilities' do not balance. The difference is taken to be with "
        "banks outside the study."
    )
    yield from told_once(sheets[apart & given.notna().any(axis=1)], "balance_sheets", finding)
