"""Tables: why an outcome moves, how far it rests on assumptions, and what would help."""

import pandas as pd

from ews.parameters import REGISTRY
from ews.text import listed
from ews_app.parts.institutions.tables import NAME
from ews_app.parts.scenario import outcomes
from ews_app.table import Column, Table
from ews_app.topics.why.text import (
    CHANNEL_LABELS,
    CHANNEL_NOTE,
    NOTHING,
    SHOCK_LABELS,
    SHOCK_NOTE,
    case_labels,
    channel_parts,
    levers_tried,
    shock_parts,
    tornado_rows,
)
from scenarios.questions.attribution import Attribution
from scenarios.questions.levers import PolicyResult
from scenarios.questions.tornado import GAP_MULTIPLE, Sensitivity


def _parts_table(result: Attribution, parts: pd.Series, kind: str, note: str) -> Table:
    total = result.stressed - result.baseline
    rows = pd.DataFrame(
        {
            "part": ["Baseline", *parts.index, "Stressed"],
            "value": [result.baseline, *parts, result.stressed],
            "share": [None, *(part / total if abs(total) > NOTHING else None for part in parts), None],
        }
    )
    columns = [
        Column("part", kind.capitalize()),
        outcomes.column(result.subject.outcome, "value", outcomes.label(result.subject.outcome), whole=False),
        Column("share", "Share of the change", "percent", 0),
    ]
    return Table(f"The change by {kind}", rows, columns, note)


def shocks_table(result: Attribution) -> Table:
    return _parts_table(result, shock_parts(result), "shock", SHOCK_NOTE)


def bridge_table(result: Attribution) -> Table:
    return _parts_table(result, channel_parts(result), "channel", CHANNEL_NOTE)


def institutions_tables(result: Attribution) -> list[Table]:
    outcome = result.subject.outcome
    note = f"{outcomes.label(outcome)}: the parts add up from the baseline to the stressed figure."

    def table(kind: str, parts: pd.DataFrame, labels: dict[str, str]) -> Table:
        rows = pd.concat([result.institutions, parts], axis=1).dropna(subset="baseline")
        order = (rows["stressed"] - rows["baseline"]).abs().sort_values(ascending=False).index
        headings = {"baseline": "Baseline", **{key: labels[key] for key in parts}, "stressed": "Stressed"}
        columns = [NAME, *(outcomes.column(outcome, key, text, whole=False) for key, text in headings.items())]
        return Table(f"Each institution by {kind}", rows.loc[order], columns, note)

    return [table("shock", result.by_shock, SHOCK_LABELS), table("channel", result.by_channel, CHANNEL_LABELS)]


def _tornado_columns(outcome: str) -> list[Column]:
    return [
        Column("label", "Assumption"),
        Column("low", "Low"),
        outcomes.column(outcome, "at_low", "Outcome at low"),
        Column("high", "High"),
        outcomes.column(outcome, "at_high", "Outcome at high"),
    ]


def sensitivity_table(result: Sensitivity) -> Table:
    outcome = result.subject.outcome
    columns = [*_tornado_columns(outcome), *(outcomes.column(outcome, k, k.capitalize()) for k in ("least", "most"))]
    note = (
        "The plausible ranges are what-ifs, not confidence intervals. The least and the most are over the whole range."
    )
    if result.given:
        note += f" Not varied, since the study gives them: {listed(REGISTRY[n].label.lower() for n in result.given)}."
    return Table("The outcome over the assumptions", tornado_rows(result.ranges), columns, note)


def near_table(result: Sensitivity) -> Table:
    rows = result.rows.assign(assumption=result.rows["assumption"].replace("duration_gap", GAP_MULTIPLE))
    note = "Small changes can miss a large effect further out. Quote the whole ranges."
    return Table("Near the values assumed", tornado_rows(rows), _tornado_columns(result.subject.outcome), note)


def levers_table(result: PolicyResult) -> Table:
    subject = result.limit.subject
    cases = result.cases
    rows = cases.assign(case=cases.index.map(case_labels(result)), amount=pd.Series(result.amounts))
    usual = ["pd", "discount", "spirals", "buffers_exhausted", "banks_insolvent", "banks_sunk"]
    usual += ["banks_below_minimum", "capital_shortfall"]
    shown = [name for name in dict.fromkeys([subject.outcome, *usual]) if name in cases]
    columns = [
        Column("case", "Case"),
        Column("amount", "Amount", "number", 0),
        *(outcomes.column(name, name, outcomes.label(name)) for name in shown),
    ]
    whom = result.supported.whom
    public = "; loans drawn and deposits guaranteed" if len(levers_tried(result)) > len(result.sizes) else ""
    exception = " but the guarantee" if "deposit_guarantee" in cases.index else ""
    note = (
        f"The figures of {subject.group}, with support for {whom}. Amounts are in the study's money unit: new equity, "
        f"assets swapped, and collateral calls avoided{public}. They are not costs, and no lever changes behaviour"
        f"{exception}."
    )
    return Table("With and without the levers", rows, columns, note)


def levers_institutions_table(result: PolicyResult) -> Table:
    outcome = result.limit.subject.outcome
    columns = [
        NAME,
        Column("supported", "Supported", "flag"),
        *(outcomes.column(outcome, case, text) for case, text in case_labels(result).items()),
    ]
    rows = result.institutions.sort_values("no_action", ascending=result.limit.floor)
    return Table("Each institution with and without the levers", rows, columns, f"{outcomes.label(outcome)}.")
