"""What helps: a scenario's outcome with and without capital, a larger buffer, relief on haircuts and public support."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.institutions.listing import listing
from ews.institutions.ratios import latest_items
from ews.results import Result
from ews.study.study import Study
from scenarios.batch import question
from scenarios.engine.banks import Banks
from scenarios.engine.funding import SWITCHES
from scenarios.engine.funding import supported as supported_by
from scenarios.engine.ladder import Ladder
from scenarios.engine.listed import Baseline
from scenarios.outcomes import LCR_OUTCOMES
from scenarios.questions.limits import Limit, chosen_limit, narrow, rounded_up
from scenarios.questions.what_if import LEVERS
from scenarios.runner import Runner
from scenarios.scenario import Scenario, check_targets, hit_by

_CAPITAL_SCAN = np.append(0, np.geomspace(1e-4, 1, 30))


@dataclass(frozen=True)
class PolicyResult(Result):
    """`cases` has a row for the `baseline`, `no_action`, each lever and `all_levers`: the subject's `value`, and the
    system's outcomes.

    `amounts` has the money that each lever takes. `capital_needed` is the share of assets that alone would keep the
    outcome within the limit, or None if no amount would. `institutions` has each one's outcome in every case.
    """

    scenario: Scenario
    supported: Scenario
    date: pd.Timestamp
    limit: Limit
    sizes: dict[str, float]
    amounts: dict[str, float]
    cases: pd.DataFrame
    institutions: pd.DataFrame
    capital_needed: float | None
    warnings: tuple[str, ...]


def _with_securities(runner: Runner, amounts: Array) -> Study:
    """The study with more Level 1 securities in each institution's latest return, as a line item or in the total."""
    latest = latest_items(runner.study, runner.settings, "lcr")
    totals = latest.loc[latest["item"] == "level1", "institution"]
    returns = latest[["date", "institution"]].drop_duplicates()
    added = returns.assign(
        item=np.where(returns["institution"].isin(totals), "level1", "l1_securities"),
        amount=returns["institution"].map(dict(zip(runner.who["institution"], amounts, strict=True))).fillna(0.0),
    )
    given = runner.study.tables["liquidity_items"].merge(returns)
    items = pd.concat([given.assign(item=given["item"].str.lower()), added])
    summed = items.groupby(["date", "institution", "item"], as_index=False)["amount"].sum()
    return runner.study.with_tables(liquidity_items=summed)


def _buffered(base: Baseline, shares: Array, switches: Mapping[str, Array]) -> tuple[Baseline, Array]:
    swapped = np.minimum(shares * base["total_assets"], base["illiquid_assets"])
    moved = {"liquid_assets": base["liquid_assets"] + swapped, "illiquid_assets": base["illiquid_assets"] - swapped}
    return base.changed(**moved, **switches), swapped


def _pulled(runner: Runner, levers: Collection[str], supported: Array) -> tuple[Runner, Array]:
    """The system with these levers pulled and no other, and the capital to add to it."""
    size = {name: supported * runner.settings.fraction(name) * (name in levers) for name in LEVERS}
    switches, base = {name: supported & (name in levers) for name in SWITCHES}, runner.base
    if isinstance(base, Banks):
        swapped, market = np.minimum(size["buffer_added"] * base["total_assets"], base["loans"]), base.market
        if market is not None:
            own = {name: on[base.listed] for name, on in switches.items()}
            market, _ = _buffered(market, size["buffer_added"][base.listed], own)
        held = np.fmax(base["loans"], base["loans_held"])  # The loans that are left keep their price.
        base = replace(base, market=market).changed(
            cash=base["cash"] + swapped, loans=base["loans"] - swapped, loans_held=held, **switches
        )
    else:
        base, swapped = _buffered(base, size["buffer_added"], switches)
        if swapped.any() and runner.subject.outcome in LCR_OUTCOMES:
            runner = replace(runner, study=_with_securities(runner, swapped))
    haircut = np.maximum(runner.for_each(runner.shocks["haircut"]) - size["haircut_relief"], 0)
    return replace(runner, base=base, shocks=runner.shocks | {"haircut": haircut}), size["capital_added"]


