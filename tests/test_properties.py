"""What must hold for any input. Hypothesis searches for a case where it does not, and tries the same ones each run."""

import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ews.calendar import months_before
from ews.evaluation import Rule
from ews.evaluation.thresholds import best_threshold
from ews.institutions import calibrate
from ews.parameters import REGISTRY, kinds
from ews.stats.roc import auc
from scenarios import stress_batch
from tests.two_banks import SHEETS, two_banks

repeatable = settings(derandomize=True, database=None, deadline=None, max_examples=60)
few = settings(repeatable, max_examples=12)

SCORES = st.lists(st.integers(0, 9), min_size=1, max_size=12)  # Few values, so that ties are common.


def sample(of_events, of_calm):
    return np.array(of_events + of_calm, float), np.arange(len(of_events + of_calm)) < len(of_events)


@repeatable
@given(SCORES, SCORES)
def test_the_auc_is_the_share_of_pairs_that_the_event_wins(of_events, of_calm):
    wins = [(event > calm) + (event == calm) / 2 for event in of_events for calm in of_calm]
    assert auc(*sample(of_events, of_calm)).value == pytest.approx(np.mean(wins))


@repeatable
@given(SCORES, SCORES, st.floats(0.05, 0.95))
def test_no_cut_between_the_scores_loses_less_than_the_chosen_threshold(of_events, of_calm, weight):
    of_calm = [*of_calm, -1]  # So that there is always a cut to make.

    def loss(threshold):
        missed, alarmed = np.less(of_events, threshold).mean(), np.greater_equal(of_calm, threshold).mean()
        return weight * missed + (1 - weight) * alarmed

    chosen = best_threshold(*sample(of_events, of_calm), Rule(miss_weight=weight))
    assert loss(chosen) == pytest.approx(min(loss(cut) for cut in {*of_events, *of_calm} - {-1}), abs=1e-11)


@repeatable
@given(st.dates(dt.date(1950, 1, 1), dt.date(2100, 1, 1)), st.integers(-24, 24))
@example(dt.date(2021, 2, 28), 6)
@example(dt.date(2020, 5, 30), 3)
def test_months_before_keeps_the_day_or_the_months_end(day, months):
    month = pd.Period(day, "M") - months
    at_end = (day + dt.timedelta(days=1)).day == 1
    expected = dt.date(month.year, month.month, min(31 if at_end else day.day, month.days_in_month))
    assert months_before(pd.DatetimeIndex([day]), months)[0].date() == expected


@few
@given(st.floats(-9, 12), st.floats(0.002, 0.08))
def test_the_money_unit_changes_no_risk(exponent, swing):
    study, unit = two_banks(swing=swing), 10.0**exponent
    sheets = study.tables["balance_sheets"]
    other = study.with_tables(
        market_caps=study.tables["market_caps"] * unit, balance_sheets=sheets.assign(**sheets[list(SHEETS)] * unit)
    )
    before, after = calibrate(study).institutions, calibrate(other).institutions
    risks = ["asset_volatility", "distance_to_default", "spread", "discount", "economic_pd"]
    np.testing.assert_allclose(after[risks], before[risks], rtol=1e-6, atol=1e-10)
    np.testing.assert_allclose(after["asset_value"], before["asset_value"] * unit, rtol=1e-6)


# Rates are left out, because one of the two banks gains when they rise.
LARGEST = {
    "volatility": 200,
    "haircut": 50,
    "equity": 80,
    "credit_loss": 30,
    "funding_spread": 500,
    "deposit_runoff": 100,
    "wholesale_runoff": 100,
}


@pytest.fixture(scope="module")
def risky():
    return two_banks(swing=0.03)


@repeatable
@given(
    st.fixed_dictionaries({name: st.integers(0, most) for name, most in LARGEST.items()}),
    st.sampled_from(["pro_rata", "buffer_first"]),
)
def test_a_larger_shock_never_improves_an_outcome(risky, shocks, sales):
    eased = [shocks | {name: 0.8 * size} for name, size in shocks.items()]
    outcomes = stress_batch(risky, pd.DataFrame([shocks, *eased]), {"sales": sales})
    worse = outcomes[["pd", "discount", "spirals", "buffers_exhausted"]].to_numpy()
    assert (worse[0] >= worse[1:] - 1e-8).all()


WORDS = st.text("ab ,;\"'=&%\\é金", max_size=8)


def values_of(parameter):
    match parameter:
        case kinds.Number(whole=True):
            return st.integers(int(parameter.low), int(parameter.high))
        case kinds.Number():
            return st.floats(parameter.low, parameter.high)
        case kinds.Levels():
            return st.lists(st.floats(parameter.low, parameter.high), min_size=1, max_size=parameter.most)
        case kinds.Choice():
            return st.sampled_from(list(parameter.options))
        case kinds.Switch():
            return st.booleans()
        case kinds.Date():
            return st.dates(dt.date(1800, 1, 1), dt.date(2200, 12, 31))
        case kinds.Names():
            return st.lists(WORDS, max_size=4)
        case kinds.Structured():
            return st.dictionaries(WORDS, WORDS | st.floats(-1e300, 1e300) | st.none(), max_size=3)
    return WORDS


@pytest.mark.parametrize("kind", sorted({type(parameter).__name__ for parameter in REGISTRY.values()}))
@settings(repeatable, max_examples=30)
@given(st.data())
def test_a_value_survives_being_written_in_a_link_or_a_file(kind, data):
    parameter = REGISTRY[data.draw(st.sampled_from([n for n, p in REGISTRY.items() if type(p).__name__ == kind]))]
    value = parameter.parse(data.draw(values_of(parameter)))
    assert parameter.parse(parameter.text(value)) == value
    assert parameter.parse(json.loads(json.dumps(parameter.plain(value)))) == value
