"""Every bank under its own multiple of a scenario, in one run. The reverse test searches for thousands at once."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ews.arrays import Array
from scenarios.engine import ladder, market
from scenarios.engine.batch import Batch
from scenarios.engine.channels import SEARCH
from scenarios.engine.fire_sales import fire_sales
from scenarios.engine.interbank import Members
from scenarios.engine.ladder import Ladder
from scenarios.engine.run import runs
from scenarios.engine.system import System

MOST_MULTIPLES = 100  # At which the network is cleared. Each lender would ask for its own.


def at_own_multiples(system: System, batch: Batch, multiples: Array, largest: Mapping[str, float]) -> Ladder:
    """`multiples` has one for each bank, and the shocks in `largest` grow by it.

    An unlisted bank's figures depend on no other's. A listed one needs the fire sales at its multiple.
    """
    banks = system.banks
    assert banks
    shocks = dict(system.shocks_to(banks, batch))
    for name, most in largest.items():
        shocks[name] = np.minimum(multiples, most) * shocks[name]
    of_listed = np.zeros((1, len(system.listed.rows) if system.listed else 0))
    if banks.is_listed.any():
        places = banks.listed_at[banks.is_listed]
        distinct, row = np.unique(multiples[banks.is_listed], return_inverse=True)
        of_listed[0, places] = _listed_discounts(system, batch.grown(distinct, largest))[row, places]

    state = ladder.direct_loss(ladder.opening(banks, system.settings), shocks)
    state = ladder.sales(ladder.cash_calls(state), of_listed)
    if system.bank_lenders is None:
        return state
    losses = _default_losses(system, system.bank_lenders, batch, multiples, largest)
    return replace(state, before_sales=state.before_sales - losses)


def _listed_discounts(system: System, batch: Batch) -> Array:
    assert system.listed
    shocks = system.shocks_to(system.listed, batch)
    state = market.cash_calls(market.direct_loss(market.opening(system.listed, system.settings), shocks))
    return fire_sales(system.listed, [market.sellers_in_a_run(state)], system.settings, SEARCH)[0].discount


def _default_losses(
    system: System, members: Members, batch: Batch, multiples: Array, largest: Mapping[str, float]
) -> Array:
    """What each bank loses on others if all are at its multiple, or at the next of `MOST_MULTIPLES` above it."""
    tried = np.unique(multiples[members.lenders])
    tried = tried[np.unique(np.linspace(0, len(tried) - 1, MOST_MULTIPLES).round().astype(int))]
    states = runs(system, batch.grown(tried, largest), SEARCH)
    losses = np.concatenate([state.ladder_defaults.losses for state in states if state.ladder_defaults])
    row = np.searchsorted(tried, multiples).clip(max=len(losses) - 1)
    return losses[row, np.arange(len(multiples))]
