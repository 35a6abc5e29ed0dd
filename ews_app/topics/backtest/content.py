"""A signal out of sample, and against its challengers."""

from ews.parameters import Settings
from ews.signals import own_series
from ews.study import Study
from ews.text import number
from ews.warning import assess, backtest
from ews.warning.challengers import available, label
from ews.warning.dominance import against_challengers
from ews.warning.record import signal_record
from ews_app import blocks as b
from ews_app.parts.signal import controls, document
from ews_app.parts.signal.charts import intervals_chart, walk_chart
from ews_app.parts.signal.tables import dominance_table
from ews_app.parts.signal.text import (
    AUC_HELP,
    USEFULNESS_HELP,
    at_the_time_sentence,
    optimism_sentence,
    outcome_note,
    tally_figures,
)
from ews_app.topics.backtest import tables, text

_CRITERION = "Criterion 3 against the challengers, whole sample"
_LAGS = ("drawdown_months", "credit_lag_months")


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Choose the challengers, or bring your own", *_choices(study, settings))
    yield from controls.signal_and_events(study, settings)
    yield from at_the_time(study, settings)
    named = bool(settings["challengers"])  # All of them take many fits, which wait until the reader asks.
    title = "Is it better than something simpler?"
    waiting = "Walking forward with each challenger" if named else ""
    yield b.Section(title, lambda: challengers(study, settings), folded=not named, late=waiting)


def _choices(study: Study, settings: Settings) -> b.Blocks:
    rivals = {name: label(name) for name in available(study) if name != settings["signal"]}
    yield b.Controls(b.Widget("challengers", rivals), across=1)
    yield b.Custom("parts", "own_series", "backtest")
    if (own := list(own_series(study).values())) or settings["low_means_risk"]:
        yield b.Caption("Your series count as riskier when high, unless you name them here. The data never decide.")
        yield b.Controls(b.Widget("low_means_risk", own, empty="None"), "series_lag_days", across=2, typed=True)
    yield b.Controls(*_LAGS, across=2, typed=True)


def at_the_time(study: Study, settings: Settings) -> b.Blocks:
    result = signal_record(study, settings)
    whole = assess(study, settings)
    record = result.record
    evidence = whole.signal.evidence
    yield b.Cautions(*result.warnings)
    sentences = f"{at_the_time_sentence(result, settings)} {optimism_sentence(result)}"
    yield b.Answer(sentences, brief="Would it have worked at the time?")
    yield b.Controls(*controls.rule_and_cost(whole, settings), b.Widget("frequency", place="backtest"))
    later = f"{number(record.hindsight.performance.usefulness if record.hindsight else None)} with hindsight"
    sample = f"{number(evidence.auc.value, 3)} on the whole sample"
    when = "" if result.manual else " at the time"
    yield b.Figures(
        *tally_figures(record.performance, when),
        b.KeyFigure(f"Usefulness{when}", number(record.performance.usefulness), later, USEFULNESS_HELP),
        b.KeyFigure("AUC on these dates", number(record.auc, 3), sample, AUC_HELP),
    )
    yield b.Caption(text.samplings_sentence(result))
    line = "your threshold" if result.manual else "the threshold chosen at each date from the outcomes known by then"
    note = f"The dashed line is {line}. Episodes are shaded. {outcome_note(whole, settings)}"
    yield b.Chart(lambda: walk_chart(result, whole), note)
    yield tables.optimism_table(result, whole)
    yield from map(b.tables, (tables.episodes_table(result, whole), tables.samplings_table(result)))
    yield b.tables(tables.steps_table(result, whole.subject, settings), outlets=b.DETAIL)


def challengers(study: Study, settings: Settings) -> b.Blocks:
    result = backtest(study, settings)
    yield b.Cautions(*result.warnings)
    yield b.Data(lambda: document.backtest(result, assess(study, settings), against_challengers(study, settings)))
    yield b.Answer(text.ranking_sentence(result))
    named = [(label(entry.name), entry.record.delong) for entry in result.ranked]
    yield b.Chart(lambda: intervals_chart(named, "Each signal's AUC out of sample, best first", result.subject.label))
    yield tables.ranking_table(result)
    yield from map(b.Caption, (text.volatility_sentence(result), *text.left_out_sentences(result)))
    if result.head_to_head:
        yield b.tables(tables.head_to_head_table(result))
        yield b.fold(
            _CRITERION, lambda: [dominance_table(_CRITERION, against_challengers(study, settings), settings)], b.DETAIL
        )
