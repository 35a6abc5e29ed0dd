"""Whether a signal's record survives other windows, horizons, levels and periods."""

from ews.parameters import Settings
from ews.signals import OPTION
from ews.study import Study
from ews.text import counted, number
from ews.warning import assess
from ews.warning.descriptives import describe
from ews.warning.dominance import against_other_windows
from ews.warning.grid import grid
from ews.warning.labels import on_listed_crises
from ews.warning.periods import Periods, crisis_windows, sub_samples
from ews_app import blocks as b
from ews_app.parts.signal import controls, document
from ews_app.parts.signal.charts import intervals_chart
from ews_app.parts.signal.tables import dominance_table
from ews_app.parts.signal.text import AUC_HELP, SAMPLING_LABELS, logs_sentence, samplings_sentence
from ews_app.topics.evidence import tables, text
from ews_app.topics.evidence.charts import grid_chart

_WINDOWS = "Criterion 3: against the other volatility windows"
_OVERLAP = "The windows overlap, and were picked for ending in a crisis: they are not independent tests."


def content(study: Study, settings: Settings) -> b.Blocks:
    """The paper's grid, windows and summaries are of the option, and mean nothing for another signal."""
    yield from controls.signal_and_events(study, settings)
    result = assess(study, settings)
    evidence = result.signal.evidence
    of_option = result.subject.name == OPTION
    yield b.Cautions(*result.warnings)
    outcome = text.outcome(settings, evidence.decline, settings["horizon_months"])
    dates = f"This is {result.subject.noun} against {outcome}. {samplings_sentence(result)}"
    named = [(SAMPLING_LABELS[name], area) for name, area in evidence.samplings.items()]
    chart = b.Chart(lambda: intervals_chart(named, "The AUC on each set of observation dates"))
    if of_option:
        yield from best_cell(study, settings)
        title = "AUC by window" if on_listed_crises(settings) else "AUC by window, horizon and level"
        yield b.fold(title, lambda: [tables.grid_table(grid(study, settings), settings)])
        yield b.fold(_WINDOWS, lambda: [dominance_table(_WINDOWS, against_other_windows(study, settings), settings)])
    yield b.Section(
        "Does it depend on the day the quarter ends?", lambda: [dates if of_option else b.Answer(dates), chart]
    )
    yield b.Section("Did it work in every period?", lambda: _thirds(sub_samples(study, settings), settings))
    yield b.Section(
        "Did it work in the five years up to each crisis?", lambda: _crises(crisis_windows(study, settings), settings)
    )
    if of_option:
        yield b.fold("Largest declines, and the option in figures", lambda: _described(study, settings))


def best_cell(study: Study, settings: Settings) -> b.Blocks:
    cells = grid(study, settings)
    yield b.Data(lambda: {"grid": document.grid(cells)})
    yield b.Cautions(*cells.warnings)
    yield b.Answer(text.grid_sentence(cells, settings))
    if (best := cells.best) is None:
        return
    shifted = "The best cell's median AUC when the option is shifted in time against the events."
    yield b.Figures(
        b.KeyFigure(
            "Best cell's AUC",
            number(best.score.auc.value),
            f"on {counted(best.score.events, 'event')}",
            AUC_HELP,
        ),
        b.KeyFigure("Best cell by chance alone", number(cells.best_by_chance), "with the timing scrambled", shifted),
        b.KeyFigure("Mean of all cells", number(cells.mean_auc), "0.5 is a coin toss"),
    )
    yield b.Caption(text.choosing_sentence(cells))
    if on_listed_crises(settings):
        named = [(f"{cell.window}-month window", cell.score.auc) for cell in cells.cells]
        yield b.Chart(lambda: intervals_chart(named, "The AUC for each volatility window"))
        return
    note = f"Each cell gives the AUC, the decline level and its events. {logs_sentence(best.score.decline)}"
    yield b.Chart(lambda: grid_chart(cells), note)


def _periods(periods: Periods, noun: str, key: str, settings: Settings) -> b.Blocks:
    yield b.Data(lambda: {key: document.periods(periods)})
    yield text.periods_sentence(periods, noun, settings)
    if named := [(text.period_name(period), period.scores[0].auc) for period in periods.periods]:
        yield b.Chart(lambda: intervals_chart(named, f"The AUC in each {noun}"))


def _thirds(thirds: Periods, settings: Settings) -> b.Blocks:
    yield from _periods(thirds, "sub-sample", "sub_samples", settings)
    yield b.tables(
        tables.periods_table("AUC in three sub-samples", thirds, settings), tables.period_criteria_table(thirds)
    )


def _crises(windows: Periods, settings: Settings) -> b.Blocks:
    yield from _periods(windows, "crisis window", "crisis_windows", settings)
    if windows.periods:
        yield b.Caption(_OVERLAP)
        yield b.tables(tables.periods_table("AUC in crisis windows", windows, settings))


def _described(study: Study, settings: Settings) -> b.Blocks:
    found = describe(study, settings)
    summaries = {"option": found.options, "declines": found.declines}
    yield b.Data(lambda: {"largest_declines": found.largest, "summaries": summaries})
    yield tables.largest_table(found)
    yield tables.options_table(found)
    yield tables.declines_table(found)
