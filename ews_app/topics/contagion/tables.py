"""Contagion in tables."""

from dataclasses import replace

import pandas as pd

from ews.money import Money
from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.text import some
from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.table import Column, Table, money_column
from ews_app.topics.contagion.text import BRIDGE, costliest, curve_labels, least, named, round_label, sides
from scenarios.questions.contagion import STEPS, Contagion

_DEBT_RANK = "The share of all capital that others lose, if a claim loses value in step with its borrower's capital."


def curve_table(result: Contagion, curve: pd.DataFrame) -> Table:
    counts = (Column(key, label, "number", 0) for key, label in curve_labels(result).items())
    columns = [Column("credit_loss", "Credit losses", "percent"), *counts]
    return Table(
        "Failures as credit losses grow",
        curve,
        columns,
        "Each credit loss hits every bank, on top of any other shocks.",
    )


def rounds_table(result: Contagion) -> Table:
    """It names the largest banks of each round at the harsher least loss. With no failure it has no rows."""
    rows = named(result).sort_values(["total_assets", "institution"], ascending=[False, True])
    keys = [f"{lead}round" for lead in sides(result)]
    lines = [
        (round_label(wave), *((rows[key] == wave).sum() for key in keys), some(rows["name"][rows[keys[-1]] == wave], 3))
        for wave in range(1 + max(one.rounds for one in sides(result).values()))
        if result.failed_directly
    ]
    columns = [Column("wave", "Fail"), *_both(result, Column("banks", "Banks", "number", 0)), Column("who", "Largest")]
    return Table.of("Who fails in which round", lines, columns, "At each least loss; the names are at the higher.")


def bridge_table(result: Contagion, money: Money) -> Table:
    rows = result.institutions
    both = sides(result)
    steps = [
        (label, *(rows.get(lead + key, rows[key]).sum() * (-1 if key in STEPS else 1) for lead in both))
        for key, label in BRIDGE.items()
    ]
    columns = [
        Column("step", "Step"),
        *(money_column(f"{k}sum", f"Least loss {least(o)}", money) for k, o in both.items()),
    ]
    return Table.of("Where the capital goes", steps, columns, "All the banks together.")


def _both(result: Contagion, column: Column) -> list[Column]:
    return [
        replace(column, key=lead + column.key, label=f"{column.label} at {least(one)}")
        for lead, one in sides(result).items()
    ]


def alone_table(result: Contagion, settings: Settings, money: Money) -> Table:
    rows = costliest(result)
    count = len(result.institutions)
    columns = [
        NAME,
        money_column("borrowed", "Owes banks", money),
        *_both(result, money_column("cost_alone", "Cost", money)),
        *_both(result, Column("brings_down", "Brings down", "number", 0)),
        Column("debt_rank", "DebtRank", "percent", 1, _DEBT_RANK),
    ]
    note = f"With no other shock, and its lenders losing {setting('failure_loss', settings['failure_loss'])}."
    if len(rows) < count:
        note += f" The {len(rows):,} largest borrowers of {count:,} were tried."
    return Table("Each failure alone", rows, columns, note)


def every_table(result: Contagion, money: Money) -> Table:
    columns = [
        NAME,
        SECTOR,
        *_both(result, Column("round", "Round", "number", 0, "Round 0 is a direct failure. Empty means it stands.")),
        money_column("lent", "Lent to banks", money),
        *(money_column(key, BRIDGE[key], money) for key in ("capital", "direct_loss", "sale_loss")),
        *(column for key in list(BRIDGE)[3:] for column in _both(result, money_column(key, BRIDGE[key], money))),
    ]
    return Table("Each bank's losses", named(result), columns, "Earliest failures first, at each least loss.")
