"""The steps of docs/scenarios.md, worked on paper for the two banks of `tests/two_banks.py`.

Their CDS premium of 12% puts the discount at its cap, so every sale costs exactly `max_sale_discount`.
"""

from math import exp, log, pi, sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtr

from ews.institutions import calibrate
from ews.stats.damped import powers
from scenarios import Scenario, attribute, backtest_chain, distribution, sensitivity, stress, stress_batch, try_levers
from scenarios.sector_paths import SpilloverModel, project
from tests.two_banks import discount_by_integration, geske_by_integration, two_banks, with_a_history

PLAIN = {"spread_basis": "market", "max_sale_discount": 20, "price_impact": 0, "sales": "buffer_first"}
SIZED = {"market_size": 2000}  # Their own illiquid assets. Two banks are too few to stand for a market unasked.
# A needs 20 + 150 + 70 = 240 and has 180 after the haircut. B needs 10 + 400 + 210 = 620 and has 720.
RUN = {"haircut": 10, "deposit_runoff": 50, "wholesale_runoff": 70}


@pytest.fixture(scope="module")
def banks():
    return two_banks()


def impact(study, shocks, **options):
    return stress(study, Scenario(shocks), PLAIN | options).impact


@pytest.mark.parametrize(
    ("shocks", "kept"),
    [
        ({"rates": 200}, [exp(-2 * 0.02), exp(0.02)]),
        ({"equity": 25}, [(300 + 500) / 900, (450 + 1000) / 1600]),
        ({"credit_loss": 3}, [0.97, 0.97]),
        ({"funding_spread": 200}, [1 - 0.02 * 300 / 1000, 1 - 0.02 * 400 / 2000]),
        ({"rates": 200, "credit_loss": 3}, [0.97 * exp(-0.04), 0.97 * exp(0.02)]),
    ],
)
def test_direct_losses(banks, shocks, kept):
    np.testing.assert_allclose(impact(banks, shocks).stressed["asset_value"], np.multiply([900, 1600], kept))


def test_the_buffer_takes_the_haircut(banks):
    result = impact(banks, RUN)
    np.testing.assert_allclose(result.baseline["buffer"], [200, 800])
    np.testing.assert_allclose(result.stressed["buffer"], [180, 720])
    np.testing.assert_allclose(result.stressed["cash_needed"], [240, 620])
    np.testing.assert_allclose(result.stressed["need_to_buffer"], [240 / 180, 620 / 720])
    assert result.system_stressed["cash_needed"] == approx(860)


def test_the_haircut_decides_whose_buffer_is_exhausted(banks):
    # With half of the deposits gone, A needs 150 + 200 h of 200 (1 - h), and B 400 + 100 h of 800 (1 - h).
    # They run out at h = 1/8 and h = 4/9.
    outcomes = stress_batch(banks, {"haircut": [12, 13, 44, 45], "deposit_runoff": [50] * 4}, PLAIN)
    assert outcomes["buffers_exhausted"].tolist() == [0, 1, 1, 2]


def test_items_that_the_study_lacks_are_shares_of_its_totals(banks):
    totals = banks.tables["balance_sheets"][["date", "institution", "total_assets", "total_liabilities"]]
    shares = {"liquid_share": 30, "deposit_share": 50, "secured_share": 20, "wholesale_share": 10}
    rows = impact(banks.with_tables(balance_sheets=totals), RUN, **shares).stressed
    np.testing.assert_allclose(rows["buffer"], [270, 540])
    np.testing.assert_allclose(rows["cash_needed"], [12 + 150 + 42, 24 + 300 + 84])


