"""The steps of docs/methods/runs.md, worked on paper for one bank.

    cash          60      deposits    800, of which 600 uninsured
    securities   200      secured     100
    loans        700      other        20, assumed to be wholesale
    other         40      tier 1       80, against risk-weighted assets of 900

Securities and loans are one-year bonds that pay 8%. At 20% they are worth 1.08 / 1.20 = 0.9. The spread puts the
discount at `max_sale_discount`, so loans fetch 0.9 x 0.8 = 0.72.
Raising 1 costs 1/9 from securities and 7/18 from loans.
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ews import CannotCompute, Study
from ews.analysis import prepare
from ews.institutions.bonds import par_loss
from scenarios import Scenario, attribute, outcome_map, reverse_stress, run_risk, stress, stress_batch, try_levers
from scenarios.engine.ladder import share_gone
from scenarios.engine.listed import listed_institutions
from scenarios.questions.survival import daily_ladder
from tests.two_banks import DAYS, discount_by_integration, two_banks

QUARTER, TODAY = pd.Timestamp("2020-09-30").as_unit("ns"), DAYS[-1]
PLAIN = {"as_of": TODAY.date(), "unlisted_spread": 1200, "max_sale_discount": 20, "run_half_life": 15}  # An even run.
RISE = {"rates": 1200}
SHEET = {
    "total_assets": 1000.0,
    "total_liabilities": 920.0,
    "cash": 60.0,
    "securities": 200.0,
    "loans": 700.0,
    "deposits": 800.0,
    "uninsured_deposits": 600.0,
    "secured_funding": 100.0,
    "tier1_capital": 80.0,
    "risk_weighted_assets": 900.0,
}
YIELDS = pd.DataFrame({"1y": 8.0, "5y": 8.0}, pd.date_range("2016-01-01", TODAY, name="date", unit="ns"))


def tables(**banks):
    """Each bank is the one above, with these changes."""
    sheets = pd.DataFrame({"date": QUARTER, "institution": code, **SHEET, **own} for code, own in banks.items())
    held = sheets.melt(["date", "institution"], ["securities", "loans"], "kind", "amount").assign(years=1.0)
    return {"balance_sheets": sheets, "maturities": held.dropna(), "yields": YIELDS}


def study_of(failed_on=None, **banks):
    listed = pd.DataFrame({"institution": list(banks), "sector": "Banks"})
    listed["failed_on"] = pd.to_datetime(listed["institution"].map(failed_on or {})).dt.as_unit("ns")
    return Study("On paper", {"institutions": listed, **tables(**banks)}, fictional=True)


@pytest.fixture(scope="module")
def alone():
    return study_of(A={})


def bank(study, shocks, code="A", **options):
    return run_risk(study, Scenario(shocks), PLAIN | options).institutions.set_index("institution").loc[code]


def test_a_bond_loses_what_its_discounted_cash_flows_do():
    assert par_loss(0.02, 0.05, 3) == approx(1 - (0.02 / 1.05 + 0.02 / 1.05**2 + 1.02 / 1.05**3))
    assert par_loss(0.02, 0.0, 3) == approx(-0.06)


def test_the_coupon_is_the_mean_yield_of_its_term_before_the_report(alone):
    """Three years lie midway between the two terms: 2% up to the report, and 5% today."""
    yields = pd.DataFrame({"1y": 1.0, "5y": 3.0}, YIELDS.index)
    yields.loc["2020-10-01":] += 3
    study = alone.with_tables(yields=yields, maturities=alone.tables["maturities"].assign(years=3.0))
    lost = 1 - (0.02 / 1.05 + 0.02 / 1.05**2 + 1.02 / 1.05**3)
    assert bank(study, {})["unrealised_loss"] == approx(900 * lost)


def test_a_reported_loss_replaces_only_the_unshocked_part():
    study = study_of(A={"unrealised_loss": 7.0})
    assert [bank(study, shocks)["unrealised_loss"] for shocks in ({}, RISE)] == approx([7, 97])


def test_rates_alone_move_marked_capital_and_the_breaking_run(alone):
    # Selling 800 of the 900 uses up tier 1, and raises 720 beside the cash.
    found = bank(alone, RISE)
    assert list(found[["unrealised_loss", "marked_capital", "breaking_run"]]) == approx([90, -0.01, 780 / 600])
    assert list(found[["breaks", "capital_ratio", "survival_days", "ends"]]) == ["capital", 0.08, 30, ""]
    assert list(bank(alone, {})[["breaking_run", "breaks"]]) == [approx(960 / 600), "assets"]


@pytest.mark.parametrize(
    ("shocks", "options", "need", "capital", "days", "ends"),
    [
        ({"uninsured_runoff": 10}, {}, 60, 80, 30, ""),
        ({"uninsured_runoff": 25}, {}, 150, 80 - 90 / 9, 30, ""),
        ({"uninsured_runoff": 50}, {}, 300, 60 - 60 * 7 / 18, 30, ""),
        # The larger of the two run-offs takes the uninsured.
        ({"uninsured_runoff": 10, "deposit_runoff": 15}, {}, 120, 80 - 60 / 9, 30, ""),
        ({"uninsured_runoff": 20, "deposit_runoff": 15}, {}, 150, 80 - 90 / 9, 30, ""),
        # Only 20 of liabilities are left for wholesale funding, not the usual 10%.
        ({"wholesale_runoff": 100}, {}, 20, 80, 30, ""),
        ({"credit_loss": 2, "funding_spread": 100}, {}, 0, 80 - 20 - 1.2, 30, ""),
        ({"credit_loss": 8}, {}, 0, 0, 0, "capital"),
        # 15 a day. The 60 left after the securities go with 154 raised from loans, 394 in all, on day 27.
        ({"uninsured_runoff": 50, "loss_runoff": 25}, {}, 450, 60 - 210 * 7 / 18, 26, "capital"),
        # Not under water at +200 bp, so nothing more leaves.
        ({"rates": 200, "uninsured_runoff": 10, "loss_runoff": 25}, {}, 60, 80, 30, ""),
        # 60 a day: cash meets day 1 exactly, securities days 2 to 4, and loans come too late.
        ({"uninsured_runoff": 100}, {"run_days": 10}, 600, 60 - 360 * 7 / 18, 4, "cash"),
        ({"uninsured_runoff": 100}, {"run_days": 9}, 600, 60 - 360 * 7 / 18, 0, "cash"),
        # A haircut calls for 10, and costs nothing while securities last.
        ({"uninsured_runoff": 25, "haircut": 10}, {}, 160, 80 - 100 / 9, 30, ""),
        # 40 a day against 60 + 162; without the haircut, 240 would last six days.
        ({"uninsured_runoff": 65, "haircut": 10}, {"run_days": 10}, 400, 62 - 178 * 7 / 18, 5, "cash"),
        # Lent at par, securities raise 200 from day 1 and lose nothing.
        ({"uninsured_runoff": 75}, {"central_bank_lending": True}, 450, 80 - 190 * 7 / 18, 30, ""),
        ({"uninsured_runoff": 100}, {"central_bank_lending": True, "run_days": 9}, 600, 80 - 340 * 7 / 18, 3, "cash"),
        (
            {"uninsured_runoff": 75, "loss_runoff": 25, "deposit_runoff": 10},
            {"deposit_guarantee": True},
            80,
            80 - 20 / 9,
            30,
            "",
        ),
    ],
)
def test_the_ladder(alone, shocks, options, need, capital, days, ends):
    found = bank(alone, RISE | shocks, **options)
    assert list(found[["cash_needed", "capital_ratio", "tier1_ratio", "shortfall"]]) == approx(
        [need, capital / 1000, capital / 900, max(54 - capital, 0)]
    )
    assert (found["survival_days"], found["ends"]) == (days, ends)


def test_without_risk_weights_the_shortfall_is_against_assets():
    assert bank(study_of(A={"risk_weighted_assets": np.nan}), {"credit_loss": 5})["shortfall"] == approx(10)


def test_the_ladder_day_by_day(alone):
    days = daily_ladder(run_risk(alone, None, PLAIN | RISE | {"uninsured_runoff": 100, "run_days": 10}), "A")
    assert list(days["securities"]) == approx([0, 0, *[180] * 9])
    assert list(days["loans"]) == approx([0] * 10 + [504])
    assert list(days["unmet"]) == approx([0] * 5 + [60, 120, 180, 240, 300, 0])
    assert list(days["capital"]) == approx([80, 80, 80 - 60 / 9, 80 - 120 / 9, *[60] * 6, -80])


@pytest.mark.parametrize(("days", "half_life"), [(30, 3), (90, 1), (10, 4), (365, 30)])
def test_half_of_a_run_has_left_by_its_half_life_and_less_leaves_each_day(days, half_life):
    gone = share_gone(days, half_life)
    assert gone[[0, half_life, days]] == approx([0, 0.5, 1])
    daily = np.diff(gone[:11])
    assert daily[1:] / daily[:-1] == approx(daily[1] / daily[0]) and daily[1] < daily[0]


def test_a_short_run_leaves_evenly():
    assert share_gone(5, 3) == approx(np.arange(6) / 5)


def test_by_default_a_run_comes_at_once(alone):
    """About a fifth of 300 leaves on day 1, which is more than the cash of 60. Of 270, 240 have left by day 10."""
    at_once = {name: value for name, value in PLAIN.items() if name != "run_half_life"}

    def lasts(share):
        risk = run_risk(alone, Scenario(RISE | {"uninsured_runoff": share}), at_once)
        return risk.institutions["survival_days"].item()

    assert [lasts(share) for share in (50, 47, 45)] == [0, 8, 30]
    days = daily_ladder(run_risk(alone, None, at_once | {"uninsured_runoff": 50}), "A")
    assert days["needed"][[3, 30]].tolist() == approx([150, 300])


def test_the_insolvent_are_parted_from_the_illiquid_and_the_unknown():
    """Rates take 90 off each. All but E have only 60 of cash for a first day's 67."""
    twice = {name: 2 * amount for name, amount in SHEET.items()}
    rich = {"tier1_capital": 300.0}
    study = study_of(A={}, B=twice, C=rich, D=rich, E={"uninsured_deposits": 100.0})
    held = study.tables["maturities"]
    study = study.with_tables(maturities=held[held["institution"] != "C"])
    shocks, options = Scenario(RISE | {"uninsured_runoff": 55}), PLAIN | {"run_half_life": 3}
    risk = run_risk(study, shocks, options)
    assert risk.institutions[["institution", "state"]].to_numpy().tolist() == [
        ["B", "insolvent"],
        ["A", "insolvent"],
        ["D", "illiquid"],
        ["C", "unknown"],
        ["E", ""],
    ]
    counts = ("banks_sunk", "banks_insolvent", "banks_illiquid", "banks_solvency_unknown", "share_of_assets_insolvent")
    assert [risk.system_stressed[name] for name in counts] == [4, 2, 1, 1, 0.5]
    assert attribute(study, shocks, options | {"outcome": "banks_insolvent"}).stressed == 2


