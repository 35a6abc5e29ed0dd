"""The index, its validation and its regimes, as a visitor changes them."""

import json
from unittest import mock

import pandas as pd
import pytest
import streamlit as st

from ews.reading.opening import open_files
from ews.stress_index import stress_index, validate
from ews.text import number, percent
from tests.ews.stress_index.simulated import regime_series, series_study

EARLY = {"as_of": "2004-12-31"}


def test_the_index_the_probit_and_the_regime(visitor, demo):
    crisis = {"as_of": "2008-10-31"}
    reader = visitor().open("stress-index?as_of=2008-10-31")
    assert reader.figures["Stress index"] == number(stress_index(demo, crisis).latest)
    assert reader.go("Expert survey").figures["Probability of stress"] == percent(validate(demo, crisis).probability, 0)
    assert "cut-off, with hindsight" in reader.text
    assert reader.go("Regimes").figures["Stress regime"] == ">99%"


def test_weights_and_a_built_indicator_travel_in_the_link(visitor, demo):
    sender = visitor().open("stress-index?as_of=2004-12-31").click("Change the model, segments and weights")
    sender.fill("Weight of Equity", 4).click("Build an indicator of your own")
    sender.choose("Price", "close (market)").fill("Name of the indicator", "Swings")
    sender.choose("Segment", "Money (simulated)").click("Add it to the index")
    edits = {name: json.loads(sender.query[name]) for name in ("segment_weights", "built_indicators")}
    assert (edits["segment_weights"]["Equity"], list(edits["built_indicators"])) == (4, ["Swings"])
    peak = number(stress_index(demo, EARLY | edits).values.max())
    assert visitor().open(sender.address).figures["Peak"] == sender.figures["Peak"] == peak


def test_regimes_of_an_uploaded_series(visitor):
    study = series_study(regime_series(0)[0])
    reader = (
        visitor()
        .open("regimes")
        .click("Change the model, or bring your own series")
        .upload("mine.csv", study.tables["series"].to_csv().encode())
    )
    assert reader.query["regime_series"] == "x"
    assert reader.figures["Level this week"] == number(study.tables["series"]["x"].iloc[-1])


@pytest.mark.parametrize(
    "page", ["", "stress-index", "regimes", "institutions", "liquidity-index", "ratios", "spillover"]
)
def test_no_chart_shades_an_event_that_was_rated_calm(visitor, page):
    user = visitor().open(f"{page}?study=demo")
    charts = (user.open_sections() if page in ("institutions", "ratios") else user).charts  # Theirs are folded.
    shaded = {
        name for chart in charts for rows in chart if {"name", "start", "end"} <= set(rows) for name in rows["name"]
    }
    assert "Lehman failure and aftermath" in shaded
    assert not shaded & {"Dot-com bust", "Taper tantrum", "China sell-off", "Subprime turmoil"}


def typing(edit):
    """AppTest cannot type in a grid, so this changes what the grid gives back."""
    real = st.data_editor
    return mock.patch.object(st, "data_editor", side_effect=lambda *given, **more: edit(real(*given, **more)))


def test_an_edit_needs_no_button_and_earlier_links_still_open(visitor, demo):
    reader = visitor().open("validation?as_of=2004-12-31").click("Edit the events, or run a survey")
    earlier, before = reader.address, reader.figures
    with typing(lambda rows: rows.assign(rating=rows["rating"].mask(rows.index == 0, 3))) as grid:
        reader.run()
        saved = reader.download("Save the study with these settings")
    assert len({call.kwargs["key"] for call in grid.call_args_list}) == 1  # The grid keeps its place and its focus.
    edits = {"Dot-com bust": {"rating": 3}}
    assert open_files({"study.zip": saved}).settings.structure("event_edits") == edits
    assert (json.loads(reader.query["event_edits"]), reader.query["data"]) == (edits, demo.fingerprint)
    assert reader.figures != before
    assert reader.open(earlier).click("Edit the events, or run a survey").figures == before
    assert reader.app.dataframe[-1].value["rating"].iloc[0] < 2


def test_a_row_that_cannot_be_applied_says_that_it_is_not_saved(visitor):
    reader = visitor().open("validation?as_of=2004-12-31").click("Edit the events, or run a survey")
    with typing(lambda rows: pd.concat([rows, pd.DataFrame({"name": ["Half"]})])):
        assert "not in the figures, the link or a saved study" in reader.run().text
    assert "event_edits" not in reader.query


def test_the_editor_holds_no_event_that_was_under_way(visitor):
    reader = visitor().open("validation?as_of=2008-09-02").click("Edit the events, or run a survey")
    assert reader.app.dataframe[-1].value["name"].iloc[-1] == "Bear Stearns rescue"
