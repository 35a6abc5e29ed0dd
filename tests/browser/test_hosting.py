"""What only a real server shows: its base path, and what it keeps of a closed page."""

import os
import sys
import time

from playwright.sync_api import expect

from ews.files import DATA
from tests.browser.driver import Visitor, serving

PRICES = (DATA / "demo" / "market.csv").read_bytes()

# The app, writing down what it still holds of uploads. The watcher keeps no reference, and starts no collection.
WATCHED = """
import os, pathlib, sys, threading, time, weakref
from streamlit import runtime
from streamlit.web.cli import main
from ews_app.shell import uploads
seen, attempt = [], uploads.attempt
def watched(visit, batch):
    attempt(visit, batch)
    seen.extend(map(weakref.ref, (visit, visit.upload, uploads.held(visit))))
def watch(report=pathlib.Path(os.environ["REPORT"])):
    while not time.sleep(0.1):
        if seen:
            held = [type(ref()).__name__ for ref in seen if ref() is not None]
            held += ["download"] * len(runtime.get_instance().media_file_mgr._file_metadata)
            report.with_suffix(".new").write_text(" ".join(held))
            report.with_suffix(".new").replace(report)
uploads.attempt = watched
threading.Thread(target=watch, daemon=True).start()
main(["run", "streamlit_app.py", "--server.headless=true", "--server.address=localhost",
      "--server.disconnectedSessionTTL=2", "--server.port", sys.argv[1]])
"""


def test_an_upload_leaves_memory_after_its_page_closes_though_nobody_else_comes(browser, tmp_path):
    report = tmp_path / "held"
    with serving((sys.executable, "-c", WATCHED), env={**os.environ, "REPORT": str(report)}) as (site, _):
        user = Visitor(browser, site).open("data").upload("index.csv", PRICES)
        user.go("Warning threshold").go("Data")
        user.page.wait_for_timeout(4000)  # An open page outlives the expiry.
        user.download("Save as a workbook")
        expect(user.main).to_contain_text("5,031 rows")
        assert report.read_text().startswith("Visit Study Batch")
        user.context.close()
        for _ in range(600):
            if not report.read_text():
                break
            time.sleep(0.1)
        assert report.read_text() == ""


def test_the_shared_link_under_a_base_path_that_ends_like_a_page(browser):
    with serving(env={**os.environ, "STREAMLIT_SERVER_BASE_URL_PATH": "early-warning"}) as (site, _):
        user = Visitor(browser, f"{site}/early-warning").open()
        for label, path in (("Today", ""), ("What if", "scenario"), ("Warning threshold", "warning")):
            user.go(label).click("Share this view")
            link = user.page.get_by_role("dialog").locator("code")
            expect(link).to_contain_text(f"{site}/early-warning/{path}?study=demo")
            user.page.keyboard.press("Escape")
            user.settle()
        user.context.close()
