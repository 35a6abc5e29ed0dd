"""What a scenario does to banks' capital and survival, as a command prints it."""

from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario import document
from ews_app.parts.scenario.bank_text import sentence
from ews_app.parts.scenario.banks import details
from scenarios import run_risk
from scenarios.questions.survival import daily_ladder


def content(study: Study, settings: Settings) -> b.Blocks:
    """The command `ews runs`."""
    risk = run_risk(study, None, settings)
    yield b.Data(lambda: document.runs(risk))
    yield b.Answer(sentence(risk))
    yield b.Cautions(*risk.warnings)
    if settings["ladder_bank"]:
        days = daily_ladder(risk, settings["ladder_bank"])
        yield b.Data(lambda: {"ladder": days})
    yield from details(study, settings, risk)
