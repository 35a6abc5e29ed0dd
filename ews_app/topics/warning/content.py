"""Calibrate a signal's threshold."""

from ews.parameters import Settings
from ews.signals import OPTION, Signal, chosen_signal
from ews.study import Study
from ews.text import number
from ews.warning import assess
from ews.warning.assessment import Assessment
from ews.warning.calibration import compare_rules, threshold_spread
from ews.warning.dominance import against_other_windows
from ews.warning.labels import on_listed_crises
from ews.warning.record import record_if_any, signal_record
from ews_app import blocks as b
from ews_app.parts.signal import controls, document
from ews_app.parts.signal.charts import signal_chart
from ews_app.parts.signal.text import (
    AUC_HELP,
    USEFULNESS_HELP,
    alarm,
    at_the_time_sentence,
    optimism_sentence,
    outcome_note,
    record_sentence,
    samplings_sentence,
    signal_sentence,
    tally_figures,
    untested_sentence,
)
from ews_app.table import interval
from ews_app.topics.warning import charts, tables, text


def content(study: Study, settings: Settings) -> b.Blocks:
    yield from controls.signal_and_events(study, settings)
    signal = chosen_signal(study, settings)
    if signal.caveat:  # A second colour, and sliders that would move its real thresholds, could only mislead.
        yield b.Section("", lambda: _calibrated(study, settings, signal), b.JSON)
    else:
        yield from _calibrated(study, settings, signal)


def _calibrated(study: Study, settings: Settings, signal: Signal) -> b.Blocks:
    if signal.name == OPTION and settings["threshold_rule"] == "manual" and settings["threshold"] is None:
        yield b.Controls("threshold")
    result = assess(study, settings)
    latest = result.latest
    evidence = result.signal.evidence
    scored = result.signal.performance
    record = record_sentence(result, settings)
    logs = outcome_note(result, settings)
    yield b.Cautions(*result.warnings)
    untested = untested_sentence(result, record_if_any(study, settings))
    told = " ".join(filter(None, [signal_sentence(result), untested, record]))
    yield b.Answer(told, alarm=None if untested else alarm(result), amber=latest.status == "amber")
    yield b.Caption(text.standing_note(signal))
    yield controls.calibration(result, settings)
    if scored:
        yield b.Figures(
            *tally_figures(scored),
            b.KeyFigure("Usefulness", number(scored.usefulness), "1 is perfect, 0 is none", USEFULNESS_HELP),
            b.KeyFigure("AUC", number(evidence.auc.value, 3), f"95%: {interval(evidence.interval)}", AUC_HELP),
        )
        yield b.Caption(samplings_sentence(result))
    shaded = "Episodes of decline are shaded" if result.lead is None else "Crises are shaded, and not scored"
    note = f"{shaded}. Each mark is an observation, made before the outcome it is scored on. {logs}"
    yield b.Chart(lambda: signal_chart(result), note)
    yield b.only(b.TERMINAL, logs)
    yield b.Section("How firm is this threshold?", lambda: _firmness(study, settings, result))
    yield b.Section(
        f"Does it tell {'declines' if result.lead is None else 'run-ups'} from calm?",
        lambda: _criteria(study, settings, result),
    )
    yield b.tables(tables.episodes_table(result))
    yield b.fold("Threshold under each rule", lambda: _rules(study, settings, result))
    if not on_listed_crises(settings):
        yield b.tables(tables.thresholds_table(result))
    yield b.tables(tables.samplings_table(result, settings))
    yield b.fold("The signal by day", lambda: [tables.history_table(result)], b.DETAIL)


def _firmness(study: Study, settings: Settings, result: Assessment) -> b.Blocks:
    spread = threshold_spread(study, settings)
    yield b.Data(lambda: document.spread(spread))
    if not result.signal.performance:
        return

    def at_the_time() -> b.Blocks:
        record = signal_record(study, settings, other_dates=False)
        lead = "In the back-test." if record.manual else "Without hindsight."
        yield b.Text(f"{at_the_time_sentence(record, settings)} {optimism_sentence(record)}", lead=lead)

    band = " The band holds nine in ten of the resampled thresholds." if spread.interval else ""
    chart = b.Chart(
        lambda: charts.trade_off_chart(result, spread),
        f"A higher threshold raises fewer false alarms and misses more.{band}",
    )
    resampled = b.Text(text.spread_sentence(spread, result.subject), lead="Had history been a little different.")
    keeping = b.only(b.PAGE, b.Custom("parts", "save"), b.Caption(text.use_note(result.subject, settings)))
    yield b.Row(chart, [resampled, b.Section("", at_the_time, b.DETAIL), keeping], widths=[3, 2])
    yield b.fold("Amber and red", lambda: [controls.red(result, settings), tables.colours_table(result)])


def _criteria(study: Study, settings: Settings, result: Assessment) -> b.Blocks:
    windows = against_other_windows(study, settings)
    table = tables.criteria_table(result, windows if result.subject.name == OPTION else None)
    yield b.Data(lambda: document.assessment(result, windows))
    curve = b.Chart(
        lambda: charts.roc_chart(result), "The ROC curve: the AUC is the area under it. The diagonal is a coin toss."
    )
    yield b.Row(curve, b.Custom("topics.warning", "scorecard", table, instead=table), widths=[2, 3])
    yield tables.levels_table(result, settings)


def _rules(study: Study, settings: Settings, result: Assessment) -> b.Blocks:
    rules = compare_rules(study, settings)
    return [b.Data(lambda: document.rules(rules)), tables.rules_table(rules, result.subject)]
