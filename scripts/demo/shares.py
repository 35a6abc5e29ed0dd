"""What the market makes of the listed banks' books: prices, market caps, trading and CDS premiums.

Investors see a bank's capital as it changes, and nothing of its future.
"""

import numpy as np
import pandas as pd

from scripts.demo.books import START
from scripts.demo.markets import autoregression

FIRST_PRICE = 40
PRICE_TO_BOOK = 1.6  # In calm times.
LEAST_WORTH = 0.012  # Of assets. Shares keep some value while there is hope.


def _daily(quarterly: pd.Series, days: pd.Index) -> pd.DataFrame:
    table = quarterly.unstack()
    return table.reindex(table.index.union(days)).interpolate("time", limit_direction="both").loc[days]


def _worth(banks: pd.DataFrame, books: pd.DataFrame, long_rate: pd.Series, days: pd.Index) -> pd.DataFrame:
    """Equity over assets, less half of the bad loans and a part of what rising rates have cost."""
    equity = books["total_assets"] - books["total_liabilities"] - 0.5 * books["non_performing_loans"]
    rise = (long_rate - long_rate.ewm(halflife=100).mean()).reindex(days, method="ffill").fillna(0).clip(lower=0) / 100
    worth = _daily(equity / books["total_assets"], days)[banks.index] - 0.7 * np.outer(rise, banks["duration_gap"])
    return (worth + np.hypot(worth, LEAST_WORTH)) / 2


def _mood(
    banks: pd.DataFrame, market: pd.DataFrame, stress: pd.Series, gearing: pd.DataFrame, random: np.random.Generator
) -> pd.DataFrame:
    """The log of price to worth: market, sector and own returns. Stress costs the geared most, and shakes them most."""
    sectors, names = pd.factorize(banks["sector"])
    sector = random.standard_t(6, (len(market), len(names)))[:, sectors]
    own = random.standard_t(5, gearing.shape)
    index = np.log(market["close"]).diff().fillna(0).to_numpy()
    shaken = gearing * (1 + 5 * stress.to_numpy()[:, None])
    logs = (np.outer(index, banks["beta"]) + (0.004 * sector + 0.006 * own) * shaken).cumsum()
    logs -= logs.ewm(halflife=300).mean()  # Shares drift back to their worth.
    return logs - gearing.mul(1.1 * stress.ewm(halflife=30).mean(), axis=0)


def trade(
    banks: pd.DataFrame,
    books: pd.DataFrame,
    market: pd.DataFrame,
    stress: pd.Series,
    long_rate: pd.Series,
    random: np.random.Generator,
) -> dict[str, pd.DataFrame]:
    """The four daily tables of these `banks`, each until its `failed_on`."""
    market = market.loc[START:]
    stress = stress.loc[START:]
    days = market.index
    assets = _daily(books["total_assets"], days)[banks.index]
    worth = _worth(banks, books, long_rate, days)
    gearing = np.sqrt(0.07 / worth).clip(upper=2)
    caps = PRICE_TO_BOOK * worth * assets * np.exp(_mood(banks, market, stress, gearing, random))
    caps = caps.mask(days.to_numpy()[:, None] >= banks["failed_on"].to_numpy()).rename_axis(columns=None)

    level = stress.to_numpy()[:, None]
    turnover, premium = (np.exp(0.25 * autoregression(rho, random.standard_normal(caps.shape))) for rho in (0.6, 0.99))
    cds = 15 + 200 * level * gearing + 1500 * np.exp(-caps / assets / 0.022)
    return {
        "prices": (FIRST_PRICE * caps / caps.iloc[0]).round(2),
        "market_caps": caps.round(0),
        "traded_values": (0.005 * caps * turnover * (1 + level)).round(1),
        "cds_spreads": (cds * premium).round(0).rename_axis(columns=None),
    }
