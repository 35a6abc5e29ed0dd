"""The index against the experts' survey."""

from typing import Any

from ews.parameters import Settings
from ews.stress_index import stress_index, validate
from ews.stress_index.validation import Validation, validation_by_model
from ews.study import Study
from ews.text import number, percent
from ews_app import blocks as b
from ews_app.parts.stress_index.charts import curve_chart, index_chart
from ews_app.parts.stress_index.probit_text import probability_figure
from ews_app.parts.stress_index.text import method_sentence
from ews_app.topics.validation import tables, text

_DAYS = b.Controls("correlation", "sample", "validation_start", across=3, typed=True)
_EDITORS = (b.Custom("topics.validation", "events_editor"), b.Custom("topics.validation", "survey_exchange"))


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Change the index and the days tested", _DAYS)
    yield b.Section("Which events count as stress?", lambda: _EDITORS, b.PAGE, foot=True)
    yield b.Controls("rating_cutoff", "probability_cutoff", "rating_ties", below=True)
    result = validate(study, settings)
    index = stress_index(study, settings)
    fit = result.fit
    correct = f"{percent(result.classification.share_correct, 0)} of days correct"
    yield b.Data(lambda: {"verdict": text.verdict(result), **_figures(result), "events": fit.events})
    yield b.only(~b.JSON, b.Cautions(text.fit_sentence(result)))
    yield b.Cautions(*result.warnings)
    yield b.Answer(
        f"{text.verdict(result)} {text.probability_sentence(result)}", brief="Does the index match known stress?"
    )
    yield b.Figures(
        probability_figure(result),
        b.KeyFigure("Threshold of the index", number(result.threshold), "on a scale of 0 to 1"),
        b.KeyFigure("AUC", number(fit.auc, 3), "0.5 is a coin toss", text.AUC_HELP),
        b.KeyFigure("McFadden R²", number(fit.statistics["mcfadden"], 3), correct, text.MCFADDEN_HELP),
    )
    note = f"The events that count as stress are shaded. {method_sentence(settings)}"
    history = b.Chart(lambda: index_chart(index, fit.events[fit.events["stressed"]], result.threshold), note)
    yield b.Row(history, b.Chart(lambda: curve_chart(result, index.latest), None), widths=[3, 2])
    yield tables.classification_table(result)
    full = (tables.coefficients_table, tables.statistics_table, tables.tests_table)
    yield b.fold(
        "The probit in full: coefficients, statistics and tests of fit", lambda: [table(result) for table in full]
    )
    yield b.fold("All four correlation models side by side", lambda: _models(validation_by_model(study, settings)))
    yield b.tables(tables.events_table(result))


def _models(models: dict[str, Validation | str]) -> b.Blocks:
    spelt = {
        name: {"coefficients": None, "reason": one} if isinstance(one, str) else _figures(one)
        for name, one in models.items()
    }
    return [b.Data(lambda: {"models": spelt}), tables.models_table(models)]


def _figures(result: Validation) -> dict[str, Any]:
    fit, counts = result.fit, result.classification
    return {
        **fit.statistics,
        "episodes": fit.episodes,
        "coefficients": fit.probit.coefficients,
        "terms": fit.probit.terms(),
        "auc": fit.auc,
        "classification": {name: getattr(counts, name) for name in ("quiet", "false_alarms", "misses", "hits")},
        **{name: getattr(counts, name) for name in ("share_correct", "hit_rate", "false_alarm_rate")},
        **{name: vars(getattr(fit, name)) for name in ("hosmer_lemeshow", "andrews", "andrews_outer_product")},
        "threshold": result.threshold,
        "reason": result.reason,
        "hindsight": result.hindsight,
        "latest": {"date": result.date, "probability": result.probability, "signal": result.signal},
    }
