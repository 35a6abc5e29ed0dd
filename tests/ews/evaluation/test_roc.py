from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from ews.evaluation import Observations, Rule, choose_threshold
from ews.evaluation.thresholds import amber_and_red, choose_red, performance
from ews.stats.roc import Auc, auc, paired_test
from ews.warning.criteria import judge
from tests.support import shared


def _table(scores, events):
    dates = pd.date_range("1980", periods=len(scores), freq="QE")
    return Observations.of_series(dates, scores, events, dates.to_numpy())


def test_against_proc(expected):
    rows = pd.read_csv(shared("reference/roc_input.csv"))
    for case in expected["roc"]["cases"]:
        scores, events = rows["option_6"].to_numpy(), rows["decline"].to_numpy() > case["level"]
        area = auc(scores, events)
        assert [area.value, area.se, *area.interval] == pytest.approx(
            [case["auc"], case["se"], *case["interval"]], abs=1e-9
        )
        paired = paired_test(scores, rows["option_12"], events)
        assert paired.p == pytest.approx(case["p_against_option_12"], abs=1e-9)
        assert paired.value == pytest.approx(area.value - roc_auc_score(events, rows["option_12"]))
        scored = performance(_table(scores, events), choose_threshold(_table(scores, events), Rule()))
        assert (scored.threshold, scored.hit_rate, scored.false_alarm_rate) == pytest.approx(
            (case["youden_threshold"], case["hit_rate"], case["false_alarm_rate"])
        )


def _sample(seed):
    random = np.random.default_rng(seed)
    events = np.arange(80) % 5 == 0
    return (random.standard_normal(80) + events).round(1), events


@pytest.mark.parametrize("seed", range(5))
def test_ties_count_half_and_the_direction_is_fixed(seed):
    scores, events = _sample(seed)
    assert auc(scores, events).value == pytest.approx(roc_auc_score(events, scores))
    assert auc(-scores, events).value == pytest.approx(1 - roc_auc_score(events, scores))


@pytest.mark.parametrize("seed", range(5))
def test_each_rule_finds_the_best_threshold(seed):
    scores, events = _sample(seed)
    rows = _table(scores, events)
    every = [performance(rows, value, 0.7) for value in np.unique(scores)[1:]]

    def chosen(**changes):
        return performance(rows, choose_threshold(rows, Rule(**changes)), 0.7)

    assert chosen(miss_weight=0.7).usefulness == pytest.approx(max(p.usefulness for p in every))
    assert chosen(method="false_alarm_cap").hit_rate == max(p.hit_rate for p in every if p.false_alarm_rate <= 0.1)
    least = chosen(method="noise_to_signal")
    assert least.false_alarm_rate / least.hit_rate == min(
        p.false_alarm_rate / p.hit_rate for p in every if p.hit_rate >= 2 / 3
    )
    hits = [chosen(miss_weight=weight).hits for weight in np.linspace(0, 1, 11)]
    assert hits == sorted(hits)


def test_criteria():
    def judged(*values):
        criteria = judge({level: Auc(value) for level, value in enumerate(values)})
        return criteria.timing, criteria.stability, criteria.breaks_at

    assert judged(0.7, 0.7, 0.8) == (True, True, ())
    assert judged(0.7, 0.5, 0.8) == (False, False, (1,))
    assert judged(0.7, 0.8, None) == (None, None, ())


def test_noise_averages_a_half_and_intervals_and_the_paired_test_keep_their_promise():
    events = np.arange(500) < 50
    noise = np.random.default_rng(0).standard_normal((1001, 500))
    areas = [auc(scores, events) for scores in noise[:1000]]
    # Three standard errors of a mean of 1,000 AUCs, and of a share of 1,000 trials.
    assert np.mean([area.value for area in areas]) == pytest.approx(0.5, abs=0.004)
    assert np.mean([area.interval[0] <= 0.5 <= area.interval[1] for area in areas]) == pytest.approx(0.95, abs=0.021)
    related = [paired_test(a + events, a + b + np.sqrt(2) * events, events).p for a, b in pairwise(noise)]
    assert np.mean(np.array(related) < 0.05) == pytest.approx(0.05, abs=0.021)


@pytest.mark.parametrize(
    ("scores", "events", "reason"),
    [([1, 2, 3], [0, 0, 0], "no event"), ([1, 2], [1, 1], "no calm"), ([1, np.nan, 3], [0, 1, 0], "no score")],
)
def test_an_undefined_auc_says_why(scores, events, reason):
    for result in (auc(scores, events), paired_test(scores, scores, events)):
        assert result.value is None
        assert reason in result.reason


def test_a_rising_function_of_a_score_ranks_alike():
    scores, events = _sample(0)
    difference = paired_test(scores, np.exp(scores), events)
    assert (difference.value, difference.p) == (0, None)
    assert "exactly alike" in difference.reason


def test_red_is_the_lowest_threshold_within_its_cap_and_never_below_amber():
    scores = np.arange(23.0)
    rows = _table(scores, np.isin(scores, [10, 20, 22]))  # One of the twenty calm periods may signal: 21, but not 19.
    assert choose_red(rows, Rule(red_false_alarm_cap=0.05), 9.5) == 19.5
    assert 21 < choose_red(rows[:-1], Rule(red_false_alarm_cap=0), 9.5) < 21.001
    assert choose_red(rows, Rule(red_false_alarm_cap=0.05), 21.5) == 21.5
    amber = choose_threshold(rows, Rule())
    assert list(amber_and_red(rows, Rule(red_threshold=amber + 1))) == [amber, amber + 1]
    assert list(amber_and_red(rows, Rule(red_threshold=amber - 1))) == [amber - 1, amber - 1]
    assert choose_red(rows, Rule(), 9.5) is None
