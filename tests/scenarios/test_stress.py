"""The figures that the chain must give, and what must always hold."""

import numpy as np
import pandas as pd
import pytest

from ews import InputError
from ews.institutions import calibrate, calibration
from scenarios import Scenario, presets, stress
from scenarios.engine.funding import UNINSURED_SHOCKS
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import SHOCKS

CRISIS = {"as_of": "2008-10-31", "bootstrap_draws": 50}
RISKS = ["pd", "economic_pd", "liquidity_pd", "discount"]
SEVERE = presets()["severe_crisis"]


@pytest.mark.parametrize(
    ("date", "scenario", "pd_", "discount"),
    [
        ("2008-08-31", Scenario(), 0.1710, 0.0111),
        ("2008-08-31", Scenario({"rates": 200, "volatility": 50, "haircut": 10}), 0.2995, 0.0288),
        ("2019-12-31", SEVERE, 0.1820, 0.0445),
    ],
)
def test_us_financials(us, date, scenario, pd_, discount):
    """The reference figures take the past year's volatility, and a bank's funding for every firm."""
    as_banks = {"deposit_share": 55, "secured_share": 15, "wholesale_share": 10}
    system = stress(us, scenario, {"as_of": date, "equity_volatility": "historical"} | as_banks).impact.system_stressed
    assert (system["pd"], system["discount"]) == pytest.approx((pd_, discount), abs=5e-5)


@pytest.mark.parametrize(
    "options",
    [{}, {"spread_basis": "market"}, {"spread_basis": "senior", "strike": "liabilities", "drift": "estimated"}],
)
def test_no_shock_gives_the_calibration(demo, options):
    result, rows = stress(demo, Scenario(), CRISIS | options), calibrate(demo, CRISIS | options).institutions
    np.testing.assert_allclose(result.impact.stressed[RISKS], rows[RISKS], rtol=1e-9, atol=1e-15)
    paths = result.spillover.paths
    assert paths["stressed"].equals(paths["baseline"])
    np.testing.assert_allclose(paths.loc[paths["month"] == 0, "baseline"], rows.groupby("sector")["discount"].mean())
    assert all(move.stressed == pytest.approx(move.baseline) for move in result.indicators)


@pytest.fixture(scope="module")
def with_runnable_listed(demo):
    """The demo's listed institutions report no uninsured deposits. Here half are, and each is under water."""
    sheets = demo.tables["balance_sheets"].copy()
    listed = sheets["institution"].isin(list(demo.tables["market_caps"]))
    sheets.loc[listed, "uninsured_deposits"] = sheets["deposits"] / 2
    sheets.loc[listed, "unrealised_loss"] = 2 * sheets["total_assets"] - 2 * sheets["total_liabilities"]
    sheets.loc[listed, "tier1_capital"] = sheets["total_assets"] - sheets["total_liabilities"]
    return demo.with_tables(balance_sheets=sheets)


@pytest.mark.parametrize("shock", SHOCKS)
@pytest.mark.parametrize(
    ("seed", "options"), list(enumerate([CRISIS, {"sales": "buffer_first"}, CRISIS | {"spread_basis": "market"}]))
)
def test_a_larger_shock_never_lowers_a_pd_or_a_discount(demo, with_runnable_listed, shock, seed, options):
    random = np.random.default_rng([seed, len(shock)])
    others = {name: random.uniform(0, 0.25) * (s.usual or (0, s.high))[1] for name, s in SHOCKS.items()}
    sizes = SHOCKS[shock].high * np.array([0, 0.02, 0.05, 0.1, 0.3, 0.6, 1])
    study = with_runnable_listed if shock in UNINSURED_SHOCKS else demo
    results = [stress_institutions(study, Scenario(others | {shock: size}), options) for size in sizes]
    risks = np.array([result.impact.stressed[RISKS] for result in results])
    assert np.diff(risks, axis=0).min() > -1e-9
    assert risks[-1, :, 0].sum() > risks[0, :, 0].sum()
    assert np.diff([result.spillover.paths["stressed"] for result in results], axis=0).min() > -1e-9


