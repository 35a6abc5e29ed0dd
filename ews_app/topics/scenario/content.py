"""What if rates, volatility or haircuts jump?

Every move of a slider redraws this page, so it opens with one chart, and each element keeps its place from run to run.
"""

from ews.errors import EwsError
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario.content import outcome
from ews_app.parts.scenario.standing import standing_sentence
from ews_app.parts.scenario.text import lacks_market
from scenarios.history.moves import shock_history, standing
from scenarios.questions.what_if import StressResult, stress_institutions

MARKET_SIZE = "Size of the market that absorbs sales, in the study's money"


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Custom("parts.scenario", "shocks")
    result = stress_institutions(study, None, settings)
    if lacks_market(result) or settings["market_size"] is not None:
        yield b.Controls(b.Widget("market_size", label=MARKET_SIZE, typed=True, place="asked"), across=2)
    yield from outcome(study, result, _standing(study, result))


def _standing(study: Study, result: StressResult) -> b.Section:
    def sentence() -> b.Blocks:
        try:
            history = shock_history(study, result.settings)
        except EwsError as error:
            return [b.Caption(str(error))]
        return [b.Caption(standing_sentence(standing(history, result.scenario), history))]

    return b.Section("", sentence, b.PAGE)
