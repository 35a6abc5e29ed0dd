"""Why a scenario's outcome is what it is, how sure that is, and what helps."""

from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario import document
from ews_app.parts.scenario.questions import asked, long_table
from ews_app.parts.scenario.text import institution_names, sector_names
from ews_app.topics.why import charts, tables, text
from scenarios import attribute, sensitivity, try_levers
from scenarios.questions.what_if import LEVERS


def content(study: Study, settings: Settings) -> b.Blocks:
    tabs = {"causes": causes, "assumptions": assumptions, "levers": levers}
    yield b.Tabs("why_view", {name: asked(tab, limit=tab is levers, example=True) for name, tab in tabs.items()})


def causes(study: Study, settings: Settings) -> b.Blocks:
    result = attribute(study, None, settings)
    yield b.Data(lambda: document.attribution(result))
    yield b.Cautions(*result.warnings)
    yield b.Answer(text.attribution_sentence(result), brief="Why?")
    yield b.Chart(
        lambda: {"Which shock?": charts.shocks_chart(result), "Through which channel?": charts.bridge_chart(result)},
        f"{text.SHOCK_NOTE} {text.CHANNEL_NOTE}",
        "From baseline to stressed",
        17 * (max(len(result.shocks), len(result.channels)) + 2),
    )
    each = b.Section(
        "",
        lambda: map(long_table, tables.institutions_tables(result)),
        b.DETAIL if result.subject.institution else ~b.NOTE,
    )
    yield b.fold(
        "The figures, and each institution's", lambda: [tables.shocks_table(result), tables.bridge_table(result), each]
    )


def assumptions(study: Study, settings: Settings) -> b.Blocks:
    result = sensitivity(study, None, settings)
    yield b.Data(lambda: {"assumptions": result.rows, "ranges": result.ranges})
    yield b.Cautions(*result.warnings)
    yield b.Answer(text.sensitivity_sentence(result), brief="How sure?")
    yield b.Chart(lambda: charts.tornado_chart(result))
    yield tables.sensitivity_table(result)
    near = tables.near_table(result)
    yield b.fold(near.title, lambda: [b.Controls("assumption_range"), near])


def levers(study: Study, settings: Settings) -> b.Blocks:
    yield b.Controls(*LEVERS, below=True)
    result = try_levers(study, None, settings)
    tried = "; ".join(text.case_labels(result)[name].lower() for name in text.levers_tried(result))
    yield b.Data(lambda: document.levers(result))
    yield b.Cautions(*result.warnings)
    helped = f", for {result.supported.whom} only" if result.supported.targeted else ""
    yield b.Answer(f"{text.levers_sentence(result)} The levers{helped}: {tried}.", brief="What helps?")
    yield b.Chart(lambda: charts.levers_chart(result))
    yield tables.levers_table(result)
    whom = (
        b.Widget("supported_sectors", sector_names(study)),
        b.Widget("supported_institutions", institution_names(study)),
    )
    title = "Who is supported, and each institution's figures"
    yield b.fold(title, lambda: [b.Controls(*whom, across=2), long_table(tables.levers_institutions_table(result))])
