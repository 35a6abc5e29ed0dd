"""Who fails in which round under a scenario, who lends to whom, and what each failure alone would cost."""

from typing import Any

from ews.money import Money
from ews.network.exposures import network
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.tables import left_out_table
from ews_app.parts.scenario.document import scenario_json
from ews_app.parts.scenario.questions import all_shocks, fold, printed
from ews_app.parts.scenario.text import in_force
from ews_app.topics.contagion import charts, tables, text
from scenarios.questions.contagion import Contagion, contagion, failures_by_credit_loss


def content(study: Study, settings: Settings) -> b.Blocks:
    found = network(study, settings)  # Without one, the reason stands alone.
    yield b.Custom("parts.scenario", "sliders", ("credit_loss", "deposit_runoff", "least_loss"))
    yield all_shocks("More shocks, targets, assumptions and files")
    result = contagion(study, None, settings)
    money = Money.of(study, settings)
    fails = result.failed_directly > 0
    yield b.Data(lambda: _document(result))
    yield b.Cautions(*result.warnings)
    yield b.Context(in_force(result.scenario), implied=True)
    yield text.answer(result)
    yield text.figures(result)
    if result.unreached:
        yield b.only(b.PAGE | b.TERMINAL, result.unreached)
    title = "Failures as credit losses grow"
    curve = b.Chart(
        lambda: charts.curve_chart(result, failures_by_credit_loss(study, settings)), title=title if fails else ""
    )
    if fails:
        beside = b.Card("Where does the capital go?", b.Chart(lambda: charts.bridge_chart(result, money)))
    else:
        beside = b.Card("Whose failure would cost the others most?", b.Chart(lambda: charts.alone_chart(result, money)))
    yield b.Row(b.Card("How many fail as credit losses grow?", curve), beside)
    rounds = tables.rounds_table(result)
    alone = tables.alone_table(result, settings, money)
    yield b.only(b.TERMINAL | b.NOTE, b.NoteTable(rounds))
    yield printed(alone)
    yield b.Section("", lambda: [tables.curve_table(result, failures_by_credit_loss(study, settings))], b.WORKBOOK)

    def every_bank() -> b.Blocks:
        yield b.Controls("compared_loss", typed=True)
        yield rounds
        yield tables.bridge_table(result, money)
        yield tables.every_table(result, money)
        yield left_out_table(result.left_out, "Not in the network")

    yield fold("Who fails in which round", every_bank)
    yield fold("What each failure alone would cost", lambda: [b.Controls("failure_loss", typed=True), alone])
    yield fold(
        "Who lends to whom", lambda: [b.Chart(lambda: charts.matrix_chart(result, found), charts.matrix_note(result))]
    )


def point(study: Study, settings: Settings) -> b.Blocks:
    """For the briefing's finding, if any bank fails."""
    if (result := contagion(study, None, settings)).failed_directly:
        yield b.BriefingSentence("Contagion", text.answer(result).whole)


def _document(result: Contagion) -> dict[str, Any]:
    counts = [name for name in result.institutions if name.endswith(("round", "brings_down"))]
    return {
        "scenario": scenario_json(result.scenario),
        "date": result.date,
        "exposures": {"date": result.as_at, "estimated": result.estimated},
        "failed_directly": result.failed_directly,
        **vars(result.chosen),
        "compared": vars(result.compared),
        "bridge": result.bridge,
        "institutions": result.institutions.astype(dict.fromkeys(counts, "Int64")),
        "left_out": result.left_out,
    }
