"""Regimes: today's, the paper's Tables B.4 to B.6, and the dated episodes."""

import pandas as pd

from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.stress_index.index import StressIndex
from ews.stress_index.regime_fits import AIC_MARGIN, Candidate, shortlist
from ews.stress_index.regime_split import Split
from ews.stress_index.regimes import Regimes
from ews.stress_index.validation import Validation
from ews.text import counted, day, number
from ews_app.blocks import KeyFigure
from ews_app.table import Column, Table
from ews_app.topics.validation.words import likelihood

REGIME_HELP = (
    "A statistical model splits history into spells of high and of low values of the series. It uses no expert's view."
)
RCM_HELP = "The regime classification measure: 0 if every period's regime is certain, 100 if none can be told."
_PARAMETERS = {
    "intercept": "Level (intercept)",
    "slope": "Persistence (slope)",
    "sigma": "Volatility (sigma)",
    "stay": "Chance of staying",
    "log_sigma": "Log of sigma",
    "logit_stay": "Logit of staying",
}


def subject(result: Split) -> str:
    return "the stress index" if result.subject is None else f"'{result.subject}'"


def alarm(result: Split) -> bool | None:
    """Whether the answer is a warning; None when it is neither that nor an all-clear."""
    if not result.distinct or result.at_odds_with_level or result.regime == "intermediate":
        return None
    return result.regime == "stress"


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
    return sentence + _against_level(result)


def _against_level(result: Split) -> str:
    if not result.at_odds_with_level:
        return ""
    return f" But its level is typical of {'calm' if result.regime == 'stress' else 'stress'}."


def paper_sentence(paper: Split) -> str:
    opening = f"The paper's model explains each {paper.period} by the one before: it reads moves more than the level."
    if not paper.distinct:
        return f"{opening} It finds no clear sign of regimes."
    return (
        f"{opening} Its likeliest regime is {paper.regime}, with the stress regime {likelihood(paper.probability)} "
        f"likely.{_against_level(paper)}"
    )


def stress_answer(index: StressIndex, checked: Validation | None, found: Split | None) -> tuple[str, bool | None]:
    """The index, the probit and the regime together; and whether they agree on a warning, or on none."""
    sentence = f"the stress index stood at {number(index.latest)} on {day(index.date)}"
    signals: list[bool | None] = []
    if checked is not None and checked.threshold is not None:
        sentence += f", {'above' if checked.signal else 'below'} its threshold of {number(checked.threshold)}"
        if checked.hindsight:
            sentence += " (set with hindsight)"
        signals.append(checked.signal)
    if found is not None and found.distinct:
        sentence += f", and was most likely in the {found.regime} regime.{_against_level(found)}"
        signals.append(alarm(found))
    agreed = signals[0] if len(set(signals)) == 1 else None
    opening = {True: "Stress", False: "No stress", None: "Mixed signs" if signals else "No verdict"}[agreed]
    return f"{opening}: {sentence.removesuffix('.')}.", agreed


def _name(candidate: Candidate) -> str:
    return setting("regime_specification", candidate.specification.name)


def choice_sentence(result: Regimes, settings: Settings) -> str:
    close, chosen = shortlist(result.candidates), result.chosen
    opening = f"In the chosen model the regimes differ in {_name(chosen).lower()}."
    if settings["regime_specification"] != "auto":
        rule = "it too" if chosen is close[0] else f"'{_name(close[0])}'"
        return f"{opening} You chose it; the data would choose {rule}."
    reason = (
        f"It tells regimes apart most clearly (lowest RCM) of the {len(close)} that fit about equally well "
        f"(within {AIC_MARGIN} of the best AIC)."
        if len(close) > 1
        else f"No other fits nearly as well (within {AIC_MARGIN} of its AIC)."
    )
    clearest = min((c for c in result.candidates if c.rcm is not None), key=lambda c: c.rcm or 0)
    passed_over = "" if clearest is chosen else f" '{_name(clearest)}' has a lower RCM, but fits far worse."
    return f"{opening} {reason}{passed_over}"


