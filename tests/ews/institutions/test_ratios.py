import re

import numpy as np
import pandas as pd
import pytest

from ews import InputError, MissingTable
from ews.institutions.factors import factor_table
from ews.institutions.ratios import liquidity_ratios
from ews.reading.opening import open_files
from tests.support import shared

TOTALS = {"level1": 100, "level2a": 20, "level2b": 10, "outflows": 200, "inflows": 50}
# Amount and Basel's factor. Available: 80 + 120 + 380 + 180 + 50 + 0 = 810.
# Required: 0 + 5 + 6 + 10 + 6 + 50 + 195 + 212.5 + 100 + 8 + 10 = 602.5.
NSFR = {
    "asf_capital": 80,  # 100%
    "asf_long_term": 120,  # 100%
    "asf_retail_stable": 400,  # 95%
    "asf_retail_less_stable": 200,  # 90%
    "asf_non_financial": 100,  # 50%
    "asf_other": 100,  # 0%
    "rsf_cash": 50,  # 0%
    "rsf_l1": 100,  # 5%
    "rsf_l2a": 40,  # 15%
    "rsf_l2b": 20,  # 50%
    "rsf_financial_short": 40,  # 15%
    "rsf_loans_short": 100,  # 50%
    "rsf_mortgages": 300,  # 65%
    "rsf_loans": 250,  # 85%
    "rsf_other": 100,  # 100%
    "rsf_derivative_liabilities": 40,  # 20%
    "rsf_facilities": 200,  # 5%
}


def study_of(banks, **files):
    lines = [f"2020-12-31,{bank},{item},{amount}" for bank, items in banks.items() for item, amount in items.items()]
    if lines:
        files["liquidity_items"] = "\n".join(["date,institution,item,amount", *lines])
    return open_files({f"{name}.csv": text.encode() for name, text in files.items()})


def ratios_of(banks, parameters=None, **files):
    return liquidity_ratios(study_of(banks, **files), parameters).institutions.set_index("institution")


def test_lcr_against_the_cases_worked_out_from_the_rules(expected):
    cases = expected["lcr"]["cases"]
    rows = ratios_of({f"B{n}": {item: case[item] for item in TOTALS} for n, case in enumerate(cases)})
    np.testing.assert_allclose(rows[["hqla", "lcr"]], [[case["hqla"], case["lcr"]] for case in cases])
    assert rows["caps_binding"].tolist() == [[], ["level2b_cap", "level2_cap"], ["level2b_cap", "inflow_cap"]]


def test_lcr_from_line_items_by_hand():
    assets = {"l1_cash": 10, "l1_securities": 50, "l2a_covered": 20, "l2b_rmbs": 8, "l2b_equities": 4}
    outflows = {"out_retail_stable": 400, "out_operational": 80, "out_financial": 30, "out_secured_l2a": 100}
    row = ratios_of({"A": assets | outflows | {"in_retail": 20, "in_secured_l1": 500}}).loc["A"]
    assert row["lcr"] == pytest.approx((10 + 50 + 17 + 6 + 2) / (20 + 20 + 30 + 15 - 10))


def test_nsfr_by_hand():
    row = ratios_of({"A": NSFR}).loc["A"]
    assert (row["asf"], row["rsf"], row["nsfr"]) == pytest.approx((810, 602.5, 810 / 602.5))
    assert np.isnan(row["lcr"])
    assert row["reason"] == "LCR: No line items of this ratio."


def test_the_papers_weights_by_hand():
    row = ratios_of({"A": NSFR | TOTALS | {"inflows": 180}}, {"liquidity_factors": "chang_chung"}).loc["A"]
    assert row["lcr"] == pytest.approx((100 + 0.85 * 30) / (200 - 180))
    assert row["nsfr"] == pytest.approx((200 + 0.7 * 600) / (0.85 * 650 + 100))


