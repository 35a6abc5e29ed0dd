"""The probability of failure on the reports of all US banks. The expected figures are a separate implementation's."""

import pandas as pd
import pytest

from ews import open_study
from ews.institutions import all_banks, failure_probability, watch_threshold
from ews.institutions.failure_model import FOLDER
from ews.institutions.yearly_record import yearly_record
from ews.lights.board import light
from scripts.make_failure_model import files
from tests.support import shared


@pytest.fixture(scope="module")
def crisis():
    return open_study(shared("studies/us_banks_2008"))


@pytest.fixture(scope="module")
def runs():
    return open_study(shared("studies/us_banks_2023"))


@pytest.mark.parametrize(
    ("year", "banks", "failures", "area", "texas", "top", "expected"),
    [
        (2009, 8293, 143, 0.961, 0.953, 71, 80),
        (2010, 7996, 159, 0.976, 0.971, 111, 214),
        (2011, 7640, 83, 0.991, 0.974, 77, 148),
    ],
)
def test_the_record_of_2009_to_2011(crisis, year, banks, failures, area, texas, top, expected):
    """The expected fit stopped at scikit-learn's usual tolerance. Run to its optimum, it gives this one's figures."""
    row = yearly_record(crisis).of("reports").set_index("year").loc[year]
    assert (row["banks"], row["failures"], round(row["texas_auc"], 3)) == (banks, failures, texas)
    assert row["auc"] == pytest.approx(area, abs=0.002)
    assert row["among_top"] == pytest.approx(top, abs=2)
    assert row["expected"] == pytest.approx(expected, rel=0.01)
    risk = failure_probability(crisis, {"as_of": f"{year}-02-15"})
    assert (len(risk.institutions), risk.shipped) == (banks, False)
    assert risk.institutions["probability"].sum() == pytest.approx(row["expected"])


def test_the_shipped_files_are_what_the_script_writes(crisis):
    assert files(crisis) == {path.name: path.read_text(encoding="utf-8") for path in FOLDER.iterdir()}


def test_reports_do_not_see_silicon_valley_bank_and_the_other_views_do(runs):
    rows = failure_probability(runs, {"as_of": "2023-02-15"}).institutions
    assert len(rows) == 4706
    assert 1600 < rows.index[rows["institution"] == "24735"][0] < 2000
    record = yearly_record(runs).years.query("year == 2023").set_index("view")
    assert record["failures"].to_dict() == {"reports": 3, "market": 3, "run": 3}
    assert record["auc"]["reports"] < record["auc"]["market"] < record["auc"]["run"]
    assert not record["complete"].any()


def test_both_open_with_few_notes_and_none_on_units(crisis, runs):
    assert crisis.today == pd.Timestamp("2012-02-14")
    for study in (crisis, runs):
        assert len(study.notes) <= 2
        assert [note for note in study.notes if "unit" in note] == []


def test_on_8_march_2023_the_first_ten_hold_the_three_that_failed_and_the_light_is_red(runs):
    day = {"as_of": "2023-03-08"}
    first = all_banks(runs, day).institutions.head(10).set_index("institution")
    assert first["flagged_by"][["59017", "24735", "57053"]].tolist() == [["run"], ["market", "run"], ["market", "run"]]
    assert first["label"]["57053"] == "Signature Bank (57053)"
    assert light(runs, day, "weakest").status == "red"


def test_the_runs_of_2023_earn_the_breaking_run_no_record(runs):
    gauge = light(runs, {}, "weakest").gauges[2]
    assert (gauge.name, gauge.qualifies, gauge.record.auc) == ("run", False, None)


def test_the_light_for_reports_is_red_in_the_crisis_and_green_in_calm_years():
    study = open_study(shared("studies/us_banks_history"))
    for day, low, high, status in [
        ("2008-06-30", 0.10, 0.16, "red"),
        ("2009-02-15", 0.10, 0.16, "red"),
        ("2015-06-30", 0.001, 0.002, "green"),
        ("2019-06-30", 0.001, 0.002, "green"),
        ("2023-03-31", 0.0, 0.02, "red"),  # Silicon Valley Bank has just failed.
        ("2025-06-30", 0.001, 0.002, "green"),
    ]:
        found = light(study, {"as_of": day}, "weakest")
        assert found.status == status, day
        assert low < found.gauges[1].reading.value < high, day


def test_a_list_of_50_banks_has_its_own_record(crisis):
    chosen = watch_threshold(crisis, {"as_of": "2009-02-15", "failure_rule": "capacity", "failure_capacity": 50})
    assert (chosen.caught, chosen.before_failure) == (29, 74)
