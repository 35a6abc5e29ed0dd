"""The fictional banks' quarterly books, and their failures. Money is in millions.

Each type of loan loses with the economy, and trading loses as markets and houses fall. Losses come off capital, and a
bank is closed when that runs low. Two fail of a fraud, which no report shows.
"""

import numpy as np
import pandas as pd

from ews.arrays import Array
from scripts.demo.banks import BUYER, FIXED_YEARS, FRAUDS, LOAN_TYPES, MERGED, MERGER
from scripts.demo.markets import autoregression

START = "2002-01-01"
CLOSED_BELOW = 0.02  # Tier 1 over assets.
TIER1_SHARE = 0.9  # Of equity.
MARGIN = 0.011  # Income a year over assets, after the loan losses of calm times.
# A type's losses in % a year: in calm times, and for each point of the driver that it follows.
_LOSSES = {
    "construction": (0.4, "property", 0.55),
    "mortgage": (0.1, "houses", 0.06),
    "property": (0.2, "property", 0.12),
    "business": (0.5, "jobs", 0.7),
    "card": (3.5, "jobs", 1.2),
    "consumer": (1.0, "jobs", 0.5),
}
_LOCAL_SLUMP = {"jobs": 3, "houses": 30, "property": 40}  # What a town's own slump adds to each driver at its worst.


def _drivers(economy: pd.DataFrame, banks: pd.DataFrame) -> dict[str, Array]:
    """By quarter and bank: the year's rise in unemployment, and two years' fall in prices, in points."""
    national = pd.DataFrame(
        {
            "jobs": economy["unemployment"].diff(4),
            "houses": -100 * np.log(economy["house_prices"]).diff(8),
            "property": -100 * np.log(economy["property_prices"]).diff(8),
        }
    )
    national = national.loc[START:].clip(lower=0)
    local = np.exp(-0.5 * ((np.arange(len(national))[:, None] - banks["slump"].to_numpy()) / 3.5) ** 2)
    return {name: national[[name]].to_numpy() + worst * local for name, worst in _LOCAL_SLUMP.items()}


def _capital(wanted: Array, income: Array) -> Array:
    """Profits are kept only until capital is where the bank wants it."""
    capital = wanted.copy()
    for quarter in range(1, len(capital)):
        capital[quarter] = np.minimum(capital[quarter - 1] + income[quarter] / 4, wanted[quarter])
    return capital


def _smoothed(values: Array, halflife: float) -> Array:
    return pd.DataFrame(values).ewm(halflife=halflife).mean().to_numpy()


def keep_books(
    banks: pd.DataFrame, economy: pd.DataFrame, stress: pd.Series, random: np.random.Generator
) -> pd.DataFrame:
    """By `date` and `institution`, as if no bank were ever closed."""
    dates = economy.loc[START:].index
    habit = {name: column.to_numpy() for name, column in banks.items()}

    def wobble(size: float) -> Array:
        return np.exp(size * autoregression(0.85, random.standard_normal((len(dates), len(banks)))))

    years = np.arange(len(dates))[:, None] / 4
    reform = 1 + 0.3 * np.clip((years - 8) / 5, 0, 1)  # Capital and cash rise after the crisis.
    strain = stress.resample("QE").mean()
    crash = 0.6 * strain.diff().clip(lower=0) - 2.5 * np.log(economy["house_prices"]).diff().clip(upper=0)
    crash = crash[dates].to_numpy()[:, None]
    strain = strain[dates].to_numpy()[:, None]

    # All is in shares of assets until the last line.
    cash = habit["cash"] * reform * wobble(0.1) * (1 - 0.2 * strain)
    securities = habit["securities"] * wobble(0.03)
    loans = 1 - cash - securities - habit["other"]
    held = {kind: loans * habit[kind] for kind in LOAN_TYPES}

    drivers = _drivers(economy, banks)
    calm_losses = sum(held[kind] * calm / 100 for kind, (calm, _, _) in _LOSSES.items())
    slump_losses = sum(held[kind] * slope * drivers[driver] / 100 for kind, (_, driver, slope) in _LOSSES.items())
    provisions = (calm_losses + slump_losses * habit["laxity"]) * wobble(0.15)
    earnings = MARGIN * wobble(0.2) + calm_losses - 4 * habit["trading"] * crash
    bad_loans = 1.3 * _smoothed(provisions, 2) * wobble(0.15)
    tier1 = _capital(habit["capital"] * reform * wobble(0.03), earnings - provisions)

    debt = 1 - tier1 / TIER1_SHARE
    deposits = debt * habit["deposits"] * wobble(0.01)
    shares = {
        "total_assets": np.ones_like(debt),
        "total_liabilities": debt,
        "short_term_liabilities": debt * habit["short_term"] * wobble(0.01),
        "deposits": deposits,
        "uninsured_deposits": deposits * np.minimum(habit["uninsured"] * wobble(0.03), 0.95),
        "brokered_deposits": deposits * habit["brokered"] * wobble(0.1),
        "secured_funding": debt * habit["secured"] * wobble(0.04),
        "unsecured_wholesale": debt * habit["wholesale"] * wobble(0.04) / reform,
        "cash": cash,
        "securities": securities,
        "liquid_assets": cash + 0.6 * securities,
        "loans": loans,
        **{f"{kind}_loans": amount for kind, amount in held.items()},
        "past_due_loans": 0.6 * provisions * wobble(0.25),
        "non_performing_loans": bad_loans,
        "foreclosed_assets": 0.2 * _smoothed(bad_loans, 2),
        "loss_reserves": (0.007 * loans + 0.4 * bad_loans) * wobble(0.08),
        "provisions": provisions,
        "pre_provision_income": earnings,
        "net_income": earnings - provisions,
        "tier1_capital": tier1,
        "tier2_capital": 0.22 * habit["capital"] * wobble(0.1),
        "risk_weighted_assets": loans - 0.55 * held["mortgage"] + 0.3 * securities + 0.7 * habit["other"] + 0.05,
    }
    assets = habit["assets"] * np.exp(0.04 * years) * wobble(0.02)
    rows = pd.MultiIndex.from_product([dates, banks.index], names=["date", "institution"])
    return pd.DataFrame({name: (share * assets).ravel() for name, share in shares.items()}, rows)