@pytest.mark.parametrize(
    ("sales", "raised"), [("buffer_first", [240 - 180, 0]), ("pro_rata", [240 * 800 / 980, 620 * 1200 / 1920])]
)
def test_what_is_sold_and_what_that_costs(banks, sales, raised):
    rows, sold = impact(banks, RUN, sales=sales).stressed, np.divide(raised, 0.8)
    np.testing.assert_allclose(rows["sold"], sold)
    np.testing.assert_allclose(rows["asset_loss_share"], 0.2 * sold / [1000, 2000], atol=1e-15)
    assert rows["shortfall"].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("sales", "haircut", "shortfall"),
    [
        ("buffer_first", 50, [500 - 100 - 320, 1150 - 400 - 480]),
        ("buffer_first", 10, [0, 0]),
        ("pro_rata", 100, [600 - 320, 1200 - 480]),
        ("pro_rata", 50, [500 - 100 - 320, 1150 - 400 - 480]),
        # B's sales raise 480 of their share of 660, and its buffer of 800 meets the other 620 that it needs.
        ("pro_rata", 0, [0, 0]),
    ],
)
def test_the_shortfall_is_what_selling_everything_cannot_raise(banks, sales, haircut, shortfall):
    """At 40 in the hundred, all of A's illiquid assets fetch 320 and all of B's 480."""
    shocks = {"haircut": haircut, "deposit_runoff": 100, "wholesale_runoff": 100}
    result = impact(banks, shocks, sales=sales, max_sale_discount=60)
    np.testing.assert_allclose(result.stressed["shortfall"], shortfall)
    assert result.system_stressed["shortfall"] == approx(sum(shortfall))


def test_one_banks_sales_lower_the_price_for_both(banks):
    fall = 1 - exp(-0.8 * 75 / 2000)  # A sells 60 / 0.8 of the system's 2000.
    losses = [900 * (15 + 800 * fall) / 1000, 1600 * 1200 * fall / 2000]
    result = impact(banks, RUN, price_impact=0.8, **SIZED)
    assert result.system_stressed["price_fall"] == approx(fall)
    np.testing.assert_allclose(result.stressed["asset_loss"], losses)
    assert result.system_stressed["loss_to_market_cap"] == approx(sum(losses) / 1000)
    batch = stress_batch(banks, pd.DataFrame([RUN]), PLAIN | SIZED | {"price_impact": 0.8})
    assert batch["loss"].item() == approx(sum(losses) / 1000)


def test_the_bridge_parts_a_banks_own_sales_from_the_others(banks):
    own, others = 240 * 800 / 980 / 0.8, 620 * 1200 / 1920 / 0.8
    alone, together = (1 - exp(-0.8 * sold / 2000) for sold in (own, own + others))
    options = PLAIN | SIZED | {"sales": "pro_rata", "price_impact": 0.8, "outcome": "loss", "outcome_for": "A"}
    book = {"own_sales": 0.2 * own + 800 * alone, "others_sales": 800 * (together - alone)}
    expected = {"direct_loss": 0, "volatility": 0} | {name: loss / 1000 * 900 / 400 for name, loss in book.items()}
    assert attribute(banks, Scenario(RUN), options).channels.to_dict() == approx(expected)


def test_below_the_cap_a_sale_costs_the_discount_at_the_widened_spread():
    rows = impact(two_banks(cds=100.0), RUN | {"funding_spread": 50}, capital_cost=20, max_sale_discount=50).stressed
    spread = 0.01 + 0.005 + 0.2 * 0.1
    cost = discount_by_integration(spread)
    np.testing.assert_allclose(rows["spread"], spread)
    np.testing.assert_allclose(rows["discount"], cost)
    np.testing.assert_allclose(rows["sold"], [60 / (1 - cost), 0])
    assert not rows["spiral"].any()


def test_sales_and_the_spread_settle_where_each_gives_the_other():
    """Risky debt this time, so that losses widen the spread. Only A sells, and its fitted assets are the start."""
    study = two_banks(swing=0.04)
    fitted = calibrate(study).institutions.iloc[0]
    volatility, left = 1.2 * fitted["geske_asset_volatility"], 0.95
    for _ in range(25):
        _, spread, economic_pd = geske_by_integration(left * fitted["geske_asset_value"], volatility, 400, 100, 0)
        cost = discount_by_integration(spread + 0.1 * 0.1)
        sold = 60 / (1 - cost)
        left = 0.95 * (1 - (sold * cost + 800 * (1 - exp(-0.5 * sold / 2000))) / 1000)
    assert spread > 0.01
    sigma = 1.2 * fitted["asset_volatility"]
    pd_ = ndtr(-(log(left * fitted["asset_value"] / 500) - sigma**2 / 2) / sigma)
    liquidity_pd = ndtr(-(log(left * fitted["geske_asset_value"] * (1 - cost) / 400) - volatility**2 / 2) / volatility)

    shocks = RUN | {"credit_loss": 5, "volatility": 20}
    row = stress(study, Scenario(shocks), SIZED | {"sales": "buffer_first"}).impact.stressed.iloc[0]
    names = ["asset_loss_share", "sold", "discount", "pd", "economic_pd", "liquidity_pd"]
    assert row[names].tolist() == approx([1 - left, sold, cost, pd_, economic_pd, liquidity_pd])


