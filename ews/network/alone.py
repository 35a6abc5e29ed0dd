"""What each bank's failure would cost the others, with no other shock."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.network.clearing import clear, debt_rank
from ews.network.exposures import Network, network
from ews.parameters import Settings
from ews.study.study import Study

CELLS = 250_000  # Failures times banks at once.
MOST_TRIED = 300  # Of the largest borrowers.


def _each(found: Network, settings: Settings, task: str) -> Iterator[tuple[Array, Array]]:
    """The largest borrowers, some at a time: their places, and a row for each that flags it."""
    size = len(found.rows)
    tried = np.argsort(-found.claims.borrowed, kind="stable")[:MOST_TRIED]
    step = max(1, CELLS // size)
    for start in range(0, len(tried), step):
        some = tried[start : start + step]
        yield some, some[:, None] == np.arange(size)
        progress.report(task, start + len(some), len(tried))


@analysis
def costs_alone(study: Study, settings: Settings, least_loss: float) -> pd.DataFrame:
    """For each of the network's rows, the others' losses (`cost`) and how many of them it `brings_down`.

    Its creditors lose `failure_loss`, and later failures are cleared with `least_loss`, a fraction. What banks that
    have no capital already cost is not counted. A bank that is not tried has NaN.
    """
    found = network(study, settings)
    capital = found.capital
    liabilities = found.liabilities
    share = settings.fraction("failure_loss")
    before = found.cleared(capital, least_loss)
    figures = np.full((2, len(capital)), np.nan)
    for some, first in _each(found, settings, "Failing each bank in turn"):
        after = clear(found.claims, capital, liabilities, least_loss, share * first)
        added = np.maximum(after.losses - before.losses, 0), after.failed & ~before.failed
        figures[:, some] = [(part * ~first).sum(axis=1) for part in added]
    return pd.DataFrame({"cost": figures[0], "brings_down": figures[1]})


@analysis
def debt_ranks(study: Study, settings: Settings) -> Array:
    found = network(study, settings)
    capital = np.maximum(found.capital, 0)
    claims = found.claims.capped(capital)
    ranks = np.full(len(capital), np.nan)
    for some, first in _each(found, settings, "Ranking the banks"):
        ranks[some] = debt_rank(claims, capital, first)
    return ranks
