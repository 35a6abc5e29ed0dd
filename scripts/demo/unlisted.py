"""The demo's fictional unlisted banks, their maturities and loans to each other, and a yield curve, all simulated.

Banks that lend on construction and buy deposits lose most in a slump, and are closed when their capital runs low.
A few fail of a fraud, which no report shows. Money is in millions.
"""

import numpy as np
import pandas as pd

from scripts.demo.markets import autoregression

FIRST_REPORT = "2005-01-01"
FIRST_YIELD = "2002-01-01"
PLACES = "Ash Bram Cold Dun Fern Glen Hart Kings Lang Mar North Oak"
ENDINGS = "bourne bury combe dale field ford haven mere stead wick"
REGIONAL = "Regional banks"
COMMUNITY = "Community banks"
REGIONALS = 20
CLOSED_BELOW = 0.02  # Tier 1 over assets.
TERMS = {"3m": 0.25, "1y": 1, "3y": 3, "5y": 5, "10y": 10, "30y": 30}
# The cases that a reader should meet.
LONG_IN_BONDS = "B003"
ALL_INSURED = "B040"
NAMESAKES = ["B050", "B090"]
MERGED = "B030"
BUYER = "B005"
MERGER = pd.Timestamp("2014-06-30")
FRAUDS = {"B060": "2006-10-20", "B070": "2016-05-13"}