def test_the_tornado_moves_an_assumption_both_ways_by_its_range(banks):
    options = PLAIN | SIZED | {"price_impact": 0.8, "assumption_range": 25, "outcome": "loss", "outcome_for": "B"}
    row = sensitivity(banks, Scenario(RUN), options).rows.set_index("assumption").loc["price_impact"]
    losses = [1600 * 1200 / 2000 * (1 - exp(-size * 75 / 2000)) / 600 for size in (0.6, 1)]
    assert row[["low", "high", "at_low", "at_high"]].tolist() == approx([0.6, 1, *losses])
    assert row["swing"] == approx(losses[1] - losses[0])


def test_the_lcr_takes_the_haircut_on_all_but_cash(banks):
    """A's stock is 50 + 100 (1 - h), and its outflows 10% of 300, or the run-off if more, and 200 h."""
    amounts = {"A": [50.0, 100.0, 300.0], "B": [400.0, 0.0, 800.0]}
    names = ("l1_cash", "l1_securities", "out_retail_less_stable")
    rows = [(bank, *pair) for bank in amounts for pair in zip(names, amounts[bank], strict=True)]
    items = pd.DataFrame(rows, columns=["institution", "item", "amount"]).assign(date=pd.Timestamp("2020-09-30"))
    study = banks.with_tables(liquidity_items=items)
    outcomes = stress_batch(study, {"haircut": [0, 20, 20], "deposit_runoff": [0, 5, 40]}, PLAIN)
    each = np.array([[150 / 30, 400 / 80], [130 / 70, 400 / 100], [130 / 160, 400 / 340]])
    np.testing.assert_allclose(outcomes["lcr"], each @ [1 / 3, 2 / 3])
    assert outcomes["lcr_breaches"].tolist() == [0, 0, 1]


LEVERS = PLAIN | {"capital_added": 2, "buffer_added": 5, "haircut_relief": 4}


@pytest.mark.parametrize(
    ("supported", "amounts"),
    [
        ((), {"capital_added": 0.02 * 2500, "buffer_added": 0.05 * 3000, "haircut_relief": 0.04 * 300}),
        (("A",), {"capital_added": 0.02 * 900, "buffer_added": 0.05 * 1000, "haircut_relief": 0.04 * 200}),
    ],
)
def test_the_money_that_each_lever_takes(banks, supported, amounts):
    assert try_levers(banks, Scenario(RUN), LEVERS | {"supported_institutions": supported}).amounts == approx(amounts)


def test_what_each_lever_saves(banks):
    """Each unit that A raises costs it 0.2 / 0.8, which is 1 / 1000 of assets of 900 against a market cap of 400."""
    raised = {
        "no_action": 240 - 180,
        "capital_added": 240 - 180,
        "buffer_added": 240 - 250 * 0.9,
        "haircut_relief": 232 - 200 * 0.94,
        "all_levers": 0,
    }
    values = try_levers(banks, Scenario(RUN), LEVERS | {"outcome": "loss", "outcome_for": "A"}).cases["value"]
    assert values[list(raised)].tolist() == approx([cash * 0.25 / 1000 * 900 / 400 for cash in raised.values()])


def test_capital_is_a_share_of_the_assets_before_the_shock(banks):
    """A credit loss of 45% leaves A with 495, against a default point of 500. Its PD is a half at 500 exp(σ²/2)."""
    sigma = calibrate(banks, PLAIN).institutions["asset_volatility"].iloc[0]
    options = LEVERS | {"outcome_for": "A", "outcome_limit": 50}
    result = try_levers(banks, Scenario({"credit_loss": 45}), options)
    assert result.cases.at["capital_added", "value"] == approx(ndtr(sigma / 2 - log((495 + 18) / 500) / sigma))
    assert result.capital_needed == approx((500 * exp(sigma**2 / 2) - 495) / 900, rel=2e-4)


