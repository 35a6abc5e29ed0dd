"""The memory of the server and its workers together, while each file of the briefing is made. Linux only."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from benchmarks import Ratio, Skipped, real_study
from benchmarks.browsing import CLOUD_MB
from ews.study.saving import study_zip
from ews_app.outlets.briefing.formats import FORMATS
from ews_app.topics import all_pages
from tests.browser.driver import Visitor, chromium, serving


def _megabytes(pid: int) -> float:
    """Resident memory, with that of its children."""
    with suppress(OSError):
        process = Path(f"/proc/{pid}")
        lines = (process / "status").read_text().splitlines()
        own = sum(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) * 1024 / 1e6
        children = [int(child) for listed in process.glob("task/*/children") for child in listed.read_text().split()]
        # Until it has started its own program, a child shares its parent's memory.
        command = (process / "cmdline").read_bytes()
        return own + sum(_megabytes(c) for c in children if Path(f"/proc/{c}/cmdline").read_bytes() != command)
    return 0.0


def measure() -> Iterator[Ratio]:
    if not Path("/proc/self/status").exists():
        raise Skipped("reads memory from /proc")
    study = real_study("us_financials")
    content = study_zip(study, study.settings.updated({"rates": 200, "volatility": 50, "haircut": 10}))
    with serving() as (site, server), chromium() as browser:
        visitor = Visitor(browser, site).open().go("Data").upload("us.zip", content)
        for page in all_pages():
            visitor.go(page.label)
        visitor.go("Briefing")
        for form in FORMATS.values():
            used = [_megabytes(server.pid)]
            done = threading.Event()

            def watch(used: list[float] = used, done: threading.Event = done) -> None:
                while not done.wait(0.05):
                    used.append(_megabytes(server.pid))

            threading.Thread(target=watch, daemon=True).start()
            with visitor.page.expect_download(timeout=180_000):
                visitor.main.get_by_role("button", name=form.label).click()
            done.set()
            name = f"Peak memory for the {form.label}, against 650 MB"
            detail = f"{max(used):.0f} MB, from {used[0]:.0f} MB"
            yield Ratio(name, max(used) / CLOUD_MB, at_most=1, detail=detail)
