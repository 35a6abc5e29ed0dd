"""What holds for every signal."""

import pickle

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, InputError
from ews.cautions import Concern
from ews.signals import OPTION, signals
from ews.warning import assess
from ews.warning.calibration import compare_rules, threshold_spread
from ews.warning.record import signal_record


@pytest.mark.parametrize("name", signals())
def test_later_data_change_no_earlier_value(demo, name):
    settings = demo.settings.updated({"correlation": "ewma"})
    early, late = (signals()[name].known(demo.until(day), settings) for day in ("2006-06-30", "2009-06-30"))
    assert len(early) > 10
    assert early.index[-1] <= pd.Timestamp("2006-06-30")
    pd.testing.assert_series_equal(early, late.loc[:"2006-06-30"])


def test_the_options_manual_threshold_is_never_read_in_another_unit(demo):
    plain, beside = (
        assess(demo, {"signal": "drawdown", **more}) for more in ({}, {"threshold": 9, "red_threshold": 20})
    )
    assert (beside.latest.threshold, beside.latest.red_threshold) == (
        plain.latest.threshold,
        plain.latest.red_threshold,
    )
    (added,) = set(beside.warnings) - set(plain.warnings)
    assert "does not apply" in added


def test_a_signals_own_threshold_is_typed_as_it_is_shown_and_leaves_the_option_alone(demo):
    own = {"signal_thresholds": {"drawdown": 10, "credit_gap": {"amber": -2, "red": 8}}}
    assert assess(demo, own | {"signal": "drawdown"}).latest.threshold == 0.1
    gap = own | {"signal": "credit_gap"}
    assert (assess(demo, gap).latest.threshold, assess(demo, gap).latest.red_threshold) == (-2, 8)
    assert compare_rules(demo, gap)[-1].performance.threshold == signal_record(demo, gap).steps["threshold"].max() == -2
    assert threshold_spread(demo, gap).interval is None
    assert threshold_spread(demo, gap).reason
    assert assess(demo, own).latest == assess(demo).latest


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"signal": "drawdwn"}, "Did you mean 'drawdown'"),
        ({"signal": "drawdown", "signal_thresholds": {"drawdown": "high"}}, "'signal_thresholds' cannot be"),
        ({"signal": "drawdown", "signal_thresholds": {"drawdown": {"green": 1}}}, "'signal_thresholds' cannot be"),
        ({"signal": "drawdown", "signal_thresholds": [1]}, "'signal_thresholds' cannot be"),
        ({"signal_thresholds": {OPTION: 5}}, "'threshold' and 'red_threshold'"),
    ],
)
def test_bad_choices_are_refused(demo, changes, message):
    with pytest.raises(InputError, match=message):
        assess(demo, changes)


def test_a_series_that_has_stopped_or_not_begun_is_not_passed_off_as_current(demo):
    mine = demo.with_tables(series=demo.tables["market"][["volume"]].loc["2003":"2010"])
    stopped = assess(mine, {"signal": "volume"})
    assert stopped.latest.date == pd.Timestamp("2010-12-31")
    assert Concern.DATA in map(Concern.of, stopped.warnings)
    with pytest.raises(CannotCompute, match="no value of your series 'volume' yet"):
        assess(mine, {"signal": "volume", "as_of": "2002-06-30"})


def test_nine_in_ten_resampled_thresholds_lie_in_the_interval(demo):
    spread = threshold_spread(demo)
    assert spread.interval == pytest.approx(np.quantile(spread.thresholds, [0.05, 0.95]))


@pytest.mark.parametrize("name", signals())
def test_a_result_can_be_sent_to_another_process(demo, name):
    result = assess(demo, {"signal": name, "correlation": "ewma", "as_of": "2009-06-30"})
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.latest, copy.subject) == (result.latest, result.subject)
