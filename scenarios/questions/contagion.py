"""Who brings others down: a scenario's losses, then the defaults that follow from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis
from ews.arrays import Array
from ews.institutions.listing import IDENTITY
from ews.network.alone import costs_alone, debt_ranks
from ews.network.clearing import Cleared
from ews.network.exposures import Network, network
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.study.study import Study
from scenarios.engine.batch import EVERYONE, Batch, Targets, loan_shares
from scenarios.engine.channels import Channels
from scenarios.engine.funding import Columns, book_loss, funding
from scenarios.engine.interbank import least_losses
from scenarios.engine.run import State, run, runs
from scenarios.engine.system import System
from scenarios.notes import contagion as notes
from scenarios.notes import system as system_notes
from scenarios.notes.shocks import Hit, told_once
from scenarios.questions.inquiry import checked_scenario
from scenarios.scenario import Scenario, prepare_scenario

CREDIT_LOSSES = np.arange(41) / 400
BEFORE_DEFAULTS = Channels(defaults=False, must_settle=False)
STEPS = ("direct_loss", "sale_loss", "default_loss")


@dataclass(frozen=True)
class Cascade(CompactRepr):
    """The answer at one `least_loss`, a fraction. `share_of_assets` is that of the banks that fail."""

    least_loss: float
    failed_in_all: int
    rounds: int
    default_loss: float
    share_of_assets: float


@dataclass(frozen=True)
class Contagion(Result):
    """`institutions` has the earliest failures first. `capital` less the three `STEPS` is `capital_left`.

    `round` is 0 for a bank that fails directly and NaN for one that stands. Columns that begin with `compared_` are
    at the other least loss. `cost_alone`, `brings_down` and `debt_rank` are of its failure with no shock, and NaN for
    a bank that was not tried. `estimated` says that the loans are by maximum entropy, from totals of `as_at`.
    `unreached` is the warning, if any, of shocks that some banks' data cannot take.
    """

    scenario: Scenario
    date: pd.Timestamp
    as_at: pd.Timestamp
    estimated: bool
    failed_directly: int
    chosen: Cascade
    compared: Cascade
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    unreached: str
    warnings: tuple[str, ...]

    @property
    def failed_in_all(self) -> int:
        return self.chosen.failed_in_all

    @property
    def bridge(self) -> dict[str, float]:
        """From all the banks' capital to what is left of it."""
        return {name: float(self.institutions[name].sum()) for name in ("capital", *STEPS, "capital_left")}


@analysis
def _funding(study: Study, settings: Settings) -> tuple[Columns, Array]:
    """What the network's direct losses need, and whose wholesale funding is assumed."""
    rows = network(study, settings).rows
    wholesale = ["secured_funding", "unsecured_wholesale"]
    funded = funding(study, rows, settings)
    figures = funded.amounts[wholesale].assign(total_assets=rows["total_assets"], loan_share=loan_shares(rows))
    columns = {name: column.to_numpy(float) for name, column in figures.items()}
    return columns, funded.assumed[wholesale].any(axis=1).to_numpy()


@dataclass(frozen=True)
class _Exposed:
    """The network's banks in a system. Their places among its banks with reports, or else its listed, may be -1."""

    network: Network
    system: System
    among_banks: Array
    among_listed: Array

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "_Exposed":
        found = network(study, settings)
        system = System.whole(study, settings)
        among_banks, among_listed = (
            pd.Index(group.rows["institution"] if group else []).get_indexer(found.rows["institution"])
            for group in (system.banks, system.listed)
        )
        among_listed[among_banks >= 0] = -1
        banks = system.banks if (among_banks >= 0).any() else None
        market = bool((among_listed >= 0).any())
        listed = system.listed if market or (banks and banks.is_listed.any()) else None
        return cls(found, System(study, settings, listed, banks, market), among_banks, among_listed)

    def shocks(self, batch: Batch) -> Columns:
        return Targets(self.system.study, self.system.settings, self.network.rows).shocks(batch)

    def direct_losses(self, batch: Batch) -> Array:
        return book_loss(_funding(self.system.study, self.system.settings)[0], self.shocks(batch))

    def sale_losses(self, state: State) -> Array:
        """By the cash ladder, else at market prices, else none."""
        losses = np.zeros((1, len(self.among_banks)))
        if state.ladder:
            losses = np.where(self.among_banks >= 0, state.ladder.realised_loss[:, self.among_banks], losses)
        if state.market and self.system.market:
            losses = np.where(self.among_listed >= 0, state.market.sale_loss[:, self.among_listed], losses)
        return losses

    def out_of_cash(self, state: State) -> Array:
        """Who does not last the run, though it has capital left."""
        if state.ladder is None:
            return np.zeros(len(self.among_banks), dtype=bool)
        dry = (state.ladder.days_of_cash[0] < self.system.settings["run_days"]) & (state.ladder.capital[0] >= 0)
        return (self.among_banks >= 0) & dry[self.among_banks]


