"""The discount's timing, and the institutions that leave the system's figures."""

import numpy as np
import pandas as pd
import pytest

from ews.institutions import calibrate, liquidity_index
from ews.institutions.equity_volatility import recent_volatility
from ews.institutions.listing import with_shares
from ews.institutions.system import departures
from ews_app.outlets.briefing.compose import finding
from tests.app import Reader
from tests.support import shared

CRISIS = {"as_of": "2008-10-31"}


def weighted_pd(rows):
    return (rows["pd"] * rows["total_liabilities"]).sum() / rows["total_liabilities"].sum()


@pytest.mark.parametrize("padding", [0, 100])
def test_recent_volatility_is_pandas_weighted_deviation(padding):
    returns = np.random.default_rng(0).normal(size=150) * np.linspace(0.01, 0.05, 150)
    prices = np.exp(np.concatenate([np.zeros(padding + 1), returns.cumsum()]))
    wanted = np.sqrt(250) * pd.Series(returns).ewm(halflife=30).std().iloc[-1]
    assert recent_volatility(prices[None], np.array([150]), np.array([250.0])) == pytest.approx([wanted])


def test_the_discount_on_cds_premiums_is_that_of_its_own_setting(demo, cli):
    document = cli("banks", "--as-of", CRISIS["as_of"], "--history", "--json").json
    wanted = calibrate(demo, CRISIS | {"spread_basis": "market"}).institutions["discount"].mean()
    assert document["system"]["market_discount"] == pytest.approx(wanted)
    assert wanted != pytest.approx(document["system"]["discount"], rel=0.01)
    assert document["market_liquidity_index"]["system"][-1]["equal"] == pytest.approx(1 - wanted)


def test_the_discount_peaks_in_the_crisis_and_has_eased_a_year_later(demo):
    discount = 1 - liquidity_index(demo).chosen.system.set_index("date")["equal"]
    assert pd.Timestamp("2008-10-01") < discount.idxmax() < pd.Timestamp("2009-04-01")
    assert discount["2009-08-31"] < discount["2008-10-31"]


def test_the_us_discount_follows_cds_premiums_and_on_the_papers_volatility_lags(us):
    result, papers = liquidity_index(us), liquidity_index(us, {"equity_volatility": "historical"})
    recent, past, cds = (1 - s.system.set_index("date")["equal"] for s in (result.chosen, papers.chosen, result.market))
    months = ["2008-08-31", "2008-10-31", "2009-08-31"]
    assert recent[months].tolist() == pytest.approx([0.034, 0.247, 0.030], abs=5e-4)
    assert past[months].tolist() == pytest.approx([0.011, 0.016, 0.335], abs=5e-4)
    assert (recent.corr(cds), past.corr(cds)) == pytest.approx((0.83, 0.49), abs=5e-3)


@pytest.fixture(scope="module")
def failure(demo):
    return with_shares(demo).dropna(subset="failed_on").sort_values("failed_on").iloc[0]


def test_who_left_and_the_figures_like_for_like(demo, failure):
    days = demo.tables["prices"].index
    before, after = days[days < failure["failed_on"]][-1], days[days >= failure["failed_on"]][0]
    then, now = (calibrate(demo, {"as_of": day}).institutions for day in (before, after))
    gone, left = departures(demo, {"as_of": after}), then["institution"] == failure["institution"]
    assert (gone.left["name"].tolist(), gone.since, gone.stayed) == ([failure["name"]], before, len(now))
    found = [side["pd"] for side in (gone.before, gone.same_before, gone.same_now, gone.with_leavers)]
    assert found == pytest.approx(
        [weighted_pd(rows) for rows in (then, then[~left], now, pd.concat([now, then[left]]))]
    )
    assert departures(demo, {"as_of": before}) is departures(demo) is None
    others = sorted(set(now["sector"]) - {failure["sector"]})
    assert departures(demo, {"as_of": after, "watch_sectors": others}) is None


def test_one_whose_prices_stop_has_left_too(demo):
    tables = {name: demo.tables[name].copy() for name in ("prices", "market_caps")}
    for table in tables.values():
        table.loc["2006-06-01":, "ALDER"] = np.nan
    gone = departures(demo.with_tables(**tables), {"as_of": "2006-06-30"})
    assert gone.left[["institution", "reason"]].to_numpy().tolist() == [["ALDER", "No price since 2006-05-31."]]


def test_every_outlet_names_who_left(demo, failure, cli):
    day, words = f"{failure['failed_on']:%Y-%m-%d}", f"{failure['name']} has left these figures"
    assert words in finding(demo, demo.settings.updated({"as_of": day})).points["Institutions"]
    assert words in " ".join(cli("banks", "--as-of", day, "--set", "watch_view=market").out.split())
    assert words in Reader().open(f"institutions?as_of={day}&watch_view=market").text


def test_the_agencies_failure_is_no_improvement(cli):
    document = cli("banks", shared("studies/us_financials"), "--as-of", "2008-09-08", "--json").json
    gone = document["departures"]
    assert ([row["institution"] for row in gone["left"]], gone["since"]) == (["FMCC", "FNMA"], "2008-09-05")
    found = [gone[side]["pd"] for side in ("before", "same_before", "same_now", "with_leavers")]
    assert found == pytest.approx([0.166, 0.079, 0.075, 0.163], abs=5e-4)
