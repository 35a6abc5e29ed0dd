"""Choose the scenarios to compare."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound
from ews_app.parts.scenario.text import in_force
from ews_app.shell.file_box import one_file
from ews_app.shell.visit import Visit
from scenarios import Scenario, presets
from scenarios.files import on_opening, read_scenario, with_assumptions
from scenarios.questions.comparison import MOST, compared
from scenarios.scenario import scenario_document


def _as_compared(scenarios: Sequence[Scenario]) -> dict[str, Any]:
    return {"compared": [scenario_document(scenario) for scenario in scenarios]}


def _kept(visit: Visit) -> list[Scenario]:
    """While the list is only the presets that stand in for one, the first addition starts it afresh."""
    return compared(visit.settings) if visit.settings["compared"] else []


def _assuming(visit: Visit, scenario: Scenario) -> Scenario:
    """With the assumptions in force, which a scenario in the list no longer follows."""
    return replace(scenario, parameters=with_assumptions(visit.study, visit.settings).parameters)


def add_preset(visit: Visit) -> None:
    known = {preset.name: preset for preset in presets().values()}
    kept = _kept(visit)
    adding = bound(
        "compared_preset", None, lambda name: _as_compared([*kept, _assuming(visit, known[name])]) if name else {}
    )
    full = len(kept) >= MOST
    hint = "Remove one first" if full else "Choose"
    st.selectbox("Add a preset", list(known), index=None, placeholder=hint, disabled=full, **adding)


def add_own(visit: Visit) -> None:
    kept = _kept(visit)
    own = with_assumptions(visit.study, visit.settings)
    changes = _as_compared([*kept, replace(own, name=own.name or f"Scenario {len(kept) + 1}")])
    with st.container(height="stretch", vertical_alignment="bottom"):
        label = "Add the scenario on the sliders"
        st.button(
            label,
            icon=":material/add:",
            on_click=visit.change,
            args=(changes,),
            disabled=len(kept) >= MOST or own.empty,
        )


def listing(visit: Visit) -> None:
    def add_file(name: str, content: bytes) -> None:
        scenario = read_scenario(name, content)
        visit.change(_as_compared([*_kept(visit), scenario]))
        visit.notices = on_opening(scenario, visit.known.today)

    chosen = _kept(visit) or [_assuming(visit, scenario) for scenario in compared(visit.settings)]
    for at, scenario in enumerate(chosen):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(in_force(scenario)), width="stretch")
            rest = _as_compared(chosen[:at] + chosen[at + 1 :])
            st.button(
                "Remove",
                f"remove:{at}",
                icon=":material/close:",
                on_click=visit.change,
                args=(rest,),
                disabled=len(chosen) == 1,
            )
    if len(_kept(visit)) < MOST:
        one_file("Add a scenario file", "compared", add_file)
