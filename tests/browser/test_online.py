import os
import re
import sys

import pandas as pd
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
            if country == "France":
                expect(user.page.get_by_test_id("stSidebar")).to_contain_text("have nothing on France")
            else:
                expect(user.page).to_have_url(re.compile(f"/outlook.*country={country}"))
            user.settle()
        colleague = Visitor(browser, site).open(user.page.url)
        assert colleague.figures == user.figures != {}
        assert len(publishers.asked) == 5
        user.context.close()


def test_todays_us_banks_open_on_the_watch_list_and_for_a_colleague_with_one_download(browser):
    with serving_publishers() as (publishers, variables), serving(ONLINE, env=os.environ | variables) as (site, _):
        user = Visitor(browser, site).open("data")
        user.page.get_by_role("button", name="Today's US banks").click()
        expect(user.page).to_have_url(re.compile("/institutions.*study=fetched_banks"))
        user.settle()
        asked = list(publishers.asked)
        assert sum("filters=REPDTE" in address for address in asked) == 5
        colleague = Visitor(browser, site).open(user.page.url)
        assert colleague.words == user.words
        expect(colleague.page.get_by_test_id("stMain")).to_contain_text("Data of the FDIC")
        assert publishers.asked == asked
        user.context.close()


def test_a_study_named_at_the_start_survives_a_reload_and_opens_for_a_colleague(browser, tmp_path):
    days = pd.bdate_range("2020-01-01", periods=300)
    pd.DataFrame({"date": days, "close": 100 + days.day}).to_csv(tmp_path / "my index.csv", index=False)
    command = (sys.executable, "-m", "ews_app", "app", str(tmp_path / "my index.csv"), "--no-browser", "--port")
    with serving(command) as (site, _):
        sender = Visitor(browser, site).open("data").as_of("2020-06-30")
        assert sender.page.title() == "What data are we using? · Liquidity early warning"
        reader = Visitor(browser, site).open(sender.page.url)
        assert reader.query["study"] == "my index"
        assert reader.words == sender.open(sender.page.url).words
        assert reader.choose("Study", "Demo").query["study"] == "demo"
