"""The demo's fictional institutions, simulated on the real market. Money is in millions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scripts.demo.markets import autoregression

START = "2002-01-01"
FAILURE = 0.04  # An institution fails when its price falls to this share of its two-year high.


@dataclass(frozen=True)
class Sector:
    """Typical values. Funding is in shares of liabilities; the rest of the balance sheet in shares of assets."""

    suffix: str
    assets: float
    capital: float
    beta: float
    fragility: float
    duration_gap: float
    short_term: float
    deposits: float
    secured: float
    wholesale: float
    liquid: float
    loans: float


SECTORS = {
    "Commercial banks": Sector("Bank", 260_000, 0.085, 1.0, 0.9, 0.8, 0.84, 0.66, 0.07, 0.10, 0.17, 0.60),
    "Investment banks": Sector("Securities", 380_000, 0.050, 1.3, 1.3, 0.3, 0.86, 0.14, 0.40, 0.20, 0.27, 0.16),
    "Insurers": Sector("Assurance", 170_000, 0.100, 0.9, 0.7, 0.2, 0.45, 0.02, 0.05, 0.06, 0.16, 0.12),
    "Mortgage lenders": Sector("Home Loans", 70_000, 0.060, 1.0, 1.4, 1.6, 0.76, 0.48, 0.16, 0.16, 0.11, 0.76),
}
# The mortgage lenders take deposits, so they are banks.
KINDS = {"Commercial banks": "bank", "Investment banks": "dealer", "Insurers": "insurer", "Mortgage lenders": "bank"}
TREES = "Alder Birch Cedar Damson Elm Fir Ginkgo Hazel Ironwood Juniper Kauri Larch "
TREES += "Maple Nutmeg Olive Poplar Quince Rowan Spruce Teak Upas Viburnum Willow Yew"


def _firms(random: np.random.Generator) -> pd.DataFrame:
    sectors = np.repeat(list(SECTORS), 6)
    firms = pd.DataFrame([vars(SECTORS[sector]) for sector in sectors]).assign(sector=sectors)
    spreads = {
        "assets": 0.6,
        "capital": 0.15,
        "beta": 0.12,
        "fragility": 0.4,
        "duration_gap": 0.3,
        "liquid": 0.12,
    }
    for name, spread in (spreads | dict.fromkeys(["deposits", "secured", "wholesale", "loans"], 0.04)).items():
        firms[name] *= np.exp(spread * random.standard_normal(len(firms)))
    trees = pd.Series(TREES.split())
    return firms.assign(name=trees + " " + firms["suffix"] + " (fictional)").set_axis(
        trees.str.upper().rename("institution")
    )


def _prices(firms: pd.DataFrame, market: pd.DataFrame, stress: pd.Series, random: np.random.Generator) -> pd.DataFrame:
    """Market, sector and own returns. Stress raises them all, and costs the fragile most while it builds."""
    level = stress.to_numpy()[:, None]
    fragility = firms["fragility"].to_numpy()
    codes = pd.factorize(firms["sector"])[0]
    sector = random.standard_t(6, (len(market), len(SECTORS)))[:, codes]
    own = random.standard_t(5, (len(market), len(firms)))
    index = np.log(market["close"]).diff().fillna(0).to_numpy()[:, None]
    returns = firms["beta"].to_numpy() * index + (0.004 * sector + 0.006 * own) * (1 + 5 * level * fragility)
    logs = returns.cumsum(axis=0) - 1.2 * fragility * stress.ewm(halflife=30).mean().to_numpy()[:, None]
    # Shares drift back towards their book value over some years.
    logs = pd.DataFrame(logs, market.index, firms.index.rename(None))
    logs -= 0.8 * logs.ewm(halflife=500).mean()
    return 40 * np.exp(logs + 0.04 * np.arange(len(market))[:, None] / 252)


def _balance_sheets(firms: pd.DataFrame, stress: pd.Series, random: np.random.Generator) -> pd.DataFrame:
    level = stress.resample("QE").mean()
    sheets = []
    for code, firm in firms.iterrows():
        wobble = np.exp(0.04 * autoregression(0.85, random.standard_normal((len(level), 8))))
        years = np.arange(len(level)) / 4
        reform = 1 + 0.3 * np.clip((years - 8) / 5, 0, 1)  # Capital and buffers rise after the crisis.
        assets = firm["assets"] * np.exp(0.04 * years) * wobble[:, 0]
        capital = firm["capital"] * reform * wobble[:, 1] * (1 - 0.15 * level * firm["fragility"])
        debt = assets * (1 - capital)
        columns = {
            "institution": code,
            "total_assets": assets,
            "total_liabilities": debt,
            "short_term_liabilities": debt * firm["short_term"] * wobble[:, 2] ** 0.3,
            "deposits": debt * firm["deposits"] * wobble[:, 3] ** 0.5,
            "secured_funding": debt * firm["secured"] * wobble[:, 4],
            "unsecured_wholesale": debt * firm["wholesale"] * wobble[:, 5] / reform,
            "liquid_assets": assets * firm["liquid"] * reform * wobble[:, 6] * (1 - 0.2 * level),
            "loans": assets * firm["loans"] * wobble[:, 7] ** 0.5,
        }
        sheets.append(pd.DataFrame(columns, level.index).reset_index())
    return pd.concat(sheets, ignore_index=True)


def simulate(market: pd.DataFrame, stress: pd.Series, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    market = market.loc[START:]
    stress = stress.loc[START:]
    firms = _firms(random)
    prices = _prices(firms, market, stress, random)
    standing = prices / prices.rolling(500, min_periods=1).max()
    failed = (standing < FAILURE).cummax()
    failed_on = failed.idxmax().where(failed.any())
    prices = prices.mask(failed)

    caps = prices / 40 * (1.4 * firms["assets"] * firms["capital"])
    level = stress.to_numpy()[:, None]
    noise = [np.exp(0.25 * autoregression(rho, random.standard_normal(prices.shape))) for rho in (0.6, 0.99)]
    cds = (25 + 250 * level * firms["fragility"].to_numpy() + 500 * (1 - standing) ** 4) * noise[1]
    sheets = _balance_sheets(firms, stress, random)
    sheets = sheets[~(sheets["date"] >= failed_on[sheets["institution"]].to_numpy())]
    return {
        "institutions": firms[["sector", "name"]]
        .assign(failed_on=failed_on, duration_gap=firms["duration_gap"].round(1), kind=firms["sector"].map(KINDS))
        .reset_index(),
        "prices": prices.round(2),
        "market_caps": caps.round(0),
        "traded_values": (caps * 0.005 * noise[0] * (1 + level)).round(1),
        "cds_spreads": cds.mask(failed).round(0),
        "balance_sheets": sheets.round(dict.fromkeys(sheets.select_dtypes(float), 0)),
    }
