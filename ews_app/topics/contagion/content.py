"""Who fails in which round under a scenario, who lends to whom, and what each failure alone would cost."""

from functools import partial
from typing import Any

from ews.network.exposures import SPREAD_THINLY, network
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.charts import Figure
from ews_app.parts.institutions.tables import left_out_table
from ews_app.parts.scenario.document import scenario_json
from ews_app.topics.contagion import charts, tables, text
from scenarios.questions.contagion import Contagion, contagion, failures_by_credit_loss

ON_PAGE = 10
IN_NOTE = 5


def content(study: Study, settings: Settings) -> b.Blocks:
    network(study, settings)  # Without one, the reason stands alone.
    yield b.adjust("Further assumptions", b.Controls("compared_loss", "failure_loss", typed=True))
    yield b.Custom("parts.scenario", "shocks", ("credit_loss", "deposit_runoff", "least_loss"))
    result = contagion(study, None, settings)
    yield b.Data(lambda: _document(result))
    yield b.Cautions(*result.warnings)
    yield b.Context(text.context(result), implied=True)
    yield b.Answer(text.sentence(result), brief="How far would defaults spread?")
    yield b.Figures(*text.headline(result))
    weakest = text.weakest(result)
    if result.estimated:
        weakest += f" {SPREAD_THINLY}"
    fails = result.failed_directly > 0
    yield b.Text(weakest, lead="The weakest assumption.", brief="The weakest assumption" if fails else "")
    yield b.Section("", partial(_losses, study, settings, result), b.DETAIL | b.NOTE if fails else b.DETAIL)
    if fails:  # Otherwise the briefing's note has only the answer and the costliest failure.
        yield b.Section("", lambda: [b.NoteTable(tables.alone_table(result, settings, IN_NOTE))], b.NOTE)
        yield b.Section("Who fails in which round?", partial(text.rounds, result))
    yield b.Section("What would each failure alone cost?", partial(_alone, settings, result), b.EVERYWHERE)
    yield b.Section("Who lends to whom?", partial(_matrix, study, settings, result), b.PAGE)
    yield b.only(b.TERMINAL, tables.bridge_table(result))
    every = (tables.bridge_table, tables.every_table, partial(tables.alone_table, settings=settings))
    yield b.fold(
        "Every bank's figures, and who was left out",
        lambda: [*(table(result) for table in every), left_out_table(result.left_out, "Not in the network")],
        b.DETAIL,
    )


def point(study: Study, settings: Settings) -> b.Blocks:
    """For the briefing's finding, if any bank fails."""
    if (result := contagion(study, None, settings)).failed_directly:
        yield b.BriefingSentence("Contagion", text.sentence(result))


def _losses(study: Study, settings: Settings, result: Contagion) -> b.Blocks:
    curve = failures_by_credit_loss(study, settings)
    title = "Failures as credit losses grow"
    note = text.curve_note(result)

    def panels() -> dict[str, Figure]:
        bridge = {} if result.scenario.empty else {"Where the capital goes": charts.bridge_chart(result)}
        return {title: charts.curve_chart(result, curve), **bridge}

    yield b.Chart(panels, note, "Contagion between banks", 130)
    yield b.only(b.WORKBOOK, tables.curve_table(result, curve))


def _alone(settings: Settings, result: Contagion) -> b.Blocks:
    if not result.scenario.empty:
        yield b.Text(text.alone_sentence(result), brief="One failure alone")
    yield b.only(~b.NOTE, tables.alone_table(result, settings, ON_PAGE))


def _matrix(study: Study, settings: Settings, result: Contagion) -> b.Blocks:
    yield b.Chart(lambda: charts.matrix_chart(result, network(study, settings)), charts.matrix_note(result))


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