def failures(banks: pd.DataFrame, books: pd.DataFrame) -> pd.Series:
    """The day on which each bank was closed, if it was."""
    low = (books["tier1_capital"] < CLOSED_BELOW * books["total_assets"]).unstack()
    closed = low.idxmax().where(low.any()) + pd.to_timedelta(banks["days_to_close"], unit="D")
    return pd.Series(FRAUDS).combine_first(closed.where(closed <= low.index[-1])).reindex(banks.index)


def filed(books: pd.DataFrame, failed_on: pd.Series) -> pd.DataFrame:
    """The reports of living banks. From the merger on, the buyer's hold those of the bank that it bought."""
    sheets = books.reset_index()
    sheets = sheets[~(sheets["date"] >= sheets["institution"].map(failed_on))]
    bought = (sheets["institution"] == MERGED) & (sheets["date"] >= MERGER)
    sheets["institution"] = sheets["institution"].mask(bought, BUYER)
    return sheets.groupby(["date", "institution"], as_index=False).sum()


def maturities(banks: pd.DataFrame, sheets: pd.DataFrame) -> pd.DataFrame:
    key = sheets[["date", "institution"]]
    habits = banks.loc[key["institution"]].set_axis(key.index)
    fixed = (habits["fixed_loans"] * sheets["loans"]).round(1)
    parts = [
        key.assign(kind="securities", years=habits["bond_years"], amount=sheets["securities"]),
        key.assign(kind="loans", years=0.5, amount=sheets["loans"] - fixed),
        key.assign(kind="loans", years=FIXED_YEARS, amount=fixed),
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def exposures(banks: pd.DataFrame, sheets: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Each June. A savings bank keeps money with one listed bank, and each of those lends to three others.

    The larger a bank, the likelier it is chosen. A lender whose borrower is gone turns to its next choice.
    """
    sizes = banks.loc[banks["listed"], "assets"]
    choices = {code: random.choice(sizes.index, len(sizes), False, sizes / sizes.sum()) for code in banks.index}
    shares = dict(zip(banks.index, 0.02 * np.exp(0.55 * random.standard_normal((len(banks), 3))), strict=True))
    loans = []
    for date, year in sheets[sheets["date"].dt.month == 6].groupby("date"):
        assets = year.set_index("institution")["total_assets"]
        for lender in assets.index:
            living = [code for code in choices[lender] if code in assets and code != lender]
            parts = shares[lender] if lender in sizes else 2.5 * shares[lender][:1]
            for borrower, share in zip(living, parts, strict=False):
                loans.append((date, lender, borrower, round(min(share * assets[lender], 0.05 * assets[borrower]))))
    return pd.DataFrame(sorted(loans), columns=["date", "lender", "borrower", "amount"]).astype({"amount": float})