@pytest.mark.parametrize("covered", [0, 3])
def test_the_capped_stock_is_the_largest_that_respects_every_cap(covered):
    from scipy.optimize import linprog

    factors = {"l1_cash": 1, "l1_covered": 0.93, "l2a_covered": 0.85, "l2b_covered": 0.7}
    limits = [[-0.4, -0.4, 0.6, 0.6], [-0.15, -0.15, -0.15, 0.85], [-0.7, 0.3, 0.3, 0.3]]
    held = (100 * np.random.default_rng(1).uniform(0, 1, (40, 4)) ** 2 * [1, covered, 1, 1]).round(4)
    rows = ratios_of({f"B{n:02}": dict(zip(factors, row, strict=True), outflows=1) for n, row in enumerate(held)})
    best = [linprog([-1] * 4, limits, [0] * 3, bounds=[(0, x) for x in row]) for row in held * list(factors.values())]
    assert rows["hqla"].tolist() == pytest.approx([-one.fun for one in best])
    assert rows["over_covered_cap"].any() == bool(covered)


def test_covered_bonds_are_limited_after_unwinding():
    before = {"l1_cash": 30, "l1_covered": 200, "outflows": 100}
    after = {"l1_cash": 216, "unwind_l1_lost": 186, "unwind_l1_covered_gained": 200, "outflows": 100}
    rows = ratios_of({"A": before, "B": after})
    assert rows["hqla"].tolist() == pytest.approx([30 / 0.3] * 2)
    assert rows["caps_binding"].tolist() == [["covered_cap"]] * 2


def test_level_1_may_be_negative_after_unwinding():
    row = ratios_of({"A": {"l1_reserves": 130, "unwind_l1_lost": 150, "unwind_l2b_gained": 160, "outflows": 45}})
    # Annex 1, on Level 1 of -20 and Level 2B of 80: 80 + 15/60 * 20 = 85, and 80 - 85 + 2/3 * 20 = 8.33.
    assert row.loc["A", "lcr"] == pytest.approx((130 - 85 - 25 / 3) / 45)


@pytest.mark.parametrize(
    ("items", "outflows"),
    [
        ({"in_retail": 100, "out_lending_obligations": 50}, 60),
        ({"in_retail": 100, "out_lending_obligations": 20}, 60),
        ({"in_retail": 40, "in_non_financial": 20, "out_lending_obligations": 50}, 80),
        ({"in_financial": 100, "out_lending_obligations": 50}, 110),
        ({"inflows": 100, "out_lending_obligations": 50}, 110),
        ({"in_retail": 100, "out_lending_financial": 50}, 110),
    ],
)
def test_lending_to_clients_counts_beyond_half_of_what_they_owe(items, outflows):
    other = {"l1_reserves": 100, "out_financial": 60, "in_retail": 500}
    result = liquidity_ratios(study_of({"A": other, "B": {"l1_reserves": 100, "out_financial": 60} | items}))
    assert result.institutions["outflows"].tolist() == [60, outflows]
    assert any("For B," in text and "out_lending_financial" in text for text in result.warnings) == (outflows < 110)


def test_the_field_file_on_unwinding(cli):
    rows = cli("ratios", shared("field/lcr_unwinding"), "--json").json["institutions"]
    assert [round(100 * row["lcr"], 1) for row in rows] == [81.5, 666.7]


def test_very_stable_deposits_and_level_2b_sovereigns():
    items = {"out_small_business_very_stable": 1000, "out_operational_very_stable": 2000}
    row = ratios_of({"A": items | {"l1_cash": 100, "l2b_sovereign": 20}}).loc["A"]
    assert (row["level2b"], row["hqla"], row["outflows"]) == pytest.approx((10, 110, 90))


def test_the_us_add_on_comes_after_the_cap_on_inflows():
    row = ratios_of({"A": {"level1": 90, "outflows": 200, "inflows": 180, "maturity_mismatch": 10}}).loc["A"]
    assert row["lcr"] == pytest.approx(90 / (200 - 150 + 10))


