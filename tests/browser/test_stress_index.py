"""The survey's ratings, edited in their grid."""

import json

from playwright.sync_api import expect

from ews.stress_index import validate
from ews.text import number

EARLY = {"as_of": "2004-12-31"}


def type_in_last_grid(reader, row, text):
    """Into the last column. The grid is a canvas, so cells are found by their place."""
    grid = reader.main.get_by_test_id("stDataFrame").last
    grid.scroll_into_view_if_needed()
    reader.settle()
    box = grid.bounding_box()
    cell = box["x"] + box["width"] - 60, box["y"] + 35 + 32 * row + 16
    reader.page.mouse.move(*cell, steps=2)
    reader.settle()  # The grid takes no click until it has noticed the pointer, which a hand leaves it time for.
    reader.page.mouse.click(*cell, delay=60)
    reader.settle()
    reader.page.keyboard.press("Enter")
    reader.page.locator("#portal input").fill(text)


def test_a_rating_travels_in_the_link_and_a_survey_joins_the_study(visitor, demo):
    reader = visitor().open("validation?as_of=2004-12-31").click("Edit the events, or run a survey")
    type_in_last_grid(reader, 0, "3")
    reader.page.keyboard.press("Enter")
    reader.settle()
    edits = {"Dot-com bust": {"rating": 3}}
    assert json.loads(reader.query["event_edits"]) == edits
    assert reader.figures["AUC"] == number(validate(demo, {**EARLY, "event_edits": edits}).fit.auc)
    reader.upload("answers.csv", b"name,a,b\nDot-com bust,1,DK\nSeptember 11,1,2\nAccounting scandals,2,2\n")
    expect(reader.main).to_contain_text("There is no stressed day")
    assert reader.query["data"] != demo.fingerprint
