"""How a signal's values and warnings bore on what followed."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.evaluation.intervals import Interval, pooled_interval, same_date_interval
from ews.evaluation.observations import Observations
from ews.evaluation.thresholds import COLOURS, Performance, confusion
from ews.results import CompactRepr
from ews.stats.roc import Auc, auc, share_below

TOO_FEW_EPISODES = "There are too few past episodes to tell it from chance."
NO_AUC = Auc(None)
NO_PERFORMANCE = Performance(None, 0, 0, 0, 0, None, None, None, None)


@dataclass(frozen=True)
class Record(CompactRepr):
    """Of the `observations` from `start` to `end`, so many were `events`, in so many separate `episodes`.

    `auc` is the chance that an event ranked above a calm row. Its 95% `interval` allows for persistence and for events
    that come together. Where either is None, `reason` says why. `delong` has DeLong's interval and test, which take
    the rows as independent.

    `performance` is that of the warnings, amber or red, on the rows that had a colour. `followed` gives, by colour,
    the events and all the rows. `outcome` says in words what an event is. `hindsight` is the same record with the
    benefit of later knowledge, where there is one.
    """

    start: pd.Timestamp | None = None
    end: pd.Timestamp | None = None
    observations: int = 0
    events: int = 0
    episodes: int = 0
    auc: float | None = None
    interval: Interval | None = None
    delong: Auc = NO_AUC
    performance: Performance = NO_PERFORMANCE
    followed: dict[str, tuple[int, int]] = field(default_factory=dict)
    outcome: str = ""
    reason: str | None = None
    hindsight: "Record | None" = None

    @property
    def beats_chance(self) -> bool | None:
        """Whether the interval lies above a half. None means that there is too little to tell."""
        return None if self.interval is None else self.interval[0] > 0.5

    def cases(self, *colours: str) -> tuple[int, int]:
        """The events among the rows of these colours, and all those rows."""
        counts = [self.followed.get(colour, (0, 0)) for colour in colours]
        return sum(events for events, _ in counts), sum(rows for _, rows in counts)

    def frequency(self, *colours: str) -> float | None:
        """How often an event followed one of these colours."""
        events, rows = self.cases(*colours)
        return events / rows if rows else None


def placements(scored: Observations, *, same_date: bool) -> pd.DataFrame:
    """For each event, its `episode` and the share of `calm` rows that it `outranks`, among so many `peers`.

    Ties count half. An event without a calm row to compare with is left out.
    """
    events = scored.events
    group = scored.date if same_date else np.zeros(len(scored))
    table = np.full((len(scored), 3), np.nan)
    for name in np.unique(group[events]):
        peers = group == name
        if len(calm := np.sort(scored.value[peers & ~events])):
            rows = np.flatnonzero(peers & events)
            table[rows, 0] = share_below(scored.value[rows], calm)
            table[rows, 1:] = len(calm), peers.sum()
    placed = ~np.isnan(table[:, 0])
    outranks, calm, peers = table[placed].T
    return pd.DataFrame({"episode": scored.episode[placed], "outranks": outranks, "calm": calm, "peers": peers})


def _same_date_auc(scored: Observations, per_episode: bool) -> tuple[float | None, Interval | None]:
    placed = placements(scored, same_date=True)
    if placed.empty:
        return None, None
    weights = np.ones(len(placed))
    if per_episode:
        weights /= placed.groupby("episode")["outranks"].transform("size").to_numpy()
    area = float(np.average(placed["outranks"], weights=weights))
    columns = (placed[name].to_numpy() for name in ("episode", "peers", "calm"))
    return area, same_date_interval(area, weights / weights.sum(), *columns)


def record(
    observations: Observations,
    status: Array | pd.Series | None = None,
    *,
    miss_weight: float = 0.5,
    same_date: bool = False,
    per_episode: bool = False,
    outcome: str = "",
) -> Record:
    """The record of the rows that have a value and an outcome. `status` is each row's colour, or None.

    With `same_date` a unit is ranked only among the others of its date, as a supervisor ranks banks. With
    `per_episode` too, each episode weighs the same in that AUC, however many rows preceded it.
    """
    scorable = observations.scorable
    scored = observations[scorable]
    events = scored.events
    delong = auc(scored.value, events)
    area = delong.value
    interval = None
    if same_date:
        area, interval = _same_date_auc(scored, per_episode)
    elif area is not None:
        interval = pooled_interval(area, scored)

    colours = np.full(len(scored), "") if status is None else np.asarray(status)[scorable]
    rows_of = {colour: colours == colour for colour in COLOURS}
    warned = rows_of["amber"] | rows_of["red"]
    coloured = warned | rows_of["green"]
    return Record(
        start=pd.Timestamp(scored.date.min()) if len(scored) else None,
        end=pd.Timestamp(scored.date.max()) if len(scored) else None,
        observations=len(scored),
        events=int(events.sum()),
        episodes=scored.episodes,
        auc=area,
        interval=interval,
        delong=delong,
        performance=confusion(warned[coloured], events[coloured], miss_weight),
        followed={colour: (int(events[rows].sum()), int(rows.sum())) for colour, rows in rows_of.items()},
        outcome=outcome,
        reason=None if interval else TOO_FEW_EPISODES,
    )
