"""The blocks of one scenario's outcome."""

import math
from dataclasses import replace
from functools import partial

from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.study import Study
from ews.text import counted, percent
from ews_app import blocks as b
from ews_app.parts.institutions.tables import left_out_table
from ews_app.parts.institutions.text import MOST_INSTITUTIONS, PD_CAVEAT
from ews_app.parts.scenario import bands, bank_text, banks, charts, document
from ews_app.parts.scenario.tables import (
    geske_table,
    impact_table,
    lcr_table,
    losses_table,
    matrix_table,
    paths_table,
    peaks_table,
    signals_table,
)
from ews_app.parts.scenario.text import NO_SHOCK, baseline_sentence, describe, headline, outcome_sentence
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.impact import Impact
from scenarios.questions.survival import RunRisk
from scenarios.questions.what_if import StressResult, with_signals

MOST_PATH_ROWS = 2  # In the briefing's note.


def outcome(study: Study, result: StressResult, rarity: b.Block = None) -> b.Blocks:
    """Banks' reports lead where the chosen outcome is one of theirs, and otherwise the market. The other is folded.

    The market-wide signals come last and folded, because their first fits take seconds.
    """
    scenario = result.scenario
    impact = result.impact
    risk = result.banks
    result = result if impact or risk else with_signals(study, result)
    if risk and (not impact or result.settings["outcome"] in BANK_OUTCOMES):
        yield from _banks_first(study, result, risk, rarity)
    else:
        sentence = outcome_sentence(result)
        calm = f"{NO_SHOCK} {baseline_sentence(impact) if impact else ''}"
        if risk:
            sentence, calm = (f"{text} {bank_text.aside(risk)}" for text in (sentence, calm))
        yield b.Context(sentence, implied=True)
        yield b.Answer(calm if scenario.empty else sentence)
        yield b.Cautions(*result.warnings)
        told = (f"{scenario.name}. " if scenario.name else "") + sentence
        if impact is None:
            yield b.BriefingSentence("Scenario", told)
            yield b.only(b.NOTE, b.Text(sentence, brief=scenario.name or "Scenario"))
            yield from _signals(study, result)
            yield rarity
            yield b.Section("", partial(paths, study, result), ~b.NOTE & ~b.JSON)
            return
        cards = headline(impact)
        yield b.BriefingSentence("Scenario", told, [replace(cards[0], label="Stressed PD")])
        yield b.Figures(*cards)
        yield rarity
        if risk:
            yield b.fold("Which banks would survive a run?", partial(_of_banks, study, result.settings, risk))
        yield b.Section("", partial(_hardest_hit, result, impact), b.NOTE)
        yield from _market(study, result, impact)
        if risk:
            yield b.Section("", partial(banks.briefed, study, result.settings, risk, drawn=False), b.NOTE)
    if impact:
        yield b.only(b.JSON, bands.band(study, result.settings))
    yield b.fold(
        "Would the market-wide signals fire?", lambda: _signals(study, with_signals(study, result)), b.EVERYWHERE
    )


def _of_banks(study: Study, settings: Settings, risk: RunRisk) -> b.Blocks:
    yield b.Text(bank_text.sentence(risk))
    yield b.Figures(*bank_text.headline(risk))
    yield from banks.details(study, settings, risk)


def _market(study: Study, result: StressResult, impact: Impact) -> b.Blocks:
    yield b.Section("Who is hit hardest?", partial(_institutions, impact))
    spread = "How does it spread over twelve months?", partial(paths, study, result)
    yield b.fold(*spread, b.PAGE)
    yield b.Section(*spread, b.TERMINAL | b.WORKBOOK)