LENDERS = {"A": {}, "B": {"loans": 100.0}, "C": {"loans": 0.0}, "D": {"loans": np.nan}}


@pytest.mark.parametrize(
    ("scenario", "lost"),
    [
        # A, B and C lose 4% of 3,000 between them, on loans of 800. D reports none, and loses 4% of its assets.
        (Scenario({"credit_loss": 4}), [105, 15, 0, 40]),
        (Scenario({"credit_loss": 4}, institutions=["A", "B"]), [70, 10, 0, 0]),
        (Scenario({"credit_loss": 4}, parts=[Scenario({"credit_loss": 2}, institutions=["B"])]), [105, 35, 0, 40]),
        (Scenario({"credit_loss": 30}), [700, 100, 0, 300]),
        (Scenario({"credit_loss": 4}, institutions=["C"]), [0, 0, 0, 0]),
    ],
)
def test_credit_losses_fall_in_proportion_to_loans_and_never_beyond_them(scenario, lost):
    rows = run_risk(study_of(**LENDERS), scenario, PLAIN).institutions.sort_values("institution")
    assert (80 - 1000 * rows["capital_ratio"]).tolist() == approx(lost)


def test_every_question_puts_credit_losses_on_the_same_loans():
    study, options = study_of(**LENDERS), PLAIN | {"outcome": "capital_ratio", "outcome_for": "B", "outcome_limit": 6.5}
    assert reverse_stress(study, Scenario({"credit_loss": 1}), options).multiple == approx(4, rel=2e-4)
    assert outcome_map(study, Scenario(), options | {"map_across": "credit_loss"}).alone["credit_loss"] == approx(
        4, rel=2e-4
    )
    shortfall = stress_batch(study, {"credit_loss": [0, 4]}, PLAIN)["capital_shortfall"]
    assert shortfall.tolist() == approx([0, (54 + 25) + (54 - 40)])


