"""Why an outcome moves, how far it rests on assumptions, and what would help."""

import math
from functools import partial
from typing import Any

import pandas as pd

from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.text import listed
from ews_app.table import Column, Quantity, Table
from ews_app.topics.institutions.words import NAME
from ews_app.topics.scenario import outcomes
from ews_app.topics.scenario.words import moves
from scenarios.questions.attribution import Attribution
from scenarios.questions.levers import PolicyResult
from scenarios.questions.limits import rounded_up
from scenarios.questions.tornado import GAP_MULTIPLE, Sensitivity, assumption_label, assumption_text, assumption_unit
from scenarios.scenario import SHOCKS

SHOCK_LABELS = {name: shock.label for name, shock in SHOCKS.items()}
CHANNEL_LABELS = {
    "direct_loss": "Direct effect",
    "volatility": "Higher volatility",
    "own_sales": "Own fire sales",
    "others_sales": "Others' fire sales",
    "defaults": "Defaults of other banks",
}
SHOCK_NOTE = "Each shock's effect, averaged over every order in which the shocks could arrive (Shapley values)."
CHANNEL_NOTE = (
    "Channels are added in this order, so a later one includes its interplay with those before. "
    "The direct effect is losses, dearer funding and calls for cash, before anything is sold."
)
_NOTHING = 1e-12


def attribution_sentence(result: Attribution) -> str:
    outcome, total = result.subject.outcome, result.stressed - result.baseline
    moved = moves(result.baseline, result.stressed, partial(outcomes.value, outcome))
    sentence = f"With {outcomes.called(result.scenario)}, {outcomes.phrase(result.subject)} {moved}."
    if abs(total) < _NOTHING:
        return sentence
    shock, channel = ((parts / total).idxmax() for parts in (result.shocks, result.channels))
    return (
        f"{sentence} Of the shocks, the largest part comes from {SHOCK_LABELS[shock].lower()} "
        f"({outcomes.change(outcome, result.shocks[shock])}); of the channels, from "
        f"{'the ' if channel == 'direct_loss' else ''}{CHANNEL_LABELS[channel].lower()} "
        f"({outcomes.change(outcome, result.channels[channel])})."
    )


def shock_parts(result: Attribution) -> pd.Series:
    """By label, largest first."""
    return result.shocks.sort_values(key=abs, ascending=False).rename(SHOCK_LABELS)


def channel_parts(result: Attribution) -> pd.Series:
    return result.channels.rename(CHANNEL_LABELS)


def _parts_table(result: Attribution, parts: pd.Series, kind: str, note: str) -> Table:
    total = result.stressed - result.baseline
    rows = pd.DataFrame(
        {
            "part": ["Baseline", *parts.index, "Stressed"],
            "value": [result.baseline, *parts, result.stressed],
            "share": [None, *(part / total if abs(total) > _NOTHING else None for part in parts), None],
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


def _assumed(name: str, value: Any) -> Quantity | str:
    if isinstance(value, str):
        return setting(name, value)
    return Quantity(value, suffix=f" {assumption_unit(name)}".rstrip(), shown=assumption_text(name, value))


def tornado_rows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(
        label=rows["assumption"].map(assumption_label),
        **{
            end: [_assumed(*pair) for pair in zip(rows["assumption"], rows[end], strict=True)]
            for end in ("low", "high")
        },
    )


def sensitivity_sentence(result: Sensitivity) -> str:
    text, rows = partial(outcomes.value, result.subject.outcome), tornado_rows(result.ranges)
    start = f"With {outcomes.called(result.scenario)}, {outcomes.phrase(result.subject)} is {text(result.stressed)}."
    least, most, widest = rows["least"].min(), rows["most"].max(), rows.iloc[0]
    if math.isclose(least, most, rel_tol=1e-9, abs_tol=_NOTHING):
        return f"{start} No assumption, changed alone over its plausible range, moves it."
    tried = "Changing one assumption at a time over its plausible range"
    if text(least) == text(most):
        return f"{start} {tried} moves it, but by too little to show."
    return (
        f"{start} {tried} gives {text(least)} to {text(most)}. It rests most on '{widest['label']}': "
        f"{text(widest['at_low'])} at {str(widest['low']).lower()}, and "
        f"{text(widest['at_high'])} at {str(widest['high']).lower()}."
    )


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


def levers_tried(result: PolicyResult) -> list[str]:
    return [case for case in result.cases.index if case in REGISTRY]


def _how_many(result: PolicyResult) -> str:
    return {3: "three", 4: "four", 5: "five"}[len(levers_tried(result))]


def case_labels(result: PolicyResult) -> dict[str, str]:
    levers = {name: f"{REGISTRY[name].label}, {setting(name, size)}" for name, size in result.sizes.items()}
    levers |= {name: REGISTRY[name].label for name in levers_tried(result) if name not in levers}
    return {"baseline": "No shock", "no_action": "No action", **levers, "all_levers": f"All {_how_many(result)} levers"}


def levers_sentence(result: PolicyResult) -> str:
    limit, values = result.limit, result.cases["value"]
    without, helped = (outcomes.value(limit.subject.outcome, values[case]) for case in ("no_action", "all_levers"))
    sentence = (
        f"With {outcomes.called(result.scenario)}, {outcomes.phrase(limit.subject)} is {without} with no action "
        f"and {helped} with all {_how_many(result)} levers."
    )
    gains = (values["no_action"] - values[levers_tried(result)]) * (-1 if limit.floor else 1)
    if gains.max() > _NOTHING:
        sentence += f" At these sizes, {REGISTRY[gains.idxmax()].label.lower()} helps most."
    bound = f"{'at or above' if limit.floor else 'under'} the limit of {outcomes.limit_value(limit)}"
    if result.capital_needed is None:
        return f"{sentence} No amount of capital alone keeps it {bound}."
    if result.capital_needed:
        needed = 100 * rounded_up(result.capital_needed, 3)
        return f"{sentence} Capital of {needed:g}% of assets would alone keep it {bound}."
    return f"{sentence} It stays {bound} without help."


def levers_table(result: PolicyResult) -> Table:
    subject, cases = result.limit.subject, result.cases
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
    public = "; loans drawn and deposits guaranteed" * (len(levers_tried(result)) > len(result.sizes))
    note = (
        f"The figures of {subject.group}, with support for {whom}. Amounts are in the study's money unit: new equity, "
        f"assets swapped, and collateral calls avoided{public}. They are not costs, and no lever changes behaviour"
        f"{' but the guarantee' * ('deposit_guarantee' in cases.index)}."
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
