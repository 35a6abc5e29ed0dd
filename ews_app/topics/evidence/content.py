"""Whether a signal's record survives other dates, periods, windows, horizons and levels."""

from ews.parameters import Settings
from ews.signals import OPTION
from ews.study import Study
from ews.warning import assess
from ews.warning.descriptives import describe
from ews.warning.dominance import against_other_windows
from ews.warning.grid import grid
from ews.warning.periods import crisis_windows, sub_samples
from ews_app import blocks as b
from ews_app.parts.signal import controls, document
from ews_app.parts.signal.charts import intervals_chart
from ews_app.parts.signal.tables import dominance_table
from ews_app.topics.evidence import tables, text
from ews_app.topics.evidence.charts import grid_chart

_NARROW = "These intervals take each date as independent, so they are too narrow."


def content(study: Study, settings: Settings) -> b.Blocks:
    """The paper's grid, windows and summaries are of the option, and mean nothing for another signal."""
    yield controls.events()
    yield b.Controls(controls.signal_choice(study), across=4)
    result = assess(study, settings)
    thirds = sub_samples(study, settings)
    cells = grid(study, settings) if result.subject.name == OPTION else None
    yield b.Cautions(*result.warnings, *(cells.warnings if cells else ()))
    yield text.answer(result, thirds)
    yield b.Figures(*text.figures(result, cells, settings))
    checks = b.Chart(
        lambda: intervals_chart(text.checks(result, thirds), "The AUC on other dates and periods"), _NARROW
    )
    if cells and cells.best:
        variants = b.Card("With other windows and declines", b.Chart(lambda: grid_chart(cells, result.by_level)))
        yield b.Row(b.Card("On other dates, and in each period", checks), variants)
    elif result.signal.evidence.events:
        yield checks
    yield b.fold("Each period, and the years before each crisis", lambda: _periods(study, settings))
    if cells:
        yield b.fold("Each window, horizon and level", lambda: _variants(study, settings))
        yield b.fold("Largest declines, and the option in figures", lambda: _described(study, settings))


def _periods(study: Study, settings: Settings) -> b.Blocks:
    thirds = sub_samples(study, settings)
    windows = crisis_windows(study, settings)
    yield b.Data(lambda: {"sub_samples": document.periods(thirds), "crisis_windows": document.periods(windows)})
    yield tables.periods_table("AUC in three sub-samples", thirds, settings)
    yield tables.period_criteria_table(thirds)
    overlap = "The windows overlap, and were picked for ending in a crisis: they are not independent tests."
    yield tables.periods_table("AUC in crisis windows", windows, settings, overlap)


def _variants(study: Study, settings: Settings) -> b.Blocks:
    cells = grid(study, settings)
    yield b.Data(lambda: {"grid": document.grid(cells)})
    yield tables.grid_table(cells, settings)
    title = "Criterion 3: against the other volatility windows"
    yield dominance_table(title, against_other_windows(study, settings), settings)


def _described(study: Study, settings: Settings) -> b.Blocks:
    found = describe(study, settings)
    summaries = {"option": found.options, "declines": found.declines}
    yield b.Data(lambda: {"largest_declines": found.largest, "summaries": summaries})
    yield tables.largest_table(found)
    yield tables.options_table(found)
    yield tables.declines_table(found)
