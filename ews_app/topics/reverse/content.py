"""What it would take to breach a limit, and how likely that is."""

from functools import partial
from typing import Any

from ews.errors import EwsError
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario import bands, document
from ews_app.parts.scenario.no_run import lacks_run
from ews_app.parts.scenario.outcomes import Units
from ews_app.parts.scenario.questions import asked, by_axes, by_history, fold, history_controls, named_apart, printed
from ews_app.parts.scenario.text import EXACTLY, describe
from ews_app.topics.reverse import charts, tables, text
from scenarios import distribution, most_plausible, outcome_map, reverse_stress
from scenarios.engine.banks import reporting_banks
from scenarios.files import RUN_EXAMPLE, presets
from scenarios.history.moves import standing
from scenarios.questions.grid import map_axes
from scenarios.questions.reverse import ReverseTest
from scenarios.questions.survival import unreached
from scenarios.scenario import SHOCKS, Scenario, from_settings

_HISTORY = "The history behind these figures"


def content(study: Study, settings: Settings) -> b.Blocks:
    tabs = {
        "multiple": asked(multiple),
        "mix": asked(mix, replaces=by_history),
        "map": asked(mapped, replaces=by_axes),
        "distribution": asked(likelihood, replaces=by_history),
    }
    yield b.Tabs("reverse_view", tabs)


def on_paper(study: Study, settings: Settings) -> Settings:
    """Rates alone sink no bank, since none has to sell. With no run, the settings that count those under water."""
    outcome = settings["outcome"]
    if outcome not in ("banks_sunk", "banks_insolvent") or not lacks_run(outcome, from_settings(settings)):
        return settings
    marked = settings.updated({"outcome": "banks_underwater"})
    return marked if reporting_banks(study, settings)["marked"].any() else settings


def _run() -> dict[str, Any]:
    return {"loss_runoff": presets()[RUN_EXAMPLE].shocks["loss_runoff"]}


def _with_a_run(study: Study, settings: Settings, result: ReverseTest) -> ReverseTest | None:
    """Where rates breach nothing for want of a run, the test again with a run on the banks under water."""
    shocks = result.scenario.shock_names
    if result.multiple is not None or "rates" not in shocks or not lacks_run(settings["outcome"], result.scenario):
        return None
    settings = settings.updated({**_run(), "scenario_name": "", "scaled_shocks": settings["scaled_shocks"] or shocks})
    if {"rates", "loss_runoff"} & set(unreached(reporting_banks(study, settings), from_settings(settings))):
        return None
    return reverse_stress(study, None, settings)


def _to_type(quoted: Scenario) -> b.Block:
    """The shocks that breach the limit. This is the one place where they are written."""
    said = b.Text(f"It takes {describe(quoted, EXACTLY)}.", brief="The shocks")
    return b.Custom("parts.scenario", "adopt", quoted, said, instead=said)


def multiple(study: Study, settings: Settings) -> b.Blocks:
    names = [*from_settings(settings).shock_names, *(name for name in settings["scaled_shocks"] if name in SHOCKS)]
    if len(names) > 1:
        growing = b.Widget("scaled_shocks", {name: SHOCKS[name].label for name in names})
        yield b.adjust("Let only some shocks grow", b.Controls(growing, across=1))
    units = Units.of(study, settings)
    result = reverse_stress(study, None, settings)
    yield b.Data(partial(document.reverse, result))
    if with_run := _with_a_run(study, settings, result):
        result = with_run
        yield b.Data(lambda: {"with_a_run": document.reverse(result)})
    yield b.Cautions(*result.warnings)
    yield text.answer_with_a_run(result, units, Scenario(_run())) if with_run else text.multiple_answer(result, units)
    if result.scenario.empty:
        return
    if result.multiple and result.quoted:
        yield _to_type(result.quoted)
    yield text.multiple_figures(result, units)
    first: b.Block = b.Caption("No institution breaches the limit at any multiple in range.")
    if result.institutions["multiple"].notna().any():
        first = b.Chart(lambda: charts.multiples_chart(result))
    curve = b.Chart(lambda: charts.curve_chart(result, units))
    yield b.Row(b.Card("As the scenario grows", curve), b.Card("Who breaches first?", first))
    table = named_apart(tables.multiples_table(result, units))
    yield printed(table)
    yield fold("Every institution's multiple", lambda: [table])


