"""What the reverse tests find breaches the limit when run forward, and a little less does not."""

import numpy as np
import pytest
from scipy.optimize import minimize

from ews import InputError
from scenarios import Scenario, distribution, most_plausible, presets, reverse_stress, stress_batch
from scenarios.history.moves import as_shock, shock_history
from scenarios.questions.plausible import nearest_breach
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import SHOCKS

TODAY = {"bootstrap_draws": 50}
SEVERE, TURMOIL = presets()["severe_crisis"], presets()["market_turmoil"]
PARTS = Scenario(
    {"haircut": 10}, sectors=["Regional banks"], parts=[Scenario({"haircut": 5, "volatility": 20, "rates": -20})]
)


def forward(study, scenario, share=1.0):
    return stress_institutions(study, scenario.scaled(dict.fromkeys(SHOCKS, share)), TODAY).impact


@pytest.mark.parametrize(
    ("scenario", "outcome", "limit"),
    [
        (TURMOIL, "pd", 10),
        (Scenario({"volatility": 0.1}), "pd", 10),
        (PARTS, "pd", 30),
        (SEVERE, "discount", 20),
        (SEVERE, "lcr", 120),
        (presets()["deposit_run"], "buffers_exhausted", 4),
        (presets()["funding_freeze"], "lcr_breaches", 10),
    ],
)
def test_the_multiple_breaches_and_one_percent_less_does_not(demo, scenario, outcome, limit):
    result = reverse_stress(demo, scenario, {"outcome": outcome, "outcome_limit": limit})
    at, less = (forward(demo, result.breaking, share).system_stressed[outcome] for share in (1, 0.99))
    bound = limit if result.limit.subject.counted else limit / 100
    assert at < bound <= less if outcome == "lcr" else less < bound <= at
    assert result.value == pytest.approx(at)


def test_each_institutions_multiple_is_its_own_breach(demo):
    rows = reverse_stress(demo, TURMOIL).institutions.set_index("institution")
    for code in rows.index[::8]:
        multiple = rows.at[code, "multiple"]
        at, less = (forward(demo, TURMOIL, share * multiple).stressed.set_index("institution") for share in (1, 0.99))
        assert less.at[code, "pd"] < 0.1 <= at.at[code, "pd"]
    assert reverse_stress(demo, TURMOIL, {"outcome_for": code}).multiple == multiple


def test_a_shock_stops_at_the_end_of_its_range_and_says_so(demo):
    result = reverse_stress(demo, Scenario({"wholesale_runoff": 100, "volatility": 10}), {"outcome_limit": 30})
    assert result.breaking.shocks == {"wholesale_runoff": 100, "volatility": pytest.approx(10 * result.multiple)}
    assert any("end of their range" in warning for warning in result.warnings)


def test_no_breach_and_a_breach_at_the_baseline_are_told_apart(demo):
    out_of_range = reverse_stress(demo, Scenario({"rates": -100}))
    assert (out_of_range.multiple, out_of_range.breaking) == (None, None)
    assert "Nothing in range" in out_of_range.reason
    assert "no shock" in reverse_stress(demo, Scenario()).reason
    assert reverse_stress(demo, TURMOIL, {"outcome_limit": 0.01}).multiple == 0
    assert most_plausible(demo, None, {"outcome_limit": 0.01}).distance == 0
    assert "Nothing in range" in most_plausible(demo, None, {"outcome": "buffers_exhausted"}).reason


def test_the_default_limit_is_a_round_figure_above_the_baseline(us):
    assert reverse_stress(us, TURMOIL, {"as_of": "2008-08-31"}).limit.value == 0.2


@pytest.mark.parametrize(("outcome", "limit"), [("spirals", 2.5), ("pd", 150)])
def test_a_limit_in_the_wrong_unit_is_refused(demo, outcome, limit):
    with pytest.raises(InputError, match="The limit"):
        reverse_stress(demo, TURMOIL, {"outcome": outcome, "outcome_limit": limit})


@pytest.mark.parametrize("normal", [[-2.0], [1, 2], [1, -2, 0.5, 3]])
def test_the_search_finds_the_foot_of_a_plane(normal):
    normal = np.array(normal) / np.linalg.norm(normal)
    point = nearest_breach(lambda points: points @ normal >= 3.3, len(normal))
    assert np.linalg.norm(point) == pytest.approx(3.3, rel=5e-4)
    np.testing.assert_allclose(point, 3.3 * normal, atol=0.08)


def test_the_most_plausible_mix_is_the_one_that_slsqp_finds(demo):
    result, changes = most_plausible(demo), shock_history(demo).changes
    root = np.linalg.cholesky(changes.cov())

    def excess(point):
        shocks = {name: [as_shock(name, change)] for name, change in zip(changes, root @ point, strict=True)}
        return np.log(stress_batch(demo, shocks).at[0, "pd"] / 0.1)

    best = minimize(lambda z: z @ z, [0, 2, -1, 0], method="SLSQP", constraints={"type": "eq", "fun": excess})
    assert best.success
    assert result.distance == pytest.approx(np.sqrt(best.fun), rel=1e-3)
    at, less = (forward(demo, result.breaking, share).system_stressed["pd"] for share in (1, 0.99))
    assert less < 0.1 <= at


def test_shocks_with_no_history_stay_on_their_targets(demo):
    scenario = Scenario({"haircut": 20, "rates": 400}, sectors=["Investment banks"])
    result = most_plausible(demo, scenario)
    assert result.breaking.parts == (Scenario({"haircut": 20}, sectors=["Investment banks"]),)
    assert not result.breaking.targeted
    assert result.distance < most_plausible(demo).distance
    assert forward(demo, result.breaking).system_stressed["pd"] == pytest.approx(result.value)


def test_the_draws_give_the_chance_that_history_does(demo):
    options = {"outcome_limit": 0.5, "history_from": "2014-01-01", "scenario_scaling": "none"}
    changes = shock_history(demo, options).changes
    every_period = stress_batch(demo, {name: as_shock(name, changes[name]) for name in changes})["pd"]
    result, share = distribution(demo, None, options), (every_period >= 0.005).mean()
    assert 0.05 < share < 0.95
    assert result.chance == pytest.approx(share, abs=4 * np.sqrt(share * (1 - share) / 10_000))
    assert result.chance == (result.values >= 0.005).mean()
    assert every_period.quantile(0.94) < result.percentiles[95] < every_period.quantile(0.96)


@pytest.mark.parametrize("blocks", ["quarter", "month"])
def test_draws_repeat_under_a_seed(demo, blocks):
    options = {"scenario_draws": 200, "scenario_blocks": blocks}
    first, again, other = (distribution(demo.with_tables(), None, options | {"seed": s}).values for s in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_later_data_change_nothing(demo):
    tables = {name: demo.tables[name].copy() for name in ("market", "indicators", "prices", "market_caps")}
    for table in tables.values():
        table.loc["2008-09-01":] *= 3
    options = {"as_of": "2008-08-31", "scenario_draws": 200}
    first, second = (distribution(study, None, options) for study in (demo, demo.with_tables(**tables)))
    assert np.array_equal(first.values, second.values)
    assert first.history.end <= first.date
