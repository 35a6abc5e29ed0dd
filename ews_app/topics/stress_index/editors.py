"""Edit the index's segments and weights, and build indicators for it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from ews.errors import InputError, quoted
from ews.parameters import lookup
from ews.stress_index.builders import BUILDERS, MOST_DAYS, build, sources
from ews.stress_index.edits import Edits, applied, differences, is_number, read_edits, read_mapping
from ews.stress_index.inputs import SEGMENT_FIELDS, edited_segments, recipes, unedited_segments
from ews.stress_index.shocked import RULES
from ews_app.charts import lines
from ews_app.outlets.page import show
from ews_app.outlets.page.editing import cell_text, editor, fits_in_link
from ews_app.outlets.page.markdown import plain
from ews_app.outlets.page.widgets import bound
from ews_app.shell import studies
from ews_app.shell.visit import Visit


def _weights_for(visit: Visit, segments: list[str]) -> dict[str, float]:
    """The weights in force, for these segments. One that has none takes the others' mean."""
    given = {name: w for name, w in read_mapping(visit.settings, "segment_weights").items() if is_number(w) and w >= 0}
    usual = sum(given.values()) / len(given) if given else 1
    return {name: float(given.get(name, usual)) for name in segments}


def _weights_change(weights: Mapping[str, float]) -> dict[str, Any]:
    equal = len(set(weights.values())) < 2 and any(weights.values())
    return {"segment_weights": None if equal else dict(weights)}


def _change_segments(visit: Visit, changes: Mapping[str, Any]) -> None:
    """Apply changes that may add or remove a segment, and keep the weights in step."""
    names = edited_segments(visit.study, visit.settings.updated(changes))["segment"].unique()
    visit.change({**changes, **_weights_change(_weights_for(visit, list(names)))})


def weights_editor(visit: Visit) -> None:
    weights = _weights_for(visit, list(edited_segments(visit.study, visit.settings)["segment"].unique()))
    if not weights:
        return

    def changed(name: str, new: float) -> dict[str, Any]:
        return _weights_change({**weights, name: new})

    with st.container(horizontal=True):
        for name, weight in weights.items():
            state = bound(f"weight:{name}", weight, partial(changed, name))
            st.number_input(f"Weight of {plain(name)}", 0.0, step=0.5, format="%g", width=220, **state)
    show.caption("Weights are relative: 2, 1 and 1 give 50%, 25% and 25%.")


def apply_segments(visit: Visit, edited: pd.DataFrame) -> None:
    rows = {
        row["indicator"]: {field: cell_text(row[field]) for field in SEGMENT_FIELDS}
        for row in edited.to_dict("records")
        if cell_text(row["segment"])
    }
    edits: Edits = differences(unedited_segments(visit.study, visit.settings), rows)
    if not fits_in_link(edits):
        built = recipes(visit.settings)
        own = [{"indicator": name, **row} for name, row in rows.items() if name not in built]
        table = pd.DataFrame(own, dtype="str") if own else None
        visit.open(visit.study.with_tables(segments=table), keep_settings=True)
        edits = {name: edit for name, edit in edits.items() if name in built}
    _change_segments(visit, {"segment_edits": edits})


def segments_editor(visit: Visit) -> None:
    before = unedited_segments(visit.study, visit.settings)
    rows = applied(before, read_edits(visit.settings, "segment_edits", SEGMENT_FIELDS))
    names = dict.fromkeys([*before, *visit.study.tables.get("indicators", []), *rows])
    if not names:
        show.caption("The study has no indicators yet. You can build some below.")
        return
    records = [{"indicator": name, "stress_when": "high", **rows.get(name, {})} for name in names]
    columns = {
        "indicator": st.column_config.TextColumn("Indicator", disabled=True),
        "segment": st.column_config.TextColumn("Segment", max_chars=60),
        "stress_when": st.column_config.SelectboxColumn("Stress when it is", options=["high", "low"], required=True),
        "moves_with": st.column_config.SelectboxColumn(
            "Moved in scenarios by", options=list(RULES), format_func=lambda shock: lookup(str(shock)).label
        ),
    }
    show.caption("Type any name for a segment. Clear an indicator's segment to leave it out of the index.")
    frame = pd.DataFrame(records, columns=list(columns)).astype("str")
    editor("segments", frame, columns, partial(apply_segments, visit), grows=False)


def _add(visit: Visit, name: str, recipe: dict[str, Any]) -> None:
    built = recipes(visit.settings)
    if not name or not recipe["segment"]:
        raise InputError("Give the indicator a name and a segment.")
    if name in built or name in visit.study.tables.get("indicators", []):
        raise InputError(f"There is an indicator {quoted(name)} already. Choose another name.")
    _change_segments(visit, {"built_indicators": {**built, name: recipe}})


def _remove(visit: Visit, name: str) -> None:
    def without(parameter: str) -> dict[str, Any]:
        return {key: value for key, value in read_mapping(visit.settings, parameter).items() if key != name}

    try:
        _change_segments(visit, {parameter: without(parameter) for parameter in ("built_indicators", "segment_edits")})
    except InputError as error:
        visit.error = str(error)


def _new_indicator(visit: Visit) -> None:
    labels = {key: f"{column} ({table.replace('_', ' ')})" for key, (table, column) in sources(visit.study).items()}
    touching: dict[str, Any] = {"on_change": visit.touch}
    left, right = st.columns([3, 1])
    kind = left.selectbox(
        "Kind of indicator", list(BUILDERS), format_func=lambda kind: BUILDERS[kind].label, **touching
    )
    builder = BUILDERS[kind]
    days = right.number_input("Window (days)", 1, MOST_DAYS, builder.days, key=f"days:{kind}", **touching)
    inputs = [
        column.selectbox(role, list(labels), None, labels.__getitem__, f"input:{kind}:{role}", **touching)
        for column, role in zip(st.columns(len(builder.inputs)), builder.inputs, strict=True)
    ]
    show.caption(builder.about)
    if None in inputs:
        return
    recipe = {"kind": kind, "inputs": inputs, "days": days}
    preview = build(visit.known, builder.label, recipe)
    if preview.empty:
        raise InputError("These series share too few days to build the indicator from. Choose others.")
    show.chart(lines(preview.to_frame(), "New indicator", value_format=".3~g", zero=False, height=200))
    segments = list(edited_segments(visit.study, visit.settings)["segment"].unique())
    with st.form("form:indicator", border=False):
        left, right = st.columns(2)
        name = left.text_input("Name of the indicator", max_chars=60)
        segment = right.selectbox("Segment", segments, None, placeholder="Choose or type one", accept_new_options=True)
        if st.form_submit_button("Add it to the index", type="primary", icon=":material/add:", on_click=visit.touch):
            _add(visit, name.strip(), {**recipe, "segment": cell_text(segment)})
            st.rerun()


def indicator_builder(visit: Visit) -> None:
    for name, recipe in recipes(visit.settings).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            kind = getattr(BUILDERS.get(str(recipe.get("kind"))), "label", "Unknown kind")
            st.text(f"{name}: {kind.lower()}, in the segment {recipe.get('segment')}")
            st.button("Remove", key=f"remove:{name}", on_click=_remove, args=(visit, name), type="tertiary")
    with show.explained():
        _new_indicator(visit)
    studies.series_uploader(visit, "indicators")
