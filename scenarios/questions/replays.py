"""Replay a past period's market moves today, and test the chain against what followed them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import Parameters, analysis, prepare
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.institutions.calibration import calibrate
from ews.institutions.inputs import equity_days, require_listed
from ews.parameters import Settings
from ews.results import CompactRepr, Result, Summary, summary_of
from ews.stress_index.survey import listed_events
from ews.study.study import Study
from ews.text import day
from scenarios.engine.chain import Outcome, run_chain
from scenarios.engine.listed import baseline
from scenarios.history.moves import FACTORS, HORIZON_MONTHS, as_shock, level_at, levels
from scenarios.history.own_moves import OWN_SHOCKS, common_move, each_move, moves_of_others
from scenarios.questions.what_if import StressResult, stress_institutions, with_signals
from scenarios.scenario import SHOCKS, Scenario, as_fraction, institution_shocks

_RIVALS = {"no_change": (), "volatility": ("volatility",), "index_and_volatility": ("volatility", "equity")}


@dataclass(frozen=True)
class Period(CompactRepr):
    """The moves from the close of `start` to the close of `end`, as a `scenario`. `event` may be empty.

    Its share prices and volatility are those of the institutions in `own_moves`, if that has any rows.
    `market` has the index's in their place, which are what moves the market-wide signals.
    """

    event: str
    start: pd.Timestamp
    end: pd.Timestamp
    scenario: Scenario
    market: Scenario
    own_moves: pd.DataFrame
    warnings: tuple[str, ...]


class Replay(NamedTuple):
    """A pair: the period, and the result of its moves."""

    period: Period
    result: StressResult

    def __repr__(self) -> str:
        return f"Replay({self.period!r}, <StressResult>)"

    def summary(self) -> Summary:
        return summary_of(self, (*self.period.warnings, *self.result.warnings))

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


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


def _measure(study: Study, settings: Settings, start: pd.Timestamp, end: pd.Timestamp) -> dict[str, float]:
    table = levels(study, settings).table
    first, last = level_at(table, pd.DatetimeIndex([start, end]))
    sizes = {name: float(as_shock(name, change)) for name, change in zip(table, last - first, strict=True)}
    return {name: size for name, size in sizes.items() if np.isfinite(size)}


def _in_range(moves: dict[str, float], names: Iterable[str]) -> dict[str, float]:
    return {n: float(f"{np.clip(moves[n], SHOCKS[n].low, SHOCKS[n].high):.6g}") for n in names if n in moves}


def replayable_events(study: Study, parameters: Parameters = None) -> pd.DataFrame:
    """The study's events that the market table covers, with the index's `fall` over each, in percent."""
    study, settings = prepare(study, parameters)
    events = listed_events(study, settings)
    rows = [
        (event.name, event.start, event.end, _measure(study, settings, event.start, event.end).get("equity"))
        for event in (() if events is None else events.itertuples())
        if event.start < event.end
    ]
    return pd.DataFrame(rows, columns=["name", "start", "end", "fall"]).dropna().sort_values(["start", "name"])


def _dates(study: Study, settings: Settings) -> tuple[str, pd.Timestamp, pd.Timestamp]:
    name, start, end = settings["replay_event"], settings["replay_from"], settings["replay_to"]
    events = replayable_events(study, settings).set_index("name")
    if name and name not in events.index:
        remedy = suggestion(name, events.index) if len(events) else "Give 'replay_from' and 'replay_to'."
        raise InputError(f"The study has no event {quoted(name)} with market data up to the as-of date. {remedy}")
    if name:
        first, last = pd.Timestamp(start or events["start"][name]), pd.Timestamp(end or events["end"][name])
        return "" if start or end else name, first, last
    if start or end:
        if not (start and end):
            raise InputError("A replay needs both 'replay_from' and 'replay_to', or an event. Give the other date.")
        return "", pd.Timestamp(start), pd.Timestamp(end)
    if len(events):
        name = events["fall"].astype(float).idxmax()
        return name, events["start"][name], events["end"][name]
    index = levels(study, settings).table[["equity"]]
    starts = index.index - pd.DateOffset(months=HORIZON_MONTHS)
    moves = (index - level_at(index, starts))["equity"]
    if moves.isna().all():
        raise CannotCompute("The market table has under three months of history. Give the dates to replay.")
    worst = int(np.nanargmin(moves))
    return "", starts[worst], index.index[worst]


@analysis
def period(study: Study, settings: Settings) -> Period:
    """The chosen dates or event; else the event, or failing that the three months, in which the index fell most."""
    event, start, end = _dates(study, settings)
    days, wanted = levels(study, settings).table.index, settings["replay_shocks"]
    if start >= end:
        raise InputError(f"The replay runs from {start:%Y-%m-%d} to {end:%Y-%m-%d}. Put the earlier date first.")
    measured = _measure(study, settings, start, end)
    if "equity" not in measured or (study.as_of is not None and end > study.as_of):
        raise InputError(
            f"The index is not known on both {start:%Y-%m-%d} and {end:%Y-%m-%d}: up to the as-of date it runs "
            f"from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}. Choose dates between them, or a later as-of date."
        )
    for name in wanted:
        if name not in FACTORS:
            raise InputError(f"'replay_shocks': {quoted(name)} has no history. {suggestion(name, FACTORS)}")
    own = each_move(study, settings, start, end)
    names, moves = [name for name in FACTORS if name in (wanted or FACTORS)], measured | common_move(own)
    sizes, warnings = _in_range(moves, names), []
    for name in names:
        shock = SHOCKS[name]
        if name not in moves:
            warnings.append(f"Not replayed, for want of data on both dates: {shock.label.lower()}.")
        elif not shock.low <= moves[name] <= shock.high:
            warnings.append(f"The move in {shock.label.lower()} was beyond the shock's range, and is cut to it.")
    if own.empty and "market_caps" in study.tables:
        warnings.append("The institutions' prices do not cover this period, so the index's moves stand in for theirs.")
    if "funding_spread" in sizes:
        spread = quoted(levels(study, settings).spread)
        warnings.append(f"The funding spread's move is that of the indicator {spread}, taken as percent.")
    warnings.append("A replay holds only market moves from the first date to the last: no haircut, loss or run-off.")
    if event and end == study.as_of:
        late = "This event was still under way at the as-of date, so its name and start were chosen with hindsight."
        warnings.append(Concern.HINDSIGHT.mark(late))
    title = event or f"{start:%Y-%m-%d} to {end:%Y-%m-%d}"
    scenario = Scenario(sizes, name=f"Replay of {title}"[:200])
    return Period(event, start, end, scenario, Scenario(_in_range(measured, names)), own, tuple(warnings))


def replay_on_institutions(study: Study, chosen: Period, parameters: Parameters = None) -> StressResult:
    """As `stress_institutions`. The signals that are added to it follow the index."""
    return replace(stress_institutions(study, chosen.scenario, parameters), market_moves=chosen.market)


def replay(study: Study, parameters: Parameters = None) -> Replay:
    """A past period's moves, applied at the as-of date.

    Parameters: `replay_event`, `replay_from`, `replay_to`.
    Returns: a pair of the period and the stress test of its moves.
    Source: docs/scenarios.md.
    """
    chosen = period(study, parameters)
    return Replay(chosen, with_signals(study, replay_on_institutions(study, chosen, parameters)))


@analysis
def backtest_chain(study: Study, settings: Settings) -> ChainBacktest:
    """Apply a period's moves at its first date, and set the prediction beside the calibration at its last.

    Parameters: `replay_event`, `replay_from`, `replay_to`.
    Returns: predicted and realised distances in `institutions`, and their `errors`.
    Source: docs/scenarios.md.
    """
    require_listed(study, "The back-test")
    return _backtest(study, study.with_tables(), settings)


def _without_own_move(chosen: Period, rows: pd.DataFrame, settings: Settings) -> dict[str, Array]:
    """The period's shocks, with each firm left out of its own, which would give the answer away."""
    shocks = institution_shocks(chosen.market, rows)
    others = moves_of_others(chosen.own_moves, rows["institution"])
    for name in OWN_SHOCKS:
        if name in (settings["replay_shocks"] or FACTORS):
            shocks[name] = np.where(others[name].isna(), shocks[name], as_fraction(name, others[name].to_numpy()))
    return shocks


