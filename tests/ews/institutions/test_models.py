import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from scipy.stats import multivariate_normal

from ews.institutions import calibrate, history, liquidity_discount
from ews.institutions.geske import RHO, Debts, bivariate_normal, solve_geske
from ews.institutions.kmv import solve_kmv
from ews.institutions.options import call


def test_kmv_against_the_merton_package(expected, us):
    for case in expected["kmv"]["cases"]:
        equity = us.tables["market_caps"][case["institution"]].loc[: case["last_day"]].to_numpy()[None, -253:]
        fit = solve_kmv(equity, *np.array([[case["default_point"]], [case["rate"]], [252], [252]]))
        assert (fit.asset_value[0], fit.asset_volatility[0]) == pytest.approx(
            (case["asset_value"], case["asset_volatility"]), rel=expected["kmv"]["relative_tolerance"]
        )


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_kmv_recovers_a_known_asset_path(unit):
    steps = np.random.default_rng(3).standard_normal(250)
    assets = unit * 105 * np.exp(np.append(0, steps / steps.std(ddof=1) * 0.08 / np.sqrt(250)).cumsum())
    fit = solve_kmv(call(assets, 0.08, 100 * unit, 0.02)[0][None], *np.array([[100 * unit], [0.02], [250], [250]]))
    assert (fit.asset_value[0], fit.asset_volatility[0]) == pytest.approx((assets[-1], 0.08), rel=1e-5)


def test_geske_against_quantlib(expected):
    for case in expected["geske"]["cases"]:
        equity, _ = Debts.at(case["k1"], case["k2"], case["rate"], case["sigma"]).equity(case["assets"])
        assert equity == pytest.approx(case["equity"], abs=expected["geske"]["tolerance"])


@pytest.mark.parametrize("point", [(0, 0), (0, -1), (1.5, 0), (-2, 0.3), (2, 2), (-1, -3)])
def test_bivariate_normal(point):
    reference = multivariate_normal(cov=[[1, RHO], [RHO, 1]]).cdf(point)
    assert bivariate_normal(*point, RHO) == pytest.approx(reference, abs=1e-9)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_with_one_debt_geske_is_mertons_textbook_case(unit):
    assets, sigma, converged = solve_geske(*np.array([[45.6336 * unit], [0.730645], [100 * unit], [0], [0.05]]))
    assert converged[0]
    assert sigma[0] == pytest.approx(0.25, abs=1e-5)
    assert Debts.at(100 * unit, 0, 0.05, sigma).economic_pd(assets)[0] == pytest.approx(0.0777, abs=5e-5)


def test_geske_inverts_from_sound_to_insolvent():
    random = np.random.default_rng(5)
    sigma, k1, rate = random.uniform(0.01, 0.6, 500), random.uniform(0, 100, 500), random.uniform(-0.01, 0.1, 500)
    debts = Debts.at(k1, 100 - k1, rate, sigma)
    assets = debts.critical * np.exp(sigma * random.uniform(-2, 6, 500))
    equity, delta = debts.equity(assets)
    found, volatility, converged = solve_geske(equity, sigma * assets * delta / equity, k1, 100 - k1, rate)
    assert converged.all()
    np.testing.assert_allclose([found, volatility], [assets, sigma], rtol=1e-6)
    discount = np.exp(-rate - debts.spread(assets, "total"))
    np.testing.assert_allclose(k1 * discount + (100 - k1) * discount**2, assets - equity, rtol=1e-10)


def test_discount_against_numerical_integration(expected):
    for case in expected["chen_discount"]["cases"]:
        assert liquidity_discount(case["spread"], cap=1) == pytest.approx(
            case["discount"], abs=expected["chen_discount"]["tolerance"]
        )


def test_discount_rises_from_its_floor_to_its_cap():
    discounts = liquidity_discount(np.linspace(0, 5, 5000))
    assert (round(discounts[0], 4), discounts[-1]) == (0.0103, 0.9)
    assert (np.diff(discounts) >= 0).all()


def test_us_firms_in_august_2008(us):
    rows = calibrate(us, {"as_of": "2008-08-31", "equity_volatility": "historical"}).institutions
    rows = rows.set_index("institution")
    assert rows["pd"].nlargest(5).to_dict() == pytest.approx(
        {"FMCC": 0.802, "FNMA": 0.742, "LEH": 0.545, "AIG": 0.205, "C": 0.089}, abs=5e-4
    )
    assert rows.loc["LEH", "liquidity_pd"] < 1e-3
    np.testing.assert_allclose(rows["pd"], ndtr(-rows["distance_to_default"]))


def test_on_the_papers_volatility_the_us_discount_peaks_in_the_summer_of_2009(us):
    peak = history(us, {"equity_volatility": "historical"}).institutions.groupby("date")["discount"].mean().idxmax()
    assert (peak.year, peak.month) in [(2009, 6), (2009, 7), (2009, 8)]


def test_failed_firms_are_left_out_with_the_reason(us):
    left_out = calibrate(us, {"as_of": "2008-09-30"}).left_out.set_index("institution")["reason"]
    assert left_out.to_dict() == {
        "LEH": "Failed on 2008-09-15.",
        "FMCC": "Failed on 2008-09-06.",
        "FNMA": "Failed on 2008-09-06.",
    }


def test_a_month_of_the_history_is_what_was_known_then(demo):
    then, rows = calibrate(demo, {"as_of": "2008-10-31"}).institutions, history(demo).institutions
    columns = ["institution", "distance_to_default", "discount"]
    pd.testing.assert_frame_equal(
        rows.loc[rows["date"] == "2008-10-31", columns].reset_index(drop=True), then[columns], rtol=1e-6
    )


def test_a_balance_sheet_is_known_after_the_lag(demo):
    used = [
        calibrate(demo, {"as_of": day}).institutions["balance_sheet_date"].max() for day in ("2008-08-13", "2008-08-14")
    ]
    assert [str(day.date()) for day in used] == ["2008-03-31", "2008-06-30"]


def test_a_share_issue_is_no_return(demo):
    caps = demo.tables["market_caps"].copy()
    caps.loc[:"2018-06-30"] /= 2
    np.testing.assert_allclose(
        calibrate(demo.with_tables(market_caps=caps)).institutions["pd"], calibrate(demo).institutions["pd"]
    )
