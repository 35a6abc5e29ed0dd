import numpy as np
import pandas as pd

from ews.institutions import calibrate, liquidity_ratios
from ews.institutions.runs import breaking_runs
from ews.outlook import outlook
from ews.reading.opening import open_files
from ews.study.saving import study_files
from scripts.make_demo import make_demo


def test_the_script_makes_the_committed_demo(demo):
    made = open_files(study_files(make_demo()))
    assert (made.settings, made.notice) == (demo.settings, demo.notice)
    for name in {*made.tables, *demo.tables}:
        pd.testing.assert_frame_equal(made.tables[name], demo.tables[name], rtol=1e-5)


def test_what_is_simulated_says_so(demo):
    listed = demo.tables["institutions"]
    assert listed["name"].str.endswith("(fictional)").all()
    assert (len(listed), listed["sector"].nunique()) == (144, 6)
    assert all(word in demo.notice for word in ("simulated", "fictional", "yields", "model-labelled"))


def test_unlisted_banks_leave_the_listed_ones_figures_alone(demo, listed_demo):
    then, now = (liquidity_ratios(study).details for study in (listed_demo, demo))
    pd.testing.assert_frame_equal(now[now["institution"].isin(then["institution"])].reset_index(drop=True), then)
    assert calibrate(demo).left_out.equals(calibrate(listed_demo).left_out)


def test_the_unlisted_banks_show_each_awkward_case(demo):
    listed, runs = demo.tables["institutions"], breaking_runs(demo)
    rows = runs.institutions
    assert listed["name"].duplicated().sum() == 1
    assert listed["failed_on"].count() > 25
    assert runs.left_out["reason"].str.contains("merged").sum() == 1
    assert rows["reason"].str.startswith("No uninsured deposits").sum() == 1
    assert rows["marked_capital"][0] < 0 < rows["breaking_run"][0] < 1 < rows["breaking_run"][1]


def test_the_line_items_agree_with_the_balance_sheets(demo):
    items = demo.tables["liquidity_items"].pivot(index=["date", "institution"], columns="item", values="amount")
    sheets = demo.tables["balance_sheets"].set_index(["date", "institution"]).loc[items.index]
    for pattern, column in {"^asf_": "total_assets", "^l[12]": "liquid_assets", "^out_retail": "deposits"}.items():
        np.testing.assert_allclose(items.filter(regex=pattern).sum(axis=1), sheets[column], rtol=1e-5, atol=3)


def test_the_countries_are_fictional_and_the_first_has_the_demos_own_credit(demo):
    countries, crises = demo.tables["countries"], demo.tables["crises"]
    assert countries["country"].str.endswith("(fictional)").all()
    assert set(crises["country"]) < set(countries["country"])
    home = countries[countries["country"] == countries["country"].iloc[0]]
    np.testing.assert_allclose(home["credit_to_gdp"], demo.tables["credit"]["credit_to_gdp"], atol=0.006)
    assert demo.notes == ()


def test_the_countries_show_each_side_of_the_outlook(demo):
    result = outlook(demo)
    colours = result.history.pivot(index="date", columns="country", values="status")
    colours = colours.rename(columns=lambda name: name.split()[0])
    assert (result.latest.country, result.shipped) == ("Ambrelia (fictional)", True)
    assert colours.loc[["2004-06-30", "2005-06-30", "2007-06-30"], "Ambrelia"].tolist() == ["green", "amber", "red"]
    assert set(colours.loc["2009":, "Ambrelia"]) == {"green"}
    assert {one.status for one in result.countries} == {"green", "amber", "red", None}
    struck = set(demo.tables["crises"]["country"].str.split().str[0])
    assert ("Dunmarra" in struck, "red" in set(colours["Dunmarra"])) == (False, True)  # A false alarm.
    assert ("Estovar" in struck, set(colours.loc["2005":"2008", "Estovar"])) == (True, {"green"})  # Missed in 2008.
