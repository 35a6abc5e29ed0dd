"""Each episode as caught or missed, with its notice."""

import numpy as np
import pandas as pd

from ews.arrays import Array, runs
from ews.calendar import DAYS_A_YEAR
from ews.warning.labels import Sample

_COLUMNS = ["start", "end", "decline", "caught", "notice_months"]


def episodes(sample: Sample, labels: Array, levels: Array, signals: Array | None) -> pd.DataFrame:
    """A row for each run of events. The arrays have a value for each of the sample's dates.

    Notice of a fall runs from the start of the first unbroken signal that reaches it, and is below zero if that
    came on during the fall. Notice of a crisis runs from the first signal in its run-up.
    """
    dates = sample.rows.index
    declines = sample.rows["decline"]
    spells = []
    if signals is not None:
        spells = runs(signals if sample.lead is None else signals & (labels == 1))
    found = []
    for first, last in runs(labels == 1):
        start, end = dates[first], dates[last] + pd.offsets.MonthEnd(sample.horizon)
        deepest = declines.iloc[first : last + 1].max()
        if sample.lead is not None:
            crises = sample.crises(levels[last])
            start, end = crises.loc[crises["start"] > dates[last], ["start", "end"]].iloc[0]
            deepest = declines.loc[start:end].max()
        began = next((dates[a] for a, b in spells if a <= last and b >= first), None)
        notice = np.nan if began is None else round((start - began).days * 12 / DAYS_A_YEAR)
        caught = None if signals is None else began is not None
        found.append((start, end, deepest if deepest > 0 else np.nan, caught, notice))
    return pd.DataFrame(found, columns=_COLUMNS)
