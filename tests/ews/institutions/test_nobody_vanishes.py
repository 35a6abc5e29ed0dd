"""A flagged institution that drops out of the data, a breach at an unlisted bank, and what counts as worse."""

import numpy as np
import pandas as pd
import pytest

from ews import Study
from ews.institutions import all_banks, calibrate, failure_probability, liquidity_ratios, watch_list
from ews.institutions.failure_model import failure_model
from ews.institutions.views import selection
from ews.lights.board import change, light
from ews.systemic import systemic_risk
from ews_app.blocks import JSON, TERMINAL, BriefingSentence, Text, merged, walk
from ews_app.topics.institutions.content import content as watch_page
from ews_app.topics.today.content import first_banks
from ews_app.topics.today.text import changes
from tests.simulated_reports import simulated_reports
from tests.support import shared

QUARTERS = pd.date_range("2019-03-31", periods=8, freq="QE", unit="ns")


def only(study, *names):
    return study.with_tables(**dict.fromkeys(set(study.tables) - set(names)))


def suspended(study, codes, after, repeated=False):
    tables = {name: study.tables[name].copy() for name in ("prices", "market_caps")}
    for table in tables.values():
        table.loc[table.index > after, codes] = table.loc[after, codes].to_numpy() if repeated else np.nan
    return study.with_tables(**tables)


def reading(study, day, name):
    return next(gauge.reading for gauge in light(study, {"as_of": day}, "weakest").gauges if gauge.name == name)


def said(content, study, day, outlet=TERMINAL):
    blocks = list(walk(content(study.until(day), study.settings.updated({"as_of": day})), outlet))
    return " ".join(
        one.whole if isinstance(one, Text) else one.sentence
        for one in blocks
        if isinstance(one, Text | BriefingSentence)
    )


@pytest.fixture(scope="module")
def listed(listed_demo):
    """No firm fails, so the market's flags alone give the light."""
    study = only(listed_demo, "institutions", "prices", "market_caps", "balance_sheets")
    return study.with_tables(
        institutions=study.tables["institutions"].query("failed_on.isna()"),
        balance_sheets=study.tables["balance_sheets"][["date", "institution", "total_assets", "total_liabilities"]],
    )


@pytest.mark.parametrize("repeated", [False, True])
def test_suspended_firms_keep_their_last_figures_and_the_light(listed, repeated):
    last = "2008-10-31"
    before = watch_list(listed, {"as_of": last}).institutions.set_index("institution")
    weak = before.index[before["pd"] >= 0.05].tolist()
    study, day = suspended(listed, weak, last, repeated), "2009-01-30"
    rows = watch_list(study, {"as_of": day}).institutions.set_index("institution")
    assert sorted(rows.index[rows["last_seen"] == last]) == sorted(weak)
    assert rows["pd"][weak].tolist() == pytest.approx(before["pd"][weak].tolist())
    assert rows["rank"][weak].isna().all()
    assert not calibrate(study, {"as_of": day}).institutions["institution"].isin(weak).any()
    now = reading(study, day, "institutions")
    assert now.status == "red"
    assert sorted(now.flagged.rows.dropna(subset="last_seen")["institution"]) == sorted(weak)
    largest = before.loc[weak].nlargest(1, "total_assets")["name"].iloc[0]
    told = said(watch_page, study, day, TERMINAL)
    assert largest in told and "flagged when last seen" in told
    (first,) = first_banks(study.until(day), study.settings.updated({"as_of": day}), 100)
    assert first.table.frame.set_index("institution").loc[weak, "why"].str.endswith("when last seen").all()


def test_after_two_quarters_they_leave_and_today_says_so(listed):
    rows = watch_list(listed, {"as_of": "2008-10-31"}).institutions
    weakest = rows["institution"].iloc[0]
    study = suspended(listed, [weakest], "2008-10-31")
    assert weakest in watch_list(study, {"as_of": "2009-04-30"}).institutions["institution"].tolist()
    assert weakest not in watch_list(study, {"as_of": "2009-05-29"}).institutions["institution"].tolist()
    assert change(study, {"as_of": "2009-05-29"}, "weakest").dropped["institution"].tolist() == [weakest]


def test_a_sound_firm_is_not_carried_and_a_failed_one_is_a_failure(listed, demo):
    calm = suspended(listed, ["ALDER"], "2005-08-26")
    assert watch_list(calm, {"as_of": "2005-09-30"}).institutions["last_seen"].isna().all()
    failed = demo.tables["institutions"].dropna(subset="failed_on").query("institution in @demo.tables['prices']")
    code, day = failed["institution"].iloc[0], (failed["failed_on"].iloc[0] + pd.Timedelta(days=20)).date()
    assert code not in all_banks(demo, {"as_of": day}).institutions["institution"].tolist()
    assert code in change(demo, {"as_of": day}, "weakest").failed["institution"].tolist()