def test_the_levers(alone):
    """450 leave. With 50 of loans swapped for cash, loans raise 160 in place of 210."""
    sizes = {"outcome": "capital_ratio", "capital_added": 2, "buffer_added": 5}
    result = try_levers(alone, Scenario(RISE | {"uninsured_runoff": 75}), PLAIN | sizes)
    left = 60 - 210 * 7 / 18
    assert (1000 * result.cases["value"]).to_dict() == approx(
        {
            "baseline": 80,
            "no_action": left,
            "capital_added": left + 20,
            "buffer_added": 60 - 160 * 7 / 18,
            "haircut_relief": left,
            "central_bank_lending": 80 - 190 * 7 / 18,
            "deposit_guarantee": 80,
            "all_levers": 100,
        }
    )
    assert [result.amounts[name] for name in ("central_bank_lending", "deposit_guarantee")] == approx([200, 600])
    assert result.capital_needed == approx((40 - left) / 1000, rel=1e-3)


def test_the_rise_in_rates_that_sinks_it(alone):
    """It goes under water when 900 (y - 0.08) / (1 + y) = 80, at y = 152 / 820. Then all the uninsured leave."""
    asked = PLAIN | {"outcome": "banks_sunk", "outcome_limit": 1, "scaled_shocks": ["rates"]}
    result = reverse_stress(alone, Scenario({"rates": 100, "loss_runoff": 100}), asked)
    assert result.breaking.shocks == approx({"rates": 10_000 * (152 / 820 - 0.08), "loss_runoff": 100}, rel=2e-4)


