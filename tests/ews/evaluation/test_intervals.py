"""The AUC's interval: worked by hand, and held to its level on noise."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, mannwhitneyu
from sklearn.metrics import roc_auc_score

from ews.evaluation import Observations, record
from ews.evaluation.intervals import lead_interval
from scripts.interval_level import DESIGNS, intervals, market

Z = 1.959964


def one_market(seed=3, skill=1.0):
    return market(np.random.default_rng(seed), skill, persistence=0.7, clustering=0.2)


def errors_from(bound, area, error_at_a_half):
    return (area - bound) / (error_at_a_half * 2 * np.sqrt(bound * (1 - bound)))


def shifted_aucs(values, events):
    return np.array([roc_auc_score(events, np.roll(values, shift)) for shift in range(len(values))])


def test_a_markets_bounds_lie_196_errors_away_where_the_error_is_the_spread_over_all_shifts():
    rows = one_market()
    found = record(rows)
    error = shifted_aucs(rows.value, rows.events).std()
    assert [errors_from(bound, found.auc, error) for bound in found.interval] == pytest.approx([Z, -Z])


def test_a_lead_has_the_spread_of_the_two_shifted_together():
    rows = one_market()
    rival = one_market(seed=4).value
    leads = shifted_aucs(rows.value, rows.events) - shifted_aucs(rival, rows.events)
    assert lead_interval(leads[0], rows, rival) == pytest.approx(
        (leads[0] - Z * leads.std(), leads[0] + Z * leads.std())
    )


def test_banks_on_one_date_have_mann_and_whitneys_error():
    values = np.arange(20.0)
    failed = np.isin(values, [11, 16, 19])
    day = np.full(20, np.datetime64("2008-12-31"))
    found = record(Observations(values, day, values, failed.astype(float), day, values), same_date=True)
    test = mannwhitneyu(values[failed], values[~failed], method="asymptotic", use_continuity=False)
    assert found.auc == pytest.approx(test.statistic / (3 * 17))
    error = np.sqrt(21 / (12 * 3 * 17))
    assert [errors_from(bound, found.auc, error) for bound in found.interval] == pytest.approx([Z, -Z])


def test_k_failures_among_very_many_banks_are_wilsons_interval_for_3_k_trials():
    values = np.arange(100_000.0)
    failed = np.isin(values, [70_000, 80_000, 85_000, 90_000, 75_000])
    day = np.full(len(values), np.datetime64("2008-12-31"))
    found = record(Observations(values, day, values, failed.astype(float), day, values), same_date=True)
    assert found.interval == pytest.approx(binomtest(12, 15).proportion_ci(0.95, "wilson"), abs=1e-4)


def ten_countries(run_ups):
    """Country n always has the value n. `run_ups` gives the quarters before each one's crisis."""
    unit = np.repeat(np.arange(10), 40)
    dates = np.tile(pd.date_range("2000", periods=40, freq="QE"), 10)
    events = np.array([quarter in run_ups.get(country, ()) for country in range(10) for quarter in range(40)])
    return record(Observations(unit, dates, unit.astype(float), events.astype(float), dates, unit))


def test_separate_crises_count_once_each():
    found = ten_countries({5: range(6), 7: range(38, 40)})
    error = np.sqrt(np.var(np.arange(10) / 10) * (0.75**2 + 0.25**2) * 400 / 392)
    assert [errors_from(bound, found.auc, error) for bound in found.interval] == pytest.approx([Z, -Z])


def test_a_wave_of_countries_that_stand_alike_counts_once():
    """The top three rank 0.35 above the mean. A year apart, the weight of a pair in six years is 1 - 4 / 24."""
    found = ten_countries({7: [20], 8: [20], 9: [24]})
    early, late = (0.25 + 0.35) / 3, 0.45 / 3
    error = np.sqrt(early**2 + late**2 + 2 * early * late * (1 - 4 / 24))
    assert [errors_from(bound, found.auc, error) for bound in found.interval] == pytest.approx([Z, -Z])


def test_one_wave_gives_no_narrower_interval_for_having_more_countries():
    one = one_market()
    copies = one[np.tile(np.arange(len(one)), 20)]
    unit = np.repeat(np.arange(20), len(one))
    twenty = replace(copies, unit=unit, episode=copies.episode + 100 * unit)
    assert record(twenty).interval == pytest.approx(record(one).interval)


def test_one_episode_a_short_history_or_a_constant_has_no_interval():
    rows = one_market()
    alone = replace(rows, outcome=(rows.events & (rows.episode == 1)).astype(float))
    short = replace(rows, date=pd.date_range("2000", periods=len(rows), freq="W").to_numpy())
    for few in (alone, short, replace(rows, value=np.ones(len(rows)))):
        found = record(few)
        assert (found.auc is None, found.interval, found.beats_chance) == (False, None, None)


@pytest.mark.parametrize("name", DESIGNS)
def test_noise_seldom_beats_chance_and_a_real_signal_does_more_often(name):
    by_luck = intervals(name, 0, 200)[:, 0] > 0.5
    assert by_luck.mean() <= 0.025 + 2 * np.sqrt(0.025 * 0.975 / len(by_luck))
    assert (intervals(name, 1, 40)[:, 0] > 0.5).mean() > 0.15