def test_the_light_and_the_list_stand_when_every_price_has_stopped(listed, listed_demo):
    study = suspended(listed, list(listed.tables["prices"]), "2008-10-31")
    study = study.with_tables(market=listed_demo.tables["market"])
    now = reading(study, "2008-12-31", "institutions")
    assert now.status == "red"
    rows = all_banks(study, {"as_of": "2008-12-31"}).institutions
    assert sorted(rows["institution"]) == sorted(now.flagged.rows["institution"])
    assert "flagged when last seen" in said(watch_page, study, "2008-12-31")


def test_five_weeks_of_one_price_cost_that_firm_alone(demo):
    study = suspended(demo, ["ALDER"], "2005-08-26", repeated=True)
    banks = all_banks(study, {"as_of": "2005-09-30"})
    rows = banks.institutions.set_index("institution")
    assert len(rows) == len(demo.tables["institutions"])
    assert set(demo.tables["prices"]) - set(rows.dropna(subset="pd").index) == {"ALDER"}
    assert rows.loc["ALDER", ["probability", "breaking_run"]].notna().all()


def banks(lcr=1.5, **last_reports):
    """Ten banks. WEAK holds 10% of the assets, and half of its uninsured deposits would break it."""
    codes = ["WEAK", *(f"B{n}" for n in range(9))]
    sheets = pd.MultiIndex.from_product([QUARTERS, codes], names=["date", "institution"]).to_frame(index=False)
    weak = sheets["institution"] == "WEAK"
    sheets = sheets.assign(
        total_assets=100.0,
        total_liabilities=90.0,
        cash=10.0,
        securities=90.0,
        tier1_capital=np.where(weak, 5.0, 10.0),
        unrealised_loss=np.where(weak, 18.0, 0.0),
        uninsured_deposits=60.0,
        lcr=np.where(sheets["institution"] == "B0", 100.0 * lcr, 150.0),
    )
    for code, last in last_reports.items():
        sheets = sheets[(sheets["institution"] != code) | (sheets["date"] <= last)]
    listed = pd.DataFrame({"institution": codes, "name": codes, "sector": "Banks"})
    return Study("Ten", {"institutions": listed, "balance_sheets": sheets.reset_index(drop=True)}, fictional=True)


@pytest.mark.parametrize(
    ("day", "last_seen", "share"),
    [("2020-02-13", None, 0.1), ("2020-02-14", "2020-02-13", 0.1), ("2020-08-13", "2020-02-13", 0.1)],
)
def test_a_flagged_bank_that_files_late_stays_for_two_quarters(day, last_seen, share):
    study = banks(WEAK="2019-09-30")
    row = all_banks(study, {"as_of": day}).institutions.iloc[0]
    assert (row["institution"], row["flagged_by"], row["breaking_run"]) == ("WEAK", ["run"], pytest.approx(0.5))
    assert str(row["last_seen"]) == str(pd.Timestamp(last_seen))
    assert selection(study, study.settings.updated({"as_of": day}), "run")["institution"].iloc[0] == "WEAK"
    now = reading(study, day, "run")
    assert (now.status, now.value) == ("red", pytest.approx(share))


def test_when_a_late_bank_leaves_the_changes_name_it():
    study, day = banks(WEAK="2019-09-30"), {"as_of": "2020-08-31"}
    assert "WEAK" in all_banks(study, day).left_out["institution"].tolist()
    found = change(study, day, "weakest")
    told = " ".join(changes([found]))
    assert (found.before, found.dropped["institution"].tolist()) == ("red", ["WEAK"])
    assert "WEAK" in told


def test_a_report_that_lacks_a_figure_does_not_clear_the_bank():
    study = banks()
    sheets = study.tables["balance_sheets"]
    blank = (sheets["institution"] == "WEAK") & (sheets["date"] == QUARTERS[-1])
    study = study.with_tables(balance_sheets=sheets.assign(uninsured_deposits=sheets["uninsured_deposits"].mask(blank)))
    assert reading(study, None, "run").value == pytest.approx(0.1)
    assert all_banks(study).institutions["last_seen"].count() == 1


def test_a_late_bank_keeps_its_probability_and_enters_no_fit():
    study, day = simulated_reports(300, 16), {"as_of": "2017-11-30"}
    before = failure_probability(study, {"as_of": "2017-11-13"}).institutions.set_index("institution")
    living = study.tables["institutions"].query("failed_on.isna()")["institution"]
    code = before.index[before.index.isin(living)][0]
    sheets = study.tables["balance_sheets"]
    late = study.with_tables(balance_sheets=sheets[(sheets["institution"] != code) | (sheets["date"] < "2017-09-30")])
    row = all_banks(late, day).institutions.set_index("institution").loc[code]
    assert (row["probability"], row["flagged_by"][0]) == (before["probability"][code], "reports")
    assert code not in failure_probability(late, day).institutions["institution"].tolist()
    assert failure_model(late, day).reports == failure_model(study, day).reports


