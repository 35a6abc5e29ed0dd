"""Choose an indicator's threshold, and see how it would have done on crises that it had not seen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calibration.indicators import ALONE, Indicator, chosen_indicator, column_names
from ews.calibration.sample import Sample, sample_of
from ews.calibration.watching import Reading, reading_of
from ews.cautions import FEW_EPISODES, Concern
from ews.evaluation import Observations, Rule, folds
from ews.evaluation.intervals import Interval, pooled_interval
from ews.evaluation.labels import period_number
from ews.evaluation.thresholds import Performance, best_of, confusion
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.study.columns import own_columns
from ews.study.study import Study
from ews.text import counted, some
from ews.warning.rules import rule_from_data

FRAGILE = 0.5  # A threshold is so if, with each country left out, less than this share of its usefulness remains.


@dataclass(frozen=True)
class Score(CompactRepr):
    """A `threshold`, riskier when higher, with its `performance` on all the periods and on those that it had not seen.

    `real_time` takes each year's threshold from the outcomes known before it, and `left_out` each country's from the
    other countries. Either is None with too few crises to learn from. The `interval` of the `auc` allows for the
    indicator's having been picked among so many as were `tried`.
    """

    threshold: float
    performance: Performance
    real_time: Performance | None
    left_out: Performance | None
    auc: float | None
    interval: Interval | None
    tried: int

    @property
    def useful(self) -> bool:
        """Whether it beats chance, and has helped in every test out of sample, of which that in real time is one."""
        unseen = [test.usefulness or 0 for test in (self.real_time, self.left_out) if test]
        return bool(self.interval and self.interval[0] > 0.5 and self.real_time and min(unseen) > 0)

    @property
    def fragile(self) -> bool:
        whole = self.performance.usefulness or 0
        return self.left_out is not None and whole > 0 and (self.left_out.usefulness or 0) < FRAGILE * whole


@dataclass(frozen=True)
class Calibration(Result):
    """The `indicator`'s `threshold`, in its own sign, with its `score`, today's `reading`, and whether that
    country is `in_crisis`.

    `crises` has each that the data cover, whether it was `caught`, and the `lead_months` of its first warning.
    `by_horizon` has the AUC so many `quarters` before a start. `thresholds` has, for each period that was judged, the
    threshold in `real_time` and with its country `left_out`. A warning is right so many `months` before a crisis.
    """

    indicator: Indicator
    threshold: float
    score: Score
    reading: Reading
    in_crisis: bool
    months: tuple[int, int]
    crises: pd.DataFrame
    by_horizon: pd.DataFrame
    thresholds: pd.DataFrame
    warnings: tuple[str, ...]


def rivals(study: Study, name: str) -> list[str]:
    """The user's columns that can be judged on the same crises: all those by country, or all the others."""
    tables = own_columns(study)

    def by_country(one: str) -> bool:
        return tables[one][0] in ("country_series", "countries") if one in tables else one in column_names(study)

    return list(dict.fromkeys([*(one for one in column_names(study) if by_country(one) == by_country(name)), name]))


def unseen(scored: Observations, warned: Array, judged: Array, miss_weight: float) -> Performance | None:
    """The performance on the rows that were `judged`, if they hold both a crisis and calm."""
    events = scored.events[judged]
    return confusion(warned[judged], events, miss_weight) if events.any() and not events.all() else None


@analysis
def _interval(
    study: Study, settings: Settings, indicator: Indicator, like: Indicator | None, tried: int
) -> Interval | None:
    sample = sample_of(study, settings, indicator, like)
    return None if sample.record.auc is None else pooled_interval(sample.record.auc, sample.scored, tried)


def _unseen_thresholds(sample: Sample, rule: Rule) -> list[Array]:
    return [folds.thresholds_of(kind, len(sample.scored), rule) for kind in (sample.by_year, sample.by_country)]


