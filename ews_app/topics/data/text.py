"""What a study holds, and what can be done with it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ews.errors import InputError
from ews.institutions.books import has_books
from ews.institutions.report_ratios import COLUMNS
from ews.network.exposures import has_totals
from ews.outlook.predictors import own_tables_suffice
from ews.reading.options import FAILURES, IGNORE, RATE, SHARES
from ews.reading.series import every_series
from ews.reading.tables.countries import FIGURES
from ews.reading.tables.parts import Part
from ews.study import Study
from ews.study.schema import SCHEMAS
from ews.text import counted, day, listed

ROLE_LABELS = {
    "market": "Market index",
    RATE: "Risk-free rate",
    "institutions": "Institutions",
    "prices": "Share prices",
    "market_caps": "Market caps",
    SHARES: "Counts of shares",
    "traded_values": "Traded values",
    "cds_spreads": "CDS premiums",
    "balance_sheets": "Balance sheets",
    "maturities": "Maturities",
    "yields": "Yields",
    "exposures": "Exposures",
    "liquidity_items": "Liquidity items",
    "liquidity_factors": "Basel factors",
    "indicators": "Indicators",
    "segments": "Segments",
    "events": "Events",
    "survey": "Survey",
    "series": "Other series",
    "macro": "Macro series",
    "credit": "Credit to GDP",
    "countries": "Countries",
    "crises": "Banking crises",
    FAILURES: "Failures",
    IGNORE: "Not used",
}
MOST_LINES = 6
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
    Analysis("Growth at risk", (*_INDEX, "macro"), instead=lambda study: "series" in study.tables),
    Analysis("Outlook for a banking crisis", ("countries",), instead=own_tables_suffice),
)


def possible(study: Study) -> int:
    return sum(not analysis.lacks(study) for analysis in ANALYSES)


def summary_sentence(study: Study) -> str:
    held = [name for name in SCHEMAS if name in study.tables]
    what = listed(ROLE_LABELS[name].lower().replace("cds", "CDS").replace("gdp", "GDP") for name in held)
    period = f", from {day(study.span[0])} to {day(study.span[1])}" if study.span else ""
    count = possible(study)
    share = "all" if count == len(ANALYSES) else f"{count or 'none'} of the"
    return (
        f"This study holds {counted(len(held), 'table')}{f' ({what})' if len(held) < 5 else ''}{period}. "
        f"It has the tables for {share} {len(ANALYSES)} analyses."
    )


def plotted(name: str, table: pd.DataFrame, most: int = MOST_LINES) -> tuple[pd.DataFrame, str] | None:
    """What a small chart of a table shows, and the title of its axis."""
    if name == "balance_sheets":
        chosen = table[table["institution"].isin(table["institution"].unique()[:most])]
        wide, title = chosen.pivot(index="date", columns="institution", values="total_assets"), "Total assets"
    elif name == "countries":
        column = next(column for column in FIGURES if column in table)
        wide = table.pivot(index="date", columns="country", values=column)
        title = column.replace("_", " ").capitalize().replace("gdp", "GDP").replace("Cpi", "CPI")
    elif name == "market":
        wide, title = table[["close"]], "Close"
    elif SCHEMAS[name].dated:
        units = {"cds_spreads": "Basis points", "credit": "% of GDP", "yields": "% a year"}
        wide, title = table, units.get(name, ROLE_LABELS[name] if SCHEMAS[name].panel else "As in the file")
    else:
        return None
    wide = wide.dropna(axis="columns", how="all").iloc[:, :most]
    return (wide, title) if wide.size else None


def series_in(parts: Iterable[Part], as_of: pd.Timestamp | None) -> tuple[list[dict[str, Any]], list[str]]:
    """Every series of the files under the file's own name for it, and what is wrong with those that cannot be read."""
    found, faults = [], []
    for part in parts:
        for series, values in every_series(part):
            if isinstance(values, InputError):
                faults.append(f"{values} The study does not use that column.")
            elif len(known := values.loc[:as_of]):
                found.append(
                    {
                        "name": series.name,
                        "rows": len(known),
                        "first": [known.index[0], known.iloc[0]],
                        "last": [known.index[-1], known.iloc[-1]],
                        "column": series.field.word,
                        "codes": series.codes,
                        "source": part.source,
                    }
                )
    return found, faults