def specifications_table(result: Regimes) -> Table:
    close = shortlist(result.candidates)
    rows = [(_name(c), c.parameters, c.loglik, c.aic, c.rcm, c in close, c is result.chosen) for c in result.candidates]
    columns = [
        Column("name", "Regimes differ in"),
        Column("parameters", "Parameters", "number", 0),
        Column("loglik", "Log-likelihood", "number", 2, "Higher is a closer fit."),
        Column("aic", "AIC", "number", 2, "The fit, less a penalty for each parameter. Lower is better."),
        Column("rcm", "RCM", "number", 2, RCM_HELP),
        Column("close", "Fits well", "flag", help=f"Within {AIC_MARGIN} of the best AIC."),
        Column("chosen", "Chosen", "flag"),
    ]
    reasons = " ".join(f"{_name(c)}: {c.reason}" for c in result.candidates if c.reason)
    return Table.of("The five regime models", rows, columns, reasons)


def transitions_table(result: Split, title: str = "Transitions and durations") -> Table:
    names = list(result.summary["regime"])
    frame = result.summary.join(pd.DataFrame(result.model.transitions, columns=names))
    columns = [
        Column("regime", "Regime"),
        Column("mean", "Mean level", "number", 3),
        Column("share", "Share of the sample", "percent", 0),
        *(Column(name, f"Next {result.period}: {name}", "percent", 1) for name in names),
        Column("duration", f"Expected length ({result.period}s)", "number", 1),
    ]
    return Table(title, frame.assign(regime=frame["regime"].str.capitalize()), columns)


def episodes_table(result: Split, title: str = "Episodes of the stress regime") -> Table:
    columns = [
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("periods", f"Length ({result.period}s)", "number", 0),
        Column("peak", "Worst level", "number", 3),
        Column("ongoing", "Still going on", "flag"),
    ]
    note = f"{counted(len(result.episodes), 'spell')} in which, with hindsight, stress was the likeliest regime."
    return Table(title, result.episodes.iloc[::-1], columns, note)


def estimates_table(result: Regimes) -> Table:
    rows = result.estimates()
    frame = rows.assign(parameter=rows["parameter"].map(_PARAMETERS), regime=rows["regime"].str.capitalize())
    columns = [
        Column("parameter", "Parameter"),
        Column("regime", "Regime"),
        Column("estimate", "Estimate", "number", 4),
        Column("se", "Standard error", "number", 4),
        Column("z", "z", "number"),
        Column("p", "p-value", "p"),
    ]
    return Table("Parameters of the regime model", frame, columns, "The paper prints the logs and the logits.")


def probabilities(result: Split) -> pd.DataFrame:
    """`date`, `value`, and the stress regime's `smoothed` and `filtered` probability."""
    columns = {"value": result.values[1:], "smoothed": result.smoothed["stress"], "filtered": result.filtered["stress"]}
    return pd.DataFrame(columns).reset_index(names="date")


def probabilities_table(result: Split, title: str = "Probability of the stress regime") -> Table:
    columns = [
        Column("date", f"{result.period.capitalize()} to", "date"),
        Column("value", "Level", "number", 3),
        Column("filtered", "At the time (filtered)", "percent", 1),
        Column("smoothed", "With hindsight (smoothed)", "percent", 1),
    ]
    return Table(title, probabilities(result).iloc[::-1], columns)


def _regime_word(result: Split) -> str:
    return result.regime.capitalize() if result.distinct and not result.at_odds_with_level else "Unclear"


def regime_figure(result: Split) -> KeyFigure:
    note = f"stress regime {likelihood(result.probability)} likely" if result.distinct else "no sign of regimes"
    return KeyFigure("Regime", _regime_word(result), note, REGIME_HELP)


def level_note(result: Split) -> str:
    means = result.summary["mean"]
    return f"calm {number(means.iloc[0])}, stress {number(means.iloc[-1])} on average"
