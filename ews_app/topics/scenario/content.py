"""What if rates, volatility or haircuts jump?"""

from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario.content import outcome
from ews_app.parts.scenario.questions import all_shocks
from scenarios.questions.what_if import stress_institutions


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Custom("parts.scenario", "sliders")
    yield all_shocks("More shocks, targets, assumptions and files")
    yield from outcome(study, stress_institutions(study, None, settings))