def test_attribution_shares_a_loss_that_takes_both_shocks(alone):
    result = attribute(alone, Scenario(RISE | {"uninsured_runoff": 25}), PLAIN | {"outcome": "capital_ratio"})
    assert list(result.shocks) == approx([-0.005, -0.005])
    assert result.channels["own_sales"] == approx(-0.01)


def test_an_awkward_bank_gets_a_figure_or_a_reason_and_spoils_nobody(alone):
    study = study_of(
        {"FAILED": "2020-11-01"},
        A={},
        INSURED={"uninsured_deposits": 0.0},
        SILENT={"uninsured_deposits": np.nan},
        BUST={"tier1_capital": -5.0},
        NO_CASH={"cash": np.nan},
        MERGED={"date": QUARTER - pd.offsets.QuarterEnd()},
        FAILED={},
        UNMARKED={},
    )
    study = study.with_tables(maturities=study.tables["maturities"].query("institution != 'UNMARKED'"))
    shocks = RISE | {"uninsured_runoff": 50, "loss_runoff": 25}
    result = run_risk(study, Scenario(shocks), PLAIN)
    rows, out = result.institutions.set_index("institution"), result.left_out.set_index("institution")["reason"]
    pd.testing.assert_series_equal(rows.loc["A"], bank(alone, shocks))
    assert rows[["capital_ratio", "shortfall", "survival_days"]].notna().all(axis=None)
    assert (rows["breaking_run"].isna() == (rows["reason"] != "")).all()
    assert rows.index[0] == "BUST"
    assert list(rows.loc["BUST", ["survival_days", "ends", "breaking_run"]]) == [0, "capital", 0]
    for code, reason in {"INSURED": "No uninsured", "SILENT": "not reported", "UNMARKED": "No maturities"}.items():
        assert reason in rows.loc[code, "reason"]
    for code, reason in {"NO_CASH": "lacks 'cash'", "MERGED": "merged", "FAILED": "Failed on"}.items():
        assert reason in out[code]
    assert np.isfinite(list(result.system_stressed.values())).all()
    assert any("no run of them reaches SILENT" in text for text in result.warnings)
    with pytest.raises(CannotCompute, match="merged"):
        daily_ladder(run_risk(study, None, PLAIN), "MERGED")


def test_maturities_that_miss_the_balance_sheet_get_a_note(alone):
    halved = alone.with_tables(maturities=alone.tables["maturities"].eval("amount = amount / 2"))
    noted = [any("maturities miss" in text for text in run_risk(one, None, PLAIN).warnings) for one in (alone, halved)]
    assert noted == [False, True]


