"""Why a scenario's outcome is what it is, how sure that is, and what helps."""

from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario import document
from ews_app.parts.scenario.no_run import without_comfort
from ews_app.parts.scenario.outcomes import Units
from ews_app.parts.scenario.questions import asked, fold, named_apart
from ews_app.parts.scenario.text import institution_names, sector_names
from ews_app.topics.why import charts, tables, text
from scenarios import attribute, sensitivity, try_levers
from scenarios.questions.what_if import LEVERS


def content(study: Study, settings: Settings) -> b.Blocks:
    tabs = {"causes": causes, "assumptions": assumptions, "levers": levers}
    yield b.Tabs("why_view", {name: asked(tab, limit=tab is levers) for name, tab in tabs.items()})


def causes(study: Study, settings: Settings) -> b.Blocks:
    result = attribute(study, None, settings)
    units = Units.of(study, settings)
    parts = {"shock": text.shock_parts(result), "channel": text.channel_parts(result)}
    yield b.Data(lambda: document.attribution(result))
    yield b.Cautions(*result.warnings)
    yield without_comfort(text.causes_answer(result, units), settings)
    yield text.causes_figures(result, units)
    shocks = b.Chart(lambda: charts.waterfall(result, parts["shock"], units), "", "The change by shock", 110)
    channels = b.Chart(lambda: charts.waterfall(result, parts["channel"], units))
    yield b.Row(b.Card("Which shock?", shocks), b.Card("Through which channel?", channels))
    both = [tables.parts_table(result, kind, sizes, units) for kind, sizes in parts.items()]
    yield b.only(b.TERMINAL, *both)
    yield fold("The figures, and each institution's", lambda: [*both, *map(named_apart, tables.each(result, units))])


def assumptions(study: Study, settings: Settings) -> b.Blocks:
    result = sensitivity(study, None, settings)
    units = Units.of(study, settings)
    yield b.Data(lambda: {"assumptions": result.rows, "ranges": result.ranges})
    yield b.Cautions(*result.warnings)
    yield without_comfort(text.assumptions_answer(result, units), settings)
    yield text.assumptions_figures(result, units)
    yield b.Card("What if each assumption had the value shown?", b.Chart(lambda: charts.tornado(result, units)))
    whole = tables.ranges_table(result, units)
    yield b.only(b.TERMINAL, whole)
    near = b.Controls("assumption_range", typed=True), tables.near_table(result, units)
    yield fold("Every assumption", lambda: [whole, *near])


def levers(study: Study, settings: Settings) -> b.Blocks:
    sectors = b.Widget("supported_sectors", sector_names(study))
    named = b.Widget("supported_institutions", institution_names(study))
    yield b.adjust("Who is supported", b.Controls(sectors, named, across=2))
    result = try_levers(study, None, settings)
    units = Units.of(study, settings)
    yield b.Data(lambda: document.levers(result))
    yield b.Cautions(*result.warnings)
    yield without_comfort(text.levers_answer(result, units), settings)
    yield (figures := text.levers_figures(result, units))
    needed = figures.figures[-1]
    yield b.only(b.TERMINAL | b.NOTE, b.Text(f"{needed.value} {needed.note}.", brief=needed.label))
    yield b.Row(
        b.Card("What does each lever do?", b.Chart(lambda: charts.levers_chart(result, units))),
        b.Card("How large?", b.Controls(*LEVERS, across=1, typed=True)),
        widths=[3, 1],
    )
    table = tables.levers_table(result, units)
    yield b.only(b.TERMINAL, table)
    yield fold("The figures, and each institution's", lambda: [table, named_apart(tables.each_helped(result, units))])
