"""Which observations count as events, which as calm, and when that became known."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ews.arrays import Array, runs
from ews.calendar import months_before
from ews.evaluation import Observations
from ews.parameters import Settings
from ews.stress_index.survey import rated_events
from ews.study.study import Study
from ews.warning.events import decline_levels, month_ends, sampled, signal_level

AFTERMATH_MONTHS = 6
YEARS_BEFORE_LIST = 5  # Earlier years are not known to have been calm.


@dataclass(frozen=True, eq=False)
class Sample:
    """Evenly spaced dates with the signal's `value` and the `decline`, and the rule that labels them.

    With `lead` None an event is a decline beyond the level. Otherwise it is a date in the `lead` months before a
    crisis, and crises and their aftermath have no label. Crises are runs of declines if `from_declines`, and
    the rows of `listed`. `last` is the end of the last complete month.
    """

    rows: pd.DataFrame
    horizon: int
    lead: int | None
    from_declines: bool
    listed: pd.DataFrame
    last: pd.Timestamp

    @cached_property
    def observed(self) -> Array:
        return self.rows["value"].notna().to_numpy()

    @cached_property
    def declines(self) -> Array:
        """Those that followed an observation; NaN elsewhere."""
        return np.where(self.observed, self.rows["decline"], np.nan)

    @cached_property
    def months(self) -> Array:
        return month_numbers(self.rows.index)

    @property
    def by_level(self) -> bool:
        """Whether the events depend on the size of a decline. Run-ups to the listed crises alone do not."""
        return self.lead is None or self.from_declines

    def levels(self, settings: Settings) -> list[float]:
        """The decline levels to score. Where all would give the same events, one stands for them."""
        return decline_levels(self.declines, settings) if self.by_level else [signal_level(self.declines, settings)]

    @property
    def wait(self) -> int:
        """Months until a label is complete. A crisis made of declines is recognised one horizon after its start."""
        if self.lead is None:
            return self.horizon
        return self.lead + self.horizon if self.from_declines else self.lead

    def labels(self, level: float) -> Array:
        """For each date, 1 for an event, 0 for calm, or NaN. A label depends on nothing over `wait` months later."""
        declines = self.rows["decline"].to_numpy()
        events = declines > level
        unknown = np.isnan(declines)
        if self.lead is not None:
            fell = events & self.from_declines
            gaps = unknown & self.from_declines
            before, during = self._around_listed
            events = before | self._any_within(fell, 1, self.lead)
            unknown = during | self._any_within(fell, -self.horizon - AFTERMATH_MONTHS, 0)
            unknown |= ~events & self._any_within(gaps, 0, self.lead)
            unknown |= self.months + self.wait > self.last.year * 12 + self.last.month
        return np.where(unknown | ~self.observed, np.nan, events)

    def labelled(self, labels: Array) -> Observations:
        dates = self.rows.index
        known_on = (dates + pd.offsets.MonthEnd(self.wait)).to_numpy()
        return Observations.of_series(dates, self.rows["value"].to_numpy(), labels, known_on)

    def scored(self, level: float) -> Observations:
        """The dates that have a label."""
        observations = self.labelled(self.labels(level))
        return observations[observations.scorable]

    def crises(self, level: float) -> pd.DataFrame:
        """`name`, `start` and `end`, oldest first. Those that overlap are one, under the names of its listed rows."""
        dates = self.rows.index
        ahead = pd.offsets.MonthEnd(self.horizon)
        fell = (self.rows["decline"].to_numpy() > level) & self.from_declines
        spans = [(dates[first], dates[last] + ahead, "") for first, last in runs(fell)]
        spans += zip(self.listed["start"], self.listed["end"], self.listed["name"], strict=True)
        merged: list[list] = []
        for start, end, name in sorted(spans):
            if merged and start <= merged[-1][2]:
                earlier_name, earlier_start, earlier_end = merged[-1]
                merged[-1] = ["; ".join(filter(None, [earlier_name, name])), earlier_start, max(earlier_end, end)]
            else:
                merged.append([name, start, end])
        named = [(name or f"Decline from {start:%Y-%m}", start, end) for name, start, end in merged]
        return pd.DataFrame(named, columns=["name", "start", "end"]).astype({"start": dates.dtype, "end": dates.dtype})

    def _any_within(self, flags: Array, earliest: int, latest: int) -> Array:
        """Whether a flagged date lies from `earliest` to `latest` months after each date."""
        flagged = self.months[flags]
        return flagged.searchsorted(self.months + latest, "right") > flagged.searchsorted(self.months + earliest)

    @cached_property
    def _around_listed(self) -> tuple[Array, Array]:
        """Whether each date leads up to a listed crisis, and whether it lies in one or in its aftermath."""
        dates = self.rows.index
        start, end = (self.listed[edge].to_numpy("datetime64[ns]")[:, None] for edge in ("start", "end"))
        begun = start <= dates.to_numpy()
        reach = (dates + pd.offsets.MonthEnd(self.lead or 0)).to_numpy()
        lingering = end >= months_before(dates, AFTERMATH_MONTHS).to_numpy()
        return (~begun & (start <= reach)).any(axis=0), (begun & lingering).any(axis=0)


def month_numbers(dates: pd.DatetimeIndex) -> Array:
    return (dates.year * 12 + dates.month).to_numpy()


def on_listed_crises(settings: Settings) -> bool:
    """Whether the events are the run-ups to the study's own crises, so that declines play no part."""
    return settings["labels"] == "lead" and settings["crisis_source"] == "events"


def _listed_crises(study: Study, settings: Settings) -> pd.DataFrame:
    """The study's events that count as stress. One that is rated calm is no crisis."""
    if on_listed_crises(settings) and not settings["event_edits"]:
        study.require("A warning of the study's own crises", "events")
    if settings["crisis_source"] == "declines" or not ("events" in study.tables or settings["event_edits"]):
        return pd.DataFrame(columns=["name", "start", "end"])
    events = rated_events(study, settings)[0]
    return events[events["stressed"]]


def samples(study: Study, settings: Settings, *samplings: tuple[str, int]) -> list[Sample]:
    """A sample for each frequency and phase of the quarter."""
    lead = settings["lead_months"] if settings["labels"] == "lead" else None
    listed = _listed_crises(study, settings)
    months = month_ends(study, settings)
    if on_listed_crises(settings) and settings["warning_start"] is None and len(listed):
        months.loc[months.index < listed["start"].min() - pd.DateOffset(years=YEARS_BEFORE_LIST), "value"] = np.nan
    horizon = settings["horizon_months"]
    from_declines = settings["crisis_source"] != "events"
    return [
        Sample(sampled(months, *how), horizon, lead, from_declines, listed, months.index.max()) for how in samplings
    ]


def sample_of(study: Study, settings: Settings) -> Sample:
    return samples(study, settings, (settings["frequency"], 0))[0]
