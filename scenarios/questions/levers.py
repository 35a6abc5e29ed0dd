"""What helps: a scenario's outcome with and without capital, a larger buffer, relief on haircuts and public support."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.institutions.listing import listing
from ews.institutions.ratios import latest_items
from ews.results import Result
from ews.study.study import Study
from scenarios.engine.batch import SUPPORT, Batch
from scenarios.engine.channels import SEARCH
from scenarios.engine.funding import SWITCHES
from scenarios.engine.funding import supported as supported_by
from scenarios.engine.group import Group
from scenarios.engine.outcomes import available, read
from scenarios.engine.run import State, run
from scenarios.engine.system import System
from scenarios.notes import answers
from scenarios.outcomes import LCR_OUTCOMES
from scenarios.questions.inquiry import Inquiry, question
from scenarios.questions.limits import Limit, chosen_limit, narrow, rounded_up
from scenarios.questions.what_if import LEVERS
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


def _with_securities(inquiry: Inquiry, amounts: Array) -> Study:
    """The study with more Level 1 securities in each institution's latest return, as a line item or in the total."""
    latest = latest_items(inquiry.study, inquiry.settings, "lcr")
    totals = latest.loc[latest["item"] == "level1", "institution"]
    returns = latest[["date", "institution"]].drop_duplicates()
    added = returns.assign(
        item=np.where(returns["institution"].isin(totals), "level1", "l1_securities"),
        amount=returns["institution"].map(dict(zip(inquiry.who["institution"], amounts, strict=True))).fillna(0.0),
    )
    given = inquiry.study.tables["liquidity_items"].merge(returns)
    items = pd.concat([given.assign(item=given["item"].str.lower()), added])
    summed = items.groupby(["date", "institution", "item"], as_index=False)["amount"].sum()
    return inquiry.study.with_tables(liquidity_items=summed)


def _pulled(inquiry: Inquiry, levers: Collection[str], whom: Scenario) -> tuple[System, Batch]:
    """The system and its shocks, with these levers pulled for `whom`, and no other."""
    system = inquiry.system
    settings = inquiry.settings
    buffer = settings.fraction("buffer_added") if "buffer_added" in levers else 0.0

    def swapped(group: Group, source: str) -> Array:
        return np.minimum(np.where(hit_by(whom, group.rows), buffer, 0) * group["total_assets"], group[source])

    def switches(group: Group) -> dict[str, Array]:
        return {name: hit_by(whom, group.rows) & (name in levers) for name in SWITCHES}

    if listed := system.listed:
        amounts = swapped(listed, "illiquid_assets")
        liquid = listed["liquid_assets"] + amounts
        illiquid = listed["illiquid_assets"] - amounts
        system = replace(
            system, listed=listed.changed(liquid_assets=liquid, illiquid_assets=illiquid, **switches(listed))
        )
        if amounts.any() and inquiry.subject.outcome in LCR_OUTCOMES:
            system = replace(system, study=_with_securities(inquiry, amounts))
    if banks := system.banks:
        amounts = swapped(banks, "loans")
        held = np.fmax(banks["loans"], banks["loans_held"])  # The loans that are left keep their price.
        cash = banks["cash"] + amounts
        loans = banks["loans"] - amounts
        system = replace(system, banks=banks.changed(cash=cash, loans=loans, loans_held=held, **switches(banks)))
    return system, inquiry.batch.plus(whom, {name: settings[name] for name in SUPPORT if name in levers})


def _amounts(states: Mapping[str, State]) -> dict[str, float]:
    """The money that each lever takes. A guarantee's is the deposits that it covers, and lending's what is drawn."""
    plain = states["no_action"]
    whole = states["all_levers"]
    group = plain.system.group
    helped = whole.system.group
    assets, buffer = ("total_assets", "cash") if plain.ladder else ("asset_value", "liquid_assets")
    amounts = {
        "capital_added": whole.shocks["capital_added"] * group[assets],
        "buffer_added": helped[buffer] - group[buffer],
        "haircut_relief": (plain.shocks["haircut"] - whole.shocks["haircut"]) * group["secured_funding"],
    }
    if "central_bank_lending" in states and (lent := states["central_bank_lending"].ladder):
        amounts["central_bank_lending"] = lent.sources.drawn(lent.cash_needed, lent.sources.lent)[0]
    if "deposit_guarantee" in states:
        amounts["deposit_guarantee"] = np.where(helped["deposit_guarantee"], group["uninsured_deposits"], 0)
    tried = [name for name in (*LEVERS, *SWITCHES) if name in states]
    return {name: float(np.nansum(amounts[name])) if name in amounts else np.nan for name in tried}


