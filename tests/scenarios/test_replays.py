"""Shocks measured from history, replayed, and tested against what followed."""

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, InputError
from ews.institutions import calibrate
from ews.warning import assess
from scenarios import Scenario, backtest_chain, replay, stress
from scenarios.history.moves import shock_history, standing
from scenarios.questions.replay_record import backtest_record
from scenarios.questions.replays import period
from scenarios.questions.what_if import stress_institutions

HALF = {"replay_from": "2008-06-30", "replay_to": "2008-12-31"}


def year(returns):
    return returns.std() * np.sqrt(len(returns))


def test_a_periods_shocks_are_read_off_the_tables(demo):
    market, spread = demo.tables["market"], demo.tables["indicators"]["simulated_interbank_spread"]
    returns = np.log(market["close"]).diff()
    start, end = HALF.values()
    by_hand = {
        "rates": 100 * (market["rate"][end] - market["rate"][start]),
        "volatility": 100 * (year(returns["2008"]) / year(returns["2007-07":"2008-06"]) - 1),
        "equity": 100 * (1 - market["close"][end] / market["close"][start]),
        "funding_spread": 100 * (spread[end] - spread[start]),
    }
    assert period(demo, HALF | {"history_spread": spread.name}).market.shocks == pytest.approx(by_hand, rel=1e-5)
    assert list(period(demo, HALF | {"replay_shocks": "equity"}).scenario.shocks) == ["equity"]
    assert "funding_spread" not in period(demo, HALF | {"history_spread": "none"}).scenario.shocks


def test_the_default_period_is_the_worst_that_was_known(demo):
    assert period(demo).event == "Lehman failure and aftermath"
    assert period(demo.with_tables(market_caps=None), {"as_of": "2007-12-31"}).end.year < 2003
    covered = period(demo, {"as_of": "2007-12-31"})
    assert demo.tables["market_caps"].index[0] < covered.start < covered.end <= pd.Timestamp("2007-12-31")
    eventless = period(demo.with_tables(events=None, survey=None))
    assert (eventless.event, f"{eventless.end:%Y-%m}") == ("", "2008-11")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (HALF | {"as_of": "2008-12-28"}, "not known on both"),
        (HALF | {"replay_from": "1990-01-01"}, "not known on both"),
        (HALF | {"replay_from": "2009-01-01"}, "earlier date first"),
        ({"replay_from": "2008-06-30"}, "other date"),
        ({"replay_event": "Taper tantrums"}, "Did you mean 'Taper tantrum'"),
        ({"replay_event": "Taper tantrum", "as_of": "2008-12-31"}, "no event"),
        ({"replay_shocks": "haircut"}, "no history"),
        ({"history_spread": "libor"}, "no indicator 'libor'"),
    ],
)
def test_a_bad_period_is_refused(demo, options, message):
    with pytest.raises(InputError, match=message):
        period(demo, options)


def test_the_backtest_of_late_2008(us):
    result = backtest_chain(us, HALF | {"replay_shocks": "equity,volatility"})
    errors = result.errors["error"].round(2).to_dict()
    assert errors == {"no_change": 1.83, "volatility": 0.57, "index_and_volatility": 0.38, "replayed": 0.41}
    assert (round(result.errors.at["index_and_volatility", "pd"], 2), round(result.realised_pd, 2)) == (0.28, 0.42)
    assert result.errors.at["replayed", "pd"] > result.errors.at["index_and_volatility", "pd"]
    assert result.errors.at["replayed", "bias"] > 0
    assert set(result.dropped_out["institution"]) == {"LEH", "FMCC", "FNMA"}


def test_the_backtest_sets_two_calibrations_side_by_side(demo):
    rows = backtest_chain(demo, HALF).institutions.set_index("institution")
    for column, date in zip(("before", "realised"), HALF.values(), strict=True):
        fitted = calibrate(demo, {"as_of": date}).institutions.set_index("institution")["distance_to_default"]
        np.testing.assert_allclose(rows[column], fitted[rows.index])


def test_a_period_before_the_institutions_has_no_backtest(demo):
    with pytest.raises(CannotCompute, match="do not cover"):
        backtest_chain(demo, {"replay_event": "Dot-com bust"})