def score_of(study: Study, settings: Settings, indicator: Indicator, like: Indicator | None, tried: int) -> Score:
    """Of the rule's threshold."""
    sample = sample_of(study, settings, indicator, like)
    scored = sample.scored
    rule = rule_from_data(settings)
    threshold = best_of(sample.candidates, rule)
    tests = [
        unseen(scored, scored.value >= own, ~np.isnan(own), rule.miss_weight)
        for own in _unseen_thresholds(sample, rule)
    ]
    whole = confusion(scored.value >= threshold, scored.events, rule.miss_weight, threshold)
    interval = _interval(study, settings, indicator, like, tried)
    return Score(threshold, whole, tests[0], tests[1], sample.record.auc, interval, tried)


def _crises(sample: Sample, threshold: float) -> pd.DataFrame:
    before = sample.scored[sample.scored.events]
    numbers = np.unique(before.episode).astype(int)
    warned = before[before.value >= threshold]
    first = pd.Series(warned.date).groupby(warned.episode).min().reindex(numbers).to_numpy("datetime64[ns]")
    rows = sample.crises.rows.iloc[numbers].assign(caught=~np.isnat(first), first_warning=first)
    lead = period_number(rows["start"], 1) - period_number(rows["first_warning"], 1)
    return rows.assign(lead_months=lead).reset_index(drop=True)


def _in_crisis(sample: Sample, country: str, today: pd.Timestamp) -> bool:
    rows = sample.crises.rows
    own = rows[rows["country"].isin([country, ALONE])] if sample.panel.by_country else rows
    return bool(((own["start"] <= today) & ~(own["end"] < today)).any())


def _cautions(sample: Sample, score: Score, own: bool) -> Iterator[str]:
    if (episodes := sample.record.episodes) < FEW_EPISODES:
        crises = counted(episodes, "crisis", "crises")
        yield Concern.EPISODES.mark(f"The threshold rests on {crises}, so another could move it far.")
    if own:
        yield Concern.HINDSIGHT.mark("The threshold is your own. The tests out of sample are those of the rule.")
    struck = set(sample.crises.rows["country"])
    spared = [country for country in sample.panel.values if country not in struck]
    if spared and sample.panel.by_country and ALONE not in struck:
        count = "count" if spared[1:] else "counts"
        yield Concern.ASSUMED.mark(f"Not in the list of crises, {some(spared)} {count} as having had none.")
    if score.fragile:
        yield Concern.EPISODES.mark("The threshold is fragile: it loses most of its use with each country left out.")
    yield Concern.HINDSIGHT.mark("The data are used as later revised. First releases would differ.")


@analysis
def calibrate_indicator(study: Study, settings: Settings) -> Calibration:
    """Where should an indicator's warning threshold be, which crises would it have caught, and does it warn today?

    Parameters: `indicator`, `indicator_form`, `low_means_risk`, `miss_weight`, `indicator_threshold`, `crisis_edits`.
    Returns: the `threshold`, its `score` in and out of sample, the `crises` caught and missed, and today's `reading`.
    Source: docs/methods/thresholds.md.

    Example:
    >>> from ews import open_study
    >>> from ews.calibration import calibrate_indicator
    >>> found = calibrate_indicator(open_study(), {"indicator": "credit_to_gdp", "indicator_form": "gap"})
    >>> len(found.crises), found.months
    (5, (15, 36))
    """
    indicator = chosen_indicator(study, settings)
    sample = sample_of(study, settings, indicator)
    scored = sample.scored
    tried = len(rivals(study, indicator.name)) if indicator.name in column_names(study) else 1
    score = score_of(study, settings, indicator, None, tried)
    if (own := settings["indicator_threshold"]) is not None:
        level = indicator.sign * own
        whole = confusion(scored.value >= level, scored.events, settings["miss_weight"], level)
        score = replace(score, threshold=level, performance=whole)
    threshold = indicator.sign * score.threshold
    reading = reading_of(study, settings, indicator, threshold)
    real_time, left_out = (indicator.sign * one for one in _unseen_thresholds(sample, rule_from_data(settings)))
    return Calibration(
        indicator,
        threshold,
        score,
        reading,
        _in_crisis(sample, reading.country, study.today),
        (sample.nearest * sample.panel.months, sample.farthest * sample.panel.months),
        _crises(sample, score.threshold),
        sample.by_horizon,
        pd.DataFrame({"country": scored.unit, "date": scored.date, "real_time": real_time, "left_out": left_out}),
        tuple(_cautions(sample, score, own is not None)),
    )
