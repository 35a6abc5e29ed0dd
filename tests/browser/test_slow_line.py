"""The screen, the address and any download agree, on a line that holds each message for half a second."""

import io
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Visitor, serving
from tests.browser.relay import Relay
from tests.browser.test_stress_index import type_in_last_grid

HELD = (0, 150)  # A hand holds the mouse button down, which an instant click hides.


@pytest.fixture
def far(browser, site):
    """Opens an address, and then slows the line."""
    relay = Relay(site)
    user = Visitor(browser, relay.site)

    def open_slowly(address):
        user.open(address)
        relay.delay, user.quiet = 0.5, 1600
        return user

    yield open_slowly
    user.context.close()
    relay.close()


def type_date(user, date):
    user.page.get_by_role("textbox", name="As of").fill(date)


def nudge(user, slider):
    user.page.get_by_role("group", name=slider, exact=True).get_by_role("slider").press("ArrowRight")


def saved_parameters(content):
    return tomllib.loads(zipfile.ZipFile(io.BytesIO(content)).read("study.toml").decode())["parameters"]


def test_a_typed_date_goes_with_a_click_on_the_menu(far):
    user = far("data")
    for day, held, page, path in ((11, 90, "Economy", "/outlook"), (12, 150, "Data", "/data")):
        type_date(user, f"2008-08-{day}")
        user.link(page).click(delay=held)
        assert user.settle().query["as_of"] == f"2008-08-{day}"
        expect(user.main).to_contain_text(f"{day} August 2008")
        expect(user.page.get_by_role("textbox", name="As of")).to_have_value(f"{day} August 2008")
        assert user.page.url.split("?")[0].endswith(path)
    type_date(user, "2008-08-13")
    user.link("Economy").click()  # Streamlit may send the date after so quick a click, and then stays on the page.
    assert user.settle().query["as_of"] == "2008-08-13"
    expect(user.main).to_contain_text("13 August 2008")
    assert ("/data?" in user.page.url) == ("What data are we using?" in user.main.inner_text())


def test_a_download_and_a_shared_link_have_the_date_just_typed(far):
    user = far("data")
    for day, held in enumerate(HELD, 11):
        type_date(user, f"2008-08-{day}")
        name, content = user.download("Save the study with these settings", delay=held)
        assert str(saved_parameters(content)["as_of"]) == user.query["as_of"] == f"2008-08-{day}"
        assert name == f"study_demo_fictional_2008-08-{day}.zip"
    type_date(user, "2008-08-29")
    user.page.get_by_role("button", name="Share this view").click()
    expect(user.page.get_by_role("dialog").locator("code")).to_contain_text("as_of=2008-08-29")


def test_save_takes_a_rating_that_is_still_being_typed(far):
    user = far("validation?as_of=2004-12-31").click("Edit the events, or run a survey")
    type_in_last_grid(user, 0, "1.25")
    _, content = user.download("Save the study with these settings")
    assert "1.25" in str(saved_parameters(content)["event_edits"])
    assert "1.25" in user.query["event_edits"]


def test_no_move_is_undone_by_what_is_done_before_its_answer_comes(far):
    user = far("scenario")
    for slider in ("Haircuts", "Volatility"):  # Meanwhile the browser's preset still says "No shock".
        nudge(user, slider)
        user.page.wait_for_timeout(400)
    user.main.locator("summary").first.click()
    assert [user.settle().query.get(name) for name in ("haircut", "volatility")] == ["1", "5"]
    nudge(user, "Interest rates")
    user.page.wait_for_timeout(400)
    user.link("Why, and what helps").click()
    assert [user.settle().query.get(name) for name in ("haircut", "volatility", "rates")] == ["1", "5", "25"]
    assert user.page.url.split("?")[0].endswith("/why")
    expect(user.main).to_contain_text("+25 bp")


def test_back_undoes_a_change_of_page_and_then_a_move(far):
    user = far("scenario?rates=25")
    figures = user.figures
    assert user.slide("Interest rates", 1).figures != figures
    user.go("Data").page.go_back()
    assert (user.settle().page.url.split("?")[0].rpartition("/")[2], user.query["rates"]) == ("scenario", "50")
    user.page.go_back()
    assert (user.settle().query["rates"], user.figures) == ("25", figures)


def test_the_first_change_after_a_restart_counts(browser):
    with serving() as (site, _):
        user = Visitor(browser, site).open("scenario?haircut=5")
    connected = user.page.locator('[data-test-connection-state="CONNECTED"]')
    connected.wait_for(state="detached")
    with serving(port=int(site.rpartition(":")[2])):
        connected.wait_for()
        user.settle().as_of("2008-08-29").slide("Interest rates", 1)
        assert [user.query[name] for name in ("as_of", "rates", "haircut")] == ["2008-08-29", "25", "5"]
    user.context.close()
