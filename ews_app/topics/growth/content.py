"""How bad growth could be, what a scenario does to that, and whether such forecasts have held."""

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
from ews_app import blocks as b
from ews_app.parts.scenario.outcomes import called
from ews_app.topics.growth import charts, tables, text
from scenarios.scenario import check_targets, from_settings, market_shocks

_FAN_NOTE = (
    "The bands are meant to hold 50% and 90% of outcomes, for mean growth from the last quarter until each date."
)
_SIMULATED = (
    "This study's output is simulated to fall with stress, so growth at risk says nothing about a real economy."
)


def _choices(study: Study, settings: Settings) -> b.Controls | None:
    names = {name: name for name in columns_of(study)}
    output = b.Widget("growth_series", {"": "Automatic", **names})
    conditions = b.Widget("conditions_series", {"": "The study's own stress index", **names})
    offered = names or settings["growth_series"] or settings["conditions_series"]
    return b.Controls(output, "growth_kind", conditions, below=True) if offered else None


def _record_if_any(study: Study, settings: Settings) -> Coverage | None:
    try:
        return coverage(study, settings)
    except CannotCompute:  # The record's own section says why.
        return None


def content(study: Study, settings: Settings) -> b.Blocks:
    more = b.Controls("growth_tails", "growth_lag_days", typed=True)
    yield b.adjust("Bring your own series, or change the model", b.Custom("parts", "own_series", "growth"), more)
    yield _choices(study, settings)
    result = growth_at_risk(study, settings)
    data = result.quarters
    latest = {"date": result.date, "growth": result.growth, "conditions": result.conditions}
    latest |= {"growth_at_risk": result.at(result.conditions)[0], "quantiles": result.fan}
    read = {"output": data.output, "kind": data.kind, "monthly": data.monthly, "conditions": data.conditions or None}
    yield b.Data(lambda: {"series": read, "coefficients": result.coefficients, "latest": latest})
    yield b.Cautions(*result.warnings, *beyond_sample(result, result.conditions))
    if study.fictional:
        yield b.Cautions(_SIMULATED)
    yield b.Answer(text.answer_sentence(result, _record_if_any(study, settings)), brief="Growth at risk")
    yield b.Figures(*text.cards(result))
    yield b.Caption(text.data_sentence(result), brief="Its data")
    yield b.Chart(lambda: charts.fan_chart(result), _FAN_NOTE)
    yield b.Section("And in a scenario?", partial(_stressed, study, settings), b.EVERYWHERE, key="scenario")
    yield b.Section("Has it held out of sample?", partial(_record, study, settings), b.EVERYWHERE, key="coverage")
    yield b.tables(tables.fan_table(result))


def _stressed(study: Study, settings: Settings) -> b.Blocks:
    result = growth_at_risk(study, settings)
    if result.quarters.conditions:
        yield b.Controls("stressed_conditions", typed=True)
        under = growth_under(study, settings, {})
        name = "the level that you gave"
    else:
        yield b.Custom("parts.scenario", "sliders")
        check_targets(scenario := from_settings(settings), listing(study))
        under = growth_under(study, settings, market_shocks(scenario))
        name = called(scenario)
    yield b.Data(lambda: {key: getattr(under, key) for key in ("cases", "effect", "reason", "omitted")})
    yield b.Cautions(*under.warnings)
    yield b.Text(text.stress_sentence(result, under, name), brief="Under stress")
    yield None if under.reason else tables.stress_table(under)


def _record(study: Study, settings: Settings) -> b.Blocks:
    record = coverage(study, settings)
    events = events_to_shade(study, settings)
    yield b.Data(lambda: vars(record))
    yield text.record_sentence(record)
    note = "By the quarter forecast from. Growth should be under the dashed line one time in twenty."
    yield b.Chart(lambda: charts.record_chart(record, events), note)
    yield tables.record_table(record)
