"""Start the app, and use it in Chromium as a visitor would."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT, route

TIMEOUT = 90_000
expect.set_options(timeout=60_000)
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
WORDS = """main => {
    const aside = 'svg, canvas, table, style, details:not([open]) > div, [data-testid="stIconMaterial"]';
    const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT), said = [];
    while (walker.nextNode()) {
        const holder = walker.currentNode.parentElement;
        if (!holder.closest(aside) && holder.checkVisibility()) said.push(walker.currentNode.data);
    }
    return said.join(" ");
}"""


class NoChromium(Exception):
    pass


@contextmanager
def serving(command=(sys.executable, "-m", "ews_app", "app", "--no-browser", "--port"), cwd=ROOT, env=None, port=0):
    """Run a command that takes a port last; give its address and its process."""
    if not port:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
    process = subprocess.Popen([*command, str(port)], cwd=cwd, env=env, stdout=subprocess.DEVNULL)
    try:
        for _ in range(6000):
            assert process.poll() is None, "the app stopped while starting"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.02)
        yield f"http://localhost:{port}", process
    finally:
        process.kill()
        process.wait()


@contextmanager
def chromium(*flags):
    """The browser in EWS_CHROMIUM or on the path, else Playwright's own, which is fetched if need be."""
    names = (os.environ.get("EWS_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        if path is None and subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]):
            raise NoChromium("needs Chromium: install it, or set EWS_CHROMIUM")
        browser = playwright.chromium.launch(executable_path=path, args=[*QUIET, *flags])
        yield browser
        browser.close()


class Visitor:
    """A browser context of its own, so no two visitors share anything but the server."""

    def __init__(self, browser, site, **options):
        self.site = site
        self.quiet = 600  # Milliseconds. On a slow line it must outlast a message's way there and back.
        self.context = browser.new_context(**{"viewport": {"width": 1440, "height": 900}, **options})
        self.page = self.context.new_page()
        self.page.set_default_timeout(TIMEOUT)

    def open(self, address=""):
        self.page.goto(address if address.startswith("http") else f"{self.site}/{address}")
        self.page.get_by_role("heading", level=1).wait_for()
        return self.settle()

    def settle(self):
        """Wait until the script has been at rest for a moment; a traceback on the page fails the test."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """quiet => {
                const resting = document.querySelector('[data-test-script-state="notRunning"]');
                if (!resting || document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]'))
                    window.busyAt = performance.now();
                return performance.now() - window.busyAt > quiet;
            }""",
            arg=self.quiet,
            polling=30,
        )
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        return self

    def link(self, label):
        """The tab of that name, or else the menu's entry."""
        links = self.page.get_by_test_id("stPageLink-NavLink").filter(visible=True)
        return links.filter(has=self.page.get_by_text(label, exact=True)).last

    def go(self, label):
        """To a page, by way of its entry in the menu where it is a tab of another."""
        for step in route(label, lambda text: self.link(text).count()):
            if self.link(step).get_attribute("disabled") is None:  # The open page's own link.
                self.link(step).click()
                self.settle()
        return self

    def slide(self, label, steps):
        slider = self.page.get_by_role("group", name=label, exact=True).get_by_role("slider")
        for _ in range(abs(steps)):
            slider.press("ArrowRight" if steps > 0 else "ArrowLeft")
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.scroll_into_view_if_needed()
        self.settle()  # A list closes when the page scrolls under it.
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).first.click()
        return self.settle()

    def as_of(self, date):
        self.page.get_by_role("textbox", name="As of").fill(date)
        self.page.keyboard.press("Enter")
        return self.settle()

    def upload(self, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator("input[type=file]").first.set_input_files(file)
        self.page.wait_for_timeout(1000)
        return self.settle()

    @property
    def main(self):
        return self.page.get_by_test_id("stMain")

    @property
    def figures(self):
        """The headline figures, by label."""
        labels, values = (self.page.locator(f".ews-figures {part}").all_inner_texts() for part in ("dt", "dt + dd"))
        return dict(zip(labels, values, strict=True))

    @property
    def words(self):
        """Those on the page outside charts, tables and closed folds."""
        return self.main.evaluate(WORDS).split()

    def download(self, label, **click):
        """The name and content of the file that a button leads to."""
        self.page.get_by_role("button", name=label).first.click(**click)
        self.page.get_by_role("dialog").wait_for()
        self.settle()
        with self.page.expect_download() as download:
            self.page.get_by_role("dialog").get_by_test_id("stDownloadButton").get_by_role("button").click()
        self.page.keyboard.press("Escape")
        self.settle()
        return download.value.suggested_filename, download.value.path().read_bytes()

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def screenshot(self, path):
        """The whole page, however long."""
        size = self.page.viewport_size
        self.page.set_viewport_size({**size, "height": self.main.evaluate("e => e.scrollHeight")})
        self.page.wait_for_timeout(1000)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
