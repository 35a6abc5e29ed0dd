import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.outliers_influence import variance_inflation_factor

from ews import CannotCompute
from ews.institutions import calibrate, explain_distance, liquidity_ratios
from ews.stats.panel_regression import fit_panel


@pytest.fixture(scope="module")
def result(demo):
    return explain_distance(demo)


def terms_of(result, **case):
    fit, terms = (
        t[(t[list(case)] == list(case.values())).all(axis=1)] for t in (result.regressions, result.coefficients)
    )
    return fit.iloc[0], terms.set_index("variable")


@pytest.mark.parametrize(
    ("sample", "rows", "outcome"), [("all", "large or ~large", "edd"), ("crisis_small", "crisis and ~large", "pd")]
)
def test_pooled_against_statsmodels(result, sample, rows, outcome):
    reference = smf.ols(f"{outcome} ~ {'+'.join(result.variables)}", result.panel.query(rows)).fit()
    fit, terms = terms_of(result, sample=sample, outcome=outcome, model="pooled")
    expected = pd.concat([reference.params, reference.bse, reference.pvalues, reference.conf_int()], axis=1)
    np.testing.assert_allclose(terms[["coefficient", "se", "p", "low", "high"]], expected.iloc[1:], rtol=1e-6)
    assert (fit["r2"], fit["constant"]) == pytest.approx((reference.rsquared_adj, reference.params.iloc[0]))


def test_institution_effects_against_statsmodels_with_a_dummy_for_each(result):
    panel, variables = result.panel, list(result.variables)
    model = smf.ols(f"distance_to_default ~ C(institution) + {'+'.join(variables)}", panel)
    firms, quarters = (pd.factorize(panel[name])[0] for name in ("institution", "date"))
    fits = [model.fit(cov_type="cluster", cov_kwds={"groups": g}) for g in (firms, quarters, np.c_[firms, quarters])]
    # Effects that are nested in the clusters cost no degrees of freedom; statsmodels counts each dummy.
    correction = fits[0].df_resid / (len(panel) - len(variables) - 1)
    errors = np.sqrt([correction * np.diag(fit.cov_params().loc[variables, variables]) for fit in fits])

    fit, terms = terms_of(result, sample="all", outcome="distance_to_default", model="fixed_effects")
    np.testing.assert_allclose(terms["coefficient"], fits[0].params[variables], rtol=1e-7)
    np.testing.assert_allclose(terms["se"], errors.max(axis=0), rtol=1e-7)
    one_way = fit_panel(panel, "distance_to_default", variables, "institution")
    np.testing.assert_allclose(one_way.terms["se"], errors[0], rtol=1e-7)
    assert fit["r2"] == pytest.approx(
        1 - fits[0].ssr / smf.ols("distance_to_default ~ C(institution)", panel).fit().ssr
    )


def test_vif_against_statsmodels_and_the_worst_is_dropped(demo):
    result = explain_distance(demo, {"vif_limit": 2.9})
    found = result.vif.query("sample == 'all'").set_index("variable")["vif"]
    design = result.panel[found.index].assign(constant=1.0).to_numpy()
    np.testing.assert_allclose(found, [variance_inflation_factor(design, n) for n in range(len(found))], rtol=1e-6)
    assert (found > 2.9).sum() == 2
    assert result.dropped["variable"].tolist() == [found.idxmax()]
    assert found.idxmax() not in {*result.variables, *result.coefficients["variable"]}
    assert any(result.dropped["reason"].item() in warning for warning in result.warnings)


def test_clustering_by_both_keeps_its_size_where_by_institution_fails():
    random, rejections = np.random.default_rng(0), {"both": 0, "institution": 0}
    index = pd.MultiIndex.from_product([range(30), range(20)], names=["date", "institution"]).to_frame(index=False)
    for _ in range(100):
        shared, unrelated = random.standard_normal((2, 30)).repeat(20, axis=1)
        rows = index.assign(y=shared + random.standard_normal(600), x=unrelated)
        for clusters in rejections:
            rejections[clusters] += fit_panel(rows, "y", ["x"], clusters).terms["p"][0] < 0.05
    assert rejections["both"] <= 12
    assert rejections["institution"] > 40


def test_a_quarter_holds_what_was_known_then(demo, result):
    row = result.panel.set_index(["date", "institution"]).loc[("2008-06-30", "ELM")]
    ratios, then = (f(demo, {"as_of": "2008-06-30"}) for f in (liquidity_ratios, calibrate))
    known = ratios.institutions.merge(then.institutions[["institution", "edd"]]).set_index("institution").loc["ELM"]
    assert row[["edd", "lcr", "car"]].tolist() == pytest.approx(known[["edd", "lcr", "car"]].tolist())
    assert row["interbank_spread"] == ratios.interbank_spread


def test_the_splits_are_the_users_to_set(small):
    crisis = {"regression_crisis_start": "2008-01-01", "regression_crisis_end": "2008-12-31"}
    result = explain_distance(small, crisis | {"regression_size_cutoff": 1e12})
    fits = result.regressions.query("outcome == 'edd' and model == 'pooled'").set_index("sample")
    assert fits.loc[["crisis", "large"], "observations"].tolist() == [24, 0]
    assert fits.loc["large", "reason"] == "Too few observations: 0."


def test_what_cannot_be_estimated_is_named(result):
    panel = result.panel.assign(twice=2 * result.panel["lcr"], fixed=result.panel["large"] * 0.1, flat=0.3)
    terms = fit_panel(panel, "edd", ["lcr", "twice", "fixed"], "both").terms
    assert terms["coefficient"].isna().tolist() == [False, True, True]
    assert terms["reason"][1:].tolist() == [
        "The other variables determine it.",
        "It does not vary within institutions.",
    ]
    with pytest.raises(CannotCompute, match="does not vary"):
        fit_panel(panel, "flat", ["lcr"], None)


def test_a_study_with_nothing_to_explain_it_says_what_to_add(small):
    sheets = small.tables["balance_sheets"].iloc[:, :4]
    with pytest.raises(CannotCompute, match="Add liquidity items"):
        explain_distance(small.with_tables(liquidity_items=None, indicators=None, balance_sheets=sheets))
