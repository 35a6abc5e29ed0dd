"""The controls that describe a scenario."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ews.institutions.books import has_books
from ews.parameters import REGISTRY
from ews.text import capital
from ews_app.blocks import Controls, Text, Widget
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound, controls, widget
from ews_app.parts.scenario.text import describe, institution_names, sector_names, whole_scenario
from ews_app.shell.file_box import one_file
from ews_app.shell.visit import Visit
from ews_app.table import Table
from scenarios import Scenario, presets
from scenarios.engine.funding import SHARE_NAMES, sector_shares
from scenarios.files import ASSUMPTIONS, RUN_ASSUMPTIONS, read_scenario, scenario_toml, with_assumptions
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.scenario import MAX_PARTS, SHOCKS, as_changes, from_settings


def _main(visit: Visit) -> tuple[str, ...]:
    """The sliders that are always in view."""
    if visit.settings["outcome"] not in BANK_OUTCOMES:
        return "rates", "volatility", "haircut"
    uninsured = "uninsured_deposits" in visit.study.tables.get("balance_sheets", ())
    return "rates", "uninsured_runoff" if uninsured else "deposit_runoff", "run_half_life", "credit_loss"


def shocks(visit: Visit, main: tuple[str, ...] = ()) -> None:
    """`main` names the sliders in view, for a page that needs others than the usual."""
    sliders(visit, main)
    with (box := show.section("More shocks, targets, assumptions and files")):
        if box.open:
            further_shocks(visit, main)
            st.markdown("**Assumptions**")
            named = (name for name in ASSUMPTIONS if name != "sector_shares")
            controls(Controls(*(Widget(name, typed=REGISTRY[name].default is None) for name in named), across=4))
            if has_books(visit.study.tables):
                st.markdown("**Runs, capital and support**")
                named = (name for name in RUN_ASSUMPTIONS if name not in (main or _main(visit)))
                controls(Controls(*(Widget(name, typed=name == "unlisted_spread") for name in named), across=4))
            with (shares := show.section("Assumed shares by sector")):
                if shares.open:
                    _sector_shares(visit)
            _files(visit)


def sliders(visit: Visit, main: tuple[str, ...] = ()) -> None:
    with st.container(horizontal=True, gap="medium", key="shocks"):
        for name in main or _main(visit):
            widget(_shock(name))
        _presets(visit)
    show.text(Text(whole_scenario(from_settings(visit.settings)), lead="The whole scenario."))


def _sector_shares(visit: Visit) -> None:
    """A sector follows the general share until it is given another, and again once that is cleared or the same."""

    def changes(sector: str, name: str, share: float | None) -> dict[str, Any]:
        given = sector_shares(visit.settings)
        own = given.setdefault(sector, {})
        if share is None or share == visit.settings[name]:
            own.pop(name, None)
        else:
            own[name] = share
        return {"sector_shares": {sector: shares for sector, shares in given.items() if shares}}

    show.caption("Used only for institutions whose balance sheets do not give the amount.")
    given = sector_shares(visit.settings)
    widgets = (
        Widget(
            name,
            label=f"{plain(sector)}: {REGISTRY[name].label.lower()}",
            shown=given.get(sector, {}).get(name, visit.settings[name]),
            typed=True,
            sets=partial(changes, sector, name),
            place=f"sector:{sector}",
        )
        for sector in sector_names(visit.study)
        for name in SHARE_NAMES
    )
    controls(Controls(*widgets, across=2))


def _shock(name: str) -> Widget:
    return Widget(name, also=lambda _: {"scenario_name": ""} if name in SHOCKS else {})


def adopt(visit: Visit, scenario: Scenario, label: str = "Put these shocks on the sliders") -> None:
    """Make a scenario that a question found the present one, on every page."""
    changes = as_changes(scenario)
    about = "The page What if then shows them in full."
    done = visit.settings.agrees(visit.settings.updated(changes))
    st.button(label, icon=":material/bolt:", on_click=visit.change, args=(changes,), disabled=done, help=about)


def quick_table(_: Visit, table: Table, most_rows: int) -> None:
    show.quick_table(table, most_rows)


def _presets(visit: Visit) -> None:
    known = {"No shock": Scenario(), **{preset.name: preset for preset in presets().values()}}
    plain_shocks = not any(visit.settings[name] for name in ("sectors", "institutions", "parts"))
    sizes = {name: size for name in SHOCKS if (size := visit.settings[name])}
    matching = next((name for name, preset in known.items() if plain_shocks and preset.shocks == sizes), None)
    arguments = bound("preset", matching, lambda name: as_changes(known[name]) if name else {})
    st.selectbox("Preset", list(known), placeholder="Your own", **arguments)


def further_shocks(visit: Visit, main: tuple[str, ...] = ()) -> None:
    others = [_shock(name) for name in SHOCKS if name not in (main or _main(visit))]
    controls(Controls(*others, across=4))
    targets = Widget("sectors", sector_names(visit.study)), Widget("institutions", institution_names(visit.study))
    controls(Controls(*targets, "scenario_name"))
    with st.container():
        _parts(visit, from_settings(visit.settings))


def _parts(visit: Visit, scenario: Scenario) -> None:
    """The sliders edit one part at a time; the others wait in a list."""
    on_sliders = replace(scenario, parts=(), name="")

    def arranged(sliders: Scenario, kept: list[Scenario]) -> dict[str, Any]:
        parts = [part for part in kept if part.shocks]
        return {"on_click": visit.change, "args": (as_changes(replace(sliders, parts=parts, name=scenario.name)),)}

    for position, part in enumerate(scenario.parts):
        rest = [*scenario.parts[:position], *scenario.parts[position + 1 :]]
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Part {position + 1}.** " + plain(capital(describe(part))), width="stretch")
            st.button("Edit", f"part:edit:{position}", icon=":material/edit:", **arranged(part, [*rest, on_sliders]))
            st.button("Remove", f"part:remove:{position}", icon=":material/close:", **arranged(on_sliders, rest))
    st.button(
        "Keep these shocks, and add another part",
        icon=":material/add:",
        help="Frees the sliders for shocks to other sectors or institutions. Where parts overlap, they add up.",
        disabled=not on_sliders.shocks or len(scenario.parts) >= MAX_PARTS,
        **arranged(Scenario(), [*scenario.parts, on_sliders][:MAX_PARTS]),
    )


def _files(visit: Visit) -> None:
    def load(name: str, content: bytes) -> None:
        scenario = read_scenario(name, content)
        visit.change(as_changes(scenario))
        visit.notices = scenario.warnings

    left, right = st.columns(2, gap="medium", vertical_alignment="center")
    with left:
        one_file("Load a scenario file", "scenario", load)
    right.download_button(
        "Save this scenario",
        partial(scenario_toml, with_assumptions(visit.settings)),
        "scenario.toml",
        on_click="ignore",
        icon=":material/save:",
    )
