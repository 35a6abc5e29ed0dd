"""What it would take to breach a limit, and how likely that is."""

from dataclasses import replace

import numpy as np

from ews.text import MISSING, capital, number, percent
from ews_app.blocks import Answer, Figures, KeyFigure
from ews_app.parts.scenario.no_run import NO_RUN, lacks_run
from ews_app.parts.scenario.outcomes import Units, phrase
from ews_app.parts.scenario.text import describe, hitting, shock_size
from scenarios.history.moves import History
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap
from scenarios.questions.limits import Limit, rounded_up
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.reverse import LEAST, ReverseTest
from scenarios.scenario import SHOCKS, Scenario


def times(multiple: float) -> str:
    """Rounded up, so that the printed multiple breaches the limit too."""
    return np.format_float_positional(rounded_up(multiple, 3), trim="-")


def own_multiple(multiple: float) -> str:
    return {0: "already", LEAST: "at any size"}.get(multiple) or f"{times(multiple)} times"


def deviations(size: float) -> str:
    return number(size, 1) if size >= 0.05 else "under 0.1"


def span(history: History) -> str:
    return f"{history.start:%Y} to {history.end:%Y}"


def _already(limit: Limit, units: Units, brief: str = "") -> Answer:
    if not limit.breached(limit.baseline):
        return Answer(
            f"With them alone, {units.breach(limit)}.", lead="The shocks that are kept are enough.", brief=brief
        )
    told = f"With no shock, {phrase(limit.subject)} is {units.text(limit.baseline)}."
    return Answer(told, lead=f"The limit of {units.limit(limit)} is breached already.", brief=brief)


def _today(limit: Limit, units: Units) -> KeyFigure:
    return KeyFigure("With no shock", units.text(limit.baseline), f"against a limit of {units.limit(limit)}")


def multiple_answer(result: ReverseTest, units: Units) -> Answer:
    brief = "What would it take?"
    breach = units.breach(result.limit)
    if result.scenario.empty:
        return Answer("Give one, or choose a preset.", lead="There is no shock to multiply.", brief=brief)
    if result.multiple == 0:
        return _already(result.limit, units, brief)
    if result.multiple is None:
        unsold = "rates" in result.scenario.shock_names and lacks_run(units.outcome, result.scenario)
        lead = f"No multiple was found at which {breach}."
        return Answer(NO_RUN if unsold else str(result.reason), lead=lead, brief=brief)
    whole = "the shocks that grow" if result.held else "this scenario"
    lead = f"At {times(result.multiple)} times {whole}, {breach}."
    return Answer("", lead=lead, brief=brief)


def answer_with_a_run(result: ReverseTest, units: Units, run: Scenario) -> Answer:
    """Every figure below it is then of another scenario than the user's, whatever the multiple."""
    found = multiple_answer(result, units)
    told = f"That alone is enough: {units.breach(result.limit)}." if result.multiple == 0 else found.whole
    return replace(found, lead=f"Rates alone sink no bank, so the figures here add a {describe(run)}.", text=told)


def multiple_figures(result: ReverseTest, units: Units) -> Figures:
    rows = result.institutions
    first = rows[rows["multiple"] > 0].head(1)
    already = int((rows["multiple"] == 0).sum())
    needed = MISSING if result.multiple is None else own_multiple(result.multiple).capitalize()
    within = f"of {len(rows):,} institutions; {already or 'none'} already"
    return Figures(
        _today(result.limit, units),
        KeyFigure("Breached at", needed, f"the scenario{hitting(result.scenario)}"),
        KeyFigure("In breach in the scenario", f"{(rows['multiple'] <= 1).sum():,}", within),
        *(
            KeyFigure("First to breach", own_multiple(row.multiple).capitalize(), row.name)
            for row in first.itertuples()
        ),
    )


def mix_answer(result: PlausibleMix, units: Units) -> Answer:
    brief = "Which market moves would breach the limit?"
    if result.distance == 0:
        return _already(result.limit, units, brief)
    unsold = NO_RUN if lacks_run(units.outcome, result.held) else ""
    if result.distance is None:
        return Answer(unsold, lead=f"No market move was found at which {units.breach(result.limit)}.", brief=brief)
    further = "" if result.held.empty else "further "
    move = f"{further}market move of {deviations(result.distance)} standard deviations"
    lead = f"With a {move}, {units.breach(result.limit)}."
    share = f"{percent(result.share_as_far)} of past quarters were" if result.share_as_far else "No past quarter was"
    return Answer(unsold or f"{share} as unusual.", lead=lead, brief=brief)


def mix_figures(result: PlausibleMix, units: Units) -> Figures:
    about = "Moves that usually come together count as less unusual. Markets have fat tails: it is no probability."
    return Figures(
        _today(result.limit, units),
        KeyFigure("Size of the move", deviations(result.distance or 0), "standard deviations, in three months", about),
        KeyFigure("Quarters as unusual", percent(result.share_as_far), f"in any direction, {span(result.history)}"),
    )


def _alone(result: OutcomeMap) -> dict[str, str]:
    """The least size of each shock that breaches the limit by itself, rounded up."""
    return {name: shock_size(name, rounded_up(size, 3)) for name, size in result.alone.items() if size}


def map_answer(result: OutcomeMap, units: Units) -> Answer:
    breach = capital(units.breach(result.limit))
    whom = f"Both shocks hit only {result.scenario.whom}." if result.scenario.targeted else ""
    alone = " or ".join(f"{SHOCKS[name].label.lower()} {size}" for name, size in _alone(result).items())
    if 0 in result.alone.values():
        where = "even with both shocks at zero"
    elif alone:
        where = f"with {alone}"
    else:
        where = "only with both shocks together" if result.breached.any() else "nowhere on this map"
    kept = "" if result.held.empty else "That is on top of your other shocks."
    return Answer(f"{kept} {whom}".strip(), lead=f"{breach} {where}.")


def map_figures(result: OutcomeMap, units: Units) -> Figures:
    worst = result.values.min() if result.limit.floor else result.values.max()
    held = "" if result.held.empty else "with the other shocks kept"
    return Figures(
        _today(result.limit, units),
        KeyFigure("Points in breach", percent(result.breached.mean(), 0), "of this map; no probability"),
        KeyFigure("Worst on the map", units.text(worst), held),
    )


def axis_title(shock: str) -> str:
    return f"{SHOCKS[shock].label} ({SHOCKS[shock].unit})"


def likelihood_answer(result: Distribution, units: Units) -> Answer:
    often = percent(result.chance, 2 if result.chance < 0.01 else 1) if result.chance else "none"
    lead = f"{capital(units.breach(result.limit))} in {often} of {len(result.values):,} draws."
    held = "" if result.held.empty else ", on top of your other shocks"
    told = f"Each is three months of market moves{held}."
    return Answer(NO_RUN if lacks_run(units.outcome, result.held) else told, lead=lead, brief="How likely?")


def likelihood_figures(result: Distribution, units: Units) -> Figures:
    tails = (5, 1) if result.limit.floor else (95, 99)
    scale = "as it happened" if result.scale is None else f"at {number(result.scale, 1)} times its mean volatility"
    return Figures(
        _today(result.limit, units),
        KeyFigure("One draw in 20", units.text(result.percentiles[tails[0]]), "or worse"),
        KeyFigure("One draw in 100", units.text(result.percentiles[tails[1]]), "or worse"),
        KeyFigure("History", span(result.history), scale),
    )
