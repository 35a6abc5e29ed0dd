"""One run serves the listed institutions and the banks with reports."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

from ews.analysis import prepare
from scenarios import Scenario
from scenarios.engine import ladder, market, run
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
