"""The analyses, and the tables that each needs."""

from collections.abc import Callable
from dataclasses import dataclass

from ews.institutions.books import has_books
from ews.institutions.report_ratios import COLUMNS
from ews.network.exposures import has_totals
from ews.outlook.predictors import own_tables_suffice
from ews.study import Study
from ews.study.columns import own_columns, side_by_side

_FIRMS = ("institutions", "market_caps", "balance_sheets")
_INDEX = ("indicators", "segments")


@dataclass(frozen=True)
class Analysis:
    """`instead` says whether other tables of the study will do. Of `columns`, the balance sheets need one."""

    name: str
    tables: tuple[str, ...]
    instead: Callable[[Study], bool] | None = None
    columns: tuple[str, ...] = ()

    def lacks(self, study: Study) -> list[str]:
        if self.instead and self.instead(study):
            return []
        lacking = [name for name in self.tables if name not in study.tables]
        if {"market_caps", "balance_sheets"} <= study.tables.keys():  # They name the institutions.
            lacking = [name for name in lacking if name != "institutions"]
        sheets = study.tables.get("balance_sheets")
        if self.columns and sheets is not None and not any(name in sheets for name in self.columns):
            lacking.append(f"balance_sheets with {self.columns[0]}")
        return lacking


ANALYSES = (
    Analysis("A threshold for any indicator", ("series",), instead=lambda study: bool(own_columns(study))),
    Analysis("Warning signal, its threshold and back-test", ("market",)),
    Analysis("Credit-to-GDP gap in the back-test", ("market", "credit")),
    Analysis("Stress index and its regimes", _INDEX),
    Analysis("Stress index against experts' ratings", (*_INDEX, "events")),
    Analysis("Default risk and liquidity discount", _FIRMS),
    Analysis("Probability of failure from banks' reports", ("balance_sheets",), columns=COLUMNS),
    Analysis("Unrealised losses and runs", ("balance_sheets", "maturities", "yields"), columns=("tier1_capital",)),
    Analysis("Scenarios and reverse stress tests", _FIRMS, instead=lambda study: has_books(study.tables)),
    Analysis("Contagion between banks", ("balance_sheets", "exposures"), instead=has_totals),
    Analysis("Replay and likelihood of scenarios", (*_FIRMS, "market")),
    Analysis("Discount on CDS premiums", (*_FIRMS, "cds_spreads")),
    Analysis("Amihud's illiquidity", ("institutions", "prices", "traded_values")),
    Analysis("Basel liquidity ratios (LCR, NSFR)", ("liquidity_items",)),
    Analysis("Spillovers between sectors", _FIRMS),
    Analysis("Capital shortfall (SRISK, MES, Delta-CoVaR)", (*_FIRMS, "market")),
    Analysis("Links to the economy", (*_FIRMS, "macro")),
    Analysis("Growth at risk", (*_INDEX, "macro"), instead=lambda study: side_by_side(study) is not None),
    Analysis("Outlook for a banking crisis", ("countries",), instead=own_tables_suffice),
    Analysis(
        "Guide to the countercyclical buffer",
        ("credit",),
        instead=lambda study: "credit_to_gdp" in study.tables.get("countries", ()),
    ),
)


def possible(study: Study) -> int:
    return sum(not analysis.lacks(study) for analysis in ANALYSES)
