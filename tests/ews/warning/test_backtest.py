import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from ews import CannotCompute, InputError
from ews.signals import OPTION, known_on
from ews.stats.credit_gap import credit_gap
from ews.warning import assess, backtest, models
from ews.warning.challengers import contenders
from ews.warning.record import signal_record
from tests.support import shared

CUT = pd.Timestamp("2012-03-31")
QUICK = {"correlation": "ewma"}


@pytest.fixture(autouse=True)
def _few_refits(monkeypatch):
    monkeypatch.setattr(models, "REFIT_MONTHS", 60)


def _with_series(demo, **columns):
    return demo.with_tables(series=pd.DataFrame(columns).rename_axis("date"))


def test_the_credit_gap_against_the_bis():
    bis = pd.read_csv(shared("reference/bis_credit_gap.csv"), index_col="date", parse_dates=True)
    for country in ("US", "IT", "ES"):
        ours, theirs = credit_gap(bis[f"{country}_ratio"]), bis[f"{country}_gap"].dropna()
        assert ours.index.equals(theirs.index)
        np.testing.assert_allclose(ours, theirs, atol=1e-4)  # The BIS prints four decimals.


def test_the_credit_gap_is_one_sided_and_counts_in_quarters():
    months = pd.date_range("1990-01-31", "2005-12-31", freq="ME")
    line = pd.Series(100 + 0.2 * np.arange(len(months)), months)
    np.testing.assert_allclose(credit_gap(line), 0, atol=1e-5)
    boom = credit_gap(line + 10 * (months.year == 2005))
    np.testing.assert_allclose(boom[:"2004"], 0, atol=1e-5)
    assert 8 < boom["2005-03-31"] < 10
    assert credit_gap(line[months.month == 12]).index.year.tolist() == list(range(2000, 2006))
    with pytest.raises(CannotCompute, match="ten years"):
        credit_gap(line[:"1999"])


def test_credit_and_own_series_are_seen_only_once_published(demo):
    gap = credit_gap(demo.tables["credit"]["credit_to_gdp"])
    days = pd.date_range("1999-01-01", "2018-12-31")
    study = _with_series(demo, year_day=pd.Series(days.day_of_year, days, dtype=float))
    seen = contenders(study, {"challengers": "credit_gap,year_day", "series_lag_days": 10}).values.loc["2007-03-31"]
    assert (seen["credit_gap"], seen["year_day"]) == (gap["2006-09-30"], 80)


def test_a_series_that_has_stopped_is_not_carried_on():
    quarterly = pd.Series([1.0, 2, 3], pd.date_range("2000-03-31", periods=3, freq="QE"))
    dates = pd.to_datetime(["2000-03-30", "2000-03-31", "2000-08-31", "2000-12-31", "2001-03-31"])
    np.testing.assert_equal(known_on(quarterly, dates), [np.nan, 1, 2, 3, np.nan])


def _another_future(study):
    """Every dated value after the cut is different, and so are the later events."""
    random, tables = np.random.default_rng(1), {}
    for name in ("market", "indicators", "credit", "series", "prices", "market_caps"):
        table = study.tables[name].astype(float)
        later = table.index > CUT
        shape = (later.sum(), table.shape[1])
        table.loc[later] *= np.exp(np.cumsum(0.03 * random.standard_normal(shape), axis=0))
        tables[name] = table
    events = study.tables["events"]
    moved = pd.to_timedelta(np.where(events["start"] > CUT, -390, 0), "D")
    return study.with_tables(**tables, events=events.assign(start=events["start"] + moved, end=events["end"] + moved))


@pytest.mark.parametrize(
    "changes",
    [{}, {"frequency": "monthly", "horizon_months": 5, "threshold_rule": "noise_to_signal"}, {"labels": "lead"}],
)
def test_data_after_a_date_never_change_a_signal_at_or_before_it(demo, changes):
    study, settings = _with_series(demo, volume=demo.tables["market"]["volume"]), QUICK | changes
    real = backtest(study, settings)
    altered, cut_off = backtest(_another_future(study), settings), backtest(study, settings | {"as_of": CUT})
    assert real.thresholds.shape[1] == 9
    assert real.thresholds.loc[CUT].notna().all()
    assert not real.thresholds.equals(altered.thresholds)
    for other in (altered, cut_off):
        pd.testing.assert_frame_equal(real.values[:CUT], other.values[:CUT])
        pd.testing.assert_frame_equal(real.thresholds[:CUT], other.thresholds[:CUT])


