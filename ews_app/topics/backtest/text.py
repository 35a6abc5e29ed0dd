"""A signal out of sample, and against its challengers."""

from ews.parameters import Settings
from ews.signals import Signal
from ews.text import capital, counted, number
from ews.warning.backtesting import Backtest
from ews.warning.challengers import label
from ews.warning.record import SignalRecord
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.signal.document import with_hindsight
from ews_app.parts.signal.figures import USEFULNESS_HELP, auc_figure, period, tally_figures


def answer(result: SignalRecord, signal: Signal, settings: Settings) -> Answer:
    record = result.record
    scored = record.performance
    if not record.events:
        lead = "Not proven: no event fell in the years that can be tested."
    elif scored.usefulness is not None and scored.usefulness <= 0:
        lead = f"No: {signal.noun} did no better than always or never warning."
    elif not record.beats_chance:
        lead = f"Not proven: {signal.noun} cannot be told from chance."
    elif result.manual:
        lead = f"Yes, but you chose the threshold with hindsight: {signal.noun} beat chance."
    else:
        lead = f"Yes: {signal.noun} beat chance, on what was known at the time."
    caught = f"caught {scored.hits} of {counted(record.events, 'event')}, with" if record.events else "raised"
    calm = counted(scored.false_alarms + scored.quiet, f"calm {period(settings)}")
    told = f"Since {record.start:%Y} it {caught} {counted(scored.false_alarms, 'false alarm')} in {calm}."
    return Answer(told, lead=lead, brief="Would it have worked at the time?")


def figures(result: SignalRecord, settings: Settings) -> list[KeyFigure]:
    record = result.record
    levels = result.steps["level"].dropna()
    later = with_hindsight(record)
    hindsight = f"{number(later.usefulness)} with hindsight" if later else ""
    decline = levels.iloc[0] if levels.nunique() == 1 else None
    return [
        *tally_figures(record.performance, decline, settings, "Caught" if result.manual else "Caught at the time"),
        KeyFigure("Usefulness", number(record.performance.usefulness), hindsight, USEFULNESS_HELP),
        auc_figure(record.auc, record.interval),
    ]


def ranking_sentence(result: Backtest) -> str:
    own = result.entry()
    if len(result.ranked) == 1:
        return "No challenger can be ranked on this study."
    if own.rank is None:
        return f"The signals cannot be ranked. {own.record.delong.reason}"
    ranks = "jointly ranks" if sum(entry.rank == own.rank for entry in result.ranked) > 1 else "ranks"
    place = f"{capital(result.subject.noun)} {ranks} number {own.rank} of {len(result.ranked)}."
    other = next((entry for entry in result.ranked if entry.rank != own.rank), None)
    if other is None or other.against_option is None:
        return place
    gap = "more than chance would explain" if other.against_option.significant else "no more than chance could explain"
    return f"{place} {'Next' if own.rank == 1 else 'First'}: {label(other.name)}. The gap is {gap}."
