"""Measure the AUC's interval on simulated signals: `python -m scripts.interval_level`.

It prints the table of docs/validation/intervals.md. A signal is persistent noise, plus `skill` before each event.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

from ews.arrays import Array
from ews.evaluation import Observations, record

TRIALS = 1000
SKILL = 1.0  # In standard deviations, which makes the true AUC 0.76.
Design = Callable[[np.random.Generator, float], Observations]


def _noise(random: np.random.Generator, persistence: float, units: int, dates: int) -> Array:
    """A stationary first-order autoregression of unit variance for each unit."""
    shocks = random.standard_normal((units, dates))
    shocks[:, 1:] *= np.sqrt(1 - persistence**2)
    return lfilter([1], [1, -persistence], shocks)


def _panel(noise: Array, starts: Array, horizon: int, lasting: int, skill: float) -> Observations:
    """By quarter. Each unit has one event, which `starts` in that quarter, and is not judged for `lasting` quarters."""
    units, count = noise.shape
    ahead = starts[:, None] - np.arange(count)
    events = (ahead > 0) & (ahead <= horizon)
    outcome = np.where((ahead <= 0) & (ahead > -lasting), np.nan, events)
    dates = np.tile(pd.date_range("1985-03-31", periods=count, freq="QE"), units)
    unit = np.repeat(np.arange(units), count)
    return Observations(unit, dates, (noise + skill * events).ravel(), outcome.ravel(), dates, episode=unit)


def market(random: np.random.Generator, skill: float, *, persistence: float, clustering: float) -> Observations:
    """Thirty years of quarters, of which about a tenth are events."""
    dates = pd.date_range("1990-03-31", periods=120, freq="QE")
    events = _noise(random, clustering, 1, 120)[0] > 1.28
    values = _noise(random, persistence, 1, 120)[0] + skill * events
    return Observations.of_series(dates, values, events, dates.to_numpy())


def countries(random: np.random.Generator, skill: float, *, waves: int, shared: float, regions: int) -> Observations:
    """Thirty countries over 38 years. Twenty have a crisis, in so many `waves`, each of which keeps to one region.

    A part `shared` of the signal's variance is common to a region.
    """
    region = np.arange(30) % regions
    common = _noise(random, 0.95, regions, 152)[region]
    noise = np.sqrt(shared) * common + np.sqrt(1 - shared) * _noise(random, 0.95, 30, 152)
    starts = random.integers(12, 150, waves)[np.arange(30) % waves] + random.integers(0, 3, 30)
    starts[20:] = 1000
    return _panel(noise, starts, 12, 12, skill)


def banks(random: np.random.Generator, skill: float, *, count: int, failures: int) -> Observations:
    """Ten years of quarters. The failures come within two years."""
    starts = np.full(count, 1000)
    starts[:failures] = random.integers(20, 28, failures)
    return _panel(_noise(random, 0.95, count, 40), starts, 4, 1000, skill)


DESIGNS: dict[str, Design] = {
    "Market, scattered falls": partial(market, persistence=0.7, clustering=0.2),
    "Market, slow signal and long episodes": partial(market, persistence=0.95, clustering=0.85),
    "Countries, separate crises": partial(countries, waves=20, shared=0.3, regions=1),
    "Countries, three waves": partial(countries, waves=3, shared=0.3, regions=1),
    "Countries, three waves and a global cycle": partial(countries, waves=3, shared=0.7, regions=1),
    "Countries, three regional waves and cycles": partial(countries, waves=3, shared=0.3, regions=3),
    "Banks, 3 failures of 20": partial(banks, count=20, failures=3),
    "Banks, 20 failures of 200": partial(banks, count=200, failures=20),
}


def intervals(name: str, skill: float, trials: int) -> Array:
    """A row of two bounds for each seeded trial that has an interval."""
    random = np.random.default_rng(0)
    records = (record(DESIGNS[name](random, skill), same_date=name.startswith("Banks")) for _ in range(trials))
    return np.array([one.interval for one in records if one.interval])


def report() -> str:
    lines = ["| design | noise beats chance | a signal does | its true AUC is covered |", "|---|---|---|---|"]
    truth = ndtr(SKILL / np.sqrt(2))
    for name in DESIGNS:
        by_luck = intervals(name, 0, TRIALS)[:, 0] > 0.5
        low, high = intervals(name, SKILL, TRIALS).T
        covered = (low <= truth) & (truth <= high)
        lines.append(f"| {name} | {by_luck.mean():.1%} | {(low > 0.5).mean():.0%} | {covered.mean():.0%} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(report())
