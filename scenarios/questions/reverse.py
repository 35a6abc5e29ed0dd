"""The reverse stress test: the smallest multiple of a scenario that breaches a limit."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import InputError, quoted, suggestion
from ews.results import Result
from scenarios.batch import question
from scenarios.outcomes import LCR_OUTCOMES, SHARES
from scenarios.questions.limits import Limit, chosen_limit, narrow, rounded_up
from scenarios.runner import Runner
from scenarios.scenario import SHOCKS, Scenario

SCAN_RATIO = 1.15  # A scenario with helpful shocks in it may breach and recover, so the search scans upwards.
CURVE_POINTS = 41
LEAST = 1e-6  # A bank with no cash is sunk by any run, so no multiple is the smallest.


@dataclass(frozen=True)
class ReverseTest(Result):
    """`breaking` is the scenario at `multiple`, and gives `value`. If nothing breaches, they are None with a `reason`.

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


def _growing(runner: Runner) -> list[str]:
    chosen = runner.settings["scaled_shocks"]
    for name in (name for name in chosen if name not in SHOCKS):
        raise InputError(f"'scaled_shocks': there is no shock {quoted(name)}. {suggestion(name, SHOCKS)}")
    return [name for name in runner.scenario.shock_names if name in (chosen or SHOCKS)]


@question
def reverse_stress(runner: Runner) -> ReverseTest:
    """The smallest multiple of the scenario that breaches the limit, for the system and for each institution.

    A shock that reaches the end of its range stays there while the others grow.

    Parameters: `scenario`, `outcome`, `outcome_limit`, `scaled_shocks`.
    Returns: the `multiple` and the `breaking` scenario, or a `reason`.
    Source: docs/scenarios.md.
    """
    limit, largest = chosen_limit(runner), runner.largest_multiples(_growing(runner))
    column = limit.subject.column

    held = runner.scenario.scaled({name: 1.0 for name in SHOCKS if name not in largest})
    scaled = partial(runner.scaled, largest=largest)

    def breaches(which: Array, multiples: Array) -> Array:
        return limit.breached_in(which, runner.at_own_multiples(which, multiples, largest))

    scan = np.zeros(1)
    if largest:
        first, last = min(largest.values()) / 1000, max(largest.values())
        scan = np.append(scan, np.geomspace(first, last, int(np.log(last / first) / np.log(SCAN_RATIO)) + 2))
    values = runner.values(scaled(scan), task="Scaling the scenario")
    breached = limit.breached_by_each(values)
    found, step = np.asarray(breached.any(axis=0)), breached.argmax(axis=0)
    ends = narrow(breaches, scan[np.maximum(step - 1, 0)], scan[step], limit.precision)
    calm = runner.values(runner.calm)[0, 1:]
    multiples = np.where(found, [end and rounded_up(max(end, LEAST)) for end in ends], np.nan)

    multiple, breaking, value, reason, warnings = None, None, None, None, []
    if found[column]:
        multiple = float(multiples[column])
        breaking = runner.scenario.scaled(
            dict.fromkeys(SHOCKS, 1.0) | {n: min(multiple, most) for n, most in largest.items()}
        )
        at = scaled(np.array([multiple, multiple * 0.997]))
        value, before = (float(v) for v in runner.values(at)[[0, -1], column])
        warnings = runner.cautions(at)
        if ended := [SHOCKS[name].label.lower() for name, most in largest.items() if most < multiple]:
            warnings.append(f"Held at the end of their range while the other shocks grew: {', '.join(ended)}.")
        if limit.subject.outcome in SHARES and abs(value - before) > 0.05 * limit.value:
            warnings.append(
                Concern.MODEL.mark("The breach comes at a tipping point, where fire sales make the outcome jump.")
            )
    elif largest:
        reason = "Nothing in range breaches the limit: not even every shock of the scenario at its largest."
        warnings = runner.reliance_warnings({})
    elif not held.empty:
        reason = "The scenario holds none of the shocks that are to grow. Give one of them a size."
    else:
        reason = "The scenario holds no shock to multiply. Give one, or choose a preset."

    reach = min(max(1.5 * multiple, 1.1), scan[-1]) if multiple else min(3, scan[-1]) if found[column] else scan[-1]
    points = np.unique(np.append(np.linspace(0, reach, CURVE_POINTS), multiple or 0))
    lacking = (
        "No liquidity items." if limit.subject.outcome in LCR_OUTCOMES else "Its reports do not give this outcome."
    )
    already = "In breach at the baseline." if held.empty else "In breach with the held shocks alone."
    reasons = np.select(
        [np.isnan(values[0, 1:]), ~found[1:], breached[0, 1:]],
        list(np.array([lacking, "Nothing in range breaches the limit.", already])),
        "",
    )
    institutions = runner.who.assign(baseline=calm, multiple=multiples[1:], reason=reasons)
    return ReverseTest(
        scenario=runner.scenario,
        date=runner.date,
        limit=limit,
        multiple=multiple,
        breaking=breaking,
        value=value,
        reason=reason,
        institutions=institutions.sort_values(["multiple", "institution"], ignore_index=True),
        curve=pd.DataFrame({"multiple": points, "value": runner.values(scaled(points))[:, column]}),
        warnings=(*warnings, *runner.base.warnings),
        held=None if held.empty else held,
    )
