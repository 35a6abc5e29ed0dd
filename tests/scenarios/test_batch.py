"""A batch is its scenarios run one by one; attribution, the map, the tornado and the levers agree with `stress`."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, InputError, MissingTable
from ews.institutions.ratios import latest_returns
from scenarios import (
    Scenario,
    attribute,
    compare,
    outcome_map,
    presets,
    sensitivity,
    stress_batch,
    try_levers,
)
from scenarios.engine import run as engine
from scenarios.engine.listed import listed_institutions
from scenarios.outcomes import COUNTS, SHARES
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import SHOCKS, scenario_document

CRISIS = {"as_of": "2008-10-31", "bootstrap_draws": 50}
SEVERE, TURMOIL = presets()["severe_crisis"], presets()["market_turmoil"]


def impact(study, scenario, **options):
    return stress_institutions(study, scenario, CRISIS | options).impact


def system_pd(study, scenario, **options):
    return impact(study, scenario, **options).system_stressed["pd"]


def test_a_batch_gives_the_figures_of_its_scenarios_run_one_by_one(demo, monkeypatch):
    monkeypatch.setattr(engine, "MOST_LISTED_CELLS", 100)
    monkeypatch.setattr(engine, "MOST_BANK_CELLS", 400)
    random = np.random.default_rng(1)
    shocks = pd.DataFrame({n: random.uniform(0, 0.5, 11) * (s.usual or (0, s.high))[1] for n, s in SHOCKS.items()})
    shocks.iloc[3] = 0
    together = stress_batch(demo, shocks, CRISIS).rename(columns={"loss": "loss_to_market_cap"})
    results = (stress_institutions(demo, Scenario(row), CRISIS) for row in shocks.to_dict("records"))
    alone = pd.DataFrame(result.banks.system_stressed | result.impact.system_stressed for result in results)
    assert min(alone["spirals"].nunique(), alone["banks_sunk"].nunique()) > 1
    shared = together.columns.drop("institutions")
    np.testing.assert_allclose(together[shared], alone[shared], rtol=1e-12, atol=1e-15)


@pytest.mark.parametrize(
    ("shocks", "message"),
    [
        ({"rate": [1]}, "no shock 'rate'"),
        ({"haircut": [5, 101]}, "'haircut' cannot be"),
        ({"rates": [1, np.nan]}, "'rates' cannot be"),
        ({"rates": [1], "haircut": [1, 2]}, "same length"),
        ({}, "no scenario"),
    ],
)
def test_a_bad_batch_is_refused(demo, shocks, message):
    with pytest.raises(InputError, match=message):
        stress_batch(demo, shocks, CRISIS)


@pytest.mark.parametrize("outcome", [*SHARES, *COUNTS])
def test_attributions_add_up(demo, outcome):
    scenario = Scenario(
        SEVERE.shocks, parts=[Scenario({"rates": 300, "deposit_runoff": 30}, sectors=["Commercial banks"])]
    )
    result = attribute(demo, scenario, CRISIS | {"outcome": outcome})
    assert result.stressed != result.baseline
    for parts in (result.shocks, result.channels):
        assert parts.sum() == pytest.approx(result.stressed - result.baseline, abs=1e-12)
    for parts in (result.by_shock, result.by_channel):
        change = result.institutions["stressed"] - result.institutions["baseline"]
        np.testing.assert_allclose(parts.sum(axis=1, skipna=False), change, atol=1e-12)


def test_shapley_values_are_the_mean_over_every_order(demo):
    def worth(names):
        rows = impact(demo, Scenario({name: TURMOIL.shocks[name] for name in names})).stressed
        return rows.set_index("institution").at["BIRCH", "pd"]

    orders = list(permutations(TURMOIL.shocks))
    by_hand = {
        name: np.mean([worth(o[: o.index(name) + 1]) - worth(o[: o.index(name)]) for o in orders]) for name in orders[0]
    }
    assert attribute(demo, TURMOIL, CRISIS | {"outcome_for": "BIRCH"}).shocks.to_dict() == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("scenario", "channel"),
    [
        (Scenario({"credit_loss": 2}), "direct_loss"),
        (Scenario({"volatility": 50}), "volatility"),
        (Scenario({"deposit_runoff": 20}, institutions=["BIRCH"]), "own_sales"),
        (Scenario({"deposit_runoff": 20}, institutions=["ALDER"]), "others_sales"),
    ],
)
def test_a_shock_with_one_channel_goes_through_it_alone(demo, scenario, channel):
    channels = attribute(demo, scenario, CRISIS | {"outcome_for": "BIRCH"}).channels
    assert channels[channel] > 1e-5
    assert channels.drop(channel).abs().max() < 1e-9


def test_a_subject_that_cannot_be_measured_is_named(demo):
    with pytest.raises(InputError, match="Did you mean 'BIRCH'"):
        attribute(demo, SEVERE, {"outcome_for": "birch"})
    failed = demo.tables["institutions"].dropna(subset="failed_on")["institution"].iloc[0]
    with pytest.raises(CannotCompute, match="Failed on"):
        attribute(demo, SEVERE, {"outcome_for": failed})
    with pytest.raises(MissingTable, match="liquidity_items"):
        attribute(demo.with_tables(liquidity_items=None), SEVERE, {"outcome": "lcr"})


def test_the_lcr_starts_from_the_reported_one_and_falls_in_a_run(demo):
    result = impact(demo, Scenario({"deposit_runoff": 30, "haircut": 10}))
    before = result.baseline.set_index("institution")["lcr"].dropna()
    np.testing.assert_allclose(
        before, latest_returns(demo, CRISIS, "lcr").set_index("institution")["lcr"][before.index]
    )
    assert result.system_stressed["lcr_breaches"] == (result.stressed["lcr"] < 1).sum() > (before < 1).sum()


def test_the_map_is_the_scenario_at_each_point(demo):
    scenario = Scenario({"rates": 100, "haircut": 3}, sectors=["Regional banks"], parts=[Scenario({"haircut": 2})])
    options = {"map_across": "haircut", "map_up": "equity", "map_steps": 4, "outcome_limit": 15, "outcome_for": "MAPLE"}
    result = outcome_map(demo, scenario, CRISIS | options)
    point = Scenario({"rates": 100, "haircut": 10, "equity": 67.5}, sectors=["Regional banks"], parts=scenario.parts)
    assert result.values[3, 1] == pytest.approx(impact(demo, point).stressed.set_index("institution").at["MAPLE", "pd"])
    assert len(result.contour)
    for x, y, x2, y2 in result.contour.to_numpy():
        sides = [
            result.values[
                abs(result.up_sizes - (y + y2) / 2 - up).argmin(), abs(result.across_sizes - (x + x2) / 2 - on).argmin()
            ]
            for on, up in ((-0.1, -0.1), (0.1, 0.1))
        ]
        assert sides[0] < 0.15 <= sides[1]


def test_the_tornados_ends_are_the_scenario_under_those_assumptions(demo):
    sheets, listed = demo.tables["balance_sheets"], demo.tables["institutions"]
    bare = demo.with_tables(
        balance_sheets=sheets[["date", "institution", "total_assets", "total_liabilities"]],
        institutions=listed.drop(columns=["duration_gap", "kind"]),
    )
    rows = sensitivity(bare, TURMOIL, CRISIS).rows.set_index("assumption")
    assert rows["swing"].is_monotonic_decreasing
    assert rows.at["deposit_share", "high"] == 75
    for name, value in {"price_impact": 0.75, "duration_gap": 0.75, "secured_share": 22.5}.items():
        assert rows.at[name, "at_high"] == pytest.approx(system_pd(bare, TURMOIL, **{name: value}), rel=1e-12)
        assert rows.at[name, "at_high"] > rows.at[name, "at_low"]
    assert "secured_share" in sensitivity(demo, TURMOIL, CRISIS).given


def test_each_lever_helps_and_relief_is_a_smaller_haircut(demo):
    result = try_levers(demo, TURMOIL, CRISIS)
    values = result.cases["value"]
    assert values["no_action"] == pytest.approx(system_pd(demo, TURMOIL))
    assert values["haircut_relief"] == pytest.approx(system_pd(demo, Scenario(TURMOIL.shocks | {"haircut": 5})))
    assert (
        values["all_levers"]
        < values[list(result.sizes)].min()
        <= values[list(result.sizes)].max()
        < values["no_action"]
    )


def test_capital_makes_good_a_loss_of_its_own_size(demo):
    no_loans = demo.with_tables(balance_sheets=demo.tables["balance_sheets"].drop(columns="loans"))
    values = try_levers(no_loans, Scenario({"credit_loss": 2}), CRISIS | {"capital_added": 2}).cases["value"]
    assert values["capital_added"] == pytest.approx(values["baseline"])


def test_the_capital_needed_is_just_enough(demo):
    options = CRISIS | {"outcome_limit": 20}
    needed = try_levers(demo, SEVERE, options).capital_needed
    enough, less = (
        try_levers(demo, SEVERE, options | {"capital_added": share * needed}).cases.at["capital_added", "pd"]
        for share in (100, 99)
    )
    assert enough < 0.2 < less


def test_support_for_some_reaches_the_others_only_through_prices(demo):
    options = {"supported_sectors": ["Regional banks"], "price_impact": 0}
    rows = try_levers(demo, SEVERE, CRISIS | options).institutions
    assert ((rows["no_action"] - rows["all_levers"] > 1e-9) == (rows["sector"] == "Regional banks")).all()


def test_an_added_buffer_counts_as_level_one_assets(listed_demo):
    demo = listed_demo
    rows = try_levers(demo, Scenario({"rates": 1}), CRISIS | {"outcome": "lcr"}).institutions.set_index("institution")
    parts = (
        latest_returns(demo, CRISIS, "lcr").set_index("institution").query("over_level2_cap + over_level2b_cap == 0")
    )
    assets = listed_institutions(demo, CRISIS).rows.set_index("institution")["total_assets"]
    by_hand = ((parts["hqla"] + 0.05 * assets) / parts["net_outflows"]).dropna()
    assert len(by_hand) > 3
    np.testing.assert_allclose(rows["buffer_added"][by_hand.index], by_hand)


def test_a_comparison_keeps_each_scenarios_assumptions_to_itself(demo):
    own = Scenario(SEVERE.shocks, name="Same", parameters={"price_impact": 1, "as_of": "2012-12-31"})
    scenarios = [own, Scenario(SEVERE.shocks, name="Same")]
    result = compare(demo, None, CRISIS | {"compared": [scenario_document(s) for s in scenarios], "rates": 500})
    assert [scenario.name for scenario in result.scenarios] == ["Same", "Same (2)"]
    assert [i.system_stressed["pd"] for i in result.impacts] == [
        system_pd(demo, SEVERE, price_impact=p) for p in (1, 0.5)
    ]
    assert any("as-of date is set aside" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "compared", [[{"shocks": {}}] * 5, {"shocks": {}}, [3], [{"shock": {}}], [{"parameters": 1}], [{"parts": [1]}]]
)
def test_a_bad_comparison_is_refused(demo, compared):
    with pytest.raises(InputError, match="compar"):
        compare(demo, None, {"compared": compared})
