"""Banks' capital and survival in a scenario, in tables."""

import numpy as np
import pandas as pd

from ews.money import Money
from ews.text import counted
from ews_app.parts.institutions.tables import SECTOR
from ews_app.parts.scenario.bank_text import LADDER_LABELS, SUNK_HELP
from ews_app.table import Column, Table, money_column
from scenarios.questions.survival import RunRisk

_STATES = {"insolvent": "Insolvent", "illiquid": "Illiquid", "unknown": "Out of cash", "": "Survives"}
_BANK = [Column("name", "Bank"), Column("institution", "Code")]
_BREAKING = (
    "The breaking run is the share of uninsured deposits whose exit breaks a bank. It was chosen with hindsight, and "
    "only ranks."
)


def _columns(money: Money) -> list[Column]:
    return [
        Column("survival_days", "Days survived", "number", 0, SUNK_HELP),
        Column("state", "Outcome", help="An insolvent bank has no tier 1 left, after the run or marked to market."),
        Column("capital_ratio", "Capital", "percent", 1, "Tier 1 after the whole run, over reported total assets."),
        money_column("shortfall", "Shortfall", money, "The tier 1 that would restore the minimums."),
        Column("marked_capital", "Marked capital", "percent", 1, "Tier 1 less unrealised losses, over total assets."),
        Column("breaking_run", "Breaking run", "percent", 0),
    ]


def _table(title: str, rows: pd.DataFrame, columns: list[Column], note: str) -> Table:
    """A bank with no capital has a breaking run of zero, which alone is not worth a column."""
    known = {"breaking_run": (rows["breaking_run"] > 0).any()}
    shown = [column for column in columns if known.get(column.key, rows[column.key].notna().any())]
    rows = rows.assign(state=rows["state"].map(_STATES) + np.where(rows["spiral"], ", spiral", ""))
    return Table(title, rows, shown, f"{note} {_BREAKING}" if known["breaking_run"] else note)


def worst_table(risk: RunRisk, largest: pd.DataFrame, most: int, money: Money) -> Table:
    """With no cash needed and nobody sunk, days of survival would say nothing."""
    quiet = not (risk.system_stressed["cash_needed"] or largest["ends"].any())
    figures = _columns(money)[2:] if quiet else _columns(money)
    whom = counted(len(largest), "largest bank" if len(largest) < len(risk.institutions) else "bank")
    return _table("The worst-off banks", largest.head(most), [*_BANK, *figures], f"Of the {whom}.")


def every_table(risk: RunRisk, money: Money) -> Table:
    columns = [
        *_BANK,
        SECTOR,
        money_column("total_assets", "Total assets", money),
        *_columns(money),
        Column("ends", "Runs out of"),
        Column("breaks", "A breaking run uses up"),
        Column("reported_capital_ratio", "Reported capital", "percent", 1),
        Column("tier1_ratio", "Capital to risk-weighted assets", "percent", 1),
        money_column("unrealised_loss", "Unrealised loss", money),
        money_column("cash_needed", "Cash needed", money),
        money_column("realised_loss", "Realised loss", money),
        Column("reason", "Note"),
    ]
    return _table("Every bank's capital and survival", risk.institutions, columns, "Worst first.")


def ladder_table(bank: pd.Series, days: pd.DataFrame, money: Money) -> Table:
    labels = {"needed": "Needed so far", **LADDER_LABELS, "unmet": "Unmet", "capital": "Tier 1 left"}
    amounts = [money_column(key, label, money) for key, label in labels.items() if days[key].any() or key == "unmet"]
    note = f"{bank['name']}: what each source can raise by that day."
    return Table("The cash ladder, day by day", days, [Column("day", "Day", "number", 0), *amounts], note)