def _backtest(study: Study, past: Study, settings: Settings) -> ChainBacktest:
    """`past` is a copy of the study, so that other dates do not push the visitor's own out of memory."""
    chosen = period(study, settings)
    days = equity_days(study)
    if days.empty or chosen.start < days[0] or chosen.end > days[-1] + pd.offsets.MonthEnd(0):
        within = f" from {day(days[0])} to {day(days[-1])}" if len(days) else ""
        raise CannotCompute(f"The institutions' prices do not cover this period. Choose an event or dates{within}.")
    then = settings.updated({"as_of": chosen.start})
    base = baseline(past, then)
    index = Scenario(_in_range(_measure(study, settings, chosen.start, chosen.end), FACTORS))
    rivals = {name: index.scaled(dict.fromkeys(moved, 1.0)) for name, moved in _RIVALS.items()}
    shocks = {name: institution_shocks(scenario, base.rows) for name, scenario in rivals.items()}
    shocks["replayed"] = _without_own_move(chosen, base.rows, settings)
    runs = {name: run_chain(base, sizes, then) for name, sizes in shocks.items()}
    after, before = calibrate(past, settings.updated({"as_of": chosen.end})), base.rows
    survived = before["institution"].isin(after.institutions["institution"])
    if not survived.any():
        raise CannotCompute("No institution can be measured on both dates, so there is nothing to compare.")
    realised = after.institutions.set_index("institution").loc[before["institution"][survived]]
    distance, weights = realised["distance_to_default"].to_numpy(), before["total_liabilities"][survived]

    def scored(run: Outcome) -> dict[str, float]:
        misses = run.distance_to_default[0, survived] - distance
        predicted_pd = np.average(run.pd[0, survived], weights=weights)
        return {"error": np.abs(misses).mean(), "bias": misses.mean(), "pd": predicted_pd}

    rows = before[["institution", "name", "sector"]].assign(
        before=before["distance_to_default"], predicted=runs["replayed"].distance_to_default[0]
    )
    dropped = rows[~survived].merge(after.left_out[["institution", "reason"]], on="institution", how="left")
    caution = "Each firm is given the others' realised move, and only survivors are scored. It is not a forecast."
    return ChainBacktest(
        period=chosen,
        institutions=rows[survived].assign(realised=distance).sort_values("realised", ignore_index=True),
        errors=pd.DataFrame({name: scored(run) for name, run in runs.items()}).T,
        realised_pd=float(np.average(realised["pd"], weights=realised["total_liabilities"])),
        dropped_out=dropped,
        warnings=(caution, *chosen.warnings),
    )


@analysis
def backtest_record(study: Study, settings: Settings) -> pd.DataFrame:
    """The back-test over every calendar half-year that can be measured, so that no period is picked for its result."""
    require_listed(study, "The back-test")
    days = equity_days(study)
    ends = pd.date_range(days.min(), study.today, freq="QE") if len(days) else pd.DatetimeIndex([])
    index = levels(study, settings).table[["equity"]]
    ends = ends[(ends.month % 6 == 0) & np.isfinite(level_at(index, ends)[:, 0])]
    past, rows = study.with_tables(), []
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
