"""Quantile regressions against scikit-learn's."""

import numpy as np
import pytest
from sklearn.linear_model import QuantileRegressor

from ews.stats.quantile import fit_quantiles, quantile_slopes

QUANTILES = [0.05, 0.5, 0.95]


def theirs(x, y, quantile):
    fit = QuantileRegressor(quantile=quantile, alpha=0).fit(x, y)
    return [fit.intercept_, *fit.coef_]


def test_several_regressors_samples_and_quantiles_at_once():
    random = np.random.default_rng(0)
    x = random.normal(size=(151, 2))
    y = x @ [1, -2] + (2 + x[:, 1]) * random.standard_t(3, 151)
    samples = np.array([np.ones(151, bool), np.arange(151) >= 40])
    expected = np.array([[theirs(x[rows], y[rows], quantile) for quantile in QUANTILES] for rows in samples])
    assert fit_quantiles(x, y, QUANTILES, samples) == pytest.approx(expected)
    assert fit_quantiles(x * 1e9, y * 1e-9, QUANTILES, samples) * [1e9, 1e18, 1e18] == pytest.approx(expected)


@pytest.mark.parametrize("quantile", QUANTILES)
def test_many_slopes_at_once_with_gaps_and_days_without_a_move(quantile):
    random = np.random.default_rng(1)
    x = random.standard_t(3, (25, 201)).round(1)
    y = random.normal(size=(25, 1)) * x + random.standard_t(3, x.shape)
    x[:, :20] = y[:, :10] = 0
    x[random.random(x.shape) < 0.1], y[random.random(x.shape) < 0.1] = np.nan, np.nan
    known = ~np.isnan(x + y)
    expected = [theirs(a[on, None], b[on], quantile)[1] for a, b, on in zip(x, y, known, strict=True)]
    assert quantile_slopes(x, y, quantile) == pytest.approx(expected)


def test_a_flat_regressor_has_no_slope():
    y = np.random.default_rng(2).normal(size=(2, 50))
    assert np.isnan(quantile_slopes(np.array([np.ones(50), np.full(50, np.nan)]), y, 0.05)).all()
    x = np.maximum(np.arange(50), 30)
    found = fit_quantiles(x, y[0], [0.05], np.array([x == 30, x > 0]))
    assert np.isnan(found).all(axis=(1, 2)).tolist() == [True, False]
