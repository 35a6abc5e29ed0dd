"""The 95% interval of an AUC, for signals that persist and for events that are few and come together.

An AUC is a half, plus the mean rank of the events, less that of the calm rows. So its variance by luck follows from
how the ranks and the events are each arranged, and needs no spread among a handful of episodes.
docs/methods/evaluation.md derives it.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ews.arrays import Array
from ews.calendar import DAYS_A_YEAR
from ews.evaluation.observations import Observations
from ews.stats.roc import Z95

Interval = tuple[float, float]
LEAST_EPISODES = 2
LEAST_YEARS = 5  # A shorter history does not show how long a signal persists.
WAVE_YEARS = 6  # Episodes further apart are taken as unrelated.


def _ranks(values: Array) -> Array:
    return pd.Series(values).rank(pct=True).to_numpy()


def _concentration(shares: Array, episode: Array) -> float:
    """One over the effective number of episodes, given each event's share in the AUC."""
    return float((np.bincount(pd.factorize(episode)[0], shares) ** 2).sum())


def _years(scored: Observations) -> float:
    return float(np.ptp(scored.date) / np.timedelta64(1, "D") / DAYS_A_YEAR)


def _variance_by_luck(ranks: Array, scored: Observations, waves: bool = True) -> float:
    """Of the events' mean rank less the calm rows', if the ranks had nothing to do with the events.

    What all units share on a date is shifted against the events, round a circle, by every number of dates. What is
    a unit's own counts once for each episode, as if it stood still throughout; or once for each wave of episodes, if
    that gives more, as it does when the units of a wave move together.
    """
    events = scored.events
    date = pd.factorize(scored.date, sort=True)[0]
    shared = np.bincount(date, ranks) / np.bincount(date)
    own = ranks - shared[date]
    weights = np.where(events, 1 / events.sum(), -1 / (~events).sum())

    spectrum = np.fft.rfft(shared) * np.fft.rfft(np.bincount(date, weights)).conj()
    when_shifted = np.fft.irfft(spectrum, len(shared)).var()
    by_episode = own.var() / (~events).mean() * _concentration(weights[events], scored.episode[events])
    if not waves:
        return float(when_shifted + by_episode)
    window = max(round(WAVE_YEARS * (len(shared) - 1) / _years(scored)), 1)
    window_sums = np.convolve(np.bincount(date[events], (weights * own)[events]), np.ones(window))
    by_wave = (window_sums**2).sum() / window
    return float(when_shifted + max(by_episode, by_wave))


def _score_interval(area: float, variance: float, z: float) -> Interval:
    """Wilson's: each AUC `a` within `z` errors of `area`, where its variance is 4 a (1 - a) times that at a half."""
    k = 4 * z**2 * variance
    centre = (area + k / 2) / (1 + k)
    margin = np.sqrt(k * max(area * (1 - area), 0) + k**2 / 4) / (1 + k)
    return max(float(centre - margin), 0.0), min(float(centre + margin), 1.0)


def _pooled_variance(ranks: Array, scored: Observations) -> float | None:
    if scored.episodes < LEAST_EPISODES or (~scored.events).sum() < 2:
        return None
    if _years(scored) < LEAST_YEARS or np.ptp(ranks) == 0:
        return None
    return _variance_by_luck(ranks, scored)


def pooled_interval(area: float, scored: Observations, tried: int = 1) -> Interval | None:
    """For the AUC `area` of all events against all calm rows. None with too few episodes or years.

    It also holds Bonferroni's interval for the best of so many signals as were `tried`. That one leaves out the
    variance of waves, which grows with a true signal: with it, none among twenty could pass in fifty years.
    """
    ranks = _ranks(scored.value)
    if (variance := _pooled_variance(ranks, scored)) is None:
        return None
    low, high = _score_interval(area, variance, Z95)
    if tried == 1:
        return low, high
    picked = _score_interval(area, _variance_by_luck(ranks, scored, waves=False), float(ndtri(1 - 0.025 / tried)))
    return min(low, picked[0]), max(high, picked[1])


def lead_interval(lead: float, scored: Observations, rival: Array) -> Interval | None:
    """For the `lead` of these values' AUC over that of a rival's on the same rows."""
    variance = _pooled_variance(_ranks(scored.value) - _ranks(rival), scored)
    if variance is None:
        return None
    margin = Z95 * variance**0.5
    return max(lead - margin, -1.0), min(lead + margin, 1.0)


def same_date_interval(area: float, shares: Array, episode: Array, peers: Array, calm: Array) -> Interval | None:
    """For an AUC of events against the calm rows of their own dates, where the units share nothing.

    For each event: its share in the AUC, its episode, and the rows and calm rows of its date. By luck a rank is
    uniform, with a variance of a twelfth. On a single date this is Mann and Whitney's variance.
    """
    if len(np.unique(episode)) < LEAST_EPISODES:
        return None
    return _score_interval(area, _concentration(shares * np.sqrt((peers + 1) / calm), episode) / 12, Z95)
