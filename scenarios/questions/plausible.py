"""The reverse stress test's second form: the most plausible mix of market moves that breaches a limit."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews import progress
from ews.arrays import Array
from ews.results import Result
from scenarios.engine.batch import EVERYONE, Batch
from scenarios.engine.channels import SEARCH
from scenarios.history.moves import History, as_change, as_shock, shock_history
from scenarios.notes import answers
from scenarios.questions.inquiry import Inquiry, question
from scenarios.questions.limits import PRECISION, Limit, chosen_limit
from scenarios.questions.quoting import in_few_digits
from scenarios.scenario import SHOCKS, Scenario

RADII = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25)
FIRST_DIRECTIONS = 160
NEAR_DIRECTIONS = 40
SPREADS = (0.4, 0.25, 0.15, 0.1, 0.06, 0.03, 0.02, 0.01)  # Of the directions tried around the best so far.


@dataclass(frozen=True)
class PlausibleMix(Result):
    """`breaking` lies `distance` standard deviations from no change, and gives `value`; or None, with a `reason`.

    `moves` has each market `shock`, its `size` and its own size in standard `deviations`. `held` is the part of the
    scenario with no history. `share_as_far` is the share of past periods at that distance or more, in any direction.
    `quoted` is `breaking` in the fewest digits that still breach the limit.
    """

    date: pd.Timestamp
    limit: Limit
    history: History
    held: Scenario
    distance: float | None
    breaking: Scenario | None
    value: float | None
    moves: pd.DataFrame
    share_as_far: float | None
    reason: str | None
    warnings: tuple[str, ...]
    quoted: Scenario | None = None


def held_part(scenario: Scenario, history: History) -> tuple[Scenario, list[str]]:
    """The shocks that have no history, and what a reader should know of the others."""
    held = scenario.scaled({name: 1.0 for name in SHOCKS if name not in history.factors})
    replaced = [name for name in scenario.shock_names if name in history.factors]
    notes = [answers.replaced_by_history(replaced)] if replaced else []
    return held, [*notes, *history.warnings]


def market_moves(held: Batch, factors: list[str], changes: Array) -> Batch:
    """Rows of changes in the factors, which hit everyone in the place of any such shocks that are held."""
    moves = {name: as_shock(name, changes[:, place]) for place, name in enumerate(factors)}
    return held.without(*factors).plus(EVERYONE, moves)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def nearest_breach(breaches: Callable[[Array], Array], size: int, precision: float = PRECISION) -> Array | None:
    """The point nearest the origin at which `breaches` (rows of points) is true, or None within the last radius.

    The outcome jumps at tipping points and counts have no slope, so the search uses no derivative. It bisects the
    radius along many directions at once, dropping those that fall behind, and then tries directions near the best.
    """
    random = np.random.default_rng(0)  # Only spreads the directions: it is no part of the model.
    directions = np.vstack([np.eye(size), -np.eye(size), _unit(random.normal(size=(FIRST_DIRECTIONS, size)))])

    def shrink(rivals: Array, low: float, high: float) -> tuple[Array, float]:
        while high - low > precision * high and high > 1e-6:
            middle = (low + high) / 2
            if (hit := breaches(middle * rivals)).any():
                rivals = rivals[hit]
                high = middle
            else:
                low = middle
        return rivals[0], high

    for inner, outer in zip((0.0, *RADII), RADII, strict=False):
        if (hit := breaches(outer * directions)).any():
            best, radius = shrink(directions[hit], inner, outer)
            break
    else:
        return None
    for done, spread in enumerate(SPREADS, 1):
        near = _unit(best + spread * random.normal(size=(NEAR_DIRECTIONS, size)))
        closer = radius * (1 - precision)
        if (hit := breaches(closer * near)).any():
            best, radius = shrink(near[hit], 0.0, closer)
        progress.report("Searching for the most plausible mix", done, len(SPREADS))
    return radius * best


def _joined(sizes: dict[str, float], held: Scenario) -> Scenario:
    if not held.targeted:
        return replace(held, shocks={**held.shocks, **sizes}, parts=[part for part in held.parts if part.shocks])
    parts = [Scenario(p.shocks, sectors=p.sectors, institutions=p.institutions) for p in (held, *held.parts)]
    return Scenario(sizes, parts=[part for part in parts if part.shocks])


@question
def most_plausible(inquiry: Inquiry) -> PlausibleMix:
    """The three-month market move that breaches the limit at the least Mahalanobis distance from no change.

    Parameters: `scenario`, `outcome`, `outcome_limit`.
    Returns: the `breaking` scenario and its `distance`, or a `reason`.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import most_plausible
    >>> round(most_plausible(open_study(), None, {"as_of": "2008-08-31"}).distance, 1)
    4.1
    """
    limit = chosen_limit(inquiry)
    history = shock_history(inquiry.study, inquiry.settings)
    held, warnings = held_part(inquiry.scenario, history)
    factors = history.factors
    past = history.changes.to_numpy()
    # Whiten the correlations, so that factors in lockstep lose a dimension whatever their units.
    deviations = past.std(axis=0, ddof=1)
    variances, axes = np.linalg.eigh(np.atleast_2d(np.corrcoef(past.T)))
    kept = variances > 1e-10
    root = deviations[:, None] * axes[:, kept] * np.sqrt(variances[kept])
    whiten = np.linalg.pinv(root)

    def outcomes(points: Array) -> Array:
        return inquiry.own_values(market_moves(inquiry.batch, factors, points @ root.T), SEARCH)

    point: Array | None = np.zeros(root.shape[1])
    if not limit.breached(outcomes(np.zeros((1, root.shape[1]))))[0]:
        point = nearest_breach(lambda points: limit.breached(outcomes(points)), root.shape[1], limit.precision)
    moves = pd.DataFrame(columns=["shock", "size", "deviations"])
    if point is None:
        reason = answers.no_mix_within(RADII[-1])
        tried = market_moves(inquiry.batch, factors, deviations[None])
        notes = inquiry.notes_on_many(tried, *warnings)
        return PlausibleMix(inquiry.group.date, limit, history, held, None, None, None, moves, None, reason, notes)

    # A hair further out, so that the shocks still breach once they are rounded.
    unrounded = {name: as_shock(name, change) for name, change in zip(factors, root @ point * 1.00002, strict=True)}
    sizes = {n: float(f"{np.clip(size, SHOCKS[n].low, SHOCKS[n].high):.7g}") + 0.0 for n, size in unrounded.items()}
    changes = np.array([as_change(name, size) for name, size in sizes.items()])
    distance = float(np.linalg.norm(whiten @ changes))
    state = inquiry.run(market_moves(inquiry.batch, factors, changes[None]))
    breaking = _joined(sizes, held)
    moves = pd.DataFrame({"shock": factors, "size": sizes.values(), "deviations": np.abs(changes) / deviations})
    return PlausibleMix(
        date=inquiry.group.date,
        limit=limit,
        history=history,
        held=held,
        distance=distance,
        breaking=breaking,
        value=float(inquiry.own_values_in(state)[0]),
        moves=moves,
        share_as_far=float(np.mean(np.linalg.norm(past @ whiten.T, axis=1) >= distance)),
        reason=None,
        warnings=inquiry.notes(state, *warnings),
        quoted=in_few_digits(inquiry, limit, breaking, factors),
    )
