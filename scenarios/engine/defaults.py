"""Defaults between banks as the last step of a scenario, after the cash ladder or the market chain."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array, Values
from ews.cautions import Concern
from ews.institutions.books import largest
from ews.network.clearing import Cleared
from ews.network.exposures import SPREAD_THINLY, Network, network_if_any
from ews.parameters import Settings
from ews.study.study import Study
from ews.text import counted, percent
from scenarios.engine.chain import LEAST_LEFT, Outcome, run_chain
from scenarios.engine.funding import Columns, capital_after
from scenarios.engine.ladder import Ladder
from scenarios.engine.listed import Baseline


def least_losses(settings: Settings) -> tuple[float, float]:
    """The chosen one, and the one that is always shown beside it."""
    chosen = settings.fraction("least_loss")
    return chosen, 0.0 if chosen else settings.fraction("compared_loss")


def direct_losses(bank: Columns, shocks: Columns) -> Array:
    return np.atleast_2d(-capital_after({**bank, "tier1_capital": np.zeros(1)}, shocks))


def sale_losses(market: Baseline, run: Outcome) -> Array:
    """What fire sales, their own and others', take from listed institutions' book assets."""
    return market["total_assets"] * np.clip(1 - (1 - run.lost) / np.maximum(run.kept, LEAST_LEFT), 0, 1)


@dataclass(frozen=True)
class Defaults:
    """The network, for a model that covers some of its banks. `places` has each one's row in the model, or -1.

    The others take no shock, but pass losses on. `lost` is always capital, by scenarios and the model's rows.
    """

    network: Network
    places: Array

    @classmethod
    def among(
        cls, study: Study, settings: Settings, rows: pd.DataFrame, covered: Array | None = None
    ) -> "Defaults | None":
        """None unless one of the model's `rows`, or of those that it has `covered`, lends to a bank of the network."""
        if (found := network_if_any(study, settings)) is None:
            return None
        place = {code: n for n, code in enumerate(rows["institution"].tolist()) if covered is None or covered[n]}
        places = np.array([place.get(code, -1) for code in found.rows["institution"].tolist()])
        return defaults if (defaults := cls(found, places)).lenders.size else None

    @property
    def lenders(self) -> Array:
        """The model's rows that can lose on other banks."""
        return self.places[(self.places >= 0) & (self.network.claims.lent > 0)]

    def _cleared(self, lost: Array, least_loss: float) -> Cleared:
        own = np.where(self.places >= 0, lost[:, self.places], 0)
        return self.network.cleared(self.network.capital - own, least_loss)

    def losses(self, lost: Array, settings: Settings) -> Array:
        """What each row then loses on other banks."""
        losses, inside = np.zeros(lost.shape), self.places >= 0
        losses[:, self.places[inside]] = self._cleared(lost, settings.fraction("least_loss")).losses[:, inside]
        return losses

    def after_ladder(self, run: Ladder) -> Ladder:
        """The losses stand from the first day, and start no further run."""
        losses = self.losses(run.bank["tier1_capital"] - run.capital, run.settings)
        return replace(run, before_sales=run.before_sales - losses)

    def after_chain(self, base: Baseline, shocks: Columns, settings: Settings, run: Outcome, **options: Any) -> Outcome:
        """The chain once more, with the losses on other banks. Share prices hold those that need no shock."""
        lost = chain_losses(base, shocks, run, options.get("capital", 0.0))
        added = self.losses(lost, settings) - self.losses(np.zeros((1, lost.shape[1])), settings)
        if not (share := np.clip(added / base["total_assets"], 0, 1 - LEAST_LEFT)).any():
            return run
        return run_chain(base, shocks, settings, unpaid=share, **options)

    def warnings(self, lost: Array, settings: Settings, figures: str) -> list[str]:
        """For the first scenario: the count at both least losses, and whose failure these `figures` cannot see."""
        found, leasts, warnings = self.network, least_losses(settings), []
        chosen, other = (self._cleared(lost[:1], least).failed.sum() for least in leasts)
        if chosen:
            text = (
                f"{figures} count losses on loans to failed banks. With a least loss of {percent(leasts[0], 0)}, as "
                f"here, capital runs out at {counted(chosen, 'bank')}; with {percent(leasts[1], 0)}, at {other:,}."
            )
            warnings.append(Concern.ASSUMED.mark(text + f" {SPREAD_THINLY}" * found.estimated))
            warnings += [text for text in found.warnings if Concern.of(text) is Concern.DATA]
        unseen = (self.places < 0) & (found.claims.borrowed > 0)
        if unseen.any() and lost[0, self.places[self.places >= 0]].any():
            text = (
                f"{figures} leave out the shocks to {largest(found.rows, unseen)}, and so any loss on loans to "
                "them. The page Contagion (ews contagion) counts it."
            )
            warnings.append(Concern.MODEL.mark(text))
        return warnings

    def chain_warnings(self, base: Baseline, shocks: Columns, settings: Settings) -> list[str]:
        lost = chain_losses(base, shocks, run_chain(base, shocks, settings, must_settle=False))
        return self.warnings(lost, settings, "The market's figures")


def chain_losses(base: Baseline, shocks: Columns, run: Outcome, capital: Values = 0.0) -> Array:
    """The book capital that a run of the market chain takes, less any that is added."""
    return direct_losses(base.columns, shocks) + sale_losses(base, run) - capital * base["total_assets"]
