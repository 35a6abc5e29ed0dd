"""The reverse stress test: the smallest multiple of a scenario that breaches a limit."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import InputError, quoted, suggestion
from ews.results import Result
from scenarios.engine.channels import SEARCH
from scenarios.engine.outcomes import of_banks
from scenarios.engine.own_multiples import at_own_multiples
from scenarios.notes import answers
from scenarios.outcomes import LCR_OUTCOMES, SHARES
from scenarios.questions.inquiry import Inquiry, question
from scenarios.questions.limits import Limit, chosen_limit, narrow, rounded_up
from scenarios.questions.quoting import in_few_digits
from scenarios.scenario import SHOCKS, Scenario

SCAN_RATIO = 1.15  # A scenario with helpful shocks in it may breach and recover, so the search scans upwards.
CURVE_POINTS = 41
LEAST = 1e-6  # A bank with no cash is sunk by any run, so no multiple is the smallest.


@dataclass(frozen=True)
class ReverseTest(Result):
    """`breaking` is the scenario at `multiple`, and gives `value`. If nothing breaches, they are None with a `reason`.

    `quoted` is `breaking` in the fewest digits that still breach the limit.
    A multiple of 0 says that the baseline is in breach. `institutions` has each one's own `multiple`, or NaN.
    `curve` has the subject's `value` at a range of multiples. `held` has any shocks that `scaled_shocks` leaves out.
    """

    scenario: Scenario
    date: pd.Timestamp
    limit: Limit
    multiple: float | None
    breaking: Scenario | None
    value: float | None
    reason: str | None
    institutions: pd.DataFrame
    curve: pd.DataFrame
    warnings: tuple[str, ...]
    held: Scenario | None = None
    quoted: Scenario | None = None


def _growing(inquiry: Inquiry) -> list[str]:
    chosen = inquiry.settings["scaled_shocks"]
    for name in (name for name in chosen if name not in SHOCKS):
        raise InputError(f"'scaled_shocks': there is no shock {quoted(name)}. {suggestion(name, SHOCKS)}")
    return [name for name in inquiry.scenario.shock_names if name in (chosen or SHOCKS)]


def _at_own_multiples(inquiry: Inquiry, columns: Array, multiples: Array, largest: dict[str, float]) -> Array:
    """The outcome in each of these columns of `values`, with the whole scenario at a multiple of its own.

    One run serves all banks. The system takes a run to itself, and so does the subject if others' defaults reach it.
    """
    system = inquiry.system
    values = np.empty(len(columns))
    apart = np.ones(len(columns), dtype=bool)
    if system.banks:
        apart = columns == 0
        if system.has_lenders:
            apart |= columns == inquiry.subject.column
    if system.banks and not apart.all():
        own = np.zeros(len(system.banks.rows))
        own[columns[~apart] - 1] = multiples[~apart]
        ladder = at_own_multiples(system, inquiry.batch, own, largest)
        values[:] = of_banks(ladder, inquiry.subject.outcome)[0, columns - 1]
    if apart.any():
        distinct, row = np.unique(multiples[apart], return_inverse=True)
        values[apart] = inquiry.values(inquiry.batch.grown(distinct, largest), SEARCH)[row, columns[apart]]
    return values


@question
def reverse_stress(inquiry: Inquiry) -> ReverseTest:
    """The smallest multiple of the scenario that breaches the limit, for the system and for each institution.

    A shock that reaches the end of its range stays there while the others grow.

    Parameters: `scenario`, `outcome`, `outcome_limit`, `scaled_shocks`.
    Returns: the `multiple` and the `breaking` scenario, or a `reason`.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, reverse_stress
    >>> result = reverse_stress(open_study(), Scenario({"equity": 10}), {"outcome_limit": 5})
    >>> round(result.breaking.shocks["equity"])
    56
    """
    limit = chosen_limit(inquiry)
    largest = inquiry.largest_multiples(_growing(inquiry))
    column = limit.subject.column

    held = inquiry.scenario.scaled({name: 1.0 for name in SHOCKS if name not in largest})
    scaled = partial(inquiry.batch.grown, largest=largest)

    def breaches(which: Array, multiples: Array) -> Array:
        return limit.breached_in(which, _at_own_multiples(inquiry, which, multiples, largest))

    scan = np.zeros(1)
    if largest:
        first, last = min(largest.values()) / 1000, max(largest.values())
        scan = np.append(scan, np.geomspace(first, last, int(np.log(last / first) / np.log(SCAN_RATIO)) + 2))
    values = inquiry.values(scaled(scan), task="Scaling the scenario")
    breached = limit.breached_by_each(values)
    found = np.asarray(breached.any(axis=0))
    step = breached.argmax(axis=0)
    ends = narrow(breaches, scan[np.maximum(step - 1, 0)], scan[step], limit.precision)
    multiples = np.where(found, [end and rounded_up(max(end, LEAST)) for end in ends], np.nan)

    multiple = breaking = value = reason = None
    if found[column]:
        multiple = float(multiples[column])
        grown = {name: min(multiple, most) for name, most in largest.items()}
        breaking = inquiry.scenario.scaled(dict.fromkeys(SHOCKS, 1.0) | grown)
        state = inquiry.run(scaled(np.array([multiple, multiple * 0.997])))
        value, just_before = inquiry.own_values_in(state)[[0, -1]].tolist()
        notes = []
        if limit.subject.outcome in SHARES and abs(value - just_before) > 0.05 * limit.value:
            notes.append(answers.BREACH_JUMPS)
        if ended := [name for name, most in largest.items() if most < multiple]:
            notes.append(answers.range_ended(ended))
        warnings = inquiry.notes(state, *notes)
    else:
        reason = answers.NO_SHOCK if held.empty else answers.NOTHING_TO_GROW
        if largest:
            reason = answers.NO_BREACH_AT_LARGEST
        warnings = inquiry.notes_on_many(inquiry.batch)

    reach = scan[-1]
    if multiple is not None:
        reach = min(max(1.5 * multiple, 1.1) if multiple else 3, reach)
    points = np.unique(np.append(np.linspace(0, reach, CURVE_POINTS), multiple or 0))
    lacking = answers.NO_LCR if limit.subject.outcome in LCR_OUTCOMES else answers.NO_FIGURE
    already = answers.IN_BREACH if held.empty else answers.IN_BREACH_WHEN_HELD
    cases = [np.isnan(values[0, 1:]), ~found[1:], breached[0, 1:]]
    reasons = np.select(cases, list(np.array([lacking, answers.NO_BREACH, already])), "")
    institutions = inquiry.who.assign(baseline=inquiry.baseline[1:], multiple=multiples[1:], reason=reasons)
    return ReverseTest(
        scenario=inquiry.scenario,
        date=inquiry.group.date,
        limit=limit,
        multiple=multiple,
        breaking=breaking,
        value=value,
        reason=reason,
        institutions=institutions.sort_values(["multiple", "institution"], ignore_index=True),
        curve=pd.DataFrame({"multiple": points, "value": inquiry.own_values(scaled(points))}),
        warnings=warnings,
        held=None if held.empty else held,
        quoted=breaking and in_few_digits(inquiry, limit, breaking, largest),
    )
