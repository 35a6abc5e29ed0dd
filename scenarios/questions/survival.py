"""Each bank's capital and days of survival in a scenario, and one bank's run day by day."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis
from ews.arrays import Array
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.institutions.runs import marked
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.study.study import Study
from scenarios.engine.banks import Banks
from scenarios.engine.batch import Batch
from scenarios.engine.ladder import Ladder, Sources
from scenarios.engine.outcomes import available_for_banks, read
from scenarios.engine.run import State, run
from scenarios.engine.system import System
from scenarios.notes import system as notes
from scenarios.notes.shocks import told_once
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.inquiry import checked_scenario
from scenarios.scenario import Scenario, prepare_scenario

STATES = ("insolvent", "illiquid", "unknown", "")  # The gravest first. The last is that of a bank that lasts.


@dataclass(frozen=True)
class _Runs(CompactRepr):
    """What it takes to follow any bank day by day, with the `Ladder`'s names. The banks are in the order of `codes`."""

    codes: pd.Series
    sources: Sources
    cash_needed: Array
    before_sales: Array
    gone: Array
    first_days: tuple[int, int]


@dataclass(frozen=True)
class RunRisk(Result):
    """`institutions` has the sunk first, by `state` and then by size, and the rest by `breaking_run` and capital.

    The `state` of a sunk bank is `insolvent`, `illiquid`, or `unknown` if it lacks cash and has no marked capital.
    A bank that lasts has `run_days`, and otherwise `ends` says whether `cash` or `capital` ran out. `breaks` is what
    the breaking run uses up, `capital` or `assets`. Where a figure is missing, `reason` says why.
    `spiral` marks those who sell loans at the worst discount. The system's figures go by the names of the outcomes.
    `unreached` names the scenario's shocks that the study's data carry to no bank.
    """

    scenario: Scenario
    date: pd.Timestamp
    run_days: int
    institutions: pd.DataFrame
    system_baseline: dict[str, float]
    system_stressed: dict[str, float]
    left_out: pd.DataFrame
    warnings: tuple[str, ...]
    unreached: tuple[str, ...]
    _runs: _Runs = field(repr=False, compare=False)


def _states(ladder: Ladder) -> Array:
    """Each bank's place in `STATES`."""
    return np.select([ladder.insolvent[0], ladder.sunk[0] & ladder.bank["marked"], ladder.sunk[0]], [0, 1, 2], 3)


def _totals(state: State) -> dict[str, float]:
    ladder = state.ladder
    assert ladder
    is_marked = ladder.bank["marked"]
    assets = ladder.bank["total_assets"]
    known = available_for_banks(ladder.bank)
    states = np.array(STATES)[_states(ladder)]
    return {name: float(read(state, name)[0, 0]) if name in known else np.nan for name in BANK_OUTCOMES} | {
        "banks": len(assets),
        "banks_illiquid": float((states == "illiquid").sum()),
        "banks_solvency_unknown": float((states == "unknown").sum()),
        "total_assets": float(assets.sum()),
        "tier1_capital": float(ladder.bank["tier1_capital"].sum()),
        "direct_loss": float((ladder.bank["tier1_capital"] - ladder.before_sales[0]).sum()),
        "unrealised_loss": float(ladder.unrealised_loss[0, is_marked].sum()) if is_marked.any() else np.nan,
        "realised_loss": float(ladder.realised_loss.sum()),
        "cash_needed": float(ladder.cash_needed.sum()),
        "share_of_assets_sunk": float(assets[ladder.sunk[0]].sum() / assets.sum()),
        "share_of_assets_insolvent": float(assets[ladder.insolvent[0]].sum() / assets.sum()),
    }


@analysis
def _unshocked(study: Study, settings: Settings) -> dict[str, float]:
    return _totals(run(System.of_banks(study, settings), Batch()))


def _rows(ladder: Ladder) -> pd.DataFrame:
    banks = ladder.bank
    states = _states(ladder)
    weighted_assets = np.where(banks["risk_weighted_assets"] > 0, banks["risk_weighted_assets"], np.nan)
    ends = np.select([~ladder.sunk[0], ladder.ends_for_capital[0]], ["", "capital"], "cash")
    columns = marked(banks.rows, ladder.unrealised_loss[0], ladder.before_sales[0]) | {
        "reported_capital_ratio": banks["tier1_capital"] / banks["total_assets"],
        "capital_ratio": ladder.capital[0] / banks["total_assets"],
        "tier1_ratio": ladder.capital[0] / weighted_assets,
        "shortfall": ladder.shortfall[0],
        "cash_needed": ladder.cash_needed[0],
        "realised_loss": ladder.realised_loss[0],
        "survival_days": ladder.survival_days[0].astype(int),
        "ends": ends.astype(object),
        "state": np.array(STATES, dtype=object)[states],
        "spiral": ladder.spiral[0],
    }
    # The rows come in the order of their codes, which settles ties.
    weakness = [columns[name].round(10) for name in ("capital_ratio", "breaking_run")]
    order = np.lexsort([*weakness, np.where(ladder.sunk[0], -banks["total_assets"], 0), states])
    return pd.DataFrame({name: column[order] for name, column in columns.items()}, copy=False)