@pytest.mark.parametrize("changes", [{}, {"horizon_months": 11}, {"labels": "lead", "frequency": "monthly"}])
def test_each_threshold_is_the_one_that_the_tool_would_have_given_that_day(demo, changes):
    steps = signal_record(demo, changes).steps.dropna(subset="threshold")
    for date in steps.index[:: len(steps) // 5]:
        then = assess(demo, changes | {"as_of": date})
        assert (steps.loc[date, "threshold"], steps.loc[date, "level"]) == (
            then.latest.threshold,
            then.signal.evidence.decline,
        )
        assert then.signal.evidence.events >= 3


def test_the_record_counts_its_own_steps_and_hindsight_is_never_worse(demo):
    result = signal_record(demo, {"frequency": "monthly"})
    steps, record = result.steps.dropna(), result.record
    signals, events = steps["value"] >= steps["threshold"], steps["decline"] > steps["level"]
    assert (record.performance.hits, record.performance.false_alarms) == (
        (signals & events).sum(),
        (signals & ~events).sum(),
    )
    assert record.auc == pytest.approx(roc_auc_score(events, steps["value"]))
    assert record.hindsight.performance.usefulness > record.performance.usefulness
    assert result.samplings["monthly"] == record


def test_a_better_challenger_wins_and_its_direction_is_not_taken_from_the_data(demo):
    declines = assess(demo, {"frequency": "monthly"}).observations["decline"]
    study = _with_series(demo, oracle=declines, contrary=-declines)
    settings = QUICK | {
        "challengers": "oracle,contrary,logit,tree_ensemble",
        "frequency": "monthly",
        "decline_levels": "7",
    }
    result = backtest(study, settings)
    areas = {entry.name: entry.record.auc for entry in result.ranked}
    assert (areas["oracle"], areas["contrary"]) == (1, 0)
    assert min(areas["logit"], areas["tree_ensemble"]) > 0.95 > areas[OPTION]
    assert list(areas.values()) == sorted(areas.values(), reverse=True)
    assert result.entry().rank == 4
    assert result.entry("oracle").against_option.difference.value == pytest.approx(areas[OPTION] - 1)
    turned = backtest(study, settings | {"challengers": "contrary", "low_means_risk": "contrary"})
    assert turned.entry("contrary").record.auc == 1


def test_at_a_constant_rate_volatility_ties_with_the_option(demo):
    result = backtest(demo.with_tables(market=demo.tables["market"][["close"]]), {"challengers": "volatility"})
    assert [entry.rank for entry in result.ranked] == [1, 1]
    assert result.entry("volatility").against_option.difference.value == 0


def test_all_share_their_dates_and_a_short_series_does_not_shorten_them(demo):
    closes = demo.tables["market"]["close"]
    study = _with_series(demo, late=closes["2015":], ended=closes[:"2006"], flat=0 * closes, drawdown=closes["2001":])
    result = backtest(
        study.with_tables(credit=None), {"challengers": "late,ended,flat,drawdown (yours),drawdown,credit_gap"}
    )
    assert {entry.name for entry in result.ranked} == {OPTION, "drawdown", "drawdown (yours)"}
    assert len({(entry.record.start, entry.record.end, entry.record.events) for entry in result.ranked}) == 1
    assert result.entry().record.events >= 3
    assert set(result.left_out) == {"late", "ended", "flat", "credit_gap"}
    assert "too short" in result.left_out["ended"]
    assert "'credit'" in result.left_out["credit_gap"]


def test_a_manual_threshold_is_scored_as_it_stands(demo):
    given = {"threshold": 12, "signal_thresholds": {"drawdown": 10}, "challengers": "drawdown,volatility"}
    result, usual = backtest(demo, given), backtest(demo, {"challengers": "drawdown,volatility"})
    steps = result.option.steps.dropna(subset=["threshold", "event"])
    warned, events = steps["value"] >= 12, steps["event"] == 1
    scored = result.option.record.performance
    assert (scored.hits, scored.false_alarms) == ((warned & events).sum(), (warned & ~events).sum())
    assert scored == result.entry().record.performance != usual.option.record.performance
    assert result.option.samplings["calendar_quarters"] == result.option.record
    assert result.option.record.hindsight == usual.option.record.hindsight
    assert [set(result.thresholds[name].dropna()) for name in (OPTION, "drawdown")] == [{12}, {0.1}]
    assert result.entry("volatility").record == usual.entry("volatility").record


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"decline_levels": "40"}, CannotCompute, "nothing to back-test"),
        ({"challengers": "drawdwon"}, InputError, "Did you mean 'drawdown'"),
        ({"low_means_risk": "drawdown"}, InputError, "names 'drawdown', which this study does not have"),
    ],
)
def test_what_cannot_be_back_tested_says_why(demo, changes, error, message):
    with pytest.raises(error, match=message):
        backtest(demo, changes)