def yields(market: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Weekly, in %. Longer terms lean from the market's short rate towards a level that drifts down."""
    short = market["rate"].ffill().loc[FIRST_YIELD:].rolling(63, min_periods=1).mean()
    short = short.groupby(short.index.to_period("W")).tail(1)
    level = np.linspace(5.2, 3.6, len(short)) + 0.15 * autoregression(0.97, random.standard_normal(len(short)))
    weights = {term: (1 - np.exp(-years / 12)) / (years / 12) for term, years in TERMS.items()}
    return pd.DataFrame({term: w * short + (1 - w) * level for term, w in weights.items()}).round(2)


def _banks(random: np.random.Generator) -> pd.DataFrame:
    """Each bank's habits, in shares of its assets. `slump` is the quarter in which its own region turns down."""
    places = random.permutation([place + ending for place in PLACES.split() for ending in ENDINGS.split()])
    count = len(places)
    regional = np.arange(count) < REGIONALS
    bold = random.beta(1.1, 2.0, count)

    def around(typical: float | np.ndarray, spread: float) -> np.ndarray:
        return typical * np.exp(spread * random.standard_normal(count))

    banks = pd.DataFrame(
        {
            "sector": np.where(regional, REGIONAL, COMMUNITY),
            "name": places + np.where(regional, " Trust", " Savings"),
            "assets": around(np.where(regional, 16_000, 700), 0.6),
            "capital": around(0.095, 0.14),
            "cash": around(0.05, 0.35),
            "securities": around(0.28 - 0.22 * bold, 0.2),
            "construction": around(0.01 + 0.34 * bold**1.5, 0.2),
            "brokered": around(0.005 + 0.2 * bold**2, 0.5),
            "uninsured": around(np.where(regional, 0.36, 0.2), 0.25),
            "bond_years": around(6, 0.3).round(),
            "luck": around(1, 0.3),
            "slump": random.integers(24, 130, count),
        },
        pd.Index([f"B{number:03}" for number in range(1, count + 1)], name="institution"),
    )
    habits = ["assets", "capital", "cash", "securities", "construction", "uninsured", "bond_years"]
    banks.loc[LONG_IN_BONDS, habits] = [30_000, 0.06, 0.04, 0.62, 0.005, 0.8, 20]
    banks.loc[ALL_INSURED, "uninsured"] = 0
    banks.loc[NAMESAKES, "name"] = "Farmers Bank"
    banks.loc[[ALL_INSURED, *NAMESAKES, MERGED, BUYER, *FRAUDS], "construction"] = 0.02
    return banks.assign(name=banks["name"] + " (fictional)")


def _reports(bank: pd.Series, slump: pd.Series, random: np.random.Generator) -> pd.DataFrame:
    """In shares of assets, but for `total_assets`. Loans fall past due, then stop performing, then are written off."""
    quarters = np.arange(len(slump))
    wobble = np.exp(0.08 * autoregression(0.85, random.standard_normal((len(slump), 7))))
    local = 0.9 * np.exp(-0.5 * ((quarters - bank["slump"]) / 3.5) ** 2)
    trouble = (slump.to_numpy() + local) * bank["luck"] * (0.012 + 0.29 * bank["construction"])
    past_due = (0.004 + 0.6 * trouble) * wobble[:, 0] ** 3
    bad = pd.Series(0.004 + 2.2 * trouble).ewm(halflife=2).mean().to_numpy() * wobble[:, 1] ** 2
    income = 0.016 * wobble[:, 2] ** 2 - 0.55 * bad
    capital = [bank["capital"]]
    for earned in income[1:]:  # Profits are kept only until capital is back where the bank wants it.
        capital.append(min(capital[-1] + earned / 4, bank["capital"]))
    tier1 = np.array(capital) * wobble[:, 3] ** 0.3
    cash = bank["cash"] * wobble[:, 4] ** 2
    securities = bank["securities"] * wobble[:, 5] ** 0.4
    loans = 0.96 - cash - securities
    debt = 0.995 - tier1
    columns = {
        "total_assets": bank["assets"] * np.exp(0.011 * quarters) * wobble[:, 6] ** 0.3,
        "total_liabilities": debt,
        "deposits": 0.92 * debt,
        "secured_funding": 0.05 * debt,
        "loans": loans,
        "non_performing_loans": 0.8 * bad,
        "loss_reserves": 0.007 + 0.2 * bad,
        "tier1_capital": tier1,
        "risk_weighted_assets": 0.04 + 0.2 * securities + 0.9 * loans,
        "cash": cash,
        "securities": securities,
        "uninsured_deposits": bank["uninsured"] * wobble[:, 6] ** 0.3,
        "brokered_deposits": bank["brokered"] * wobble[:, 4],
        "construction_loans": bank["construction"] * wobble[:, 5],
        "past_due_loans": past_due,
        "foreclosed_assets": 0.2 * bad,
        "net_income": income,
    }
    return pd.DataFrame(columns, slump.index)


def _maturities(sheets: pd.DataFrame, banks: pd.DataFrame) -> pd.DataFrame:
    key = sheets[["date", "institution"]]
    floating = (0.6 * sheets["loans"]).round(1)
    parts = [
        key.assign(kind="securities", years=key["institution"].map(banks["bond_years"]), amount=sheets["securities"]),
        key.assign(kind="loans", years=0.5, amount=floating),
        key.assign(kind="loans", years=6.0, amount=(sheets["loans"] - floating).round(1)),
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def simulate(market: pd.DataFrame, stress: pd.Series, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Rows to add to `institutions` and `balance_sheets`, and two tables of their own."""
    banks = _banks(random)
    slump = stress.loc[FIRST_REPORT:].resample("QE").mean().ewm(halflife=2).mean()
    slump = ((slump - slump.median()) / (slump.max() - slump.median())).clip(lower=0)
    reports = {}
    failed_on = {code: pd.Timestamp(date) for code, date in FRAUDS.items()}
    for code, bank in banks.iterrows():
        shares = _reports(bank, slump, random)
        delay = pd.Timedelta(days=int(random.integers(20, 85)))
        low = shares.index[shares["tier1_capital"] < CLOSED_BELOW]
        if len(low) and low[0] + delay <= market.index[-1]:
            failed_on[code] = low[0] + delay
        money = shares.mul(shares["total_assets"], axis=0).assign(total_assets=shares["total_assets"])
        reports[code] = money[money.index < failed_on.get(code, pd.Timestamp.max)]
    bought = reports[MERGED].loc[MERGER:]
    reports[BUYER], reports[MERGED] = reports[BUYER].add(bought, fill_value=0), reports[MERGED].drop(bought.index)
    sheets = pd.concat(reports, names=["institution", "date"]).round(1).reset_index()
    return {
        "institutions": banks[["sector", "name"]].assign(failed_on=pd.Series(failed_on), kind="bank").reset_index(),
        "balance_sheets": sheets,
        "maturities": _maturities(sheets, banks),
        "yields": yields(market, random),
    }


def exposures(sheets: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Each June. A community bank keeps money with one regional bank, and each of those lends to three others.

    The larger a regional bank, the likelier it is chosen. A lender whose borrower is gone turns to its next choice.
    """
    june = sheets[(sheets["date"].dt.month == 6) & sheets["cash"].notna()]
    sizes = june.groupby("institution")["total_assets"].first()
    regional = sizes.iloc[:REGIONALS]
    choices = {code: random.choice(regional.index, REGIONALS, False, regional / regional.sum()) for code in sizes.index}
    shares = dict(zip(sizes.index, 0.03 * np.exp(0.55 * random.standard_normal((len(sizes), 3))), strict=True))
    loans = []
    for date, year in june.groupby("date"):
        assets = year.set_index("institution")["total_assets"]
        for lender in assets.index:
            living = [code for code in choices[lender] if code in assets and code != lender]
            parts = shares[lender] if lender in regional else 2 * shares[lender][:1]
            for borrower, share in zip(living, parts, strict=False):
                loans.append((date, lender, borrower, round(min(share * assets[lender], 0.06 * assets[borrower]))))
    return pd.DataFrame(sorted(loans), columns=["date", "lender", "borrower", "amount"]).astype({"amount": float})