def unreached(banks: Banks, scenario: Scenario) -> tuple[str, ...]:
    """The scenario's shocks that the study's data carry to no bank."""
    uninsured = not np.isnan(banks["uninsured_deposits"]).all()
    felt = {
        "rates": banks.rows["has_maturities"].any(),
        "uninsured_runoff": uninsured,
        "loss_runoff": uninsured and banks["marked"].any(),
        "volatility": banks.is_listed.any(),
        "equity": banks.is_listed.any(),
    }
    return tuple(name for name in scenario.shock_names if not felt.get(name, True))


def risk_of(state: State, scenario: Scenario, warnings: tuple[str, ...]) -> RunRisk:
    """From a run of that one scenario."""
    study = state.system.study
    settings = state.system.settings
    ladder = state.ladder
    assert ladder
    rows = _rows(ladder)
    codes = ladder.bank.rows["institution"]
    return RunRisk(
        scenario=scenario,
        date=ladder.bank.date,
        run_days=settings["run_days"],
        institutions=rows,
        system_baseline=_unshocked(study, settings),
        system_stressed=_totals(state),
        left_out=ladder.bank.left_out,
        warnings=warnings,
        unreached=unreached(ladder.bank, scenario),
        _runs=_Runs(codes, ladder.sources, ladder.cash_needed, ladder.before_sales, ladder.gone, ladder.first_days),
    )


@analysis
def _run_risk(study: Study, settings: Settings) -> RunRisk:
    system = System.of_banks(study, settings)
    scenario = checked_scenario(system)
    state = run(system, Batch.of(scenario))
    return risk_of(state, scenario, told_once([*notes.on_run(state), *notes.on_data(system)]))


def run_risk(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> RunRisk:
    """Unrealised losses, capital and days of survival of every bank that reports cash, securities and tier 1.

    The scenario's own parameters are laid over `parameters`. With no scenario, the shocks are the parameters'.

    Parameters: `scenario`, `run_days`, `run_half_life`, `central_bank_lending`, `deposit_guarantee`.
    Returns: `institutions`, the largest insolvent first, and the totals `system_baseline` and `system_stressed`.
    Source: Jiang and others (2024); docs/methods/runs.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, run_risk
    >>> run_risk(open_study(), Scenario({"uninsured_runoff": 50})).system_stressed["banks_sunk"]
    2.0
    """
    return _run_risk(*prepare_scenario(study, scenario, parameters))


def daily_ladder(risk: RunRisk, code: str) -> pd.DataFrame:
    """For each `day` of one bank's run, the cash `needed` so far, what each source can raise, and what is `unmet`.

    `capital` is the tier 1 left. The rows go on past the bank's end, to show what the whole run would take.
    """
    ladder = risk._runs
    codes = ladder.codes
    places = np.flatnonzero(codes == code)
    if not places.size:
        if reason := risk.left_out.set_index("institution")["reason"].get(code):
            raise CannotCompute(f"The bank {quoted(code)} has no cash ladder at this date. {reason}")
        raise InputError(f"'ladder_bank': the study has no bank {quoted(code)}. {suggestion(code, codes)}")
    sources = ladder.sources.at((np.zeros(1, dtype=int), places), (1, len(codes)))
    days = np.arange(risk.run_days + 1)
    needed = ladder.cash_needed[0, places] * ladder.gone
    securities_day, loans_day = ladder.first_days
    can_raise = {
        "cash": sources.cash * (days >= 0),
        "central_bank": sources.lent * (days >= 1),
        "securities": (sources.securities - sources.lent) * (days >= securities_day),
        "loans": sources.loans * (days >= loans_day),
    }
    raised = np.minimum(needed, np.sum(list(can_raise.values()), axis=0))
    unmet = np.where(np.isclose(needed, raised, rtol=1e-12, atol=0), 0, needed - raised)
    capital = ladder.before_sales[0, places] - sources.realised(np.where(days >= loans_day, needed, raised))
    return pd.DataFrame({"day": days, "needed": needed, **can_raise, "unmet": unmet, "capital": capital})
