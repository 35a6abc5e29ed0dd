"""Who brings others down: a scenario's losses, then the defaults that follow from them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.institutions.books import largest
from ews.institutions.listing import IDENTITY, listing
from ews.network.alone import costs_alone, debt_ranks
from ews.network.clearing import Cleared
from ews.network.exposures import Network, network
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.study.study import Study
from ews.text import listed
from scenarios.bank_runner import BankRunner
from scenarios.batch import ShockRunner
from scenarios.engine.banks import takes_part
from scenarios.engine.credit import credit_weights, loan_shares, shocks_to
from scenarios.engine.defaults import direct_losses, least_losses, sale_losses
from scenarios.engine.funding import CASH_SHOCKS, Columns, funding
from scenarios.reliance import reliance_warnings
from scenarios.scenario import SHOCKS, Scenario, check_targets, from_settings, institution_shocks, prepare_scenario

CREDIT_LOSSES = np.arange(41) / 400
_MARKET_SHOCKS = ("rates", "volatility", "equity")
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
    rows, wholesale = network(study, settings).rows, ["secured_funding", "unsecured_wholesale"]
    funded = funding(study, rows, settings)
    figures = funded.amounts[wholesale].assign(total_assets=rows["total_assets"], loan_share=loan_shares(rows))
    columns = {name: column.to_numpy(float) for name, column in figures.items()}
    return columns, funded.assumed[wholesale].any(axis=1).to_numpy()


def _sales(study: Study, settings: Settings, rows: pd.DataFrame, batch: Columns) -> tuple[Array, Array, list[str]]:
    """Losses on sales: by the cash ladder, else by the market chain, else none. Also who has either, and cautions.

    The `batch` has sizes as typed, which hit everyone in place of the scenario's.
    """
    losses = np.zeros((max(map(len, batch.values()), default=1), len(rows)))
    known, warnings = np.zeros(len(rows), dtype=bool), []
    if takes_part(study, settings):
        runner = BankRunner.of(study, settings)
        places = pd.Index(runner.who["institution"]).get_indexer(rows["institution"])
        if (known := (places >= 0) & runner.base["complete"][places]).any():
            runs = [run for _, run in runner.runs(runner.on_top(Scenario(), batch), clear=False)]
            losses[:, known] = np.concatenate([run.realised_loss for run in runs])[:, places[known]]
            warnings += [*runner.spiral_warnings(runs[0]), *runner.reliance_warnings({})]
            dry = known & ((runs[0].days_of_cash[0] < settings["run_days"]) & (runs[0].capital[0] >= 0))[places]
            if dry.any():
                text = "Only a lack of capital counts as failure here. Cash runs out, with capital left, at"
                warnings.append(Concern.MODEL.mark(f"{text} {largest(rows, dry)}."))
    if rows.loc[~known, "institution"].isin(list(study.tables.get("market_caps", ()))).any():
        with suppress(MissingTable, CannotCompute):
            market = ShockRunner.of(study, settings)
            base, places = market.base, pd.Index(market.who["institution"]).get_indexer(rows["institution"])
            quoted = ~known & (places >= 0)
            outcomes = [run for _, run in market.runs(market.on_top(Scenario(), batch), clear=False, must_settle=False)]
            losses[:, quoted] = np.concatenate([sale_losses(base, run) for run in outcomes])[:, places[quoted]]
            warnings += [*market.spiral_warnings(outcomes[0]), *reliance_warnings(base, settings, market.shocks)]
            if hit := _named(market.shocks, _MARKET_SHOCKS, places[quoted]):
                text = f"Book capital is cleared, so the shocks to {hit} cost it only through fire sales, for"
                warnings.append(Concern.MODEL.mark(f"{text} {largest(rows, quoted)}."))
            known = known | quoted
    return losses, known, warnings


def _named(shocks: Columns, names: tuple[str, ...], whom: Array) -> str:
    return listed(SHOCKS[name].label.lower() for name in names if shocks[name][whom].any())


def _unreached(rows: pd.DataFrame, shocks: Columns, known: Array) -> str:
    hit = _named(shocks, (*_MARKET_SHOCKS, *CASH_SHOCKS), ~known)
    return hit and Concern.DATA.mark(
        f"The figures leave out the shocks to {hit} for {largest(rows, ~known)}. Those need share prices, or cash, "
        "securities and tier 1, so few failures are no sign of safety."
    )


def _cascade(found: Network, cleared: Cleared, least_loss: float) -> Cascade:
    failed, assets = cleared.failed[0], found.rows["total_assets"].to_numpy()
    rounds, share = max(int(cleared.rounds.max()), 0), float(assets @ failed / assets.sum())
    return Cascade(least_loss, int(failed.sum()), rounds, float(cleared.losses.sum()), share)


@analysis
def _contagion(study: Study, settings: Settings) -> Contagion:
    found, scenario = network(study, settings), from_settings(settings)
    check_targets(scenario, listing(study))
    shocks = shocks_to(study, settings, found.rows, scenario)
    columns, assumed = _funding(study, settings)
    direct, (sales, known, warnings) = direct_losses(columns, shocks), _sales(study, settings, found.rows, {})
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
        cleared, alone = found.cleared(left, least), costs_alone(study, settings, least)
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
    if (gone := found.capital < 0).any():
        warnings.append(f"Capital is negative before any shock at {largest(found.rows, gone)}.")
    if (assumed := ~known & assumed & (shocks["funding_spread"] != 0)).any():
        text = f"The funding spread falls on wholesale funding that is assumed, for {largest(found.rows, assumed)}."
        warnings.append(Concern.ASSUMED.mark(text))
    unreached = _unreached(found.rows, shocks, known)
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
        tuple(dict.fromkeys(filter(None, [unreached, *found.warnings, *warnings]))),
    )


def contagion(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> Contagion:
    """Which banks fail under a scenario, in which round, and what each one's failure alone would cost.

    It needs the table `exposures`, or interbank totals in the balance sheets. Debts are cleared at two values of
    `least_loss`. The scenario's own parameters are laid over `parameters`. With no scenario, the shocks are the
    parameters'.

    Parameters: `scenario`, `least_loss`, `failure_loss`.
    Returns: the counts `failed_directly` and `failed_in_all`, and `institutions`, earliest failures first.
    Source: Eisenberg and Noe (2001); Furfine (2003); Battiston and others (2012); docs/methods/contagion.md.
    """
    return _contagion(*prepare_scenario(study, scenario, parameters))


@analysis
def _capital_by_credit_loss(study: Study, settings: Settings) -> Array:
    found, batch = network(study, settings), {"credit_loss": 100 * CREDIT_LOSSES}
    shocks = institution_shocks(from_settings(settings), found.rows)
    shocks["credit_loss"] = CREDIT_LOSSES[:, None] * credit_weights(study, settings, found.rows, Scenario())
    direct = direct_losses(_funding(study, settings)[0], shocks)
    return found.capital - direct - _sales(study, settings, found.rows, batch)[0]


@analysis
def failures_by_credit_loss(study: Study, settings: Settings) -> pd.DataFrame:
    """How many fail `directly`, and in all as `chosen` and `compared`, if each of `CREDIT_LOSSES` hits everyone.

    The scenario's other shocks stay.
    """
    found, capital = network(study, settings), _capital_by_credit_loss(study, settings.updated({"credit_loss": 0}))
    chosen, compared = (found.cleared(capital, least) for least in least_losses(settings))
    flags = {"directly": chosen.rounds == 0, "chosen": chosen.failed, "compared": compared.failed}
    return pd.DataFrame({"credit_loss": CREDIT_LOSSES, **{name: flag.sum(axis=1) for name, flag in flags.items()}})
