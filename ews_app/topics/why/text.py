"""Why an outcome moves, how far it rests on assumptions, and what would help."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ews.cautions import Concern
from ews.money import Money
from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.text import capital, significant, with_unit
from ews_app.blocks import Answer, Figures, KeyFigure
from ews_app.parts.scenario.outcomes import Units, phrase
from ews_app.parts.scenario.text import moves
from ews_app.table import Quantity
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
NOTHING = 1e-12


def shock_parts(result: Attribution) -> pd.Series:
    """By label, largest first."""
    return result.shocks.sort_values(key=abs, ascending=False).rename(SHOCK_LABELS)


def channel_parts(result: Attribution) -> pd.Series:
    return result.channels.rename(CHANNEL_LABELS)


def _largest(result: Attribution, parts: pd.Series) -> str:
    """The part that does most in the direction of the whole change."""
    return str((parts if result.stressed >= result.baseline else -parts).idxmax())


def _doubt(warnings: Iterable[str]) -> str:
    return " Fire sales make the size unreliable." if Concern.SPIRAL in map(Concern.of, warnings) else ""


def causes_answer(result: Attribution, units: Units) -> Answer:
    moved = f"{capital(phrase(result.subject))} {moves(result.baseline, result.stressed, units.text)}."
    if abs(result.stressed - result.baseline) < NOTHING:
        return Answer("", lead=moved, brief="Why?")
    lead = f"The main cause: {_largest(result, shock_parts(result)).lower()}."
    return Answer(moved + _doubt(result.warnings), lead=lead, brief="Why?")


def causes_figures(result: Attribution, units: Units) -> Figures:
    figures = [
        KeyFigure("With no shock", units.text(result.baseline), units.label.lower()),
        KeyFigure("In the scenario", units.text(result.stressed), units.change(result.stressed - result.baseline)),
    ]
    for label, parts in {"Largest shock": shock_parts(result), "Largest channel": channel_parts(result)}.items():
        if len(parts):
            name = _largest(result, parts)
            figures.append(KeyFigure(label, units.change(parts[name]), name.lower() if parts[name] else ""))
    return Figures(*figures)


def _assumed(name: str, value: Any, money: Money) -> Quantity | str:
    if isinstance(value, str):
        return setting(name, value)
    unit = "times" if name == GAP_MULTIPLE else REGISTRY[name].unit
    shown = money.text(value) if name == "market_size" else with_unit(significant(value), unit)
    return Quantity(value, suffix=f" {unit}".rstrip(), shown=shown)


def tornado_rows(rows: pd.DataFrame, money: Money) -> pd.DataFrame:
    names = rows["assumption"]
    labels = ["Each institution's duration gap" if name == GAP_MULTIPLE else REGISTRY[name].label for name in names]
    ends = {end: [_assumed(*pair, money) for pair in zip(names, rows[end], strict=True)] for end in ("low", "high")}
    return rows.assign(label=labels, **ends)


def assumptions_answer(result: Sensitivity, units: Units) -> Answer:
    rows = tornado_rows(result.ranges, units.money)
    least = rows["least"].min()
    most = rows["most"].max()
    lead = f"{capital(phrase(result.subject))} is {units.text(result.stressed)}."
    if math.isclose(least, most, rel_tol=1e-9, abs_tol=NOTHING):
        told = "No assumption moves it, changed alone over its plausible range."
    elif units.text(least) == units.text(most):
        told = "Changing one assumption at a time moves it, but by too little to show."
    else:
        lead = f"{capital(phrase(result.subject))} could be {units.text(least)} to {units.text(most)}."
        told = f"That is with one assumption changed at a time. It rests most on “{rows['label'].iloc[0]}”."
    return Answer(told, lead=lead, brief="How sure?")


def assumptions_figures(result: Sensitivity, units: Units) -> Figures:
    rows = tornado_rows(result.ranges, units.money)

    def extreme(label: str, key: str, row: pd.Series) -> KeyFigure:
        note = f"by changing “{row['label']}”" if abs(row[key] - result.stressed) > NOTHING else "as assumed"
        return KeyFigure(label, units.text(row[key]), note)

    return Figures(
        extreme("Lowest", "least", rows.iloc[rows["least"].argmin()]),
        KeyFigure("As assumed", units.text(result.stressed), units.label.lower()),
        extreme("Highest", "most", rows.iloc[rows["most"].argmax()]),
    )


def case_labels(result: PolicyResult) -> dict[str, str]:
    levers = {case: REGISTRY[case].label for case in result.cases.index if case in REGISTRY}
    levers |= {name: f"{levers[name]}, {setting(name, size)}" for name, size in result.sizes.items()}
    return {"baseline": "No shock", "no_action": "No action", **levers, "all_levers": "All the levers"}


def levers_answer(result: PolicyResult, units: Units) -> Answer:
    values = result.cases["value"]
    gains = values["no_action"] - values[[case for case in values.index if case in REGISTRY]]
    if result.limit.floor:
        gains = -gains
    if gains.max() <= NOTHING:
        lead = "No lever helps alone."
        best = "all_levers"
    else:
        best = str(gains.idxmax())
        lead = f"{case_labels(result)[best]}{',' if best in result.sizes else ''} helps most."
    moved = f"{phrase(result.limit.subject)} {moves(values['no_action'], values[best], units.text)}"
    whom = f" Only {result.supported.whom} get support." if result.supported.targeted else ""
    told = f"With {'all of them' if best == 'all_levers' else 'it'}, {moved}.{whom or _doubt(result.warnings)}"
    return Answer(told, lead=lead, brief="What helps?")


def levers_figures(result: PolicyResult, units: Units) -> Figures:
    limit = result.limit

    def case(label: str, name: str) -> KeyFigure:
        value = result.cases.at[name, "value"]
        return KeyFigure(label, units.text(value), f"{'breaches' if limit.breached(value) else 'within'} the limit")

    needed = result.capital_needed
    bound = f"the limit of {units.limit(limit)}"
    if needed is None:
        capital_needed = "No amount", f"of new capital would alone hold {bound}"
    else:
        capital_needed = f"{100 * rounded_up(needed, 3):g}%", f"of assets in new capital would alone hold {bound}"
    cases = case("With no action", "no_action"), case("With all the levers", "all_levers")
    return Figures(*cases, KeyFigure("Capital needed", *capital_needed))
