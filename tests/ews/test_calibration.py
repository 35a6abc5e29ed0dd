"""A threshold for any indicator. All data but the real study's are simulated."""

import json
from dataclasses import replace
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from ews import CannotCompute, InputError, Study, open_study
from ews.calibration import calibrate_indicator, pair_indicators, rank_indicators
from ews.calibration.crises import crises_for
from ews.calibration.indicators import Indicator, panel_of
from ews.calibration.sample import sample_of
from ews.calibration.watching import as_watched, watched_readings
from ews.evaluation import Rule, choose_threshold, walk_forward
from ews.lights import heat_map
from ews.reading.opening import open_files
from ews.study.saving import study_zip
from ews_app.topics.thresholds.editors import apply_crises
from ews_app.topics.thresholds.text import answer
from tests.app import Reader
from tests.indicators import simulated
from tests.support import shared

SIGNAL = simulated(30, 50, lift=2)


def one_country(values, freq="QE", crises=(("2005-02-10", "2005-12-31"),), **more):
    dates = pd.date_range("2000-01-01", periods=len(values), freq=freq, name="date").as_unit("ns")
    listed = pd.DataFrame([("A", *map(pd.Timestamp, span)) for span in crises], columns=["country", "start", "end"])
    series = pd.DataFrame({"x": np.asarray(values, float), **more}, dates)
    return Study("", {"series": series, **({"crises": listed} if crises else {})})


@pytest.fixture(scope="module")
def own():
    return open_study(shared("studies/own_indicators"))


@pytest.mark.parametrize(
    ("name", "counts", "auc", "threshold", "rates", "horizons", "left_out"),
    [
        ("household_boom", (3280, 173), 0.755, 5.50, (0.60, 0.25), (0.75, 0.73, 0.62), (0.59, 0.25)),
        ("gap", (4088, 199), 0.643, 17.12, (0.28, 0.07), (0.64, 0.68, 0.66), (0.27, 0.24)),
        ("house_boom", (3449, 144), 0.639, 20.09, (0.44, 0.16), (0.67, 0.63, 0.60), (0.38, 0.16)),
    ],
)
def test_the_figures_of_a_separate_implementation(own, cli, name, counts, auc, threshold, rates, horizons, left_out):
    """Its threshold is the lowest value that warns. Ours lies midway to the value below, and warns of the same."""
    found = cli("calibrate", shared("studies/own_indicators"), "--set", f"signal={name}", "--json").json
    assert (found["periods"], found["before_crisis"], round(found["auc"], 3)) == (*counts, auc)
    values = sample_of(own, None, Indicator(name)).scored.value
    assert values[values >= found["threshold"]].min() == threshold
    assert (found["hit_rate"], found["false_alarm_rate"]) == pytest.approx(rates, abs=0.005)
    assert [found["by_horizon"][h - 1]["auc"] for h in (4, 12, 20)] == pytest.approx(horizons, abs=0.0051)
    assert (found["left_out"]["hit_rate"], found["left_out"]["false_alarm_rate"]) == pytest.approx(left_out, abs=0.005)
    assert found["fragile"] == (name == "gap")
    assert [row["signal"] for row in found["ranking"]] == ["household_boom", "gap", "house_boom"]


def test_two_together_on_the_real_panel(own):
    pair = pair_indicators(own, {"signal": "gap", "second_indicator": "house_boom"})
    assert pair.periods == 3354
    assert pair.rules.set_index("rule")["usefulness"][["both", "alone"]].round(2).tolist() == [0.33, 0.31]


def test_one_country_by_hand():
    """The crisis starts in quarter 20. So 8 to 15 are before it, 16 to 23 are left out, and so are 28 to 39."""
    values = np.zeros(40)
    values[[3, 9, 10, 11, 12, 13, 14, 18, 22, 30]] = 4
    found = calibrate_indicator(one_country(values))
    scored = found.score.performance
    assert (found.threshold, scored.hits, scored.misses, scored.false_alarms, scored.quiet) == (2, 6, 2, 1, 11)
    assert scored.usefulness == pytest.approx(6 / 8 - 1 / 12)
    assert found.crises[["caught", "lead_months"]].to_numpy().tolist() == [[True, 32]]  # From June 2002.
    assert (found.score.real_time, found.score.useful, found.reading.warning) == (None, False, False)
    assert any("rests on 1 crisis" in warning for warning in found.warnings)
    mirrored = calibrate_indicator(one_country(-values), {"low_means_risk": "x"})
    assert (mirrored.threshold, mirrored.score.performance) == (-2, scored)
    assert calibrate_indicator(one_country(-values)).score.auc < 0.5  # The data never choose the direction.


