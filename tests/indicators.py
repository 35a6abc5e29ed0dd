"""Simulated panels of indicators, with crises."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from ews import Study


def simulated(countries=12, years=40, columns=2, lift=0.0, seed=0):
    """Persistent noise with a shared cycle. `x0` is higher by `lift` in the three years before a crisis."""
    chance = np.random.default_rng(seed)
    dates = pd.date_range("1960-01-01", periods=4 * years, freq="QE").as_unit("ns")
    names = [f"Country {n:03}" for n in range(countries)]
    shocks = chance.normal(size=(columns, countries, len(dates))) + 0.5 * chance.normal(size=(columns, 1, len(dates)))
    values = lfilter([0.4], [1, -0.9], shocks)
    starts = chance.integers(16, len(dates) - 20, countries)
    for country, start in enumerate(starts):
        values[0, country, start - 12 : start] += lift
    index = pd.MultiIndex.from_product([dates, names], names=["date", "country"])
    table = pd.DataFrame({f"x{n}": values[n].T.ravel() for n in range(columns)}, index).reset_index()
    crises = pd.DataFrame({"country": names, "start": dates[starts], "end": dates[starts + 7]})
    return Study("Simulated", {"country_series": table, "crises": crises}, fictional=True)
