"""The table on which every signal is judged."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.results import CompactRepr


@dataclass(frozen=True, eq=False)
class Observations(CompactRepr):
    """Columns of equal length, with a row for each `unit` and `date`. A unit is a market, a country or a bank.

    `value` is the signal as it was known on that date, riskier when higher. `outcome` is 1 before an event, 0 in calm
    times, and NaN where the row is not to be judged. It became known on `known_on`. The rows that precede the same
    crisis or failure share a number in `episode`.
    """

    unit: Array
    date: Array
    value: Array
    outcome: Array
    known_on: Array
    episode: Array

    @classmethod
    def of_series(cls, dates: pd.DatetimeIndex, values: Array, outcome: Array, known_on: Array) -> "Observations":
        """Those of one unit, oldest first. Each unbroken run of events is an episode."""
        events = outcome == 1
        begins = np.diff(events.astype(int), prepend=0) == 1
        unit = np.zeros(len(dates), int)
        return cls(unit, dates.to_numpy(), values, np.asarray(outcome, float), known_on, begins.cumsum())

    def __len__(self) -> int:
        return len(self.date)

    def __getitem__(self, rows: Array | slice) -> "Observations":
        return Observations(*(column[rows] for column in vars(self).values()))

    @property
    def events(self) -> Array:
        return self.outcome == 1

    @property
    def episodes(self) -> int:
        return len(np.unique(self.episode[self.events]))

    @property
    def scorable(self) -> Array:
        """Whether each row has both a value and an outcome."""
        return ~np.isnan(self.value) & ~np.isnan(self.outcome)

    def known_by(self, day: pd.Timestamp) -> "Observations":
        """The table as it stood at the end of a day: no later rows, and no outcomes that were still open."""
        end = day.to_datetime64()
        return replace(self, outcome=np.where(self.known_on <= end, self.outcome, np.nan))[self.date <= end]
