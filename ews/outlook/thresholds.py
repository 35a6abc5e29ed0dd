"""Each year's amber and red, from what was known when it began. Nothing here ranks, so they are quick to move."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import InputError
from ews.evaluation import Rule, before_crisis
from ews.evaluation.thresholds import status_of
from ews.evaluation.walking import thresholds_on
from ews.outlook.scores import LEAST_VALUES
from ews.parameters import Settings
from ews.parameters.order import check_order
from ews.signals import own_thresholds

NAME = "outlook"
LEAST_CRISES = 5  # For a threshold that is chosen from crises, and for the AUC's interval.


def manual(settings: Settings) -> dict[str, float]:
    """The user's own `amber` and `red`, if any."""
    own = own_thresholds(settings).get(NAME, {})
    if not all(0 <= value <= 1 for value in own.values()):
        raise InputError("The outlook's score runs from 0 to 1. Give its 'signal_thresholds' within that range.")
    return own


def _rule(settings: Settings) -> Rule:
    method = settings["outlook_rule"]
    if method == "percentiles":
        check_order(settings, "outlook_amber_percentile", "outlook_red_percentile")
        percentiles = settings["outlook_amber_percentile"], settings["outlook_red_percentile"]
        return Rule(method, percentiles=percentiles, least_values=LEAST_VALUES)
    rule = Rule(
        method, red_false_alarm_cap=settings.fraction("outlook_red_false_alarm_cap"), least_episodes=LEAST_CRISES
    )
    if method == "usefulness":
        return replace(rule, miss_weight=settings["outlook_miss_weight"])
    if method == "false_alarm_cap":
        check_order(settings, "outlook_red_false_alarm_cap", "outlook_false_alarm_cap")
        return replace(rule, false_alarm_cap=settings.fraction("outlook_false_alarm_cap"))
    return rule


def yearly_thresholds(cases: pd.DataFrame, years: Array, last_year: int, settings: Settings) -> pd.DataFrame:
    """`amber` and `red` by year, or NaN while too little was known. Years after `last_year` keep its thresholds."""
    observations = before_crisis(cases, cases["score"], settings["outlook_horizon"])
    new_years = pd.DatetimeIndex(np.minimum(years, last_year).astype(str).astype("datetime64[ns]"))
    amber, red = thresholds_on(new_years, observations.known_by, _rule(settings), "year").to_numpy(copy=True).T
    own = manual(settings)
    if "amber" in own:
        amber[:] = own["amber"]
    if "red" in own:  # One's own red holds even where it lies below amber.
        amber = np.minimum(amber, own["red"])
        red[:] = own["red"]
    return pd.DataFrame({"amber": amber, "red": np.maximum(amber, red)}, pd.Index(years, name="year", dtype=int))


def coloured(rows: pd.DataFrame, amber: Array, red: Array) -> pd.DataFrame:
    """Add each row's `amber` and `red`, and its `status`, which is missing without a score or threshold."""
    status = status_of(rows["score"].to_numpy(), amber, red)
    return rows.assign(status=pd.Series(status, rows.index, object), amber=amber, red=red)