def _capital_needed(inquiry: Inquiry, limit: Limit, whom: Scenario) -> float | None:
    def holds(_: Array, shares: Array) -> Array:
        batch = inquiry.batch.plus(whom, {"capital_added": 100 * shares})
        return ~limit.breached(inquiry.values(batch, SEARCH)[:, limit.subject.column])

    enough = np.flatnonzero(holds(_CAPITAL_SCAN, _CAPITAL_SCAN))[:1]
    if not enough.size:
        return None
    too_little = _CAPITAL_SCAN[np.maximum(enough - 1, 0)]
    return rounded_up(narrow(holds, too_little, _CAPITAL_SCAN[enough], limit.precision)[0])


def _switches_to_try(system: System) -> list[str]:
    group = system.group
    if group.bonds is None:
        return []
    needs = {"central_bank_lending": "securities", "deposit_guarantee": "uninsured_deposits"}
    return [name for name, item in needs.items() if np.nansum(group[item]) > 0]


@question
def try_levers(inquiry: Inquiry) -> PolicyResult:
    """The scenario with no action, with each lever alone, and with all together.

    Lending and a guarantee are tried where banks report securities or uninsured deposits.

    Parameters: `scenario`, `outcome`, `outcome_limit`, `capital_added`, `buffer_added`, `haircut_relief`.
    Returns: the `cases`, and the `capital_needed` to hold the limit.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, try_levers
    >>> result = try_levers(open_study(), Scenario({"equity": 60}), {"outcome_limit": 2})
    >>> round(result.capital_needed, 3)
    0.022
    """
    settings = inquiry.settings
    limit = chosen_limit(inquiry)
    subject = limit.subject
    whom = supported_by(settings)
    check_targets(whom, listing(inquiry.study))
    levers = (*LEVERS, *_switches_to_try(inquiry.system))
    tried = {"no_action": (), **{lever: (lever,) for lever in levers}, "all_levers": levers}
    pulled = {case: _pulled(inquiry, chosen, whom) for case, chosen in tried.items()}
    plain = replace(inquiry, system=pulled["no_action"][0])
    states = {"baseline": run(plain.system, Batch())} | {case: run(*pair) for case, pair in pulled.items()}

    outcomes = available(inquiry.system)
    if subject.outcome not in LCR_OUTCOMES:
        outcomes = [name for name in outcomes if name not in LCR_OUTCOMES]
    cases = {}
    each = {}
    for case, state in states.items():
        values = {name: read(state, name)[0] for name in outcomes}
        cases[case] = {"value": values[subject.outcome][subject.column]} | {n: row[0] for n, row in values.items()}
        each[case] = values[subject.outcome][1:]

    supported = hit_by(whom, inquiry.group.rows)
    warnings = [] if supported.any() else [answers.NOBODY_SUPPORTED]
    if settings["haircut_relief"] and not (supported & (states["no_action"].shocks["haircut"] > 0)).any():
        warnings.append(answers.NO_RELIEF)
    return PolicyResult(
        scenario=inquiry.scenario,
        supported=whom,
        date=inquiry.group.date,
        limit=limit,
        sizes={name: settings[name] for name in LEVERS},
        amounts=_amounts(states),
        cases=pd.DataFrame.from_dict(cases, orient="index"),
        institutions=inquiry.who.assign(supported=supported, **each),
        capital_needed=_capital_needed(plain, limit, whom),
        warnings=plain.notes(states["no_action"], *warnings),
    )
