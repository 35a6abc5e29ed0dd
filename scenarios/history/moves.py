"""The market's past moves, as shocks.

Four shocks have a history. Each follows a level whose changes add up over time: the rate and a spread in percent,
and the logs of the index and of its volatility.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import STALE_DAYS, months_before
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study
from ews.warning.option import window_volatility
from scenarios.scenario import SHOCKS, Scenario

FACTORS = ("rates", "volatility", "equity", "funding_spread")
HORIZON_MONTHS = 3
MIN_DAYS = 500  # Overlapping changes: about two years, or eight that do not overlap.
NO_SPREAD = "none"
_CARRIED_DAYS = 35  # A monthly rate or spread holds until the next.


@dataclass(frozen=True)
class Levels:
    """`table` has a column for each factor that the study can measure, by trading day. `spread` names its indicator."""

    table: pd.DataFrame
    spread: str | None


@dataclass(frozen=True)
class History(CompactRepr):
    """Overlapping changes in the levels over three months and over one, by their last day. No value is missing."""

    changes: pd.DataFrame
    monthly: pd.DataFrame
    spread: str | None
    warnings: tuple[str, ...]

    @property
    def factors(self) -> list[str]:
        return list(self.changes.columns)

    @property
    def start(self) -> pd.Timestamp:
        return months_before(self.changes.index[:1], HORIZON_MONTHS)[0]

    @property
    def end(self) -> pd.Timestamp:
        return self.changes.index[-1]


def as_shock(name: str, change: Array) -> Array:
    """A change in a factor's level as a shock, in the unit that people type."""
    if name == "volatility":
        return 100 * np.expm1(change)
    return -100 * np.expm1(change) if name == "equity" else 100 * change


def as_change(name: str, shock: float) -> float:
    if name == "volatility":
        return float(np.log1p(shock / 100))
    return float(np.log1p(-shock / 100)) if name == "equity" else shock / 100


def _spread_indicator(study: Study, settings: Settings) -> str | None:
    named = settings["history_spread"]
    known = list(study.tables.get("indicators", ()))
    if named in known:
        return named
    if named.lower() == NO_SPREAD:
        return None
    if named:
        remedy = suggestion(named, known) if known else "It has no table 'indicators'."
        raise InputError(f"'history_spread': the study has no indicator {quoted(named)}. {remedy}")
    segments = study.tables.get("segments", pd.DataFrame()).reindex(columns=["indicator", "stress_when", "moves_with"])
    marked = segments[(segments["moves_with"] == "funding_spread") & (segments["stress_when"] == "high")]
    return min(set(marked["indicator"]) & set(known), default=None)


@analysis
def levels(study: Study, settings: Settings) -> Levels:
    (market,) = study.require("The history of shocks", "market")
    closes = market["close"].dropna()
    spread = _spread_indicator(study, settings)
    if len(closes) < 2:
        raise CannotCompute("The market table has no history up to the as-of date. Choose a later date.")
    days = closes.index

    def carried(series: pd.Series) -> pd.Series:
        return series.dropna().reindex(days, method="ffill", tolerance=pd.Timedelta(days=_CARRIED_DAYS))

    volatility = window_volatility(closes, days, settings["history_volatility_months"])
    columns = {
        "rates": carried(market["rate"]) if "rate" in market else np.nan,
        "volatility": np.log(np.where(volatility > 1e-9, volatility, np.nan)),
        "equity": np.log(closes),
        "funding_spread": carried(study.tables["indicators"][spread]) if spread else np.nan,
    }
    return Levels(pd.DataFrame(columns, index=days).dropna(axis=1, how="all"), spread)


def level_at(table: pd.DataFrame, dates: pd.DatetimeIndex) -> Array:
    """Each date's levels, from the last trading day on or shortly before it."""
    position = table.index.get_indexer(dates, method="ffill", tolerance=pd.Timedelta(days=STALE_DAYS))
    return np.where(position[:, None] < 0, np.nan, table.to_numpy()[position])


def _changes(table: pd.DataFrame, months: int) -> pd.DataFrame:
    return table - level_at(table, months_before(table.index, months))


@analysis
def shock_history(study: Study, settings: Settings) -> History:
    """The days on which every usable factor has a three-month change."""
    measured = levels(study, settings)
    start = settings["history_from"]
    table = measured.table if start is None else measured.table.loc[pd.Timestamp(start) :]
    changes = _changes(table, HORIZON_MONTHS) if len(table) else table
    usable = [name for name in changes if changes[name].count() >= MIN_DAYS and changes[name].std() > 1e-9]
    changes = changes[usable].dropna()
    if not usable or len(changes) < MIN_DAYS:
        raise CannotCompute(
            f"The history of shocks needs {MIN_DAYS} trading days with three-month changes in the index, its "
            "volatility, the rate and the spread. Choose a later as-of date, a longer history or no spread."
        )
    spread = measured.spread if "funding_spread" in usable else None
    warnings = []
    if lacking := [SHOCKS[name].label.lower() for name in FACTORS if name not in usable]:
        warnings.append(f"The study has too little history, or none, of: {', '.join(lacking)}.")
    if spread:
        warnings.append(f"The funding spread's history is that of the indicator {quoted(spread)}, taken as percent.")
    monthly = _changes(table[usable], 1).loc[changes.index].dropna()
    return History(changes, monthly, spread, tuple(warnings))


def standing(history: History, scenario: Scenario) -> pd.DataFrame:
    """For each shock's `size`, the `share` of three-month periods with a move as large in that direction.

    `record` is the largest such move, and `record_end` its last day. A shock with no history has none of these.
    Of several parts, the largest in size counts, on top of what hits everyone.
    """
    rows = []
    parts = (scenario, *scenario.parts)
    for name in scenario.shock_names:
        common = sum(part.shocks.get(name, 0.0) for part in parts if not part.targeted)
        size = max([common, *(common + part.shocks.get(name, 0.0) for part in parts if part.targeted)], key=abs)
        row = {"shock": name, "size": size}
        if name in history.factors and size:
            moves = as_shock(name, history.changes[name].to_numpy())
            along = np.sign(size) * moves
            most = along.argmax()
            share = float(np.mean(along >= abs(size) - 1e-9))
            row |= {"share": share, "record": moves[most], "record_end": history.changes.index[most]}
        rows.append(row)
    return pd.DataFrame(rows, columns=["shock", "size", "share", "record", "record_end"])
