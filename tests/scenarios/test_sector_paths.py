import numpy as np
import pandas as pd
import pytest

from ews.stats.damped import powers
from scenarios import presets, stress
from scenarios.sector_paths import SpilloverModel, project


def test_peaks_match_a_case_worked_by_hand():
    """A doubles, and keeps half of that each month; B takes 0.4 of A's and keeps 0.8 of its own."""
    matrix, path = np.array([[0.5, 0], [0.4, 0.8]]), np.full((13, 2), np.log(0.02))
    model = SpilloverModel(["A", "B"], 60, matrix, path, powers(matrix, 12), path[:, None], matrix[None], ())
    result = project(model, pd.Series({"A": 0.02, "B": 0.02}), pd.Series({"A": 0.04, "B": 0.02}), 0.9)
    first, second = result.peaks.itertuples()
    assert (first.month, first.stressed, first.from_others) == pytest.approx((0, 0.04, 0))
    # B's exponent is 0.4, then 0.52, then 0.516.
    assert (second.month, second.stressed, second.own) == pytest.approx((2, 0.02 * 2**0.52, 0))
    assert second.from_others == pytest.approx(0.02 * (2**0.52 - 1))
    assert result.matrix.loc["B", "A"] == 0.4


def test_a_persistent_path_lies_well_inside_its_band(us):
    def height(volatility):
        result = stress(us, presets()["market_turmoil"], {"as_of": "2008-08-31", "equity_volatility": volatility})
        paths = result.spillover.paths.query("month >= 3")
        return (paths["stressed"] - paths["low"]) / (paths["high"] - paths["low"])

    assert height("historical").between(0.2, 0.8).all()
    assert height("recent").between(0, 1, inclusive="neither").all()  # One sector returns to the discount's floor.
