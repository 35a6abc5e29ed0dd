"""A signal out of sample, and against its challengers."""

from ews.parameters import Settings
from ews.signals import own_series
from ews.study import Study
from ews.warning import assess, backtest
from ews.warning.challengers import available, label
from ews.warning.dominance import against_challengers
from ews.warning.record import signal_record
from ews_app import blocks as b
from ews_app.parts.signal import controls, document
from ews_app.parts.signal.charts import crises, intervals_chart, walk_chart
from ews_app.parts.signal.tables import dominance_table
from ews_app.topics.backtest import tables, text


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Choose the challengers, or bring your own", *_choices(study, settings))
    yield controls.events()
    yield controls.row(study, settings, with_red=False)
    yield from at_the_time(study, settings)
    yield b.fold("Is it better than something simpler?", lambda: challengers(study, settings))


def _choices(study: Study, settings: Settings) -> b.Blocks:
    rivals = {name: label(name) for name in available(study) if name != settings["signal"]}
    yield b.Controls(b.Widget("challengers", rivals), across=1)
    yield b.Custom("parts", "own_series", "backtest")
    if (own := list(own_series(study).values())) or settings["low_means_risk"]:
        yield b.Controls(b.Widget("low_means_risk", own, empty="None"), "series_lag_days", across=2, typed=True)
    yield b.Controls("drawdown_months", "credit_lag_months", across=2, typed=True)


def at_the_time(study: Study, settings: Settings) -> b.Blocks:
    result = signal_record(study, settings)
    whole = assess(study, settings)
    yield b.Cautions(*result.warnings)
    yield text.answer(result, whole.subject, settings)
    yield b.Figures(*text.figures(result, settings))
    line = "your threshold" if result.manual else "the threshold chosen at each date, from what was known by then"
    shaded, note = crises(whole, study, settings)
    yield b.Chart(lambda: walk_chart(result, whole, shaded), f"The dashed line is {line}. {note}")
    yield b.only(b.TERMINAL, tables.optimism_table(result, whole))

    def in_full() -> b.Blocks:
        yield tables.optimism_table(result, whole)
        yield tables.episodes_table(result, whole)
        yield tables.samplings_table(result)
        yield tables.steps_table(result, whole.subject, settings)

    yield b.fold("The record in full", in_full, b.DETAIL)


def challengers(study: Study, settings: Settings) -> b.Blocks:
    result = backtest(study, settings)
    yield b.Cautions(*result.warnings)
    yield b.Data(lambda: document.backtest(result, assess(study, settings), against_challengers(study, settings)))
    yield text.ranking_sentence(result)
    named = [(label(entry.name), entry.record.delong) for entry in result.ranked]
    yield b.Chart(lambda: intervals_chart(named, "Each signal's AUC out of sample, best first", result.subject.label))
    yield tables.ranking_table(result)

    def paired() -> b.Blocks:
        yield tables.head_to_head_table(result)
        title = "Criterion 3 against the challengers, whole sample"
        yield dominance_table(title, against_challengers(study, settings), settings)

    if result.head_to_head:
        yield b.Section("", paired, b.DETAIL)
