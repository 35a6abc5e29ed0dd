"""The subjects of the briefing's note, in order. Of each, the note takes the blocks that are marked as brief."""

from collections.abc import Callable
from functools import partial

from ews.errors import CannotCompute, InputError, MissingTable
from ews.parameters import Settings
from ews.signals import Signal, watched
from ews.study import Study
from ews_app.blocks import Blocks, Content
from ews_app.topics.backtest import content as backtest
from ews_app.topics.compare import content as compare
from ews_app.topics.contagion import content as contagion
from ews_app.topics.growth import content as growth
from ews_app.topics.institutions import content as institutions
from ews_app.topics.outlook import content as outlook
from ews_app.topics.ratios import content as ratios
from ews_app.topics.regimes import content as regimes
from ews_app.topics.reverse import content as reverse
from ews_app.topics.scenario import content as scenario
from ews_app.topics.scenario import standard
from ews_app.topics.spillover import common, links
from ews_app.topics.stress_index import content as stress_index
from ews_app.topics.systemic import content as systemic
from ews_app.topics.today import briefed as today
from ews_app.topics.validation import content as validation
from ews_app.topics.why import content as why
from scenarios.scenario import from_settings

LIGHTS = "The three lights"


def _when(holds: Callable[[Settings], object], content: Content) -> Content:
    return lambda study, settings: content(study, settings) if holds(settings) else ()


_shocked = partial(_when, lambda settings: not from_settings(settings).empty)


def _tolerant(*contents: Content) -> Content:
    """Faulty indicators, ratings or limits leave the rest of the briefing sound, so it goes on without them."""

    def guarded(study: Study, settings: Settings) -> Blocks:
        try:
            return [block for content in contents for block in content(study, settings)]
        except InputError as error:
            raise error if isinstance(error, MissingTable) else CannotCompute(str(error)) from None

    return guarded


def _on_paper(content: Content) -> Content:
    return lambda study, settings: content(study, reverse.on_paper(study, settings))


def of_signal(signal: Signal, content: Content) -> Content:
    return lambda study, settings: content(study, settings.updated({"signal": signal.name}))


def _signals() -> dict[str, Content]:
    subjects: dict[str, Content] = {"Signals": today.market_signals}
    for signal in (signal for signal in watched() if not signal.moves):
        subjects[f"Back-test of {signal.noun}"] = of_signal(signal, backtest.at_the_time)
    subjects["Stress index"] = _tolerant(stress_index.content)
    subjects["Probability of stress"] = _tolerant(validation.content)
    subjects["Regimes"] = _tolerant(regimes.content)
    return subjects


def opening() -> list[Content]:
    """What makes the finding."""
    calm = _when(lambda settings: from_settings(settings).empty, standard.content)
    return [
        today.finding,
        institutions.content,
        _shocked(scenario.content),
        _shocked(contagion.point),
        calm,
    ]


def outline() -> dict[str, dict[str, Content]]:
    return {
        LIGHTS: {"Where risk is building": today.heat, "Who needs a look first": today.lights},
        "Outlook": {"Outlook": outlook.content},
        "Signals": _signals(),
        "Scenario outcomes": {
            "Scenario": _shocked(scenario.content),
            "Standard scenarios": standard.content,
            "Scenarios compared": _when(lambda settings: settings["compared"], _tolerant(compare.chosen)),
            "Causes": _shocked(_tolerant(why.causes)),
            "Effect of the assumptions": _shocked(_tolerant(why.assumptions)),
            "Policy levers": _shocked(_tolerant(why.levers)),
            "Reverse stress test": _shocked(_tolerant(reverse.multiple)),
            "Most plausible mix": _tolerant(_on_paper(reverse.mix)),
            "Chance of a breach": _tolerant(_on_paper(reverse.likelihood)),
        },
        "Institutions": {"Institutions": institutions.content, "Liquidity ratios": ratios.content},
        "Spillovers": {
            "Common factors": common.factors,
            "Links between sectors": links.moves,
            "Connectedness": links.connected,
            "Capital shortfall": systemic.content,
            "Contagion between banks": contagion.content,
            "Growth at risk": _tolerant(growth.content),
        },
    }
