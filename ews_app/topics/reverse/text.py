"""What it would take to breach a limit, and how likely that is."""

import numpy as np

from ews.text import capital, listed, number, percent
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.standing import span
from ews_app.parts.scenario.text import describe, hitting, shock_words
from scenarios.engine.funding import CASH_SHOCKS
from scenarios.outcomes import BANK_OUTCOMES, MARKED_OUTCOMES
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap
from scenarios.questions.limits import Limit, rounded_up
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.reverse import ReverseTest
from scenarios.scenario import SHOCKS, Scenario

NO_RUN = "No run is set, so no bank has to sell, and losses from rates do not show in this outcome."


def times(multiple: float) -> str:
    """Rounded up, so that the printed multiple breaches the limit too."""
    return np.format_float_positional(rounded_up(multiple, 3), trim="-")


def _already(limit: Limit) -> str:
    baseline = outcomes.value(limit.subject.outcome, limit.baseline)
    return (
        f"The limit of {outcomes.limit_value(limit)} is breached with no shock at all: "
        f"{outcomes.phrase(limit.subject)} is already {baseline}."
    )


def reverse_sentence(result: ReverseTest) -> str:
    if result.multiple is None or result.breaking is None:
        scaled = "" if result.scenario.empty else f" of {outcomes.called(result.scenario)}"
        return f"No multiple{scaled} was found at which {outcomes.breach(result.limit)}. {result.reason}"
    if result.multiple == 0:
        if result.held and not result.limit.breached(result.limit.baseline):
            return f"With {describe(result.held)} alone, {outcomes.breach(result.limit)}."
        return _already(result.limit)
    if result.held:
        grown = result.breaking.scaled({name: 1 for name in SHOCKS if name not in result.held.shock_names})
        return f"{capital(outcomes.breach(result.limit))} with, roughly, {describe(grown, 3)}{_on_top(result.held)}."
    whole = outcomes.called(result.scenario) if result.scenario.name else f"this scenario{hitting(result.scenario)}"
    return (
        f"{capital(outcomes.breach(result.limit))} at {times(result.multiple)} times {whole}. "
        f"That is, roughly, {describe(result.breaking, 3)}."
    )


def passed_over(result: ReverseTest, most: int) -> int:
    """How many are in breach from the start, if they would fill a chart of `most` and hide those who come next."""
    multiples = result.institutions["multiple"]
    already = int((multiples == 0).sum())
    return already if already >= most and (multiples > 0).any() else 0


def _on_top(held: Scenario) -> str:
    return "" if held.empty else f", on top of {describe(held)}"


def lacks_run(outcome: str, scenario: Scenario) -> bool:
    """Whether rates show in the outcome only through sales, and nothing calls for cash."""
    return outcome in set(BANK_OUTCOMES) - set(MARKED_OUTCOMES) and not set(scenario.shock_names) & set(CASH_SHOCKS)


def unsold(result: PlausibleMix | Distribution) -> str:
    """It starts with a space. Market moves alone call for no cash, so a calm answer about a run would be no comfort."""
    return f" {NO_RUN}" if lacks_run(result.limit.subject.outcome, result.held) else ""


def plausible_sentence(result: PlausibleMix) -> str:
    if result.distance is None:
        sought = f"{outcomes.breach(result.limit)}{_on_top(result.held)}"
        return f"No market-wide mix was found at which {sought}. {result.reason}"
    if result.distance == 0:
        if result.limit.breached(result.limit.baseline):
            return _already(result.limit)
        return f"No market move is needed: with {describe(result.held)} alone, {outcomes.breach(result.limit)}."
    moves = listed(shock_words(move.shock, move.size, 3) for move in result.moves.itertuples())
    share = percent(result.share_as_far) if result.share_as_far else "none"
    return (
        f"The most plausible three months in which {outcomes.breach(result.limit)} bring {moves} for everyone"
        f"{_on_top(result.held)}. That is {number(result.distance, 1)} standard deviations from no change; "
        f"{share} of the periods {span(result.history)} were as unusual, in any direction."
    )


def map_sentence(result: OutcomeMap) -> str:
    breached = result.breached
    held = _with(result.held)
    only = "only " if result.scenario.targeted else ""
    start = f"Where the two shocks hit {only}{result.scenario.whom}"
    breach = f"{start}, {outcomes.breach(result.limit)}"
    if 0 in result.alone.values() and not breached.all():
        return f"{breach} even with both at zero{held}."
    alone = [f"with {shock_words(name, rounded_up(size, 3))} alone" for name, size in result.alone.items() if size]
    if not alone and (breached.all() or not breached.any()):
        return f"{breach} {'everywhere' if breached.all() else 'nowhere'} on this map{held}."
    ways = f"{', or '.join(alone)}, and with the mixes past the line" if alone else "past the line"
    return f"{breach} {ways}{held}."


def map_note(result: OutcomeMap) -> str:
    return f"Both shocks hit {result.scenario.whom}."


def _with(held: Scenario) -> str:
    return "" if held.empty else f", with {describe(held)} held"


def axis_title(shock: str) -> str:
    return f"{SHOCKS[shock].label} ({SHOCKS[shock].unit})"


def distribution_sentence(result: Distribution) -> str:
    limit = result.limit
    draws = len(result.values)
    count = round(result.chance * draws)
    often = f"in {count:,} of {draws:,} draws ({percent(result.chance, 2)})" if count else f"in none of {draws:,} draws"
    tail = outcomes.value(limit.subject.outcome, result.percentiles[1 if limit.floor else 99])
    scaled = ""
    if result.scale is not None:
        usual = abs(result.scale - 1) < 0.05
        scaled = f", at {'average' if usual else f'{number(result.scale, 1)} times the average'} volatility"
    return (
        f"If the next three months bring everyone market moves like those {span(result.history)}{scaled}"
        f"{_on_top(result.held)}, {outcomes.breach(limit)} {often}. One draw in a hundred gives {tail} or worse."
    )