def test_the_record_holds_each_half_years_own_backtest(demo):
    record = backtest_record(demo, {"as_of": "2004-03-31"}).set_index("end")
    assert record.index[-1] == pd.Timestamp("2003-12-31")
    last = backtest_chain(demo, {"replay_from": "2003-06-30", "replay_to": "2003-12-31"})
    assert record["error"].iloc[-1] == last.errors.at["replayed", "error"]


def test_where_a_shock_stands(demo):
    history = shock_history(demo)
    rows = standing(history, Scenario({"equity": 10, "rates": -500, "haircut": 5})).set_index("shock")
    closes = demo.tables["market"]["close"]
    falls = (1 - closes / closes.shift(63))[history.changes.index]
    assert rows.at["equity", "share"] == pytest.approx((falls >= 0.1).mean(), abs=0.005)
    assert rows.at["equity", "record"] == pytest.approx(100 * falls.max(), abs=1.5)
    assert rows.at["rates", "share"] == 0
    assert -500 < rows.at["rates", "record"] < 0
    assert np.isnan(rows.at["haircut", "share"])


def test_a_short_history_says_so(demo):
    with pytest.raises(CannotCompute, match="500 trading days"):
        shock_history(demo, {"history_from": "2018-01-01"})
    assert shock_history(demo.with_tables(market=demo.tables["market"][["close"]], indicators=None)).factors == [
        "volatility",
        "equity",
    ]


def test_an_event_under_way_is_owned_up_to_as_hindsight(demo):
    name = "Lehman failure and aftermath"
    during, after = (period(demo, {"as_of": day, "replay_event": name}) for day in ("2008-10-15", "2012-12-31"))
    assert [any("hindsight" in text for text in one.warnings) for one in (during, after)] == [True, False]


def test_an_edited_event_is_replayed_and_back_tested_without_changing_the_study(demo):
    options = {"event_edits": {"Mine": {"start": "2014-09-01", "end": "2014-10-15"}}, "replay_event": "Mine"}
    assert period(demo, options).end == pd.Timestamp("2014-10-15")
    assert "Mine" in list(assess(demo, options | {"labels": "lead", "crisis_source": "events"}).crises["name"])


def own_moves(study, dates=HALF):
    start, end = dates.values()
    first, last = (calibrate(study, {"as_of": day}).institutions.set_index("institution") for day in (start, end))
    prices = study.tables["prices"][first.index].ffill()
    rise = last["asset_volatility"] / first["asset_volatility"] - 1
    return pd.DataFrame({"equity": 1 - prices.loc[end] / prices.loc[start], "volatility": rise}) * 100


def test_a_replay_takes_the_firms_own_moves_and_the_signals_the_indexs(demo):
    dates = HALF | {"replay_to": "2009-03-31"}
    moves = own_moves(demo, dates)
    chosen, result = replay(demo, dates | {"correlation": "ewma"})
    assert moves["volatility"].isna().sum() == 2  # They fail on the way, and their falls count.
    found = [chosen.scenario.shocks[name] for name in moves]
    assert found == pytest.approx([moves["equity"].mean(), moves["volatility"].median()], rel=1e-5)
    by_index = stress(demo, chosen.market, {"correlation": "ewma"})
    assert [move.stressed for move in result.indicators] == [move.stressed for move in by_index.indicators]
    assert result.impact.system_stressed["pd"] != by_index.impact.system_stressed["pd"]


def test_the_index_stands_in_before_the_firms_prices_begin(demo):
    late = demo.with_tables(**{name: demo.tables[name].loc["2010":] for name in ("prices", "market_caps")})
    chosen = period(late, HALF)
    assert chosen.scenario.shocks == chosen.market.shocks == period(demo, HALF).market.shocks


def test_the_backtest_leaves_each_firm_out_of_its_own_shock(demo):
    others = own_moves(demo).drop("ALDER")
    shocks = {"equity": others["equity"].mean(), "volatility": others["volatility"].median()}
    wanted = stress_institutions(demo, Scenario(shocks), {"as_of": HALF["replay_from"]}).impact.stressed
    found = backtest_chain(demo, HALF | {"replay_shocks": "equity,volatility"}).institutions
    assert found.set_index("institution").at["ALDER", "predicted"] == pytest.approx(
        wanted.set_index("institution").at["ALDER", "distance_to_default"]
    )


def test_the_us_half_years(us):
    assert backtest_record(us)[["error", "no_change_error"]].mean().tolist() == pytest.approx([0.60, 1.15], abs=5e-3)
