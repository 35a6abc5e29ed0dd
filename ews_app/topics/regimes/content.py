"""Calm and stress regimes, in the stress index or in any series."""

from typing import Any

from ews.parameters import Settings
from ews.stress_index import find_regimes
from ews.stress_index.regime_split import Split
from ews.stress_index.regimes import NO_LEVEL, Regimes
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import number
from ews_app import blocks as b
from ews_app.parts.stress_index.charts import YEARS_SHOWN, over_years, probabilities_chart, regimes_chart
from ews_app.parts.stress_index.regime_text import REGIME_HELP, alarm, probabilities, regime_figure
from ews_app.topics.regimes import tables
from ews_app.topics.regimes.text import choice_sentence, level_note, paper_sentence, regime_sentence

_MODEL = b.Controls("regime_specification", "correlation", "sample", across=3, typed=True)
_OWN = (
    b.Custom("parts", "own_series", "regimes"),
    b.Caption("Daily values are averaged by week. Weekly, monthly and quarterly ones are used as they are."),
)


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Custom("topics.regimes", "follow_upload")
    yield b.adjust("Change the model", _MODEL)
    yield b.Section("Does a series of your own have regimes?", lambda: _OWN, b.PAGE, foot=True)
    offered: dict[str, Any] = {
        "regime_series": {"": "The stress index", **{name: name for name in study.tables.get("series", [])}},
        **({"regime_stress_when": None} if settings["regime_series"] else {}),
        "regime_count": {2: "Two", 3: "Three"},
        "index_chart_years": YEARS_SHOWN,
    }
    yield b.Controls(*(b.Widget(*item, place="regimes") for item in offered.items()), across=len(offered), below=True)
    result = find_regimes(study, settings)
    yield b.Cautions(*(text for text in result.warnings if text not in result.paper.warnings))
    yield b.Data(lambda: _document(result))
    yield from _level(result.level, study, settings) if result.level else [b.Answer(NO_LEVEL, brief="Regime")]
    yield b.Section("What do the paper's five models say?", lambda: _paper(result, settings))


def _level(level: Split, study: Study, settings: Settings) -> b.Blocks:
    yield b.Answer(regime_sentence(level), alarm=alarm(level), brief="Regime")
    yield b.Figures(
        regime_figure(level),
        b.KeyFigure(f"Level this {level.period}", number(level.values.iloc[-1]), level_note(level)),
        _spell("A spell at stress level lasts", level),
    )
    yield over_years(lambda years: regimes_chart(level, events_to_shade(study, settings), years))
    yield over_years(
        lambda years: probabilities_chart(level, years),
        "Bars on top mark the stress regime, and any events that count as stress are shaded. 'At the time' uses "
        f"values up to each date, but parameters from the whole sample. {REGIME_HELP}",
    )
    yield tables.transitions_table(level)
    yield b.tables(tables.episodes_table(level))
    yield b.tables(tables.probabilities_table(level), outlets=b.DETAIL)


def _spell(label: str, split: Split) -> b.KeyFigure:
    calm, *_, stress = (number(length, 0) for length in split.summary["duration"])
    return b.KeyFigure(label, f"{stress} {split.period}s", f"on average; calm {calm}")


def _paper(result: Regimes, settings: Settings) -> b.Blocks:
    paper = result.paper
    yield b.Cautions(*paper.warnings)
    yield f"{paper_sentence(paper)} {choice_sentence(result, settings)}"
    yield b.Figures(_spell("A stress spell lasts", paper))
    yield tables.specifications_table(result)
    chart = over_years(lambda years: probabilities_chart(paper, years), None)
    spells = (
        tables.transitions_table(paper, "Paper's model, transitions"),
        tables.episodes_table(paper, "Paper's model, episodes"),
    )
    yield b.fold("The paper's model over time", lambda: [chart, *spells])
    yield b.tables(tables.estimates_table(result))
    yield b.tables(tables.probabilities_table(paper, "Paper's model, probabilities"), outlets=b.DETAIL)


def _split(split: Split) -> dict[str, Any]:
    latest = {"date": split.date, "regime": None, "probability": None, "reason": split.reason}
    if split.distinct:
        latest |= {"regime": split.regime, "probability": split.probability}
    return {
        "latest": latest,
        "distinct": split.distinct,
        "regimes": split.summary,
        "transitions": split.model.transitions,
        "episodes": split.episodes,
        "series": probabilities(split),
    }


def _document(result: Regimes) -> dict[str, Any]:
    specifications = [
        {
            "name": one.specification.name,
            **{f"{part}_switches": getattr(one.specification, part) for part in ("intercept", "slope", "variance")},
            **{name: getattr(one, name) for name in ("parameters", "loglik", "aic", "rcm", "reason")},
            "chosen": one is result.chosen,
        }
        for one in result.candidates
    ]
    paper = _split(result.paper)
    latest = {"date": result.date, "regime": None, "probability": None, "reason": NO_LEVEL}
    return {
        **(_split(result.level) if result.level else dict.fromkeys(paper) | {"latest": latest}),
        "period": result.paper.period,
        "paper": paper,
        "specifications": specifications,
        "estimates": result.estimates(),
    }
