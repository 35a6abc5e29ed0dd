"""How bad growth could be, what a scenario does to that, and whether such forecasts have held."""

from dataclasses import replace
from functools import partial

from ews.errors import CannotCompute
from ews.institutions.listing import listing
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.systemic import growth_at_risk
from ews.systemic.coverage import Coverage, coverage
from ews.systemic.growth import beyond_sample, growth_under
from ews.systemic.quarters import columns_of
from ews.systemic.series_choice import STRESS_INDEX, Question
from ews_app import blocks as b
from ews_app.parts.macro import series_name
from ews_app.topics.growth import charts, tables, text
from scenarios.scenario import check_targets, from_settings, market_shocks


def _reading(study: Study) -> dict[str, b.Widget]:
    names = {name: series_name(name) for name in columns_of(study)}
    index = {STRESS_INDEX: "The study's own stress index"} if "indicators" in study.tables else {}
    afresh = {"growth_kind": "auto", "growth_unit": "auto"}  # What was said of one series is not true of the next.
    widgets = (
        b.Widget("growth_series", {"": "Automatic", **names}, also=lambda _: afresh),
        b.Widget("growth_kind"),
        b.Widget("growth_unit"),
        b.Widget("conditions_series", {"": "Automatic", **index, **names}),
    )
    return {widget.name: widget for widget in widgets}


def _record_if_any(study: Study, settings: Settings) -> Coverage | None:
    try:
        return coverage(study, settings)
    except CannotCompute:  # The record's own section says why.
        return None


def content(study: Study, settings: Settings) -> b.Blocks:
    reading = _reading(study)
    yield b.adjust(
        "Change the series and the model, or bring your own",
        b.Controls(*reading.values()),
        b.Controls("growth_tails", "growth_lag_days", typed=True),
        b.Custom("parts", "own_series", "growth"),
    )
    try:
        result = growth_at_risk(study, settings)
    except Question as question:
        yield b.Controls(replace(reading[question.parameter], place="question"))
        raise
    record = _record_if_any(study, settings)
    data = result.quarters
    latest = {"date": result.date, "growth": result.growth, "conditions": result.conditions}
    latest |= {"growth_at_risk": result.at(result.conditions)[0], "quantiles": result.fan}
    read = {"output": data.output, "kind": data.kind, "monthly": data.monthly, "conditions": data.conditions or None}
    yield b.Data(lambda: {"series": read, "coefficients": result.coefficients, "latest": latest})
    yield b.Cautions(*result.warnings, *beyond_sample(result, result.conditions))
    yield text.answer(result, record)
    yield b.Figures(*text.figures(result, record))
    fan = b.Chart(lambda: charts.fan_chart(result), "The bands are meant to hold 50% and 90% of outcomes.")
    cards = [b.Card("The year ahead", fan)]
    if record:
        note = "Growth should be under the dashed line one time in twenty."
        past = b.Chart(lambda: charts.record_chart(record, events_to_shade(study, settings)), note)
        cards.append(b.Card("Past forecasts, and what followed", past))
    yield b.Row(*cards)
    yield b.Caption(text.data_sentence(result), brief="Its data")
    yield b.fold("And in a scenario?", partial(_stressed, study, settings), b.EVERYWHERE, key="scenario")
    yield b.fold("Has it held out of sample?", partial(_record, study, settings), key="coverage")
    yield b.tables(tables.fan_table(result), outlets=b.DETAIL)


def _stressed(study: Study, settings: Settings) -> b.Blocks:
    result = growth_at_risk(study, settings)
    if result.quarters.conditions:
        yield b.Controls("stressed_conditions", typed=True)
        under = growth_under(study, settings, {})
    else:
        yield b.Custom("parts.scenario", "sliders")
        check_targets(scenario := from_settings(settings), listing(study))
        under = growth_under(study, settings, market_shocks(scenario))
    yield b.Data(lambda: {key: getattr(under, key) for key in ("cases", "effect", "reason", "omitted")})
    yield b.Cautions(*under.warnings)
    if under.reason:
        yield (
            b.only(b.PAGE, under.reason)
            if from_settings(settings).empty
            else b.Text(under.reason, brief="Under stress")
        )
    else:
        yield b.Text(text.stress_sentence(result, under), brief="Under stress")
        yield tables.stress_table(under)


def _record(study: Study, settings: Settings) -> b.Blocks:
    record = coverage(study, settings)
    yield b.Data(lambda: vars(record))
    yield tables.record_table(record)
