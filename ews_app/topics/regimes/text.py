"""Regimes in sentences and key figures."""

from ews.stress_index.regime_split import Split
from ews.text import capital, day, number
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.stress_index.text import likelihood

_HELP = "A statistical model splits history into spells of high and of low values. It uses no expert's view."
_VERDICTS = {"stress": "Yes", "calm": "No", "intermediate": "Not quite"}


def _against_level(split: Split) -> str:
    typical = "calm" if split.regime == "stress" else "stress"
    return f"But its level is typical of {typical}." if split.at_odds_with_level else ""


def answer(split: Split) -> Answer:
    subject = "the stress index" if split.subject is None else f"'{split.subject}'"
    if not split.distinct:
        lead = f"{capital(subject)} shows no clear sign of regimes."
        return Answer(
            "A single one describes it as well, so the figures may be noise.", lead=lead, brief="In the stress regime?"
        )
    verdict = "Unclear" if split.at_odds_with_level else _VERDICTS[split.regime]
    chance = f"The stress regime is {likelihood(split.probability)} likely, though such models are overconfident."
    lead = f"{verdict}: {subject} is most likely in its {split.regime} regime."
    return Answer(_against_level(split) or chance, lead=lead, brief="In the stress regime?")


def figures(split: Split) -> list[KeyFigure]:
    calm, *_, stress = split.summary.itertuples()
    means = f"calm {number(calm.mean)}, stress {number(stress.mean)} on average"
    lasts = f"{number(stress.duration, 0)} {split.period}s"
    return [
        KeyFigure("Stress regime", likelihood(split.probability), f"{split.period} to {day(split.date)}", _HELP),
        KeyFigure(f"Level this {split.period}", number(split.values.iloc[-1]), means),
        KeyFigure("A spell of stress lasts", lasts, f"on average; calm {number(calm.duration, 0)}"),
        KeyFigure("Time spent in stress", likelihood(stress.share), f"since {split.values.index[0].year}"),
    ]


def paper_sentence(paper: Split) -> str:
    opening = "The paper's model reads moves more than the level."
    if not paper.distinct:
        return f"{opening} It finds no clear sign of regimes."
    return (
        f"{opening} It finds the stress regime {likelihood(paper.probability)} likely. {_against_level(paper)}".strip()
    )
