"""Contagion in tables."""

from dataclasses import replace

import pandas as pd

from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.table import Column, Table
from ews_app.topics.contagion.text import BRIDGE, costliest, curve_labels, curve_note, least, named, sides
from scenarios.questions.contagion import STEPS, Contagion

_DEBT_RANK = "The share of all capital that others lose, if a claim loses value in step with its borrower's capital."


def curve_table(result: Contagion, curve: pd.DataFrame) -> Table:
    counts = (Column(key, label, "number", 0) for key, label in curve_labels(result).items())
    columns = [Column("credit_loss", "Credit losses", "percent"), *counts]
    return Table("Failures as credit losses grow", curve, columns, curve_note(result))


def _money(result: Contagion, key: str, label: str) -> Column:
    return Column(key, label, "number", 0 if result.institutions["capital"].abs().max() >= 1000 else 2)


def bridge_table(result: Contagion) -> Table:
    rows = result.institutions
    both = sides(result)
    steps = [
        (label, *(rows.get(lead + key, rows[key]).sum() * (-1 if key in STEPS else 1) for lead in both))
        for key, label in BRIDGE.items()
    ]
    columns = [Column("step", "Step"), *(_money(result, f"{k}sum", f"Least loss {least(o)}") for k, o in both.items())]
    return Table.of("Where the capital goes", steps, columns, "All the banks together, in the study's money unit.")


def _both(result: Contagion, column: Column) -> list[Column]:
    return [
        replace(column, key=lead + column.key, label=f"{column.label} at {least(one)}")
        for lead, one in sides(result).items()
    ]


def alone_table(result: Contagion, settings: Settings, most: int | None = None) -> Table:
    rows = costliest(result)
    count = len(result.institutions)
    columns = [
        NAME,
        _money(result, "borrowed", "Owes banks"),
        *_both(result, _money(result, "cost_alone", "Cost")),
        *_both(result, Column("brings_down", "Brings down", "number", 0)),
        Column("debt_rank", "DebtRank", "percent", 1, _DEBT_RANK),
    ]
    note = (
        f"With no other shock, its lenders lose {setting('failure_loss', settings['failure_loss'])} of their claims, "
        "and any further failures are cleared at each least loss. The cost is the other banks' loss, in the study's "
        "money unit."
    )
    if len(rows) < count:
        note += f" The {len(rows):,} largest borrowers of {count:,} were tried."
    return Table("The costliest failures" if most else "Each failure alone", rows[:most], columns, note)


def every_table(result: Contagion) -> Table:
    columns = [
        NAME,
        SECTOR,
        *_both(result, Column("round", "Round", "number", 0, "Round 0 is a direct failure. Empty means it stands.")),
        _money(result, "lent", "Lent to banks"),
        *(_money(result, key, BRIDGE[key]) for key in ("capital", "direct_loss", "sale_loss")),
        *(column for key in list(BRIDGE)[3:] for column in _both(result, _money(result, key, BRIDGE[key]))),
    ]
    return Table("Each bank's losses", named(result), columns, "Earliest failures first, at each least loss.")
