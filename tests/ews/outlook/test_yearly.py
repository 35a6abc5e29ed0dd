"""Yearly panels, and the long record on the Macrohistory Database."""

import numpy as np
import pandas as pd
import pytest

from ews import Study, open_study
from ews.outlook import outlook
from ews.outlook.calibration import history
from ews.outlook.cautions import LONG_RECORD
from ews.outlook.predictors import KEYS, predictors
from ews.outlook.record import record_of
from tests.ews.outlook.simulated import countries, random_crises, study_of
from tests.support import ROOT, shared


def yearly(count=1, **span):
    table = countries(count, **span)
    return table[table["date"].dt.month == 12]


def test_a_years_credit_stands_from_the_next_june_until_the_one_after():
    table = yearly()
    given = table.set_index(table["date"].dt.year)["household_credit"]
    found = predictors(study_of(table)).loc["C00", "household_credit"]["2005-03-31":"2006-06-30"]
    assert found.tolist() == [given[year] - given[year - 3] for year in (2003, 2004, 2004, 2004, 2004, 2005)]


def test_a_hole_in_quarterly_data_is_not_filled():
    table = countries(1, start="1990-03-31")
    found = predictors(study_of(table[table["date"] != "1993-06-30"]), {"outlook_lag": 0}).loc["C00"]
    assert found["household_credit"]["1993-03-31":"1993-09-30"].isna().tolist() == [False, True, False]


@pytest.mark.parametrize("day", ["2004-03-31", "2004-09-30", "2004-12-31"])
def test_later_years_change_no_earlier_score(day):
    study = study_of(yearly(16))
    whole, then = outlook(study), outlook(study, {"as_of": day})
    assert then.latest.status
    assert not then.latest.missing
    pd.testing.assert_frame_equal(then.history, whole.history[whole.history["date"] <= day].reset_index(drop=True))


def test_a_yearly_figure_runs_out_and_says_why():
    table = pd.concat([yearly(end="2012-12-31"), countries(1).assign(country="Other")])
    assert outlook(study_of(table), {"country": "C00", "as_of": "2014-03-31"}).latest.score is not None
    late = outlook(study_of(table), {"country": "C00", "as_of": "2014-06-30"}).latest
    assert (late.score, set(late.missing.values())) == (None, {"the data end on 31 December 2012"})
    odd = outlook(study_of(yearly(16)), {"outlook_change": 6}).latest
    assert odd.missing["house_prices"] == "the data are yearly, so growth must be over whole years"


def test_a_long_panel_is_judged_in_all_its_years_of_peace():
    table = yearly(16, start="1890-03-31")
    study = study_of(table, random_crises(table["country"].unique(), seed=1, first=1900))
    record = outlook(study).record
    assert record.start.year < 1900
    assert record.colours_start.year < 1900
    assert record.eras["period"].tolist() == ["Before 1939", "From 1948 to 2001", "From 2002"]
    calm = outlook(Study("Calm", study.tables | {"crises": study.tables["crises"][:0]})).record
    assert calm.decades.set_index("period")["quarters"][["1910s", "1920s", "1940s"]].tolist() == [256, 640, 128]
    assert outlook(study, {"outlook_record_from": 1960}).record.start.year == 1960


def test_no_change_in_share_prices_spans_a_missing_gain_and_crises_do_not_overlap(tmp_path):
    years = np.arange(1990, 2006)
    given = {"year": years, "country": "Norland", "gdp": 100, "tloans": 50, "cpi": 100}
    given |= {"eq_capgain": np.where(years == 1997, np.nan, 0.1), "crisisJST": np.isin(years, [1993, 1996]) * 1}
    pd.DataFrame(given).to_csv(tmp_path / "long.csv", index=False)
    study = open_study(tmp_path / "long.csv")
    growth = predictors(study).loc["Norland", "share_prices"].dropna()
    assert growth.to_numpy() == pytest.approx(3 * np.log(1.1))
    assert growth.index.year.max() == 2005
    assert study.tables["crises"]["end"].astype(str).tolist() == ["1995-12-31", "2000-12-31"]


@pytest.fixture(scope="module")
def macrohistory():
    return open_study(shared("publishers/JSTdatasetR6.xlsx"))


def row(record):
    figures = (*record.eras["auc"], record.auc, record.credit_gap_auc)
    return " | ".join(f"{figure:.2f}" for figure in figures)


def test_the_long_record_is_the_one_that_is_quoted(macrohistory):
    result = outlook(macrohistory)
    record = result.record
    assert row(record) == "0.63 | 0.73 | 0.73 | 0.66 | 0.58"
    assert row(record) in (ROOT / "docs/validation/outlook.md").read_text(encoding="utf-8")
    assert (record.episodes, record.crises_warned, record.crises_judged, record.beats_chance) == (64, 45, 59, True)
    assert "{:.2f} before 1939 and {:.2f} from 1948 to 2001".format(*record.eras["auc"]) in LONG_RECORD
    assert not any(LONG_RECORD in warning for warning in result.warnings)
    assert any(LONG_RECORD in warning for warning in outlook(study_of(countries(1))).warnings)


def test_at_years_ends_and_with_no_lag_it_is_near_a_separate_trial(macrohistory):
    """The trial's AUCs are for 1888 to 1938, 1948 to 2001, since then, and all of those."""
    settings = macrohistory.settings.updated({"outlook_lag": 0, "outlook_record_from": 1888})
    cases = history(macrohistory, settings, tuple(KEYS))
    record = record_of(cases[cases["date"].dt.month == 12], macrohistory.today, settings)
    assert [*record.eras["auc"], record.auc] == pytest.approx([0.66, 0.76, 0.81, 0.71], abs=0.025)
    assert row(record) in (ROOT / "docs/validation/outlook.md").read_text(encoding="utf-8"), row(record)
