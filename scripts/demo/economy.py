"""The simulated economy that the demo's banks lend into, and its yield curve."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from scripts.demo.markets import autoregression

FIRST_YIELD = "2002-01-01"
TERMS = {"3m": 0.25, "1y": 1, "3y": 3, "5y": 5, "10y": 10, "30y": 30}


def economy(home: pd.DataFrame, growth: pd.Series, random: np.random.Generator) -> pd.DataFrame:
    """Quarterly: `unemployment` in %, and `house_prices` and `property_prices` as indices.

    Houses are those of the `home` country, in money of the day. Commercial property follows them later and further,
    and unemployment rises while `growth` is slow.
    """
    houses = np.log(home["real_house_prices"] * home["cpi"])
    commercial = 1.3 * houses.shift(2).reindex(growth.index)
    commercial += 0.02 * autoregression(0.9, random.standard_normal(len(growth)))
    houses = houses.reindex(growth.index)
    return pd.DataFrame(
        {
            "unemployment": 5.5 + lfilter([0.25], [1, -0.9], growth.mean() - growth),
            "house_prices": 100 * np.exp(houses - houses.iloc[0]),
            "property_prices": 100 * np.exp(commercial - commercial.iloc[0]),
        }
    )


def yields(market: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Weekly, in %. Longer terms lean from the market's short rate towards a level that drifts down."""
    short = market["rate"].ffill().loc[FIRST_YIELD:].rolling(63, min_periods=1).mean()
    short = short.groupby(short.index.to_period("W")).tail(1)
    level = np.linspace(5.2, 3.6, len(short)) + 0.15 * autoregression(0.97, random.standard_normal(len(short)))
    weights = {term: (1 - np.exp(-years / 12)) / (years / 12) for term, years in TERMS.items()}
    return pd.DataFrame({term: w * short + (1 - w) * level for term, w in weights.items()}).round(2)
