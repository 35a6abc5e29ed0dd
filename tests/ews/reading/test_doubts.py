"""A planted fault is mended where that is plain, and else by one answer. Either way the clean tables come back."""

import re

import numpy as np
import pandas as pd
import pytest

from ews import InputError, Study, open_study
from ews.institutions.reports import latest_reports
from ews.reading.checks.doubts import Doubts
from ews.reading.checks.tables import checked
from ews.reading.opening import open_files
from ews.signals import signals
from ews.study.saving import study_zip, table_csv
from tests.support import shared

DAYS = pd.bdate_range("2021-01-04", periods=400, name="date", unit="ns")
QUARTERS = pd.date_range("2020-12-31", periods=7, freq="QE", name="date", unit="ns")
BANKS = ["ALDER", "BIRCH", "CEDAR"]
EVE, DAY, COUNTED = "2022-02-14", "2022-02-15", "2022-03-31"
SPLIT = f"split ALDER {DAY}"
ALL, LATER, EARLIER, STRETCH = slice(None), slice(DAY, None), slice(EVE), slice(DAY, "2022-03-30")


def clean(banks=BANKS):
    noise = np.random.default_rng(1).normal(0, 0.008, (len(DAYS), len(banks) + 1))
    prices = pd.DataFrame(50 * np.exp((noise[:, 1:] + 1.5 * noise[:, :1]).cumsum(axis=0)), DAYS, banks)
    keys = pd.DataFrame({"date": QUARTERS.repeat(len(banks)), "institution": banks * len(QUARTERS)})
    rising = np.linspace(2, 4, len(DAYS))
    return {
        "market": pd.DataFrame({"close": 1000 * np.exp(noise[:, 0].cumsum()), "rate": rising}, DAYS),
        "institutions": pd.DataFrame({"institution": banks, "sector": "Banks"}),
        "prices": prices,
        "market_caps": prices * 20,
        "cds_spreads": prices * 2,
        "balance_sheets": keys.assign(total_assets=10_000.0, total_liabilities=9_000.0, loans=6_000.0),
        "maturities": keys.assign(kind="loans", years=[20.0, 3.0, 10.0] * (len(keys) // 3), amount=6_000.0),
        "yields": pd.DataFrame({"1y": rising, "5y": rising + 0.4, "30y": rising + 1}, DAYS),
        "credit": pd.DataFrame({"credit_to_gdp": np.arange(7.0) + 150}, QUARTERS),
        "countries": pd.DataFrame({"date": QUARTERS, "country": "Norland", "credit_to_gdp": 90.0, "long_rate": 3.5}),
        "liquidity_factors": pd.DataFrame({"ratio": ["lcr"], "item": "own", "category": "outflows", "factor": 15.0}),
    }


def planted(*faults, tables=None):
    """Each fault is a table, its columns, its rows and a factor."""
    tables = tables or clean()
    for table, columns, rows, factor in faults:
        tables[table].loc[rows, columns] *= factor
    return tables


def asked(tables, answers=None):
    try:
        checked(tables, answers or {}, [], ask=True)
    except Doubts as error:
        return error.doubts
    return ()


def assert_same(tables, expected):
    assert list(tables) == list(expected)
    for name, table in expected.items():
        pd.testing.assert_frame_equal(tables[name], table, check_freq=False, rtol=1e-9)


def files(tables):
    return {f"{name}.csv": table_csv(name, table) for name, table in tables.items()}


MONEY = ["total_assets", "total_liabilities", "loans"]
HALVED = [("prices", "ALDER", EARLIER, 2), ("market_caps", "ALDER", LATER, 0.5)]
PLAIN = {
    "a split that the cap does not share": [("prices", "ALDER", EARLIER, 2)],
    "a reverse split that it does not share": [("prices", "ALDER", EARLIER, 0.1)],
    "a term in fractions for a stretch": [("yields", "5y", LATER, 0.01)],
    "the curve in basis points for a stretch": [("yields", ALL, LATER, 100)],
    "a decimal mark lost for a day": [("market", "close", DAY, 100)],
    "a decimal mark one place off": [("market_caps", "BIRCH", DAY, 0.1)],
    "all later caps in thousands": [("market_caps", ALL, LATER, 0.001)],
    "later premiums in percent": [("cds_spreads", "BIRCH", LATER, 0.01)],
    "a country's last quarter in fractions": [("countries", "credit_to_gdp", 6, 0.01)],
    "one report in another unit": [("balance_sheets", MONEY, 4, 1000)],
    "maturities in another unit": [("maturities", "amount", ALL, 1000)],
}
ASKED = {
    "a split since the last count": (HALVED, "split"),
    "a split, until the next count": ([HALVED[0], ("market_caps", "ALDER", STRETCH, 0.5)], "split"),
    "a count before its split": ([HALVED[0], ("market_caps", "ALDER", slice("2022-01-03", EVE), 2)], "split"),
    "a reverse split": ([("prices", "ALDER", EARLIER, 0.125), ("market_caps", "ALDER", STRETCH, 8)], "split"),
    "a split with restated counts": ([HALVED[0], ("market_caps", "ALDER", EARLIER, 2)], "restated"),
    "adjusted prices with an old count": ([("market_caps", "ALDER", STRETCH, 0.5)], "later"),
    "one cap falls a thousandfold": ([("market_caps", "ALDER", LATER, 0.001)], "rescale"),
    "the rate in fractions": ([("market", "rate", ALL, 0.01)], "fractions"),
    "the curve in fractions": ([("yields", ALL, ALL, 0.01)], "fractions"),
    "one term in fractions": ([("yields", "5y", ALL, 0.01)], "fractions"),
    "the curve in basis points": ([("yields", ALL, ALL, 100)], "basis_points"),
    "premiums in percent": ([("cds_spreads", ALL, ALL, 0.01)], "percent"),
    "premiums in fractions": ([("cds_spreads", ALL, ALL, 1e-4)], "fractions"),
    "factors in fractions": ([("liquidity_factors", "factor", ALL, 0.01)], "fractions"),
    "credit in fractions": ([("credit", ALL, ALL, 0.01)], "fractions"),
    "a country's credit in fractions": ([("countries", "credit_to_gdp", ALL, 0.01)], "fractions"),
    "a country's rate in fractions": ([("countries", "long_rate", ALL, 0.01)], "fractions"),
    "lives in months": ([("maturities", "years", ALL, 12)], "months"),
    "the last lives in months": ([("maturities", "years", slice(18, None), 12)], "months"),
    "all caps in thousands": ([("market_caps", ALL, ALL, 1000)], "divide_1000"),
    "one cap in pence": ([("market_caps", "BIRCH", ALL, 100)], "divide_100"),
    "one bank's accounts in thousands": ([("balance_sheets", MONEY, slice(1, None, 3), 1000)], "accounts"),
    "liabilities in another unit": ([("balance_sheets", "total_liabilities", 4, 0.001)], "liabilities"),
    "the last reports in thousands": ([("balance_sheets", MONEY, slice(18, None), 1000)], "later"),
}


def test_clean_tables_are_left_alone():
    told = []
    assert_same(checked(clean(), {}, told, ask=True), clean())
    assert told == []


@pytest.mark.parametrize("case", PLAIN)
def test_what_is_plain_is_mended_with_one_note(case):
    given, told = planted(*PLAIN[case]), []
    assert_same(checked(given, {}, told, ask=True), clean())
    assert len(told) == 1
    assert_same(given, planted(*PLAIN[case]))


@pytest.mark.parametrize("case", ASKED)
def test_one_question_whose_answer_gives_the_clean_tables(case):
    faults, choice = ASKED[case]
    (doubt,) = asked(planted(*faults))
    assert "_" not in doubt.text + "".join(doubt.choices.values())
    answers = {doubt.key: choice}
    mended = checked(planted(*faults), answers, [], ask=True)
    assert_same(mended, clean())
    assert_same(checked(mended, answers, [], ask=True), clean())
    assert asked(planted(*faults), {doubt.key: "keep"}) == ()
    assert asked(planted(*faults), {doubt.key: "no such choice"}) == (doubt,)


def test_keep_undoes_a_mend():
    given = planted(*PLAIN["a split that the cap does not share"])
    assert_same(checked(given, {SPLIT: "keep"}, [], ask=True), given)


def test_a_split_in_prices_without_caps():
    given = {"prices": planted(HALVED[0])["prices"]}
    (doubt,) = asked(given)
    assert all(words in doubt.text for words in ("'ALDER'", DAY, "2-for-1 split"))
    assert_same(checked(given, {SPLIT: "split"}, [], ask=True), {"prices": clean()["prices"]})


def test_a_halving_that_wild_days_follow_is_a_crash():
    days = DAYS[DAYS >= DAY][:5]
    moves = zip(days, (0.5, 0.9, 1.15, 0.88, 0.93), strict=True)
    given = planted(*((name, "ALDER", slice(day, None), by) for day, by in moves for name in ("prices", "market_caps")))
    assert_same(checked(given, {}, [], ask=True), given)


def test_the_splits_of_many_banks_are_one_question():
    banks = [f"B{n:02}" for n in range(30)]
    given = planted(
        *(("prices", bank, slice(DAYS[20 + 9 * n]), 2) for n, bank in enumerate(banks)), tables=clean(banks)
    )
    (doubt,) = asked({"prices": given["prices"]})
    mended = checked({"prices": given["prices"]}, {doubt.key: "split"}, [], ask=True)
    assert_same(mended, {"prices": clean(banks)["prices"]})


def test_all_questions_come_at_once_and_say_how_to_answer():
    given = planted(*HALVED, ("market", "rate", ALL, 0.01))
    with pytest.raises(Doubts, match=re.escape(f"""--set 'answers={{"{SPLIT}": "CHOICE"}}'""")) as caught:
        open_files(files(given))
    assert [doubt.key for doubt in caught.value.doubts] == ["unit market rate", SPLIT]
    with pytest.raises(InputError, match="'answers' cannot be"):
        open_files(files(given), options={"answers": ["split"]})


def test_a_saved_study_opens_with_its_doubt_as_a_note_and_can_be_answered():
    saved = {"a.zip": study_zip(Study("a", planted(*HALVED)))}
    (note,) = open_files(saved).notes
    assert (note.concern.name, SPLIT in note) == ("DATA", True)
    answered = open_files(saved, options={"answers": {SPLIT: "split", "long gone": "keep"}})
    assert answered.fingerprint == open_files(files(clean())).fingerprint


@pytest.mark.parametrize("again_from", ["2022-06-01", "2022-01-03"])
def test_next_quarter_has_the_same_faults_and_nothing_is_asked_or_mended_twice(again_from):
    faults = HALVED[0], ("market", "rate", ALL, 0.01), ("cds_spreads", ALL, ALL, 0.01)
    given = {name: table for name, table in planted(*faults).items() if name in ("market", "prices", "cds_spreads")}
    answers = {SPLIT: "split", "unit market rate": "fractions", "unit cds_spreads ALDER and 2 more": "percent"}
    first = open_files(
        files({name: table[:"2022-05-31"] for name, table in given.items()}), options={"answers": answers}
    )
    whole = open_files({"a.zip": study_zip(first)} | files({name: table[again_from:] for name, table in given.items()}))
    assert_same({name: whole.tables[name] for name in given}, {name: clean()[name] for name in given})


def test_a_rate_that_is_still_small_once_mended_is_not_mended_again():
    given = {"market": clean()["market"].assign(rate=0.001)}
    study = open_files(files(given), options={"answers": {"unit market rate": "fractions"}})
    again = open_files({"a.zip": study_zip(study)})
    assert again.tables["market"]["rate"].tolist() == pytest.approx([0.1] * len(DAYS))


def test_padding_and_codes_are_missing_but_a_true_zero_and_a_large_flow_stay():
    given = planted(("yields", "30y", LATER, 0), ("yields", ALL, "2021-06-01", 0))
    given["yields"].insert(0, "3m", np.maximum(np.linspace(-0.5, 3, len(DAYS)), 0))
    given["series"] = pd.DataFrame({"coded": [1.0, -999, 2], "flow": [-700.0, -999, 300]}, DAYS[:3])
    mended = checked(given, {}, [], ask=True)
    assert mended["yields"].isna().sum().to_dict() == {"3m": 0, "1y": 1, "5y": 1, "30y": 1 + (DAYS >= DAY).sum()}
    assert mended["series"].isna().sum().to_dict() == {"coded": 1, "flow": 0}


def test_rates_that_really_fall_to_next_to_nothing_are_left_alone():
    rates = np.concatenate([np.full(100, 1.0), np.geomspace(0.01, 4, 300)])
    given = {"market": clean()["market"].assign(rate=rates), "yields": pd.DataFrame({"3m": 0.05, "10y": 2.0}, DAYS)}
    assert_same(checked(given, {}, [], ask=True), given)


@pytest.mark.parametrize("calendar", ["D", "B"])
def test_weekends_and_holidays_that_were_filled_are_left_out(calendar):
    traded = {name: clean()[name].drop(DAYS[30::45]) for name in ("market", "prices", "market_caps", "cds_spreads")}
    filled = {name: table.asfreq(calendar, method="ffill") for name, table in traded.items()}
    assert_same(checked(filled, {}, [], ask=True), traded)


def test_saturdays_with_trading_and_thin_trading_stay():
    steps = np.random.default_rng(2).choice([0, 0, 0, 0.01, -0.01], (400, 3))
    thin = {"prices": pd.DataFrame(50 * np.exp(steps.cumsum(axis=0)), DAYS, BANKS)}
    six_days = {"market": clean()["market"].set_axis(pd.bdate_range("2021", periods=400, freq="C", weekmask="1111110"))}
    for given in (thin, six_days):
        assert_same(checked(given, {}, [], ask=True), given)


@pytest.mark.parametrize(("step", "key"), [(1, "index late"), (-1, "index early")])
def test_an_index_a_day_off(step, key):
    given = clean()
    given["market"] = given["market"][["close"]].shift(step).dropna()
    assert [doubt.key for doubt in asked(given)] == [key]
    closes = checked(given, {key: "move"}, [], ask=True)["market"]["close"]
    assert closes.to_dict() == clean()["market"]["close"].drop(DAYS[-1 if step > 0 else 0]).to_dict()


def test_an_index_that_is_off_only_in_the_last_delivery_is_moved_only_there():
    given = clean()
    closes = given["market"]["close"]
    given["market"]["close"] = closes.where(DAYS < DAY, closes.shift())
    moved = checked(given, {"index late": "move"}, [], ask=True)["market"]["close"]
    assert (moved != closes).sum() <= 2  # The last close is not in the file, and the day of the change is estimated.


def credit(dates):
    return pd.DataFrame({"credit_to_gdp": 100 + np.arange(len(dates)) ** 1.5}, dates.rename("date").as_unit("ns"))


@pytest.mark.parametrize(("starts", "ends"), [("YS", "YE"), ("YS-APR", "YE-MAR"), ("6MS", "6ME")])
def test_credit_is_dated_at_the_end_of_its_period(starts, ends):
    given = credit(pd.date_range("2000-01-01", periods=12, freq=starts))
    right = credit(pd.date_range(given.index[1] - pd.Timedelta(days=1), periods=12, freq=ends))
    assert_same(checked({"credit": given}, {}, [], ask=True), {"credit": right})
    one_more = pd.concat([right[:-1], given[-1:]])
    assert_same(checked({"credit": one_more}, {}, [], ask=True), {"credit": right})


def test_a_quarters_credit_dated_at_its_start_is_not_known_before_its_end():
    gaps = []
    for frequency in ("QS", "QE"):
        given = {"market": clean()["market"], "credit": credit(pd.date_range("2000-01-01", periods=90, freq=frequency))}
        study = open_files(files(given)).until("2022-04-15")
        gaps.append(signals()["credit_gap"].known(study, study.settings.updated({"credit_lag_months": 0})))
    pd.testing.assert_series_equal(*gaps)


def test_a_report_dated_just_after_a_quarter_is_of_that_quarter():
    sheets = clean()["balance_sheets"].assign(tier1_capital=900.0)
    sheets.loc[sheets["institution"] == "ALDER", "date"] += pd.Timedelta(days=1)
    reports = latest_reports(open_files(files({"balance_sheets": sheets})))
    assert (reports.quarter, reports.institutions["institution"].tolist()) == (QUARTERS[-1], BANKS)
    assert reports.institutions["report_date"].max() == pd.Timestamp("2022-07-01")


@pytest.mark.parametrize("name", ["us_financials", "us_banks_2023", "us_banks_history", "taiwan", "italy", "world"])
def test_real_crashes_and_mergers_raise_no_question(name):
    tables = open_study(shared(f"studies/{name}")).tables
    told = []
    checked(tables, {}, told, ask=True)
    assert list(open_study(shared(f"studies/{name}")).notes) == told
