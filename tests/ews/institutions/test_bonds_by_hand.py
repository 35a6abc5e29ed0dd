"""Par bonds and the yield curve, against values worked by hand."""

import numpy as np
import pandas as pd
import pytest

from ews.institutions.bonds import Bonds, Curve, duration, par_loss

DAYS = pd.to_datetime(["2020-12-31", "2021-12-31", "2022-12-31"])
CURVE = Curve.of(pd.DataFrame({"1y": [1.0, 2.0, 4.0], "5y": [3.0, 6.0, 8.0]}, DAYS))


def test_a_two_year_bond_is_its_discounted_payments():
    assert duration(0.05, 2) == pytest.approx(1 / 1.05 + 1 / 1.05**2)
    assert duration(0.0, 2) == 2
    assert par_loss(0.02, 0.05, 2) == pytest.approx(1 - 0.02 / 1.05 - 1.02 / 1.05**2)


def test_a_day_is_read_from_the_terms_that_it_has():
    stopped = Curve.of(pd.DataFrame({"1y": [1.0, 2.0, 4.0], "3y": [2.0, np.nan, 5.0], "5y": [3.0, 6.0, np.nan]}, DAYS))
    np.testing.assert_allclose(100 * stopped.yields, [[1, 2, 3], [2, 4, 6], [4, 5, 5]])


def test_a_term_that_is_a_day_behind_keeps_its_yield():
    behind = pd.DataFrame({"1y": [1.0, 1.1], "10y": [4.0, np.nan]}, pd.to_datetime(["2022-12-29", "2022-12-30"]))
    assert Curve.of(behind).latest(np.array([1, 10])) == pytest.approx([0.011, 0.04])


def test_a_term_between_two_is_nearer_the_nearer_and_the_curve_is_flat_beyond_its_ends():
    years = np.array([0.5, 2, 4, 10])
    assert CURVE.latest(years) == pytest.approx([0.04, 0.05, 0.07, 0.08])
    # After the first day and up to the last, the two terms average 3% and 7%.
    assert CURVE.mean(years, DAYS[[0] * 4], DAYS[[2] * 4]) == pytest.approx([0.03, 0.04, 0.06, 0.07])


def test_a_holding_bought_over_its_life_loses_what_yields_have_risen_since():
    held = pd.DataFrame({"owner": [0], "kind": "securities", "amount": 100.0, "date": DAYS[-1], "years": 2.0})
    bonds = Bonds.of(1, held, CURVE, coupon_years=5)
    now, shocked = (100 - 4 / (1 + y) - 104 / (1 + y) ** 2 for y in (0.05, 0.06))
    assert bonds.coupon == pytest.approx([0.04])
    assert bonds.unshocked[:, 0] == pytest.approx([now, 0])
    assert bonds.added_losses(np.array([[0.01]]))[:, 0, 0] == pytest.approx([shocked - now, 0])
