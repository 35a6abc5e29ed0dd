"""The systemic liquidity index, its parts and what goes into it."""

from collections.abc import Callable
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
from ews_app.parts.stress_index.text import INDEX_HELP, method_sentence
from ews_app.topics.stress_index import charts, tables, text

_ERRORS = ("mean_error", "mean_absolute_error", "deviation")
_BUILD = "Build an indicator from prices, volumes, quotes or yields"


def content(study: Study, settings: Settings) -> b.Blocks:
    editors = [
        b.fold(
            "Edit segments and weights",
            lambda: [
                b.Custom("topics.stress_index", "weights_editor"),
                b.Custom("topics.stress_index", "segments_editor"),
            ],
        )
    ]
    editors.append(b.fold(_BUILD, lambda: [b.Custom("topics.stress_index", "indicator_builder")]))
    yield b.Section(
        "What goes into the index?", lambda: [*editors, b.Custom("parts", "save", "index")], b.PAGE, foot=True
    )
    more = ["ewma_decay"] if settings["correlation"] == "ewma" else []
    more += ["burn_in_years"] if settings["sample"] == "recursive" else []
    years = b.Widget("index_chart_years", YEARS_SHOWN)
    yield b.Controls("correlation", "sample", years, *more, across=3 + len(more), below=True)
    index = stress_index(study, settings)
    yield b.Cautions(*index.warnings)
    yield b.Data(lambda: _document(index))
    yield b.Answer(text.level_sentence(index), brief="Where is the strain?")
    yield b.Figures(
        b.KeyFigure("Stress index", number(index.latest), "on a scale of 0 to 1", INDEX_HELP),
        b.KeyFigure("Higher than", percent(index.percentile, 0), "of days"),
        b.KeyFigure(
            "At perfect correlation", number(index.perfect.iloc[-1]), "if segments moved as one", text.PERFECT_HELP
        ),
        b.KeyFigure("Peak", number(index.values.max()), day(index.values.idxmax())),
    )
    yield b.only(b.TERMINAL, f"{text.peak_sentence(index)} {method_sentence(settings)}")
    shaded = "" if events_to_shade(study, settings) is None else "Periods of stress are shaded. "
    events = events_to_shade(study, settings)
    yield over_years(lambda years: index_chart(index, events, years=years), shaded + method_sentence(settings))
    yield b.Section(
        "Where does the stress come from?",
        lambda: [_chart(charts.parts_chart, index, study, settings), tables.parts_table(index)],
    )
    yield b.Section(
        "Do the segments move together?", lambda: [_chart(charts.correlations_chart, index, study, settings)], b.PAGE
    )

    def each() -> b.Blocks:
        inputs = index_inputs(study, settings)
        return [
            _chart(charts.segments_chart, index, study, settings),
            tables.indicators_table(index, inputs.segments, inputs.values),
        ]

    yield b.fold("Each segment and indicator", each)
    yield b.fold("Does the correlation model matter?", lambda: models(study, settings), b.DETAIL)
    yield b.only(~b.PAGE & ~b.NOTE, tables.fit_table(index))
    yield b.fold(
        "Does hindsight change the picture? Full sample against recursive",
        lambda: _hindsight(study, settings),
        b.DETAIL,
    )
    yield b.fold("The index by day", lambda: [tables.history_table(index)], b.DETAIL)


def _chart(draw: Callable[..., Figure], result: Any, study: Study, settings: Settings) -> b.Viewed:
    return over_years(lambda years: draw(result, events_to_shade(study, settings), years), None)


def models(study: Study, settings: Settings) -> b.Blocks:
    indices, reasons = index_by_model(study, settings)
    failed = {name: {"latest": None, "reason": reason} for name, reason in reasons.items()}
    yield b.Data(lambda: {"models": {name: _summary(index) for name, index in indices.items()} | failed})
    yield _chart(charts.models_chart, indices, study, settings)
    yield tables.models_table(indices, reasons)
    yield b.only(b.PAGE, tables.fit_table(stress_index(study, settings)))


def _hindsight(study: Study, settings: Settings) -> b.Blocks:
    result = reclassification(study, settings)
    yield b.Data(lambda: {name: getattr(result, name) for name in _ERRORS})
    yield b.Cautions(*result.warnings)
    yield b.Answer(text.reclassification_sentence(result))
    yield _chart(charts.reclassification_chart, result, study, settings)
    yield tables.reclassification_table(result)


def compared(study: Study, settings: Settings) -> b.Blocks:
    yield from models(study, settings)
    yield b.Section("", lambda: _hindsight(study, settings), key="reclassification", nulls=_ERRORS)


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
