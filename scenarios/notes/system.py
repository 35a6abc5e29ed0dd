"""The notes on a system's figures, for whichever groups it has."""

from ews.money import Money
from scenarios.engine.run import State
from scenarios.engine.system import Shocks, System
from scenarios.notes import banks, listed
from scenarios.notes.shocks import on_defaults


def on_data(system: System) -> list[str]:
    """Before any shock."""
    notes = []
    if system.market:
        notes += listed.on_data(system.study, system.settings)
    if system.banks:
        notes += banks.on_data(system.study, system.settings)
    return notes


def on_shocks(system: System, shocks: Shocks) -> list[str]:
    """What the first scenario's shocks fall on that is assumed, and what they cannot reach."""
    settings = system.settings
    notes = []
    if system.listed and system.market:
        notes += listed.on_shocks(system.listed, settings, shocks.listed, Money.of(system.study, settings))
    elif system.banks:
        notes += banks.on_markets(system.banks, shocks.banks)
    if system.banks:
        notes += banks.on_shocks(system.banks, settings, shocks.banks)
    return notes


def on_run(state: State) -> list[str]:
    """The first scenario's spirals and defaults, and all that `on_shocks` says of it."""
    system = state.system
    notes = []
    if state.market and system.market:
        notes += listed.on_spirals(state.market)
    if state.ladder:
        notes += banks.on_spirals(state.ladder)
    of_banks = on_defaults(state.ladder_defaults, system.settings, "Capital and survival")
    notes += of_banks or on_defaults(state.market_defaults, system.settings, "The market's figures")
    shocks = Shocks(*(side.shocks if side else {} for side in (state.market, state.ladder)))
    return notes + on_shocks(system, shocks)
