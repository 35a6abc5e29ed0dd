"""Against R, Diebold and Yilmaz's published table, and other libraries."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.api import OLS
from statsmodels.tsa.api import VAR, VECM, adfuller

from ews.spillover import commonality, connectedness, persistence
from ews.spillover.components import summary_statistics, systemic_parts
from ews.stats.granger import granger_tests
from ews.stats.johansen import MAX_EIGENVALUE_5, TRACE_5, johansen, vecm
from ews.stats.regression import diebold_mariano, hac_regression
from ews.stats.var import fit_var, generalised_responses, lagged
from tests.ews.spillover.systems import chain, study_of, table
from tests.support import shared

RATES = ["short_rate", "term_spread", "default_spread"]


def test_johansen_matches_urca(us, expected):
    wanted, rates = expected["johansen"], us.tables["macro"][RATES]
    result, model = johansen(rates), vecm(rates, 1)
    for name in ("trace", "max_eigenvalue"):
        np.testing.assert_allclose(result.tests[name], wanted[name], rtol=1e-8)
    assert (result.trace_rank, result.max_eigenvalue_rank) == (1, 1)
    np.testing.assert_allclose(model.relations["coefficient"], wanted["beta"], rtol=1e-8)
    np.testing.assert_allclose(model.adjustment["coefficient"], wanted["alpha"], rtol=1e-8)


def test_granger_matches_lmtest(us, expected):
    model = fit_var(us.tables["macro"][["market_volatility", "default_spread"]], 2)
    test = granger_tests(model.fit, model.names, model.terms).iloc[0]
    assert (test["source"], test["target"]) == ("market_volatility", "default_spread")
    wanted = expected["granger"]
    np.testing.assert_allclose(
        list(test[["f", "chi_square", "p"]]), [wanted["f"], 2 * wanted["f"], wanted["p"]], rtol=1e-8
    )


def test_newey_west_matches_sandwich(us, expected):
    macro = us.tables["macro"]
    terms = hac_regression(macro["default_spread"], macro[["market_volatility", "term_spread"]], 4).terms
    np.testing.assert_allclose(terms["coefficient"], expected["newey_west"]["coefficients"], rtol=1e-8)
    np.testing.assert_allclose(terms["se"], expected["newey_west"]["se"], rtol=1e-8)


def test_diebold_mariano_matches_forecast(us, expected):
    y, wanted = us.tables["macro"]["default_spread"].to_numpy(), expected["diebold_mariano"]
    result = diebold_mariano(y[2:] - y[1:-1], y[2:] - (y[1:-1] + y[:-2]) / 2)
    np.testing.assert_allclose(result, [wanted["statistic"], wanted["p"]], rtol=1e-8)


def test_connectedness_matches_diebold_and_yilmaz(cli, expected):
    result = cli(
        "spillover",
        "--series",
        shared("reference/dy2012.csv"),
        "--set",
        "var_lags=4",
        "--set",
        "bootstrap_draws=50",
        "--json",
    ).json
    found, wanted = result["connectedness"], expected["connectedness"]
    assert 100 * found["total"] == pytest.approx(wanted["total"], abs=0.005)
    for name in ("from_others", "to_others"):
        assert [100 * row[name] for row in found["sectors"]] == pytest.approx(wanted[name], abs=0.005)
    assert result["sample"]["step"] == "day"
    assert result["macro"]["series"] is None


def _two_lags():
    values = np.random.default_rng(1).standard_normal((300, 3))
    for row in range(2, 300):
        values[row] += 0.3 * values[row - 1] + 0.4 * values[row - 2, ::-1]
    return table(values * [1, 100, 0.01] + 5)


def test_the_var_matches_statsmodels():
    data = _two_lags()
    model, theirs = fit_var(data, None), VAR(data.to_numpy()).fit(8, ic="aic")
    assert model.lags == theirs.k_ar == 2
    assert model.largest_root == pytest.approx(1 / np.abs(theirs.roots).min())
    responses = theirs.ma_rep(10) @ theirs.sigma_u / np.sqrt(np.diag(theirs.sigma_u))
    ours = generalised_responses(model.fit.coefficients, model.fit.covariance, 10) * model.scales[:, None]
    np.testing.assert_allclose(ours, responses, rtol=1e-7)
    squares = (responses[:10] ** 2).sum(axis=0)
    np.testing.assert_allclose(connectedness(study_of(data)).shares, squares / squares.sum(axis=1, keepdims=True))


def test_the_robust_test_matches_statsmodels():
    data = _two_lags()
    model, values = fit_var(data, 2), data.to_numpy()
    theirs = (
        OLS(values[2:, 0], lagged(values, 2)).fit(cov_type="HC3").wald_test(np.eye(7)[[2, 5]], use_f=True, scalar=True)
    )
    ours = granger_tests(model.fit, model.names, model.terms).set_index(["source", "target"])
    assert ours["robust_p"]["B", "A"] == pytest.approx(theirs.pvalue)


@pytest.mark.parametrize("rank", [1, 2])
def test_the_vecm_matches_statsmodels(rank):
    data = _two_lags() + np.outer(np.random.default_rng(2).standard_normal(300).cumsum(), [1, 50, 0.02])
    ours, theirs = vecm(data, rank), VECM(data.to_numpy(), k_ar_diff=1, coint_rank=rank, deterministic="ci").fit()
    smaller = np.sqrt(ours.fit.degrees_of_freedom / 298)  # statsmodels makes no allowance for degrees of freedom.
    for rows, values, errors in (
        (ours.relations, np.vstack([theirs.beta, theirs.const_coint]), theirs.stderr_coint),
        (ours.adjustment, theirs.alpha, theirs.stderr_alpha),
        (ours.short_run, theirs.gamma, theirs.stderr_gamma),
    ):
        np.testing.assert_allclose(rows["coefficient"], values.T.ravel(), rtol=1e-6, atol=1e-9)
        # Sorted, because beyond rank 1 statsmodels lays out the relations' errors transposed.
        np.testing.assert_allclose(np.sort(rows["se"].fillna(0)) * smaller, np.sort(errors, axis=None), rtol=1e-6)
    se = ours.relations.set_index(["term", "relation"])["se"]
    np.testing.assert_allclose(se["constant"] / se["C"], data["C"].mean(), rtol=0.02)  # C is far from zero.
    assert ours.largest_root == pytest.approx(1)
    assert ours.stable


@pytest.mark.parametrize("trends", [1, 4, 8, 9, 10, 11, 12])
def test_critical_values_match_a_simulation(trends):
    """The tolerance is the noise of 1,500 draws, and the 2% by which 500 steps fall short of the limit."""
    random, statistics = np.random.default_rng(trends), []
    for _ in range(1500):
        steps = random.standard_normal((500, trends))
        walks = np.column_stack([steps.cumsum(axis=0) - steps, np.ones(500)])
        roots = np.linalg.eigvalsh(steps.T @ walks @ np.linalg.solve(walks.T @ walks, walks.T @ steps))
        statistics.append((roots.sum(), roots[-1]))
    tabled = TRACE_5[trends - 1], MAX_EIGENVALUE_5[trends - 1]
    np.testing.assert_allclose(np.quantile(statistics, 0.95, axis=0), tabled, rtol=0.05)


def test_statistics_and_components_match_scipy_and_scikit_learn():
    from sklearn.decomposition import PCA

    data = np.exp(chain() / 3)
    rows, result, theirs = summary_statistics(data), commonality(study_of(data)), PCA().fit(stats.zscore(data))
    np.testing.assert_allclose(rows[["jarque_bera", "p"]].T, stats.jarque_bera(data, axis=0))
    np.testing.assert_allclose(result.shares, theirs.explained_variance_ratio_)
    np.testing.assert_allclose(result.loadings.abs(), np.abs(theirs.components_.T))
    assert (result.loadings.sum() > 0).all()

    scores = pd.DataFrame(theirs.transform(stats.zscore(data))[:, :2])
    design = pd.concat([scores.shift(1), scores.shift(2)], axis=1).assign(constant=1.0).to_numpy()[2:]
    fit, parts = OLS(data["B"].to_numpy()[2:], design).fit(), systemic_parts(study_of(data))
    np.testing.assert_allclose(parts.non_systemic["B"], fit.resid, atol=1e-10)
    np.testing.assert_allclose(parts.systemic + parts.non_systemic, data.iloc[2:])
    assert parts.shares["B"] == pytest.approx(fit.rsquared)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_adf_matches_statsmodels():
    data = _two_lags()
    row = persistence(study_of(data)).sectors.iloc[1]
    statistic, _, lags, *_ = adfuller(data["B"], autolag="BIC")  # The libraries' tables of p-values differ.
    assert (row["adf"], row["adf_lags"]) == pytest.approx((statistic, lags))
