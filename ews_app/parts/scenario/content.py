"""The blocks of one scenario's outcome. A slider redraws them all, so they are few, and each keeps its place."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ews.errors import CannotCompute
from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.tables import left_out_table
from ews_app.parts.scenario import bands, bank_tables, bank_text, charts, document, listed_text, tables
from ews_app.parts.scenario.questions import PRINTED, fold, printed
from ews_app.parts.scenario.text import in_force
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.impact import Impact
from scenarios.questions.survival import RunRisk, daily_ladder
from scenarios.questions.what_if import StressResult, with_signals

IN_NOTE = 5
_IN_FINDING = {"Default probability": "Stressed PD", "Banks sunk": "Banks sunk in the scenario"}
_HIT = "Who is hit hardest?"


def outcome(study: Study, result: StressResult) -> b.Blocks:
    """Banks' reports lead where the chosen outcome is one of theirs, and otherwise the market. The other is folded."""
    settings = result.settings
    money = Money.of(study, settings)
    impact = result.impact
    risk = result.banks
    yield b.Context(in_force(result.scenario), implied=True)
    yield b.Cautions(*result.warnings)
    if risk and (not impact or settings["outcome"] in BANK_OUTCOMES):
        yield from _finding(result, bank_text.answer(risk, money), bank_text.chain(risk, money))
        yield from of_banks(settings, risk, money)
        yield fold("Every bank", partial(_every_bank, settings, risk, money))
        if impact:
            said = listed_text.answer(replace(result, banks=None), impact)
            yield b.only(b.NOTE | b.TERMINAL, b.Text(said.whole, brief="The market's view"))
            aside = [said.whole, b.Figures(*listed_text.chain(result, impact, money), chain=True)]
            yield fold(
                "The listed, at market value",
                lambda: [*aside, *_of_listed(result, impact), *_every_listed(impact, money)],
            )
    elif impact:
        yield from _finding(result, listed_text.answer(result, impact), listed_text.chain(result, impact, money))
        yield from _of_listed(result, impact)
        yield fold("Every listed institution", partial(_every_listed, impact, money))
        if risk:
            told = bank_text.answer(risk, money).whole
            yield b.only(b.NOTE, b.Text(told, brief="Capital and survival"))
            beside = [told, b.Figures(*bank_text.chain(risk, money), chain=True)]
            yield fold(
                "Banks' capital and survival",
                lambda: [*beside, *of_banks(settings, risk, money), *_every_bank(settings, risk, money)],
            )
    else:
        result = with_signals(study, result)
        yield from _finding(result, listed_text.signals_answer(result), [])
        yield from _signals(study, result)
        yield b.Section("", partial(_band, study, result), b.PAGE | b.TERMINAL)
        return
    band = b.Section("", partial(_band, study, result), b.DETAIL) if impact else None
    signals = b.Section(
        "", lambda: _signals(study, with_signals(study, result)), b.EVERYWHERE, late="Fitting the signals"
    )
    yield fold(
        "The spillover's band, and market-wide signals" if band else "Market-wide signals",
        lambda: [band, signals],
        outlets=b.EVERYWHERE,
    )
    if impact:
        yield b.only(b.JSON, bands.band(study, settings))


def _finding(result: StressResult, answer: b.Answer, chain: Sequence[b.KeyFigure]) -> b.Blocks:
    yield answer
    stressed = [replace(figure, label=_IN_FINDING[figure.label]) for figure in chain if figure.label in _IN_FINDING]
    yield b.BriefingSentence("Scenario", f"{in_force(result.scenario)} {answer.whole}", stressed)
    yield b.only(b.NOTE, b.Text(in_force(result.scenario), brief="What is tested"))
    if chain:
        yield b.Figures(*chain, chain=True)
        yield b.only(~b.PAGE, b.NoteTable(tables.chain_table(chain)))


