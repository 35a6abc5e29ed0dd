"""Each year's amber and red, from what was known when it began. Nothing here ranks, so they are quick to move."""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import CannotCompute, InputError
from ews.outlook.cases import quarter_number
from ews.parameters import Settings
from ews.warning.thresholds import choose_threshold, own_thresholds, red_threshold, rule_on

NAME = "outlook"
Pair = tuple[float, float]


def manual(settings: Settings) -> dict[str, float]:
    """The user's own `amber` and `red`, if any."""
    own = own_thresholds(settings).get(NAME, {})
    if not all(0 <= value <= 1 for value in own.values()):
        raise InputError("The outlook's score runs from 0 to 1. Give its 'signal_thresholds' within that range.")
    return own


def _by_percentiles(cases: pd.DataFrame, settings: Settings) -> Callable[[int], Pair]:
    scores, years = cases["score"].to_numpy(), cases["date"].dt.year.to_numpy()

    def choose(year: int) -> Pair:
        if len(earlier := scores[years < year]) < settings["outlook_least_values"]:
            raise CannotCompute("Too few earlier scores.")
        amber, red = np.percentile(earlier, [settings[f"outlook_{colour}_percentile"] for colour in ("amber", "red")])
        return amber, red

    return choose


def _by_rule(cases: pd.DataFrame, settings: Settings) -> Callable[[int], Pair]:
    """The warning's rules, on the outlook's own parameters."""
    given = rule_on(settings["outlook_rule"], settings, "outlook_", "red_false_alarm_cap")
    cases, horizon = cases[cases["ahead"] != 0], settings["outlook_horizon"]
    scores, events, crises = (
        cases["score"].to_numpy(),
        (cases["ahead"] <= horizon).to_numpy(),
        cases["crisis"].to_numpy(),
    )
    settled_in = (quarter_number(cases["date"]) + horizon) // 4

    def choose(year: int) -> Pair:
        known = settled_in < year
        if len(np.unique(crises[known & events])) < settings["outlook_least_crises"]:
            raise CannotCompute("Too few earlier crises.")
        amber = choose_threshold(scores[known], events[known], given)
        return amber, red_threshold(scores[known], events[known], amber, given)

    return choose


def yearly_thresholds(cases: pd.DataFrame, years: Iterable[int], last_year: int, settings: Settings) -> pd.DataFrame:
    """`amber` and `red` by year, or NaN while too little was known. Years after `last_year` keep its thresholds."""
    choose = (_by_percentiles if settings["outlook_rule"] == "percentiles" else _by_rule)(cases, settings)
    index = pd.Index(list(years), name="year", dtype=int)
    found = np.full((len(index), 2), np.nan)
    for place, year in enumerate(index):
        with suppress(CannotCompute):
            found[place] = choose(min(year, last_year))
    own = manual(settings)
    if "amber" in own:
        found[:, 0] = own["amber"]
    if "red" in own:  # One's own red holds even where it lies below amber.
        found[:, 0] = np.minimum(found[:, 0], own["red"])
        found[:, 1] = own["red"]
    return pd.DataFrame(np.maximum.accumulate(found, axis=1), index, ["amber", "red"])


def coloured(rows: pd.DataFrame, amber: Array, red: Array) -> pd.DataFrame:
    """Add each row's `amber` and `red`, and its `status`, which is missing without a score or threshold."""
    score = rows["score"].to_numpy()
    status = np.select([score >= red, score >= amber, score < amber], ["red", "amber", "green"], None)  # type: ignore[call-overload]
    return rows.assign(status=pd.Series(status, rows.index, object), amber=amber, red=red)
