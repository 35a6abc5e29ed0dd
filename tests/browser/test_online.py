import os
import sys

from playwright.sync_api import expect

from tests.browser.driver import Visitor, serving
from tests.publishers import serving_publishers

ONLINE = (sys.executable, "-m", "ews_app", "app", "--online", "--no-browser", "--port")


def test_a_new_user_picks_a_country_and_sees_its_outlook(browser):
    with serving_publishers() as (publishers, variables), serving(ONLINE, env=os.environ | variables) as (site, _):
        user = Visitor(browser, site).open("data")
        for typed, country in (("Spa", "Spain"), ("Kor", "Korea"), ("Fra", "France")):
            user.page.get_by_role("combobox", name="Or a country's own outlook").fill(typed)
            user.page.get_by_role("option", name=country, exact=True).click()
            said = "have nothing on France" if country == "France" else f"The outlook for {country} is"
            expect(user.page.get_by_test_id("stApp")).to_contain_text(said)
            user.settle()
        assert len(publishers.asked) == 5
        user.context.close()


def test_a_reload_asks_first_only_if_it_would_lose_an_upload(visitor):
    user, asked = visitor().open("data"), []
    user.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    user.click("Templates").page.reload()
    user.open("data").upload("prices.csv", b"date,close\n2024-01-02,10\n2024-01-03,11\n").click("Templates")
    with user.page.expect_download():
        user.click("All templates")
    assert asked == []
    with user.page.expect_event("dialog"):
        user.page.evaluate("setTimeout(() => location.reload())")
    assert asked == ["beforeunload"]
    expect(user.main).to_contain_text("prices.csv")
