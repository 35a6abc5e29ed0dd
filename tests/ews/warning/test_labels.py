import numpy as np
import pandas as pd
import pytest

from ews import MissingTable
from ews.warning import assess
from ews.warning.episodes import episodes
from ews.warning.events import monthly_observations, price_fall
from ews.warning.labels import Sample


def _sample(falls=(), listed=(), lead=12, from_declines=True, gaps=()):
    """Quarter ends of 2000 to 2005, with a horizon of two months."""
    dates = pd.date_range("2000-03-31", "2005-12-31", freq="QE", name="date")
    rows = pd.DataFrame({"value": 1.0, "decline": 0.0}, dates)
    rows.loc[pd.to_datetime(falls), "decline"] = 0.2
    rows.loc[pd.to_datetime([*gaps, "2005-12-31"]), "decline"] = np.nan
    events = pd.DataFrame(
        [(name, pd.Timestamp(start), pd.Timestamp(end)) for name, start, end in listed],
        columns=["name", "start", "end"],
    )
    return Sample(rows, 2, lead, from_declines, events, dates[-1])


def _by_year(sample):
    """E for an event, a dot for calm and a dash for no label."""
    letters = "".join({0: ".", 1: "E"}.get(label, "-") for label in sample.labels(0.1))
    return " ".join(letters[start : start + 4] for start in range(0, 24, 4))


def test_a_decline_is_an_event_once_its_horizon_has_ended():
    assert _by_year(_sample(["2002-06-30"], lead=None)) == ".... .... .E.. .... .... ...-"


def test_the_year_before_a_fall_is_positive_and_the_fall_and_two_quarters_are_left_out():
    # The fall ends in November 2002. From December 2004 on, a crisis could still be on its way.
    assert _by_year(_sample(["2002-06-30", "2002-09-30"])) == ".... .EEE E--- -... ...- ----"


def test_a_listed_crisis_alone_needs_no_horizon_to_be_recognised():
    sample = _sample(["2000-09-30"], [("Run", "2002-09-01", "2002-09-30")], from_declines=False)
    assert _by_year(sample) == ".... ..EE EE-- -... .... ----"


def test_the_aftermath_of_one_crisis_is_not_the_run_up_to_the_next():
    assert _by_year(_sample(["2001-06-30", "2002-06-30"])) == ".EEE E--- E--- .... ...- ----"


def test_a_gap_in_prices_is_not_calm():
    assert _by_year(_sample(gaps=["2002-06-30"])) == ".... .--- --.. .... ...- ----"


def test_overlapping_crises_are_one():
    listed = [("Run", "2002-08-01", "2003-01-31"), ("Rescue", "2003-01-15", "2003-02-15")]
    crises = _sample(["2000-09-30", "2002-06-30"], listed).crises(0.1)
    assert crises.astype(str).to_numpy().tolist() == [
        ["Decline from 2000-09", "2000-09-30", "2000-11-30"],
        ["Run; Rescue", "2002-06-30", "2003-02-15"],
    ]


@pytest.mark.parametrize(
    ("lead", "first", "last", "notice"),
    [
        (None, "2001-12", "2002-06", 6),
        (None, "2002-09", "2002-09", -3),
        (None, "2001-12", "2002-03", None),
        (12, "2002-03", "2002-03", 3),
        (12, "2000-03", "2002-03", 12),
        (12, "2002-06", "2002-12", None),
    ],
)
def test_notice(lead, first, last, notice):
    sample = _sample(["2002-06-30", "2002-09-30"], lead=lead)
    signals = sample.rows.index.isin(sample.rows.loc[first:last].index)
    (found,) = episodes(sample, sample.labels(0.1), np.full(24, 0.1), signals).to_dict("records")
    assert (f"{found['start']:%F}", f"{found['end']:%F}", found["caught"]) == ("2002-06-30", "2002-11-30", bool(notice))
    np.testing.assert_equal(found["notice_months"], np.nan if notice is None else notice)


def test_a_month_whose_prices_stop_early_is_no_observation(demo):
    market = demo.tables["market"]
    holed = demo.with_tables(market=market.drop(market.loc["2005-06-08":"2005-06-30"].index))
    months = monthly_observations(holed)
    assert pd.Timestamp("2005-06-30") not in months.index
    assert months["decline"].loc["2005-03":"2005-05"].isna().tolist() == [False, True, False]


def test_listed_crises_need_their_table_and_have_no_levels_to_compare(demo):
    listed = {"labels": "lead", "crisis_source": "events"}
    assert assess(demo, listed).criteria.stability is None
    with pytest.raises(MissingTable, match="'events'"):
        assess(demo.with_tables(events=None), listed)


def test_an_event_that_is_rated_calm_is_no_crisis(demo):
    listed = {"crisis_source": "events"}
    usual, every = assess(demo, listed), assess(demo, listed | {"rating_cutoff": 1})
    assert "Taper tantrum" in set(every.crises["name"]) - set(usual.crises["name"])
    assert [result.observations.loc["2013-03-31", "event"] for result in (usual, every)] == [0, 1]


def test_years_long_before_the_list_of_crises_are_not_taken_for_calm(demo):
    late = demo.with_tables(events=demo.tables["events"].query("start >= '2011-08-01'"))
    firsts = [
        assess(late, {"crisis_source": "events", "warning_start": start}).observations.index[0]
        for start in (None, "2001-01-01")
    ]
    assert firsts == [pd.Timestamp("2006-09-30"), pd.Timestamp("2001-03-31")]


def test_a_decline_in_logs_as_a_fall_in_price():
    assert price_fall(np.log(100 / 80)) == pytest.approx(0.2)
