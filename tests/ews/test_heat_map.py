import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute
from ews.lights import heat_map

QUARTERS = pd.date_range("2000-03-31", periods=24, freq="QE", name="date", unit="ns")


def study_of(demo, **series):
    return demo.with_tables(**dict.fromkeys(demo.tables) | {"series": pd.DataFrame(series, QUARTERS)})


def test_ranks_by_hand(demo):
    values = np.array([*range(20), 4.5, 100, 3, -1], float)
    found = heat_map(study_of(demo, up=values, down=values, flat=0 * values), {"low_means_risk": ["down"]})
    ranks = found.ranks["Your series"]
    assert ranks.index.tolist() == QUARTERS[20:].tolist()  # Blank for five years.
    assert ranks["up"].tolist() == pytest.approx([5 / 20, 1, 3.5 / 22, 0])
    assert ranks["down"].tolist() == pytest.approx((1 - ranks["up"]).tolist())
    assert ranks["flat"].tolist() == [0.5] * 4
    assert found.themes["Your series"].tolist() == pytest.approx([0.5] * 4)


def test_a_series_that_has_ended_is_blank_and_a_short_one_says_why(demo):
    rising = np.arange(24.0)
    study = study_of(demo, alive=rising, ended=np.where(rising < 22, rising, np.nan))
    assert heat_map(study).ranks["Your series"].iloc[-1].isna().tolist() == [False, True]
    with pytest.raises(CannotCompute):
        heat_map(study, {"as_of": "2004-12-31"})


def test_later_data_change_no_earlier_cell(demo):
    then, now = (heat_map(demo, {"as_of": day, "correlation": "ewma"}).ranks for day in ("2008-11-15", "2012-12-31"))
    assert set(then.columns.get_level_values("theme")) == {"Economy", "Markets", "Banks"}
    pd.testing.assert_frame_equal(then[:"2008-09-30"], now.loc[:"2008-09-30", then.columns], check_freq=False)
