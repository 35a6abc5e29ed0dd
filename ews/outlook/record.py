"""How the scores and colours, each as known at the time, bore on the crises that followed."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.evaluation import Observations, Record, before_crisis, record
from ews.evaluation.labels import quarter_number
from ews.evaluation.thresholds import confusion
from ews.outlook.thresholds import LEAST_CRISES
from ews.parameters import Settings
from ews.stats.roc import auc

# Data that begin after the wars have few scores at first, so those years stay out of the record and the colours' rates.
RECORD_FROM, COLOURS_FROM = 1985, 1990
WARS = (*range(1914, 1920), *range(1939, 1948))  # With their aftermath. Credit and prices were controlled.
PEACE = WARS[-1] + 1
SPLIT_YEAR = 2002  # From here on, the quarters lead up to the crises of 2008.
PERIOD = ["period", "quarters", "crises", "auc", "credit_gap_auc", "hit_rate", "false_alarm_rate"]


@dataclass(frozen=True, kw_only=True)
class OutlookRecord(Record):
    """A `Record` of the quarters whose outcomes were known on `known_on`. Its episodes are crises.

    `credit_gap_auc` is the gap's alone, and `auc_beside_gap` the score's on the same quarters. Colours are judged
    from `colours_start`. Of the `crises_judged`, whose whole run-up lies in those quarters, `crises_warned` had an
    amber or red quarter in it. `decades` and `eras` have a row for each period.
    """

    known_on: pd.Timestamp
    decades: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PERIOD))
    eras: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PERIOD))
    credit_gap_auc: float | None = None
    auc_beside_gap: float | None = None
    colours_start: pd.Timestamp | None = None
    crises_judged: int = 0
    crises_warned: int = 0


def _auc(rows: pd.DataFrame, column: str) -> float | None:
    values = rows[column].to_numpy()
    held = ~np.isnan(values)
    return auc(values[held], rows["event"].to_numpy()[held]).value


def _crises(rows: pd.DataFrame) -> int:
    return int(rows["crisis"][rows["event"]].nunique())


def _periods(rows: pd.DataFrame, names: Array) -> pd.DataFrame:
    found = []
    for name, part in rows.groupby(names, sort=False):
        status = part["status"].to_numpy()
        coloured = pd.notna(status)
        rates = confusion(status[coloured] != "green", part["event"].to_numpy()[coloured])
        areas = _auc(part, "score"), _auc(part, "gap")
        found.append((name, len(part), _crises(part), *areas, rates.hit_rate, rates.false_alarm_rate))
    return pd.DataFrame(found, columns=PERIOD).astype(dict.fromkeys(PERIOD[3:], float))


def _whole_run_ups(rows: pd.DataFrame, horizon: int) -> pd.DataFrame:
    """The quarters before those crises whose whole run-up lies among these rows."""
    if rows.empty:
        return rows
    now = quarter_number(rows["date"])
    starts = now + rows["ahead"]
    return rows[rows["event"] & (starts - horizon >= now.min()) & (starts - 1 <= now.max())]


def _overall(scored: Observations, status: pd.Series, horizon: int) -> Record:
    found = record(scored, status, outcome=f"a banking crisis began within {horizon} quarters")
    if found.auc is None:
        which = "all" if found.events else "none"
        return replace(found, reason=f"A crisis followed {which} of the scored quarters, so there is no AUC.")
    if found.interval is None or found.episodes < LEAST_CRISES:
        return replace(found, interval=None, reason="There are too few crises or years to tell the AUC from chance.")
    return found


def _eras(years: Array) -> Array:
    middle = f"From {PEACE} to {SPLIT_YEAR - 1}" if years.min() < PEACE else f"Before {SPLIT_YEAR}"
    return np.select([years < PEACE, years < SPLIT_YEAR], ["Before 1939", middle], f"From {SPLIT_YEAR}")


def record_of(cases: pd.DataFrame, day: pd.Timestamp, settings: Settings) -> OutlookRecord:
    """The record of cases with a `score` and a `status`, as it stood at the end of the quarter `day`."""
    horizon = settings["outlook_horizon"]
    year = cases["date"].dt.year
    long = bool((year < PEACE).any())
    first = settings["outlook_record_from"] or (year.min() if long else RECORD_FROM)
    rows = cases[(year >= first) & ~year.isin(WARS) & (cases["date"] <= day)].sort_values("date", kind="stable")
    known = before_crisis(rows, rows["score"], horizon).known_by(day)
    rows = rows.assign(event=known.events)[known.scorable]
    if rows.empty:
        reason = f"No score from {first} on is yet {horizon} quarters old, so none can be judged."
        return OutlookRecord(known_on=day, reason=reason)
    years = rows["date"].dt.year.to_numpy()
    status = rows["status"].where(long | (years >= COLOURS_FROM), None)
    coloured = rows[status.notna()]
    run_ups = _whole_run_ups(coloured, horizon)
    return OutlookRecord(
        **vars(_overall(known[known.scorable], status, horizon)),
        known_on=day,
        decades=_periods(rows, np.char.add((years // 10 * 10).astype(str), "s")),
        eras=_periods(rows, _eras(years)),
        credit_gap_auc=_auc(rows, "gap"),
        auc_beside_gap=_auc(rows.dropna(subset="gap"), "score"),
        colours_start=None if coloured.empty else coloured["date"].min(),
        crises_judged=_crises(run_ups),
        crises_warned=_crises(run_ups[run_ups["status"] != "green"]),
    )
