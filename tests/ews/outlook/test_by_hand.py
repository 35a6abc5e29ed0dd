"""Cases small enough to work out on paper."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

from ews.evaluation import with_crises
from ews.outlook import outlook
from ews.outlook.predictors import SERIES, predictors_of
from ews.outlook.record import record_of
from ews.outlook.shipped import LEVELS, Shipped
from ews.outlook.thresholds import coloured, yearly_thresholds
from ews.parameters import Settings
from ews.stats.credit_gap import SMOOTHING, one_sided_trend
from tests.ews.outlook.simulated import study_of


def quarters(start, count):
    return pd.date_range(start, periods=count, freq="QE", unit="ns")


def test_the_trend_is_the_end_of_each_stretchs_hp_filter():
    values = 100 + np.cumsum(np.random.default_rng(0).normal(0.3, 2, 160))
    expected = [hpfilter(values[:count], SMOOTHING)[1][-1] for count in range(3, 161)]
    assert one_sided_trend(values)[2:] == pytest.approx(expected, abs=1e-6)


def test_each_predictor_and_the_quarter_in_which_it_is_known():
    t, dates = np.arange(19.0), quarters("2000-12-31", 19)
    series = pd.DataFrame({"household_credit": t**2, "business_credit": -t, "cpi": 1.01**t}, dates)
    series["real_house_prices"] = np.exp(0.02 * t)
    yearly = {"share_prices": 1.01**t * np.exp(0.001 * t**2), "long_rate": 5.0, "short_rate": t}
    series = series.join(pd.DataFrame(yearly, dates).iloc[[0, 4, 8, 12]]).reindex(columns=SERIES)
    found = predictors_of(series, Settings())
    assert found.iloc[15].dropna().to_dict() == pytest.approx(
        {
            "household_credit": 13**2 - 1,
            "business_credit": -12,
            "house_prices": 0.24,
            "share_prices": 0.144,
            "yield_curve": 12 - 5,
        }
    )
    assert found["household_credit"].first_valid_index() == dates[14]
    assert found["yield_curve"].last_valid_index() == found["share_prices"].last_valid_index() == dates[15]


def test_a_rank_is_the_share_of_earlier_years_strictly_below_and_a_missing_one_counts_a_half(monkeypatch):
    rates = [1.0, 2, 3, 4, 3, 9, 0, 2.5, 4]
    table = pd.DataFrame({"date": quarters("2000-03-31", 9), "country": "A", "short_rate": rates, "long_rate": 0.0})
    monkeypatch.setattr("ews.outlook.scores.LEAST_VALUES", 4)
    monkeypatch.setattr("ews.outlook.scores.LEAST_PREDICTORS", 1)
    result = outlook(study_of(table), {"outlook_least_countries": 1})
    own = result.history[result.history["date"] >= "2001"]
    ranks = np.array([2 / 4, 1, 0, 2 / 4, 6 / 8])
    assert own["yield_curve"].tolist() == ranks.tolist()
    assert own["score"].tolist() == pytest.approx((ranks + 2.5) / 6)


def test_shipped_percentiles_give_a_tie_the_share_strictly_below():
    knots = np.clip(100 * LEVELS, None, 40) + np.clip(100 * LEVELS - 60, 0, None)
    reference = Shipped({("x", 2001): knots}, pd.DataFrame(), pd.Timestamp("2000-12-31"), 1, "", {})
    assert reference.ranks("x", 2030, np.array([-1, 10.5, 40, 41, 99])) == pytest.approx([0, 0.105, 0.4, 0.61, 1])
    assert np.isnan(reference.ranks("x", 2000, np.array([1.0]))).all()


def test_quarters_before_and_during_crises():
    rows = pd.DataFrame({"country": "A", "date": quarters("2000-03-31", 9)})
    crises = pd.DataFrame(
        {
            "country": ["A", "B", "A"],
            "start": pd.to_datetime(["2001-12-01", "2000-01-01", "2000-08-15"]),
            "end": pd.to_datetime([None, None, "2000-11-30"]),
        }
    )
    assert with_crises(rows, crises)["ahead"].tolist() == [2, 1, 0, 0, 3, 2, 1, 0, 0]


def test_a_record():
    """With a horizon of two, the third and fourth quarters precede the crisis, and the last two are not judged."""
    scores = [0.1, 0.65, 0.6, 0.9, 0.99, 0.2, 0.7, 0.3, 0.95, 0.95]
    rows = pd.DataFrame({"country": "A", "date": quarters("2000-03-31", 10), "score": scores})
    crisis = pd.DataFrame({"country": ["A"], "start": pd.Timestamp("2001-02-01"), "end": pd.Timestamp("2001-03-31")})
    cases = with_crises(rows.assign(gap=-rows["score"]), crisis)
    settings = Settings().updated({"outlook_horizon": 2})
    amber = np.where(cases["date"].dt.year == 2000, 0.65, 0.5)
    record = record_of(coloured(cases, amber, np.full(10, 0.8)), pd.Timestamp("2002-06-30"), settings)
    assert (record.observations, record.auc, record.credit_gap_auc) == pytest.approx((7, 0.8, 0.2))
    assert record.followed == {"green": (1, 4), "amber": (0, 2), "red": (1, 1)}
    assert record.frequency("amber", "red") == 1 / 3
    rates = record.performance
    assert (rates.hit_rate, rates.false_alarm_rate, record.crises_warned, record.crises_judged) == (0.5, 0.4, 1, 1)
    assert (record.interval, record.beats_chance) == (None, None)
    assert record.reason


def test_a_rule_learns_only_from_outcomes_known_before_the_year(monkeypatch):
    """The scores of 0.8 and 0.6 precede a crisis. When 2001 begins, only the first is two quarters old."""
    cases = pd.DataFrame({"date": quarters("2000-03-31", 3), "score": [0.2, 0.8, 0.6], "ahead": [3, 2, 1], "crisis": 0})
    given = {"outlook_rule": "usefulness", "outlook_horizon": 2}
    monkeypatch.setattr("ews.outlook.thresholds.LEAST_CRISES", 1)
    found = yearly_thresholds(cases.assign(country="A"), [2000, 2001, 2002], 2002, Settings().updated(given))
    assert found["amber"].tolist() == pytest.approx([np.nan, 0.5, 0.4], nan_ok=True)
