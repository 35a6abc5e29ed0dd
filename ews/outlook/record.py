"""How the scores and colours, each as known at the time, bore on the crises that followed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array, block_indices
from ews.outlook.cases import quarter_number, settled
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stats.roc import auc
from ews.warning.thresholds import confusion

COLOURS = {"green": ["green"], "amber": ["amber"], "red": ["red"], "amber_or_red": ["amber", "red"]}
PERIOD = ["period", "quarters", "crises", "auc", "credit_gap_auc", "hit_rate", "false_alarm_rate"]


@dataclass(frozen=True)
class Followed(CompactRepr):
    """Of so many `quarters` of a colour, those `before_crisis`, and their `share`."""

    quarters: int
    before_crisis: int
    share: float | None


@dataclass(frozen=True)
class Record(CompactRepr):
    """The quarters from `start` to `end`, whose outcomes were all known on `known_on`.

    `interval` holds 95% of the AUCs of resampled years, and the score `beats_chance` if it lies above a half.
    `credit_gap_auc` is the gap's alone, and `auc_beside_gap` the score's on the same quarters.

    `followed` is by colour: green, amber, red and amber_or_red. It, the two rates and the count of crises are for the
    quarters from `colours_start`. Of the `crises_judged`, whose whole run-up lies in those, `crises_warned` had an
    amber or red quarter in it. `decades` and `eras` have a row for each period.
    """

    known_on: pd.Timestamp
    followed: dict[str, Followed]
    decades: pd.DataFrame
    eras: pd.DataFrame
    start: pd.Timestamp | None = None
    end: pd.Timestamp | None = None
    quarters: int = 0
    crises: int = 0
    auc: float | None = None
    interval: tuple[float, float] | None = None
    beats_chance: bool = False
    credit_gap_auc: float | None = None
    auc_beside_gap: float | None = None
    colours_start: pd.Timestamp | None = None
    hit_rate: float | None = None
    false_alarm_rate: float | None = None
    crises_judged: int = 0
    crises_warned: int = 0
    reason: str | None = None


def no_record(day: pd.Timestamp, reason: str) -> Record:
    nothing = pd.DataFrame(columns=PERIOD)
    return Record(day, dict.fromkeys(COLOURS, Followed(0, 0, None)), nothing, nothing, reason=reason)


def interval_by_years(scores: Array, events: Array, years: Array, settings: Settings) -> tuple[float, float] | None:
    """Crises come in waves, so all countries of a year are drawn together. Draws with one class only are left out."""
    names, year = np.unique(years, return_inverse=True)
    count, block = len(names), settings["outlook_block_years"]
    if count < 3 * block or len(np.unique(year[events])) < 2:
        return None
    wins = np.zeros((count, count))  # Of one year's events over another's calm quarters.
    for place in range(count):
        calm = np.sort(scores[~events & (year == place)])
        below = (calm.searchsorted(scores[events], "left") + calm.searchsorted(scores[events], "right")) / 2
        wins[:, place] = np.bincount(year[events], below, count)
    picks = block_indices(count, block, settings["bootstrap_draws"], settings["seed"])
    weights = (picks[:, :, None] == np.arange(count)).sum(axis=1)
    pairs = (weights @ np.bincount(year, events)) * (weights @ np.bincount(year, ~events))
    won = ((weights @ wins) * weights).sum(axis=1)
    low, high = np.quantile(won[pairs > 0] / pairs[pairs > 0], [0.025, 0.975])
    return float(low), float(high)


def _auc(rows: pd.DataFrame, column: str = "score") -> float | None:
    values = rows[column].to_numpy()
    held = ~np.isnan(values)
    return auc(values[held], rows["event"].to_numpy()[held]).value


def _crises(rows: pd.DataFrame) -> int:
    return int(rows["crisis"][rows["event"]].nunique())


def _rates(rows: pd.DataFrame) -> tuple[float | None, float | None]:
    held = rows["status"].notna().to_numpy()
    scored = confusion((rows["status"] != "green").to_numpy()[held], rows["event"].to_numpy()[held], 0.5)
    return scored.hit_rate, scored.false_alarm_rate


def _periods(rows: pd.DataFrame, names: Any) -> pd.DataFrame:
    found = [
        (name, len(part), _crises(part), _auc(part), _auc(part, "gap"), *_rates(part))
        for name, part in rows.groupby(names, sort=False)
    ]
    return pd.DataFrame(found, columns=PERIOD).astype(dict.fromkeys(PERIOD[3:], float))


def _colours(rows: pd.DataFrame, horizon: int) -> dict[str, Any]:
    followed = {}
    for name, colours in COLOURS.items():
        events = rows["event"][rows["status"].isin(colours)]
        followed[name] = Followed(len(events), int(events.sum()), float(events.mean()) if len(events) else None)
    if rows.empty:
        return {"followed": followed}
    now = quarter_number(rows["date"])
    starts = now + rows["ahead"]
    run_ups = rows[rows["event"] & (starts - horizon >= now.min()) & (starts - 1 <= now.max())]
    hit_rate, false_alarm_rate = _rates(rows)
    return {
        "followed": followed,
        "colours_start": rows["date"].min(),
        "hit_rate": hit_rate,
        "false_alarm_rate": false_alarm_rate,
        "crises_judged": _crises(run_ups),
        "crises_warned": _crises(run_ups[run_ups["status"] != "green"]),
    }


def record_of(cases: pd.DataFrame, day: pd.Timestamp, settings: Settings) -> Record:
    """The record of cases with a `score` and a `status`, as it stood at the end of the quarter `day`."""
    horizon, first, split = settings["outlook_horizon"], settings["outlook_record_from"], settings["outlook_split_year"]
    every = settled(cases, day, horizon).sort_values("date", kind="stable")
    rows = every[every["date"].dt.year >= first]
    if rows.empty:
        return no_record(day, f"No score from {first} on is yet {horizon} quarters old, so none can be judged.")
    years, events = rows["date"].dt.year.to_numpy(), rows["event"].to_numpy()
    value, interval, reason = _auc(rows), None, None
    if value is None:
        reason = f"A crisis followed {'all' if events.all() else 'none'} of the scored quarters, so there is no AUC."
    else:
        if _crises(rows) >= settings["outlook_least_crises"]:
            interval = interval_by_years(rows["score"].to_numpy(), events, years, settings)
        reason = None if interval else "There are too few crises or years to tell the AUC from chance."
    judged = every[(every["date"].dt.year >= settings["outlook_colours_from"]) & every["status"].notna()]
    return Record(
        known_on=day,
        decades=_periods(rows, np.char.add((years // 10 * 10).astype(str), "s")),
        eras=_periods(rows, np.where(years < split, f"Before {split}", f"From {split}")),
        start=rows["date"].iloc[0],
        end=rows["date"].iloc[-1],
        quarters=len(rows),
        crises=_crises(rows),
        auc=value,
        interval=interval,
        beats_chance=interval is not None and interval[0] > 0.5,
        credit_gap_auc=_auc(rows, "gap"),
        auc_beside_gap=_auc(rows.dropna(subset="gap")),
        reason=reason,
        **_colours(judged, horizon),
    )
