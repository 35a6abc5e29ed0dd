"""What the notes on listed institutions and on banks share."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ews.arrays import Array
from ews.cautions import Caution, Concern
from ews.institutions.books import largest
from ews.parameters import REGISTRY, Settings
from ews.text import counted, listed, percent
from scenarios.engine.funding import SWITCHES, Columns, supported
from scenarios.engine.group import Group
from scenarios.engine.interbank import Defaults, least_losses
from scenarios.scenario import SHOCKS


class Assumed(Caution):
    """The caution that lists what an answer assumes. `told_once` makes one of several."""

    concern = Concern.ASSUMED
    items: tuple[str, ...] = ()


def assuming(items: Iterable[str]) -> list[str]:
    distinct = tuple(dict.fromkeys(items))
    note = Assumed(f"These figures are assumed, not reported: {'; '.join(distinct)}.")
    note.items = distinct
    return [note] if distinct else []


def told_once(notes: Iterable[str]) -> tuple[str, ...]:
    distinct = list(dict.fromkeys(filter(None, notes)))
    assumed = assuming(item for note in distinct if isinstance(note, Assumed) for item in note.items)
    return (*assumed, *(note for note in distinct if not isinstance(note, Assumed)))


@dataclass(frozen=True)
class Hit:
    """One scenario's `shocks` to a group of this `size`."""

    shocks: Columns
    size: int

    def by(self, *names: str) -> Array:
        """Whom any of these shocks hits."""
        hit = np.zeros(self.size, dtype=bool)
        for name in names:
            hit |= self.shocks[name][0] != 0
        return hit

    def named(self, names: tuple[str, ...], whom: Array | slice = slice(None)) -> str:
        """Those of the shocks that hit any of them, in words."""
        return listed(SHOCKS[name].label.lower() for name in names if self.by(name)[whom].any())


def on_support(group: Group, settings: Settings) -> list[str]:
    if on := [REGISTRY[name].label.lower() for name in SWITCHES if group[name].any()]:
        return [Concern.ASSUMED.mark(f"These figures count on support for {supported(settings).whom}: {listed(on)}.")]
    return []


def beyond_loans(group: Group, shocks: Columns) -> list[str]:
    """Where less is lost than was asked for."""
    stopped = shocks["credit_loss"][0] > group["loan_share"] * (1 + 1e-9)
    if not stopped.any():
        return []
    return [Concern.MODEL.mark(f"The credit loss stops at the whole of the loans of {largest(group.rows, stopped)}.")]


def on_defaults(defaults: Defaults | None, settings: Settings, figures: str) -> list[str]:
    """For the first scenario: the count at both least losses, and whose failure these `figures` cannot see."""
    if defaults is None:
        return []
    network = defaults.members.network
    capital = defaults.capital[:1]
    chosen, other = least_losses(settings)
    notes = []
    if failed := defaults.cleared.failed[0].sum():
        text = (
            f"{figures} count losses on loans to failed banks. With a least loss of {percent(chosen, 0)}, as here, "
            f"capital runs out at {counted(failed, 'bank')}; with {percent(other, 0)}, at "
            f"{network.cleared(capital, other).failed.sum():,}."
        )
        notes.append(Concern.ASSUMED.mark(text))
        if network.estimated:
            notes += assuming(["who lends to whom, spread thinly from each bank's totals"])
        notes += [text for text in network.warnings if Concern.of(text) is Concern.DATA]
    unseen = (defaults.members.places < 0) & (network.claims.borrowed > 0)
    if unseen.any() and (capital != network.capital).any():
        text = (
            f"{figures} leave out the shocks to {largest(network.rows, unseen)}, and so any loss on loans to them. "
            "The page Contagion counts it."
        )
        notes.append(Concern.MODEL.mark(text))
    return notes
