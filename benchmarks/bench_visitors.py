"""Ten visitors who move sliders at once, each in a scenario of their own, against ten on the bare page."""

from collections.abc import Iterator

from benchmarks import Ratio
from benchmarks.browsing import APP, BARE, CLOUD_MB, megabytes, slider_wait
from tests.browser.driver import Visitor, chromium, serving

VISITORS = 10
MOVES = 6


def measure() -> Iterator[Ratio]:
    with chromium() as browser:
        with serving(BARE) as (site, _):
            visitors = [Visitor(browser, site) for _ in range(VISITORS)]
            for visitor in visitors:
                visitor.page.goto(site)
            bare = slider_wait(visitors, MOVES)
        with serving(APP) as (site, server):
            Visitor(browser, site).open().context.close()  # The first page's fits stay in memory, as on a real server.
            visitors = [Visitor(browser, site).open(f"scenario?volatility={10 * n}") for n in range(VISITORS)]
            ours = slider_wait(visitors, MOVES)
            peak = megabytes(server.pid)
    yield Ratio(
        "Ten visitors' wait, against ten on a bare page", ours / bare, 3, detail=f"{ours:.2f} s and {bare:.2f} s"
    )
    yield Ratio("Peak memory with ten visitors / 650 MB", peak / CLOUD_MB, 1, detail=f"{peak:.0f} MB")
