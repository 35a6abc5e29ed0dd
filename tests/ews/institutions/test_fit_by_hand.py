"""The calibration of bank A in `tests/two_banks.py`, against docs/methods/institutions.md followed step by step."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.special import ndtr

from ews.institutions import calibrate
from tests.two_banks import DAYS, call, discount_by_integration, geske_by_integration, two_banks

RATE = 0.04


@pytest.fixture(scope="module")
def risky():
    return two_banks(swing=0.05, cds=250.0, market=pd.DataFrame({"close": 100.0, "rate": 100 * RATE}, DAYS))


def annual_moments(values):
    """There is a price on every day of the calendar."""
    returns = np.diff(np.log(values))
    return returns.mean() * 365.25, returns.std(ddof=1) * np.sqrt(365.25)


def kmv(equity, strike):
    """Measure the assets' volatility, invert the call at it, and repeat."""
    levels, places = np.unique(equity, return_inverse=True)

    def gap(assets, sigma, value):
        return call(assets, sigma, strike, RATE) - value

    assets = equity + strike
    for _ in range(40):
        growth, sigma = annual_moments(assets)
        assets = np.array([brentq(gap, value, value + strike, (sigma, value)) for value in levels])[places]
    return assets[-1], sigma, growth + sigma**2 / 2


@pytest.mark.parametrize(
    ("strike", "drift", "debt"), [("default_point", "rate", 500), ("liabilities", "estimated", 600)]
)
def test_distance_to_default(risky, strike, drift, debt):
    assets, sigma, estimated = kmv(risky.tables["market_caps"].loc["2020", "A"].to_numpy(), debt)
    mu = estimated if drift == "estimated" else RATE
    distance, expected = (np.log(assets / 500) + mu - sigma**2 / 2) / sigma, assets * np.exp(mu)
    row = calibrate(risky, {"strike": strike, "drift": drift}).institutions.iloc[0]
    assert row[["asset_value", "asset_volatility", "distance_to_default", "pd", "edd"]].tolist() == approx(
        [assets, sigma, distance, ndtr(-distance), (expected - 500) / (expected * sigma)], rel=1e-4
    )


def test_geskes_fit_gives_back_the_equity_and_sets_the_discount_and_both_pds(risky):
    row = calibrate(risky, {"equity_volatility": "historical"}).institutions.iloc[0]
    assets, sigma = row["geske_asset_value"], row["geske_asset_volatility"]
    below, (equity, spread, economic_pd), above = (
        geske_by_integration(assets + step, sigma, 400, 200 / 2, RATE) for step in (-0.1, 0, 0.1)
    )
    assert equity == approx(400)
    _, equity_volatility = annual_moments(risky.tables["market_caps"].loc["2020", "A"])
    assert sigma * assets * (above[0] - below[0]) / 0.2 / 400 == approx(equity_volatility)
    discount = discount_by_integration(spread)
    liquidity_pd = ndtr((np.log(400 / (assets * (1 - discount))) - RATE + sigma**2 / 2) / sigma)
    assert row[["spread", "discount", "economic_pd", "liquidity_pd"]].tolist() == approx(
        [spread, discount, economic_pd, liquidity_pd]
    )


def test_a_cds_premium_is_in_basis_points(risky):
    row = calibrate(risky, {"spread_basis": "market"}).institutions.iloc[0]
    assert (row["spread"], row["discount"]) == approx((0.025, discount_by_integration(0.025)))
