"""Where is risk building? Each indicator's rank in its own past, quarter by quarter."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import pandas as pd

from ews.analysis import analysis
from ews.calibration.watching import watched_readings
from ews.errors import CannotCompute, InputError
from ews.institutions import liquidity_index
from ews.lights.board import light
from ews.outlook.assessment import chosen_country
from ews.outlook.predictors import LABELS, predictors
from ews.parameters import Settings
from ews.results import Result
from ews.signals import known_on, own_series, signals_of, watched
from ews.stats.ranks import past_ranks
from ews.study.study import Study
from ews.systemic.shortfall import SIGNAL as SHORTFALL

LEAST_QUARTERS = 20
Histories = dict[str, pd.Series]  # By label. Higher is riskier, and each value stands under the day it became known.


@dataclass(frozen=True)
class HeatMap(Result):
    """`ranks` has a row for each quarter, at its end or at the as-of date, and a column for each theme and indicator.

    A rank is the share of the indicator's earlier quarters that were less risky, with ties counting half. It is
    missing until there are five years of those. `themes` has each theme's mean rank.
    """

    ranks: pd.DataFrame
    themes: pd.DataFrame
    warnings: tuple[str, ...] = ()


def _economy(study: Study, settings: Settings) -> Histories:
    every = predictors(study, settings)
    own = every[every.index.get_level_values("country") == chosen_country(study, settings)].droplevel("country")
    return {label: own[key] for key, label in LABELS.items()}


def _signal(name: str, study: Study, settings: Settings) -> Histories:
    signal = signals_of(study)[name]
    return {signal.label: signal.known(study, settings)}


def _discount(study: Study, settings: Settings) -> Histories:
    """Rounded, so that discounts at the floor tie."""
    index = liquidity_index(study, settings).chosen.system.set_index("date")["equal"]
    return {"Liquidity discount": 1 - index.round(9)}


def _flagged(study: Study, settings: Settings) -> Histories:
    return {f"Flagged by {gauge.label.lower()}": gauge.path for gauge in light(study, settings, "weakest").gauges}


def _watched(study: Study, settings: Settings) -> Histories:
    return {one.indicator.label: one.history for one in watched_readings(study, settings) if one.reason is None}


def _sources(study: Study) -> Iterator[tuple[str, Callable[[Study, Settings], Histories]]]:
    yield "Economy", _economy
    yield from (("Markets", partial(_signal, signal.name)) for signal in watched())
    yield "Markets", _discount
    yield "Banks", _flagged
    yield "Banks", partial(_signal, SHORTFALL)
    yield from (("Your series", partial(_signal, name)) for name in own_series(study))
    yield "Your series", _watched


def _by_quarter(history: pd.Series, today: pd.Timestamp) -> pd.Series:
    """As known at each quarter's end, and today."""
    history = history.dropna()
    days = pd.date_range(min([today, *history.index[:1]]), today, freq="QE").union([today])
    return pd.Series(known_on(history, days), days)


@analysis
def heat_map(study: Study, settings: Settings) -> HeatMap:
    """Where is risk building? Each indicator's rank in its own past, in its risky direction, by quarter.

    Parameters: `country`, `low_means_risk`, `watched_indicators`.
    Returns: the `ranks` of the indicators, and the mean ranks of their `themes`.
    Source: docs/methods/lights.md.

    Example:
    >>> from ews import open_study
    >>> from ews.lights import heat_map
    >>> found = heat_map(open_study(), {"as_of": "2008-10-31", "correlation": "ewma"})
    >>> float(found.ranks["Markets", "Illiquidity option"].iloc[-1])
    1.0
    """
    ranks = {}
    for theme, source in _sources(study):
        with suppress(InputError, CannotCompute):  # Its own page says why.
            for label, history in source(study, settings).items():
                ranks[theme, label] = past_ranks(_by_quarter(history, study.today), LEAST_QUARTERS)
    ranks = {key: found for key, found in ranks.items() if found.notna().any()}
    if not ranks:
        raise CannotCompute("No indicator has the five years of history that a heat map needs.")
    table = pd.concat(ranks, axis=1, sort=True, names=["theme", "indicator"]).dropna(how="all").rename_axis("date")
    return HeatMap(table, table.T.groupby("theme", sort=False).mean().T)
