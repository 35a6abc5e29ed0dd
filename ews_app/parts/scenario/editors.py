"""The controls that describe a scenario."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ews.institutions.books import has_books
from ews.parameters import REGISTRY, Settings
from ews.text import capital
from ews_app.blocks import Caption, Controls, Text, Widget
from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound, controls, widget
from ews_app.parts.scenario.text import describe, in_force, institution_names, sector_names
from ews_app.shell.downloads import download
from ews_app.shell.file_box import one_file
from ews_app.shell.visit import Visit
from scenarios import Scenario, presets
from scenarios.engine.funding import SHARE_NAMES, sector_shares
from scenarios.files import (
    ASSUMPTIONS,
    RUN_ASSUMPTIONS,
    on_opening,
    read_scenario,
    scenario_toml,
    whole_changes,
    with_assumptions,
)
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.scenario import MAX_PARTS, SHOCKS, as_changes, from_settings

_NO_SHOCK = "No shock"


def _usual_sliders(visit: Visit) -> tuple[str, ...]:
    if visit.settings["outcome"] not in BANK_OUTCOMES:
        return "rates", "volatility", "haircut"
    if "uninsured_deposits" in visit.study.tables.get("balance_sheets", ()):
        return "rates", "uninsured_runoff", "run_half_life", "credit_loss"
    return "credit_loss", "deposit_runoff", "run_half_life", "rates"


def _own_name(settings: Settings) -> str:
    """A name that was typed outlasts any change of the shocks, and a preset's does not."""
    name = settings["scenario_name"]
    return "" if any(name == preset.name for preset in presets().values()) else name


def _control(visit: Visit, name: str, **how: Any) -> Widget:
    return Widget(name, also=lambda _: {"scenario_name": _own_name(visit.settings)} if name in SHOCKS else {}, **how)


def sliders(visit: Visit, names: Sequence[str] = ()) -> None:
    """With the whole scenario in words, if there is more to it than they show."""
    names = names or _usual_sliders(visit)
    with st.container(horizontal=True, gap="medium", key="shocks"):
        for name in names:
            widget(_control(visit, name))
        preset(visit)
    scenario = from_settings(visit.settings)
    more = scenario.targeted or scenario.parts or set(scenario.shocks) - set(names) or _own_name(visit.settings)
    show.text(Caption(in_force(scenario) if more else ""))


def preset(visit: Visit, example: Scenario | None = None) -> None:
    """It sets the sizes of the shocks, and leaves whom they hit. An `example` stands in for no shock."""
    known = {one.name: one.shocks for one in presets().values()}
    if example is None:
        known = {_NO_SHOCK: {}, **known}

    def changes(name: str | None) -> dict[str, Any]:
        if name is None:
            return {}
        sizes = {shock: known[name].get(shock, 0.0) for shock in SHOCKS}
        if name == _NO_SHOCK:
            return sizes | {"parts": [], "scenario_name": _own_name(visit.settings)}
        return sizes | {"scenario_name": _own_name(visit.settings) or name}

    now = example or from_settings(visit.settings)
    matching = next((name for name, sizes in known.items() if sizes == now.shocks and (sizes or now.empty)), None)
    st.selectbox("Preset", list(known), placeholder="Your own", **bound("preset", matching, changes))


def adopt(visit: Visit, scenario: Scenario, said: Text) -> None:
    """Beside what is `said` of a scenario that a question found, a button that makes it the present one."""
    changes = as_changes(scenario) | {"scenario_name": _own_name(visit.settings)}
    done = visit.settings.agrees(visit.settings.updated(changes))
    label = "Put these shocks on the sliders"
    words, button = st.columns([3, 1], vertical_alignment="center")
    words.markdown(plain(said.text))
    button.button(label, icon=":material/bolt:", on_click=visit.change, args=(changes,), disabled=done, width="stretch")


def everything(visit: Visit) -> None:
    """Every shock to type, whom they hit, the assumptions, and the scenario's file."""
    controls(Controls(*(_control(visit, name, typed=True, place="typed") for name in SHOCKS), across=5))
    targets = Widget("sectors", sector_names(visit.study)), Widget("institutions", institution_names(visit.study))
    controls(Controls(*targets, "scenario_name"))
    with st.container():
        _parts(visit, from_settings(visit.settings))
    names = [name for name in ASSUMPTIONS if name != "sector_shares"]
    if has_books(visit.study.tables):
        names += RUN_ASSUMPTIONS
    with (box := show.section("Assumptions")):
        if box.open:
            controls(Controls(*(Widget(name, typed=True, place="typed") for name in names), across=4))
    with (box := show.section("Assumed shares by sector")):
        if box.open:
            _sector_shares(visit)
    _files(visit)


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
        visit.change(whole_changes(scenario, visit.study))
        visit.notices = on_opening(scenario, visit.known.today)

    scenario = with_assumptions(visit.study, visit.settings)
    left, right = st.columns(2, gap="medium", vertical_alignment="center")
    with left:
        one_file("Load a scenario file", "scenario", load)
    with right:
        download("Save this scenario", scenario.name or "scenario", "toml", lambda: scenario_toml(scenario).encode())
