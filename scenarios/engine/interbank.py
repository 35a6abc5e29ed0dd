"""How losses on failed banks reach a group of institutions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.network.clearing import Cleared
from ews.network.exposures import Network
from ews.parameters import Settings
from scenarios.engine.group import Group


def least_losses(settings: Settings) -> tuple[float, float]:
    """The chosen one, and the one that is always shown beside it."""
    chosen = settings.fraction("least_loss")
    return chosen, 0.0 if chosen else settings.fraction("compared_loss")


@dataclass(frozen=True)
class Members:
    """`places` has, for each bank of the network, its row in the group or -1. Those outside only pass losses on."""

    network: Network
    places: Array
    size: int

    @classmethod
    def of(cls, network: Network | None, group: Group | None) -> "Members | None":
        """None unless one of the group lends to a bank of the network."""
        if network is None or group is None:
            return None
        places = pd.Index(group.rows["institution"]).get_indexer(network.rows["institution"])
        members = cls(network, places, len(group.rows))
        return members if members.lenders.size else None

    @property
    def lenders(self) -> Array:
        return self.places[(self.places >= 0) & (self.network.claims.lent > 0)]


@dataclass(frozen=True)
class Defaults:
    """Arrays of scenarios by the network's banks: their `capital` after the group's own losses, and the clearing."""

    members: Members
    capital: Array
    cleared: Cleared

    @property
    def losses(self) -> Array:
        """What each of the group loses on other banks."""
        places = self.members.places
        losses = np.zeros((len(self.capital), self.members.size))
        losses[:, places[places >= 0]] = self.cleared.losses[:, places >= 0]
        return losses


def defaults(cases: list[tuple[Members, Array]], least_loss: float) -> list[Defaults]:
    """Each case is a group and the capital that it has lost, by scenarios and its rows. One clearing serves all."""
    network = cases[0][0].network
    capital = [network.capital - np.where(members.places >= 0, lost[:, members.places], 0) for members, lost in cases]
    whole = network.cleared(np.vstack(capital), least_loss)
    ends = np.cumsum([len(own) for own in capital])[:-1]
    pieces = zip(*(np.split(figures, ends) for figures in (whole.unpaid, whole.losses, whole.rounds)), strict=True)
    return [
        Defaults(members, own, Cleared(*piece)) for (members, _), own, piece in zip(cases, capital, pieces, strict=True)
    ]
