"""What a scenario does to banks' capital and survival, as a command prints it."""

from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario import bank_text, document
from ews_app.parts.scenario.content import of_banks
from ews_app.parts.scenario.tables import chain_table
from scenarios import run_risk
from scenarios.questions.survival import daily_ladder


def content(study: Study, settings: Settings) -> b.Blocks:
    """The command `ews runs`."""
    risk = run_risk(study, None, settings)
    yield b.Data(lambda: document.runs(risk))
    money = Money.of(study, settings)
    yield bank_text.answer(risk, money)
    yield chain_table(bank_text.chain(risk, money))
    yield b.Cautions(*risk.warnings)
    if settings["ladder_bank"]:
        days = daily_ladder(risk, settings["ladder_bank"])
        yield b.Data(lambda: {"ladder": days})
    yield from of_banks(settings, risk, money)
