import numpy as np
import pandas as pd
import pytest

from ews.institutions import all_banks, calibrate, liquidity_ratios
from ews.institutions.runs import breaking_runs
from ews.institutions.traditional import RATIOS
from ews.money import Money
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
    assert demo.fictional
    assert demo.notice.startswith("Fictional")
    assert all(word in demo.notice for word in ("simulated", "real US indices", "model-labelled"))
    assert (len(listed), listed["sector"].nunique()) == (84, 5)
    assert Money.of(demo, demo.settings).text(237_000) == "$237bn"


@pytest.mark.parametrize("as_of", ["2008-08-31", "2018-12-31"])
def test_every_bank_has_every_figure_but_for_the_unlisted_a_price(demo, as_of):
    rows = all_banks(demo, {"as_of": as_of}).institutions.set_index("institution")
    assert rows["probability"].notna().all()
    assert rows.index[rows["breaking_run"].isna()].tolist() == ["B040"]  # It has no uninsured deposits.
    assert rows["pd"].notna().equals(rows["sector"] != "Savings banks")
    ratios = liquidity_ratios(demo, {"as_of": as_of}).institutions.set_index("institution")
    assert ratios.loc[rows.index, list(RATIOS)].notna().all(axis=None)


def test_a_listed_bank_fails_once_and_is_weak_in_its_books_and_in_the_market(demo):
    failed_on = demo.tables["institutions"].set_index("institution")["failed_on"][list(demo.tables["prices"])].dropna()
    sheets = demo.tables["balance_sheets"].groupby("institution").last()
    assert list(failed_on.index) == ["GINKGO", "KAURI", "MAPLE", "WILLOW"]
    for code, day in failed_on.items():
        last = demo.tables["prices"][code].last_valid_index()
        assert day - pd.Timedelta(days=5) < last < day
        assert day - pd.Timedelta(days=92) < sheets.loc[code, "date"] < day
        assert sheets.loc[code, "tier1_capital"] < 0.02 * sheets.loc[code, "total_assets"]
        assert demo.tables["cds_spreads"].loc[last].rank(ascending=False)[code] <= 2


def test_unlisted_banks_leave_the_listed_ones_figures_alone(demo, listed_demo):
    then, now = (liquidity_ratios(study).details for study in (listed_demo, demo))
    pd.testing.assert_frame_equal(now[now["institution"].isin(then["institution"])].reset_index(drop=True), then)
    assert calibrate(demo).left_out.equals(calibrate(listed_demo).left_out)


def test_the_banks_show_each_awkward_case(demo):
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


def test_the_first_country_has_the_demos_own_credit(demo):
    countries, crises = demo.tables["countries"], demo.tables["crises"]
    assert set(crises["country"]) < set(countries["country"])
    home = countries[countries["country"] == countries["country"].iloc[0]]
    np.testing.assert_allclose(home["credit_to_gdp"], demo.tables["credit"]["credit_to_gdp"], atol=0.006)
    assert demo.notes == ()


def test_the_countries_show_each_side_of_the_outlook(demo):
    result = outlook(demo)
    colours = result.history.pivot(index="date", columns="country", values="status")
    assert (result.latest.country, result.shipped) == ("Ambrelia", True)
    assert colours.loc[["2004-06-30", "2005-06-30", "2007-06-30"], "Ambrelia"].tolist() == ["green", "amber", "red"]
    assert set(colours.loc["2009":, "Ambrelia"]) == {"green"}
    assert {one.status for one in result.countries} == {"green", "amber", "red", None}
    struck = set(demo.tables["crises"]["country"])
    assert ("Dunmarra" in struck, "red" in set(colours["Dunmarra"])) == (False, True)  # A false alarm.
    assert ("Estovar" in struck, set(colours.loc["2005":"2008", "Estovar"])) == (True, {"green"})  # Missed in 2008.