def mix(study: Study, settings: Settings) -> b.Blocks:
    yield history_controls(_HISTORY, study, settings, "history_from")
    result = most_plausible(study, None, settings)
    units = Units.of(study, settings)
    yield b.Data(lambda: document.plausible(result))
    yield b.Cautions(*result.warnings)
    yield text.mix_answer(result, units)
    if result.distance and result.quoted:
        yield _to_type(result.quoted)
        yield text.mix_figures(result, units)
        yield b.Card("How unusual is each move alone?", b.Chart(lambda: charts.mix_chart(result)))
        yield b.only(b.WORKBOOK | b.TERMINAL, tables.mix_table(result))


def both(study: Study, settings: Settings) -> b.Blocks:
    """The multiple and then the mix, whose own cautions are marked as such."""
    first = list(multiple(study, settings))
    told = {text for block in first if isinstance(block, b.Cautions) for text in block.texts}

    def marked(block: b.Block) -> b.Block:
        return (
            b.Cautions(*(f"In the mix: {t}" for t in block.texts if t not in told))
            if isinstance(block, b.Cautions)
            else block
        )

    nulls = ("distance", "shocks", "breaking")
    second = b.Section("", lambda: map(marked, mix(study, settings)), key="plausible", nulls=nulls)
    return [*first, second]


def mapped(study: Study, settings: Settings) -> b.Blocks:
    drawn = dict(zip(("map_across", "map_up"), map_axes(study, settings), strict=True))

    def choose(name: str, new: str) -> dict[str, str]:
        return {axis: drawn[name] if shock == new else shock for axis, shock in drawn.items()} | {name: new}

    axes = [b.Widget(name, shown=shock, sets=partial(choose, name)) for name, shock in drawn.items()]
    controls = b.Card("Which shocks?", b.Controls(*axes, "map_reach", "map_steps", across=1, typed=True))
    try:
        result = outcome_map(study, None, settings)
    except EwsError:
        yield controls
        raise
    units = Units.of(study, settings)
    yield b.Data(lambda: document.outcome_map(result))
    yield b.Cautions(*result.warnings)
    yield text.map_answer(result, units)
    yield text.map_figures(result, units)
    chart = b.Chart(lambda: charts.map_chart(result, units), "The line is the limit, and the diamond your scenario.")
    yield b.Row(b.Card("Where is the limit breached?", chart), controls, widths=[3, 1])
    yield b.only(b.TERMINAL, tables.map_grid_table(result, units))
    yield fold("The map's figures", lambda: [tables.map_table(result, units)])


def likelihood(study: Study, settings: Settings) -> b.Blocks:
    more = "history_from", "scenario_draws", "scenario_blocks", "scenario_scaling", "seed"
    yield history_controls(_HISTORY, study, settings, *more)
    result = distribution(study, None, settings)
    units = Units.of(study, settings)
    stands = standing(result.history, from_settings(settings))
    yield b.Data(lambda: document.distribution(result, stands))
    yield b.Cautions(*result.warnings)
    yield text.likelihood_answer(result, units)
    yield (figures := text.likelihood_figures(result, units))
    rare = " ".join(f"{figure.label} gives {figure.value} or worse." for figure in figures.figures[1:3])
    yield b.only(b.NOTE, b.Text(rare, brief="The tail"))
    yield b.Card("How often is it this bad?", b.Chart(lambda: charts.tail_chart(result, units)))
    yield bands.tail(study, settings, result.limit.subject)
    main = tables.percentiles_table(result, units), tables.standing_table(stands, result.history)
    yield b.only(b.TERMINAL, *main)
    chances = named_apart(tables.chances_table(result, units))
    yield fold("Percentiles, how rare your shocks are, and each institution's chance", lambda: [*main, chances])
