"""Each bank's capital and days of survival in a scenario, and one bank's run day by day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis
from ews.arrays import Array
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.institutions.runs import hindsight, marked
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from scenarios.bank_runner import BankRunner
from scenarios.engine.ladder import Ladder
from scenarios.outcomes import BANK_OUTCOMES, Subject
from scenarios.scenario import Scenario, as_changes, prepare_scenario

STATES = ("insolvent", "illiquid", "unknown", "")  # The gravest first. The last is that of a bank that lasts.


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
    unreached: tuple[str, ...] = ()

    def column(self, stressed: bool = True) -> list[str]:
        """The system's `BANK_OUTCOMES` on one side, in words."""
        system = self.system_stressed if stressed else self.system_baseline
        return [Subject(outcome).text(system[outcome]) for outcome in BANK_OUTCOMES]


def _states(run: Ladder) -> Array:
    """Each bank's place in `STATES`."""
    return np.select([run.insolvent[0], run.sunk[0] & run.bank["marked"], run.sunk[0]], [0, 1, 2], 3)


def _system(runner: BankRunner, run: Ladder) -> dict[str, float]:
    base, complete = runner.base, runner.base["complete"]

    def total(figures: Array, whom: Array = complete) -> float:
        return float(np.broadcast_to(figures, run.shape)[0, whom].sum()) if whom.any() else np.nan

    outcomes = {name: float(runner.read(name, {}, run)[0, 0]) for name in runner.outcomes}
    states = np.array(STATES)[_states(run)]
    return (
        dict.fromkeys(BANK_OUTCOMES, np.nan)
        | outcomes
        | {
            "banks": int(complete.sum()),
            "banks_illiquid": total(states == "illiquid"),
            "banks_solvency_unknown": total(states == "unknown"),
            "unrealised_loss": total(run.unrealised_loss, base["marked"]),
            "realised_loss": total(run.realised_loss),
            "cash_needed": total(run.cash_needed),
            "share_of_assets_sunk": total(run.sunk * base["total_assets"]) / total(base["total_assets"]),
            "share_of_assets_insolvent": total(run.insolvent * base["total_assets"]) / total(base["total_assets"]),
        }
    )


@analysis
def _one_run(study: Study, settings: Settings) -> tuple[BankRunner, Ladder]:
    runner = BankRunner.of(study, settings)
    run = next(runner.runs({}))[1]
    _ = run.survival_days, run.shortfall  # Now, so that the parameters behind them count as read.
    return runner, run


@analysis
def _unshocked(study: Study, settings: Settings) -> dict[str, float]:
    runner = BankRunner.of(study, settings)
    return _system(runner, next(runner.runs({}))[1])


@analysis
def measure_banks(study: Study, settings: Settings) -> RunRisk:
    """Under the scenario that the settings describe."""
    runner, run = _one_run(study, settings)
    base, states = runner.base, _states(run)
    columns = marked(base.rows, run.unrealised_loss[0], run.before_sales[0]) | {
        "reported_capital_ratio": base["tier1_capital"] / base["total_assets"],
        "capital_ratio": run.capital[0] / base["total_assets"],
        "tier1_ratio": run.capital[0]
        / np.where(base["risk_weighted_assets"] > 0, base["risk_weighted_assets"], np.nan),
        "shortfall": run.shortfall[0],
        "cash_needed": run.cash_needed[0],
        "realised_loss": run.realised_loss[0],
        "survival_days": run.survival_days[0].astype(int),
        "ends": np.array(["", "cash", "capital"], dtype=object)[run.sunk[0] * (1 + run.ends_for_capital[0])],
        "state": np.array(STATES, dtype=object)[states],
        "spiral": run.spiral[0],
    }
    # The rows come in the order of their codes, which settles ties.
    weakness = [columns[name].round(10) for name in ("capital_ratio", "breaking_run")]
    order = np.lexsort([*weakness, -base["total_assets"] * run.sunk[0], states])
    order = order[base["complete"][order]]
    rows = pd.DataFrame({name: column[order] for name, column in columns.items()}, copy=False)
    relied = (*runner.reliance_warnings({}), *runner.default_warnings({}))
    warnings = (*runner.spiral_warnings(run), *relied, *base.warnings, *hindsight(rows))
    return RunRisk(
        scenario=runner.scenario,
        date=runner.date,
        run_days=settings["run_days"],
        institutions=rows,
        system_baseline=_unshocked(study, settings.updated(as_changes(Scenario()))),
        system_stressed=_system(runner, run),
        left_out=base.left_out,
        warnings=warnings,
        unreached=runner.unreached,
    )


def run_risk(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> RunRisk:
    """Unrealised losses, capital and days of survival of every bank that reports cash, securities and tier 1.

    The scenario's own parameters are laid over `parameters`. With no scenario, the shocks are the parameters'.

    Parameters: `scenario`, `run_days`, `run_half_life`, `central_bank_lending`, `deposit_guarantee`.
    Returns: `institutions`, the largest insolvent first, and the totals `system_baseline` and `system_stressed`.
    Source: Jiang and others (2024); docs/methods/runs.md.
    """
    return measure_banks(*prepare_scenario(study, scenario, parameters))


def daily_ladder(study: Study, settings: Settings, code: str) -> pd.DataFrame:
    """For each `day` of one bank's run, the cash `needed` so far, what each source can raise, and what is `unmet`.

    `capital` is the tier 1 left. The rows go on past the bank's end, to show what the whole run would take.
    """
    runner, run = _one_run(study, settings)
    codes = runner.who["institution"]
    places = np.flatnonzero((codes == code).to_numpy() & runner.base["complete"])
    if not places.size:
        if reason := runner.absence(code):
            raise CannotCompute(f"The bank {quoted(code)} has no cash ladder at this date. {reason}")
        raise InputError(f"'ladder_bank': the study has no bank {quoted(code)}. {suggestion(code, codes)}")
    sources, days = run.sources.at((np.zeros(1, dtype=int), places), run.shape), np.arange(settings["run_days"] + 1)
    needed = run.cash_needed[0, places] * run.gone
    securities_day, loans_day = run.first_days
    can_raise = {
        "cash": sources.cash * (days >= 0),
        "central_bank": sources.lent * (days >= 1),
        "securities": (sources.securities - sources.lent) * (days >= securities_day),
        "loans": sources.loans * (days >= loans_day),
    }
    raised = np.minimum(needed, np.sum(list(can_raise.values()), axis=0))
    unmet = np.where(np.isclose(needed, raised, rtol=1e-12, atol=0), 0, needed - raised)
    capital = run.before_sales[0, places] - sources.realised(np.where(days >= loans_day, needed, raised))
    return pd.DataFrame({"day": days, "needed": needed, **can_raise, "unmet": unmet, "capital": capital})
