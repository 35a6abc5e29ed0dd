"""The index against the experts' survey."""

from functools import partial
from typing import Any

from ews.parameters import Settings
from ews.stress_index import stress_index, validate
from ews.stress_index.validation import Validation, validation_by_model
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.stress_index.charts import index_chart
from ews_app.topics.validation import tables, text
from ews_app.topics.validation.charts import curve_chart

_DAYS = b.Controls("correlation", "sample", "validation_start", typed=True)
_EDITORS = (b.Custom("parts.stress_index", "events_editor"), b.Custom("topics.validation", "survey_exchange"))


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Edit the events, or run a survey", *_EDITORS)
    yield b.adjust("Change the index and the days tested", _DAYS)
    yield b.Controls("rating_cutoff", "probability_cutoff", "rating_ties", across=4)
    result = validate(study, settings)
    index = stress_index(study, settings)
    events = result.fit.events
    answer = text.answer(result)
    yield b.Data(lambda: {"verdict": answer.whole, **_figures(result), "events": events})
    yield b.only(~b.JSON, b.Cautions(text.poor_fit(result)))
    yield b.Cautions(*result.warnings)
    yield answer
    yield b.Figures(*text.figures(result))
    history = b.Chart(
        lambda: index_chart(index, events[events["stressed"]], result.threshold), "Events rated as stress are shaded."
    )
    curve = b.Chart(lambda: curve_chart(result, index.latest), "Each dot is a tenth of the days.")
    yield b.Row(b.Card("The index, and the events", history), b.Card("From index to probability", curve), widths=[3, 2])
    yield b.only(b.TERMINAL, text.probability_sentence(result))
    yield b.fold("Which days and events does it flag?", partial(_flagged, result))
    yield b.fold("The probit in full", partial(_probit, result, study, settings), b.DETAIL | b.JSON)


def _flagged(result: Validation) -> b.Blocks:
    return [tables.classification_table(result), b.only(b.DETAIL, tables.events_table(result))]


def _probit(result: Validation, study: Study, settings: Settings) -> b.Blocks:
    yield tables.coefficients_table(result)
    yield tables.statistics_table(result)
    yield tables.tests_table(result)
    models = validation_by_model(study, settings)
    spelt = {
        name: {"coefficients": None, "reason": one} if isinstance(one, str) else _figures(one)
        for name, one in models.items()
    }
    yield b.Data(lambda: {"models": spelt})
    yield tables.models_table(models)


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
