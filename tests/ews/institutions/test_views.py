"""Every bank in one list, its filters, one bank against its peers, and the lights of reports and runs."""

import numpy as np
import pandas as pd
import pytest

from ews import Study
from ews.institutions import all_banks, failure_probability, watch_list
from ews.institutions.peers import against_peers
from ews.institutions.reports import is_large
from ews.institutions.runs import breaking_runs, run_flags
from ews.institutions.views import selection
from ews.institutions.yearly_record import yearly_record
from ews.lights.board import light
from ews.parameters import Settings
from ews.study.schema import REPORT_COLUMNS
from scenarios import run_risk
from tests.simulated_reports import simulated_reports

CRISIS = {"as_of": "2011-03-31"}


def _five(**failed_on):
    """Reported losses only. HUGE holds 94% of the assets; a run breaks BRITTLE at (10 + 5 / 0.2 x 0.8) / 60 = 50%."""
    rows = {
        "HUGE": ("Union Bank", 10_000, 900, 0, 2_000),
        "BRITTLE": ("First Bank", 100, 5, 18, 60),
        "THIN": ("First Bank", 200, 10, 6, 150),
        "SOUND": ("Second (Bank) Ltd.", 200, 30, 6, 150),
        "INSURED": ("Savings Union", 100, 10, 2, 0),
    }
    table = pd.DataFrame(rows, ["name", "total_assets", "tier1_capital", "unrealised_loss", "uninsured_deposits"]).T
    table = table.rename_axis("institution").reset_index().infer_objects()
    sheets = table.drop(columns="name").astype(dict.fromkeys(table.columns[2:], float))
    sheets = sheets.assign(
        date=pd.Timestamp("2020-12-31").as_unit("ns"),
        total_liabilities=sheets["total_assets"] - sheets["tier1_capital"],
        cash=0.1 * sheets["total_assets"],
        securities=0.9 * sheets["total_assets"],
    )
    failed = pd.to_datetime(table["institution"].map(failed_on)).dt.as_unit("ns")
    listed = table[["institution", "name"]].assign(sector="Banks", failed_on=failed)
    return Study("Five", {"institutions": listed, "balance_sheets": sheets}, fictional=True)


def test_a_run_flags_a_bank_that_it_breaks_or_whose_marked_capital_is_thin():
    rows = all_banks(_five()).institutions.set_index("institution")
    assert rows["breaking_run"]["BRITTLE"] == pytest.approx(0.5)
    assert rows["breaking_run"]["THIN"] == rows["breaking_run"]["SOUND"] == pytest.approx(194 / 150)
    assert list(rows.index[rows["run_flagged"]]) == ["BRITTLE", "THIN"]
    assert "No uninsured deposits" in rows["run_reason"]["INSURED"]
    strict = all_banks(_five(), {"watch_run": 120}).institutions
    assert strict.loc[strict["run_flagged"], "institution"].tolist() == ["BRITTLE"]


@pytest.mark.parametrize(
    ("given", "found"),
    [
        ({"watch_search": "first"}, ["First Bank (BRITTLE)", "First Bank (THIN)"]),
        ({"watch_search": " bank UNION "}, ["Union Bank"]),
        ({"watch_search": "(bank) ltd."}, ["Second (Bank) Ltd."]),
        ({"watch_search": "insured"}, ["Savings Union"]),
        ({"watch_search": ".*"}, []),
        ({"watch_size": "large"}, ["Union Bank"]),
        ({"watch_size": "small", "watch_search": "union"}, ["Savings Union"]),
    ],
)
def test_search_and_size(given, found):
    study = _five()
    assert selection(study, study.settings.updated(given))["label"].tolist() == found


def test_the_view_of_a_run_opens_on_the_large_of_many_banks_but_a_search_finds_any(monkeypatch):
    study = _five()
    assert len(selection(study, study.settings, "run")) == 4
    monkeypatch.setattr("ews.institutions.views.MANY_BANKS", 4)
    assert selection(study, study.settings, "run")["institution"].tolist() == ["HUGE"]
    assert len(selection(study, study.settings.updated({"watch_search": "first"}), "run")) == 2


@pytest.mark.parametrize("unit", [1e-6, 0.1, 1, 7e9])
def test_the_large_banks_are_the_fewest_with_that_share_in_any_unit(unit):
    assets = pd.Series([5, 60, 3, 30, 2, np.nan]) * unit
    assert is_large(assets, Settings()).tolist() == [False, True, False, True, False, False]
    assert is_large(assets, Settings().updated({"large_share": 91})).sum() == 3


