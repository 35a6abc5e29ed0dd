"""One run: a system's opening state, and the steps that a batch of shocks takes it through."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ews import progress
from ews.arrays import Array
from scenarios.engine import ladder, market
from scenarios.engine.batch import Batch
from scenarios.engine.channels import ALL, Channels
from scenarios.engine.fire_sales import LEAST_LEFT, fire_sales
from scenarios.engine.funding import Columns
from scenarios.engine.interbank import Defaults, defaults
from scenarios.engine.ladder import Ladder
from scenarios.engine.market import Market
from scenarios.engine.system import Shocks, System

# Scenarios times institutions in one run.
MOST_LISTED_CELLS = 16_384
MOST_BANK_CELLS = 131_072


@dataclass(frozen=True)
class State:
    """The listed institutions are in `market`, and banks with reports in `ladder`, as far as the system has them.

    Each of the two sees the shocks only to its own institutions, so each has its own defaults.
    """

    system: System
    market: Market | None
    ladder: Ladder | None
    market_defaults: Defaults | None = None
    ladder_defaults: Defaults | None = None

    @property
    def shocks(self) -> Columns:
        """Those to the system's `group`."""
        side = self.ladder or self.market
        return side.shocks if side else {}

    @property
    def spirals(self) -> Array:
        """For each scenario, whether any of that group is in a liquidity spiral."""
        side = self.ladder or self.market
        assert side
        return np.asarray(side.spiral.any(axis=1))


def opening_state(system: System) -> State:
    return State(
        system,
        market.opening(system.listed, system.settings) if system.listed else None,
        ladder.opening(system.banks, system.settings) if system.banks else None,
    )


def step(state: State, shocks: Shocks, channels: Channels = ALL) -> State:
    state = _direct_loss(state, shocks)
    state = _cash_calls(state)
    state = _sales(state, channels)
    state = _defaults(state, channels)
    return _default_risk(state)


def run(system: System, batch: Batch, channels: Channels = ALL) -> State:
    return step(opening_state(system), system.shocks(batch), channels)


def runs(system: System, batch: Batch, channels: Channels = ALL, task: str = "") -> Iterator[State]:
    """One piece of a long batch after another, in bounded memory."""
    bounds = ((system.listed, MOST_LISTED_CELLS), (system.banks, MOST_BANK_CELLS))
    size = max(1, min((cells // len(group.rows) for group, cells in bounds if group), default=len(batch)))
    for start in range(0, len(batch), size):
        yield run(system, batch[start : start + size], channels)
        if task:
            progress.report(task, min(start + size, len(batch)), len(batch))


def _direct_loss(state: State, shocks: Shocks) -> State:
    return replace(
        state,
        market=state.market and market.direct_loss(state.market, shocks.listed),
        ladder=state.ladder and ladder.direct_loss(state.ladder, shocks.banks),
    )


def _cash_calls(state: State) -> State:
    return replace(
        state,
        market=state.market and market.cash_calls(state.market),
        ladder=state.ladder and ladder.cash_calls(state.ladder),
    )


def _sales(state: State, channels: Channels) -> State:
    of_listed = np.zeros((1, 0))
    if state.market:
        cases = [market.sellers(state.market)] if state.system.market else []
        if state.ladder and state.ladder.bank.is_listed.any():
            cases.append(market.sellers_in_a_run(state.market))
        settled = fire_sales(state.market.listed, cases, state.system.settings, channels)
        state = replace(state, market=replace(state.market, sales=settled[0]))
        of_listed = settled[-1].discount
    at_a_loss = channels.sellers != "nobody"
    return replace(state, ladder=state.ladder and ladder.sales(state.ladder, of_listed, at_a_loss))


def _defaults(state: State, channels: Channels) -> State:
    """Banks bear the losses from the first day, and no further run starts. The listed sell again if they lose."""
    if not channels.defaults:
        return state
    system = state.system
    cases = []
    if state.ladder and system.bank_lenders:
        cases.append((system.bank_lenders, state.ladder.capital_lost))
    if state.market and system.listed_lenders:
        lost = state.market.capital_lost
        cases += [(system.listed_lenders, lost), (system.listed_lenders, np.zeros_like(lost[:1]))]
    if not cases:
        return state
    found = defaults(cases, system.settings.fraction("least_loss"))

    if state.ladder and system.bank_lenders:
        after = replace(state.ladder, before_sales=state.ladder.before_sales - found[0].losses)
        state = replace(state, ladder=after, ladder_defaults=found[0])
    if state.market and system.listed_lenders:
        shocked, unshocked = found[-2:]  # Share prices already hold the losses that need no shock.
        unpaid = np.clip((shocked.losses - unshocked.losses) / state.market.listed["total_assets"], 0, 1 - LEAST_LEFT)
        state = replace(state, market=_after_defaults(state.market, unpaid, channels), market_defaults=shocked)
    return state


def _after_defaults(before: Market, unpaid: Array, channels: Channels) -> Market:
    if not unpaid.any():
        return before
    after = market.cash_calls(replace(before, unpaid=unpaid))
    (sales,) = fire_sales(after.listed, [market.sellers(after)], after.settings, channels)
    return replace(after, sales=sales)


def _default_risk(state: State) -> State:
    if state.market and state.system.market:
        return replace(state, market=market.default_risk(state.market))
    return state
