"""Calm and stress regimes, in the stress index or in any series."""

from dataclasses import replace
from functools import partial
from typing import Any

from ews.parameters import Settings
from ews.stress_index import find_regimes
from ews.stress_index.regime_split import Split
from ews.stress_index.regimes import NO_LEVEL, Regimes
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.stress_index.charts import YEARS_SHOWN, over_years
from ews_app.topics.regimes import tables, text
from ews_app.topics.regimes.charts import probabilities_chart, regimes_chart

_MODEL = b.Controls("regime_specification", "correlation", "sample", typed=True)


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Custom("topics.regimes", "follow_upload")
    yield b.adjust("Change the model, or bring your own series", _MODEL, b.Custom("parts", "own_series", "regimes"))
    offered: dict[str, Any] = {
        "regime_series": {"": "The stress index", **{name: name for name in study.tables.get("series", [])}},
        **({"regime_stress_when": None} if settings["regime_series"] else {}),
        "regime_count": {2: "Two", 3: "Three"},
        "index_chart_years": YEARS_SHOWN,
    }
    yield b.Controls(*(b.Widget(*item, place="regimes") for item in offered.items()), across=4)
    result = find_regimes(study, settings)
    yield b.Cautions(*(caution for caution in result.warnings if caution not in result.paper.warnings))
    yield b.Data(lambda: _document(result))
    if result.level:
        yield from _level(result.level, study, settings)
    else:
        yield b.Answer(NO_LEVEL, brief="In the stress regime?")
    yield b.fold("What do the paper's five models say?", partial(_paper, result), b.DETAIL | b.JSON)


def _level(level: Split, study: Study, settings: Settings) -> b.Blocks:
    yield text.answer(level)
    yield b.Figures(*text.figures(level))
    yield over_years(
        lambda years: regimes_chart(level, events_to_shade(study, settings), years),
        "Bars on top mark the stress regime, with hindsight. Periods of stress are shaded.",
    )
    yield b.only(b.TERMINAL, tables.transitions_table(level))
    yield b.fold("Probabilities and past spells", partial(_spells, level), b.DETAIL)


def _spells(split: Split, whose: str = "") -> b.Blocks:
    yield over_years(partial(probabilities_chart, split), "Both use a model fitted to the whole sample.")
    for table in (tables.transitions_table, tables.episodes_table, tables.probabilities_table):
        shown = table(split)
        yield replace(shown, title=shown.title + whose)


def _paper(result: Regimes) -> b.Blocks:
    yield b.Cautions(*result.paper.warnings)
    yield text.paper_sentence(result.paper)
    yield tables.specifications_table(result)
    yield tables.estimates_table(result)
    yield from _spells(result.paper, " (paper)")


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
        "series": tables.probabilities(split),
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
