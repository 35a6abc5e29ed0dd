"""Replay a past period's market moves today, and test the chain against what followed them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import Parameters, analysis, prepare
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.institutions.calibration import calibrate
from ews.institutions.inputs import equity_days, require_listed
from ews.parameters import Settings
from ews.results import Brief, Result, Summary, reasons_in
from ews.stress_index.survey import listed_events
from ews.study.study import Study
from ews.text import day, number, percent
from scenarios.run import StressResult, measure_impact, stress
from scenarios.scenario import SHOCKS, Scenario
from scenarios.shock_history import FACTORS, HORIZON_MONTHS, as_shock, level_at, levels

_RIVALS = {"no_change": (), "volatility": ("volatility",), "index_and_volatility": ("volatility", "equity")}


@dataclass(frozen=True)
class Period(Brief):
    """The market's moves from the close of `start` to the close of `end`, as a scenario. `event` may be empty."""

    event: str
    start: pd.Timestamp
    end: pd.Timestamp
    scenario: Scenario
    warnings: tuple[str, ...]


class Replay(Result, tuple[Period, StressResult]):
    """A pair: the period, and the result of its moves."""

    def __repr__(self) -> str:
        return f"Replay({self[0]!r}, <StressResult>)"

    def _outline(self) -> Summary:
        chosen, result = self
        summary = result.summary()
        figures = {"Moves of": f"{day(chosen.start)} to {day(chosen.end)}", **summary.figures}
        return replace(summary, figures=figures, warnings=(*chosen.warnings, *summary.warnings))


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

    def _outline(self) -> Summary:
        errors = self.errors
        figures = {
            "Market moves": self.period.scenario.described,
            "Survivors scored": number(len(self.institutions), 0),
            "Their realised default probability": percent(self.realised_pd),
        }
        table = {
            "Prediction": (name.replace("_", " ").capitalize() for name in errors.index),
            "Mean error in distance (s.d.)": map(number, errors["error"]),
            "Too safe by (s.d.)": map(number, errors["bias"]),
            "Default probability": map(percent, errors["pd"]),
        }
        title = f"Back-test of the chain, {day(self.period.start)} to {day(self.period.end)}"
        return Summary(title, figures, table, reasons_in(self.dropped_out, lead="Not scored, "))


def _measure(study: Study, settings: Settings, start: pd.Timestamp, end: pd.Timestamp) -> dict[str, float]:
    table = levels(study, settings).table
    first, last = level_at(table, pd.DatetimeIndex([start, end]))
    sizes = {name: float(as_shock(name, change)) for name, change in zip(table, last - first, strict=True)}
    return {name: size for name, size in sizes.items() if np.isfinite(size)}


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
    sizes, warnings = {}, []
    for name in (name for name in FACTORS if name in (wanted or FACTORS)):
        shock = SHOCKS[name]
        if name not in measured:
            warnings.append(f"Not replayed, for want of data on both dates: {shock.label.lower()}.")
            continue
        sizes[name] = float(f"{np.clip(measured[name], shock.low, shock.high):.6g}")
        if not shock.low <= measured[name] <= shock.high:
            warnings.append(f"The move in {shock.label.lower()} was beyond the shock's range, and is cut to it.")
    if "funding_spread" in sizes:
        spread = quoted(levels(study, settings).spread)
        warnings.append(f"The funding spread's move is that of the indicator {spread}, taken as percent.")
    warnings.append("A replay holds only market moves from the first date to the last: no haircut, loss or run-off.")
    if event and end == study.as_of:
        late = "This event was still under way at the as-of date, so its name and start were chosen with hindsight."
        warnings.append(Concern.HINDSIGHT.mark(late))
    title = event or f"{start:%Y-%m-%d} to {end:%Y-%m-%d}"
    return Period(event, start, end, Scenario(sizes, name=f"Replay of {title}"[:200]), tuple(warnings))


def replay(study: Study, parameters: Parameters = None) -> Replay:
    """A past period's moves, applied at the as-of date.

    Parameters: `replay_event`, `replay_from`, `replay_to`.
    Returns: a pair of the period and the stress test of its moves.
    Source: docs/scenarios.md.
    """
    chosen = period(study, parameters)
    return Replay((chosen, stress(study, chosen.scenario, parameters)))


@analysis
def backtest_chain(study: Study, settings: Settings) -> ChainBacktest:
    """Apply a period's moves at its first date, and set the prediction beside the calibration at its last.

    Parameters: `replay_event`, `replay_from`, `replay_to`.
    Returns: predicted and realised distances in `institutions`, and their `errors`.
    Source: docs/scenarios.md.
    """
    require_listed(study, "The back-test")
    return _backtest(study, study.with_tables(), settings)


def _backtest(study: Study, past: Study, settings: Settings) -> ChainBacktest:
    """`past` is a copy of the study, so that other dates do not push the visitor's own out of memory."""
    chosen = period(study, settings)
    measured = period(study, settings.updated({"replay_shocks": ()})).scenario
    days = equity_days(study)
    if days.empty or chosen.start < days[0] or chosen.end > days[-1] + pd.offsets.MonthEnd(0):
        within = f" from {day(days[0])} to {day(days[-1])}" if len(days) else ""
        raise CannotCompute(f"The institutions' prices do not cover this period. Choose an event or dates{within}.")
    then = settings.updated({"as_of": chosen.start})
    rivals = {name: measured.scaled(dict.fromkeys(shocks, 1.0)) for name, shocks in _RIVALS.items()}
    impacts = {
        name: measure_impact(past.until(chosen.start), then, scenario)[0]
        for name, scenario in (rivals | {"replayed": chosen.scenario}).items()
    }
    after = calibrate(past, settings.updated({"as_of": chosen.end}))
    before = impacts["replayed"].baseline
    survived = before["institution"].isin(after.institutions["institution"])
    if not survived.any():
        raise CannotCompute("No institution can be measured on both dates, so there is nothing to compare.")
    realised = after.institutions.set_index("institution").loc[before["institution"][survived]]
    distance, weights = realised["distance_to_default"].to_numpy(), before["total_liabilities"][survived]

    def scored(rows: pd.DataFrame) -> dict[str, float]:
        misses = rows["distance_to_default"] - distance
        return {"error": misses.abs().mean(), "bias": misses.mean(), "pd": np.average(rows["pd"], weights=weights)}

    rows = before[["institution", "name", "sector"]].assign(
        before=before["distance_to_default"], predicted=impacts["replayed"].stressed["distance_to_default"]
    )
    dropped = rows[~survived].merge(after.left_out[["institution", "reason"]], on="institution", how="left")
    caution = "The back-test is given the market's realised move, and scores survivors only. It is not a forecast."
    return ChainBacktest(
        period=chosen,
        institutions=rows[survived].assign(realised=distance).sort_values("realised", ignore_index=True),
        errors=pd.DataFrame({name: scored(impact.stressed[survived]) for name, impact in impacts.items()}).T,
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
