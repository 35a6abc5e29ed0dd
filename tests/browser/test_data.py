"""The Data page, and what a host must keep apart."""

import os
import sys
from urllib.parse import urlsplit

from playwright.sync_api import expect

from ews.files import DATA
from ews.reading.opening import open_files
from ews.study.kinds import with_kinds
from tests.browser.driver import Visitor, serving
from tests.ews.reading.test_kinds import FILES

PRICES = (DATA / "demo" / "market.csv").read_bytes()
DOUBTFUL = b"Datum;Schluss\n01.02.2020;100,5\n01.03.2020;101,5\n01.04.2020;99,5\n"
YIELDS = b"DATE,DGS3\n2020-01-02,1.55\n2020-02-03,.\n2020-03-02,0.85\n"

# The app under plain `streamlit run`, reporting each file that it opens for writing and each address that it seeks.
WATCHED = """
import os, sys
def watch(event, details):
    writes = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR) and not isinstance(details[0], int)
    if writes or event in ("socket.connect", "socket.sendto", "urllib.Request"):
        os.write(log, f"{event} {details}\\n".encode())
        raise PermissionError(event)
log = os.open(os.environ["WATCH_LOG"], os.O_WRONLY | os.O_CREAT)
from streamlit.web.cli import main
sys.addaudithook(watch)
main(["run", "streamlit_app.py", "--server.headless=true", "--server.address=localhost", "--server.port", sys.argv[1]])
"""


def drop(user, files, box=0):
    given = [{"name": name, "mimeType": "text/csv", "buffer": content} for name, content in files.items()]
    user.page.locator("input[type=file]").nth(box).set_input_files(given)
    user.page.wait_for_timeout(1000)
    return user.settle()


def correct(user):
    expect(user.main).to_contain_text("cannot be told")
    user.click("1 February 2020")
    user.page.get_by_role("combobox", name="Used as").last.click()
    user.page.get_by_role("option", name="Risk-free rate").click()
    return user.settle()


def test_files_are_asked_about_corrected_saved_and_accepted_by_their_link(visitor):
    files = {"dax.csv": DOUBTFUL, "fred.csv": YIELDS}
    sender = correct(drop(visitor().open("data"), files))
    options = {"date_order": "day_first", "file_options": {"fred.csv": {"role": "rate"}}}
    study = open_files(files, options=options)
    assert list(study.tables["market"]) == ["close", "rate"]
    assert sender.query["data"] == study.fingerprint
    assert open_files(dict([sender.download("Save as a workbook")])).fingerprint == study.fingerprint

    reader = visitor().open(sender.page.url)
    expect(reader.main).to_contain_text("This link needs its data")
    expect(correct(drop(reader, files)).main).to_contain_text("What data are we using?")
    drop(reader, {"crises.csv": b"Event,From,To\nPandemic,Feb 2020,Apr 2020\n"}, box=1)
    drop(reader, {"bank.csv": b"Date,Close\n2020-02-03,7.5\n2020-02-04,7.6\n"}, box=1)
    expect(reader.main).to_contain_text("This study has 3 tables")


def test_a_large_upload_touches_no_disk_and_nothing_is_fetched_from_outside(browser, tmp_path):
    log = tmp_path / "log"
    environment = {**os.environ, "WATCH_LOG": str(log), "PYTHONDONTWRITEBYTECODE": "1"}
    with serving((sys.executable, "-c", WATCHED), env=environment) as (site, _):
        user, outside = Visitor(browser, site), []
        user.context.route(
            lambda address: urlsplit(address).hostname != "localhost",
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        user.open().go("Data").upload("index.csv", PRICES.replace(b",", b"," + b" " * 200))
        expect(user.main).to_contain_text("5,031 rows")
        user.download("Save as a workbook")
        user.context.close()
    assert (log.read_text(), outside) == ("", [])


def edit(user, grid, x, row):
    """The grid is a canvas, so cells are found by their place."""
    grid.scroll_into_view_if_needed()
    user.settle()
    box = grid.bounding_box()
    cell = box["x"] + x % box["width"], box["y"] + 35 + 32 * row + 16
    user.page.mouse.move(*cell, steps=2)
    user.settle().page.mouse.click(*cell, delay=60)
    user.settle().page.keyboard.press("Enter")


def test_a_kind_is_chosen_in_the_grid_and_joins_the_study(visitor):
    user = drop(visitor().open("data"), FILES)
    edit(user, user.main.get_by_test_id("stDataFrame").last, -60, 0)
    user.page.get_by_role("option", name="Dealer").click()
    user.settle()
    user.click("The rest are banks")
    assert user.query["data"] == with_kinds(open_files(FILES), {"B": "dealer", "C": "bank"}).fingerprint


def test_an_unknown_file_is_mapped_in_the_grid_and_its_next_delivery_needs_one_click(visitor):
    text = "Wer,S1,Liabilities\nAlder,{},90\nBirch,200,185\n"
    user = drop(visitor().open("data"), {"f.csv": text.format(100).encode()}).choose("Used as", "Balance sheets")
    grid = user.main.get_by_test_id("stDataFrame").first
    edit(user, grid, 350, 1)
    user.page.locator("#portal textarea").fill("30 June 2023")
    user.page.keyboard.press("Enter")
    for row, header in ((2, "Wer"), (3, "S1")):
        edit(user.settle(), grid, 200, row)
        user.page.get_by_role("option", name=header).click()
    expect(user.main).to_contain_text("from 30 June 2023 to 30 June 2023")
    drop(user, {"autumn 2023-09-30.csv": text.format(110).encode()}, box=1)
    expect(user.main).to_contain_text("2 new reports")
    expect(user.click("Add to the study").main).to_contain_text("from 30 June 2023 to 30 September 2023")
