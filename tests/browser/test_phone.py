"""What a narrow screen does to cards and charts."""

import re

import pytest
from playwright.sync_api import expect


@pytest.fixture
def phone(visitor):
    return visitor(viewport={"width": 390, "height": 844}, is_mobile=True, has_touch=True)


def test_the_menu_is_above_the_page_and_share_shows_its_copy_button(phone):
    phone.open("data").go("Economy")
    assert phone.page.get_by_role("heading", level=1).bounding_box()["y"] < 200
    assert phone.main.evaluate("main => main.scrollWidth") <= 390
    phone.page.get_by_test_id("stExpandSidebarButton").tap()
    phone.page.get_by_role("button", name="Share this view").tap()
    phone.page.get_by_role("dialog").get_by_role("button", name="Copy to clipboard").tap(trial=True)


def test_the_answer_is_in_sight_of_every_slider(phone):
    phone.open("scenario?rates=100")
    for slider in ("Interest rates", "Volatility", "Haircuts"):
        control = phone.page.get_by_role("group", name=slider, exact=True)
        control.scroll_into_view_if_needed()
        expect(phone.main.locator(".ews-answer")).to_be_in_viewport(ratio=0.95)


def test_every_date_on_an_axis_has_its_year(phone):
    fan = phone.open("growth?correlation=ewma").main.get_by_test_id("stVegaLiteChart").first
    labels = fan.locator(".role-axis-label").first.locator("text").all_text_contents()
    assert any(label[0].isalpha() for label in labels)
    assert all(re.search(r"\d{4}$", label) for label in labels), labels


def test_long_names_leave_room_for_the_marks(phone):
    windows = phone.open("evidence").main.get_by_test_id("stVegaLiteChart").first
    assert windows.locator(".role-axis-grid").first.bounding_box()["width"] > 80
