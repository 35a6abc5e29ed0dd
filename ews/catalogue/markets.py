"""The market-wide signals."""

import math
from collections.abc import Mapping

import pandas as pd

from ews.calendar import DAYS_A_YEAR
from ews.parameters import Settings
from ews.signals import OPTION, Signal
from ews.stats.credit_gap import credit_gap
from ews.stress_index.index import recursive_index
from ews.stress_index.moves import index_moves
from ews.study.study import Study
from ews.warning.option import illiquidity_option, option_history


def _option(study: Study, settings: Settings) -> pd.Series:
    return option_history(study, settings)["option"]


def _volatility(study: Study, settings: Settings) -> pd.Series:
    return option_history(study, settings)["volatility"]


def _shocked_option(study: Study, settings: Settings, shocks: Mapping[str, float]) -> float:
    """The option keeps its baseline rate, since a rise in rates would cheapen it.

    A fall in share prices adds its squared log return to the window's variance. A rise in volatility may describe
    that same fall, so the larger of the two counts.
    """
    last = option_history(study, settings).dropna(subset="option").iloc[-1]
    before = last["volatility"] ** 2
    shocked = (last["volatility"] * (1 + shocks["volatility"])) ** 2
    fall = math.log1p(-max(shocks["equity"], 0)) ** 2 * 12 / settings["volatility_months"]
    volatility = math.sqrt(max(shocked, min(before, shocked) + fall))
    return float(illiquidity_option(volatility, last["rate"], settings["option_term_months"] / 12))


def _drawdown(study: Study, settings: Settings) -> pd.Series:
    """In the first months the fall is from the highest close so far."""
    closes = option_history(study, settings)["close"]
    return 1 - closes / closes.rolling(f"{round(settings['drawdown_months'] * DAYS_A_YEAR / 12)}D").max()


def _credit_gap(study: Study, settings: Settings) -> pd.Series:
    (credit,) = study.require("The credit-to-GDP gap", "credit")
    gap = credit_gap(credit["credit_to_gdp"])
    return gap.set_axis(gap.index + pd.offsets.MonthEnd(settings["credit_lag_months"]))


ORDER = 0
SIGNALS = (
    Signal(
        OPTION,
        "Illiquidity option",
        _option,
        "The cost, per 100 of the index, of insuring against being unable to sell at the best moment.",
        unit="per 100 of the index",
        topic="Stock market",
        shocked=_shocked_option,
    ),
    Signal(
        "volatility",
        "Plain volatility",
        _volatility,
        "The annual volatility of the index's daily returns, over the option's window.",
        percent=True,
        article="",
        watched=False,
    ),
    Signal("drawdown", "Drawdown", _drawdown, "The index's fall from its recent high.", percent=True, watched=False),
    Signal(
        "stress_index",
        "Stress index",
        recursive_index,
        "Liquidity stress across markets, from 0 to 1, as it would have been published at the time.",
        topic="All markets",
        moves=index_moves,
    ),
    Signal(
        "credit_gap",
        "Credit-to-GDP gap",
        _credit_gap,
        "The ratio of credit to GDP less its long-run trend, dated by its publication.",
        unit="points of GDP",
        watched=False,
    ),
)
