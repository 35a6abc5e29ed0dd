"""Test the engine against what followed a past period's market moves."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.institutions.calibration import calibrate
from ews.institutions.inputs import equity_days, require_listed
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import day
from scenarios.engine.batch import Batch
from scenarios.engine.channels import Channels
from scenarios.engine.market import Market
from scenarios.engine.run import opening_state, step
from scenarios.engine.system import Shocks, System
from scenarios.history.moves import FACTORS, level_at, levels
from scenarios.history.own_moves import OWN_SHOCKS, moves_of_others
from scenarios.questions.replays import Period, in_range, index_moves, period
from scenarios.scenario import Scenario, as_fraction

_RIVALS = {"no_change": (), "volatility": ("volatility",), "index_and_volatility": ("volatility", "equity")}


@dataclass(frozen=True)
class ChainBacktest(Result):
    """`institutions` has each survivor's distance to default `before`, `predicted` and `realised`.

    `errors` has a row for each prediction, `replayed` being the period's own: the mean absolute `error`, the `bias`
    (above zero is too safe) and the survivors' `pd`. PDs are weighted by the liabilities known at their date.
    """

    period: Period
    institutions: pd.DataFrame
    errors: pd.DataFrame
    realised_pd: float
    dropped_out: pd.DataFrame
    warnings: tuple[str, ...]


@analysis
def backtest_chain(study: Study, settings: Settings) -> ChainBacktest:
    """Apply a period's moves at its first date, and set the prediction beside the calibration at its last.

    Parameters: `replay_event`, `replay_from`, `replay_to`.
    Returns: predicted and realised distances in `institutions`, and their `errors`.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import backtest_chain
    >>> backtest_chain(open_study()).errors["error"].round(2)[["no_change", "replayed"]].tolist()
    [1.99, 0.53]
    """
    require_listed(study, "The back-test")
    return _backtest(study, study.with_tables(), settings)


def _without_own_move(chosen: Period, system: System) -> Shocks:
    """The period's shocks, with each firm left out of its own, which would give the answer away."""
    shocks = dict(system.shocks(Batch.of(chosen.market)).listed)
    others = moves_of_others(chosen.own_moves, system.group.rows["institution"])
    for name in OWN_SHOCKS:
        if name in (system.settings["replay_shocks"] or FACTORS):
            shocks[name] = np.where(others[name].isna(), shocks[name], as_fraction(name, others[name].to_numpy()))
    return Shocks(listed=shocks, banks={})


def _predicted(system: System, shocks: Shocks) -> Market:
    market = step(opening_state(system), shocks, Channels(defaults=False)).market
    assert market
    return market


def _backtest(study: Study, past: Study, settings: Settings) -> ChainBacktest:
    """`past` is a copy of the study, so that other dates do not push the visitor's own out of memory."""
    chosen = period(study, settings)
    days = equity_days(study)
    if days.empty or chosen.start < days[0] or chosen.end > days[-1] + pd.offsets.MonthEnd(0):
        within = f" from {day(days[0])} to {day(days[-1])}" if len(days) else ""
        raise CannotCompute(f"The institutions' prices do not cover this period. Choose an event or dates{within}.")
    system = System.of_listed(past, settings.updated({"as_of": chosen.start}))
    index = Scenario(in_range(index_moves(study, settings, chosen.start, chosen.end), FACTORS))
    rivals = {name: index.scaled(dict.fromkeys(moved, 1.0)) for name, moved in _RIVALS.items()}
    shocks = {name: system.shocks(Batch.of(scenario)) for name, scenario in rivals.items()}
    shocks["replayed"] = _without_own_move(chosen, system)
    runs = {name: _predicted(system, sizes) for name, sizes in shocks.items()}
    before = system.group.rows
    after = calibrate(past, settings.updated({"as_of": chosen.end}))
    survived = before["institution"].isin(after.institutions["institution"])
    if not survived.any():
        raise CannotCompute("No institution can be measured on both dates, so there is nothing to compare.")
    realised = after.institutions.set_index("institution").loc[before["institution"][survived]]
    distance = realised["distance_to_default"].to_numpy()
    weights = before["total_liabilities"][survived]

    def scored(run: Market) -> dict[str, float]:
        misses = run.distance_to_default[0, survived] - distance
        predicted_pd = np.average(run.pd[0, survived], weights=weights)
        return {"error": np.abs(misses).mean(), "bias": misses.mean(), "pd": predicted_pd}

    rows = before[["institution", "name", "sector"]].assign(
        before=before["distance_to_default"], predicted=runs["replayed"].distance_to_default[0]
    )
    dropped = rows[~survived].merge(after.left_out[["institution", "reason"]], on="institution", how="left")
    return ChainBacktest(
        period=chosen,
        institutions=rows[survived].assign(realised=distance).sort_values("realised", ignore_index=True),
        errors=pd.DataFrame({name: scored(run) for name, run in runs.items()}).T,
        realised_pd=float(np.average(realised["pd"], weights=realised["total_liabilities"])),
        dropped_out=dropped,
        warnings=chosen.warnings,
    )


@analysis
def backtest_record(study: Study, settings: Settings) -> pd.DataFrame:
    """The back-test over every calendar half-year that can be measured, so that no period is picked for its result."""
    require_listed(study, "The back-test")
    days = equity_days(study)
    ends = pd.date_range(days.min(), study.today, freq="QE") if len(days) else pd.DatetimeIndex([])
    index = levels(study, settings).table[["equity"]]
    ends = ends[(ends.month % 6 == 0) & np.isfinite(level_at(index, ends)[:, 0])]
    past = study.with_tables()
    rows = []
    for done, (start, end) in enumerate(pairwise(ends), 1):
        progress.report("Back-testing each half-year", done, len(ends) - 1)
        dates = {"replay_event": "", "replay_from": start, "replay_to": end}
        try:
            result = _backtest(study, past, settings.updated(dates))
        except CannotCompute:
            continue
        own = result.errors.loc["replayed"]
        rows.append(
            {
                "start": start,
                "end": end,
                "survivors": len(result.institutions),
                **own[["error", "bias"]],
                "no_change_error": result.errors.at["no_change", "error"],
                "predicted_pd": own["pd"],
                "realised_pd": result.realised_pd,
            }
        )
    if not rows:
        raise CannotCompute("No half-year has institutions that can be measured at both its ends.")
    return pd.DataFrame(rows)