@pytest.mark.parametrize(
    ("failed", "settings", "share", "status"),
    [
        ({}, {}, 300 / 10_600, "amber"),
        ({}, {"light_red": 2.5}, 300 / 10_600, "red"),
        ({}, {"watch_run": 120}, 100 / 10_600, "green"),
        ({"INSURED": "2021-02-01"}, {}, 300 / 10_500, "red"),
        ({"INSURED": "2021-02-01"}, {"light_failure": 1}, 300 / 10_500, "amber"),
        ({"INSURED": "2021-01-05"}, {"as_of": "2021-02-28", "watch_run": 120}, 100 / 10_500, "red"),
    ],
)
def test_the_light_follows_the_share_of_assets_flagged_and_the_size_of_a_failure(failed, settings, share, status):
    (reading,) = (gauge.reading for gauge in light(_five(**failed), settings, "weakest").gauges if gauge.name == "run")
    assert (reading.value, reading.status) == (pytest.approx(share), status)
    assert "BRITTLE" in reading.flagged.rows["institution"].tolist()


def test_the_list_has_each_views_own_figures_and_accounts_for_everyone(demo):
    banks = all_banks(demo, CRISIS)
    rows = banks.institutions.set_index("institution")
    views = {
        "market": (watch_list(demo, CRISIS).institutions, "pd"),
        "reports": (failure_probability(demo, CRISIS).institutions, "probability"),
        "run": (breaking_runs(demo, CRISIS).institutions, "breaking_run"),
    }
    for view, (own, figure) in views.items():
        own = own.dropna(subset=figure)
        ranked = rows.dropna(subset=f"{view}_rank").sort_values(f"{view}_rank")
        assert (ranked.index.tolist(), ranked[figure].tolist()) == (own["institution"].tolist(), own[figure].tolist())
        assert (rows[f"{view}_reason"].map(bool) == rows[f"{view}_rank"].isna()).all()
    assert sorted([*rows.index, *banks.left_out["institution"]]) == sorted(demo.tables["institutions"]["institution"])
    assert banks.left_out["reason"].map(bool).all()
    flagged = rows["flagged_by"].map(bool)
    assert 0 < flagged.sum() < len(rows)
    assert flagged.is_monotonic_decreasing


def test_a_shock_does_not_move_the_watch_list(demo):
    shocked = all_banks(demo, {"rates": 500}).institutions
    pd.testing.assert_frame_equal(shocked, all_banks(demo).institutions)
    assert run_flags(run_risk(demo, None, {"rates": 500}).institutions, Settings()).sum() > shocked["run_flagged"].sum()


def test_the_unit_and_the_order_of_banks_change_nothing():
    study = simulated_reports(150, 12)
    sheets = study.tables["balance_sheets"].sample(frac=1, random_state=0)
    money = [name for name in ("total_assets", "total_liabilities", *REPORT_COLUMNS) if name in sheets]
    other = study.with_tables(
        balance_sheets=sheets.assign(**sheets[money] * 1000), institutions=study.tables["institutions"].iloc[::-1]
    )
    kept = ["institution", "large", "flagged_by", "probability"]
    pd.testing.assert_frame_equal(all_banks(other).institutions[kept], all_banks(study).institutions[kept])


def test_a_banks_history_is_what_each_day_gave_and_its_peers_leave_it_out(demo):
    code, day = "B040", pd.Timestamp("2018-02-14")
    peers = against_peers(demo, demo.settings, code)
    then = failure_probability(demo, {"as_of": day.date()}).institutions.set_index("institution")
    row = peers.history.set_index(["measure", "date"]).loc["probability", day]
    assert peers.sector == then["sector"][code]
    assert row["own"] == then["probability"][code]
    others = then[then["sector"] == peers.sector].drop(code)["probability"]
    assert row[["low", "median", "high"]].tolist() == pytest.approx(np.percentile(others, [10, 50, 90]))


def test_a_history_has_no_probability_that_is_hindsight(demo):
    study = demo.until("2007-06-29")
    assert failure_probability(study).hindsight
    measures = set(against_peers(study, study.settings, "B040").history["measure"])
    assert "tier1_ratio" in measures
    assert "probability" not in measures


def test_a_view_has_its_record_though_another_cannot_measure_the_same_banks(demo):
    """The demo's listed firms have too few ratios for a probability of failure."""
    years = yearly_record(demo).years.set_index(["view", "year"])
    assert years.loc[("market", 2009), ["banks", "failures"]].tolist() == [23, 1]
    assert years.loc["market"].dropna(subset="auc")["leverage_auc"].notna().all()
    sheets = demo.tables["balance_sheets"]
    for_runs = sheets.drop(columns=["non_performing_loans", "past_due_loans", "net_income", "brokered_deposits"])
    record = yearly_record(demo.with_tables(balance_sheets=for_runs.drop(columns="construction_loans")))
    assert list(record.absent) == ["reports"]
    assert record.pooled("run")["auc"] == yearly_record(demo).pooled("run")["auc"]
