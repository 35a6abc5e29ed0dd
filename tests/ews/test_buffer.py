"""The Basel guide, and the release reading."""

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, MissingTable, Study, open_study
from ews.buffer import buffer_guide
from ews.buffer.guide import guide_for
from ews.lights import lights
from ews.outlook import outlook
from tests.ews.outlook.simulated import countries, study_of
from tests.support import shared

DATES = pd.date_range("1990-03-31", "2010-12-31", freq="QE", unit="ns", name="date")
BOOM = pd.Series(100 + np.maximum(np.arange(len(DATES)) - 60, 0.0), DATES)


def of_credit(ratio, **tables):
    return Study("Invented", {"credit": ratio.to_frame("credit_to_gdp"), **tables})


def test_the_committees_formula():
    assert guide_for(pd.Series([-5, 2, 3, 6, 10, 30])).tolist() == [0, 0, 0.3125, 1.25, 2.5, 2.5]


@pytest.mark.parametrize("area", ["US", "IT", "ES"])
def test_the_gaps_of_the_bis(area):
    bis = pd.read_csv(shared("reference/bis_credit_gap.csv"), index_col="date", parse_dates=True)
    found = buffer_guide(of_credit(bis[f"{area}_ratio"].dropna()))
    theirs = bis[f"{area}_gap"].dropna()
    ours = found.history.set_index("date").loc[theirs.index]
    assert ours["credit_gap"].to_numpy() == pytest.approx(theirs.to_numpy(), abs=0.01)
    assert ours["guide"].to_numpy() == pytest.approx(np.interp(theirs, [2, 10], [0, 2.5]), abs=0.01)
    assert (found.date, found.credit_gap) == (theirs.index[-1], pytest.approx(theirs.iloc[-1], abs=0.01))


def test_credit_alone_gives_what_a_country_gives():
    panel = pd.concat([countries(1), BOOM.rename("credit_to_gdp").reset_index().assign(country="Boom")])
    alone, among = buffer_guide(of_credit(BOOM)), buffer_guide(study_of(panel), {"country": "boom"})
    pd.testing.assert_frame_equal(alone.history, among.history)
    assert (alone.date, alone.guide > 0) == (DATES[-1], True)
    assert (among.guide, among.release, among.reason) == (None, None, "The figures for credit end on 31 December 2010.")


def test_an_as_of_date_has_the_outlooks_gap_and_nothing_unpublished():
    study, day = study_of(countries(2)), {"as_of": "2005-08-15"}
    then, whole = buffer_guide(study, day), buffer_guide(study)
    assert (then.date, then.credit_gap) == (pd.Timestamp("2004-12-31"), outlook(study, day).latest.values["credit_gap"])
    pd.testing.assert_frame_equal(then.history, whole.history[: len(then.history)])


def test_a_yearly_ratio_stands_until_the_next_is_published():
    study = of_credit(BOOM[BOOM.index.month == 12])
    assert [buffer_guide(study, {"as_of": day}).date.year for day in ("2009-06-29", "2009-06-30")] == [2007, 2008]


@pytest.mark.parametrize(("ratio", "words"), [(BOOM[-40:], "more than ten years"), (BOOM / 100, "fraction")])
def test_no_guide_of_zero_from_data_that_cannot_show_a_boom(ratio, words):
    with pytest.raises(CannotCompute, match=words):
        buffer_guide(of_credit(ratio))


def test_what_is_missing_is_named():
    with pytest.raises(CannotCompute, match="C00 has no ratio of credit to GDP"):
        buffer_guide(study_of(countries(1).drop(columns="credit_to_gdp")))
    with pytest.raises(MissingTable, match="The buffer guide needs the table 'credit'"):
        buffer_guide(Study("Prices", {"market": BOOM.to_frame("close")}))


def test_a_crisis_speaks_for_a_release_and_its_absence_is_no_answer():
    crises = pd.DataFrame({"country": ["Here"], "start": pd.Timestamp("2010-01-01"), "end": pd.Timestamp("2012-01-01")})
    study = of_credit(BOOM, crises=crises)
    assert buffer_guide(study).release.indicated is True
    before = buffer_guide(study, {"as_of": "2009-12-31"}).release
    assert (before.crisis, before.strain, before.indicated) == (False, None, None)
    assert buffer_guide(of_credit(BOOM * 0 + 100, crises=crises)).release is None


@pytest.mark.parametrize(
    ("day", "country", "colour", "strained"),
    [
        ("2006-12-31", "Ambrelia", None, None),
        ("2008-10-31", "Ambrelia", "red", True),
        ("2013-12-31", "Brenmark", "green", False),
    ],
)
def test_strain_is_the_first_pages_light(day, country, colour, strained):
    study, given = open_study().with_tables(crises=None), {"as_of": day, "country": country, "correlation": "ewma"}
    found = buffer_guide(study, given).release
    assert (found.crisis, found.strain, found.indicated) == (None, strained, strained)
    assert lights(study, given).lights["strain"].status == colour
