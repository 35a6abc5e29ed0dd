"""What a narrow screen does to cards and charts."""

import re

import pytest

OUTSIDE = """cards => cards.filter(card => card.getBoundingClientRect().bottom >
    card.closest('[data-testid="stHorizontalBlock"]').getBoundingClientRect().bottom + 1).length"""


@pytest.fixture
def phone(visitor):
    return visitor(viewport={"width": 390, "height": 844}, is_mobile=True, has_touch=True)


def test_cards_that_wrap_stay_inside_their_row(phone):
    cards = phone.open("?correlation=ewma&as_of=2004-12-31").main.get_by_test_id("stMetric")
    assert cards.count() > 4
    assert cards.evaluate_all(OUTSIDE) == 0


def test_every_date_on_an_axis_has_its_year(phone):
    fan = phone.open("growth?correlation=ewma").main.get_by_test_id("stVegaLiteChart").first
    labels = fan.locator(".role-axis-label").first.locator("text").all_text_contents()
    assert any(label[0].isalpha() for label in labels)
    assert all(re.search(r"\d{4}$", label) for label in labels), labels


def test_long_names_leave_room_for_the_marks(phone):
    windows = phone.open("evidence").main.get_by_test_id("stVegaLiteChart").first
    assert windows.locator(".role-axis-grid").first.bounding_box()["width"] > 80
