"""The app in Chromium against a bare Streamlit page: starting, and answering a slider."""

import statistics
import time
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks import Ratio, real_study
from benchmarks.browsing import APP, BARE, MARKS, slider_wait
from ews.study.saving import study_zip
from scenarios import presets
from tests.browser.driver import Visitor, chromium, serving


def _start(browser: Any, command: Sequence[str]) -> float:
    """Seconds from the command to a page with a figure and a drawn chart."""
    visitor = Visitor(browser, "")
    began = time.perf_counter()
    with serving(command) as (site, _):
        visitor.page.goto(site)
        visitor.page.locator('[data-testid="stMetricValue"], .ews-figures dd').first.wait_for()
        visitor.page.locator(MARKS).first.wait_for(state="attached")
        seconds = time.perf_counter() - began
    visitor.context.close()
    return seconds


def _ratio(name: str, ours: float, bare: float, at_most: float = 3) -> Ratio:
    return Ratio(f"{name}, against a bare page", ours / bare, at_most, detail=f"{ours:.2f} s and {bare:.2f} s")


def measure() -> Iterator[Ratio]:
    with chromium() as browser:
        starts = [(_start(browser, APP), _start(browser, BARE)) for _ in range(3)]
        yield _ratio("Start to first figures", *map(statistics.median, zip(*starts, strict=True)))
        with serving(BARE) as (site, _):
            visitor = Visitor(browser, site)
            visitor.page.goto(site)
            bare = slider_wait([visitor])
        with serving(APP) as (site, _):
            visitor = Visitor(browser, site).open("scenario")
            yield _ratio("Slider to redrawn result on the demo", slider_wait([visitor]), bare)
            content = study_zip(real_study("us_financials"))
            visitor = Visitor(browser, site).open("data").upload("us.zip", content).go("What if").as_of("2008-08-31")
            yield _ratio("Slider to redrawn result on us_financials", slider_wait([visitor]), bare)
            content = study_zip(real_study("us_banks_2023"))
            visitor = Visitor(browser, site).open("data").upload("us.zip", content).go("What if").as_of("2023-03-08")
            visitor.choose("Preset", presets()["march_2023"].name).slide("Interest rates", -8)
            yield _ratio("Slider to redrawn result on us_banks_2023, in a run", slider_wait([visitor]), bare, 4)
