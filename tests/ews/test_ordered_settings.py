"""No setting moves another in silence."""

import pytest

from ews.cautions import Concern
from ews.errors import InputError
from ews.evaluation import Rule
from ews.lights import lights
from ews.outlook import outlook
from ews.spillover import commonality
from ews.warning import assess
from ews.warning.record import signal_record
from scenarios import Scenario, run_risk

CROSSED = {"amber": 0.8, "red": 0.6}


def run(study, settings):
    return run_risk(study, Scenario({"deposit_runoff": 10}), settings)


@pytest.mark.parametrize(
    ("model", "settings", "lower", "higher"),
    [
        (assess, {"threshold": 14, "red_threshold": 9}, "14", "9"),
        (signal_record, {"threshold": 14, "red_threshold": 9}, "14", "9"),
        (assess, {"threshold_rule": "false_alarm_cap", "false_alarm_cap": 3}, "5%", "3%"),
        (assess, {"signal": "drawdown", "signal_thresholds": {"drawdown": CROSSED}}, "0.8", "0.6"),
        (outlook, {"outlook_amber_percentile": 95}, "95", "90"),
        (outlook, {"outlook_rule": "false_alarm_cap", "outlook_red_false_alarm_cap": 20}, "20%", "10%"),
        (outlook, {"signal_thresholds": {"outlook": CROSSED}}, "0.8", "0.6"),
        (lights, {"light_amber": 6, "correlation": "ewma", "as_of": "2004-12-31"}, "6%", "5%"),
        (commonality, {"spillover_start": "2010-01-01", "spillover_end": "2009-01-01"}, "2010-01-01", "2009-01-01"),
        (run, {"securities_day": 5, "loans_day": 3}, "5", "3"),
    ],
)
def test_a_crossed_pair_is_refused_with_both_values(demo, model, settings, lower, higher):
    with pytest.raises(InputError, match=rf"\({lower}\) cannot exceed .*\({higher}\)"):
        model(demo, settings)


@pytest.mark.parametrize("crossed", [{"percentiles": (90, 75)}, {"threshold": 2, "red_threshold": 1}])
def test_so_is_a_crossed_rule(crossed):
    with pytest.raises(InputError):
        Rule(**crossed)


def test_the_command_refuses_it_too(cli):
    done = cli("outlook", "--set", "outlook_amber_percentile=95")
    assert (done.code, done.out) == (2, "")
    assert all(label in done.err for label in ("Amber percentile", "Red percentile"))


def gave_way(result):
    return [Concern.of(text) for text in result.warnings if "moves with it" in text] == [Concern.ASSUMED]


@pytest.mark.parametrize("own", [{"threshold": 90}, {"red_threshold": 0.5}])
def test_ones_own_threshold_holds_and_the_one_from_the_data_is_said_to_give_way(demo, own):
    result = assess(demo, own)
    assert {result.latest.threshold, result.latest.red_threshold} == set(own.values())
    assert set(signal_record(demo, own).steps["threshold"].dropna()) == set(own.values())
    assert (gave_way(result), gave_way(assess(demo))) == (True, False)


@pytest.mark.parametrize("own", [{"amber": 0.99}, {"red": 0.01}])
def test_likewise_in_the_outlook(demo, own):
    result = outlook(demo, {"signal_thresholds": {"outlook": own}})
    assert {result.latest.amber, result.latest.red} == set(own.values())
    assert (gave_way(result), gave_way(outlook(demo))) == (True, False)
