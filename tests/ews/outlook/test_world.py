"""The figures of a separate implementation on 32 real countries, and the reference that is made from them."""

import io

import pandas as pd
import pytest

from ews import open_study
from ews.cautions import Concern
from ews.evaluation import with_crises
from ews.outlook import outlook
from ews.outlook.calibration import history
from ews.outlook.predictors import KEYS
from ews.outlook.record import record_of
from ews.outlook.shipped import FOLDER
from ews.outlook.thresholds import coloured
from scripts.make_outlook_reference import files
from tests.support import shared

US = "United States"


@pytest.fixture(scope="module")
def world():
    return open_study(shared("studies/world"))


def only(world, *names):
    return {name: table[table["country"].isin(names)] for name, table in world.tables.items()}


def test_the_record(world):
    result = outlook(world)
    record = result.record
    assert (round(record.auc, 3), round(record.credit_gap_auc, 3)) == (0.745, 0.668)
    assert record.eras["auc"].round(2).tolist() == [0.53, 0.86]
    assert (record.beats_chance, result.shipped, result.hindsight) == (True, False, None)
    judged = with_crises(result.history, world.tables["crises"]).query("'1990' <= date < '2023' and ahead != 0")
    judged = judged.assign(event=judged["ahead"] <= 12)
    warned = judged["status"] != "green"
    assert (record.performance.hit_rate, record.performance.false_alarm_rate) == (
        warned[judged["event"]].mean(),
        warned[~judged["event"]].mean(),
    )


def test_the_record_if_every_country_had_the_thresholds_of_six_predictors(world):
    result, cases = outlook(world), history(world, None, tuple(KEYS))
    cases = coloured(cases, *result.thresholds.reindex(cases["date"].dt.year).to_numpy().T)
    record = record_of(cases, result.latest.date, world.settings)
    assert (round(record.performance.hit_rate, 2), round(record.performance.false_alarm_rate, 2)) == (0.56, 0.20)
    assert (record.crises_warned, record.crises_judged) == (13, 19)
    assert [round(record.frequency(*some), 2) for some in (["amber", "red"], ["red"], ["green"])] == [0.17, 0.30, 0.04]


@pytest.mark.parametrize(
    ("country", "date", "score", "status"),
    [
        (US, "2004-06-30", 0.52, "green"),
        (US, "2005-12-31", 0.69, "amber"),
        (US, "2007-06-30", 0.76, "red"),
        (US, "2025-12-31", 0.34, "green"),
        ("Spain", "2006-06-30", 0.84, "red"),
    ],
)
def test_a_reading(world, country, date, score, status):
    row = outlook(world).history.set_index(["country", "date"]).loc[country, date]
    alone = outlook(world.with_tables(**only(world, country)), {"as_of": date}).latest
    assert (round(row["score"], 2), row["status"]) == (round(alone.score, 2), alone.status) == (score, status)


def test_in_june_2007_the_record_was_no_better_than_chance(world):
    for study in (world, world.with_tables(**only(world, US))):
        result = outlook(study, {"as_of": "2007-06-30"})
        assert (round(result.record.auc, 2), result.record.beats_chance) == (0.55, False)
        assert (round(result.hindsight.auc, 3), result.hindsight.beats_chance) == (0.745, True)
        assert Concern.CHANCE in map(Concern.of, result.warnings)


def test_the_us_study_with_its_countrys_rows(us, world):
    status = outlook(us.with_tables(**only(world, US))).history.set_index("date")["status"]
    assert set(status["2003":"2005-09"]) == set(status["2009":"2019"]) == {"green"}
    assert status["2005-12":"2007"].tolist() == ["amber"] * 4 + ["red"] * 5
    assert status.index[-1] == pd.Timestamp("2019-12-31")


def test_the_us_study_alone_is_judged_on_its_three_predictors(us, world):
    result = outlook(us, {"as_of": "2007-06-30"})
    assert list(result.latest.missing) == ["household_credit", "business_credit", "house_prices"]
    assert (round(result.latest.score, 2), result.latest.status) == (0.60, "amber")
    assert result.hindsight.performance.hit_rate == pytest.approx(0.56, abs=0.02)
    three = world.tables["countries"].drop(columns=["household_credit", "business_credit", "real_house_prices"])
    full = outlook(world.with_tables(countries=three), {"as_of": "2007-06-30", "country": US})
    assert (result.latest.amber, result.latest.red) == pytest.approx((full.latest.amber, full.latest.red), abs=1e-5)
    assert result.hindsight.followed == full.hindsight.followed


@pytest.mark.parametrize("rule", ["percentiles", "usefulness", "noise_to_signal", "false_alarm_cap"])
def test_the_shipped_reference_agrees_with_the_full_computation(world, rule):
    full, shipped = (outlook(world, {"outlook_rule": rule, "outlook_least_countries": least}) for least in (15, 99))
    assert (full.shipped, shipped.shipped) == (False, True)
    # Interpolation cannot move a rank by more than the step between two percentiles.
    assert shipped.history["score"].tolist() == pytest.approx(full.history["score"].tolist(), abs=0.01)
    pd.testing.assert_frame_equal(shipped.thresholds, full.thresholds, atol=1e-5, rtol=0)
    assert shipped.record.followed == full.record.followed
    pd.testing.assert_frame_equal(shipped.record.decades, full.record.decades, atol=1e-4)


def test_the_shipped_files_are_what_the_script_writes(world):
    written = files(world)
    assert written.pop("about.toml") == (FOLDER / "about.toml").read_text(encoding="utf-8")
    for name, text in written.items():
        pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(text)), pd.read_csv(FOLDER / name), rtol=1e-3, atol=1e-6)
