"""Calibrate any indicator against crises."""

from functools import partial

from ews.calibration import calibrate_indicator, pair_indicators, rank_indicators
from ews.calibration.crises import EVENTS, crises_for
from ews.calibration.indicators import chosen_indicator
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.topics.thresholds import charts, controls, document, tables, text


def content(study: Study, settings: Settings) -> b.Blocks:
    yield controls.adjust(study)
    yield b.Section("", partial(controls.row, study, settings), b.PAGE)
    yield b.Section("", partial(_calibrated, study, settings), b.DETAIL)
    yield b.fold("Crises caught and missed, and their dates", partial(_crises, study, settings), b.DETAIL)
    yield b.fold("Rank all the columns", partial(_ranking, study, settings), b.DETAIL)
    yield b.fold("Try two together", partial(_pair, study, settings), b.DETAIL)
    yield b.fold("How early does it warn?", partial(_horizons, study, settings), b.DETAIL)
    yield b.fold("Bring your own indicators and crises", lambda: [b.Custom("parts", "own_files", "own")], b.PAGE)


def command(study: Study, settings: Settings) -> b.Blocks:
    result = calibrate_indicator(study, settings)
    yield b.Data(lambda: document.calibration(result))
    yield from _calibrated(study, settings)
    yield tables.tests_table(result)
    yield tables.crises_table(result)
    yield from _ranking(study, settings)
    yield from _pair(study, settings)


def _calibrated(study: Study, settings: Settings) -> b.Blocks:
    result = calibrate_indicator(study, settings)
    crises = crises_for(study, settings, result.indicator)
    yield b.Cautions(*result.warnings)
    yield text.answer(result)
    yield b.Figures(*text.figures(result))
    yield b.Chart(lambda: charts.indicator_chart(result, crises.rows))
    watch = b.Custom("topics.thresholds", "watch_button")
    yield b.Row(b.Caption(text.caption(result, crises)), watch, widths=[4, 1])


def _crises(study: Study, settings: Settings) -> b.Blocks:
    source = crises_for(study, settings, chosen_indicator(study, settings)).source
    editor = b.Custom("parts.stress_index", "events_editor")
    if source != EVENTS:
        editor = b.Custom("topics.thresholds", "crises_editor")
    caught = b.Section("", lambda: [tables.crises_table(calibrate_indicator(study, settings))])
    yield b.Row(caught, editor)


def _ranking(study: Study, settings: Settings) -> b.Blocks:
    ranking = rank_indicators(study, settings)
    yield b.Data(lambda: {"ranking": ranking.indicators})
    yield tables.ranking_table(ranking)


def _pair(study: Study, settings: Settings) -> b.Blocks:
    yield controls.second(study, settings)
    if settings["second_indicator"]:
        pair = pair_indicators(study, settings)
        yield b.Data(lambda: {"pair": {"periods": pair.periods, "rules": pair.rules}})
        yield tables.pair_table(pair)


def _horizons(study: Study, settings: Settings) -> b.Blocks:
    result = calibrate_indicator(study, settings)
    yield b.Chart(lambda: charts.horizon_chart(result), tables.HORIZON_NOTE)
    yield b.only(b.WORKBOOK, tables.horizon_table(result), tables.tests_table(result))