def _amounts(plain: Runner, whole: Runner, capital: Array) -> dict[str, float]:
    """The money that each lever takes."""
    base, of_banks = plain.base, isinstance(plain.base, Banks)
    assets, buffer = ("total_assets", "cash") if of_banks else ("asset_value", "liquid_assets")
    return {
        "capital_added": float(capital @ (base[assets] * base["complete"] if of_banks else base[assets])),
        "buffer_added": float(np.nansum(whole.base[buffer] - base[buffer])),
        "haircut_relief": float(
            np.nansum((plain.shocks["haircut"] - whole.shocks["haircut"]) * base["secured_funding"])
        ),
    }


def _support_amounts(case: str, system: Runner, run: Any) -> float:
    """The uninsured deposits that are guaranteed, or what banks draw from the central bank."""
    if case == "deposit_guarantee":
        return float(np.nansum(system.base["uninsured_deposits"] * system.base[case]))
    return (
        float(np.nansum(run.sources.drawn(run.cash_needed, run.sources.lent)[0])) if isinstance(run, Ladder) else np.nan
    )


def _capital_needed(runner: Runner, limit: Limit, supported: Array) -> float | None:
    def holds(_: Array, shares: Array) -> Array:
        return ~limit.breached(
            runner.values({}, capital=shares[:, None] * supported, must_settle=False)[:, limit.subject.column]
        )

    enough = np.flatnonzero(holds(_CAPITAL_SCAN, _CAPITAL_SCAN))[:1]
    if not enough.size:
        return None
    return rounded_up(
        narrow(holds, _CAPITAL_SCAN[np.maximum(enough - 1, 0)], _CAPITAL_SCAN[enough], limit.precision)[0]
    )


@question
def try_levers(runner: Runner) -> PolicyResult:
    """The scenario with no action, with each lever alone, and with all together.

    Lending and a guarantee are tried where banks report securities or uninsured deposits.

    Parameters: `scenario`, `outcome`, `outcome_limit`, `capital_added`, `buffer_added`, `haircut_relief`.
    Returns: the `cases`, and the `capital_needed` to hold the limit.
    Source: docs/scenarios.md.
    """
    settings, limit, base = runner.settings, chosen_limit(runner), runner.base
    whom = supported_by(settings)
    check_targets(whom, listing(runner.study))
    supported, with_lcr = hit_by(whom, base.rows), limit.subject.outcome in LCR_OUTCOMES
    outcomes = [name for name in runner.outcomes if with_lcr or name not in LCR_OUTCOMES]
    needs = dict(zip(SWITCHES, ("securities", "uninsured_deposits"), strict=True))
    switches = [name for name, item in needs.items() if base.bonds is not None and np.nansum(base[item]) > 0]
    tried = {"no_action": (), **{lever: (lever,) for lever in (*LEVERS, *switches)}, "all_levers": (*LEVERS, *switches)}

    systems = {name: _pulled(runner, levers, supported) for name, levers in tried.items()}
    plain = systems["no_action"][0]
    drawn: dict[str, float] = {}
    systems = {"baseline": (replace(plain, shocks=runner.calm), 0.0 * supported), **systems}
    cases, each = {}, {}
    for case, (system, capital) in systems.items():
        run = next(system.runs({}, capital=capital))
        values = {name: system.read(name, *run)[0] for name in outcomes}
        chosen = values[limit.subject.outcome]
        cases[case] = {"value": chosen[limit.subject.column], **{name: row[0] for name, row in values.items()}}
        each[case] = chosen[1:]
        drawn |= {case: _support_amounts(case, system, run[1])} if case in switches else {}

    whole, capital = systems["all_levers"]
    warnings = [] if supported.any() else ["The levers support nobody: all their targets are left out at this date."]
    if settings["haircut_relief"] and not (plain.shocks["haircut"] * supported).any():
        warnings.append("Haircut relief does nothing here, because haircuts do not rise for those supported.")
    return PolicyResult(
        scenario=runner.scenario,
        supported=whom,
        date=runner.date,
        limit=limit,
        sizes={name: settings[name] for name in LEVERS},
        amounts=_amounts(plain, whole, capital) | drawn,
        cases=pd.DataFrame.from_dict(cases, orient="index"),
        institutions=runner.who.assign(supported=supported, **each),
        capital_needed=_capital_needed(plain, limit, supported),
        warnings=(*warnings, *plain.cautions({}), *base.warnings),
    )
