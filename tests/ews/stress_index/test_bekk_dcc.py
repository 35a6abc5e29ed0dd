import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal

from ews import CannotCompute
from ews.stats.bekk_dcc import Bekk, fit_bekk, fit_dcc
from ews.stress_index.correlation import Ewma
from tests.ews.stress_index.simulated import bekk_series, dcc_series
from tests.support import shared

ROOT = np.array([[0.2, 0, 0], [0.1, 0.25, 0], [-0.1, 0.05, 0.3]])
A, B = np.array([0.25, 0.35, 0.45]), np.array([0.95, 0.9, 0.85])


def test_bekk_matches_r(expected):
    x, wanted = pd.read_csv(shared("reference/bekk_stocks_bonds.csv")).to_numpy().T, expected["bekk"]
    fit = fit_bekk(x)
    assert fit.loglik(x) == pytest.approx(wanted["loglik"], abs=0.01)
    assert [*fit.arch, *fit.garch] == pytest.approx(wanted["arch"] + wanted["garch"], abs=1e-3)


def test_the_filter_is_the_recursion_day_by_day():
    x, path = bekk_series(ROOT, A, B, 200, seed=1)
    model = Bekk(ROOT, A, B, path[0])
    assert np.moveaxis(model.covariances(x), -1, 0) == pytest.approx(path)
    by_day = [multivariate_normal.logpdf(day, cov=covariance) for day, covariance in zip(x.T, path, strict=True)]
    assert model.loglik(x) == pytest.approx(sum(by_day))


def test_bekk_recovers_known_parameters_in_any_unit():
    x, path = bekk_series(ROOT, A, B, 10_000, seed=2)
    fit = fit_bekk(x)
    assert [*fit.arch, *fit.garch] == pytest.approx([*A, *B], abs=0.025)
    assert fit.root @ fit.root.T == pytest.approx(ROOT @ ROOT.T, abs=0.02)
    assert fit.loglik(x) >= Bekk(ROOT, A, B, path[0]).loglik(x)
    assert fit_bekk(x * np.array([[1e-4], [1], [1e5]])).arch == pytest.approx(fit.arch, abs=1e-4)


def test_a_start_without_memory_does_not_trap_the_search():
    x, path = bekk_series(ROOT, A, B, 3000, seed=3)
    trap = Bekk(np.linalg.cholesky(path[0]), A, np.zeros(3), path[0])
    assert fit_bekk(x, trap).loglik(x) == pytest.approx(fit_bekk(x).loglik(x), abs=0.01)


def test_dcc_recovers_known_parameters():
    target = np.array([[1, 0.5, -0.2], [0.5, 1, 0.1], [-0.2, 0.1, 1]])
    x, path = dcc_series(target, 0.06, 0.9, 0.1, 0.85, 10_000, seed=4)
    fit = fit_dcc(x)
    assert (fit.arch, fit.garch) == pytest.approx((0.06, 0.9), abs=0.012)
    for own in fit.variances:
        assert (own.arch[0] ** 2, own.garch[0] ** 2) == pytest.approx((0.1, 0.85), abs=0.03)
    assert np.abs(np.moveaxis(fit.correlations(x), -1, 0) - path).mean() < 0.02


def test_ewma_includes_today_and_starts_from_the_first_250_days():
    x = np.random.default_rng(5).normal(0.2, 1, size=(2, 300))
    moments = x[:, :250] @ x[:, :250].T / 250
    for day, found in zip(x.T, Ewma(0.9).correlations(x)[0, 1], strict=True):
        moments = 0.9 * moments + 0.1 * np.outer(day, day)
        assert found == pytest.approx(moments[0, 1] / np.sqrt(moments[0, 0] * moments[1, 1]))


@pytest.mark.parametrize("fit", [fit_bekk, fit_dcc])
def test_a_repeated_series_is_explained(fit):
    with pytest.raises(CannotCompute, match="repeats the others"):
        fit(np.tile(np.random.default_rng(6).normal(size=400), (2, 1)))