def _of_listed(result: StressResult, impact: Impact) -> b.Blocks:
    spread: b.Block = b.Caption(str(result.missing))
    if spillover := result.spillover:
        draw = partial(charts.spread_chart, spillover, not result.scenario.empty)
        spread = b.Chart(draw, title="How the shock spreads between sectors", height=120)
    hit = b.Chart(lambda: charts.listed_chart(impact), title="The institutions hit hardest")
    yield b.Row(b.Card(_HIT, hit), b.Card("How does it spread?", spread))

    yield b.Section("", lambda: [printed(tables.impact_table(impact))], b.TERMINAL)
    if spillover:
        yield b.Section("", lambda: [tables.paths_table(spillover, (0, 6, 12))], b.TERMINAL)


def _every_listed(impact: Impact, money: Money) -> b.Blocks:
    yield tables.impact_table(impact)
    yield tables.losses_table(impact, money)
    yield tables.geske_table(impact)
    yield left_out_table(impact.left_out)


def of_banks(settings: Settings, risk: RunRisk, money: Money) -> b.Blocks:
    """The worst off among the largest banks, and the cash ladder of the first of them, or of the one asked for."""
    largest = bank_text.among_largest(risk, settings["largest_banks"])
    code = settings["ladder_bank"] or largest["institution"].iloc[0]
    if missing := bank_text.unreached(risk.unreached):
        yield b.Text(missing, brief="Missing")
    yield b.Section("", lambda: [bank_tables.worst_table(risk, largest, PRINTED, money)], b.TERMINAL)
    yield b.Section("", lambda: [b.NoteTable(bank_tables.worst_table(risk, largest, IN_NOTE, money))], b.NOTE)

    def ladder() -> b.Blocks:
        days = daily_ladder(risk, code)
        bank = risk.institutions[risk.institutions["institution"] == code].iloc[0]
        chart = b.Chart(lambda: charts.ladder_chart(bank, days), title=f"The cash ladder of {bank['name']}", height=120)
        yield b.Card(f"How long would {bank['name']} last?", chart)
        listing = b.WORKBOOK | b.TERMINAL if settings["ladder_bank"] else b.WORKBOOK
        yield b.Section("", lambda: [bank_tables.ladder_table(bank, days, money)], listing)

    known = (risk.institutions["institution"] == code).any()
    outlets = ~b.JSON if known else b.DETAIL | b.TERMINAL  # A wrong code must not cost the briefing.
    title = _HIT if len(largest) == len(risk.institutions) else f"Who is hit hardest, of the {len(largest):,} largest?"
    yield b.Row(b.Card(title, b.Chart(lambda: charts.banks_chart(largest))), b.Section("", ladder, outlets))


def _every_bank(settings: Settings, risk: RunRisk, money: Money) -> b.Blocks:
    rows = risk.institutions
    names = dict(zip(rows["institution"], rows["name"] + " (" + rows["institution"] + ")", strict=True))
    chooser = b.Widget("ladder_bank", {"": "The worst off", **names}, label="Draw the ladder of")
    yield b.Controls(chooser, "largest_banks", typed=True)
    yield bank_tables.every_table(risk, money)
    yield left_out_table(risk.left_out, "Banks left out")


def _band(study: Study, result: StressResult) -> b.Blocks:
    if (spillover := result.spillover) is None:
        raise result.missing or CannotCompute("The study has no sectors to follow.")
    for row in range(math.ceil(len(spillover.matrix) / charts.MOST_PANELS)):
        yield b.Chart(partial(charts.paths_chart, spillover, row))
    yield b.Caption("Solid: after the shock, in a 90% band. Dashed: with no shock.")
    yield bands.band(study, result.settings)
    yield tables.paths_table(spillover)
    yield tables.matrix_table(spillover)


def _signals(study: Study, result: StressResult) -> b.Blocks:
    yield b.Data(lambda: document.stress(study, result))
    yield b.Cautions(*result.warnings)
    yield tables.signals_table(result.indicators)
    yield b.only(b.NOTE, b.NoteTable(tables.signals_table([m for m in result.indicators if m.baseline is not None])))
