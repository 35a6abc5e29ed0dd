"""The fictional institutions' supervisory returns: Basel line items, and the inputs of the traditional ratios.

The items are simulated splits of the balance sheets, so the two agree.
"""

import numpy as np
import pandas as pd

from scripts.demo.markets import autoregression

# Sector: the shares of loans that are mortgages, and of other assets that are short loans to financial firms;
# the risk weight of all assets; and the shares of other liabilities and of market funding due within a month.
_SECTORS = pd.DataFrame(
    {
        "Commercial banks": (0.30, 0.20, 0.66, 0.14, 0.75),
        "Investment banks": (0.05, 0.74, 0.36, 0.26, 0.75),
        "Insurers": (0.50, 0.36, 0.60, 0.12, 0.75),
        "Mortgage lenders": (0.85, 0.15, 0.48, 0.04, 0.35),
    },
    index=["mortgages", "interbank", "risk_weight", "leaving", "due"],
).T


class _Draws:
    """Positive factors about 1 for each sheet: a lasting trait of its institution, and a slow wobble."""

    def __init__(self, sheets: pd.DataFrame, random: np.random.Generator) -> None:
        self.firm, self.quarter = (pd.factorize(sheets[name], sort=True)[0] for name in ("institution", "date"))
        self.index = sheets.index
        self.random = random

    def __call__(self, trait: float, wobble: float = 0.06) -> pd.Series:
        shocks = self.random.standard_normal((self.quarter.max() + 2, self.firm.max() + 1))
        logs = trait * shocks[0] + wobble * autoregression(0.8, shocks[1:])
        return pd.Series(np.exp(logs)[self.quarter, self.firm], self.index)

    def split(self, whole: pd.Series, trait: float, **shares: float) -> pd.DataFrame:
        parts = pd.DataFrame({name: share * self(trait) for name, share in shares.items()})
        return parts.mul(whole / parts.sum(axis=1), axis=0)


def _items(sheets: pd.DataFrame, sector: pd.DataFrame, bad_loans: pd.Series, draw: _Draws) -> pd.DataFrame:
    assets, debt, loans = sheets["total_assets"], sheets["total_liabilities"], sheets["loans"]
    liquid = draw.split(
        sheets["liquid_assets"], 0.5, l1_reserves=22, l1_securities=38, l2a_covered=26, l2b_corporate=16
    )
    deposits = draw.split(sheets["deposits"], 0.25, out_retail_stable=55, out_retail_less_stable=45)
    long_term = debt - sheets["short_term_liabilities"]
    wholesale = draw.split(sheets["unsecured_wholesale"] * sector["due"], 0.2, out_non_financial=55, out_financial=45)
    secured = draw.split(sheets["secured_funding"] * sector["due"], 0.2, out_secured_l1=65, out_secured_other=35)
    funded = sheets[["deposits", "secured_funding", "unsecured_wholesale"]].sum(axis=1)
    other_assets = (assets - loans - sheets["liquid_assets"]).clip(lower=0)
    interbank = other_assets * (sector["interbank"] * draw(0.1, 0.03)).clip(upper=0.9)
    mortgages = (loans - bad_loans) * (sector["mortgages"] * draw(0.05, 0.02)).clip(upper=0.95)
    stable = deposits.sum(axis=1) + wholesale["out_non_financial"]
    long_term = np.minimum(long_term + 0.5 * (1 - sector["due"]) * sheets["secured_funding"], debt - stable)
    items = {
        **liquid,
        **deposits,
        **wholesale,
        **secured,
        "out_credit_lines_non_financial": 0.25 * (loans - mortgages) * draw(0.25),
        "out_other": (debt - funded).clip(lower=0) * sector["leaving"] * draw(0.15),
        "in_retail": 0.02 * loans * draw(0.2),
        "in_financial": 0.16 * interbank * draw(0.5),
        "asf_capital": assets - debt,
        "asf_long_term": long_term,
        "asf_retail_stable": deposits["out_retail_stable"],
        "asf_retail_less_stable": deposits["out_retail_less_stable"],
        "asf_non_financial": wholesale["out_non_financial"],
        "asf_other": debt - stable - long_term,
        "rsf_cash": liquid["l1_reserves"],
        "rsf_l1": liquid["l1_securities"],
        "rsf_l2a": liquid["l2a_covered"],
        "rsf_l2b": liquid["l2b_corporate"],
        "rsf_financial_short": interbank,
        "rsf_mortgages": mortgages,
        "rsf_loans": loans - bad_loans - mortgages,
        "rsf_other": other_assets - interbank + bad_loans,
    }
    wide = sheets[["date", "institution"]].assign(**items)
    long = wide.melt(["date", "institution"], var_name="item", value_name="amount").round({"amount": 0})
    return long.sort_values(["date", "institution", "item"], ignore_index=True)


def simulate(
    tables: dict[str, pd.DataFrame], stress: pd.Series, random: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """The balance sheets with further columns, and the liquidity items."""
    sheets = tables["balance_sheets"]
    draw = _Draws(sheets, random)
    sectors = tables["institutions"].set_index("institution")["sector"][sheets["institution"]]
    sector = _SECTORS.loc[sectors].set_axis(sheets.index)
    quarterly = stress.resample("QE").mean()
    # Loans go bad for years after the stress that caused it.
    level, scars = (series[sheets["date"]].to_numpy() for series in (quarterly, quarterly.ewm(halflife=4).mean()))
    capital = sheets["total_assets"] - sheets["total_liabilities"]
    liquid = sheets["liquid_assets"]
    bad_loans = sheets["loans"] * (0.006 + 0.12 * scars) * draw(0.3, 0.15)
    outflow = 0.3 * sheets["short_term_liabilities"] * draw(0.1)
    inputs = {
        "max_cumulative_outflow": outflow * (0.15 + 0.2 * level) * draw(0.3, 0.2),
        "total_outflow": outflow,
        "non_performing_loans": bad_loans,
        "loss_reserves": (0.006 * sheets["loans"] + 0.5 * bad_loans) * draw(0.15),
        "current_assets": liquid + 0.45 * (sheets["total_assets"] - liquid) * draw(0.1),
        "tier1_capital": 0.82 * capital * draw(0.04, 0.02),
        "tier2_capital": 0.2 * capital * draw(0.2),
        "risk_weighted_assets": sheets["total_assets"] * sector["risk_weight"] * draw(0.06, 0.03),
        "liquid_reserves": 0.8 * liquid * draw(0.05),
        "reserve_base": sheets["short_term_liabilities"] * draw(0.03, 0.01),
    }
    return {
        "balance_sheets": sheets.assign(**pd.DataFrame(inputs).round(0)),
        "liquidity_items": _items(sheets, sector, bad_loans, draw),
    }