@pytest.mark.parametrize(("freq", "events", "months"), [("ME", 22, (15, 36)), ("QS", 8, (15, 36)), ("YE", 3, (12, 36))])
def test_any_frequency(freq, events, months):
    count = len(pd.date_range("2000-01-01", "2012-12-31", freq=freq))
    found = calibrate_indicator(one_country(np.arange(count) % 5, freq))
    assert (found.score.performance.hits + found.score.performance.misses, found.months) == (events, months)


def test_the_forms():
    study = one_country(100 * 1.01 ** np.arange(60))

    def last(**form):
        return panel_of(study, None, Indicator("x", **form)).values.iloc[-1, 0]

    level = 100 * 1.01**59
    assert last(form="growth", months=36) == pytest.approx(100 * (1.01**12 - 1))
    assert last(form="change", months=3) == pytest.approx(level - level / 1.01)
    assert (last(form="rank"), last(lag_days=60)) == (100, pytest.approx(level / 1.01))
    straight = one_country(5 + 2 * np.arange(60))
    assert panel_of(straight, None, Indicator("x", "gap")).values.dropna().to_numpy() == pytest.approx(0, abs=1e-6)
    with pytest.raises(InputError, match="every 3 months"):
        last(form="change", months=4)


def test_a_quarter_dated_at_its_start_is_not_known_before_its_end():
    study = one_country(np.arange(40), "QS")
    assert panel_of(study, {"as_of": "2001-02-15"}, Indicator("x")).values.iloc[-1, 0] == 3
    assert panel_of(study, None, Indicator("x")).values.iloc[-1, 0] == 39


@pytest.mark.parametrize("rule", [{"miss_weight": 0.3}, {"miss_weight": 0.8}, {"threshold_rule": "false_alarm_cap"}])
def test_the_kept_folds_give_the_plain_walk_and_the_plain_leaving_out(rule):
    found = calibrate_indicator(SIGNAL, rule)
    scored = sample_of(SIGNAL, None, Indicator("x0")).scored
    plain = Rule(rule.get("threshold_rule", "usefulness"), rule.get("miss_weight", 0.5), least_episodes=3)
    assert found.threshold == choose_threshold(scored, plain)
    assert found.score.auc == pytest.approx(roc_auc_score(scored.events, scored.value))
    np.testing.assert_array_equal(found.thresholds["real_time"], walk_forward(scored, plain, "year")["amber"])
    others = choose_threshold(scored[scored.unit != "Country 007"], plain)
    assert set(found.thresholds.query("country == 'Country 007'")["left_out"]) == {others}


@pytest.mark.parametrize("form", ["level", "gap", "rank"])
def test_later_data_never_change_an_earlier_threshold(form):
    whole = calibrate_indicator(SIGNAL, {"indicator_form": form}).thresholds
    then = calibrate_indicator(SIGNAL, {"indicator_form": form, "as_of": "1997-05-20"})
    both = then.thresholds.merge(whole, on=["country", "date"])
    assert both["real_time_x"].nunique() > 2
    np.testing.assert_array_equal(both["real_time_x"], both["real_time_y"])
    table = SIGNAL.tables["country_series"]
    shaken = SIGNAL.with_tables(country_series=table.assign(x0=table["x0"].mask(table["date"] > "1997-05-20", 99)))
    assert calibrate_indicator(shaken, {"indicator_form": form, "as_of": "1997-05-20"}).threshold == then.threshold


def test_on_noise_the_best_of_twenty_is_not_called_useful_and_a_signal_is():
    for seed in range(6):
        ranking = rank_indicators(simulated(20, 40, 20, seed=seed)).indicators
        assert ranking["usefulness"].max() > 0.15
        assert not ranking["useful"].any()
    ranking = rank_indicators(simulated(30, 50, 20, lift=2)).indicators
    assert ranking.loc[ranking["useful"], "signal"].tolist() == ["x0"]


def test_more_weight_on_misses_never_raises_the_threshold_and_ones_own_holds():
    levels = [calibrate_indicator(SIGNAL, {"miss_weight": weight}).threshold for weight in (0.2, 0.5, 0.8)]
    assert levels[0] > levels[1] > levels[2]
    mine = calibrate_indicator(SIGNAL, {"indicator_threshold": -99})
    assert (mine.score.performance.hit_rate, mine.crises["caught"].all(), mine.reading.warning) == (1, True, True)


