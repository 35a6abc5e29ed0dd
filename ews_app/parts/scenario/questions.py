"""What the questions asked of a scenario share: their controls, and the preset that stands in for no shock."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ews.errors import EwsError
from ews.institutions.inputs import require_listed
from ews.institutions.listing import distinct_names
from ews.parameters import Settings
from ews.study import Study
from ews.text import capital
from ews_app import blocks as b
from ews_app.parts.scenario import bank_text, outcomes
from ews_app.parts.scenario.text import describe, example_note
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
from scenarios.questions.survival import run_risk
from scenarios.scenario import Scenario, from_settings

MOST_PRINTED = 100  # A terminal gets only the first rows of a longer table.
FIRST_PRINTED = 20


def require_institutions(study: Study, settings: Settings, purpose: str) -> None:
    """Reports alone are enough, and so are share prices with balance sheets."""
    if not takes_part(study, settings):
        require_listed(study, purpose)


def long_table(table: Table) -> b.Section:
    """A table of institutions, which may be thousands, with the code beside a name that repeats."""
    table = replace(table, frame=table.frame.assign(name=distinct_names(table.frame)))
    if len(table.frame) <= MOST_PRINTED:
        return b.only(~b.NOTE, table)
    note = f"The first {FIRST_PRINTED} of {len(table.frame):,}; --json has all. {table.note}"
    first = replace(table, frame=table.frame.head(FIRST_PRINTED), note=note)
    return b.only(~b.NOTE, b.only(b.DETAIL, table), b.only(b.TERMINAL, first))


def set_aside(own: Scenario, instead: str) -> b.Block:
    """For the top of a view that puts shocks of its own in the place of the user's."""
    told = f"This view sets aside {describe(own)}. {instead}"
    said = b.only(b.PAGE | b.TERMINAL, b.Text(told, lead="Not your shocks.")), b.only(b.JSON, b.Cautions(told))
    return None if own.empty else b.only(b.EVERYWHERE, *said)


def by_history(study: Study, settings: Settings) -> b.Block:
    try:
        factors = shock_history(study, settings).factors
    except EwsError:  # The question gives the reason, once its controls are drawn.
        factors = []
    own = from_settings(settings).scaled(dict.fromkeys(factors, 1))
    return set_aside(own, "Market moves from history, which hit everyone, take their place.")


def by_axes(study: Study, settings: Settings) -> b.Block:
    own = replace(from_settings(settings), parts=()).scaled(dict.fromkeys(map_axes(study, settings), 1))
    return set_aside(own, "The map's axes take their place.")


def asked(
    question: b.Content,
    *,
    limit: bool = True,
    example: bool = False,
    replaced: Callable[[Study, Settings], b.Block] = lambda *_: None,
) -> b.Content:
    """The question under its controls: the shocks, which outcome, whose, and if wanted its limit."""

    def content(study: Study, settings: Settings) -> b.Blocks:
        require_institutions(study, settings, "This question")
        yield replaced(study, settings)
        yield b.Custom("parts.scenario", "shocks")
        yield from _outcome_controls(study, settings, limit)
        used = or_example(study, settings) if example else settings
        yield b.Context(example_note(from_settings(used)) if used is not settings else "")
        for block in question(study, used):
            yield block
            if isinstance(block, b.Answer):
                yield _unlisted(study, used)

    return content


def _unlisted(study: Study, settings: Settings) -> b.Block:
    """Under an answer about the listed, what the scenario does to the banks that it leaves out."""
    if settings["outcome"] in BANK_OUTCOMES or settings["outcome_for"] or not takes_part(study, settings):
        return None
    told = bank_text.aside(risk := run_risk(study, None, settings))
    whose = "" if risk.scenario.empty else f"With {outcomes.called(risk.scenario)}: "
    return b.only(b.PAGE, b.Caption(f"{whose}{told} To ask about them, choose the outcome 'Banks sunk'."))


def outcome_widget(study: Study, settings: Settings) -> b.Widget:
    """Passing between the market's outcomes and the banks' drops the institution."""
    of_banks = settings["outcome"] in BANK_OUTCOMES

    def also(new: str) -> dict[str, Any]:
        return {"outcome_limit": None} | ({} if (new in BANK_OUTCOMES) == of_banks else {"outcome_for": ""})

    names = [*available(System.whole(study, settings).or_refusal()), settings["outcome"]]
    return b.Widget("outcome", {name: outcomes.label(name) for name in names}, also=also)


def _outcome_controls(study: Study, settings: Settings, limit: bool) -> b.Blocks:
    outcome = settings["outcome"]
    widgets = [outcome_widget(study, settings)]
    try:
        inquiry = Inquiry.of(study, settings)
        whom = dict(zip(inquiry.who["institution"], distinct_names(inquiry.who), strict=True))
        widgets.append(b.Widget("outcome_for", {"": capital(inquiry.everyone), **whom}))
        if limit and not (is_count(outcome) and settings["outcome_for"]):
            # A limit that is set is shown unchecked, so that a wrong one can be mended here.
            usual = settings["outcome_limit"]
            if usual is None:
                usual = round(chosen_limit(inquiry).value * (100 if is_share(outcome) else 1), 6)
            widgets.append(
                b.Widget("outcome_limit", label=f"Limit ({outcomes.limit_unit(outcome)})", shown=usual, typed=True)
            )
    except EwsError:  # The controls are drawn first, so that another outcome or institution can be chosen.
        yield b.Controls(*widgets)
        raise
    if outcome == "institutions":
        widgets.append(b.Widget("distress_pd", typed=True))
    yield b.Controls(*widgets)


def history_controls(title: str, study: Study, settings: Settings, *more: str, foot: bool = True) -> b.Section:
    def body() -> b.Blocks:
        usual = "Automatic" if settings["history_spread"] else f"Automatic: {levels(study, settings).spread or 'none'}"
        spreads = {"": usual, **{name: name for name in study.tables.get("indicators", ())}, NO_SPREAD: "None"}
        yield b.Controls(b.Widget("history_spread", spreads), "history_volatility_months", *more, typed=True)

    return b.fold(title, body, b.PAGE, foot=foot)
