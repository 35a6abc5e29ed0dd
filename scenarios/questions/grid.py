"""An outcome over a grid of two shocks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import InputError
from ews.parameters import REGISTRY, Settings
from ews.results import Result
from ews.study.defaults import has_runs
from ews.study.study import Study
from scenarios.engine.batch import Batch
from scenarios.engine.channels import SEARCH
from scenarios.engine.outcomes import read
from scenarios.engine.run import runs
from scenarios.notes import answers
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.inquiry import Inquiry, question
from scenarios.questions.limits import Limit, chosen_limit, narrow, rounded_up
from scenarios.scenario import SHOCKS, Scenario


@dataclass(frozen=True)
class OutcomeMap(Result):
    """`values[i, j]` is the outcome at `up_sizes[i]` and `across_sizes[j]`, with the rest of the scenario `held`.

    `contour` has the segments (`x`, `y`) to (`x2`, `y2`) that part the points in breach from the others. `alone` has,
    for each of the two shocks, the least size that breaches with the other at zero, or None if none on the map does.
    """

    scenario: Scenario
    held: Scenario
    date: pd.Timestamp
    limit: Limit
    across: str
    up: str
    across_sizes: Array
    up_sizes: Array
    values: Array
    contour: pd.DataFrame
    alone: dict[str, float | None]
    warnings: tuple[str, ...]

    @property
    def breached(self) -> Array:
        return self.limit.breached(self.values)


def _axis(inquiry: Inquiry, name: str) -> Array:
    shock = SHOCKS[name]
    size = inquiry.scenario.shocks.get(name, 0.0)
    reach = min((shock.usual or (0, shock.high))[1] * inquiry.settings.fraction("map_reach"), shock.high)
    return np.linspace(min(0, size), max(reach, size), inquiry.settings["map_steps"] + 1).round(9)


def cell_edges(sizes: Array) -> Array:
    """Each point of an axis stands for the stretch halfway to its neighbours."""
    return np.concatenate([sizes[:1], (sizes[:-1] + sizes[1:]) / 2, sizes[-1:]])


def _contour(breached: Array, across: Array, up: Array) -> pd.DataFrame:
    """Along the cells' edges: outcomes jump, so a line interpolated between points would claim too much."""
    x, y = cell_edges(across), cell_edges(up)
    upright = [(x[j + 1], y[i], x[j + 1], y[i + 1]) for i, j in np.argwhere(np.diff(breached, axis=1))]
    flat = [(x[j], y[i + 1], x[j + 1], y[i + 1]) for i, j in np.argwhere(np.diff(breached, axis=0))]
    return pd.DataFrame([*upright, *flat], columns=["x", "y", "x2", "y2"], dtype=float)


def _boundary(breaches: Callable[[Array], Array], sizes: Array, precision: float) -> float | None:
    """The least size from zero up that breaches, by bisection within the first step of the grid that does."""
    scan = np.append(0, sizes[sizes > 0])
    first = np.flatnonzero(breaches(scan))[:1]
    if not first.size:
        return None
    return rounded_up(narrow(lambda _, at: breaches(at), scan[np.maximum(first - 1, 0)], scan[first], precision)[0])


def map_axes(study: Study, settings: Settings) -> tuple[str, str]:
    """The usual two hardly reach banks' capital or cash, so for those outcomes others stand in."""
    chosen = settings["map_across"], settings["map_up"]
    if settings["outcome"] not in BANK_OUTCOMES or chosen != (
        REGISTRY["map_across"].default,
        REGISTRY["map_up"].default,
    ):
        return chosen
    return ("rates", "uninsured_runoff") if has_runs(study.tables) else ("credit_loss", "deposit_runoff")


@question
def outcome_map(inquiry: Inquiry) -> OutcomeMap:
    """Two shocks run over a grid and hit the scenario's targets. Its other shocks and its parts stay as they are.

    Parameters: `scenario`, `outcome`, `outcome_limit`, `map_across`, `map_up`.
    Returns: the grid of `values`, and the `contour` of the limit.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import outcome_map
    >>> result = outcome_map(open_study())
    >>> result.across, result.up, result.values.shape
    ('volatility', 'equity', (21, 21))
    """
    scenario = inquiry.scenario
    across, up = map_axes(inquiry.study, inquiry.settings)
    if across == up:
        raise InputError(f"The map has '{up}' on both axes. Choose two different shocks.")
    limit = chosen_limit(inquiry)
    axes = {name: _axis(inquiry, name) for name in (across, up)}
    held = replace(scenario, shocks={n: size for n, size in scenario.shocks.items() if n not in axes}, name="")
    grids = np.meshgrid(*axes.values())

    def at(sizes: dict[str, Array]) -> Batch:
        return Batch.of(held).plus(held, sizes)

    def breaches(name: str, sizes: Array) -> Array:
        return limit.breached(inquiry.own_values(at({name: sizes}), SEARCH))

    alone = {name: _boundary(partial(breaches, name), sizes, limit.precision) for name, sizes in axes.items()}
    points = at({name: grid.ravel() for name, grid in zip(axes, grids, strict=True)})
    values = []
    spirals = 0
    for state in runs(inquiry.system, points, task="Drawing the map"):
        values.append(read(state, limit.subject.outcome)[:, limit.subject.column].copy())
        spirals += int(state.spirals.sum())
    surface = np.concatenate(values).reshape(grids[0].shape)
    warnings = [answers.spirals_among(spirals, surface.size, "points")] if spirals else []
    return OutcomeMap(
        scenario=scenario,
        held=held,
        date=inquiry.group.date,
        limit=limit,
        across=across,
        up=up,
        across_sizes=axes[across],
        up_sizes=axes[up],
        values=surface,
        contour=_contour(limit.breached(surface), axes[across], axes[up]),
        alone=alone,
        warnings=inquiry.notes_on_many(points, *warnings),
    )
