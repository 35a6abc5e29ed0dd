"""What it would take to breach a limit, and how likely that is."""

from functools import partial

from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.scenario import bands, document
from ews_app.parts.scenario.questions import asked, by_axes, by_history, history_controls, long_table
from ews_app.parts.scenario.standing import standing_sentence
from ews_app.topics.reverse import charts, tables
from ews_app.topics.reverse import text as reverse_text
from ews_app.topics.reverse.text import (
    NO_RUN,
    distribution_sentence,
    lacks_run,
    map_note,
    map_sentence,
    passed_over,
    plausible_sentence,
    reverse_sentence,
)
from scenarios import distribution, most_plausible, outcome_map, reverse_stress
from scenarios.engine.banks import reporting_banks
from scenarios.files import RUN_EXAMPLE, presets
from scenarios.history.moves import standing
from scenarios.questions.grid import map_axes
from scenarios.questions.reverse import ReverseTest
from scenarios.questions.survival import unreached
from scenarios.scenario import SHOCKS, from_settings

_FIRST = 12  # Institutions in the chart; the table has all.
_HISTORY = "Change the history behind these figures"


def content(study: Study, settings: Settings) -> b.Blocks:
    tabs = {
        "multiple": asked(multiple, example=True),
        "mix": asked(mix, replaced=by_history),
        "map": asked(mapped, replaced=by_axes),
        "distribution": asked(likelihood, replaced=by_history),
    }
    yield b.Tabs("reverse_view", tabs)


def on_paper(study: Study, settings: Settings) -> Settings:
    """Rates alone sink no bank, since none has to sell. With no run, the settings that count those under water."""
    outcome = settings["outcome"]
    if outcome not in ("banks_sunk", "banks_insolvent") or not lacks_run(outcome, from_settings(settings)):
        return settings
    marked = settings.updated({"outcome": "banks_underwater"})
    return marked if reporting_banks(study, settings)["marked"].any() else settings


def _with_a_run(study: Study, settings: Settings, result: ReverseTest) -> tuple[str, ReverseTest | None]:
    """Where rates breach nothing for want of a run: why, and the test again with a run on the banks under water."""
    shocks = result.scenario.shock_names
    if result.multiple is not None or "rates" not in shocks or not lacks_run(settings["outcome"], result.scenario):
        return "", None
    run = {"loss_runoff": presets()[RUN_EXAMPLE].shocks["loss_runoff"], "scenario_name": ""}
    settings = settings.updated(run | {"scaled_shocks": settings["scaled_shocks"] or shocks})
    if {"rates", "loss_runoff"} & set(unreached(reporting_banks(study, settings), from_settings(settings))):
        return (
            " That is no sign of safety: rates show in this outcome only with maturities, yields and a run.",
            None,
        )
    return f" {NO_RUN}", reverse_stress(study, None, settings)


def multiple(study: Study, settings: Settings) -> b.Blocks:
    names = [*from_settings(settings).shock_names, *(name for name in settings["scaled_shocks"] if name in SHOCKS)]
    if len(names) > 1:
        yield b.Controls(b.Widget("scaled_shocks", {name: SHOCKS[name].label for name in names}), across=2, below=True)
    result = reverse_stress(study, None, settings)
    yield b.Data(partial(document.reverse, result))
    yield b.Cautions(*result.warnings)
    unsold, with_run = _with_a_run(study, settings, result)
    yield b.Answer(reverse_sentence(result) + unsold, brief="What would it take?")
    if result.scenario.empty:
        return
    if with_run:
        result = with_run
        yield b.Data(lambda: {"with_a_run": document.reverse(result)})
        yield b.Answer(reverse_sentence(result), lead="With a run.", brief="With a run")
        yield b.Cautions(*result.warnings)
    table = tables.multiples_table(result)
    label = "Put the breaching shocks on the sliders"
    adopt = b.Custom("parts.scenario", "adopt", result.breaking, label) if result.multiple and result.breaking else None
    note = table.note
    if already := passed_over(result, _FIRST):
        note += f" The {already:,} that are in breach from the start are not drawn."
    first = b.Chart(lambda: charts.multiples_chart(result, _FIRST), note)
    nobody = b.Caption("No institution breaches the limit at any multiple in range.")
    yield b.Row(
        b.Section("As the scenario grows", lambda: [b.Chart(lambda: charts.curve_chart(result)), adopt], b.PAGE),
        b.Section("Who breaches first?", lambda: [first if table.frame["multiple"].notna().any() else nobody], b.PAGE),
    )
    yield b.fold("Every institution's multiple", lambda: [long_table(table)])


def mix(study: Study, settings: Settings) -> b.Blocks:
    yield history_controls(_HISTORY, study, settings, "history_from")
    result = most_plausible(study, None, settings)
    yield b.Data(lambda: document.plausible(result))
    yield b.Cautions(*result.warnings)
    yield b.Answer(
        plausible_sentence(result) + reverse_text.unsold(result), brief="Which market moves would breach the limit?"
    )
    if result.distance and result.breaking:
        yield b.Chart(lambda: charts.mix_chart(result))
        yield tables.mix_table(result)
        yield b.Custom("parts.scenario", "adopt", result.breaking)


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
    return [*first, b.only(b.TERMINAL, by_history(study, settings)), second]


def mapped(study: Study, settings: Settings) -> b.Blocks:
    drawn = dict(zip(("map_across", "map_up"), map_axes(study, settings), strict=True))

    def choose(name: str, new: str) -> dict[str, str]:
        return {axis: drawn[name] if shock == new else shock for axis, shock in drawn.items()} | {name: new}

    axes = (b.Widget(name, shown=shock, sets=partial(choose, name)) for name, shock in drawn.items())
    yield b.Controls(*axes, "map_reach", "map_steps", across=4, below=True)
    result = outcome_map(study, None, settings)
    yield b.Data(lambda: document.outcome_map(result))
    yield b.Cautions(*result.warnings)
    yield b.Answer(map_sentence(result))
    yield b.Chart(lambda: charts.map_chart(result), f"{map_note(result)} {charts.MAP_KEY}")
    yield b.only(b.TERMINAL, tables.map_grid_table(result))
    yield b.fold("The map's figures", lambda: [tables.map_table(result)], b.DETAIL)


def likelihood(study: Study, settings: Settings) -> b.Blocks:
    yield history_controls(
        _HISTORY, study, settings, "history_from", "scenario_draws", "scenario_blocks", "scenario_scaling", "seed"
    )
    result = distribution(study, None, settings)
    stands = standing(result.history, from_settings(settings))
    yield b.Data(lambda: document.distribution(result, stands))
    yield b.Cautions(*result.warnings)
    place = standing_sentence(stands, result.history)
    sentences = f"{distribution_sentence(result)}{reverse_text.unsold(result)} {place}"
    yield b.Answer(sentences.strip(), brief="How likely?")
    yield bands.tail(study, settings, result.limit.subject)
    yield b.Row(b.Chart(lambda: charts.tail_chart(result)), tables.percentiles_table(result), widths=[2, 1])
    yield b.Section("How unusual are the scenario's shocks?", lambda: [tables.standing_table(stands, result.history)])
    chances = tables.chances_table(result)
    yield b.fold(chances.title, lambda: [long_table(chances)])
