"""What-if scenarios: calibrate once at the as-of date, then move the calibrated values."""

from scenarios.files import load_scenario, presets
from scenarios.questions.attribution import attribute
from scenarios.questions.comparison import compare
from scenarios.questions.contagion import contagion
from scenarios.questions.draws import distribution
from scenarios.questions.grid import outcome_map
from scenarios.questions.levers import try_levers
from scenarios.questions.many import stress_batch
from scenarios.questions.plausible import most_plausible
from scenarios.questions.replay_record import backtest_chain
from scenarios.questions.replays import replay
from scenarios.questions.reverse import reverse_stress
from scenarios.questions.survival import run_risk
from scenarios.questions.tornado import sensitivity
from scenarios.questions.what_if import stress
from scenarios.scenario import Scenario

__all__ = [
    "Scenario",
    "attribute",
    "backtest_chain",
    "compare",
    "contagion",
    "distribution",
    "load_scenario",
    "most_plausible",
    "outcome_map",
    "presets",
    "replay",
    "reverse_stress",
    "run_risk",
    "sensitivity",
    "stress",
    "stress_batch",
    "try_levers",
]
