"""The server's memory with every page opened on two real studies, and over 300 different scenarios. Linux only."""

from collections.abc import Iterator

from benchmarks import Ratio, real_study
from benchmarks.browsing import CLOUD_MB, megabytes
from ews.study.saving import study_zip
from ews_app.topics import all_pages
from scenarios import presets
from tests.browser.driver import Visitor, chromium, serving

_TABS = {
    "Why, and what helps": ("How sure is it?", "What helps?"),
    "What would it take": ("Most plausible mix", "Map of two shocks", "How likely?"),
}


def _peak(name: str, visitor: Visitor, pid: int) -> Ratio:
    for page in all_pages():
        visitor.go(page.label)
    peak = megabytes(pid)
    return Ratio(f"Peak memory with every page opened on {name} / 650 MB", peak / CLOUD_MB, 1, detail=f"{peak:.0f} MB")


def _all_banks() -> Ratio:
    """In a run, so that every question has work to do. The tabs of the questions are opened too."""
    content = study_zip(real_study("us_banks_2023"))
    with serving() as (site, server), chromium() as browser:
        visitor = Visitor(browser, site).open().go("Data").upload("us.zip", content).go("What if").as_of("2023-03-08")
        visitor.choose("Preset", presets()["march_2023"].name).click("Every bank")
        for page, tabs in _TABS.items():
            visitor.go(page)
            for tab in tabs:
                visitor.click(tab)
        return _peak("us_banks_2023", visitor, server.pid)


def measure() -> Iterator[Ratio]:
    content = study_zip(real_study("us_financials"))
    with serving() as (site, server), chromium() as browser:
        visitor = Visitor(browser, site).open().go("Data").upload("us.zip", content)
        yield _peak("us_financials", visitor, server.pid)

        visitor.go("What if")
        used = []
        for row in range(15):
            for step in range(20):
                label, key = (
                    ("Haircuts", "ArrowRight") if step == 0 else ("Volatility", ("ArrowRight", "ArrowLeft")[row % 2])
                )
                before = visitor.page.url
                visitor.page.get_by_role("group", name=label, exact=True).get_by_role("slider").press(key)
                visitor.page.wait_for_function("before => location.href != before", arg=before)
                visitor.page.locator('[data-test-script-state="notRunning"]').wait_for(state="attached")
                used.append(megabytes(server.pid, "VmRSS"))
        first, last = max(used[:100]), max(used[200:])
        detail = f"{last:.0f} MB and {first:.0f} MB"
        yield Ratio("Memory in scenarios 201 to 300, against 1 to 100", last / first, at_most=1.05, detail=detail)
    yield _all_banks()
