"""A widget for any parameter or view. It shows the visit's value, and changes it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from ews.parameters import Choice, Date, Names, Number, Parameter, Switch
from ews.text import day, with_unit
from ews_app.blocks import Controls, Widget
from ews_app.shell.visit import current
from ews_app.views import view_or_parameter

Changes = Callable[[Any], Mapping[str, Any]]


def bound(
    key: str, value: Any, changes: Changes, *, resend: bool = True, apply: Callable[[Any], None] | None = None
) -> dict[str, Any]:
    """Arguments that make a Streamlit widget show `value` and apply `changes(new value)`, by default to the visit.

    The value is sent on every run, because the browser mounts a widget afresh, at its default, on a new page or
    when its range changes. Only a widget that has `value` as its default can do without `resend`.
    """
    visit = current()
    held = st.session_state.get(key, value)
    overruled = visit.overruled[key] = [] if held == value else [*visit.overruled.get(key, [])[-20:], held]
    if resend or overruled:
        st.session_state[key] = value

    def changed() -> None:
        # On a slow line the browser reports values that we have since replaced, and Streamlit calls that a change.
        new = st.session_state[key]
        change = partial(apply or visit.change, changes(new))
        if new in overruled:
            visit.echoes.append(change)
        else:
            visit.touch()
            change()

    return {"key": key, "on_change": changed}


def widget(spec: str | Widget) -> None:
    spec = Widget(spec) if isinstance(spec, str) else spec
    name = spec.name
    options = spec.options
    parameter = view_or_parameter(name)
    value = current().value(name)
    if spec.sets or value is None:
        value = spec.shown
    label = spec.label or parameter.label
    changes = spec.sets or (lambda new: {**spec.also(new), name: new})

    def common(value: Any, resend: bool = True) -> dict[str, Any]:
        return {"help": spec.help or parameter.help, **bound(f"{spec.place}:{name}", value, changes, resend=resend)}

    if isinstance(parameter, Names):
        labels = _labels(options or (), value)
        st.multiselect(
            label, list(labels), format_func=labels.__getitem__, placeholder=spec.empty, **common(list(value))
        )
    elif options is not None or isinstance(parameter, Choice):
        labels = _labels(getattr(parameter, "options", ()) if options is None else options, [value], parameter)
        st.selectbox(label, list(labels), format_func=labels.__getitem__, placeholder="Choose", **common(value))
    elif isinstance(parameter, Number):
        _number(parameter, label, value, spec, common)
    elif isinstance(parameter, Switch):
        st.toggle(label, **common(value))
    elif isinstance(parameter, Date) and spec.typed:  # A calendar holds a typed date back until it closes.
        st.text_input(label, autocomplete="off", **common(day(value) if value else ""))
    elif isinstance(parameter, Date):
        limits: Any = spec.span or current().study.date_limits
        first, last = (
            (None, None) if limits is None else (min(limits[0], value or limits[0]), max(limits[1], value or limits[1]))
        )
        st.date_input(label, None, first, last, format="YYYY-MM-DD", **common(value))
    else:
        st.text_input(label + (f" ({parameter.unit})" if parameter.unit else ""), **common(parameter.text(value)))


def _labels(
    options: Sequence[Any] | Mapping[Any, str], chosen: Sequence[Any], parameter: Parameter | None = None
) -> dict[Any, str]:
    """The options' labels. What is chosen is always offered, so that a link's value is never dropped."""

    def spelt(value: Any) -> str:
        return with_unit(parameter.text(value), parameter.unit) if isinstance(parameter, Number) else str(value)

    labels = dict(options) if isinstance(options, Mapping) else {value: spelt(value) for value in options}
    return labels | {value: spelt(value) for value in chosen if value not in (*labels, None)}


def _number(parameter: Number, label: str, value: Any, spec: Widget, common: Callable[..., dict[str, Any]]) -> None:
    cast: Callable[[float], Any] = int if parameter.whole else float
    step = cast(spec.step or parameter.step)
    if spec.typed or value is None:
        label += f" ({parameter.unit})" if parameter.unit else ""
        low, high = map(cast, spec.span or (parameter.low, parameter.high))
        empty: Any = None if parameter.default is None else "min"
        shown = None if value is None else cast(value)
        pattern = "%d" if parameter.whole else "%g"
        st.number_input(label, low, high, empty, step, pattern, placeholder="Automatic", **common(shown))
        return
    low, high = spec.span or parameter.usual or (parameter.low, parameter.high)
    pattern = with_unit("%g", parameter.unit).replace("g%", "g%%")
    # Not resent, or a slider that is still being moved would jump back.
    ends = cast(min(low, value)), cast(max(high, value))
    arguments = common(cast(value), resend=False)
    if st.slider(label, *ends, cast(value), step, pattern, **arguments) != cast(value):
        arguments["on_change"]()  # It was moved before a restarted server had drawn it, so nothing was listening.
        st.rerun()


def controls(block: Controls) -> None:
    for start in range(0, len(block.widgets), block.across):
        for column, spec in zip(st.columns(block.across, gap="medium"), block.widgets[start:], strict=False):
            with column:
                widget(spec)
