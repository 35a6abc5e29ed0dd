"""The screen, the address and any download agree. A hand holds the mouse button down, which an instant click hides."""

import io
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Visitor, serving
from tests.browser.test_stress_index import type_in_last_grid

HELD = (30, 90, 150)


def type_date(user, date):
    user.page.get_by_role("spinbutton", name="year, As of").click()
    user.page.keyboard.type(date.replace("-", ""))


def downloaded(user, label, held):
    with user.page.expect_download() as download:
        user.page.get_by_role("button", name=label).click(delay=held)
    return download.value.path().read_bytes()


def saved_parameters(content):
    return tomllib.loads(zipfile.ZipFile(io.BytesIO(content)).read("study.toml").decode())["parameters"]


def test_a_typed_date_goes_with_a_click_on_the_menu_and_back_undoes_it(visitor):
    user = visitor().open("data")
    for day, (held, page) in enumerate(zip(HELD * 2, ("What if", "Data") * 3, strict=True), 11):
        type_date(user, f"2008-08-{day}")
        user.link(page).click(delay=held)
        assert user.settle().query["as_of"] == f"2008-08-{day}"
        expect(user.main).to_contain_text(f"as of {day} August 2008")
        expect(user.page.get_by_role("spinbutton", name="day, As of")).to_have_text(str(day))
    while user.query["as_of"] == "2008-08-16":
        user.page.go_back()
        user.settle()
    assert user.query["as_of"] == "2008-08-15"
    expect(user.main).to_contain_text("as of 15 August 2008")


def test_enter_applies_a_date_and_a_download_takes_one_just_typed(visitor):
    user = visitor().open("data")
    type_date(user, "2008-08-29")
    user.page.keyboard.press("Enter")
    assert user.settle().query["as_of"] == "2008-08-29"
    for day, held in enumerate(HELD, 11):
        type_date(user, f"2008-08-{day}")
        saved = saved_parameters(downloaded(user, "Save the study with these settings", held))
        assert str(saved["as_of"]) == user.settle().query["as_of"] == f"2008-08-{day}"


def test_a_scenario_saved_just_after_naming_it_has_its_name(visitor):
    user = visitor().open("scenario?rates=100").click("More shocks, targets, assumptions and files")
    for held in HELD:
        user.page.get_by_role("textbox", name="Scenario name").fill(f"Held {held}")
        assert tomllib.loads(downloaded(user, "Save this scenario", held).decode())["name"] == f"Held {held}"
        assert user.settle().query["scenario_name"] == f"Held {held}"


def test_save_takes_a_rating_that_is_still_being_typed(visitor):
    user = visitor().open("validation?as_of=2004-12-31")
    for row, held in enumerate(HELD):
        type_in_last_grid(user, row, f"1.{held}")
        edits = saved_parameters(downloaded(user, "Save the study with these settings", held))["event_edits"]
        assert str(float(f"1.{held}")) in str(edits)
        assert str(float(f"1.{held}")) in user.settle().query["event_edits"]


@pytest.mark.parametrize("when", ["at once", "while the page is run again", "later"])
def test_the_first_change_after_a_restart_counts(browser, when):
    with serving() as (site, _):
        user = Visitor(browser, site).open("scenario?haircut=5")
    connected = user.page.locator('[data-test-connection-state="CONNECTED"]')
    connected.wait_for(state="detached")
    with serving(port=int(site.rpartition(":")[2])):
        connected.wait_for()
        if when == "while the page is run again":
            user.page.locator('[data-test-script-state="running"]').wait_for()
        if when != "later":
            user.slide("Interest rates", 1)
            expect(user.main).to_contain_text("With interest rates +25 bp and haircuts +5 points")
            assert (user.query["rates"], user.query["haircut"]) == ("25", "5")
        else:
            assert user.settle().choose("Preset", "Market turmoil").query["volatility"] == "50"
    user.context.close()