def test_the_band_runs_from_the_5th_to_the_95th_percentile_of_the_draws():
    """A discount of 5% doubles, and half of that lasts each month. The draws lie evenly within 0.5 of it, in logs."""
    matrix, path = np.array([[0.5]]), np.full((13, 1), log(0.05))
    drawn = path[:, None] + np.linspace(-0.5, 0.5, 101)[:, None]
    model = SpilloverModel(["A"], 60, matrix, path, powers(matrix, 12), drawn, np.full((101, 1, 1), 0.5), ())
    paths = project(model, pd.Series({"A": 0.05}), pd.Series({"A": 0.1}), 0.9).paths
    stressed = 0.05 * 2 ** (0.5 ** np.arange(13))
    np.testing.assert_allclose(paths[["low", "stressed", "high"]], np.outer(stressed, np.exp([-0.45, 0, 0.45])))


def test_a_lone_sectors_path_is_its_autoregression_and_its_band_holds_nine_shocks_in_ten():
    study, discounts = with_a_history()
    mean = np.log(discounts).mean()
    y = np.log(discounts).to_numpy() - mean
    slope = y[1:] @ y[:-1] / (y[:-1] @ y[:-1])
    paths = stress(study, Scenario(), PLAIN | {"bootstrap_draws": 1000}).spillover.paths
    np.testing.assert_allclose(paths["baseline"], np.exp(mean + y[-1] * slope ** np.arange(13)), rtol=1e-6)
    # A month ahead, the doubt about the slope is small beside that about the next shock.
    low, high = np.quantile(y[1:] - slope * y[:-1], [0.05, 0.95])
    assert log(paths["high"][1] / paths["low"][1]) == approx(high - low, rel=0.1)


@pytest.fixture(scope="module")
def falling():
    """The banks beside an index that drifts down, and its log. Their loss is then the share by which it falls."""
    days = pd.date_range("2015-01-01", "2020-12-31", name="date", unit="ns")
    logs = pd.Series(np.random.default_rng(0).normal(-0.001, 0.005, len(days)).cumsum(), days)
    return two_banks(market=pd.DataFrame({"close": 100 * np.exp(logs), "rate": 0.0})), logs


DRAWS = PLAIN | {"outcome": "loss", "outcome_limit": 12, "scenario_draws": 5000, "scenario_scaling": "none"}


def test_the_draws_percentiles_and_chance_are_those_of_the_past_quarters(falling):
    study, logs = falling
    result = distribution(study, Scenario(), DRAWS)
    days = result.history.changes.index
    falls = 1 - np.exp(logs[days].to_numpy() - logs[days - pd.DateOffset(months=3)].to_numpy())
    assert {5, 50, 95} <= set(result.percentiles.index)
    for percent, value in result.percentiles.items():
        assert np.mean(falls <= value) == approx(percent / 100, abs=0.02)
    assert result.chance == approx(np.mean(falls >= 0.12), abs=0.02)


def test_monthly_blocks_add_up_to_a_quarter(falling):
    study, logs = falling
    result = distribution(study, Scenario(), DRAWS | {"scenario_blocks": "month"})
    assert np.log1p(-result.values).mean() == approx(91.3 * logs.diff()[result.history.changes.index].mean(), rel=0.05)


def test_the_option_is_priced_at_the_shocked_volatility(falling):
    """At a rate of zero, a lookback put is worth (2 + s²/2) N(s/2) - 1 + s n(s/2), for s = volatility √term."""
    study, logs = falling
    returns = logs.diff()["2020-07":]
    deviations = [rise * returns.std() * sqrt(2 * len(returns)) * sqrt(3 / 12) for rise in (1, 1.5)]
    values = [(2 + s**2 / 2) * ndtr(s / 2) - 1 + s * exp(-(s**2) / 8) / sqrt(2 * pi) for s in deviations]
    moves = stress(study, Scenario({"volatility": 50}), PLAIN | {"bootstrap_draws": 50}).indicators
    option = next(move for move in moves if move.name == "illiquidity_option")
    assert [option.baseline, option.stressed] == approx([100 * value for value in values])


def test_a_prediction_that_is_too_safe_has_a_bias_above_zero(falling):
    """The index hardly moves in December, while both banks lose half of their value on one day."""
    study, _ = falling
    caps = study.tables["market_caps"].copy()
    caps.loc["2020-12-15":] /= 2
    study, dates = study.with_tables(market_caps=caps), {"replay_from": "2020-11-30", "replay_to": "2020-12-31"}
    before, after = (calibrate(study, {"as_of": day}).institutions["distance_to_default"] for day in dates.values())
    errors = backtest_chain(study, dates).errors
    assert errors.loc["no_change", ["error", "bias"]].tolist() == approx([(before - after).mean()] * 2)
    assert errors.at["replayed", "bias"] > 0
