"""Scenarios beside each other, and beside the past."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ews.errors import InputError
from ews.institutions.inputs import require_listed
from ews.money import Money
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import percent
from ews_app import blocks as b
from ews_app.parts.scenario import bank_text, document
from ews_app.parts.scenario.content import outcome
from ews_app.parts.scenario.outcomes import Units
from ews_app.parts.scenario.questions import (
    fold,
    history_controls,
    named_apart,
    outcome_widget,
    require_institutions,
    set_aside,
)
from ews_app.parts.scenario.text import describe, in_force
from ews_app.topics.compare import charts, tables, text
from scenarios import backtest_chain, compare
from scenarios.history.moves import FACTORS
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.comparison import Comparison, compared
from scenarios.questions.replay_record import backtest_record
from scenarios.questions.replays import period, replay_on_institutions, replayable_events
from scenarios.scenario import SHOCKS, Scenario, from_settings

_PAST_MOVES = "The period's moves take their place."
_OF_LISTED = ("pd", "discount")


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Tabs("compare_view", {"scenarios": chosen, "replay": replayed, "backtest": _tested})


def chosen(study: Study, settings: Settings) -> b.Blocks:
    require_institutions(study, settings, "A comparison of scenarios")
    yield b.adjust("See, remove or load the scenarios", b.Custom("topics.compare", "listing"))
    measure = b.Controls(outcome_widget(study, settings, (*_OF_LISTED, *BANK_OUTCOMES)), across=1)
    yield b.Row(measure, b.Custom("topics.compare", "add_preset"), b.Custom("topics.compare", "add_own"))
    own = from_settings(settings)
    among = describe(own) in map(describe, compared(settings))
    yield set_aside(Scenario() if among else own, "Add it to compare it.")
    yield from side_by_side(study, settings, compare(study, None, settings))


def side_by_side(study: Study, settings: Settings, result: Comparison) -> b.Blocks:
    """By the chosen outcome if it is one that is compared, and otherwise by the usual one."""
    measure = settings["outcome"]
    if not (result.banks and measure in BANK_OUTCOMES) and not (result.baseline and measure in _OF_LISTED):
        measure = "pd" if result.baseline else bank_text.gravest(result.banks) or "banks_sunk"
    units = Units(measure, Money.of(study, settings))
    told = [in_force(scenario) for scenario in result.scenarios]
    yield b.Data(lambda: document.comparison(result))
    yield b.Cautions(*result.warnings)
    yield b.only(b.TERMINAL, *told)
    yield b.Context(" ".join(told), implied=True)
    yield text.comparison_answer(result, units)
    yield text.comparison_figures(result, units)
    if missing := bank_text.unreached(
        name for risk in result.banks for name in risk.unreached if measure in BANK_OUTCOMES
    ):
        yield b.Text(missing, brief="Missing")
    each = partial(tables.each_table, result, units)
    if measure in BANK_OUTCOMES:
        sunk = b.Chart(lambda: charts.banks_chart(result, "share_of_assets_sunk", "Share of all assets", percent))
        short = b.Chart(lambda: charts.banks_chart(result, "capital_shortfall", "Capital shortfall", units.money.text))
        yield b.Row(b.Card("How large are the banks that sink?", sunk), b.Card("How much capital is missing?", short))
    else:
        yield b.Card("Who is hit hardest?", b.Chart(lambda: charts.listed_chart(result, each().frame, units)))
    systems = tables.system_tables(result, units.money)
    yield b.only(b.TERMINAL, *systems)
    yield b.only(b.NOTE, *(b.NoteTable(replace(table, note=" ".join(told))) for table in systems[:1]))
    yield b.only(b.NOTE, *map(b.NoteTable, systems[1:]))
    yield fold("The figures, and each institution's", lambda: [*systems, named_apart(each())])


def _period_controls(study: Study, settings: Settings) -> b.Blocks:
    """They come before any complaint about the period, so that it can be mended."""
    events = list(replayable_events(study, settings)["name"])
    event = ""
    dates = {}
    with suppress(InputError):
        now = period(study, settings)
        event = now.event
        dates = {"replay_from": now.start.date(), "replay_to": now.end.date()}
    ends = ("replay_from", "replay_to")
    offered = {name: name for name in events} | ({} if event else {"": "Your own dates"})
    yield b.Controls(
        b.Widget(
            "replay_event",
            offered,
            label="Event",
            shown=event,
            sets=lambda new: {"replay_event": new, **dict.fromkeys(ends)},
        ),
        *(b.Widget(name, shown=dates.get(name), also=lambda _: {**dates, "replay_event": ""}) for name in ends),
        b.Widget("replay_shocks", {name: SHOCKS[name].label for name in FACTORS}),
        across=4,
    )


def replayed(study: Study, settings: Settings) -> b.Blocks:
    yield from _period_controls(study, settings)
    yield set_aside(from_settings(settings), _PAST_MOVES)
    past = period(study, settings)
    yield b.Data(lambda: {"period": {"event": past.event or None, "from": past.start, "to": past.end}})
    yield b.Cautions(*past.warnings)
    moves = b.Caption(text.period_sentence(past))
    yield b.Custom("parts.scenario", "adopt", past.scenario, moves, instead=moves)
    yield from outcome(study, replay_on_institutions(study, past, settings))


def _tested(study: Study, settings: Settings) -> b.Blocks:
    require_listed(study, "The back-test")
    yield history_controls("How the moves are measured", study, settings)
    yield b.Section("", lambda: _period_controls(study, settings), b.PAGE)
    yield b.Section("", lambda: tested(study, settings))
    yield fold("How has it done in every half-year?", lambda: half_years(study, settings))


def tested(study: Study, settings: Settings) -> b.Blocks:
    result = backtest_chain(study, settings)
    yield b.Data(lambda: document.backtest(result))
    yield b.Cautions(*result.warnings)
    yield b.Context(text.period_sentence(result.period), implied=True)
    yield text.backtest_answer(result)
    yield text.backtest_figures(result)
    yield b.Card("The survivors that came closest to default", b.Chart(lambda: charts.backtest_chart(result)))
    main = tables.errors_table(result), tables.dropped_table(result)
    yield b.only(b.TERMINAL, *main)
    yield fold("The errors, who dropped out, and each survivor", lambda: [*main, tables.predictions_table(result)])


def half_years(study: Study, settings: Settings) -> b.Blocks:
    record = backtest_record(study, settings)
    yield b.Data(lambda: {"record": record})
    yield text.record_sentence(record)
    yield b.Chart(lambda: charts.record_chart(record, events_to_shade(study, settings)))
    yield tables.record_table(record)
