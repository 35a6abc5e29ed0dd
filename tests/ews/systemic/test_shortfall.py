"""SRISK, MES and Delta-CoVaR: against other software, closed forms and published figures."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy.stats import norm, spearmanr

from ews import CannotCompute, MissingTable, Study, progress
from ews.cautions import Concern
from ews.institutions import failure_record, watch_list
from ews.lights import lights
from ews.lights.board import gauge_of
from ews.stats.bekk_dcc import fit_dcc
from ews.stats.gjr_dcc import fit_gjr, fit_pair_dcc
from ews.systemic import systemic_risk
from ews.systemic.beta import weighted_betas
from ews.systemic.past import shortfall_past, through_time
from ews.systemic.returns import Returns, daily_returns
from ews.systemic.shortfall import totals
from ews.systemic.tails import delta_covar, marginal_shortfall, others_return
from ews.warning import backtest
from scenarios import Scenario, stress

FIGURES = ["beta", "lrmes", "srisk", "mes", "delta_covar"]
BETAS = {"A": 0.5, "B": 1.0, "C": 2.0}


def simulated(days=1000, noise=0.004):
    """Three institutions with constant betas on a market with normal returns."""
    random, index = np.random.default_rng(0), pd.bdate_range("2010-01-01", periods=days, name="date", unit="ns")
    market = random.normal(0, 0.01, days)
    moves = {name: beta * market + random.normal(0, noise, days) for name, beta in BETAS.items()}
    prices = np.exp(pd.DataFrame(moves, index).cumsum())
    sheets = {
        "date": index[0],
        "institution": list(BETAS),
        "total_assets": 2100.0,
        "total_liabilities": [100, 2000, 2000.0],
    }
    tables = {
        "market": pd.DataFrame({"close": np.exp(market.cumsum())}, index),
        "institutions": pd.DataFrame({"institution": list(BETAS), "sector": ["X", "X", "Y"]}),
        "prices": prices,
        "market_caps": 100 * prices / prices.iloc[-1],
        "balance_sheets": pd.DataFrame(sheets),
    }
    return Study("Simulated", tables)


def figures(study, parameters=None):
    return systemic_risk(study, parameters).institutions.set_index("institution").sort_index()[FIGURES]


@pytest.fixture(scope="module")
def pair(demo):
    returns = daily_returns(demo)
    return 100 * np.array([returns.own[0, 700:1950], returns.market[0, 700:1950]])


def test_gjr_agrees_with_arch(pair):
    for x in pair:
        ours = fit_gjr(x)
        theirs = arch_model(x, mean="Zero", o=1).fit(disp="off", backcast=ours.first)
        assert [ours.omega, ours.alpha, ours.gamma, ours.beta] == pytest.approx(theirs.params.tolist(), abs=2e-3)
        assert ours.variances(x)[-1] == pytest.approx(theirs.forecast().variance.iloc[-1, 0], rel=5e-3)


def test_the_pairs_dcc_agrees_with_the_general_one(pair):
    general = fit_dcc(pair)
    z = pair / np.sqrt([model.covariances(x[None])[0, 0] for model, x in zip(general.variances, pair, strict=True)])
    ours = fit_pair_dcc(z)
    assert general.arch > 0.005
    assert (ours.a, ours.b) == pytest.approx((general.arch, general.garch), abs=1e-3)
    assert ours.correlations(z)[:-1] == pytest.approx(general.correlations(pair)[0, 1], abs=1e-3)


def test_the_tail_losses_agree_with_their_closed_forms_on_normal_data():
    rho, own_sd, other_sd, z = 0.6, 0.03, 0.01, norm.ppf(0.95)
    covariance = [[own_sd**2, rho * own_sd * other_sd], [rho * own_sd * other_sd, other_sd**2]]
    own, other = np.random.default_rng(1).multivariate_normal([0, 0], covariance, 200_000).T[:, None]
    assert delta_covar(own, other, 0.05) == pytest.approx(rho * other_sd * z, rel=0.02)
    assert marginal_shortfall(own, other, 0.05) == pytest.approx(rho * own_sd * norm.pdf(z) / 0.05, rel=0.02)


def test_the_others_return_leaves_out_the_institution_itself_and_those_without_a_price():
    found = others_return(np.array([[0.1, 0.1], [0.2, np.nan], [0.4, np.nan]]), np.array([[1.0, 1], [1, 1], [3, 3]]))
    np.testing.assert_allclose(found, [[0.35, np.nan], [0.325, 0.1], [0.15, 0.1]])


@pytest.mark.parametrize("model", ["dcc", "weighted"])
def test_known_betas_give_the_srisk_worked_by_hand(model):
    result = systemic_risk(simulated(noise=0.001), {"srisk_beta": model})
    rows = result.institutions.set_index("institution").sort_index()
    assert rows["fitted"].tolist() == [model == "dcc"] * 3
    assert rows["lrmes"].tolist() == pytest.approx([1 - 0.6**0.5, 0.4, 0.64], abs=0.015)
    assert rows["srisk"].tolist() == pytest.approx([8 - 92 * 0.6**0.5, 160 - 92 * 0.6, 160 - 92 * 0.36], abs=1.5)
    assert result.system["srisk"] == pytest.approx(rows["srisk"][["B", "C"]].sum())
    assert result.sectors.set_index("sector")["srisk"]["X"] == rows["srisk"]["B"]


def test_delta_covar_runs_from_the_median_day_to_the_bad_one():
    own = np.linspace(-0.02, 0.08, 201)[None]  # Its median is 3%, and its 5% quantile -1.5%.
    assert delta_covar(own, 0.5 * own, 0.05) == pytest.approx(0.5 * (0.03 + 0.015))


def test_the_capital_needed_and_the_fall_enter_srisk_as_set():
    given = {"srisk_capital": 5, "srisk_fall": 50, "srisk_beta": "weighted"}
    srisk = figures(simulated(noise=0), given)["srisk"]
    assert srisk.tolist() == pytest.approx([5 - 95 * 0.5**0.5, 100 - 95 * 0.5, 100 - 95 * 0.25])


def test_totals_weigh_losses_by_market_cap_and_net_no_surplus():
    rows = pd.DataFrame(
        {
            "sector": "X",
            "market_cap": [10.0, 30.0, 60.0],
            "total_liabilities": [100.0, 300.0, 100.0],
            "srisk": [5.0, 20.0, -40.0],
            "lrmes": [0.8, 0.4, 0.1],
            "mes": [0.08, 0.04, np.nan],
        }
    )
    total = totals(rows, ["sector"]).loc["X"]
    assert total[["lrmes", "mes"]].tolist() == pytest.approx([(8 + 12 + 6) / 100, (0.8 + 1.2) / 40])
    assert total[["srisk", "short", "srisk_to_liabilities", "market_leverage"]].tolist() == [25, 2, 0.05, 5]


def test_a_return_counts_half_as_much_after_thirty_days():
    days = pd.bdate_range("2020-01-01", periods=31)
    own, market = np.zeros((2, 1, 31))
    market[0, [0, 30]] = 0.01
    own[0, [0, 30]] = [0.04, 0.01]
    returns = Returns(pd.Index(["A"]), days, own, market, np.ones((1, 31)))
    assert weighted_betas(returns, days[-1]) == pytest.approx((0.5 * 4 + 1) / (0.5 + 1))


def test_a_shortfall_above_all_earlier_ones_is_the_peak():
    study = simulated(noise=0)
    caps = study.tables["market_caps"] * 0 + 100
    caps.iloc[-1] = 50
    past = shortfall_past(study.with_tables(market_caps=caps), {"srisk_beta": "weighted"})
    assert (past.lower, past.peak) == (1, past.system.index[-1])
    assert past.year_ago == pytest.approx((160 - 92 * 0.6 + 160 - 92 * 0.36) / 4100)


def test_later_data_never_change_an_earlier_figure():
    whole = simulated()
    past = through_time(whole, tails=True).set_index(["date", "institution"])[FIGURES]
    for day in ("2010-08-31", "2011-01-31", "2012-06-30"):  # Before any fit, on the first, and on a later one.
        alone = Study("Cut", whole.until(day).tables)
        pd.testing.assert_frame_equal(figures(alone, {"as_of": day}), past.loc[day], rtol=1e-10)


def test_neither_the_money_unit_nor_the_order_changes_anything():
    study = simulated()
    sheets = study.tables["balance_sheets"]
    other = {
        "institutions": study.tables["institutions"].iloc[::-1],
        "prices": 7 * study.tables["prices"].iloc[:, ::-1],
        "market_caps": 1e6 * study.tables["market_caps"].iloc[:, ::-1],
        "balance_sheets": sheets.assign(**1e6 * sheets.filter(like="total")).iloc[::-1],
    }
    scaled = figures(Study("Other", study.tables | other))
    pd.testing.assert_frame_equal(scaled.assign(srisk=scaled["srisk"] / 1e6), figures(study), rtol=1e-4)


def test_a_day_without_a_price_joins_the_next_for_the_market_too():
    study = simulated(noise=0)
    prices = study.tables["prices"].copy()
    prices.iloc[-60::3, 2] = np.nan
    result = systemic_risk(study.with_tables(prices=prices))
    assert result.institutions.set_index("institution")["beta"].to_dict() == pytest.approx(BETAS)
    assert not result.institutions["fitted"].any()
    assert Concern.MODEL in map(Concern.of, result.warnings)


def test_a_large_study_is_not_fitted_unless_asked_and_says_so(monkeypatch):
    monkeypatch.setattr("ews.systemic.beta.MOST_FITTED", 2)
    quick, asked = systemic_risk(simulated()), systemic_risk(simulated(), {"srisk_beta": "dcc"})
    assert not quick.institutions["fitted"].any()
    assert asked.institutions["fitted"].all()
    assert len(quick.warnings) == len(asked.warnings) + 1


def test_a_failure_that_lowers_the_total_is_named():
    study = simulated()
    listed = study.tables["institutions"].assign(failed_on=pd.to_datetime([None, None, "2013-09-02"]))
    result = systemic_risk(study.with_tables(institutions=listed))
    assert result.left_out["reason"].tolist() == ["Failed on 2013-09-02."]
    assert result.failed == ("C",)


def test_what_is_lacking_is_said():
    study = simulated()
    with pytest.raises(MissingTable, match="'market_caps', 'market'"):
        systemic_risk(study.with_tables(market=None, market_caps=None))
    with pytest.raises(CannotCompute, match="returns beside the market's"):
        systemic_risk(study.with_tables(market=study.tables["market"].iloc[:-30]))
    with pytest.raises(CannotCompute, match="12 earlier months"):
        shortfall_past(study, {"as_of": "2010-12-31"})


def test_fits_show_progress_and_serve_every_date_and_crash():
    study, tasks = simulated(), []
    with progress.listening(lambda *told: tasks.append(told)):
        shortfall_past(study)
    fits = dict(study._fits)
    assert ("Estimating betas", 12, 12) in tasks
    shortfall_past(study, {"as_of": "2012-05-15", "srisk_fall": 20})
    assert fits
    assert study._fits.keys() == fits.keys()
    assert all(study.until("2012-05-15")._fits[key] is fit for key, fit in fits.items())


def test_the_lights_and_a_scenario_fit_nothing_and_the_watch_list_one_year(demo):
    study, given = replace(demo, _fits={}), {"as_of": "2005-06-30", "correlation": "ewma"}
    lights(study, given)
    stress(study, Scenario({"equity": 20}), given)
    assert not study._fits
    rows = watch_list(study, given).institutions.set_index("institution").sort_index()
    assert len(study._fits) == 2 * len(rows) + 1
    pd.testing.assert_frame_equal(rows[["srisk", "mes"]], figures(study, given)[["srisk", "mes"]])


def test_the_shortfall_is_a_challenger_but_no_feature_of_the_fitted_ones(demo):
    given = {"as_of": "2012-12-31", "frequency": "monthly"}
    with_it, without = (backtest(demo, given | {"challengers": f"logit,{more}"}) for more in ("capital_shortfall", ""))
    assert with_it.values["capital_shortfall"].notna().any()
    pd.testing.assert_series_equal(with_it.values["logit"], without.values["logit"])


@pytest.mark.parametrize("model", ["dcc", "weighted"])
def test_the_us_figures_of_2007_and_2008(us, model):
    crisis = figures(us, {"as_of": "2008-08-31", "srisk_beta": model})["srisk"] / 1000
    assert crisis.idxmax() == "C"
    assert 120 < crisis["C"] < 145
    assert 46 < crisis["LEH"] < 50
    calm = systemic_risk(us, {"as_of": "2007-06-30", "srisk_beta": model})
    assert 245 < calm.system["srisk"] / 1000 < 265
    assert calm.institutions["institution"].head(3).tolist() == ["MS", "FMCC", "GS"]


def test_market_leverage_ranks_the_losses_of_2008_as_well(us):
    """The separate implementation's 0.60 is that of weighted betas."""
    rows = systemic_risk(us, {"as_of": "2007-06-30", "srisk_beta": "weighted"}).institutions.set_index("institution")
    prices = us.tables["prices"].ffill()
    losses = (1 - prices.loc[:"2008-12-31"].iloc[-1] / prices.loc[:"2007-06-30"].iloc[-1])[rows.index]
    found = [spearmanr(rows[name], losses).statistic for name in ("market_leverage", "srisk_to_cap")]
    assert found == pytest.approx([0.68, 0.60], abs=0.01)


def test_the_us_record_earns_no_light_and_the_measures_are_scored(us):
    assert not gauge_of(us, us.settings, "capital_shortfall").qualifies
    scores = failure_record(us).scores.query("months == 12").set_index("measure")["auc"]
    assert scores[["srisk", "srisk_to_cap", "mes", "delta_covar"]].tolist() == pytest.approx(
        [0.86, 0.96, 0.78, 0.25], abs=0.006
    )
