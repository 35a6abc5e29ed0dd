"""The demo's fictional countries and their banking crises. The first goes with the demo's real market."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from arch.data import core_cpi, default, frenchdata

from ews.arrays import Array
from scripts.demo.markets import autoregression

HOME = "Ambrelia"  # First by name, so that the outlook opens on it.
_HOME_CRISIS = ("2007-12", "2011-12")


@dataclass(frozen=True)
class Story:
    """`credit` is the first year's, in % of GDP. A boom is the year of its peak and its size: 1 is a large one."""

    name: str
    credit: float
    booms: tuple[tuple[float, float], ...]
    crises: tuple[tuple[str, str], ...] = ()
    reports: tuple[str, ...] = ()  # Its only columns, if it does not have them all.


_STORIES = (
    Story("Brenmark", 95, ((1991.5, 1.0), (2020.5, 1.3)), (("1991-09", "1994-12"),)),
    Story("Corvessa", 70, ((2008.8, 1.5),), (("2008-09", "2012-12"),)),
    Story("Dunmarra", 85, ((2000.5, 0.9), (2020.0, 0.45))),  # A boom that ends well: a false alarm.
    Story("Estovar", 110, (), (("2008-10", "2009-12"),)),  # A crisis from abroad, with no boom to warn of it.
    Story("Fenwold", 55, ((1997.7, 1.2), (2012.5, 0.7)), (("1997-08", "2000-12"),)),
    Story("Galdria", 100, ()),
    Story("Hestrel", 35, ((2008.5, 0.5),), reports=("credit_to_gdp", "cpi", "long_rate", "short_rate")),
)


def _hump(years: Array, peak: float, rise: float, fall: float) -> Array:
    return np.exp(-(((years - peak) / np.where(years < peak, rise, fall)) ** 2))


def _noise(random: np.random.Generator, length: int, persistence: float = 0.95) -> Array:
    return autoregression(persistence, random.standard_normal(length))


def _abroad(story: Story, years: Array, random: np.random.Generator) -> pd.DataFrame:
    """Shares peak first, then house prices, then credit. The yield curve flattens as a boom ages."""
    count = len(years)
    age = years - years[0]

    def boom(lead: float, rise: float, fall: float) -> Array:
        return sum((size * _hump(years, peak - lead, rise, fall) for peak, size in story.booms), np.zeros(count))

    households = 0.4 * story.credit + 0.45 * age + 20 * boom(0, 4.5, 6) + 1.0 * _noise(random, count)
    firms = 0.6 * story.credit + 0.4 * age + 24 * boom(0, 4, 5) + 2.2 * _noise(random, count)
    inflation = 2 + 7 * np.exp(-age / 8) + 0.7 * _noise(random, count, 0.85)
    cpi = 40 * np.exp(np.cumsum(inflation) / 400)
    long_rate = 1.5 + 10 * np.exp(-age / 17) + 0.5 * _noise(random, count)
    return pd.DataFrame(
        {
            "credit_to_gdp": households + firms,
            "household_credit": households,
            "business_credit": firms,
            "real_house_prices": 70 * np.exp(0.01 * age + 0.42 * boom(1, 4.5, 3.5) + 0.03 * _noise(random, count)),
            "share_prices": cpi * np.exp(0.025 * age + 0.55 * boom(1.3, 3.5, 1.2) + 0.16 * _noise(random, count, 0.9)),
            "cpi": cpi,
            "long_rate": long_rate,
            "short_rate": long_rate - 1.4 + 2 * boom(1, 2.5, 1.2) + 0.5 * _noise(random, count, 0.85),
        }
    )


def _home(market: pd.DataFrame, credit: pd.Series, years: Array, random: np.random.Generator) -> pd.DataFrame:
    """The demo's own credit ratio and a simulated housing boom, with real US share prices, inflation and rates."""

    def quarterly(series: pd.Series) -> pd.Series:
        return series.resample("QE").last().reindex(credit.index).ffill()

    factors = frenchdata.load()
    age = years - years[0]
    closes, earlier = quarterly(market["close"]), quarterly((1 + factors["Mkt-RF"] / 100).cumprod())
    joint = closes.first_valid_index()
    households = 42 + 0.6 * age + 19 * _hump(years, 2008.3, 4.5, 4.5) + 0.6 * _noise(random, len(years))
    houses = 0.008 * age + 0.4 * _hump(years, 2007.3, 4, 2.6) + 0.02 * _noise(random, len(years))
    return pd.DataFrame(
        {
            "credit_to_gdp": credit,
            "household_credit": households,
            "business_credit": credit - households,
            "real_house_prices": 75 * np.exp(houses),
            "share_prices": closes.fillna(earlier * closes[joint] / earlier[joint]),
            "cpi": quarterly(core_cpi.load()["CPILFESL"]),
            "long_rate": quarterly(default.load()["AAA"]) - 1,  # About what Treasuries yield below the best firms.
            "short_rate": quarterly(12 * factors["RF"]),
        }
    )


def simulate(market: pd.DataFrame, credit: pd.Series, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    dates = pd.DatetimeIndex(credit.index, name="date")
    years = (dates.year + dates.month / 12).to_numpy()
    tables = {HOME: _home(market, credit, years, random)}
    crises = [(HOME, *_HOME_CRISIS)]
    for story in _STORIES:
        table = _abroad(story, years, random).set_axis(dates)
        tables[story.name] = table[list(story.reports or table)]
        crises += [(story.name, *period) for period in story.crises]
    listed = pd.DataFrame(crises, columns=["country", "start", "end"])
    return {
        "countries": pd.concat(tables, names=["country"]).swaplevel().sort_index().round(2).reset_index(),
        "crises": listed.assign(
            start=pd.to_datetime(listed["start"]), end=pd.to_datetime(listed["end"]) + pd.offsets.MonthEnd(0)
        ),
    }