def _banks_first(study: Study, result: StressResult, risk: RunRisk, rarity: b.Block) -> b.Blocks:
    scenario = result.scenario
    impact = result.impact
    sentence = bank_text.sentence(risk)
    cards = bank_text.headline(risk)
    yield b.Context(sentence, implied=True)
    yield b.Answer(f"{NO_SHOCK} {sentence}" if scenario.empty else sentence)
    yield b.Cautions(*result.warnings)
    yield b.Figures(*cards)
    if "market" in study.tables:
        yield rarity
    yield b.BriefingSentence("Scenario", (f"{scenario.name}. " if scenario.name else "") + sentence, cards[:1])
    yield b.Section("", partial(banks.briefed, study, result.settings, risk, drawn=True), b.NOTE)
    yield from banks.details(study, result.settings, risk)
    if impact:
        listed = baseline_sentence(impact) if scenario.empty else outcome_sentence(result)
        yield b.only(b.NOTE, b.Text(listed, brief="The market's view"))
        title = f"What the market makes of {impact.group}"
        yield b.fold(title, lambda: [b.Text(listed), b.Figures(*headline(impact)), *_market(study, result, impact)])


def _signals(study: Study, result: StressResult) -> b.Blocks:
    table = signals_table(result.indicators)
    known = signals_table([move for move in result.indicators if move.baseline is not None])
    yield b.Data(lambda: document.stress(study, result))
    yield b.Cautions(*result.warnings)
    yield table
    yield b.only(b.NOTE, b.NoteTable(known))


def _institutions(impact: Impact) -> b.Blocks:
    def tables() -> b.Blocks:
        table = impact_table(impact)
        yield b.Custom("parts.scenario", "quick_table", table, MOST_INSTITUTIONS, instead=table)
        yield from (make(impact) for make in (losses_table, lcr_table, geske_table))
        yield left_out_table(impact.left_out)

    note = PD_CAVEAT
    if len(impact.stressed) > MOST_INSTITUTIONS:
        note += f" These are the {MOST_INSTITUTIONS} closest to default; the CSV files below have all."
    yield b.Chart(lambda: charts.change_chart(impact, "pd", "Default probability"), note)
    yield b.fold("Each institution's PD, losses, cash and LCR, and who was left out", tables)


def _hardest_hit(result: StressResult, impact: Impact) -> b.Blocks:
    after = impact.system_stressed
    worst = impact.stressed["distance_to_default"].nsmallest(8).index
    yield b.Text(
        f"With {describe(result.scenario)}, assets lose {percent(after['loss_to_market_cap'], 0)} of the "
        f"institutions' market value, and {after['buffers_exhausted'] or 'none'} of the {len(impact.stressed)} would "
        "exhaust their liquid buffer.",
        brief=result.scenario.name or "Losses",
    )
    few = replace(impact, baseline=impact.baseline.loc[worst], stressed=impact.stressed.loc[worst])
    title = f"The {counted(len(worst), 'institution')} closest to default under stress"
    yield b.Chart(lambda: charts.change_chart(few, "pd", "Default probability"), "", title, 14 * len(worst) + 10)
    table = impact_table(impact)
    notes = ["notes"] if table.frame["notes"].head(5).any() else []
    yield b.NoteTable(table.excerpt(["name", "base_pd", "pd", "base_discount", "discount", *notes], 5))


def paths(study: Study, result: StressResult) -> b.Blocks:
    if (spillover := result.spillover) is None:
        raise result.missing or CannotCompute("The study has no sectors to follow.")
    rows = math.ceil(len(spillover.matrix) / charts.MOST_PANELS)
    for row in range(rows):
        title = "Each sector's liquidity discount over twelve months"
        if row >= MOST_PATH_ROWS:
            title = ""  # Without one, a chart stays out of the briefing's note.
        elif row > 0:
            title += ", continued"
        note = charts.PATH_KEY
        if row + 1 == MOST_PATH_ROWS and rows > MOST_PATH_ROWS:
            note += " The workbook has every sector."
        yield b.Chart(partial(charts.paths_chart, spillover, row), note, title, 110)
    yield bands.band(study, result.settings)
    yield b.only(b.TERMINAL, paths_table(spillover, (0, 3, 6, 12)))
    every = (peaks_table, matrix_table, paths_table)
    yield b.fold("Peaks, the spillover matrix and the paths", lambda: [table(spillover) for table in every], b.DETAIL)
