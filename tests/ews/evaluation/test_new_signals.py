"""A new signal for a market, a country or a bank gets its threshold, back-test and record with no loop of its own."""

import numpy as np
import pandas as pd
import pytest

from ews.evaluation import (
    Rule,
    before_crisis,
    before_failure,
    before_stress,
    choose_threshold,
    record,
    walk_forward,
    with_crises,
)


def test_a_markets():
    """The value is 1 from two months before each of four periods of stress to its end, and 0 otherwise."""
    starts = pd.to_datetime(["2002-06-15", "2005-09-15", "2007-03-15", "2011-11-15"])
    periods = pd.DataFrame({"start": starts, "end": starts + pd.offsets.MonthEnd(1)})
    values = pd.Series(0.0, pd.date_range("2000-01-31", "2014-12-31", freq="ME"))
    values[[end - pd.offsets.MonthEnd(back) for end in periods["end"] for back in range(3)]] = 1

    observations = before_stress(values, periods, months=2).known_by(values.index[-1])
    walked = walk_forward(observations, Rule(least_events=3))
    found = record(observations, walked["status"])

    assert choose_threshold(observations, Rule()) == 0.5
    assert walked["amber"].first_valid_index() == pd.Timestamp("2002-08-31")  # Two months after the third event.
    assert (found.observations, found.events, found.episodes, found.auc) == (178, 12, 4, 1)
    assert (found.performance.hits, found.performance.misses, found.performance.false_alarms) == (9, 0, 0)
    assert found.beats_chance


def test_a_countrys():
    """Each of six countries booms in the year before its crisis. A seventh booms in 2015, and has none."""
    rows = pd.DataFrame({"country": list("ABCDEFG")}).merge(
        pd.DataFrame({"date": pd.date_range("1990", "2020", freq="QE")}), how="cross"
    )
    booms = dict(zip("ABCDEFG", [1993, 1996, 2000, 2005, 2007, 2011, 2015], strict=True))
    starts = pd.to_datetime([f"{booms[country] + 1}-02-01" for country in "ABCDEF"])
    crises = pd.DataFrame({"country": list("ABCDEF"), "start": starts, "end": starts + pd.DateOffset(years=1)})
    boom = rows["date"].dt.year == rows["country"].map(booms)

    observations = before_crisis(with_crises(rows, crises), boom, periods=4).known_by(rows["date"].max())
    walked = walk_forward(observations, Rule(least_episodes=2), refit="year")
    found = record(observations, walked["status"])

    assert walked["amber"].dropna().index.min() == pd.Timestamp("1998-03-31")  # The second crisis came in 1997.
    assert (found.observations, found.episodes) == (7 * 116 - 6 * 5, 6)
    assert found.cases("amber") == (16, 20)
    assert found.auc == pytest.approx(1 - 0.5 * 4 / (found.observations - 24))
    assert found.beats_chance


def test_a_banks():
    """Bank n has a leverage of n. Each year from 2001 to 2004, the most levered of those left fails."""
    failed_on = pd.Series(pd.to_datetime(["2001-06", "2002-06", "2003-06", "2004-06"]), [19, 18, 17, 16])
    banks = pd.DataFrame({"institution": range(20), "leverage": np.arange(20.0), "failed_on": failed_on}, range(20))
    rows = banks.merge(pd.DataFrame({"date": pd.date_range("2000", "2004", freq="YE")}), how="cross")
    rows = rows[~(rows["failed_on"] <= rows["date"])]

    observations = before_failure(rows, rows["leverage"], months=12)
    walked = walk_forward(observations, Rule())
    found = record(observations, walked["status"], same_date=True)

    assert walked["amber"].groupby(level=0).first().tolist() == pytest.approx([np.nan, 18.5, 17.5, 16.5], nan_ok=True)
    assert (found.episodes, found.auc, found.beats_chance) == (4, 1, True)
    assert (found.performance.hits, found.performance.misses) == (0, 3)  # Each threshold was learnt a year too early.
