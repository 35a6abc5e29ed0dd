"""Liquidity indicators from prices, volumes, quotes and yields. Each value uses its own day and earlier ones."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.calendar import DAYS_A_YEAR
from ews.errors import InputError, quoted, suggestion
from ews.study.study import Study

SOURCE_TABLES = ("series", "market", "indicators", "prices", "traded_values", "cds_spreads")
RECIPE_FIELDS = ("kind", "inputs", "days", "segment")
MOST_DAYS = 260


def _log_returns(prices: pd.Series) -> pd.Series:
    if (prices <= 0).any():
        raise InputError(
            f"{quoted(prices.name)} is zero or negative on {(prices <= 0).idxmax():%Y-%m-%d}, so it has no return. "
            "Choose a price, or build the volatility of a yield."
        )
    return np.log(prices).diff()


def _annual_deviation(changes: pd.Series, days: int) -> pd.Series:
    """Observations a year are counted over the past year; until a year has passed, over what there is."""
    elapsed = pd.Series((changes.index - changes.index.min()).days, changes.index, dtype=float)
    year = elapsed.rolling("366D")
    per_year = (year.count() - 1) * DAYS_A_YEAR / (elapsed - year.min()).replace(0, np.nan)
    return changes.rolling(days).std() * np.sqrt(per_year)


def realised_volatility(prices: pd.Series, days: int) -> pd.Series:
    return 100 * _annual_deviation(_log_returns(prices), days)


def return_to_volume(prices: pd.Series, volumes: pd.Series, days: int) -> pd.Series:
    return (100 * _log_returns(prices).abs() / volumes.where(volumes > 0)).dropna().rolling(days).mean()


def bid_ask_spread(bids: pd.Series, asks: pd.Series, days: int) -> pd.Series:
    """Crossed quotes are errors, and are left out."""
    sound = (bids > 0) & (asks >= bids)
    if sound.mean() < 0.5:
        raise InputError("On most days the bid is above the ask, or not above zero. Check which series is which.")
    return (200 * (asks - bids) / (asks + bids))[sound].rolling(days).mean()


@dataclass(frozen=True)
class Builder:
    """`inputs` describe the series that `build` takes, before the window; `days` is the default window."""

    label: str
    about: str
    inputs: tuple[str, ...]
    days: int
    moves_with: str | None
    build: Callable[..., pd.Series]


BUILDERS = {
    "volatility": Builder(
        "Realised volatility of a price",
        "The deviation of daily log returns over the window, in percent a year.",
        ("Price",),
        20,
        "volatility",
        realised_volatility,
    ),
    "yield_volatility": Builder(
        "Realised volatility of a yield",
        "The deviation of daily changes over the window, in points a year.",
        ("Yield or rate (%)",),
        20,
        "volatility",
        lambda yields, days: _annual_deviation(yields.diff(), days),
    ),
    "return_to_volume": Builder(
        "Return to volume",
        "How far the price moves, in percent, for each unit traded. Days without trades are left out.",
        ("Price", "Volume or value traded"),
        5,
        "volatility",
        return_to_volume,
    ),
    "bid_ask": Builder(
        "Bid-ask spread",
        "The ask less the bid, in percent of the price midway between them.",
        ("Bid price", "Ask price"),
        1,
        None,
        bid_ask_spread,
    ),
    "spread": Builder(
        "Spread between two series",
        "The first less the second.",
        ("Yield or rate (%)", "Benchmark (%)"),
        1,
        "funding_spread",
        lambda first, second, days: (first - second).rolling(days).mean(),
    ),
    "liquidity_premium": Builder(
        "Liquidity premium",
        "The part of a spread, in percent, that the CDS premium does not explain.",
        ("Yield or rate (%)", "Benchmark (%)", "CDS premium (bp)"),
        1,
        "funding_spread",
        lambda first, second, cds, days: (first - second - cds / 100).rolling(days).mean(),
    ),
    "level": Builder(
        "A series as it stands",
        "For what is an indicator already, such as turnover.",
        ("Series",),
        1,
        None,
        lambda series, days: series.rolling(days).mean(),
    ),
}


def sources(study: Study) -> dict[str, tuple[str, str]]:
    """The table and column of every daily series that an indicator can be built from, by `table.column`."""
    return {
        f"{table}.{column}": (table, column)
        for table in SOURCE_TABLES
        if table in study.tables
        for column in study.tables[table].select_dtypes("number")
    }


def build(study: Study, name: str, recipe: Mapping[str, Any]) -> pd.Series:
    """The indicator that a recipe describes, on the days that all its inputs share."""
    place = f"The built indicator {quoted(name)}"
    kind = str(recipe.get("kind"))
    inputs = recipe.get("inputs")
    if kind not in BUILDERS:
        raise InputError(f"{place} cannot be of the kind {quoted(kind)}. {suggestion(kind, BUILDERS)}")
    builder = BUILDERS[kind]
    known = sources(study)
    if not isinstance(inputs, list) or len(inputs) != len(builder.inputs):
        raise InputError(f"{place} needs a list of inputs, each as table.column: {', '.join(builder.inputs)}.")
    names = [str(given) for given in inputs]
    for given in names:
        if given not in known:
            raise InputError(f"{place} needs {quoted(given)}, which the study lacks. {suggestion(given, known)}")
    if len(set(names)) < len(names):
        raise InputError(f"{place} uses one series twice. Choose a different one for each input.")
    days = recipe.get("days", builder.days)
    least = 5 if kind.endswith("volatility") else 1
    if type(days) is not int or not least <= days <= MOST_DAYS:
        raise InputError(f"{place} cannot have a window of {quoted(days)}. Give {least} to {MOST_DAYS} whole days.")
    shared = pd.DataFrame({given: study.tables[known[given][0]][known[given][1]] for given in names}).dropna()
    if shared.empty:
        return pd.Series(index=shared.index, dtype=float, name=name)
    return builder.build(*(shared[given] for given in names), days).dropna().rename(name)
