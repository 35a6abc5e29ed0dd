"""A scenario in words."""

import math
from collections.abc import Callable

from ews.institutions.listing import distinct_names, listing
from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.study import Study
from ews.text import listed, significant, with_unit
from scenarios.scenario import SHOCKS, Scenario

EXACTLY = 15  # Digits. Shocks that are to be typed back are never rounded again.
SPIRAL = "A spiral makes the size unreliable."


def institution_names(study: Study) -> dict[str, str]:
    """Each institution's name, by its code."""
    named = listing(study)
    return dict(zip(named["institution"], distinct_names(named), strict=True))


def sector_names(study: Study) -> list[str]:
    return sorted(set(listing(study)["sector"]))


def shock_size(name: str, size: float, digits: int = 4) -> str:
    """With the sign that its control takes: a fall in share prices is above zero."""
    sign = "+" if size >= 0 and name != "equity" else ""
    return with_unit(sign + significant(size, digits), SHOCKS[name].unit)


def describe(scenario: Scenario, digits: int = 4) -> str:
    """Where any part has targets, every part says whom it hits."""
    parts = [part for part in (scenario, *scenario.parts) if part.shocks]
    aimed = any(part.targeted for part in parts)
    told = []
    for part in parts:
        shocks = listed(f"{SHOCKS[n].label.lower()} {shock_size(n, size, digits)}" for n, size in part.shocks.items())
        told.append(f"{shocks} for {part.whom}" if aimed else shocks)
    return "; ".join(told) or "no shock"


def in_force(scenario: Scenario) -> str:
    """Its name, its shocks and any assumptions of its own."""
    if scenario.empty:
        return f"No shock. One would hit only {scenario.whom}." if scenario.targeted else "No shock."
    own = [f"{REGISTRY[n].label.lower()} {setting(n, v)}" for n, v in scenario.parameters.items() if n != "as_of"]
    assuming = f", assuming {listed(own)}" if own else ""
    return f"{scenario.name or 'The scenario'}: {describe(scenario, 7)}{assuming}."


def example_note(example: Scenario) -> str:
    return f"No shock is set, so a preset stands in. {in_force(example)}"


def hitting(scenario: Scenario) -> str:
    """To follow a scenario's name: whom it hits, unless all of it hits everyone."""
    whom = list(dict.fromkeys(part.whom for part in (scenario, *scenario.parts) if part.shocks))
    return "" if whom in ([], ["everyone"]) else f" (with shocks for {'; for '.join(whom)})"


def moves(before: float, after: float, text: Callable[[float], object]) -> str:
    """Whether a figure stays is decided by the numbers, and not by how they print."""
    verb = "rises" if after > before else "falls"
    if str(text(before)) != str(text(after)):
        return f"{verb} from {text(before)} to {text(after)}"
    if math.isclose(before, after, rel_tol=1e-9, abs_tol=1e-12):
        return f"stays at {text(before)}"
    return f"{verb} but still shows as {text(after)}"
