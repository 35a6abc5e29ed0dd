import numpy as np
import pandas as pd
import pytest

from ews.institutions.ratios import liquidity_ratios
from scenarios.engine.lcr import stressed_lcr
from scenarios.engine.listed import listed_institutions
from scenarios.scenario import SHOCKS

LCR_SHOCKS = ("haircut", "deposit_runoff", "wholesale_runoff")


def lcr(study, **shocks):
    calm = dict.fromkeys(SHOCKS, np.zeros((1, 1)))
    return stressed_lcr(study, study.settings, listed_institutions(study), calm | shocks)


def with_one_return(demo, **items):
    rows = pd.DataFrame({"item": list(items), "amount": map(float, items.values())})
    study = demo.with_tables(liquidity_items=rows.assign(date=pd.Timestamp("2018-09-30"), institution="BIRCH"))
    return study, listed_institutions(study).rows.set_index("institution").loc["BIRCH"]


def test_no_shock_gives_the_reported_ratio(demo):
    reported = liquidity_ratios(demo).institutions.set_index("institution")["lcr"]
    unshocked = lcr(demo, **dict.fromkeys(SHOCKS, np.zeros((1, 1))))
    np.testing.assert_array_equal(unshocked, [reported[listed_institutions(demo).rows["institution"]]])


def test_a_larger_shock_never_raises_it(demo):
    steps = np.random.default_rng(0).uniform(0, 1, (3, 200, 1)) ** 4
    sizes = steps.cumsum(axis=1) / steps.sum(axis=1, keepdims=True)
    ratios = lcr(demo, **dict(zip(LCR_SHOCKS, sizes, strict=True)))
    assert ratios.shape == (200, 20)
    assert (np.diff(ratios, axis=0) <= 1e-12).all()
    assert (ratios[-1] >= 0).all()
    assert (ratios[-1] < ratios[0]).all()


def test_by_hand(demo):
    assets = {"l1_cash": 1e4, "l1_securities": 5e4, "l2a_covered": 2e4}
    outflows = {"out_retail_stable": 1e5, "out_retail_less_stable": 1e5, "out_non_financial": 5e4, "out_other": 1e3}
    study, row = with_one_return(demo, **assets, **outflows)
    ratios = lcr(study, haircut=0.1, deposit_runoff=0.08, wholesale_runoff=0.5)[0]
    stock = 1e4 + 0.9 * 5e4 + 0.75 * 2e4
    assert ratios[1] == pytest.approx(stock / (0.08e5 + 0.1e5 + 0.5 * 5e4 + 1e3 + 0.1 * row["secured_funding"]))
    assert np.isnan(np.delete(ratios, 1)).all()


def test_total_outflows_are_at_least_the_run_on_the_balance_sheet(demo):
    study, row = with_one_return(demo, level1=9e4, outflows=6e4)
    assert lcr(study, deposit_runoff=np.array([[0.001], [0.5]]))[:, 1] == pytest.approx(
        [1.5, 9e4 / (0.5 * row["deposits"])]
    )


def test_covered_bonds_take_the_haircut_and_keep_their_limit(demo):
    study, row = with_one_return(demo, l1_cash=1e4, l1_securities=2e4, l1_covered=8e4, out_other=5e4)
    for haircut, stock in ((0, 3e4 / 0.3), (0.1, 2.8e4 / 0.3), (0.6, 1.8e4 + 0.33 * 8e4)):
        assert lcr(study, haircut=haircut)[0, 1] == pytest.approx(stock / (5e4 + haircut * row["secured_funding"]))


def test_wiping_out_covered_bonds_does_not_lift_their_limit(demo):
    unwinding = {"unwind_l1_lost": 11e4, "unwind_l2a_gained": 2e4}
    study, _ = with_one_return(demo, l1_cash=1e5, l1_covered=1e4, out_other=5e4, **unwinding)
    assert (np.diff(lcr(study, haircut=np.linspace(0, 1, 101)[:, None])[:, 1]) <= 0).all()


def test_the_add_on_stays_on_top_of_a_run(demo):
    study, row = with_one_return(demo, level1=9e4, outflows=5e4, maturity_mismatch=1e4)
    assert lcr(study, deposit_runoff=np.array([[0.001], [0.5]]))[:, 1] == pytest.approx(
        [1.5, 9e4 / (0.5 * row["deposits"] + 1e4)]
    )


def test_very_stable_deposits_run_and_lending_to_clients_keeps_its_offset(demo):
    deposits = {"out_small_business_very_stable": 1e5, "out_operational_very_stable": 2e5}
    study, _ = with_one_return(demo, l1_cash=9e4, in_retail=2e4, out_lending_obligations=3e4, **deposits)
    ratio = lcr(study, deposit_runoff=0.2, wholesale_runoff=0.3)[0, 1]
    assert ratio == pytest.approx(9e4 / (2e4 + 6e4 + (3e4 - 1e4) - 1e4))


def test_without_items_there_is_none(demo):
    assert lcr(demo.with_tables(liquidity_items=None), haircut=0.1) is None
