"""Why an outcome moves, how far it rests on assumptions, and what would help."""

import math
from functools import partial
from typing import Any

import pandas as pd

from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.text import significant, with_unit
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.text import moves
from ews_app.table import Quantity
from scenarios.outcomes import money
from scenarios.questions.attribution import Attribution
from scenarios.questions.levers import PolicyResult
from scenarios.questions.limits import rounded_up
from scenarios.questions.tornado import GAP_MULTIPLE, Sensitivity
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
NOTHING = 1e-12


def attribution_sentence(result: Attribution) -> str:
    outcome = result.subject.outcome
    total = result.stressed - result.baseline
    moved = moves(result.baseline, result.stressed, partial(outcomes.value, outcome))
    sentence = f"With {outcomes.called(result.scenario)}, {outcomes.phrase(result.subject)} {moved}."
    if abs(total) < NOTHING:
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


def assumption_label(name: str) -> str:
    return "Each institution's duration gap" if name == GAP_MULTIPLE else REGISTRY[name].label


def _assumed(name: str, value: Any) -> Quantity | str:
    if isinstance(value, str):
        return setting(name, value)
    unit = "times" if name == GAP_MULTIPLE else REGISTRY[name].unit
    shown = money(value) if name == "market_size" else with_unit(significant(value), unit)
    return Quantity(value, suffix=f" {unit}".rstrip(), shown=shown)


def tornado_rows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(
        label=rows["assumption"].map(assumption_label),
        **{
            end: [_assumed(*pair) for pair in zip(rows["assumption"], rows[end], strict=True)]
            for end in ("low", "high")
        },
    )


def sensitivity_sentence(result: Sensitivity) -> str:
    text = partial(outcomes.value, result.subject.outcome)
    rows = tornado_rows(result.ranges)
    start = f"With {outcomes.called(result.scenario)}, {outcomes.phrase(result.subject)} is {text(result.stressed)}."
    least = rows["least"].min()
    most = rows["most"].max()
    widest = rows.iloc[0]
    if math.isclose(least, most, rel_tol=1e-9, abs_tol=NOTHING):
        return f"{start} No assumption, changed alone over its plausible range, moves it."
    tried = "Changing one assumption at a time over its plausible range"
    if text(least) == text(most):
        return f"{start} {tried} moves it, but by too little to show."
    return (
        f"{start} {tried} gives {text(least)} to {text(most)}. It rests most on '{widest['label']}': "
        f"{text(widest['at_low'])} at {str(widest['low']).lower()}, and "
        f"{text(widest['at_high'])} at {str(widest['high']).lower()}."
    )


def levers_tried(result: PolicyResult) -> list[str]:
    return [case for case in result.cases.index if case in REGISTRY]


def _how_many(result: PolicyResult) -> str:
    return {3: "three", 4: "four", 5: "five"}[len(levers_tried(result))]


def case_labels(result: PolicyResult) -> dict[str, str]:
    levers = {name: f"{REGISTRY[name].label}, {setting(name, size)}" for name, size in result.sizes.items()}
    levers |= {name: REGISTRY[name].label for name in levers_tried(result) if name not in levers}
    return {"baseline": "No shock", "no_action": "No action", **levers, "all_levers": f"All {_how_many(result)} levers"}


def levers_sentence(result: PolicyResult) -> str:
    limit = result.limit
    values = result.cases["value"]
    without, helped = (outcomes.value(limit.subject.outcome, values[case]) for case in ("no_action", "all_levers"))
    sentence = (
        f"With {outcomes.called(result.scenario)}, {outcomes.phrase(limit.subject)} is {without} with no action "
        f"and {helped} with all {_how_many(result)} levers."
    )
    gains = (values["no_action"] - values[levers_tried(result)]) * (-1 if limit.floor else 1)
    if gains.max() > NOTHING:
        sentence += f" At these sizes, {REGISTRY[gains.idxmax()].label.lower()} helps most."
    bound = f"{'at or above' if limit.floor else 'under'} the limit of {outcomes.limit_value(limit)}"
    if result.capital_needed is None:
        return f"{sentence} No amount of capital alone keeps it {bound}."
    if result.capital_needed:
        needed = 100 * rounded_up(result.capital_needed, 3)
        return f"{sentence} Capital of {needed:g}% of assets would alone keep it {bound}."
    return f"{sentence} It stays {bound} without help."
