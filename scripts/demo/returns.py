"""The fictional banks' liquidity returns: Basel line items, and the inputs of the traditional ratios.

The items are simulated splits of the balance sheets, so the two agree. A savings bank files only the resulting ratios.
"""

import numpy as np
import pandas as pd

from ews.institutions.basel import KEY, basel_returns
from ews.study import Study
from scripts.demo.markets import autoregression

# Sector: the share of other assets that are short loans to financial firms, and the shares of other liabilities and
# of market funding that are due within a month.
_SECTORS = pd.DataFrame(
    {
        "Commercial banks": (0.45, 0.14, 0.7),
        "Investment banks": (0.80, 0.20, 0.7),
        "Regional banks": (0.45, 0.14, 0.7),
        "Mortgage lenders": (0.45, 0.04, 0.3),
        "Savings banks": (0.70, 0.10, 0.5),
    },
    index=["interbank", "leaving", "due"],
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


def _items(sheets: pd.DataFrame, sector: pd.DataFrame, draw: _Draws) -> pd.DataFrame:
    assets, loans = sheets["total_assets"], sheets["loans"]
    debt = np.minimum(sheets["total_liabilities"], assets)  # No item may be negative, even in a last report.
    bad_loans = sheets["non_performing_loans"]
    bonds = draw.split(
        sheets["liquid_assets"] - sheets["cash"], 0.5, l1_securities=38, l2a_covered=40, l2b_corporate=22
    )
    liquid = bonds.assign(l1_reserves=sheets["cash"])
    uninsured = sheets["uninsured_deposits"]
    deposits = pd.DataFrame({"out_retail_stable": sheets["deposits"] - uninsured, "out_retail_less_stable": uninsured})
    long_term = debt - sheets["short_term_liabilities"]
    wholesale = draw.split(sheets["unsecured_wholesale"] * sector["due"], 0.2, out_non_financial=55, out_financial=45)
    secured = draw.split(sheets["secured_funding"] * sector["due"], 0.2, out_secured_l1=65, out_secured_other=35)
    funded = sheets[["deposits", "secured_funding", "unsecured_wholesale"]].sum(axis=1)
    other_assets = (assets - loans - sheets["liquid_assets"]).clip(lower=0)
    interbank = other_assets * (sector["interbank"] * draw(0.1, 0.03)).clip(upper=0.9)
    mortgages = sheets["mortgage_loans"] * (1 - bad_loans / loans)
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
    long = sheets[KEY].assign(**items).melt(KEY, var_name="item", value_name="amount")
    return long.sort_values([*KEY, "item"], ignore_index=True)


def file_returns(
    banks: pd.DataFrame, sheets: pd.DataFrame, stress: pd.Series, random: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """The balance sheets with further columns, and the listed banks' liquidity items."""
    draw = _Draws(sheets, random)
    sector = _SECTORS.loc[sheets["institution"].map(banks["sector"])].set_axis(sheets.index)
    strain = stress.resample("QE").mean()[sheets["date"]].to_numpy()
    liquid = sheets["liquid_assets"]
    outflow = 0.3 * sheets["short_term_liabilities"] * draw(0.1)
    sheets = sheets.assign(
        max_cumulative_outflow=outflow * (0.15 + 0.2 * strain) * draw(0.3, 0.2),
        total_outflow=outflow,
        current_assets=liquid + 0.45 * (sheets["total_assets"] - liquid) * draw(0.1),
        liquid_reserves=0.8 * liquid * draw(0.05),
        reserve_base=sheets["short_term_liabilities"] * draw(0.03, 0.01),
    )
    items = _items(sheets, sector, draw)
    itemised = items["institution"].map(banks["listed"])
    ratios = basel_returns(Study("Savings banks", {"liquidity_items": items[~itemised]}))
    reported = 100 * pd.concat([ratios.lcr.set_index(KEY)["lcr"], ratios.nsfr.set_index(KEY)["nsfr"]], axis=1)
    return {
        "balance_sheets": sheets.join(reported, on=KEY),
        "liquidity_items": items[itemised].round({"amount": 0}).reset_index(drop=True),
    }