def test_a_us_disclosure_gives_its_published_ratios():
    banks = {}
    for quarter, rows in pd.read_csv(shared("reference/lcr_us_disclosure.csv")).groupby("quarter_end"):
        lines, sections = rows.set_index("item"), rows.groupby("section")["weighted"].sum()
        assets = {"l1_reserves": "Level 1 cash", "l1_securities": "Level 1 securities", "level2a": "Level 2A"}
        banks[f"Bank {quarter}"] = {item: lines["unweighted"][line] for item, line in assets.items()} | {
            "outflows": sections["outflow"],
            "inflows": sections["inflow"],
            "maturity_mismatch": lines["weighted"]["Maturity mismatch add-on"],
        }
    rows = ratios_of(banks)
    assert (100 * rows["lcr"]).round().tolist() == [113, 110, 111, 112]
    assert rows["net_outflows"].tolist() == [818_334, 858_157, 868_500, 844_905]


def test_the_breakdown_shows_national_steps_where_they_count(cli, tmp_path):
    items = {"l1_cash": 30, "l1_covered": 200, "outflows": 100, "maturity_mismatch": 25}
    lines = [f"2020-12-31,A,{item},{amount}" for item, amount in items.items()] + ["2020-12-31,B,l1_cash,900"]
    text = "\n".join(["date,institution,item,amount", *lines, "2020-12-31,B,outflows,9"])
    (tmp_path / "liquidity_items.csv").write_text(text)
    national, plain = (
        " ".join(cli("ratios", tmp_path, "--set", f"watch_institution={name}").out.split()) for name in "AB"
    )
    assert "an LCR of 80.0%. The 70% cap on Level 1 covered and Level 2 assets keeps 116 from counting" in national
    assert [step in said for said in (national, plain) for step in ("EU's cap", "US add-on")] == [1, 1, 0, 0]


def test_a_short_repo_cannot_dodge_the_cap():
    before = {"level1": 30, "level2a": 100, "outflows": 100}
    after = {"level1": 81, "level2a": 40, "outflows": 100, "unwind_l1_lost": 51, "unwind_l2a_gained": 60}
    assert ratios_of({"A": before, "B": after})["hqla"].tolist() == pytest.approx([50, 50])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"outflos": 5}, "'outflos' is in no factor table. Did you mean 'outflows'?"),
        ({"l1_cash": 5}, "count twice"),
        ({"LEVEL1": 5}, "given twice"),
        ({"level1": ""}, "'level1' has no amount"),
        ({"outflows": 0}, "Net outflows are zero"),
        ({"outflows": None}, "no item of outflows"),
        ({"outflows": None, "out_trade_finance": 9}, "leaves the factor of 'out_trade_finance'"),
    ],
)
def test_a_faulty_return_is_named_and_spoils_no_other(change, words):
    faulty = {item: amount for item, amount in (TOTALS | change).items() if amount is not None}
    result = liquidity_ratios(study_of({"A": TOTALS, "B": faulty}))
    assert result.institutions["lcr"].tolist() == pytest.approx([122 / 150])
    assert words in result.left_out.set_index("institution")["reason"]["B"]
    assert any(re.search(r"\bB\b", warning) for warning in result.warnings)


def test_a_study_changes_and_adds_factors():
    own = "ratio,item,category,factor\nlcr,level2a,level2a,50\nlcr,Gold,cash,90\nlcr,inflow_cap,cap,10\n"
    row = ratios_of({"A": {"gold": 100, "level2a": 20, "outflows": 200, "inflows": 50}}, liquidity_factors=own)
    assert row.loc["A", "lcr"] == pytest.approx((90 + 10) / (200 - 20))


@pytest.mark.parametrize(
    ("line", "words"),
    [("lcr,x,levle1,5", "Did you mean 'level1'"), ("nsfr,x,asf,850", "cannot be 850"), ("lcr,x,cap,5", "is for")],
)
def test_a_bad_factor_is_refused(line, words):
    with pytest.raises(InputError, match=words):
        ratios_of({"A": TOTALS}, liquidity_factors=f"ratio,item,category,factor\n{line}\n")