def test_without_maturities_a_bank_that_holds_nothing_does_not_stand_for_all():
    study = study_of(A={}, TRUST={"securities": 0.0, "loans": 0.0})
    bare = Study("Bare", {name: study.tables[name] for name in ("institutions", "balance_sheets")})
    result = run_risk(bare, Scenario(RISE | {"deposit_runoff": 5}))
    assert np.isnan([result.system_stressed[name] for name in ("marked_capital", "banks_underwater")]).all()
    assert result.unreached == ("rates",)


@pytest.fixture(scope="module")
def mixed():
    """A and B are listed, with a spread of 300 bp. C shares A's sector, and D has no listed peer."""
    listed = {"institution": list("ABCD"), "sector": ["Banks", "Brokers", "Banks", "Thrifts"]}
    given = tables(A={}, B={}, C={}, D={})
    items = {"item": ["l1_securities", "outflows"], "amount": [200.0, 100.0]}
    return two_banks(
        cds=300.0,
        institutions=pd.DataFrame(listed).assign(duration_gap=[np.nan, 2, np.nan, np.nan]),
        liquidity_items=pd.DataFrame({"date": QUARTER, "institution": "A", **items}),
        **given,
    )


def test_an_unlisted_bank_has_the_spread_of_its_listed_peers_or_none(mixed):
    shocks = Scenario({"uninsured_runoff": 60, "funding_spread": 100})
    rows = run_risk(mixed, shocks, {"spread_basis": "market"}).institutions.set_index("institution")
    discounts = np.array([discount_by_integration(spread) for spread in (0.04, 0.01)])
    assert list(rows.loc[["C", "D"], "realised_loss"]) == approx(100 * discounts / (1 - discounts))


def test_rates_revalue_a_listed_banks_buffer_and_lcr_and_give_it_a_duration_gap(mixed):
    gap = (900 / 1.08 - 3 * 200) / 1000
    assert list(listed_institutions(*prepare(mixed, {}))["duration_gap"]) == approx([gap, 2])
    impact = stress(mixed, Scenario(RISE)).impact
    before, after = impact.baseline.iloc[0], impact.stressed.iloc[0]
    assert [before["buffer"], after["buffer"], before["lcr"], after["lcr"]] == approx([260, 240, 2, 1.8])
    assert after["asset_loss_share"] == approx(1 - np.exp(-gap * 0.12))


def test_losses_realised_on_securities_stay_out_of_the_market_chain(mixed):
    calm, run = (
        stress(mixed, Scenario(RISE | shocks), {"sales": "buffer_first"}) for shocks in ({}, {"uninsured_runoff": 25})
    )
    assert run.banks.system_stressed["realised_loss"] == approx(4 * 10)
    assert run.impact.stressed["asset_value"].equals(calm.impact.stressed["asset_value"])


def test_the_ladders_order_holds_whatever_sales_says(mixed):
    shocks = Scenario(RISE | {"uninsured_runoff": 90, "credit_loss": 40})
    first, second = (run_risk(mixed, shocks, {"sales": sales}).institutions for sales in ("pro_rata", "buffer_first"))
    pd.testing.assert_frame_equal(first, second)


def test_assumed_loans_are_the_assets_that_are_neither_cash_nor_securities():
    risk = run_risk(study_of(A={"loans": np.nan}), None, PLAIN)
    assert daily_ladder(risk, "A")["loans"].iloc[-1] == approx((1000 - 60 - 200) * 0.8)


@pytest.mark.parametrize(
    ("minimum_leverage", "minimum_tier1_ratio", "shortfall"),
    [(5, 2, 50 - 30), (1, 6, 54 - 30), (6, 6, 60 - 30), (3, 3, 0)],
)
def test_the_shortfall_restores_the_higher_of_both_minimums(alone, minimum_leverage, minimum_tier1_ratio, shortfall):
    """A loss of 50 leaves 30 of tier 1, against assets of 1,000 that weigh 900."""
    minimums = {"minimum_leverage": minimum_leverage, "minimum_tier1_ratio": minimum_tier1_ratio}
    assert bank(alone, {"credit_loss": 5}, **minimums)["shortfall"] == approx(shortfall)
