"""Choose the scenarios to compare."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from ews_app.outlets.page import show
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound
from ews_app.parts.scenario.editors import further_shocks, sliders
from ews_app.shell.file_box import one_file
from ews_app.shell.visit import Visit
from ews_app.topics.compare.text import definition
from scenarios import Scenario, presets
from scenarios.files import read_scenario
from scenarios.questions.comparison import MOST, compared
from scenarios.scenario import from_settings, scenario_document


def _as_compared(scenarios: Sequence[Scenario]) -> dict[str, Any]:
    return {"compared": [scenario_document(scenario) for scenario in scenarios]}


def cards(visit: Visit) -> None:
    chosen = compared(visit.settings)
    for at, (column, scenario) in enumerate(zip(st.columns(MOST), chosen, strict=False)):
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            st.markdown(f"**{plain(scenario.name or f'Scenario {at + 1}')}**  \n{plain(definition(scenario))}")
            removal: dict[str, Any] = {
                "on_click": visit.change,
                "args": (_as_compared(chosen[:at] + chosen[at + 1 :]),),
            }
            st.button(
                "Remove", f"remove:{at}", icon=":material/close:", type="tertiary", disabled=len(chosen) == 1, **removal
            )


def add(visit: Visit) -> None:
    """While the list is only the presets that stand in for one, the first addition starts it afresh."""
    kept = compared(visit.settings) if visit.settings["compared"] else []
    own = from_settings(visit.settings)
    full = len(kept) >= MOST
    known = {preset.name: preset for preset in presets().values()}

    def add_own() -> None:
        now = from_settings(visit.settings)
        visit.change(_as_compared([*kept, replace(now, name=now.name or f"Scenario {len(kept) + 1}")]))

    def add_file(name: str, content: bytes) -> None:
        visit.change(_as_compared([*kept, read_scenario(name, content)]))

    hint = "Add up to four." if kept else "What you add takes the place of the examples above."
    show.caption("The comparison is full: remove one to add another." if full else hint)
    sliders(visit)
    further_shocks(visit)
    left, right = st.columns(2, gap="medium", vertical_alignment="bottom")
    left.button("Add the scenario on the sliders", icon=":material/add:", on_click=add_own, disabled=full or own.empty)
    adding = bound("compared_preset", None, lambda name: _as_compared([*kept, known[name]]) if name else {})
    right.selectbox("Or add a preset", list(known), index=None, disabled=full, **adding)
    if not full:
        one_file("Or add a scenario file", "compared", add_file)
