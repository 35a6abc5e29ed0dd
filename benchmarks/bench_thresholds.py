"""Calibrating an indicator on 60 countries, 60 years and 20 columns, and on ten times the countries."""

import time
from collections.abc import Iterator

from benchmarks import Ratio
from benchmarks.browsing import APP, BARE, slider_wait
from ews.calibration import calibrate_indicator, rank_indicators
from ews.study.saving import study_zip
from tests.browser.driver import Visitor, chromium, serving
from tests.indicators import simulated


def _seconds(countries: int) -> float:
    """The first calibration, the ranking of all the columns, and ten moves of the weight."""
    study = simulated(countries, 60, 20, lift=1)
    began = time.perf_counter()
    rank_indicators(study)
    for step in range(10):
        calibrate_indicator(study, {"miss_weight": 0.3 + step / 20})
    return time.perf_counter() - began


def measure() -> Iterator[Ratio]:
    with chromium() as browser:
        with serving(BARE) as (site, _):
            visitor = Visitor(browser, site)
            visitor.page.goto(site)
            bare = slider_wait([visitor])
        with serving(APP) as (site, _):
            content = study_zip(simulated(60, 60, 20, lift=1))
            visitor = Visitor(browser, site).open("data").upload("panel.zip", content).go("Thresholds")
            # A new weight may leave the threshold, and so the chart, where it was.
            ours = slider_wait([visitor], 8, "Weight on missed crises", result='[data-testid="stHtml"]')
    yield Ratio("A move of the weight, against a bare page", ours / bare, 3, detail=f"{ours:.2f} s and {bare:.2f} s")
    small, large = _seconds(60), _seconds(600)
    yield Ratio("Time for ten times the countries", large / small, 12, detail=f"{large:.1f} s and {small:.1f} s")
