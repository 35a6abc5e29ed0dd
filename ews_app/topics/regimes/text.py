"""Regimes in sentences."""

from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.stress_index.regime_fits import AIC_MARGIN, Candidate, shortlist
from ews.stress_index.regime_split import Split
from ews.stress_index.regimes import Regimes
from ews.text import day, number
from ews_app.parts.stress_index.probit_text import likelihood
from ews_app.parts.stress_index.regime_text import against_level


def subject(result: Split) -> str:
    return "the stress index" if result.subject is None else f"'{result.subject}'"


def regime_sentence(result: Split) -> str:
    if not result.distinct:
        return (
            f"There is no clear sign of regimes in {subject(result)}: a single one describes it as well. "
            "The figures below may be no more than noise."
        )
    sentence = (
        f"In the {result.period} to {day(result.date)}, {subject(result)} was most likely in the {result.regime} "
        f"regime. The probability of the stress regime was {likelihood(result.probability)}."
    )
    return sentence + against_level(result)


def paper_sentence(paper: Split) -> str:
    opening = f"The paper's model explains each {paper.period} by the one before: it reads moves more than the level."
    if not paper.distinct:
        return f"{opening} It finds no clear sign of regimes."
    return (
        f"{opening} Its likeliest regime is {paper.regime}, with the stress regime {likelihood(paper.probability)} "
        f"likely.{against_level(paper)}"
    )


def model_name(candidate: Candidate) -> str:
    return setting("regime_specification", candidate.specification.name)


def choice_sentence(result: Regimes, settings: Settings) -> str:
    close = shortlist(result.candidates)
    chosen = result.chosen
    opening = f"In the chosen model the regimes differ in {model_name(chosen).lower()}."
    if settings["regime_specification"] != "auto":
        rule = "it too" if chosen is close[0] else f"'{model_name(close[0])}'"
        return f"{opening} You chose it; the data would choose {rule}."
    reason = (
        f"It tells regimes apart most clearly (lowest RCM) of the {len(close)} that fit about equally well "
        f"(within {AIC_MARGIN} of the best AIC)."
        if len(close) > 1
        else f"No other fits nearly as well (within {AIC_MARGIN} of its AIC)."
    )
    clearest = min((c for c in result.candidates if c.rcm is not None), key=lambda c: c.rcm or 0)
    passed_over = "" if clearest is chosen else f" '{model_name(clearest)}' has a lower RCM, but fits far worse."
    return f"{opening} {reason}{passed_over}"


def level_note(result: Split) -> str:
    means = result.summary["mean"]
    return f"calm {number(means.iloc[0])}, stress {number(means.iloc[-1])} on average"
