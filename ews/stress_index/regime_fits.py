"""Fit the paper's five regime models to a series, and choose among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ews import progress
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.results import CompactRepr
from ews.stats.markov import (
    SPECIFICATIONS,
    Likelihood,
    Specification,
    Switching,
    fit_switching,
    rcm,
    single_regime,
)

AIC_MARGIN = 10
FEWEST_PER_REGIME = 30
MOST_PERIODS = 8000
STARTS = 8  # Of the optimiser, for each model. Three regimes get twice as many.


@dataclass(frozen=True, eq=False)
class Candidate(CompactRepr):
    """One specification's best fit; or None throughout, and a `reason`."""

    specification: Specification
    model: Switching | None = None
    parameters: int | None = None
    loglik: float | None = None
    aic: float | None = None
    rcm: float | None = None
    reason: str | None = None


def fit_candidate(
    values: Array, specification: Specification, count: int, seed: int, nested: Sequence[Switching]
) -> Candidate:
    try:
        model = fit_switching(values, specification, count, STARTS, seed, nested)
    except CannotCompute as error:
        return Candidate(specification, reason=str(error))
    inferred = model.infer(values)
    size = Likelihood(values, specification, count).size
    aic = 2 * size - 2 * inferred.loglik
    return Candidate(specification, model, size, inferred.loglik, aic, rcm(inferred.smoothed))


def fit_candidates(values: Array, count: int = 2, seed: int = 0) -> tuple[Candidate, ...]:
    """Narrow specifications are fitted first, so that the wider ones can start from their peaks."""
    if len(values) < FEWEST_PER_REGIME * count:
        raise CannotCompute(
            f"The sample is too short: {count} regimes need {FEWEST_PER_REGIME * count} weekly or slower values, "
            f"and there are {len(values)}. Give a longer history, or a later as-of date."
        )
    if len(values) > MOST_PERIODS:
        raise CannotCompute(f"Regimes are fitted to at most {MOST_PERIODS:,} weeks. Give a shorter history.")
    single_regime(values)
    found: dict[Specification, Candidate] = {}
    for done, specification in enumerate(sorted(SPECIFICATIONS, key=lambda s: sum(s.switches))):
        progress.report("Fitting the regime models", done, len(SPECIFICATIONS))
        nested = [
            c.model for s, c in found.items() if c.model and all(np.less_equal(s.switches, specification.switches))
        ]
        found[specification] = fit_candidate(values, specification, count, seed, nested)
    progress.report("Fitting the regime models", 1, 1)
    return tuple(found[specification] for specification in SPECIFICATIONS)


def shortlist(candidates: tuple[Candidate, ...]) -> list[Candidate]:
    """The fits within the margin of the best AIC, clearest first. RCM alone can pick a far worse fit."""
    aics = [(c.aic, c) for c in candidates if c.aic is not None]
    best = min((aic for aic, _ in aics), default=0)
    return sorted((c for aic, c in aics if aic <= best + AIC_MARGIN), key=lambda c: c.rcm or 0)


def beats_one_regime(x: Array, fit: Candidate) -> bool:
    """By Schwarz's criterion. A single regime has a mean, a variance and any slope."""
    if fit.loglik is None or fit.parameters is None:
        return False
    lagged = fit.specification.lagged
    return bool(2 * (fit.loglik - single_regime(x, lagged)[1]) > (fit.parameters - 2 - lagged) * np.log(len(x) - 1))
