"""Replay a past period's market moves today."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis, prepare
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.parameters import Settings
from ews.results import CompactRepr, Summary, summary_of
from ews.stress_index.survey import listed_events
from ews.study.study import Study
from scenarios.history.moves import FACTORS, HORIZON_MONTHS, as_shock, level_at, levels
from scenarios.history.own_moves import common_move, each_move
from scenarios.notes import replays as notes
from scenarios.questions.what_if import StressResult, stress_institutions, with_signals
from scenarios.scenario import SHOCKS, Scenario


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


def index_moves(study: Study, settings: Settings, start: pd.Timestamp, end: pd.Timestamp) -> dict[str, float]:
    table = levels(study, settings).table
    first, last = level_at(table, pd.DatetimeIndex([start, end]))
    sizes = {name: float(as_shock(name, change)) for name, change in zip(table, last - first, strict=True)}
    return {name: size for name, size in sizes.items() if np.isfinite(size)}


def in_range(moves: dict[str, float], names: Iterable[str]) -> dict[str, float]:
    return {n: float(f"{np.clip(moves[n], SHOCKS[n].low, SHOCKS[n].high):.6g}") for n in names if n in moves}


def replayable_events(study: Study, parameters: Parameters = None) -> pd.DataFrame:
    """The study's events that the market table covers, with the index's `fall` over each, in percent."""
    study, settings = prepare(study, parameters)
    events = listed_events(study, settings)
    rows = [
        (event.name, event.start, event.end, index_moves(study, settings, event.start, event.end).get("equity"))
        for event in (() if events is None else events.itertuples())
        if event.start < event.end
    ]
    return pd.DataFrame(rows, columns=["name", "start", "end", "fall"]).dropna().sort_values(["start", "name"])


def _measured_since(study: Study) -> pd.Timestamp:
    """From when a period can be back-tested, which takes a year of the institutions' own prices before it."""
    caps = study.tables.get("market_caps")
    return pd.Timestamp.min if caps is None or caps.empty else caps.index[0] + pd.DateOffset(years=1)


def _dates(study: Study, settings: Settings) -> tuple[str, pd.Timestamp, pd.Timestamp]:
    name = settings["replay_event"]
    start = settings["replay_from"]
    end = settings["replay_to"]
    events = replayable_events(study, settings).set_index("name")
    if name and name not in events.index:
        remedy = suggestion(name, events.index) if len(events) else "Give the dates to replay."
        raise InputError(f"The study has no event {quoted(name)} with market data up to the as-of date. {remedy}")
    if name:
        first, last = pd.Timestamp(start or events["start"][name]), pd.Timestamp(end or events["end"][name])
        return "" if start or end else name, first, last
    if start or end:
        if not (start and end):
            raise InputError("A replay needs both its dates, or an event. Give the other date.")
        return "", pd.Timestamp(start), pd.Timestamp(end)
    since = _measured_since(study)
    if len(events):
        covered = events[events["start"] >= since]
        name = (covered if len(covered) else events)["fall"].astype(float).idxmax()
        return name, events["start"][name], events["end"][name]
    index = levels(study, settings).table[["equity"]]
    starts = index.index - pd.DateOffset(months=HORIZON_MONTHS)
    moves = (index - level_at(index, starts))["equity"]
    if moves.isna().all():
        raise CannotCompute("The market table has under three months of history. Give the dates to replay.")
    if moves[starts >= since].notna().any():
        moves = moves.where(starts >= since)
    worst = int(np.nanargmin(moves))
    return "", starts[worst], index.index[worst]


@analysis
def period(study: Study, settings: Settings) -> Period:
    """The chosen dates or event; else the event, or failing that the three months, in which the index fell most.

    One that the institutions' own prices cover comes first.
    """
    event, start, end = _dates(study, settings)
    days = levels(study, settings).table.index
    wanted = settings["replay_shocks"]
    if start >= end:
        raise InputError(f"The replay runs from {start:%Y-%m-%d} to {end:%Y-%m-%d}. Put the earlier date first.")
    measured = index_moves(study, settings, start, end)
    if "equity" not in measured or (study.as_of is not None and end > study.as_of):
        raise InputError(
            f"The index is not known on both {start:%Y-%m-%d} and {end:%Y-%m-%d}: up to the as-of date it runs "
            f"from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}. Choose dates between them, or a later as-of date."
        )
    for name in wanted:
        if name not in FACTORS:
            raise InputError(f"'replay_shocks': {quoted(name)} has no history. {suggestion(name, FACTORS)}")
    own = each_move(study, settings, start, end)
    names = [name for name in FACTORS if name in (wanted or FACTORS)]
    moves = measured | common_move(own)
    sizes = in_range(moves, names)
    warnings = notes.on_moves(names, moves)
    if own.empty and "market_caps" in study.tables:
        warnings.append(notes.INDEX_STANDS_IN)
    if "funding_spread" in sizes:
        warnings.append(notes.spread_taken_from(levels(study, settings).spread))
    warnings.append(notes.ONLY_MARKETS)
    if event and end == study.as_of:
        warnings.append(notes.UNDER_WAY)
    title = event or f"{start:%Y-%m-%d} to {end:%Y-%m-%d}"
    scenario = Scenario(sizes, name=f"Replay of {title}"[:200])
    return Period(event, start, end, scenario, Scenario(in_range(measured, names)), own, tuple(warnings))


def replay_on_institutions(study: Study, chosen: Period, parameters: Parameters = None) -> StressResult:
    """As `stress_institutions`. The signals that are added to it follow the index."""
    return replace(stress_institutions(study, chosen.scenario, parameters), market_moves=chosen.market)


def replay(study: Study, parameters: Parameters = None) -> Replay:
    """A past period's moves, applied at the as-of date.

    Parameters: `replay_event`, `replay_from`, `replay_to`.
    Returns: a pair of the period and the stress test of its moves.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import replay
    >>> period, result = replay(open_study())
    >>> period.event
    'Lehman failure and aftermath'
    """
    chosen = period(study, parameters)
    return Replay(chosen, with_signals(study, replay_on_institutions(study, chosen, parameters)))
