"""A jump in the PD is named with the shocks at which it lies, and a steep slope is not."""

import pytest
from pytest import approx

from scenarios import Scenario, presets, stress_batch
from scenarios.notes import answers
from scenarios.questions.what_if import stress_institutions

THIN = {"as_of": "2008-08-31", "price_impact": 2}
FREEZE = presets()["funding_freeze"]


def tipping(study, scenario, options=THIN):
    return stress_institutions(study, scenario, options).impact.tipping_point


@pytest.fixture(scope="module")
def found(demo):
    return tipping(demo, FREEZE)


def test_the_pd_jumps_at_the_shocks_that_are_named(demo, found):
    batch = {name: [0.99 * size, size] for name, size in found.at.shocks.items()}
    before, after = stress_batch(demo, batch, THIN)["pd"]
    assert after == approx(found.after, abs=1e-3)
    assert before <= found.before < after - 0.02
    assert found.at.shocks == approx({name: found.multiple * size for name, size in FREEZE.shocks.items()})


def test_one_just_beyond_the_scenario_is_named_too(demo, found):
    milder = found.at.scaled(dict.fromkeys(found.at.shocks, 0.9))
    assert tipping(demo, milder).multiple == approx(1 / 0.9, rel=0.01)


def test_a_steep_slope_is_no_tipping_point(demo):
    """Nothing feeds on itself where sales cost next to nothing, though the PD soars."""
    cheap = {"as_of": "2008-08-31", "price_impact": 0, "max_sale_discount": 5}
    impact = stress_institutions(demo, Scenario({"credit_loss": 60, "deposit_runoff": 1}), cheap).impact
    assert (impact.system_stressed["pd"] > impact.system_baseline["pd"] + 0.5, impact.tipping_point) == (True, None)


def test_the_command_gives_it(cli, found):
    sets = [part for name, value in THIN.items() for part in ("--set", f"{name}={value}")]
    document = cli("stress", "--scenario", "funding_freeze", *sets, "--json").json
    assert document["tipping_point"]["at"]["shocks"] == found.at.shocks
    assert answers.tipping(**vars(found)) in document["warnings"]