def test_a_pair_finds_what_neither_shows_alone():
    table = SIGNAL.tables["country_series"]
    odd = table["country"].str[-1].astype(int) % 2 == 1
    split = table.assign(x0=table["x0"].where(odd, table["x1"]), x1=table["x1"].where(odd, table["x0"]))
    rules = pair_indicators(SIGNAL.with_tables(country_series=split), {"second_indicator": "x1"}).rules.set_index(
        "rule"
    )
    assert rules.loc["either", "left_out"] > rules.loc["alone", "left_out"] + 0.1


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (one_country(np.arange(40), crises=()), "lists none"),
        (one_country(np.ones(40)), "never changes"),
        (one_country(np.arange(40), crises=[("1990-01-01", "1991-01-01")]), "No listed crisis starts 15 to 36 months"),
        (SIGNAL.with_tables(crises=SIGNAL.tables["crises"].assign(country="Atlantis")), "none of the indicator's"),
        (
            replace(SIGNAL, tables={**one_country(np.arange(40)).tables, "crises": SIGNAL.tables["crises"]}),
            "Choose the",
        ),
    ],
)
def test_what_cannot_be_calibrated_gets_a_reason(study, words):
    with pytest.raises(CannotCompute, match=words):
        calibrate_indicator(study)


def test_a_country_missing_from_the_list_is_named():
    study = SIGNAL.with_tables(crises=SIGNAL.tables["crises"][1:])
    assert "Country 000 counts as having had none" in " ".join(calibrate_indicator(study).warnings)


def test_crises_from_a_column_a_list_and_an_edit_are_the_same():
    values = np.arange(40) % 7
    listed = calibrate_indicator(one_country(values)).score
    flagged = one_country(values, crises=(), crisis=((np.arange(40) >= 20) & (np.arange(40) <= 23)) * 1.0)
    typed = {"crisis_edits": {"Mine": {"start": "2005-02-10", "end": "2005-12-31"}}}
    assert calibrate_indicator(flagged).score == listed
    assert calibrate_indicator(one_country(values, crises=()), typed).score == listed
    with pytest.raises(CannotCompute, match="lists none"):
        calibrate_indicator(one_country(values), {"crisis_edits": {"A February 2005": None}})


def test_a_panel_is_dropped_as_it_is_with_a_row_or_a_column_for_each_country():
    table = SIGNAL.tables["country_series"]
    crises = SIGNAL.tables["crises"].to_csv(index=False).encode()
    wide = table.pivot(index="date", columns="country", values="x0")
    for text in (table.to_csv(index=False), wide.to_csv(), wide.T.to_csv()):
        study = open_files({"ours.csv": text.encode(), "list.csv": crises})
        assert calibrate_indicator(study).threshold == pytest.approx(calibrate_indicator(SIGNAL).threshold)


def test_the_option_is_one_indicator_among_others(cli):
    found = cli("calibrate", "--set", "signal=illiquidity_option", "--json").json
    assert (found["signal"], found["crises"][0]["name"]) == ("illiquidity_option", "September 11")


def test_a_watched_indicator_is_saved_and_stands_on_the_first_page_and_its_heat_map():
    entry = as_watched(Indicator("x0", "change", 36), -50)
    settings = SIGNAL.settings.updated({"watched_indicators": {"x0": entry}})
    content = study_zip(SIGNAL, settings)
    study = open_files({"saved.zip": content})
    (reading,) = watched_readings(study)
    own = SIGNAL.tables["country_series"].query("country == 'Country 000'")["x0"]
    assert (reading.value, reading.warning) == (pytest.approx(own.iloc[-1] - own.iloc[-13]), True)
    assert list(heat_map(study).ranks) == [("Your series", "X0 (change over 3 years)")]
    assert "Your indicators give 1 warning." in Reader().open("data").upload("saved.zip", content).go("Today").text


def test_silence_in_a_crisis_is_never_green():
    crisis = SIGNAL.tables["crises"].sort_values("start").iloc[-1]
    quiet = {"country": crisis["country"], "indicator_threshold": 99}
    assert answer(calibrate_indicator(SIGNAL, quiet)).alarm is False
    assert answer(calibrate_indicator(SIGNAL, quiet | {"as_of": crisis["start"].date()})).alarm is None


def test_a_value_that_has_stopped_neither_warns_nor_clears():
    values = np.arange(60.0) % 7
    study = one_country(np.where(np.arange(60) < 45, values, np.nan), y=values)
    assert calibrate_indicator(study).reading.warning is None


def test_the_page_follows_an_edit_of_the_crises_and_puts_the_indicator_on_today():
    user = Reader().open("thresholds")
    visit = user.app.session_state["visit"]
    assert "of 5" in user.text
    crises = crises_for(visit.study, visit.settings, Indicator("credit_to_gdp"))

    class Changed:
        settings = visit.settings

        def change(self, changes):
            self.edits = changes["crisis_edits"]

    apply_crises(changed := Changed(), crises, crises.rows[["country", "start", "end"]][1:])
    assert changed.edits == {crises.rows["name"][0]: None}
    user = Reader().open("thresholds?" + urlencode({"crisis_edits": json.dumps(changed.edits)}))
    assert "of 4" in user.text
    assert "Credit to GDP (gap from trend) in Ambrelia" in user.click("Put it on Today").go("Today").text
