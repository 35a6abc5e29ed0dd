"""The systemic liquidity index, its parts and what goes into it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ews.parameters import Settings
from ews.stress_index import stress_index
from ews.stress_index.index import StressIndex, index_by_model, reclassification
from ews.stress_index.inputs import index_inputs
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import day, number, percent
from ews_app import blocks as b
from ews_app.charts import Figure
from ews_app.parts.stress_index.charts import YEARS_SHOWN, index_chart, over_years
from ews_app.topics.stress_index import charts, tables

_ERRORS = ("mean_error", "mean_absolute_error", "deviation")
_INDEX_HELP = "It is high when many liquidity indicators are near their worst, in all segments at once."
_PERFECT_HELP = "The index if the segments moved as one, as they tend to in a crisis. The index never exceeds it."


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Change the model, segments and weights", *_model(settings))
    yield b.adjust("Build an indicator of your own", b.Custom("topics.stress_index", "indicator_builder"))
    index = stress_index(study, settings)
    events = events_to_shade(study, settings)
    segments = index.sub_indices.iloc[-1][index.weights > 0]
    yield b.Cautions(*index.warnings)
    yield b.Data(lambda: _document(index))
    yield b.Answer(
        f"The most strained segment is {segments.idxmax()}.",
        lead=f"The stress index is {number(index.latest)}, higher than on {percent(index.percentile, 0)} of days "
        f"since {index.values.index[0].year}.",
        brief="Where is the strain?",
    )
    yield b.Figures(
        b.KeyFigure("Stress index", number(index.latest), f"of 1, on {day(index.date)}", _INDEX_HELP),
        b.KeyFigure("If segments moved as one", number(index.perfect.iloc[-1]), "as in a crisis", _PERFECT_HELP),
        b.KeyFigure("Most strained segment", number(segments.max()), segments.idxmax()),
        b.KeyFigure("Peak", number(index.values.max()), day(index.values.idxmax())),
    )
    notes = ["Periods of stress are shaded."] if events is not None else []
    if settings["sample"] == "full":
        notes.append("Earlier values carry hindsight.")
    history = over_years(lambda years: index_chart(index, events, years=years), " ".join(notes))
    parts = _chart(charts.parts_chart, index, study, settings)
    yield b.Row(b.Card("The index", history), b.Card("Where does it come from?", parts))
    yield b.Controls(b.Widget("index_chart_years", YEARS_SHOWN), across=4)
    yield b.only(b.TERMINAL, tables.parts_table(index))
    yield b.fold("Each segment and indicator", partial(_each, index, study, settings), b.DETAIL)
    yield b.fold("Do the correlation model and hindsight matter?", partial(compared, study, settings), b.DETAIL)


def _model(settings: Settings) -> b.Blocks:
    names = ["correlation", "sample"]
    if settings["correlation"] == "ewma":
        names.append("ewma_decay")
    if settings["sample"] == "recursive":
        names.append("burn_in_years")
    yield b.Controls(*names, across=4)
    yield b.Custom("topics.stress_index", "weights_editor")
    yield b.Custom("topics.stress_index", "segments_editor")
    yield b.Custom("parts", "save", "index")


def _chart(draw: Callable[..., Figure], result: Any, study: Study, settings: Settings) -> b.Viewed:
    return over_years(lambda years: draw(result, events_to_shade(study, settings), years), None)


def _each(index: StressIndex, study: Study, settings: Settings) -> b.Blocks:
    inputs = index_inputs(study, settings)
    yield b.Row(*(_chart(draw, index, study, settings) for draw in (charts.segments_chart, charts.correlations_chart)))
    yield tables.parts_table(index)
    yield tables.indicators_table(index, inputs.segments, inputs.values)
    yield tables.history_table(index)


def compared(study: Study, settings: Settings) -> b.Blocks:
    indices, reasons = index_by_model(study, settings)
    failed = {name: {"latest": None, "reason": reason} for name, reason in reasons.items()}
    yield b.Data(lambda: {"models": {name: _summary(index) for name, index in indices.items()} | failed})
    yield _chart(charts.models_chart, indices, study, settings)
    yield tables.models_table(indices, reasons)
    yield tables.fit_table(stress_index(study, settings))
    yield b.Section("", partial(_hindsight, study, settings), key="reclassification", nulls=_ERRORS)


def _hindsight(study: Study, settings: Settings) -> b.Blocks:
    result = reclassification(study, settings)
    yield b.Data(lambda: {name: getattr(result, name) for name in _ERRORS})
    yield b.Cautions(*result.warnings)
    yield _chart(charts.reclassification_chart, result, study, settings)
    yield tables.reclassification_table(result)


def _summary(index: StressIndex) -> dict[str, Any]:
    return {
        "latest": {"date": index.date, "value": index.latest, "percentile": index.percentile},
        "peak": {"date": index.values.idxmax(), "value": index.values.max()},
        "loglik": index.correlations.loglik,
    }


def _document(index: StressIndex) -> dict[str, Any]:
    days = index.values.to_frame("value").assign(
        perfect=index.perfect,
        sub_indices=index.sub_indices.to_dict("records"),
        contributions=index.contributions.to_dict("records"),
        correlation_contribution=index.correlation_contribution,
    )
    return {
        **_summary(index),
        "coefficients": tables.fit_rows(index),
        "weights": index.weights.to_dict(),
        "correlations": [{"segments": pair, "latest": daily.iloc[-1]} for pair, daily in index.pairs().items()],
        "series": days.reset_index(),
    }
