"""Calibrate a signal's threshold."""

from ews.parameters import Settings
from ews.signals import OPTION, chosen_signal
from ews.study import Study
from ews.warning import assess
from ews.warning.assessment import Assessment
from ews.warning.calibration import compare_rules, threshold_spread
from ews.warning.dominance import against_other_windows
from ews.warning.record import record_if_any
from ews_app import blocks as b
from ews_app.parts.signal import controls, document
from ews_app.parts.signal.charts import crises, signal_chart
from ews_app.parts.signal.figures import auc_figure, tally_figures
from ews_app.topics.warning import charts, tables, text


def content(study: Study, settings: Settings) -> b.Blocks:
    yield controls.events()
    yield b.Section("", lambda: [controls.row(study, settings)], b.PAGE)
    if caveat := chosen_signal(study, settings).caveat:  # A second colour for it could only mislead.
        yield b.Answer(caveat, lead="This signal has thresholds of its own.")
        yield b.Section("", lambda: _calibrated(study, settings), b.JSON)
    else:
        yield from _calibrated(study, settings)


def _calibrated(study: Study, settings: Settings) -> b.Blocks:
    result = assess(study, settings)
    evidence = result.signal.evidence
    scored = result.signal.performance
    yield b.Cautions(*result.warnings)
    yield text.answer(result, record_if_any(study, settings))
    yield b.Figures(
        *text.standing_figures(result),
        *(tally_figures(scored, evidence.decline, settings, "Caught, with hindsight") if scored else ()),
        auc_figure(evidence.auc.value, evidence.interval),
    )
    shaded, note = crises(result, study, settings)
    yield b.Chart(lambda: signal_chart(result, shaded), note)
    yield b.only(b.TERMINAL, tables.colours_table(result), tables.levels_table(result, settings))
    yield b.fold("How firm is the threshold?", lambda: _firmness(study, settings, result), b.DETAIL | b.JSON)
    yield b.fold("Does it tell trouble from calm?", lambda: _criteria(study, settings, result), b.DETAIL | b.JSON)
    yield b.fold(
        "Each episode, and each day", lambda: [tables.episodes_table(result), tables.history_table(result)], b.DETAIL
    )


def _firmness(study: Study, settings: Settings, result: Assessment) -> b.Blocks:
    spread = threshold_spread(study, settings)
    rules = compare_rules(study, settings)
    yield b.Data(lambda: document.spread(spread) | document.rules(rules))
    yield text.spread_sentence(spread, result.subject)
    yield b.Chart(lambda: charts.trade_off_chart(result, spread))
    yield tables.colours_table(result)
    yield tables.rules_table(rules, result.subject)
    if result.by_level:
        yield tables.thresholds_table(result)


def _criteria(study: Study, settings: Settings, result: Assessment) -> b.Blocks:
    windows = against_other_windows(study, settings)
    yield b.Data(lambda: document.assessment(result, windows))
    yield b.Chart(lambda: charts.roc_chart(result), "The AUC is the area under this curve. The diagonal is chance.")
    yield tables.criteria_table(result, windows if result.subject.name == OPTION else None)
    yield tables.levels_table(result, settings)
    yield tables.samplings_table(result, settings)
