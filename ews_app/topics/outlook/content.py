"""The outlook: one country's, everyone's, and its record."""

from ews.errors import EwsError, MissingTable
from ews.outlook import outlook
from ews.outlook.assessment import Outlook
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.topics.outlook import charts, controls, tables, text
from ews_app.topics.outlook.document import document


def content(study: Study, settings: Settings) -> b.Blocks:
    yield controls.model()
    try:
        result = outlook(study, settings)
    except MissingTable:
        raise
    except EwsError:  # The choices must be there to be mended.
        yield controls.row(study, settings, None)
        raise
    yield controls.row(study, settings, result)
    yield b.Cautions(*result.warnings)
    yield b.Data(lambda: document(result))
    yield text.answer(result)
    if result.latest.score is not None:
        yield b.Figures(*text.figures(result))
    shaded = "Banking crises are shaded." if len(result.crises) else ""
    history = b.Chart(lambda: charts.score_chart(result), f"Each quarter as known then. {shaded}", title="The outlook")
    ranks = b.Chart(
        lambda: charts.heat_map(result), "Rank among all countries: higher is riskier, and blank is missing."
    )
    if result.latest.country in result.history["country"].array:
        yield b.Row(b.Card("The score, and its thresholds", history), b.Card("What drives it?", ranks))
    if drivers := text.drivers_sentence(result):
        yield b.only(b.NOTE, b.Text(drivers, brief="What drives it"))
    yield b.fold("The six predictors", lambda: [tables.predictors_table(result, settings)])
    if len(result.countries) > 1:
        yield b.fold("Who stands where?", lambda: _countries(result), b.EVERYWHERE)
    yield b.fold("How well has it done?", lambda: _record(result), b.EVERYWHERE)


def _countries(result: Outlook) -> b.Blocks:
    yield b.Text(text.countries_sentence(result), brief="All countries")
    yield b.Chart(lambda: charts.countries_chart(result))
    yield b.Section("", lambda: [tables.countries_table(result)], b.DETAIL)


def _record(result: Outlook) -> b.Blocks:
    yield b.Text(text.record_sentence(result), brief="Its record")
    detail = (tables.followed_table, tables.periods_table, tables.history_table)
    yield b.Section("", lambda: [table(result) for table in detail], b.DETAIL)
