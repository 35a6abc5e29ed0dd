"""Draws at today's volatility, and the record that stands beside every band and tail."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ews.institutions.calibration import calibrate
from ews_app.parts.scenario import bands
from scenarios import Scenario, distribution, stress
from scenarios.history.moves import shock_history
from scenarios.history.resampling import draw_changes, pace
from scenarios.outcomes import Subject
from scenarios.questions.band_record import PathRecord, TailRecord, path_record, tail_record
from tests.app import Reader
from tests.two_banks import two_banks

PD = Subject("pd")


def drawn(last_year, **options):
    """From an index with a daily volatility of 0.5%, and then of `last_year`. The banks' own shares barely move."""
    days = pd.bdate_range("1981-01-01", "2020-12-31", name="date", unit="ns")
    sizes = np.where(days.year == 2020, last_year, 0.005)
    closes = 100 * np.exp((sizes * np.random.default_rng(0).choice([-1, 1], len(days))).cumsum())
    study = two_banks(market=pd.DataFrame({"close": closes, "rate": 0.0}, days))
    study = study.with_tables(prices=study.tables["market_caps"] * 0 + 1)
    settings = study.settings.updated(options)
    past = shock_history(study, settings)
    changes = draw_changes(past, pace(study, settings), settings, past.end, 20_000)
    return pd.DataFrame(changes, columns=past.factors)


@pytest.mark.parametrize("blocks", ["quarter", "month"])
@pytest.mark.parametrize(
    ("scaling", "today", "daily"),
    [("prudent", 0.015, 0.015), ("today", 0.015, 0.015), ("today", 0.002, 0.002), ("prudent", 0.002, 0.005)],
)
def test_a_quarters_move_has_the_size_that_the_volatility_gives(scaling, today, daily, blocks):
    """A quarter has 65 weekdays. The middle half of a normal sample spans 1.349 standard deviations."""
    moves = drawn(today, scenario_scaling=scaling, scenario_blocks=blocks)
    low, high = moves["equity"].quantile([0.25, 0.75])
    assert (high - low) / 1.349 == approx(daily * 65**0.5, rel=0.15)
    # A quarter at that volatility takes the place of one of the year's four.
    assert moves["volatility"].median() == approx(np.log(0.75 + 0.25 * (daily / today) ** 2) / 2, abs=0.02)


def test_the_tail_in_september_2008_holds_what_followed(us):
    result = distribution(us, None, {"as_of": "2008-09-30"})
    unscaled = distribution(us, None, {"as_of": "2008-09-30", "scenario_scaling": "none"})
    assert unscaled.percentiles[99] == approx(0.24, abs=0.01)
    assert result.percentiles[99] > 0.424


def test_the_one_in_a_hundred_figure_is_passed_at_most_twice_in_67_quarters(us):
    def passed(scaling):
        record = tail_record(us, {"scenario_scaling": scaling}, PD)
        assert (record.quarters["date"] >= "2003").sum() == 67
        return (record.passed(99)["date"] >= "2003").sum()

    assert passed("none") == 5
    assert passed("prudent") <= 2


def test_the_tails_record_is_what_a_user_would_have_seen(demo):
    options = {"as_of": "2009-06-30", "scenario_draws": 1000}
    rows = tail_record(demo, options, PD).quarters.set_index("date")
    assert rows.index[-1] == pd.Timestamp("2009-03-31")
    then = distribution(demo, None, options | {"as_of": "2008-09-30"})
    assert list(rows.loc["2008-09-30", ["p95", "p99"]]) == approx([then.percentiles[95], then.percentiles[99]])
    later = calibrate(demo, {"as_of": "2008-12-31"}).institutions
    assert rows.at["2008-09-30", "outcome"] == approx(np.average(later["pd"], weights=later["total_liabilities"]))


def test_the_bands_record_is_what_a_user_would_have_seen(demo):
    cases = path_record(demo, {"as_of": "2009-12-31"}).cases
    assert cases["date"].max() == pd.Timestamp("2008-12-31")
    then = stress(demo, Scenario(), {"as_of": "2008-09-30", "bootstrap_draws": 100}).spillover.paths
    later = stress(demo, Scenario(), {"as_of": "2009-09-30", "bootstrap_draws": 100}).spillover.paths
    made = cases[cases["date"] == "2008-09-30"]
    assert list(made["high"]) == approx(list(then.query("month == 12")["high"]))
    assert list(made["outcome"]) == approx(list(later.query("month == 0")["baseline"]))


def test_the_bands_of_2007_and_2008_were_nearly_all_too_low(us):
    record = path_record(us)
    assert record.cases["date"][record.above].dt.year.value_counts().to_dict() == {2007: 9, 2008: 6}
    record = path_record(us, {"equity_volatility": "historical"})
    assert record.above[record.cases["date"].between("2007-09-30", "2008-09-30")].mean() > 0.8
    assert record.worst_year[0] in (2007, 2008)


def test_the_sentences_count_by_hand():
    dates = pd.date_range("2006-09-30", periods=4, freq="QE")
    cases = pd.DataFrame({"date": dates, "sector": "A", "low": 1.0, "high": 2.0, "outcome": [0.5, 2.0, 3.0, 4.0]})
    told = bands.path_sentence(PathRecord(cases))
    assert all(words in told for words in ("1 of 4 cases (25%)", "2007", "2 of 2"))
    quarters = pd.DataFrame({"date": dates, "outcome": [0.1, 0.25, 0.4, 0.2], "p95": 0.2, "p99": 0.3})
    told = bands.tail_sentence(TailRecord(PD, quarters), Subject("loss"))
    assert told.startswith("This outcome is never observed")
    assert all(words in told for words in ("1 of 4 quarters", "figure in 2", "too few"))


def test_the_record_stands_beside_the_tail_and_the_band(cli):
    options = ("--as-of", "2009-06-30", "--set", "scenario_draws=200")
    coverage = cli("distribution", *options, "--json").json["coverage"]
    assert f"of {coverage['quarters']} quarters" in " ".join(cli("distribution", *options).out.split())
    coverage = cli("stress", *options[:2], "--json").json["band_coverage"]
    page = Reader().open("scenario?as_of=2009-06-30").click("The spillover's band, and market-wide signals")
    assert f"of {coverage['cases']} cases" in page.text
    early = cli("stress", "--as-of", "2002-12-31", "--json").json["band_coverage"]
    assert early["cases"] is None and early["reason"]
