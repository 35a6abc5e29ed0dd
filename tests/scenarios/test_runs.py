"""Capital and survival: what must always hold, and a separate implementation's figures for all US banks."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ews import open_study
from ews.analysis import prepare
from ews.institutions.books import books
from scenarios import (
    Scenario,
    attribute,
    compare,
    outcome_map,
    presets,
    reverse_stress,
    run_risk,
    sensitivity,
    stress_batch,
)
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import SHOCKS
from tests.opened import opening_once
from tests.support import shared

MARCH = presets()["march_2023"]
FAILED = ["59017", "24735", "57053"]  # First Republic, Silicon Valley and Signature.
BEFORE = {"as_of": "2023-03-08"}


def _opened(name):
    with opening_once():
        return open_study(shared(f"studies/{name}"))


@pytest.fixture(scope="module")
def us_2023():
    return _opened("us_banks_2023")


def by_code(study, scenario, options=None):
    return run_risk(study, scenario, options).institutions.set_index("institution").sort_index()


@pytest.mark.parametrize("shock", SHOCKS)
@pytest.mark.parametrize(
    ("name", "options"), [("demo", {}), ("demo", {"central_bank_lending": True, "run_days": 12}), ("us_2023", BEFORE)]
)
def test_a_larger_shock_never_raises_capital_or_lengthens_survival(request, name, options, shock):
    study, random = request.getfixturevalue(name), np.random.default_rng([len(options), len(shock)])
    others = {name: random.uniform(0, 0.4) * (s.usual or (0, s.high))[1] for name, s in SHOCKS.items()}
    sizes = SHOCKS[shock].high * np.array([0, 0.05, 0.2, 0.5, 1])
    runs = [by_code(study, Scenario(others | {shock: size}), options) for size in sizes]
    figures = np.array([rows[["capital_ratio", "marked_capital", "survival_days"]] for rows in runs])
    assert np.nanmax(np.diff(figures, axis=0)) < 1e-9
    # Volatility and share prices reach only listed banks with reports, and the central bank takes no haircut.
    if name == "us_2023" or shock not in ("volatility", "equity", *["haircut"] * bool(options)):
        assert figures[-1, :, 0].sum() < figures[0, :, 0].sum()


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_money_unit_and_the_order_of_banks_change_nothing(demo, unit):
    sheets, held = (demo.tables[name].sample(frac=1, random_state=0) for name in ("balance_sheets", "maturities"))
    other = demo.with_tables(
        institutions=demo.tables["institutions"].iloc[::-1].reset_index(drop=True),
        market_caps=demo.tables["market_caps"] * unit,
        balance_sheets=sheets.assign(**sheets.select_dtypes(float) * unit),
        maturities=held.assign(amount=held["amount"] * unit),
        exposures=demo.tables["exposures"].iloc[::-1].assign(amount=lambda loans: loans["amount"] * unit),
    )
    found, expected = (run_risk(study, MARCH).institutions for study in (other, demo))
    money = ["total_assets", "uninsured_deposits", "unrealised_loss", "shortfall", "cash_needed", "realised_loss"]
    assert set(expected["ends"]) > {""}
    pd.testing.assert_frame_equal(found.assign(**found[money] / unit), expected, rtol=1e-8)


def test_a_targeted_shock_leaves_other_banks_alone_if_they_lend_it_nothing(demo):
    demo = demo.with_tables(exposures=None)
    aimed = by_code(demo, Scenario(MARCH.shocks, institutions=["ROWAN"]))
    pd.testing.assert_series_equal(aimed.loc["ROWAN"], by_code(demo, MARCH).loc["ROWAN"])
    pd.testing.assert_frame_equal(aimed.drop("ROWAN"), by_code(demo, Scenario()).drop("ROWAN"))


@pytest.mark.parametrize("outcome", BANK_OUTCOMES)
def test_every_question_agrees_with_the_scenario_run_forward(demo, outcome):
    def forward(scenario):
        return run_risk(demo, scenario).system_stressed[outcome]

    asked, stressed = {"outcome": outcome}, forward(MARCH)
    why = attribute(demo, MARCH, asked)
    assert stressed != forward(Scenario()) == approx(why.baseline)
    assert [why.shocks.sum(), why.channels.sum()] == approx([stressed - why.baseline] * 2)
    assert compare(demo, [MARCH], asked).banks[0].system_stressed[outcome] == stressed
    grid = outcome_map(demo, Scenario(), asked | {"map_steps": 5})
    corner = {"rates": grid.across_sizes[-1], "uninsured_runoff": grid.up_sizes[2]}
    assert grid.values[2, -1] == approx(forward(Scenario(corner)))
    back = reverse_stress(demo, MARCH, asked)
    assert back.limit.breached(forward(back.breaking))
    nearly = dict.fromkeys(SHOCKS, 0.999 * back.multiple)
    nearly["loss_runoff"] = min(nearly["loss_runoff"], 100 / MARCH.shocks["loss_runoff"])  # No more than all can leave.
    assert not back.limit.breached(forward(MARCH.scaled(nearly)))


def test_the_tornado_is_the_scenario_under_other_assumptions(demo):
    run = Scenario({**MARCH.shocks, "deposit_runoff": 40})  # So large that unlisted banks sell loans.
    ranges = sensitivity(demo, run, {"outcome": "capital_shortfall"}).ranges.set_index("assumption")
    for name in ("coupon_years", "unlisted_spread"):
        other = run_risk(demo, run, {name: ranges.loc[name, "high"]}).system_stressed["capital_shortfall"]
        assert ranges.loc[name, "at_low"] != ranges.loc[name, "at_high"] == approx(other)


def test_each_banks_own_multiple_sinks_it_listed_or_not(us_2023):
    rows = reverse_stress(us_2023, MARCH, BEFORE).institutions.set_index("institution")["multiple"]
    for code in ("24735", "59017", "32773"):
        at = (MARCH.scaled(dict.fromkeys(SHOCKS, rows[code] * share)) for share in (0.998, 1))
        assert [bool(by_code(us_2023, scenario, BEFORE).loc[code, "ends"]) for scenario in at] == [False, True]
    assert rows.min() == 1e-6  # A bank with no cash.


@pytest.mark.parametrize(
    ("arguments", "runs", "places", "large"),
    [
        (["--as-of", "2023-03-08"], [1.106, 1.175, 1.257], [3, 5, 7], 158),
        (["--as-of", "2022-02-15", "--shock", "rates=250"], [0.760, 0.646, 1.115], [2, 1, 18], 155),
    ],
)
def test_the_banks_that_failed_in_2023(cli, arguments, runs, places, large):
    rows = pd.DataFrame(cli("runs", shared("studies/us_banks_2023"), *arguments, "--json").json["institutions"])
    assert {"unrealised_loss", "marked_capital", "capital_ratio", "survival_days"} < set(rows)
    assert list(rows.set_index("institution").loc[FAILED, "breaking_run"]) == approx(runs, abs=5e-4)
    order = list(rows.query("total_assets >= 1e7").dropna(subset="unrealised_loss")["institution"])
    assert ([order.index(code) + 1 for code in FAILED], len(order)) == (places, large)


def test_all_banks_losses(us_2023):
    result = run_risk(us_2023, None, BEFORE)
    assert result.system_stressed["unrealised_loss"] == approx(1.55e9, abs=5e6)
    assert [list(result.institutions["institution"]).index(code) + 1 for code in FAILED] == [18, 28, 44]
    rows = books(*prepare(us_2023, {"as_of": "2022-12-31", "reporting_lag_days": 0})).rows.set_index("institution")
    assert rows["securities_loss"].sum() == approx(675e6, abs=5e5)
    reported = pd.read_csv(shared("reference/securities_losses_2022q4.csv"), dtype={"institution": str})
    ratios = rows["securities_loss"] / reported.set_index("institution")["reported_loss"]
    assert ratios.median() == approx(1.06, abs=0.005)


def test_reports_alone_give_what_they_can_and_say_what_they_cannot(cli):
    study = shared("studies/us_banks_2008")
    sheets = _opened("us_banks_2008").tables["balance_sheets"].set_index("date").loc["2008-12-31"]
    found = cli("stress", study, "--as-of", "2009-02-15", "--shock", "credit_loss=3", "--json").json["banks"]
    sheets = sheets[sheets["institution"].isin([row["institution"] for row in found["institutions"]])]
    lost = 0.03 * sheets["total_assets"].sum() * sheets["loans"] / sheets["loans"].sum()
    lacking = (0.04 * sheets["total_assets"] + lost - sheets["tier1_capital"]).clip(lower=0)
    assert found["system"]["stressed"]["capital_shortfall"] == approx(lacking.sum())
    assert (len(sheets), found["system"]["stressed"]["marked_capital"]) == (8293, None)
    told = " ".join(cli("runs", study, "--scenario", "march_2023").out.split())
    assert "their effect is missing: interest rates, uninsured run-off and run on banks under water" in told
    assert [cli(command, study).code for command in ("explain", "levers", "map", "compare")] == [0] * 4
    assert "no sign of safety" in cli("reverse", study, "--shock", "rates=100").out
    assert "needs the table 'market'" in cli("distribution", study).err


def test_a_study_without_the_columns_is_told_which_to_add(cli):
    run = cli("runs", shared("studies/us_financials"))
    assert (run.code, "'cash', 'securities' and 'tier1_capital'" in " ".join(run.err.split())) == (2, True)


def test_no_answer_passes_an_added_run_or_its_absence_in_silence(cli):
    """The run alone sinks enough banks here, so the multiple is zero."""
    asked = shared("studies/us_banks_2023"), "--as-of", "2023-03-08", "--shock", "rates=200"
    assert "the figures here add a run" in " ".join(cli("reverse", *asked).out.split())
    assert "no sign of safety" in " ".join(cli("explain", *asked).out.split())


def test_the_reverse_test_adds_a_run_where_rates_alone_sink_nobody(cli, demo):
    found = cli("reverse", "--shock", "rates=100", "--limit", "banks_sunk=3", "--json").json
    assert found["multiple"] is None
    shocks = found["with_a_run"]["shocks"]
    assert shocks["loss_runoff"] == 50
    sunk = [
        run_risk(demo, Scenario(shocks | {"rates": shocks["rates"] * share})).system_stressed["banks_sunk"]
        for share in (0.999, 1)
    ]
    assert sunk[0] < 3 <= sunk[1]


def test_a_run_of_half_the_uninsured_empties_all_three_and_the_insolvent_come_first(us_2023):
    risk = run_risk(us_2023, Scenario({"uninsured_runoff": 50}), BEFORE)
    rows = risk.institutions.set_index("institution")
    assert rows.loc[FAILED, ["ends", "state"]].to_numpy().tolist() == [
        ["cash", "insolvent"],
        ["cash", "insolvent"],
        ["cash", "illiquid"],
    ]
    insolvent = rows.head(int(risk.system_stressed["banks_insolvent"]))
    assert (insolvent["state"] == "insolvent").all() and insolvent["total_assets"].is_monotonic_decreasing
    even = run_risk(us_2023, Scenario({"uninsured_runoff": 50}), BEFORE | {"run_days": 5}).system_stressed
    assert (even["banks_sunk"], even["banks_insolvent"]) == (1207, 465)


def test_the_listed_sell_into_the_market_of_all_banks(us_2023):
    batch = {name: [size] * 4 for name, size in MARCH.shocks.items()} | {"rates": [0, 75, 150, 200]}
    pds = stress_batch(us_2023, batch, {"as_of": "2022-12-31"})["pd"]
    assert pds.tolist() == approx([0.036, 0.063, 0.103, 0.140], abs=5e-4)
    assert stress_institutions(us_2023, MARCH, {"as_of": "2022-12-31"}).impact.market_size == approx(15e9, rel=0.005)


def test_custodians_that_hardly_lend_are_not_the_worst_hit_by_credit_losses():
    rows = run_risk(_opened("us_banks_history"), Scenario({"credit_loss": 3.5})).institutions.set_index("institution")
    lost = rows["reported_capital_ratio"] - rows["capital_ratio"]
    assert np.average(lost, weights=rows["total_assets"]) == approx(0.035)
    assert lost[["14", "639"]].max() < 0.01  # State Street and the Bank of New York Mellon.
