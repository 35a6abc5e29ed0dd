"""What a scenario does to the listed institutions, in a sentence and five figures."""

from functools import partial

from ews.money import Money
from ews.signals import SignalMove
from ews.text import MISSING, capital, counted, listed, percent, points
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.institutions.text import DISCOUNT_HELP, PD_CAVEAT
from ews_app.parts.scenario import bank_text
from ews_app.parts.scenario.outcomes import phrase
from ews_app.parts.scenario.text import SPIRAL, moves
from ews_app.table import Quantity
from scenarios.engine.funding import FUNDING, REACHED_BY
from scenarios.notes.listed import NO_MARKET
from scenarios.outcomes import SYSTEM, Subject
from scenarios.questions.impact import Impact
from scenarios.questions.what_if import StressResult
from scenarios.sector_paths import Spillover

CALM_PD = 0.01  # Below it, losses say more than default probabilities do.
_LEAST_SPILLOVER = 5e-5


def _caveat(result: StressResult, impact: Impact) -> str:
    if impact.system_stressed["spirals"]:
        return SPIRAL
    if tipping := impact.tipping_point:
        return f"A tipping point {'is passed' if tipping.multiple <= 1 else 'lies just beyond'}."
    return "Fire sales lack the market's size." if NO_MARKET in result.warnings else ""


def answer(result: StressResult, impact: Impact) -> Answer:
    """On a calm date default probabilities hardly move, so the loss against capital comes first."""
    before, after = impact.system_baseline, impact.system_stressed
    subject = phrase(Subject("pd", group=impact.group))
    banks = bank_text.aside(result.banks) if result.banks else ""
    if result.scenario.empty:
        return Answer(f"{banks} {bank_text.MOVE}".strip(), lead=f"With no shock, {subject} is {percent(before['pd'])}.")
    loss = after["loss_to_market_cap"]
    told = [f"{capital(subject)} {moves(before['pd'], after['pd'], percent)}."]
    if loss:
        losses = f"{'Losses' if loss > 0 else 'Gains'} total {percent(abs(loss), 0)} of equity."
        told.insert(0 if after["pd"] < CALM_PD and loss > 0 else 1, losses)
    return Answer(" ".join(filter(None, [*told[1:], banks, _caveat(result, impact)])), lead=told[0])


def _cash_note(result: StressResult, impact: Impact) -> str:
    exhausted = int(impact.system_stressed["buffers_exhausted"])
    told = [f"{counted(exhausted, 'buffer runs', 'buffers run')} out"] if exhausted else []
    reached = [item for item in FUNDING if set(REACHED_BY[item]) & set(result.scenario.shock_names)]
    if impact.system_stressed["cash_needed"] and impact.assumed[reached].any(axis=None):
        told.append("on assumed funding")
    return ", ".join(told) or "no buffer runs out"


def _spillover(spillover: Spillover | None) -> KeyFigure:
    about = "The most that other sectors add to any sector's discount within a year."
    if spillover is None:
        return KeyFigure("Spillover", MISSING, "cannot be estimated", about)
    paths = spillover.paths
    most = paths.iloc[paths["from_others"].to_numpy().argmax()]
    if most["from_others"] < _LEAST_SPILLOVER:
        return KeyFigure("Spillover", "None", "between sectors" if len(spillover.matrix) > 1 else "one sector", about)
    note = f"to {most['sector']}, month {most['month']}"
    return KeyFigure("Spillover", points(most["from_others"], 2), note, about)


def chain(result: StressResult, impact: Impact, money: Money) -> list[KeyFigure]:
    before, after = impact.system_baseline, impact.system_stressed
    direct = f"{percent(after['direct_loss'] / after['market_cap'], 0)} of equity at market value"
    discounts = percent(after["discount"], 2), f"from {percent(before['discount'], 2)}"
    whose = "" if impact.group == SYSTEM else "; listed only"
    return [
        KeyFigure("Direct loss", money.text(after["direct_loss"]), direct, "Before anything is sold."),
        KeyFigure("Calls for cash", money.text(after["cash_needed"]), _cash_note(result, impact)),
        KeyFigure("Fire-sale discount", *discounts, DISCOUNT_HELP),
        KeyFigure("Default probability", percent(after["pd"]), f"from {percent(before['pd'])}{whose}", PD_CAVEAT),
        _spillover(result.spillover),
    ]


def level(move: SignalMove, value: float | None) -> Quantity:
    if not move.probability:
        return Quantity(value)
    certain = value is not None and 0.9995 < value <= 1
    return Quantity(value, "percent", 1, shown=">99.9%" if certain else "")


def signals_answer(result: StressResult) -> Answer:
    """For a study with no institutions."""
    known = [move for move in result.indicators if move.baseline is not None and move.stressed is not None]
    if result.scenario.empty:
        return Answer(bank_text.MOVE, lead="No shock is set.")
    reached = [move for move in known if not move.unreached]
    if not reached:
        return Answer("That is no sign of safety.", lead="No shock reaches a market-wide signal.")
    first = max(reached, key=lambda move: bool(move.warns_under_stress))
    assert first.baseline is not None and first.stressed is not None
    lead = f"The {first.label.lower()} {moves(first.baseline, first.stressed, partial(level, first))}."
    if warning := listed(f"the {move.label.lower()}" for move in known if move.warns_under_stress):
        return Answer(f"{capital(warning)} would warn.", lead=lead)
    return Answer("It has no threshold." if first.threshold is None else "That is within its threshold.", lead=lead)
