import math

import pytest

from ews import progress
from ews.stress_index import find_regimes, stress_index, validate
from ews.warning import assess
from scenarios import Scenario, stress
from scenarios.scenario import market_shocks
from scenarios.signal_moves import move_signals
from tests.ews.stress_index.simulated import market_study

NAMES = ("stress_index", "probit_probability", "regime_probability")


def moves(study, parameters=None, **shocks):
    settings = study.settings.updated(parameters or {})
    found = move_signals(study.until(settings["as_of"]), settings, market_shocks(Scenario(shocks)))
    return {move.name: move for move in found}


@pytest.mark.parametrize("sample", ["full", "recursive"])
def test_without_a_shock_each_is_its_baseline(demo, sample):
    parameters = {"as_of": "2006-12-29", "sample": sample}
    found, index, checked = moves(demo, parameters), stress_index(demo, parameters), validate(demo, parameters)
    assert [found[name].baseline for name in NAMES] == [
        index.latest,
        checked.probability,
        find_regimes(demo, parameters).probability,
    ]
    assert all(found[name].stressed == found[name].baseline is not None for name in NAMES)
    assert found["stress_index"].threshold == checked.threshold


def test_a_shock_moves_all_of_them_and_refits_nothing(demo):
    parameters, tasks = {"as_of": "2006-12-29"}, []
    moves(demo, parameters)
    with progress.listening(lambda task, *_: tasks.append(task)):
        found = moves(demo, {**parameters, "probability_cutoff": 30}, volatility=500, funding_spread=300)
    assert tasks == []
    for name in NAMES:
        assert (found[name].signal(found[name].baseline), found[name].signal(found[name].stressed)) == (False, True)


def test_volatility_multiplies_and_basis_points_add_to_percent():
    study = market_study(400)
    table = study.tables["indicators"]
    last = table.iloc[-1]
    equity = ((table["swings"] <= last["swings"] * 1.05).mean() + (table["turnover"] >= last["turnover"]).mean()) / 2
    bonds = (table["bond_spread"] <= last["bond_spread"] + 0.5).mean()
    money = (table["bank_spread"] <= last["bank_spread"] - 0.25).mean()
    found = moves(study, {"correlation": "perfect"}, volatility=5, rates=50, funding_spread=-25)
    assert found["stress_index"].stressed == pytest.approx(((equity + bonds + money) / 3) ** 2, abs=0.0005)
    assert found["probit_probability"].baseline is None
    assert "'events'" in found["probit_probability"].reason


def test_a_study_without_indicators_gets_a_reason(demo):
    found = moves(demo.with_tables(indicators=None), volatility=50)
    assert all(found[name].stressed is None and "'indicators'" in found[name].reason for name in NAMES)


def test_a_fall_in_share_prices_adds_its_square_to_the_options_variance(demo):
    options = {"as_of": "2007-06-30"}
    latest = assess(demo, options).latest
    months = demo.settings["volatility_months"]
    volatility = (latest.volatility**2 + math.log(0.8) ** 2 * 12 / months) ** 0.5
    rise = 100 * (volatility / latest.volatility - 1)

    def option(**shocks):
        return moves(demo, options, **shocks)["illiquidity_option"].stressed

    assert option(equity=20) == pytest.approx(option(volatility=rise))
    assert option(equity=20, volatility=rise / 2) == pytest.approx(option(equity=20))
    assert option(equity=20, volatility=2 * rise) == pytest.approx(option(volatility=2 * rise))
    assert option(equity=-20) == pytest.approx(latest.value)


def test_a_signal_that_no_shock_reaches_does_not_read_no(cli):
    shocks = ("--as-of", "2006-12-29", "--shock", "equity=60", "--shock", "haircut=30", "--shock", "deposit_runoff=30")
    found = cli("stress", *shocks, "--json").json["indicators"]
    assert (found["illiquidity_option"]["stressed_signal"], found["illiquidity_option"]["reached_by"]) == (
        True,
        ["equity"],
    )
    for name in NAMES:
        assert (found[name]["stressed_signal"], found[name]["reached_by"]) == (None, [])
        assert "No shock" in found[name]["reason"]
    assert cli("stress", *shocks).out.count("No shock reaches it") == len(NAMES)


def test_shocks_aimed_at_a_sector_reach_no_signal(demo):
    aimed = stress(demo, Scenario({"volatility": 200}, sectors=["Regional banks"]), {"as_of": "2006-12-29"})
    assert all(move.unreached and move.warns_under_stress is None for move in aimed.indicators)
    assert not any(move.unreached for move in stress(demo, Scenario(), {"as_of": "2006-12-29"}).indicators)


@pytest.mark.parametrize("model", ["bekk", "dcc", "ewma", "perfect"])
def test_a_crisis_in_a_calm_year_reads_as_stress(us, model):
    parameters = {"as_of": "2014-12-31", "correlation": model}
    found = moves(us, parameters, volatility=300, funding_spread=300)
    assert 0.85 < found["stress_index"].stressed < 0.925  # With the segments moving as one it is 0.92.
    for name in NAMES:
        assert (found[name].signal(found[name].baseline), found[name].signal(found[name].stressed)) == (False, True)