def _same(first, second):
    for pick in (lambda r: r.impact.stressed.set_index("institution").sort_index()[RISKS], lambda r: r.spillover.paths):
        pd.testing.assert_frame_equal(pick(first), pick(second), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_money_unit_and_the_order_change_nothing(demo, unit):
    sheets = demo.tables["balance_sheets"]
    other = demo.with_tables(
        institutions=demo.tables["institutions"].iloc[::-1].reset_index(drop=True),
        market_caps=demo.tables["market_caps"].iloc[:, ::-1] * unit,
        balance_sheets=sheets.assign(**sheets.select_dtypes(float).drop(columns=["lcr", "nsfr"]) * unit),
        **{
            name: demo.tables[name].assign(amount=demo.tables[name]["amount"] * unit)
            for name in ("maturities", "exposures", "liquidity_items")
        },
    )
    _same(stress(other, SEVERE, CRISIS), stress(demo, SEVERE, CRISIS))


def test_later_data_change_nothing(demo):
    tables = {
        name: demo.tables[name].copy() for name in ("market", "prices", "market_caps", "cds_spreads", "indicators")
    }
    for table in tables.values():
        table.loc["2008-11-01":] *= 3
    sheets = demo.tables["balance_sheets"]
    other = stress(demo.with_tables(**tables, balance_sheets=sheets[sheets["date"] < "2008-09-17"]), SEVERE, CRISIS)
    _same(other, stress(demo, SEVERE, CRISIS))
    assert other.indicators == stress(demo, SEVERE, CRISIS).indicators


def test_a_sector_reaches_the_others_only_through_prices_and_the_var(demo):
    demo = demo.with_tables(exposures=None)
    scenario = Scenario(SEVERE.shocks, sectors=["Investment banks"])
    sealed, priced = (stress(demo, scenario, CRISIS | {"price_impact": impact}) for impact in (0, 0.5))
    others = sealed.impact.stressed["sector"] != "Investment banks"
    np.testing.assert_allclose(sealed.impact.stressed[others][RISKS], sealed.impact.baseline[others][RISKS], rtol=1e-12)
    assert (priced.impact.stressed["pd"] > priced.impact.baseline["pd"]).all()
    paths = sealed.spillover.paths.query("sector != 'Investment banks'")
    assert paths["own"].abs().max() < 1e-12
    assert paths["from_others"].max() > 1e-4
    assert all(move.stressed == pytest.approx(move.baseline) for move in sealed.indicators)


def test_parts_add_up(demo):
    parts = [Scenario({"rates": 100}, sectors=[sector]) for sector in demo.tables["institutions"]["sector"].unique()]
    _same(stress(demo, Scenario({"rates": 50}, parts=parts), CRISIS), stress(demo, Scenario({"rates": 150}), CRISIS))


def test_a_rate_shock_costs_the_duration_gap(demo):
    rows = stress(demo, Scenario({"rates": 200})).impact.stressed
    gaps = demo.tables["institutions"].set_index("institution")["duration_gap"][rows["institution"]]
    np.testing.assert_allclose(rows["asset_loss_share"], 1 - np.exp(-0.02 * gaps))


def test_a_run_is_flagged_and_a_spiral_is_named(demo):
    result = stress(demo, Scenario({"deposit_runoff": 60, "wholesale_runoff": 100}))
    assert result.impact.stressed["buffer_exhausted"].any()
    assert result.impact.stressed["spiral"].any()
    assert any("liquidity spiral" in warning for warning in result.warnings)


def test_bands_have_width_and_repeat_under_a_seed(demo):
    first, again, other = (
        stress(demo.with_tables(), SEVERE, CRISIS | {"seed": seed}).spillover.paths for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first["high"].equals(other["high"])
    assert (first["high"] > first["low"])[first["month"] > 0].all()
    assert first["stressed"].between(first["low"] - 1e-15, first["high"] + 1e-15).all()
    np.testing.assert_allclose(first["own"] + first["from_others"], first["stressed"] - first["baseline"], atol=1e-15)


def test_a_calm_or_short_history_says_so(demo):
    assert any("no liquidity stress" in warning for warning in stress(demo, SEVERE, {"as_of": "2006-12-31"}).warnings)
    short = stress(demo, SEVERE, {"as_of": "2003-03-31"})
    assert short.impact is not None
    assert short.spillover is None
    assert "24 months" in str(short.missing)


def test_a_shock_never_repeats_the_calibration(demo, monkeypatch):
    before = stress(demo, Scenario(), CRISIS)
    monkeypatch.setattr(calibration, "gather", lambda *_: pytest.fail("calibrated again"))
    after = stress(demo, SEVERE, CRISIS | {"price_impact": 1, "duration_gap": 2, "deposit_share": 50})
    assert after.impact.system_stressed["pd"] > before.impact.system_stressed["pd"]


def test_an_unknown_target_is_refused(demo):
    with pytest.raises(InputError, match=r"no sector 'Regional bank'\. Did you mean 'Regional banks'"):
        stress(demo, Scenario({"rates": 1}, sectors=["Regional bank"]))
