"""The demo's market-wide tables. Series that are not real have `simulated` in their name."""

import numpy as np
import pandas as pd
from arch.data import core_cpi, default, frenchdata, nasdaq, sp500, vix
from scipy.signal import lfilter
from statsmodels.datasets import macrodata

from ews.arrays import Array

# Name, first month, last month, and three illustrative, model-labelled ratings. They are no experts' views.
_EVENTS = [
    ("Dot-com bust", "2000-04", "2001-04", "2 2 1"),
    ("September 11", "2001-09", "2001-10", "3 3 2"),
    ("Accounting scandals", "2002-07", "2002-10", "3 2 3"),
    ("Subprime turmoil", "2007-08", "2008-02", "2 3 2"),
    ("Bear Stearns rescue", "2008-03", "2008-04", "3 2 3"),
    ("Lehman failure and aftermath", "2008-09", "2009-04", "3 3 3"),
    ("Flash crash and Greek rescue", "2010-05", "2010-06", "2 2 3"),
    ("US downgrade and euro crisis", "2011-08", "2011-11", "3 3 2"),
    ("Taper tantrum", "2013-05", "2013-06", "1 2 1"),
    ("China sell-off", "2015-08", "2016-02", "2 1 DK"),
    ("Volatility spike", "2018-02", "2018-02", "1 2 2"),
]


def _by_month_end(monthly: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    return monthly.set_axis(monthly.index + pd.offsets.MonthEnd(0))


def _daily(series: pd.Series, days: pd.Index) -> pd.Series:
    return series.reindex(days, method="ffill")


def autoregression(persistence: float, shocks: Array) -> Array:
    """An AR(1) with unit variance, down the first axis."""
    return lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], shocks, axis=0)


def market() -> pd.DataFrame:
    """The S&P 500, with the one-month Treasury bill return, which is known when its month begins."""
    index = sp500.load().rename_axis("date")
    rate = _daily(12 * frenchdata.load()["RF"], index.index)
    return pd.DataFrame({"close": index["Close"], "volume": index["Volume"], "rate": rate})


def _volatility(closes: pd.Series, halflife: int) -> pd.Series:
    return np.sqrt(252 * (np.log(closes).diff().bfill() ** 2).ewm(halflife=halflife).mean())


def stress_level(market: pd.DataFrame) -> pd.Series:
    """What drives everything simulated: near 0 in calm years and near 1 in late 2008, from real series alone."""
    bonds = _by_month_end(default.load())
    spread = _daily(bonds["BAA"] - bonds["AAA"], market.index).ewm(halflife=10).mean()
    return (
        0.6 * (_volatility(market["close"], 15) - 0.12).clip(lower=0) / 0.55 + 0.4 * (spread - 0.8).clip(lower=0) / 2.4
    )


def indicators(market: pd.DataFrame, stress: pd.Series, random: np.random.Generator) -> pd.DataFrame:
    index = sp500.load()
    noise = np.exp(0.22 * autoregression(0.97, random.standard_normal((len(market), 4))))
    relative_volume = market["volume"] / market["volume"].rolling(250, min_periods=1).mean()
    return (
        pd.DataFrame(
            {
                "equity_volatility": 100 * _volatility(market["close"], 10),
                "equity_range": 100 * np.log(index["High"] / index["Low"]).rolling(5).mean(),
                "equity_return_to_volume": (100 * market["close"].pct_change().abs() / relative_volume)
                .rolling(5)
                .mean(),
                "technology_volatility": 100 * _volatility(nasdaq.load()["Close"], 10),
                "simulated_bond_spread": (0.9 + 3.0 * stress) * noise[:, 0],
                "simulated_bond_turnover": 100 / (1 + 1.5 * stress) * noise[:, 1],
                "simulated_interbank_spread": (0.15 + 3.0 * stress**1.5) * noise[:, 2],
                "simulated_overnight_volatility": (0.2 + 1.6 * stress) * noise[:, 3],
            }
        )
        .iloc[20:]
        .rename_axis("date")
    )


def segments() -> pd.DataFrame:
    rows = [
        ("equity_volatility", "Equity", "high", "volatility"),
        ("equity_range", "Equity", "high", "volatility"),
        ("equity_return_to_volume", "Equity", "high", "volatility"),
        ("technology_volatility", "Equity", "high", "volatility"),
        ("simulated_bond_spread", "Bonds (simulated)", "high", "funding_spread"),
        ("simulated_bond_turnover", "Bonds (simulated)", "low", None),
        ("simulated_interbank_spread", "Money (simulated)", "high", "funding_spread"),
        ("simulated_overnight_volatility", "Money (simulated)", "high", "volatility"),
    ]
    return pd.DataFrame(rows, columns=["indicator", "segment", "stress_when", "moves_with"])


def _ratings() -> pd.DataFrame:
    return pd.DataFrame([row[3].split() for row in _EVENTS], columns=[f"model_labelled_{n}" for n in (1, 2, 3)])


def events() -> pd.DataFrame:
    names, starts, ends, _ = zip(*_EVENTS, strict=True)
    ratings = _ratings().apply(pd.to_numeric, errors="coerce")
    return pd.DataFrame(
        {
            "name": names,
            "start": pd.to_datetime(starts),
            "end": pd.to_datetime(ends) + pd.offsets.MonthEnd(0),
            "rating": ratings.mean(axis=1),
            "rating_sd": ratings.std(axis=1),
        }
    )


def survey(events: pd.DataFrame) -> pd.DataFrame:
    return events[["name"]].join(_ratings())


def macro(market: pd.DataFrame) -> pd.DataFrame:
    """Each series ends where its source does. Unemployment is quarterly, and is given at each quarter's end."""
    returns = np.log(market["close"]).diff().resample("ME")
    bonds = _by_month_end(default.load())
    quarters = macrodata.load_pandas().data
    ends = pd.to_datetime({"year": quarters["year"], "month": 3 * quarters["quarter"], "day": 1})
    table = pd.DataFrame(
        {"market_return": 100 * returns.sum(), "market_volatility": 100 * np.sqrt(252) * returns.std()}
    )
    return table.assign(
        short_rate=market["rate"].resample("ME").last(),
        default_spread=bonds["BAA"] - bonds["AAA"],
        vix=vix.load()["vix"].resample("ME").mean(),
        core_cpi=_by_month_end(core_cpi.load())["CPILFESL"],
        unemployment=_by_month_end(quarters["unemp"].set_axis(pd.DatetimeIndex(ends))),
    )


def gdp_growth(stress: pd.Series, random: np.random.Generator) -> pd.Series:
    """Simulated, in percent a year: stress lowers and widens the next quarter's growth, and the effect fades."""
    before = stress.resample("QE").mean().shift().dropna()
    news = -6 * before + (1 + 3 * before) * random.standard_normal(len(before))
    return pd.Series(3 + lfilter([1], [1, -0.4], news), before.index).round(1)


def credit(market: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Simulated: a trend, a boom that peaks in 2008, and noise."""
    dates = pd.date_range("1980-03-31", market.index[-1], freq="QE", name="date")
    years = (dates.year + dates.month / 12).to_numpy()
    boom = 22 * np.exp(-(((years - 2008.5) / 4) ** 2))
    return pd.DataFrame(
        {
            "credit_to_gdp": 100
            + 1.2 * (years - 1980)
            + boom
            + 2 * autoregression(0.95, random.standard_normal(len(dates)))
        },
        dates,
    )
