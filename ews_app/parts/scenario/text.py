"""A scenario's outcome beside the baseline."""

import math
from collections.abc import Callable
from functools import partial

from ews.institutions.listing import distinct_names, listing
from ews.signals import SignalMove
from ews.study import Study
from ews.text import counted, day, listed, number, percent, significant, with_unit
from ews_app.blocks import KeyFigure
from ews_app.parts.institutions.text import DISCOUNT_HELP, PD_CAVEAT
from ews_app.table import Quantity
from scenarios.notes.listed import NO_MARKET
from scenarios.outcomes import SYSTEM
from scenarios.questions.impact import Impact
from scenarios.questions.what_if import StressResult
from scenarios.scenario import SHOCKS, Scenario

LCR_HELP = "The liquidity coverage ratio: liquid assets over thirty days' net outflows under stress."
LIQUIDITY_SHORTFALL_HELP = (
    "The cash shortfall is what the buffer and every illiquid asset would not raise, in the study's money unit."
)
NO_SHOCK = "No shock is set. Move a slider or choose a preset to see what it would do."


def institution_names(study: Study) -> dict[str, str]:
    """Each institution's name, by its code."""
    named = listing(study)
    return dict(zip(named["institution"], distinct_names(named), strict=True))


def sector_names(study: Study) -> list[str]:
    return sorted(set(listing(study)["sector"]))


def example_note(example: Scenario) -> str:
    return f"No shock is set, so the preset '{example.name}' stands in: {describe(example)}."


def shock_words(name: str, size: float, digits: int = 4) -> str:
    label, size = ("share prices", -size) if name == "equity" else (SHOCKS[name].label.lower(), size)
    figure = ("+" if size >= 0 else "") + significant(size, digits)
    return f"{label} {with_unit(figure, SHOCKS[name].unit)}"


def describe(scenario: Scenario, digits: int = 4) -> str:
    """Where any part has targets, every part says whom it hits."""
    parts = [part for part in (scenario, *scenario.parts) if part.shocks]
    aimed = any(part.targeted for part in parts)
    told = []
    for part in parts:
        shocks = listed(shock_words(name, size, digits) for name, size in part.shocks.items())
        told.append(f"{shocks} for {part.whom}" if aimed else shocks)
    return "; ".join(told) or "no shock"


def hitting(scenario: Scenario) -> str:
    """To follow a scenario's name: whom it hits, unless all of it hits everyone."""
    whom = list(dict.fromkeys(part.whom for part in (scenario, *scenario.parts) if part.shocks))
    return "" if whom in ([], ["everyone"]) else f" (with shocks for {'; for '.join(whom)})"


def whole_scenario(scenario: Scenario) -> str:
    """All that is in force, including what no slider in view shows."""
    if scenario.empty:
        return f"No shock. The sliders would hit only {scenario.whom}." if scenario.targeted else "No shock."
    told = describe(scenario)
    if not hitting(scenario):
        told += " for everyone"
    return f"{told[0].upper()}{told[1:]}."


def moves(before: float, after: float, text: Callable[[float], object]) -> str:
    """Whether a figure stays is decided by the numbers, and not by how they print."""
    if str(text(before)) != str(text(after)):
        return f"goes from {text(before)} to {text(after)}"
    if math.isclose(before, after, rel_tol=1e-9, abs_tol=1e-12):
        return f"stays at {text(before)}"
    return f"{'rises' if after > before else 'falls'} but still shows as {text(after)}"


def level_words(move: SignalMove, value: float | None) -> Quantity:
    if not move.probability:
        return Quantity(value)
    certain = value is not None and 0.9995 < value <= 1
    return Quantity(value, "percent", 1, shown=">99.9%" if certain else "")


def _default_probability(impact: Impact) -> str:
    return (
        "the system's default probability" if impact.group == SYSTEM else f"the default probability of {impact.group}"
    )


def _whose(impact: Impact) -> str:
    return "its" if impact.group == SYSTEM else "their"


def pd_label(impact: Impact) -> str:
    return "System PD" if impact.group == SYSTEM else "PD of the listed"


def lacks_market(result: StressResult) -> bool:
    return NO_MARKET in result.warnings


def outcome_sentence(result: StressResult) -> str:
    if result.impact is None:
        changes = [
            f"the {m.label.lower()} "
            + ("is reached by no shock" if m.unreached else moves(m.baseline, m.stressed, partial(level_words, m)))
            for m in result.indicators
            if m.baseline is not None and m.stressed is not None
        ]
        return f"With {describe(result.scenario)}, {listed(changes) or 'no signal has a stressed value'}."
    before, after = result.impact.system_baseline, result.impact.system_stressed
    sentence = (
        f"With {describe(result.scenario)} on {day(result.impact.date)}, {_default_probability(result.impact)} "
        f"{moves(before['pd'], after['pd'], percent)} and {_whose(result.impact)} liquidity discount "
        f"{moves(before['discount'], after['discount'], partial(percent, digits=2))}."
    )
    if after["lcr_breaches"] > before["lcr_breaches"]:
        sentence += (
            f" {counted(int(after['lcr_breaches']), 'institution')} would be below the minimum LCR, "
            f"against {before['lcr_breaches'] or 'none'} with no shock."
        )
    if lacks_market(result):
        sentence += " That leaves out any fall in prices from their sales, for want of the market's size."
    if tipping := result.impact.tipping_point:
        sentence += f" A tipping point lies at {describe(tipping.at, 3)}."
    if after["spirals"]:
        sentence += (
            f" {counted(int(after['spirals']), 'institution')} would be in a liquidity spiral, "
            "so read these figures as a direction, not a size."
        )
    return sentence


def baseline_sentence(impact: Impact) -> str:
    system = impact.system_baseline
    return (
        f"On {day(impact.date)} {_default_probability(impact)} is {percent(system['pd'])} "
        f"and {_whose(impact)} liquidity discount {percent(system['discount'], 2)}."
    )


def headline(impact: Impact) -> list[KeyFigure]:
    before, after = impact.system_baseline, impact.system_stressed

    def moved(name: str, digits: int) -> tuple[str, str]:
        return percent(after[name], digits), f"baseline {percent(before[name], digits)}"

    short = f"cash shortfall {number(after['shortfall'], 0)}" if after["shortfall"] else "no cash shortfall"
    pd_now, pd_before = moved("pd", 1)
    if impact.group != SYSTEM:
        pd_before = f"listed only, {pd_before}"
    figures = [
        KeyFigure("System PD", pd_now, pd_before, f"Default probability, weighted by liabilities. {PD_CAVEAT}"),
        KeyFigure("Liquidity discount", *moved("discount", 2), DISCOUNT_HELP),
        KeyFigure("Asset loss", percent(after["loss_to_market_cap"], 0), "of market cap"),
        KeyFigure("Buffers exhausted", number(after["buffers_exhausted"], 0), short, LIQUIDITY_SHORTFALL_HELP),
        KeyFigure("LCR breaches", number(after["lcr_breaches"], 0), f"baseline {before['lcr_breaches']}", LCR_HELP),
    ]
    return figures if impact.stressed["lcr"].notna().any() else figures[:-1]
