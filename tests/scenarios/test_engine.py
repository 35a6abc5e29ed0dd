"""One run serves the listed institutions and the banks with reports."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

from ews.analysis import prepare
from ews.institutions.geske import Debts
from scenarios import Scenario, presets
from scenarios.engine import fire_sales, ladder, market, run
from scenarios.engine.batch import Batch
from scenarios.engine.outcomes import available, read
from scenarios.engine.system import System
from scenarios.questions import what_if

STEPS = {
    market: ("direct_loss", "cash_calls", "default_risk"),
    ladder: ("direct_loss", "cash_calls", "sales"),
    run: ("fire_sales", "defaults"),
}
MIXED = Scenario({"rates": 150, "uninsured_runoff": 30}, parts=[Scenario({"credit_loss": 7}, sectors=["Banks"])])


def test_a_sliders_move_runs_each_step_once(demo, monkeypatch):
    study, calls = demo.with_tables(), Counter()
    monkeypatch.setattr(what_if, "tipping_point", lambda _: None)
    what_if.stress_institutions(study, Scenario({"haircut": 1}))

    def counted(module, name):
        step = getattr(module, name)

        def counting(*args):
            calls[module, name] += 1
            return step(*args)

        return counting

    for module, names in STEPS.items():
        for name in names:
            monkeypatch.setattr(module, name, counted(module, name))
    result = what_if.stress_institutions(study, Scenario({"haircut": 2}))
    assert result.impact.system_stressed["cash_needed"] > 0
    assert result.banks.system_stressed["cash_needed"] > 0
    assert calls == {(module, name): 1 for module, names in STEPS.items() for name in names}


@pytest.mark.parametrize("alone", [System.of_listed, System.of_banks])
def test_a_group_has_the_same_figures_alone_and_beside_the_other(demo, alone):
    study, settings = prepare(demo, {"least_loss": 40})
    batch = Batch.of(MIXED).scaled({"rates": np.array([0, 1, 2])})
    own, whole = (run.run(system(study, settings), batch) for system in (alone, System.whole))
    outcomes = available(own.system)
    assert len(outcomes) == 8
    for outcome in outcomes:
        assert read(own, outcome) == approx(read(whole, outcome), nan_ok=True)


def test_the_step_to_the_limit_of_fire_sales_saves_rounds_and_changes_no_figure(demo, monkeypatch):
    """On both sides of a tipping point, against the plain rounds."""
    system = System.of_listed(*prepare(demo, {"as_of": "2008-08-31", "price_impact": 2}))
    freeze = presets()["funding_freeze"]
    batch = Batch.of(freeze).scaled(dict.fromkeys(freeze.shock_names, np.linspace(0, 2, 201)))
    quick = run.run(system, batch).market
    monkeypatch.setattr(fire_sales, "NEARLY", 0)
    plain = run.run(system, batch).market
    assert np.diff(plain.pd.mean(axis=1)).max() > 0.02
    assert quick.sales.left == approx(plain.sales.left, abs=1e-8)
    assert quick.sales.rounds.sum() < plain.sales.rounds.sum()


def test_following_a_line_in_late_rounds_saves_pricings_and_changes_no_figure(demo, monkeypatch):
    system = System.of_listed(*prepare(demo, {"as_of": "2008-08-31", "price_impact": 2}))
    freeze = presets()["funding_freeze"]
    batch = Batch.of(freeze).scaled(dict.fromkeys(freeze.shock_names, np.linspace(0, 2, 201)))
    priced, spread = [], Debts.spread
    monkeypatch.setattr(Debts, "spread", lambda *given: priced.append(given[1].size) or spread(*given))
    quick = run.run(system, batch).market
    fewer = sum(priced)
    monkeypatch.setattr(fire_sales, "STRAIGHT", -1)
    plain = run.run(system, batch).market
    assert quick.pd == approx(plain.pd, abs=1e-6)
    assert quick.sales.discount == approx(plain.sales.discount, abs=1e-6)
    assert fewer < 0.8 * (sum(priced) - fewer)
