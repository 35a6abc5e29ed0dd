"""Real data have holes. Each fault hits Birch alone, and must change no one else."""

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, progress
from ews.cautions import Concern
from ews.institutions import calibrate, calibration, history, watch_list
from ews.institutions.amihud import amihud

FIGURES = ["asset_value", "asset_volatility", "distance_to_default", "edd", "spread", "discount", "economic_pd"]
DATE = {"as_of": "2008-12-31"}


def with_series(study, rows, value, tables=("prices", "market_caps")):
    changed = {name: study.tables[name].copy() for name in tables}
    for table in changed.values():
        table.loc[rows, "BIRCH"] = value(table.loc[rows, "BIRCH"]) if callable(value) else value
    return study.with_tables(**changed)


def with_sheets(study, **columns):
    sheets = study.tables["balance_sheets"]
    birch = sheets["institution"] == "BIRCH"
    return study.with_tables(balance_sheets=pd.concat([sheets[~birch], sheets[birch].assign(**columns)]))


def birch_in(study, whole):
    """Birch's row, or the reason for none, after checking that the others are as they were."""
    result, before = calibrate(study, DATE), calibrate(whole, DATE).institutions.set_index("institution")
    rows = result.institutions.set_index("institution")
    pd.testing.assert_frame_equal(rows.drop("BIRCH", errors="ignore")[FIGURES], before.drop("BIRCH")[FIGURES])
    assert np.isfinite(rows[FIGURES]).all(axis=None)
    assert watch_list(study, DATE).institutions["rank"].count() == len(rows)
    return rows.loc["BIRCH"] if "BIRCH" in rows.index else result.left_out.set_index("institution")["reason"]["BIRCH"]


@pytest.mark.parametrize(
    ("rows", "value", "reason"),
    [
        (slice(None, "2008-09-30"), np.nan, "Too little history: 64 daily prices"),
        (slice(None), np.nan, "No price or market cap yet."),
        (slice("2008-12-16", None), np.nan, "No price since 2008-12-15."),
        (slice(None), 7.0, "shows no volatility"),
    ],
)
def test_without_usable_prices_it_is_left_out(small, rows, value, reason):
    assert reason in birch_in(with_series(small, rows, value), small)


def test_gaps_in_prices_do_not_inflate_volatility(small):
    days = small.tables["prices"].index
    steps = 0.3 / np.sqrt(252) * np.random.default_rng(4).standard_normal(len(days))
    steady = with_series(small, slice(None), 2e4 * np.exp(steps.cumsum()))
    gapped = with_series(steady, days[np.arange(len(days)) % 5 < 2], np.nan)
    assert birch_in(gapped, small)["equity_volatility"] == pytest.approx(0.3, rel=0.12)


def test_a_late_listing_joins_after_120_prices(small):
    rows = history(with_series(small, slice(None, "2007-12-31"), np.nan)).institutions
    assert rows.loc[rows["institution"] == "BIRCH", "date"].min() == pd.Timestamp("2008-06-30")


def test_market_caps_stand_in_until_prices_begin_as_they_did_at_the_time(small):
    late = with_series(small, slice(None, "2009-01-31"), np.nan, ["prices"])
    then, rows = birch_in(late, small), history(late).institutions.set_index(["date", "institution"])
    assert then["caps_for_prices"]
    assert rows.loc[("2008-12-31", "BIRCH"), "pd"] == pytest.approx(then["pd"])


def test_negative_book_equity_is_measured_and_named(small):
    study = with_sheets(small, total_assets=lambda rows: 0.9 * rows["total_liabilities"])
    assert birch_in(study, small)["pd"] == pytest.approx(birch_in(small, small)["pd"])
    (added,) = set(calibrate(study, DATE).warnings) - set(calibrate(small, DATE).warnings)
    assert "Birch" in added


@pytest.mark.parametrize("share", [0, 1])
def test_debt_all_of_one_term(small, share):
    row = birch_in(with_sheets(small, short_term_liabilities=lambda rows: share * rows["total_liabilities"]), small)
    assert row["default_point"] == pytest.approx((1 + share) / 2 * row["total_liabilities"])
    assert 0 < row["spread"] < 0.05


@pytest.mark.parametrize(
    ("columns", "reason"),
    [({"short_term_liabilities": 1e9}, "exceed total"), ({"total_liabilities": np.nan}, "No balance sheet known")],
)
def test_an_impossible_balance_sheet_is_left_out(small, columns, reason):
    assert reason in birch_in(with_sheets(small, **columns), small)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_a_slip_in_the_money_unit_is_named(small, factor):
    study = with_series(small, slice(None), lambda caps: caps * factor, ["market_caps"])
    birch_in(study, small)
    (told,) = (text for text in calibrate(study, DATE).warnings if "money unit" in text and "Birch" in text)
    assert Concern.of(told) is Concern.DATA  # So a briefing gives it early.


def test_an_absurd_value_spoils_no_other(small):
    study = with_series(small, slice(None), lambda caps: caps * 1e-200, ["market_caps"])
    assert birch_in(study, small) == "The model did not converge."


def test_rates_pass_smoothly_through_zero(small):
    rateless = small.with_tables(market=None)
    below, zero, above = (calibrate(rateless, DATE | {"rate": r}).institutions for r in (-0.5, 0, 0.5))
    assert zero["rate_assumed"].all()
    assert (below["asset_value"] > zero["asset_value"]).all()
    np.testing.assert_allclose((below[FIGURES] + above[FIGURES]) / 2, zero[FIGURES], rtol=1e-3)


def test_the_money_unit_changes_nothing(small):
    sheets = small.tables["balance_sheets"]
    dollars = small.with_tables(
        market_caps=small.tables["market_caps"] * 1e6,
        balance_sheets=sheets.assign(**sheets.select_dtypes("number") * 1e6),
    )
    ours, theirs = (calibrate(study, DATE).institutions[FIGURES[1:]] for study in (small, dollars))
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-6)


def test_chunks_and_threads_change_nothing_and_report_progress(small, monkeypatch):
    whole, reports = history(small).institutions, []
    monkeypatch.setattr(calibration, "CHUNK", 50)
    with progress.listening(lambda *report: reports.append(report[1:])):
        pd.testing.assert_frame_equal(history(small.with_tables()).institutions, whole, rtol=1e-9)
    assert reports == [(n, 5) for n in range(1, 6)]


def test_an_empty_list_of_institutions_is_explained(small):
    with pytest.raises(CannotCompute, match="has no rows"):
        calibrate(small.with_tables(institutions=small.tables["institutions"].iloc[:0]))


def test_amihud_by_hand_with_idle_days_and_a_suspension(small):
    days = pd.to_datetime(["2008-01-02", "2008-01-03", "2008-01-04", "2008-01-07", "2008-01-30", "2008-01-31"])
    prices, traded = [100, 110, 110, 99, 50, 51], [9, 5, 0, 2, 1, 4]
    study = small.with_tables(
        prices=pd.DataFrame({"BIRCH": prices}, days, dtype=float),
        traded_values=pd.DataFrame({"BIRCH": traded}, days, dtype=float),
    )
    assert amihud(study)["BIRCH"].tolist() == pytest.approx([(0.1 / 5 + 0.1 / 2 + 0.02 / 4) / 3])
