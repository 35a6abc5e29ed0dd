"""Who the demo's fictional banks are: their sectors, their habits, and the cases that a reader should meet."""

import numpy as np
import pandas as pd

UNLISTED = "Savings banks"
SAVINGS_BANKS = 60
TREES = """Alder Birch Cedar Damson Elm Fir Ginkgo Hazel Ironwood Juniper Kauri Larch
Maple Nutmeg Olive Poplar Quince Rowan Spruce Teak Upas Viburnum Willow Yew"""
PLACES = "Ash Bram Cold Dun Fern Glen Hart Kings Lang Mar North Oak"
ENDINGS = "bourne bury combe dale field ford haven mere stead wick"
SUFFIXES = {
    "Commercial banks": "Bank",
    "Investment banks": "Capital",
    "Regional banks": "Trust",
    "Mortgage lenders": "Home Loans",
}
LOAN_TYPES = ["construction", "mortgage", "property", "business", "card", "consumer"]

# A habit's typical value in each sector, in the order above and then the savings banks; last, its spread in logs.
_HABITS = {
    "assets": (300_000, 260_000, 60_000, 70_000, 1_500, 0.5),  # In millions.
    # Shares of assets. `capital` is the tier 1 that the bank aims at, and `other` is neither cash, bonds nor loans.
    "capital": (0.072, 0.058, 0.080, 0.066, 0.085, 0.10),
    "cash": (0.07, 0.09, 0.05, 0.04, 0.05, 0.2),
    "securities": (0.19, 0.30, 0.20, 0.13, 0.20, 0.15),
    "other": (0.13, 0.36, 0.05, 0.04, 0.04, 0.1),
    # The mix of its loans.
    "construction": (3, 2, 10, 5, 17, 0.7),
    "mortgage": (28, 8, 24, 80, 32, 0.2),
    "property": (14, 25, 30, 8, 28, 0.3),
    "business": (32, 60, 24, 2, 14, 0.2),
    "card": (11, 1, 3, 1, 1, 0.4),
    "consumer": (12, 4, 9, 4, 8, 0.3),
    # Shares of liabilities.
    "short_term": (0.84, 0.86, 0.88, 0.78, 0.93, 0.02),
    "deposits": (0.68, 0.22, 0.80, 0.56, 0.88, 0.03),
    "secured": (0.07, 0.36, 0.05, 0.14, 0.04, 0.08),
    "wholesale": (0.09, 0.18, 0.05, 0.13, 0.02, 0.08),
    # Shares of deposits.
    "uninsured": (0.45, 0.75, 0.40, 0.25, 0.22, 0.15),
    "brokered": (0.02, 0.10, 0.04, 0.06, 0.05, 0.5),
    # Rates and markets.
    "bond_years": (5, 2, 6, 5, 6, 0.25),
    "fixed_loans": (0.3, 0.15, 0.35, 0.55, 0.4, 0.1),  # The share of loans at a rate fixed for years.
    "trading": (0.012, 0.030, 0.003, 0.010, 0.001, 0.25),  # The share of assets that a crash like 2008's costs it.
    "beta": (1.0, 1.3, 0.9, 1.0, 1.0, 0.1),
    # Its loan losses, as a multiple of the usual. No report shows this before the losses come.
    "laxity": (1.0, 1.0, 1.0, 1.3, 1.1, 0.35),
}
FIXED_YEARS = 6.0
_UNHEDGED = 0.35  # Of the assets' duration. The rest is matched by deposits that reprice slowly.

_CASES: dict[str, dict[str, float]] = {
    # Thinly capitalised traders.
    "GINKGO": {"assets": 520_000, "capital": 0.052, "trading": 0.072},
    "KAURI": {"assets": 240_000, "capital": 0.046, "trading": 0.08},
    # Long bonds, bought with uninsured deposits.
    "ROWAN": {"capital": 0.048, "cash": 0.02, "securities": 0.65, "bond_years": 25, "uninsured": 0.9, "trading": 0},
    # Few liquid assets.
    "YEW": {"cash": 0.006, "securities": 0.11},
    # Nobody to run.
    "B040": {"uninsured": 0},
}
NAMESAKES = ["B010", "B050"]
MERGED = "B030"
BUYER = "B005"
MERGER = pd.Timestamp("2014-06-30")
FRAUDS = {"B060": pd.Timestamp("2006-10-20"), "B020": pd.Timestamp("2016-05-13")}


def _names(random: np.random.Generator) -> pd.DataFrame:
    trees = pd.Series(TREES.split())
    sectors = pd.Series(np.repeat(list(SUFFIXES), len(trees) // len(SUFFIXES)))
    listed = pd.DataFrame({"sector": sectors, "name": trees + " " + sectors.map(SUFFIXES)}).set_axis(trees.str.upper())
    places = random.permutation([place + ending for place in PLACES.split() for ending in ENDINGS.split()])
    codes = [f"B{number:03}" for number in range(1, SAVINGS_BANKS + 1)]
    unlisted = pd.DataFrame({"sector": UNLISTED, "name": places[:SAVINGS_BANKS] + " Savings"}, codes)
    unlisted.loc[NAMESAKES, "name"] = "Farmers Bank"
    return pd.concat([listed, unlisted]).rename_axis("institution")


def draw_banks(random: np.random.Generator) -> pd.DataFrame:
    """A row of habits for each bank. A savings bank's own town has a slump in the quarter numbered `slump`, if ever."""
    banks = _names(random)
    habits = pd.DataFrame(_HABITS, [*SUFFIXES, UNLISTED, "spread"])
    draws = random.standard_normal((len(banks), len(_HABITS)))
    banks = banks.join(
        habits.loc[banks["sector"]].set_axis(banks.index) * np.exp(habits.loc["spread"].to_numpy() * draws)
    )
    banks["listed"] = banks["sector"] != UNLISTED
    banks["slump"] = np.where(banks["listed"], np.inf, random.integers(36, 110, len(banks)))
    banks["days_to_close"] = random.integers(10, 80, len(banks))

    for code, case in _CASES.items():
        banks.loc[code, list(case)] = list(case.values())
    # These must live to play their part.
    banks.loc[["B040", *NAMESAKES, MERGED, BUYER, *FRAUDS], ["construction", "laxity"]] = [3, 0.8]

    banks["brokered"] *= np.sqrt(banks["construction"] / banks.groupby("sector")["construction"].transform("median"))
    banks[LOAN_TYPES] = banks[LOAN_TYPES].div(banks[LOAN_TYPES].sum(axis=1), axis=0)
    loans = 1 - banks[["cash", "securities", "other"]].sum(axis=1)
    duration = banks["securities"] * banks["bond_years"] + loans * banks["fixed_loans"] * FIXED_YEARS
    return banks.assign(
        bond_years=banks["bond_years"].round(),
        duration_gap=(_UNHEDGED * duration).round(1),
        kind=np.where(banks["sector"] == "Investment banks", "dealer", "bank"),
    )