def test_the_factors_in_force_can_be_brought_back_as_a_studys_own(demo):
    table = factor_table(demo, {"liquidity_factors": "chang_chung"})
    own = study_of({"A": TOTALS}, liquidity_factors=table.to_csv(index=False))
    pd.testing.assert_frame_equal(factor_table(own).drop(columns="source"), table.drop(columns="source"))


def test_traditional_ratios_are_computed_or_else_taken_as_reported():
    sheets = (
        "date,institution,total_assets,total_liabilities,max_cumulative_outflow,total_outflow,non_performing_loans,"
        "loans,current_assets,short_term_liabilities,tier1_capital,tier2_capital,risk_weighted_assets,loss_reserves,"
        "deposits,liquid_reserves,reserve_base,CAR,lcr\n"
        "2020-12-31,A,1000,900,-5,50,12,600,400,500,60,15,500,18,750,70,700,99,\n"
        "2020-12-31,B,1000,900,,,0,600,,,,,,18,,,,7.5,120\n"
    )
    result = liquidity_ratios(study_of({}, balance_sheets=sheets))
    rows, details = result.institutions.set_index("institution"), result.details.set_index(["institution", "ratio"])
    assert rows.loc["A", "gmcor":"lrr"].tolist() == pytest.approx([-0.1, 0.02, 0.8, 0.15, 1.5, 0.8, 0.1])
    assert (rows.loc["B", "car"], rows.loc["B", "lcr"], rows.loc["B", "breaches"]) == (0.075, 1.2, ["car"])
    assert details["source"][[("A", "car"), ("B", "car")]].tolist() == ["computed", "reported"]
    assert details["reason"]["B", "lpc"] == "'non_performing_loans' is not above zero."


def test_reported_fractions_draw_a_warning():
    sheets = "date,institution,total_assets,total_liabilities,lcr\n2020-12-31,A,10,9,1.25\n"
    assert "looks like fractions" in liquidity_ratios(study_of({}, balance_sheets=sheets)).warnings[0]


def test_a_return_is_known_after_the_lag_and_a_failure_is_left_out(demo):
    results = [liquidity_ratios(demo, {"as_of": day}) for day in ("2009-02-13", "2009-02-14")]
    assert [str(result.details["report_date"].max().date()) for result in results] == ["2008-09-30", "2008-12-31"]
    assert results[0].left_out[["institution", "reason"]].values.tolist() == [
        ["B060", "Failed on 2006-10-20."],
        ["KAURI", "Failed on 2009-01-20."],
    ]


def test_a_missed_return_is_named(small):
    items = small.tables["liquidity_items"]
    late = small.with_tables(liquidity_items=items[(items["institution"] != "YEW") | (items["date"] < "2009-07-01")])
    assert liquidity_ratios(small).warnings == ()
    assert liquidity_ratios(late).warnings[0].endswith("older reports than others' do: Yew Home Loans.")


def test_a_study_without_ratios_is_asked_for_items(demo):
    bare = demo.with_tables(liquidity_items=None, balance_sheets=demo.tables["balance_sheets"].iloc[:, :4])
    with pytest.raises(MissingTable, match="liquidity_items"):
        liquidity_ratios(bare)


def test_the_interbank_spread_is_the_papers_difference_of_rates():
    rates = "date,interbank_rate,deposit_rate,other\n2020-11-30,1.5,1.25,3\n"
    study = study_of({"A": TOTALS}, macro=rates)
    assert liquidity_ratios(study).interbank_spread == pytest.approx(0.0025)
    assert liquidity_ratios(study, {"interbank_series": "other"}).interbank_spread == pytest.approx(0.03)
    with pytest.raises(InputError, match="Did you mean 'other'"):
        liquidity_ratios(study, {"interbank_series": "othr"})