@pytest.mark.parametrize("columns", [None, ["date", "institution", "total_assets", "total_liabilities", "lcr"]])
def test_an_lcr_of_40_percent_at_an_unlisted_bank_is_flagged(columns):
    study = banks(lcr=0.4)
    study = study.with_tables(balance_sheets=study.tables["balance_sheets"][columns]) if columns else study
    rows = all_banks(study).institutions.set_index("institution")
    assert (len(rows), rows["flagged_by"]["B0"], rows["breaches"]["B0"]) == (10, ["minimums"], ["lcr"])
    now = reading(study, None, "minimums")
    assert (now.status, now.value) == ("amber", pytest.approx(0.1))
    assert light(study, {}, "weakest").status == ("amber" if columns else "red")
    assert "B0" in said(watch_page, study, None).partition(".")[0]  # Among those to look at first.
    document = merged(list(walk(watch_page(study, study.settings), JSON)))
    assert document["all_banks"].set_index("institution")["breaches"]["B0"] == ["lcr"]


def test_every_minimum_counts_and_meeting_them_gives_no_all_clear():
    study = banks()
    rows = all_banks(study, {"minimum_leverage": 6}).institutions.set_index("institution")
    assert rows["breaches"].map(len).sum() == 1
    assert rows["breaches"]["WEAK"] == ["leverage"]
    plain = study.tables["balance_sheets"][["date", "institution", "total_assets", "total_liabilities", "lcr"]]
    assert light(study.with_tables(balance_sheets=plain), {}, "weakest").status is None


@pytest.mark.parametrize(("day", "shown"), [("2020-03-31", {"B0"}), ("2020-09-30", set())])
def test_the_ratios_keep_a_bank_that_stopped_reporting_only_while_it_is_in_breach(day, shown):
    study = banks(lcr=0.4, B0="2019-09-30", B1="2019-09-30")
    assert set(liquidity_ratios(study, {"as_of": day}).institutions["institution"]) & {"B0", "B1"} == shown
    rows = all_banks(study, {"as_of": day}).institutions
    assert set(rows.dropna(subset="last_seen")["institution"]) == shown


def test_the_shortfall_does_not_count_merged_banks_as_left_out(demo):
    sheets = demo.tables["balance_sheets"]
    result = systemic_risk(demo, {"srisk_beta": "weighted"})
    filing = sheets.loc[sheets["date"] == "2018-09-30", "institution"]
    unseen = len(set(filing) - set(result.institutions["institution"]))
    assert f"leaves out {unseen} institutions" in " ".join(result.warnings)
    merged = demo.with_tables(
        balance_sheets=sheets[(sheets["institution"] != "B040") | (sheets["date"] < "2017-01-01")]
    )
    assert f"leaves out {unseen - 1} institutions" in " ".join(
        systemic_risk(merged, {"srisk_beta": "weighted"}).warnings
    )


def test_the_shortfall_names_a_firm_whose_prices_have_stopped(listed_demo):
    options = {"as_of": "2008-12-31", "srisk_beta": "weighted"}
    warnings = systemic_risk(suspended(listed_demo, ["ALDER"], "2008-10-31"), options).warnings
    assert sum("Alder Bank" in text for text in warnings) == 1


def test_a_failure_or_a_newly_flagged_large_bank_is_worse_though_the_light_was_red():
    study, day = banks(), {"as_of": "2021-02-14"}
    assert not change(study, day, "weakest").worsened
    listed, sheets = study.tables["institutions"], study.tables["balance_sheets"]
    failed_on = pd.Series(pd.Timestamp("2021-02-01").as_unit("ns"), listed.index).where(listed["institution"] == "B3")
    failed = change(study.with_tables(institutions=listed.assign(failed_on=failed_on)), day, "weakest")
    hit = (sheets["institution"] == "B3") & (sheets["date"] == QUARTERS[-1])
    losing = study.with_tables(balance_sheets=sheets.assign(unrealised_loss=sheets["unrealised_loss"].mask(hit, 30.0)))
    flagged = change(losing, day, "weakest")
    for found, named in ((failed, failed.failed), (flagged, flagged.newly_flagged)):
        assert (found.before, found.now, found.worsened) == ("red", "red", True)
        assert named["institution"].tolist() == ["B3"]


def test_september_2008_fails_a_scheduled_job(cli):
    asked = ("today", shared("studies/us_financials"), "--as-of", "2008-09-16", "--since", "2008-09-12")
    assert cli(*asked, "--fail-if-worse").code == 3
    (weakest,) = (one for one in cli(*asked, "--json").json["changes"] if one["name"] == "weakest")
    assert (weakest["before"], weakest["now"]) == ("red", "red")
    assert [one["name"] for one in weakest["failed"]] == ["Lehman Brothers"]
