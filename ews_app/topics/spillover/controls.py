"""What a visitor chooses on the spillover page: the sample and the model."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ews.errors import EwsError
from ews.parameters import Settings, lookup
from ews.parameters.spelling import setting
from ews.spillover.sector_series import all_series, chosen_measure, period_around
from ews.stress_index.survey import known_events
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.macro import series_name

ENDS = ("spillover_start", "spillover_end")
_BY_QUESTION = {
    "common": ("spillover_scale", "spillover_window"),
    "links": (
        "link_basis",
        "link_rule",
        "link_significance",
        "var_lags",
        "response_steps",
        "spillover_scale",
        "spillover_window",
        "bootstrap_draws",
    ),
    "persistence": ("spillover_scale", "cointegration_rank", "link_rule", "link_significance"),
    "economy": ("link_rule", "link_significance", "var_lags", "response_steps"),
}


def pick(name: str, labels: Mapping[str, str], shown: Any, **more: Any) -> b.Widget:
    """A widget for a parameter whose default stands for a choice that the data make, which is `shown`."""
    return b.Widget(name, labels or None, shown=shown, **{"sets": lambda value: {name: value}, **more})


def every(study: Study, settings: Settings) -> b.Blocks:
    yield b.Section("", lambda: _sample(study, settings), b.PAGE)
    yield b.fold("Change the model, or use your own series", lambda: _model(study, settings), b.PAGE, foot=True)


def _held(study: Study, settings: Settings) -> pd.DataFrame:
    """The series on offer. If there are none, the answer below the controls says why."""
    try:
        return all_series(study, settings).dropna(how="all")
    except EwsError:
        return pd.DataFrame()


def _measure(study: Study, settings: Settings) -> b.Widget:
    name = "spillover_measure"
    now = chosen_measure(study, settings)
    offered = ["discount", "amihud"]
    if "series" in study.tables:
        offered.append("series")
    labels = {value: setting(name, value) for value in [*offered, now]}
    # Sectors and the user's series have different names, so a choice among the one says nothing of the other.
    reset = {"spillover_sectors": (), "response_to": ""} if "series" in labels else {}
    usual = chosen_measure(study, settings.updated({name: "auto"}))
    return pick(name, labels, now, sets=lambda value: {**reset, name: "auto" if value == usual else value})


def _sample(study: Study, settings: Settings) -> b.Blocks:
    measure = b.Controls(_measure(study, settings), across=1)
    dates = _held(study, settings).index
    if dates.empty:
        return [b.Row(measure, None, None)]
    periods: dict[str, tuple[Any, ...]] = {"The whole sample": (None, None)}
    events = known_events(study, settings)
    for event in () if events is None else events.itertuples():
        if event.end >= dates[0] and event.start <= dates[-1]:
            periods[event.name if event.under_way else f"Around {event.name}"] = tuple(
                day.date() for day in period_around(event.start, event.end, dates)
            )
    span = dates[0].date(), dates[-1].date()
    ends = b.Controls(*(b.Widget(name, shown=end, span=span) for name, end in zip(ENDS, span, strict=True)), across=2)
    return [b.Row(measure, b.Custom("topics.spillover", "period", periods), ends, widths=[3, 4, 4])]


def _model(study: Study, settings: Settings) -> b.Blocks:
    asked = settings["spillover_question"]
    yield b.Controls(b.Widget("spillover_sectors", list(_held(study, settings).columns)), across=1)
    controls = list(_BY_QUESTION[asked])
    if chosen_measure(study, settings) == "discount" or asked == "economy":
        controls += ["equity_volatility", "spread_basis"]
    yield b.Controls(*controls, typed=True)
    if asked == "economy" and "macro" in study.tables:
        labels = {name: series_name(name) for name in study.tables["macro"]}
        for name in ("macro_targets", "macro_controls", "macro_growth"):
            chosen = [value for value in settings[name] if value in labels or value not in lookup(name).default]
            yield b.Controls(pick(name, labels, chosen, empty="None"), across=1)
    yield b.Custom("parts", "own_series", "spillover")
    yield b.Caption("Each of your columns takes a sector's place. Choose them above, as the measure of illiquidity.")
