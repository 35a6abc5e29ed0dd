"""Tables: why an outcome moves, how far it rests on assumptions, and what would help."""

import pandas as pd

from ews.parameters import REGISTRY
from ews.text import listed
from ews_app.parts.institutions.tables import NAME
from ews_app.parts.scenario.outcomes import Units
from ews_app.table import Column, Table, money_column
from ews_app.topics.why.text import CHANNEL_LABELS, NOTHING, SHOCK_LABELS, case_labels, tornado_rows
from scenarios.questions.attribution import Attribution
from scenarios.questions.levers import PolicyResult
from scenarios.questions.tornado import GAP_MULTIPLE, Sensitivity

_BESIDE = ("pd", "discount", "spirals", "banks_sunk", "banks_below_minimum", "capital_shortfall")


def parts_table(result: Attribution, kind: str, parts: pd.Series, units: Units) -> Table:
    total = result.stressed - result.baseline
    rows = [(name, part, part / total if abs(total) > NOTHING else None) for name, part in parts.items()]
    columns = [
        Column("part", kind.capitalize()),
        units.column("value", units.label, whole=False),
        Column("share", "Share of the change", "percent", 0),
    ]
    rows = [("Baseline", result.baseline, None), *rows, ("Stressed", result.stressed, None)]
    return Table.of(f"The change by {kind}", rows, columns)


def each(result: Attribution, units: Units) -> list[Table]:
    def table(kind: str, parts: pd.DataFrame, labels: dict[str, str]) -> Table:
        rows = pd.concat([result.institutions, parts], axis=1).dropna(subset="baseline")
        order = (rows["stressed"] - rows["baseline"]).abs().sort_values(ascending=False).index
        headings = {"baseline": "Baseline", **{key: labels[key] for key in parts}, "stressed": "Stressed"}
        columns = [NAME, *(units.column(key, text, whole=False) for key, text in headings.items())]
        return Table(f"Each institution by {kind}", rows.loc[order], columns, f"{units.label}.")

    return [table("shock", result.by_shock, SHOCK_LABELS), table("channel", result.by_channel, CHANNEL_LABELS)]


def _ends(units: Units) -> list[Column]:
    return [
        Column("label", "Assumption"),
        Column("low", "Low"),
        units.column("at_low", "Outcome at low"),
        Column("high", "High"),
        units.column("at_high", "Outcome at high"),
    ]


def ranges_table(result: Sensitivity, units: Units) -> Table:
    columns = [*_ends(units), units.column("least", "Least"), units.column("most", "Most")]
    note = "These ranges are what-ifs, not confidence intervals."
    if result.given:
        note += f" The study gives {listed(REGISTRY[name].label.lower() for name in result.given)}."
    return Table("The outcome over the assumptions", tornado_rows(result.ranges, units.money), columns, note)


def near_table(result: Sensitivity, units: Units) -> Table:
    rows = result.rows.assign(assumption=result.rows["assumption"].replace("duration_gap", GAP_MULTIPLE))
    return Table("Near the values assumed", tornado_rows(rows, units.money), _ends(units))


def levers_table(result: PolicyResult, units: Units) -> Table:
    cases = result.cases
    rows = cases.assign(case=cases.index.map(case_labels(result)), amount=pd.Series(result.amounts))
    shown = [Units(name, units.money) for name in dict.fromkeys([units.outcome, *_BESIDE]) if name in cases]
    columns = [Column("case", "Case"), money_column("amount", "Amount", units.money)]
    columns += [one.column(one.outcome, one.label) for one in shown]
    note = f"Of {result.limit.subject.group}. An amount is what is added, swapped, lent or guaranteed, and no cost."
    return Table("With and without the levers", rows, columns, note)


def each_helped(result: PolicyResult, units: Units) -> Table:
    cases = (units.column(case, label) for case, label in case_labels(result).items())
    rows = result.institutions.sort_values("no_action", ascending=result.limit.floor)
    columns = [NAME, Column("supported", "Supported", "flag"), *cases]
    return Table("Each institution with and without the levers", rows, columns, f"{units.label}.")
