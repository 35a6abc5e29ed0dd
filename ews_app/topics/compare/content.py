"""Scenarios beside each other, and beside the past."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ews.errors import InputError
from ews.institutions.inputs import require_listed
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.text import MOST_INSTITUTIONS
from ews_app.parts.scenario import document
from ews_app.parts.scenario.content import outcome
from ews_app.parts.scenario.questions import (
    history_controls,
    long_table,
    outcome_widget,
    require_institutions,
    set_aside,
)
from ews_app.parts.scenario.text import describe
from ews_app.topics.compare import charts, tables
from ews_app.topics.compare.text import (
    backtest_sentence,
    banks_answer,
    banks_sentence,
    comparison_sentence,
    definition,
    period_sentence,
    record_sentence,
    telling_count,
)
from scenarios import backtest_chain, compare
from scenarios.history.moves import FACTORS
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.comparison import Comparison, compared
from scenarios.questions.replay_record import backtest_record
from scenarios.questions.replays import period, replay_on_institutions, replayable_events
from scenarios.scenario import SHOCKS, Scenario, from_settings

_PAST_MOVES = "The period's moves, which hit everyone, take their place."


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Tabs("compare_view", {"scenarios": chosen, "replay": replayed, "backtest": _tested})


def chosen(study: Study, settings: Settings) -> b.Blocks:
    require_institutions(study, settings, "A comparison of scenarios")
    own = from_settings(settings)
    among = describe(own) in map(describe, compared(settings))
    yield set_aside(Scenario() if among else own, "It compares only the scenarios below.")
    yield b.Custom("topics.compare", "cards")
    yield b.fold("Add a scenario", lambda: [b.Custom("topics.compare", "add")], b.PAGE)
    result = compare(study, None, settings)
    if result.banks:
        yield b.Controls(outcome_widget(study, settings), across=2)
    yield from side_by_side(result, settings)


def side_by_side(result: Comparison, settings: Settings) -> b.Blocks:
    """Banks' reports lead where the chosen outcome is one of theirs, or there is no market.

    The other side is folded, with its cautions. A lead by the listed still says what becomes of the banks.
    """
    told = [f"{one.name}: {definition(one)}" for one in result.scenarios]
    of_banks = settings["outcome"] in BANK_OUTCOMES
    outcome = settings["outcome"] if of_banks else telling_count(result)
    banks = partial(_of_banks, result, outcome, told)
    market = partial(_of_market, result, told)
    endings = tuple(text for risk in (result.banks_baseline, *result.banks) if risk for text in risk.warnings)
    on_banks = b.Cautions(*(text for text in result.warnings if text.endswith(endings)))
    on_market = b.Cautions(*(text for text in result.warnings if not text.endswith(endings)))
    yield b.Data(lambda: document.comparison(result))
    said = b.only(b.TERMINAL, *told), b.Context(" ".join(told), implied=True)
    if result.banks and (of_banks or not result.baseline):
        yield b.Answer(banks_answer(result, outcome), brief="Scenarios compared")
        yield from said
        yield on_banks
        yield from banks()
        if result.baseline:
            listed = b.Text(comparison_sentence(result), brief="Compared by the market")
            yield b.fold("What the market makes of the listed", lambda: [listed, on_market, *market()], b.EVERYWHERE)
        else:
            yield on_market
        return
    aside = f" {banks_sentence(result, outcome, dated=False)}" if result.banks else ""
    yield b.Answer(comparison_sentence(result) + aside, brief="Scenarios compared")
    yield from said
    yield on_market
    yield from market()
    if result.banks:
        yield b.fold("Banks' capital and survival", lambda: [on_banks, *banks()], b.EVERYWHERE)


def _of_banks(result: Comparison, outcome: str, told: list[str]) -> b.Blocks:
    table = tables.banks_table(result)
    yield table
    yield b.only(b.NOTE, b.NoteTable(replace(table, note=" ".join([*told, table.note]))))
    each = tables.each_bank_table(result, outcome)
    yield b.fold(each.title, lambda: [long_table(each)])


def _of_market(result: Comparison, told: list[str]) -> b.Blocks:
    table = tables.system_table(result)
    yield table
    few = ("name", "pd", "discount", "loss_to_market_cap", "buffers_exhausted", "spirals")
    yield b.only(b.NOTE, b.NoteTable(replace(table, note=" ".join(told)).excerpt(few)))
    note = ""
    if len(result.impacts[0].baseline) > MOST_INSTITUTIONS:
        note = f"The chart shows the {MOST_INSTITUTIONS} worst hit; the table below has all."
    chart = b.Chart(lambda: charts.comparison_chart(result, "pd"), note)
    yield b.Section("Who is hit hardest?", lambda: [chart], b.PAGE)
    discounts = b.Chart(lambda: charts.comparison_chart(result, "discount"))
    title = "Each institution's default probability and liquidity discount"
    yield b.fold(
        title,
        lambda: [tables.institutions_table(result, "pd"), discounts, tables.institutions_table(result, "discount")],
    )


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
    yield history_controls("Change how the moves are measured", study, settings, foot=False)


def replayed(study: Study, settings: Settings) -> b.Blocks:
    yield set_aside(from_settings(settings), _PAST_MOVES)
    yield from _period_controls(study, settings)
    past = period(study, settings)
    yield b.Data(lambda: {"period": {"event": past.event or None, "from": past.start, "to": past.end}})
    yield b.Cautions(*past.warnings)
    yield b.Context(period_sentence(past))
    yield b.Custom("parts.scenario", "adopt", past.scenario)
    yield from outcome(study, replay_on_institutions(study, past, settings))


def _tested(study: Study, settings: Settings) -> b.Blocks:
    require_listed(study, "The back-test")
    yield set_aside(from_settings(settings), _PAST_MOVES)
    yield b.Section("", lambda: _period_controls(study, settings), b.PAGE)
    yield b.Section("", lambda: tested(study, settings))
    yield b.fold("How has it done in every half-year?", lambda: half_years(study, settings))


def tested(study: Study, settings: Settings) -> b.Blocks:
    result = backtest_chain(study, settings)
    yield b.Data(lambda: document.backtest(result))
    yield b.Cautions(*result.warnings)
    yield b.Context(period_sentence(result.period), implied=True)
    yield b.Answer(backtest_sentence(result))
    yield b.Chart(lambda: charts.backtest_chart(result))
    yield tables.errors_table(result)
    yield b.Section("Who dropped out?", lambda: [tables.dropped_table(result)])
    yield b.fold("Each survivor's figures", lambda: [tables.predictions_table(result)])


def half_years(study: Study, settings: Settings) -> b.Blocks:
    record = backtest_record(study, settings)
    yield b.Data(lambda: {"record": record})
    yield b.Answer(record_sentence(record))
    yield b.Chart(lambda: charts.record_chart(record, events_to_shade(study, settings)))
    yield tables.record_table(record)
