from ews.warning import assess
from ews.warning.grid import grid
from ews.warning.record import signal_record


def test_the_evidence_follows_the_labels(visitor, demo):
    user = visitor().open("evidence").click("Change the signal and the events")
    before = user.figures
    after = user.choose("What to warn of", "The run-up to a crisis").figures
    cells = grid(demo, {"labels": "lead"})
    assert after[f"Best of {len(cells.cells)} variants"] == f"{cells.best.score.auc.value:.2f}"
    assert after != before
    assert f"luck alone gives {cells.best_by_chance:.2f}" in user.text


def test_another_signal_keeps_a_threshold_of_its_own(visitor):
    user = visitor().open("warning?threshold=9").choose("Signal", "Drawdown")
    by_rule = user.figures
    assert user.choose("Threshold rule", "Set it myself").figures == by_rule
    assert user.slide("Amber from (%)", 10).figures["False alarms"] != by_rule["False alarms"]
    assert visitor().open(user.address).figures == user.figures
    assert user.choose("Threshold rule", "Weigh misses against false alarms").figures == by_rule
    assert "signal_thresholds" not in user.query
    assert user.choose("Signal", "Illiquidity option").figures["Threshold"] == "9.00"


def test_a_chosen_threshold_reaches_the_first_page_and_the_link(visitor, demo):
    user = visitor().open("warning").choose("Threshold rule", "Cap the false alarms")
    latest = assess(demo, {"threshold_rule": "false_alarm_cap"}).latest
    assert f"Amber {latest.threshold:.2f}" in [text for table in user.charts[0] for text in table.get("label", ())]
    assert float(user.choose("Threshold rule", "Set it myself").query["threshold"]) == latest.threshold
    assert f"{latest.threshold:.2f}" in str(
        visitor().open(user.go("Today").address).open_sections().table("threshold")["threshold"].tolist()
    )


def test_an_uploaded_series_is_ranked_in_the_direction_given(visitor, demo):
    contrary = -assess(demo).observations["decline"].dropna().rename("A.B [x] *y*")
    user = visitor().open("backtest?challengers=drawdown")
    record = signal_record(demo).record
    assert user.figures["Caught at the time"] == f"{record.performance.hits} of {record.events}"
    user.click("Choose the challengers, or bring your own").upload("mine.csv", contrary.to_csv().encode())
    user.choose("Challengers", contrary.name).choose("Series for which low means risk", contrary.name)
    best = user.click("Is it better than something simpler?").table("rank", "auc").iloc[0]
    assert (best["name"], best["auc"]) == (contrary.name, 1)
    assert f"First: {contrary.name}." in user.text


def test_the_interval_shown_is_the_robust_one(visitor, demo):
    evidence = assess(demo, {"as_of": "2008-08-31"}).signal.evidence
    assert evidence.auc.interval[0] > 0.5 > evidence.interval[0]  # DeLong's alone would seem to beat chance.
    user = visitor().open("warning?as_of=2008-08-31")
    spelt = "{:.2f} to {:.2f}".format(*evidence.interval)
    assert spelt in user.text
    assert "{:.2f} to {:.2f}".format(*evidence.auc.interval) not in user.text


def test_amber_cannot_be_dragged_past_red(visitor):
    user = visitor().open("warning").choose("Threshold rule", "Set it myself")
    before = user.query, user.figures
    assert {"threshold", "red_threshold"} <= set(user.query)
    assert "cannot exceed" in user.slide("Amber from", 100).text
    assert (user.query, user.figures) == before
