from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from ews import open_study
from ews.files import DATA
from ews.text import percent
from ews.warning import assess, backtest
from ews.warning.record import signal_record
from ews_app.topics.warning.text import answer
from tests.support import shared

PRICES = DATA / "demo" / "market.csv"


def test_warning_gives_the_whole_workbench(cli, demo):
    document, result = cli("warning", "--json").json, assess(demo)
    assert (document["latest"]["status"], document["latest"]["red_threshold"]) == (
        result.latest.status,
        result.latest.red_threshold,
    )
    assert document["criteria"]["dominance"] is all(contest["holds"] for contest in document["dominance"])
    assert document["grid"]["best"] in document["grid"]["cells"]
    assert [rule["rule"] for rule in document["rules"]] == ["usefulness", "noise_to_signal", "false_alarm_cap"]
    assert document["threshold_bootstrap"]["interval"][0] <= document["latest"]["threshold"]
    assert sum(p["levels"][0]["events"] for p in document["sub_samples"]["periods"]) == document["levels"][0]["events"]
    assert document["largest_declines"][0]["start"] == "2008-09-30"


def test_backtest_with_a_series_of_ones_own(cli, demo, tmp_path):
    volume = demo.tables["market"][["volume"]]
    volume.to_csv(tmp_path / "mine.csv")
    arguments = ("backtest", "--series", tmp_path / "mine.csv", "--set", "challengers=volume,drawdown")
    document = cli(*arguments, "--json").json
    result = backtest(demo.with_tables(series=volume), {"challengers": "volume,drawdown"})
    assert [
        [row[key] for key in ("name", "auc", "hit_rate", "false_alarm_rate", "usefulness")]
        for row in document["indicators"]
    ] == [
        [
            e.name,
            e.record.auc,
            (scored := e.record.performance).hit_rate,
            scored.false_alarm_rate,
            scored.usefulness,
        ]
        for e in result.ranked
    ]
    signals = document["option"]["signals"]
    assert sum(row["signal"] and row["event"] is True for row in signals) == document["option"]["out_of_sample"]["hits"]
    assert signals[-1]["event"] is None
    assert "With hindsight, whole sample" in cli(*arguments).out


@pytest.mark.parametrize("labels", ["decline", "lead"])
@pytest.mark.parametrize("as_of", ["1999-07-15", "1999-09-30", "2001-12-31", "2008-12-31"])
def test_a_sample_with_few_events_or_none_gives_reasons_and_no_nan(cli, as_of, labels):
    arguments = (PRICES, "--as-of", as_of, "--set", f"labels={labels}")
    run = cli("warning", *arguments, "--evidence")
    assert run.code == 0
    assert not {"nan", "nan%", "None", "inf"} & set(run.out.replace("None of", "").replace(".", " ").split())
    document = cli("warning", *arguments, "--json").json
    scores = [*document["levels"], *document["grid"]["cells"]]
    assert all(score["auc"] is not None or score["reason"] for score in scores)
    assert "nothing to back-test" in cli("backtest", *arguments).err


def test_the_backtest_quotes_a_manual_thresholds_own_record(cli):
    asked = ("backtest", "--set", "threshold=12", "--set", "challengers=drawdown")
    option = cli(*asked, "--json").json["option"]
    calm = [row["value"] >= 12 for row in option["signals"] if row["event"] is False]
    assert (option["manual"], option["out_of_sample"]["false_alarms"]) == (True, sum(calm))
    assert f"{sum(calm)} false alarms in {len(calm)} calm" in " ".join(cli(*asked).out.split())


def test_evidence_under_the_studys_own_crises_is_scored_on_them_and_names_no_decline(cli, demo):
    asked = ("warning", "--evidence", "--set", "crisis_source=events")
    document = cli(*asked, "--json").json
    (level,) = document["levels"]
    rows = assess(demo, {"labels": "lead", "crisis_source": "events"}).observations.dropna(subset="event")
    assert level["auc"] == pytest.approx(roc_auc_score(rows["event"], rows["value"]))
    cells = {cell["volatility_months"]: cell["auc"] for cell in document["grid"]["cells"]}
    assert (len(document["grid"]["cells"]), cells[6]) == (3, level["auc"])
    assert percent(level["decline"]) not in cli(*asked).out.partition("Largest declines")[0]


def test_no_all_clear_rests_on_the_whole_sample_alone(demo):
    result, tested = assess(demo), signal_record(demo).record
    evidence = replace(result.signal.evidence, interval=(0.6, 0.9))
    quiet = replace(result.latest, status="green", signal=False)
    result = replace(result, latest=quiet, signal=replace(result.signal, evidence=evidence))
    records = [replace(tested, interval=bounds) for bounds in ((0.6, 0.9), (0.4, 0.9), None)]
    assert [answer(result, one).alarm for one in (*records, None)] == [False, None, None, None]


def test_the_headline_says_when_a_signal_did_no_better_than_chance(cli):
    result = assess(open_study(shared("field/noise_index.csv")))
    evidence = result.signal.evidence
    assert (round(evidence.auc.value, 3), evidence.beats_chance) == (0.507, False)
    said = " ".join(cli("warning", shared("field/noise_index.csv")).out.split())
    assert "0.507" in said
    assert "cannot be told from chance" in answer(result, None).whole in said


@pytest.mark.parametrize("foresight", [0, 1])
def test_only_a_signal_that_beats_chance_gives_an_all_clear(demo, foresight):
    closes = demo.tables["market"]["close"]
    fall = (-np.log(closes).diff(250).shift(-250)).fillna(-1)
    mine = foresight * fall + np.random.default_rng(0).normal(0, 0.1, len(fall))
    mine.iloc[-1] = -9
    result = assess(demo.with_tables(series=mine.to_frame("mine")), {"signal": "mine"})
    assert result.latest.status == "green"
    assert result.signal.evidence.beats_chance is bool(foresight)
    proven = replace(signal_record(demo).record, interval=(0.6, 0.9))
    assert answer(result, proven).alarm is (False if foresight else None)
