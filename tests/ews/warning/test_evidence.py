import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from ews.reading.opening import open_files
from ews.study.saving import study_files
from ews.warning import assess
from ews.warning.calibration import compare_rules, threshold_spread
from ews.warning.descriptives import describe
from ews.warning.dominance import against_challengers, against_other_windows
from ews.warning.grid import best_when_shifted, grid
from ews.warning.periods import crisis_windows, sub_samples
from scenarios import Scenario, stress

PAPER_END = {"as_of": "2012-03-31"}


@pytest.mark.parametrize("labels", ["decline", "lead"])
def test_each_cell_is_the_assessment_with_its_window_and_horizon(demo, labels):
    result = grid(demo, {"labels": labels})
    assert len(result.cells) == 36
    for cell in result.cells[::7]:
        alone = assess(demo, {"labels": labels, "volatility_months": cell.window, "horizon_months": cell.horizon})
        evidence = alone.levels[cell.step - 1].evidence
        assert (cell.score.decline, cell.score.events, cell.score.auc) == (
            evidence.decline,
            evidence.events,
            evidence.auc,
        )
    assert result.best.score.auc.value == max(cell.score.auc.value for cell in result.cells)


def test_cells_without_events_are_undefined_and_left_out_of_the_mean(demo):
    result = grid(demo, {"decline_levels": "10,20,30,40"})
    defined = [cell.score.auc.value for cell in result.cells if cell.score.events]
    assert 0 < len(defined) < 36
    assert all(cell.score.auc.value is None for cell in result.cells if not cell.score.events)
    assert result.mean_auc == pytest.approx(np.mean(defined))
    assert grid(demo, {"decline_levels": "200"}).best is None


def test_choosing_the_best_flatters_noise_and_shifting_shows_by_how_much():
    random, events = np.random.default_rng(0), np.arange(101) % 13 < 1
    events[40:43] = True
    cells = [(random.standard_normal(101), events) for _ in range(20)]
    best = best_when_shifted(cells)
    for shift in (-50, 0, 7):
        assert best[50 + shift] == pytest.approx(max(roc_auc_score(events, np.roll(s, -shift)) for s, _ in cells))
    assert np.median(best) > 0.6


def test_sub_samples_split_the_observations_equally(demo):
    rows = assess(demo).observations.dropna(subset="event")
    periods = sub_samples(demo).periods
    assert [period.scores[0].observations for period in periods] == [26, 26, 25]
    first = rows.iloc[:26]
    assert periods[0].scores[0].auc.value == pytest.approx(roc_auc_score(first["event"], first["option"]))
    assert (periods[0].start, periods[2].end) == (rows.index[0], rows.index[-1])


def test_a_crisis_window_without_an_event_is_undefined_and_left_out_of_the_mean(demo):
    result = crisis_windows(demo, {"crisis_source": "events", "labels": "decline", "rating_cutoff": 1})
    windows = {period.name: period for period in result.periods}
    lehman, quiet = windows["Lehman failure and aftermath"], windows["Volatility spike"].scores[0]
    assert (f"{lehman.start:%F}", f"{lehman.end:%F}", lehman.scores[0].observations) == ("2004-06-30", "2009-03-31", 20)
    assert (quiet.events, quiet.auc.value) == (0, None)
    defined = [period.scores[0].auc.value for period in result.periods if period.scores[0].events]
    assert result.mean_auc[0] == pytest.approx(np.mean(defined))


def test_the_largest_declines_are_those_of_the_papers_table_1(taiwan):
    largest = describe(taiwan, PAPER_END).largest.set_index("start")
    paper = {
        "1987-09-30": (41.23, 24.24),
        "1988-09-30": (20.96, 18.20),
        "1990-03-31": (38.88, 108.48),
        "2008-09-30": (24.86, 22.71),
    }
    ours = 100 * largest.loc[pd.to_datetime(list(paper)), ["decline_2", "decline_5"]]
    np.testing.assert_allclose(ours, list(paper.values()), atol=0.01)


def test_the_largest_declines_do_not_overlap(demo):
    largest = describe(demo, {"frequency": "monthly", "horizon_months": 5}).largest
    assert largest["decline"].is_monotonic_decreasing
    assert "Lehman" in largest["events"].iloc[0]
    by_date = largest.sort_values("start")
    assert (by_date["start"].to_numpy()[1:] >= by_date["end"].to_numpy()[:-1]).all()


def test_the_paired_test_between_windows_against_proc(taiwan, expected):
    contest = next(c for c in against_other_windows(taiwan).contests if c.name == "option_12")
    for case in expected["roc"]["cases"]:
        comparison = contest.levels[case["level"]]
        assert (comparison.option_auc, comparison.difference.p) == pytest.approx(
            (case["auc"], case["p_against_option_12"])
        )


def test_dominance_needs_a_lead_at_every_level(demo):
    declines = assess(demo).observations["decline"]
    study = demo.with_tables(
        series=pd.DataFrame({"oracle": declines, "contrary": -declines}), market=demo.tables["market"][["close"]]
    )
    result = against_challengers(study, {"challengers": "volatility,oracle,contrary"})
    assert {c.name: c.holds for c in result.contests} == {"volatility": False, "oracle": False, "contrary": True}
    assert result.holds is False


def test_each_rule_in_the_comparison_is_the_one_that_the_assessment_applies(demo):
    rules = compare_rules(demo, {"threshold": 9})
    assert len({rule.performance.threshold for rule in rules}) > 2
    for rule in rules:
        alone = assess(demo, {"threshold": 9, "threshold_rule": rule.rule})
        assert (rule.performance, rule.signal) == (alone.signal.performance, alone.latest.signal)


def test_the_threshold_moves_under_the_bootstrap_unless_it_is_manual(demo):
    spread, latest = threshold_spread(demo), assess(demo).latest
    assert spread.interval[0] <= latest.threshold <= spread.interval[1] > spread.interval[0]
    assert len(spread.thresholds) + spread.failed == 500
    assert 0 < spread.share_signalling < 1
    assert threshold_spread(demo, {"as_of": "2008-12-31"}).share_signalling > 0.95
    assert not np.array_equal(threshold_spread(demo, {"seed": 1}).thresholds, spread.thresholds)
    assert "yourself" in threshold_spread(demo, {"threshold": 9}).reason


@pytest.mark.parametrize(
    ("amber", "red", "status"),
    [
        (1, 2, "green"),
        (0, 1, "amber"),
        (-1, 0, "red"),
    ],
)
def test_a_value_at_a_threshold_takes_its_colour(demo, amber, red, status):
    today = assess(demo).latest.value
    result = assess(demo, {"threshold": today + amber, "red_threshold": today + red})
    assert (result.latest.status, result.latest.signal) == (status, status != "green")


@pytest.mark.parametrize(
    "choice", [{"threshold": 8.123456789, "red_threshold": 14}, {"threshold_rule": "false_alarm_cap"}]
)
def test_the_chosen_threshold_is_saved_and_is_the_one_that_scenarios_use(demo, choice):
    study = demo.with_tables(**dict.fromkeys(demo.tables.keys() - {"market"}))
    chosen = assess(study, choice).latest
    reopened = open_files(study_files(study, study.settings.updated(choice)))
    assert assess(reopened).latest == chosen != assess(study).latest
    assert stress(reopened, Scenario({"volatility": 10})).indicators[0].threshold == chosen.threshold
