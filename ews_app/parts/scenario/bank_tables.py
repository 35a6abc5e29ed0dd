"""Banks' capital and survival in a scenario, in tables."""

import numpy as np
import pandas as pd

from ews.text import counted, number
from ews_app.parts.institutions.tables import SECTOR
from ews_app.parts.scenario.bank_text import (
    CAPITAL_HELP,
    INSOLVENT_HELP,
    LADDER_LABELS,
    MARKED_HELP,
    SUNK_HELP,
    among_largest,
)
from ews_app.table import Column, Table
from scenarios.questions.survival import RunRisk

SHORTFALL_HELP = "The tier 1 that would restore the minimums, in the study's money unit."
BREAKING_HELP = "The share of uninsured deposits whose exit uses up tier 1, or else all assets. Lower is worse."
_STATES = {"insolvent": "Insolvent", "illiquid": "Illiquid", "unknown": "Out of cash", "": "Survives"}
_BANK = [Column("name", "Bank"), Column("institution", "Code")]
_COLUMNS = [
    Column("survival_days", "Days survived", "number", 0, SUNK_HELP),
    Column("state", "Outcome", help=INSOLVENT_HELP),
    Column("capital_ratio", "Capital", "percent", 1, CAPITAL_HELP),
    Column("shortfall", "Shortfall", "number", 0, SHORTFALL_HELP),
    Column("marked_capital", "Marked capital", "percent", 1, MARKED_HELP),
    Column("breaking_run", "Breaking run", "percent", 0, BREAKING_HELP),
]


def _shown(rows: pd.DataFrame, columns: list[Column]) -> list[Column]:
    """A bank with no capital has a breaking run of zero, which alone is not worth a column."""
    known = {"breaking_run": (rows["breaking_run"] > 0).any()}
    return [column for column in columns if known.get(column.key, rows[column.key].notna().any())]


def _in_words(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(state=rows["state"].map(_STATES) + np.where(rows["spiral"], ", spiral", ""))


def worst_table(risk: RunRisk, largest: int, most: int) -> Table:
    """With no cash needed and nobody sunk, days of survival would say nothing."""
    every = risk.institutions
    rows = among_largest(risk, largest)
    quiet = not (risk.system_stressed["cash_needed"] or rows["ends"].any())
    figures = _COLUMNS[2:] if quiet else _COLUMNS
    columns = _shown(rows, [*_BANK, *figures])
    whom = f"the {number(len(rows), 0)} largest banks" if len(rows) < len(every) else counted(len(rows), "bank")
    note = f"The worst {min(most, len(rows))} of {whom}. The shortfall is in the study's money unit."
    if rows["ends"].any():
        note += " The insolvent come first, and the largest first among them."
    if smaller := int(risk.system_stressed["banks_sunk"] - (rows["ends"] != "").sum()):
        note += f" Among the smaller, {smaller:,} would be sunk."
    if any(column.key == "breaking_run" for column in columns):
        note += " The breaking run is the share of uninsured deposits whose exit breaks the bank; it only ranks."
    rows = rows.head(most)
    if rows["spiral"].any():
        note += " Spiral: it sells loans at the worst discount."
    return Table("The worst-off banks", _in_words(rows), columns, note)


def every_table(risk: RunRisk) -> Table:
    rows = risk.institutions
    columns = [
        *_BANK,
        SECTOR,
        Column("total_assets", "Total assets", "number", 0),
        *_COLUMNS,
        Column("ends", "Runs out of"),
        Column("breaks", "A breaking run uses up"),
        Column("reported_capital_ratio", "Reported capital", "percent", 1),
        Column("tier1_ratio", "Capital to risk-weighted assets", "percent", 1),
        Column("unrealised_loss", "Unrealised loss", "number", 0),
        Column("cash_needed", "Cash needed", "number", 0),
        Column("realised_loss", "Realised loss", "number", 0),
        Column("reason", "Note"),
    ]
    note = f"Worst first. Amounts are in the study's money unit. {SUNK_HELP} Capital bears the whole run."
    return Table("Every bank's capital and survival", _in_words(rows), _shown(rows, columns), note)


def ladder_table(bank: pd.Series, days: pd.DataFrame) -> Table:
    labels = {"day": "Day", "needed": "Needed so far", **LADDER_LABELS, "unmet": "Unmet", "capital": "Tier 1 left"}
    columns = [Column(key, label, "number", 0) for key, label in labels.items() if days[key].any() or key == "unmet"]
    note = f"{bank['name']}: what each source can raise by that day, in the study's money unit."
    return Table("The cash ladder, day by day", days, columns, note)
