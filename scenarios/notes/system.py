"""The notes on a system's figures, for whichever groups it has."""

from scenarios.engine.batch import Batch
from scenarios.engine.run import State
from scenarios.engine.system import System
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


def on_shocks(system: System, batch: Batch) -> list[str]:
    """What any of these shocks fall on that is assumed, and what they cannot reach."""
    shocks = system.shocks(batch.utmost())
    notes = []
    if system.listed and system.market:
        notes += listed.on_shocks(system.listed, system.settings, shocks.listed)
    if system.banks:
        notes += banks.on_shocks(system.banks, system.settings, shocks.banks)
    return notes


def on_run(state: State) -> list[str]:
    """The spirals and defaults of the first scenario."""
    settings = state.system.settings
    notes = []
    if state.market and state.system.market:
        notes += listed.on_spirals(state.market)
        notes += on_defaults(state.market_defaults, settings, "The market's figures")
    if state.ladder:
        notes += banks.on_spirals(state.ladder)
        notes += on_defaults(state.ladder_defaults, settings, "Capital and survival")
    return notes
