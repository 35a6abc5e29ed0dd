"""What one fitted model makes of a series: its regimes, their episodes, and how far to trust them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import runs
from ews.cautions import Concern
from ews.results import CompactRepr
from ews.stats.hamilton import long_run_shares
from ews.stats.markov import (
    Switching,
    rcm,
)
from ews.text import percent

BLURRED_RCM = 50
_NAMES = {2: ("calm", "stress"), 3: ("calm", "intermediate", "stress")}
_PERIODS = {"week": (0, 10), "month": (27, 35), "quarter": (85, 97)}  # The usual days between observations.


@dataclass(frozen=True)
class Split(CompactRepr):
    """One model's regimes, from calm to stress. `smoothed` uses hindsight; `filtered` uses values up to each date.

    `subject` is the user's series, or None for the stress index. `period` is the time between its `values`.
    `distinct` says that the regimes describe it better than a single one does, by Schwarz's criterion.
    """

    subject: str | None
    period: str
    values: pd.Series
    model: Switching
    smoothed: pd.DataFrame
    filtered: pd.DataFrame
    summary: pd.DataFrame
    episodes: pd.DataFrame
    distinct: bool
    warnings: tuple[str, ...]

    @property
    def date(self) -> pd.Timestamp:
        return self.values.index[-1]

    @property
    def regime(self) -> str:
        """The likeliest regime now."""
        return self.filtered.iloc[-1].idxmax()

    @property
    def probability(self) -> float:
        """Of the stress regime now, when filtered and smoothed are the same."""
        return float(self.filtered["stress"].iloc[-1])

    @property
    def reason(self) -> str | None:
        """Why `regime` and `probability` should not be quoted."""
        return None if self.distinct else "A single regime describes the series as well."

    @property
    def at_odds_with_level(self) -> bool:
        """Whether today's regime is calm beyond the stress regime's mean, or stress short of the calm one's."""
        calm, *_, stress = self.summary["mean"]
        position = (self.values.iloc[-1] - calm) * np.sign(stress - calm)
        return bool(position < 0 if self.regime == "stress" else position > abs(stress - calm))

    def probability_if_moved(self, change: float) -> float:
        """Of the stress regime now, had the latest value been higher by `change`, in a series where high is stress.

        Far from both means the wider regime is the likelier, whichever it is. So the extreme on the way counts.
        """
        if not change:
            return self.probability
        before = self.filtered.iloc[-2].to_numpy()
        previous, latest = self.values.iloc[-2:]
        on_the_way = [self.model.step(before, previous, latest + part)[-1] for part in np.linspace(0, change, 25)]
        return float(max(on_the_way) if change > 0 else min(on_the_way))


def _episodes(values: pd.Series, smoothed: pd.DataFrame, sign: int) -> pd.DataFrame:
    """Runs of periods in which stress is the likeliest regime. One starts the day after the period before it."""
    stressed = (smoothed.idxmax(axis=1) == "stress").to_numpy()
    edges = [(first, last + 1) for first, last in runs(stressed)]
    rows = [
        {
            "start": values.index[first] + pd.Timedelta(days=1),
            "end": values.index[stop],
            "periods": stop - first,
            "peak": sign * (sign * values.iloc[first + 1 : stop + 1]).max(),
            "ongoing": stop == len(stressed),
        }
        for first, stop in edges
    ]
    return pd.DataFrame(rows, columns=["start", "end", "periods", "peak", "ongoing"])


def split_by(subject: str | None, values: pd.Series, model: Switching, sign: int, distinct: bool) -> Split:
    x = values.to_numpy()
    weights = model.infer(x).smoothed
    means = x[1:] @ weights / weights.sum(axis=0)
    order = np.argsort(sign * means)
    model = model.reordered(order)
    names = _NAMES[len(order)]
    inferred = model.infer(x)
    smoothed, filtered = (pd.DataFrame(p, values.index[1:], names) for p in (inferred.smoothed, inferred.filtered))
    summary = pd.DataFrame(
        {
            "regime": names,
            "mean": means[order],
            "share": inferred.smoothed.mean(axis=0),
            "long_run_share": long_run_shares(model.transitions),
            "duration": 1 / (1 - np.diag(model.transitions)),
        }
    )
    step = np.median(values.index.diff().days[1:])
    period = next((name for name, (low, high) in _PERIODS.items() if low <= step <= high), "period")
    episodes = _episodes(values, smoothed, sign)
    return Split(subject, period, values, model, smoothed, filtered, summary, episodes, distinct, ())


def split_cautions(split: Split) -> list[str]:
    stress = split.summary.iloc[-1]
    warnings = []
    if rcm(split.smoothed.to_numpy()) > BLURRED_RCM:
        text = "The regimes are blurred: in many periods the model cannot tell them apart."
        warnings.append(Concern.MODEL.mark(text))
    if np.ptp(split.summary["mean"]) < 0.25 * split.values.std():
        text = "The regimes hardly differ in their mean level, so the name 'stress' says little."
        warnings.append(Concern.MODEL.mark(text))
    if stress["duration"] < 2:
        warnings.append("The stress regime lasts under two periods on average: it marks jumps, not spells.")
    if stress["share"] > 0.5:
        share = percent(stress["share"], 0)
        warnings.append(f"The stress regime covers {share} of the sample: it means unsettled, not crisis.")
    if not split.distinct:
        text = "A single regime describes the series as well as these do: they may be no more than noise."
        warnings.append(Concern.CHANCE.mark(text))
    if split.at_odds_with_level:
        if split.regime == "stress":
            text = "The probability of the stress regime is no alarm: the level is typical of calm."
        else:
            text = "The probability of the stress regime is no all-clear: the level is typical of stress."
        warnings.append(Concern.MODEL.mark(text))
    return warnings
