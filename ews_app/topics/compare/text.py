"""Scenarios side by side, a past period replayed, and the chain's back-test."""

import pandas as pd

from ews.errors import CannotCompute
from ews.text import absent, capital, counted, day, number, percent
from ews_app.blocks import Answer, Figures, KeyFigure
from ews_app.parts.scenario import bank_text
from ews_app.parts.scenario.outcomes import Units, phrase
from ews_app.parts.scenario.text import describe, hitting
from scenarios.outcomes import BANK_OUTCOMES, FLOORS, Subject
from scenarios.questions.comparison import Comparison
from scenarios.questions.replay_record import ChainBacktest
from scenarios.questions.replays import Period

DISTANCES = {"before": "At the start", "predicted": "Predicted", "realised": "Realised"}


def systems(result: Comparison, outcome: str) -> list[dict[str, float]]:
    """The figures of the group that gives this outcome: with no shock, and then in each scenario."""
    sides = (result.banks_baseline, *result.banks) if outcome in BANK_OUTCOMES else (result.baseline, *result.impacts)
    return [side.system_stressed for side in sides if side]


def _worst(result: Comparison, outcome: str) -> tuple[int, list[float]]:
    """The place of the worst scenario, and each one's figure."""
    _, *figures = (system[outcome] for system in systems(result, outcome))
    if absent(figures[0]):
        raise CannotCompute("Marked capital needs maturities and yields. Choose another outcome.")
    return figures.index(min(figures) if outcome in FLOORS else max(figures)), figures


def comparison_answer(result: Comparison, units: Units) -> Answer:
    """Whatever the outcome, it names the scenario that does most harm to the banks."""
    place, figures = _worst(result, units.outcome)
    worst = result.scenarios[place]
    subject = Subject(units.outcome, group=result.baseline.group) if result.baseline else Subject(units.outcome)
    told = f"{capital(phrase(subject))} is {units.text(figures[place])}"
    if len(set(figures)) > 1:
        lead = f"“{worst.name}”{hitting(worst)} is the worst."
        told += "."
    else:
        lead = f"{told} {'in every scenario' if figures[1:] else f'under “{worst.name}”{hitting(worst)}'}."
        told = ""
    gravest = bank_text.gravest(result.banks)
    if gravest not in ("", units.outcome):
        other, counts = _worst(result, gravest)
        under = "it" if told and other == place else f"“{result.scenarios[other].name}”"
        told += f" Under {under}, {phrase(Subject(gravest))} is {number(counts[other], 0)}."
    return Answer(told.strip(), lead=lead, brief="Scenarios compared")


def comparison_figures(result: Comparison, units: Units) -> Figures:
    calm, *stressed = systems(result, units.outcome)
    figures = [KeyFigure("No shock", units.text(calm[units.outcome]), units.label.lower())]
    for scenario, system in zip(result.scenarios, stressed, strict=True):
        note = units.change(system[units.outcome] - calm[units.outcome])
        if system.get("spirals"):
            note += "; a spiral, so unreliable"
        elif units.outcome != "banks_underwater" and system.get("banks_underwater", 0) > 0:
            note += f"; {number(system['banks_underwater'], 0)} under water"
        figures.append(KeyFigure(scenario.name, units.text(system[units.outcome]), note, describe(scenario)))
    return Figures(*figures)


def period_sentence(period: Period) -> str:
    return f"The moves from {day(period.start)} to {day(period.end)}: {describe(period.scenario, 3)}."


def backtest_answer(result: ChainBacktest) -> Answer:
    own = result.errors.loc["replayed"]
    better = own["error"] < result.errors.at["no_change", "error"]
    lean = "too safe" if own["bias"] > 0 else "too gloomy"
    lead = f"It did {'better' if better else 'no better'} than assuming no change, and was {lean} on average."
    return Answer("It is given the period's moves, and only survivors are scored: this is no forecast.", lead=lead)


def backtest_figures(result: ChainBacktest) -> Figures:
    errors = result.errors["error"]
    return Figures(
        KeyFigure("The model's error", number(errors["replayed"]), "in distance to default"),
        KeyFigure("Error of no change", number(errors["no_change"]), "in distance to default"),
        KeyFigure(
            "Predicted PD", percent(result.errors.at["replayed", "pd"]), f"it came to {percent(result.realised_pd)}"
        ),
        KeyFigure("Survivors", len(result.institutions), f"{len(result.dropped_out) or 'none'} dropped out"),
    )


def record_sentence(record: pd.DataFrame) -> str:
    better = (record["error"] < record["no_change_error"]).sum()
    return (
        f"The model does better than assuming no change in {better} of {counted(len(record), 'half-year')}, with a "
        f"mean error of {number(record['error'].mean())} against {number(record['no_change_error'].mean())}."
    )