def _cascade(found: Network, cleared: Cleared, least_loss: float) -> Cascade:
    failed = cleared.failed[0]
    assets = found.rows["total_assets"].to_numpy()
    rounds = max(int(cleared.rounds.max()), 0)
    share = float(assets @ failed / assets.sum())
    return Cascade(least_loss, int(failed.sum()), rounds, float(cleared.losses.sum()), share)


@analysis
def _contagion(study: Study, settings: Settings) -> Contagion:
    exposed = _Exposed.of(study, settings)
    found = exposed.network
    scenario = checked_scenario(exposed.system)
    batch = Batch.of(scenario)
    Targets(study, settings, found.rows).totals(batch)  # Refuses parts that add up to too much.
    state = run(exposed.system, batch, BEFORE_DEFAULTS)
    direct = exposed.direct_losses(batch)
    sales = exposed.sale_losses(state)
    left = found.capital - direct - sales
    rows = found.rows[[*IDENTITY, "total_assets", "capital"]].assign(
        lent=found.claims.lent,
        borrowed=found.claims.borrowed,
        direct_loss=direct[0],
        sale_loss=sales[0],
        debt_rank=debt_ranks(study, settings),
    )
    cascades = []
    for lead, least in zip(("", "compared_"), least_losses(settings), strict=True):
        cleared = found.cleared(left, least)
        alone = costs_alone(study, settings, least)
        figures = {
            "default_loss": cleared.losses[0],
            "capital_left": (left - cleared.losses)[0],
            "failed": cleared.failed[0],
            "round": np.where(cleared.failed, cleared.rounds, np.nan)[0],
            "unpaid": cleared.unpaid[0],
            "cost_alone": alone["cost"],
            "brings_down": alone["brings_down"],
        }
        rows = rows.assign(**{lead + name: column for name, column in figures.items()})
        cascades.append(_cascade(found, cleared, least))

    hit = Hit(exposed.shocks(batch), len(rows))
    quoted = exposed.among_listed >= 0
    neither = (exposed.among_banks < 0) & ~quoted
    assumed = neither & _funding(study, settings)[1]
    unreached = notes.unreached(rows, hit, neither)
    warnings = [
        *system_notes.on_run(state),
        *notes.on_banks(rows, hit, dry=exposed.out_of_cash(state), quoted=quoted, assumed=assumed),
    ]
    order = ["round", "compared_round", "total_assets", "institution"]
    return Contagion(
        scenario,
        found.date,
        found.as_at,
        found.estimated,
        int((rows["round"] == 0).sum()),
        cascades[0],
        cascades[1],
        rows.sort_values(order, ascending=[True, True, False, True], ignore_index=True),
        found.left_out,
        unreached,
        told_once([unreached, *found.warnings, *warnings]),
    )


def contagion(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> Contagion:
    """Which banks fail under a scenario, in which round, and what each one's failure alone would cost.

    It needs the table `exposures`, or interbank totals in the balance sheets. Debts are cleared at two values of
    `least_loss`. The scenario's own parameters are laid over `parameters`. With no scenario, the shocks are the
    parameters'.

    Parameters: `scenario`, `least_loss`, `failure_loss`.
    Returns: the counts `failed_directly` and `failed_in_all`, and `institutions`, earliest failures first.
    Source: Eisenberg and Noe (2001); Furfine (2003); Battiston and others (2012); docs/methods/contagion.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, contagion
    >>> result = contagion(open_study(), Scenario({"credit_loss": 8}))
    >>> result.failed_directly, result.failed_in_all
    (37, 38)
    """
    return _contagion(*prepare_scenario(study, scenario, parameters))


@analysis
def _capital_by_credit_loss(study: Study, settings: Settings) -> Array:
    exposed = _Exposed.of(study, settings)
    others = Batch.of(checked_scenario(exposed.system)).without("credit_loss")
    batch = others.plus(EVERYONE, {"credit_loss": 100 * CREDIT_LOSSES})
    sales = np.concatenate([exposed.sale_losses(state) for state in runs(exposed.system, batch, BEFORE_DEFAULTS)])
    return exposed.network.capital - exposed.direct_losses(batch) - sales


@analysis
def failures_by_credit_loss(study: Study, settings: Settings) -> pd.DataFrame:
    """How many fail `directly`, and in all as `chosen` and `compared`, if each of `CREDIT_LOSSES` hits everyone.

    The scenario's other shocks stay.
    """
    found = network(study, settings)
    capital = _capital_by_credit_loss(study, settings.updated({"credit_loss": 0}))
    chosen, compared = (found.cleared(capital, least) for least in least_losses(settings))
    flags = {"directly": chosen.rounds == 0, "chosen": chosen.failed, "compared": compared.failed}
    return pd.DataFrame({"credit_loss": CREDIT_LOSSES, **{name: flag.sum(axis=1) for name, flag in flags.items()}})
