"""Without a run no bank sells, so a count of those that sink is zero whatever their losses."""

from dataclasses import replace

from ews.parameters import Settings
from ews_app.blocks import Answer
from scenarios.engine.funding import CASH_SHOCKS
from scenarios.outcomes import BANK_OUTCOMES, MARKED_OUTCOMES
from scenarios.scenario import Scenario, from_settings

NO_RUN = "With no run, losses stay on paper: that is no sign of safety."


def lacks_run(outcome: str, scenario: Scenario) -> bool:
    """Whether rates show in the outcome only through sales, and nothing calls for cash."""
    return outcome in set(BANK_OUTCOMES) - set(MARKED_OUTCOMES) and not set(scenario.shock_names) & set(CASH_SHOCKS)


def without_comfort(answer: Answer, settings: Settings) -> Answer:
    scenario = from_settings(settings)
    unsold = "rates" in scenario.shock_names and lacks_run(settings["outcome"], scenario)
    return replace(answer, text=f"{answer.text} {NO_RUN}".strip()) if unsold else answer
