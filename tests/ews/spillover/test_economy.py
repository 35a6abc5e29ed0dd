"""The demo's institutions against macro series built to have a known tie to them."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.api import OLS, add_constant

from ews import CannotCompute, InputError
from ews.institutions.amihud import amihud
from ews.institutions.calibration import discount_history
from ews.spillover import macro_links, predictive_regressions
from ews.spillover.macro import forecast_contest, forecast_errors, macro_responses, monthly_macro

AMIHUD = {"spillover_measure": "amihud", "bootstrap_draws": 100}


@pytest.fixture(scope="module")
def discount(demo):
    return 100 * discount_history(demo).institutions.groupby("date")["discount"].mean()


@pytest.fixture(scope="module")
def built(demo, discount):
    """Production grows 0.5% less in the month after each point of discount; `led` follows Amihud's measure."""
    illiquidity = amihud(demo).mean(axis=1)[discount.index]
    noise = np.random.default_rng(1).standard_normal((4, len(discount)))
    growth = 0.8 - 0.5 * discount.shift(1).fillna(1) + 0.03 * noise[0]
    macro = pd.DataFrame(
        {
            "industrial_production": 100 * np.exp(growth.cumsum() / 100),
            "led": illiquidity.shift(1) / illiquidity.std() + 0.05 * noise[1],
            "short_rate": noise[2],
            "quarterly": pd.Series(noise[3], discount.index).iloc[::3],
        }
    )
    return demo.with_tables(macro=macro)


def test_a_series_that_liquidity_leads_is_found(built):
    result = macro_links(built, AMIHUD)
    firm = result.tests.set_index(["series", "direction"])["firm"]
    assert firm["led", "leads"]
    assert not firm["short_rate"].any()
    assert "24 months in a row" in result.pairs.set_index("series")["reason"]["quarterly"]
    paths = macro_responses(built, AMIHUD, "led")
    assert paths.query("direction == 'leads' and step == 1")["low"].item() > 0


def test_the_better_forecaster_wins(built):
    led = forecast_contest(built).set_index("series").loc["led"]
    assert led["amihud_error"] < 0.5 < led["discount_error"]
    assert led["statistic"] > 0


def test_a_forecast_knows_nothing_of_its_future():
    values = np.random.default_rng(0).standard_normal((80, 2))
    changed = values.copy()
    changed[60:] += 5
    shift = forecast_errors(changed, 2, 36) - forecast_errors(values, 2, 36)
    np.testing.assert_allclose(shift[:25], [0] * 24 + [5], atol=1e-12)


def test_the_predictive_regression_recovers_its_effect(built, discount):
    result = predictive_regressions(built)
    base = result.models.query("model == 'base'").set_index("horizon")
    assert base["effect"][1] == pytest.approx(-0.5, abs=0.02)
    macro = built.tables["macro"]
    change = (100 * np.log(macro["industrial_production"])).diff(3).shift(-3).dropna()
    design = add_constant(pd.concat([discount, macro["short_rate"]], axis=1).loc[change.index])
    theirs = OLS(change, design).fit(cov_type="HAC", cov_kwds={"maxlags": 4, "use_correction": False})
    assert (base["effect"][3], base["se"][3]) == pytest.approx((theirs.params["discount"], theirs.bse["discount"]))
    assert base["effect"][3] < 0


def test_a_period_is_blind_to_what_follows_it(built):
    for pick in (
        lambda parameters: predictive_regressions(built, parameters).models,
        lambda parameters: macro_links(built, parameters).tests,
        lambda parameters: forecast_contest(built, parameters),
    ):
        pd.testing.assert_frame_equal(pick({"spillover_end": "2010-12-31"}), pick({"as_of": "2010-12-31"}))


def test_names_are_checked(built):
    with pytest.raises(InputError, match=r"'macro_targets' names 'lead'.*Did you mean 'led'"):
        predictive_regressions(built, {"macro_targets": "lead"})
    with pytest.raises(CannotCompute, match="none of the series to predict"):
        predictive_regressions(built, {"macro_targets": "core_cpi"})
    with pytest.raises(InputError, match="no growth rate"):
        macro_links(built, {"macro_growth": "short_rate"})


def test_an_index_in_logarithms_is_not_logged_again_nor_a_rate_taken_for_an_index(built):
    macro = built.tables["macro"]
    level = macro["industrial_production"]
    for logged in (np.log(level), 3 + np.log(level)):
        found = monthly_macro(built.with_tables(macro=macro.assign(industrial_production=logged)), built.settings)
        np.testing.assert_allclose(found["industrial_production"].diff(), 100 * np.log(level).diff(), atol=1e-9)
    with pytest.raises(InputError, match="a rate already"):
        monthly_macro(built.with_tables(macro=macro.assign(core_cpi=5 + macro["short_rate"])), built.settings)
