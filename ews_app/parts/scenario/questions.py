"""What the questions asked of a scenario share: their controls, and the preset that stands in for no shock."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ews.errors import EwsError
from ews.institutions.inputs import require_listed
from ews.institutions.listing import distinct_names
from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.study import Study
from ews.text import capital
from ews_app import blocks as b
from ews_app.parts.scenario import bank_text
from ews_app.parts.scenario.outcomes import Units
from ews_app.parts.scenario.text import describe, example_note, in_force
from ews_app.table import Table
from scenarios.engine.banks import takes_part
from scenarios.engine.outcomes import available
from scenarios.engine.system import System
from scenarios.files import or_example
from scenarios.history.moves import NO_SPREAD, levels, shock_history
from scenarios.outcomes import BANK_OUTCOMES, is_count, is_share
from scenarios.questions.grid import map_axes
from scenarios.questions.inquiry import Inquiry
from scenarios.questions.limits import chosen_limit
from scenarios.questions.plausible import held_part
from scenarios.questions.survival import run_risk
from scenarios.scenario import Scenario, from_settings

PRINTED = 10  # A terminal gets only the first rows of a longer table.
fold = partial(b.fold, outlets=b.DETAIL, foot=True)  # After the folds of controls, which come whatever fails.


def require_institutions(study: Study, settings: Settings, purpose: str) -> None:
    """Reports alone are enough, and so are share prices with balance sheets."""
    if not takes_part(study, settings):
        require_listed(study, purpose)


def named_apart(table: Table) -> Table:
    """A table of institutions, with the code beside a name that repeats."""
    return replace(table, frame=table.frame.assign(name=distinct_names(table.frame)))


def printed(table: Table) -> b.Section:
    """The first rows, for a terminal."""
    if len(table.frame) > PRINTED:
        note = f"The first {PRINTED} of {len(table.frame):,}; --json has all. {table.note}"
        table = replace(table, frame=table.frame.head(PRINTED), note=note)
    return b.only(b.TERMINAL, table)


def all_shocks(title: str) -> b.Section:
    return b.adjust(title, b.Custom("parts.scenario", "everything"))


def set_aside(own: Scenario, instead: str) -> b.Block:
    """For a view that puts shocks of its own in the place of the user's."""
    told = f"This view sets aside {describe(own)}. {instead}"
    said = b.only(b.PAGE | b.TERMINAL, b.Caption(told)), b.only(b.JSON, b.Cautions(told))
    return None if own.empty else b.only(b.EVERYWHERE, *said)


def _in_place_of(own: Scenario, held: Scenario) -> b.Block:
    holding = "" if held.empty else f"It keeps {describe(held)}."
    if own.empty:
        return b.Context(f"This view keeps {describe(held)}.") if holding else None
    return set_aside(own, holding)


def by_history(study: Study, settings: Settings) -> b.Block:
    """Which of the user's shocks give way to market moves from history."""
    try:
        history = shock_history(study, settings)
    except EwsError:  # The question gives the reason, once its controls are drawn.
        return None
    scenario = from_settings(settings)
    return _in_place_of(scenario.scaled(dict.fromkeys(history.factors, 1)), held_part(scenario, history)[0])


def by_axes(study: Study, settings: Settings) -> b.Block:
    scenario = from_settings(settings)
    axes = map_axes(study, settings)
    held = replace(scenario, shocks={name: size for name, size in scenario.shocks.items() if name not in axes})
    return _in_place_of(replace(scenario, parts=()).scaled(dict.fromkeys(axes, 1)), held)


def asked(
    question: b.Content, *, limit: bool = True, replaces: Callable[[Study, Settings], b.Block] | None = None
) -> b.Content:
    """The question under one row of controls. Unless it `replaces` some shocks, a preset stands in for none."""

    def content(study: Study, settings: Settings) -> b.Blocks:
        require_institutions(study, settings, "This question")
        yield all_shocks("Shocks, targets, assumptions and files")
        used = settings if replaces else or_example(study, settings)
        scenario = from_settings(used)
        example = None if used is settings else scenario
        widgets = [b.Controls(one, across=1) for one in _outcome_widgets(study, settings, limit)]
        yield b.Row(b.Custom("parts.scenario", "preset", example), *widgets)
        if replaces:
            yield replaces(study, settings)
        else:
            yield b.Context(example_note(example) if example else in_force(scenario))
        for block in question(study, used):
            yield block
            if isinstance(block, b.Figures):
                yield b.only(b.PAGE, *passed_over(study, used))

    return content


def passed_over(study: Study, settings: Settings) -> b.Blocks:
    """Beside an answer about the listed, what the scenario does to the banks with reports."""
    if settings["outcome"] in BANK_OUTCOMES or settings["outcome_for"] or not takes_part(study, settings):
        return
    if bank_text.gravest([risk := run_risk(study, None, settings)]):
        yield b.Caption(f"Under the whole scenario, {bank_text.aside(risk)} Choose an outcome of banks for more.")


def outcome_widget(study: Study, settings: Settings, offered: Collection[str] = ()) -> b.Widget:
    """A change drops the limit, whose unit it changes; and the institution, if it is to the other group."""
    of_banks = settings["outcome"] in BANK_OUTCOMES

    def also(new: str) -> dict[str, Any]:
        return {"outcome_limit": None} | ({} if (new in BANK_OUTCOMES) == of_banks else {"outcome_for": ""})

    names = [name for name in available(System.whole(study, settings).or_refusal()) if not offered or name in offered]
    labels = {name: setting("outcome", name) for name in [*names, settings["outcome"]]}
    return b.Widget("outcome", labels, also=also)


def _outcome_widgets(study: Study, settings: Settings, limit: bool) -> list[b.Widget]:
    """What is set is shown unchecked, so that it can be mended here. The question then says what is wrong."""
    outcome = settings["outcome"]
    whom = {"": "Everyone"}
    shown = settings["outcome_limit"]
    with suppress(EwsError):
        inquiry = Inquiry.of(study, settings)
        whom = {"": capital(inquiry.everyone)}
        whom |= dict(zip(inquiry.who["institution"], distinct_names(inquiry.who), strict=True))
        if limit and shown is None:
            shown = round(chosen_limit(inquiry).value * (100 if is_share(outcome) else 1), 6)
    widgets = [outcome_widget(study, settings), b.Widget("outcome_for", whom)]
    if limit and not (is_count(outcome) and settings["outcome_for"]):
        label = f"Limit ({Units.of(study, settings).typed_in})"
        widgets.append(b.Widget("outcome_limit", label=label, shown=shown, typed=True))
    if outcome == "institutions":
        widgets.append(b.Widget("distress_pd", typed=True))
    return widgets


def history_controls(title: str, study: Study, settings: Settings, *more: str) -> b.Section:
    def body() -> b.Blocks:
        usual = "Automatic" if settings["history_spread"] else f"Automatic: {levels(study, settings).spread or 'none'}"
        spreads = {"": usual, **{name: name for name in study.tables.get("indicators", ())}, NO_SPREAD: "None"}
        yield b.Controls(b.Widget("history_spread", spreads), "history_volatility_months", *more, typed=True)

    return b.fold(title, body, b.PAGE, foot=True)
