"""What the benchmarks in Chromium share: the app and its yardstick, and a slider's wait."""

import re
import statistics
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks import Skipped

CLOUD_MB = 650  # The least that Streamlit Community Cloud gives an app.
APP = (sys.executable, "-m", "ews_app", "app", "--no-browser", "--port")
BARE = (  # It runs in the project's folder too, so it has the same Streamlit settings.
    *(sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("bare_page.py"))),
    *("--server.headless=true", "--server.address=localhost", "--browser.gatherUsageStats=false", "--server.port"),
)
CHART = '[data-testid="stVegaLiteChart"]'
MARKS = f"{CHART} .role-mark path"

# Resolves with the milliseconds from the next key press to the frame after the last change of the page,
# once the `result` has been redrawn, the script has ended and nothing has changed for half a second.
_WATCH = """result => { window.redrawn = new Promise((resolve, reject) => {
    let start, last, drawn = false;
    setTimeout(() => reject(new Error(`${result} was not redrawn`)), 30000);
    addEventListener("keydown", () => { start = window.due ?? performance.now(); }, {once: true, capture: true});
    const observer = new MutationObserver(changes => {
        drawn ||= changes.some(change => change.target.closest?.(result));
        last = performance.now();
        requestAnimationFrame(() => { last = performance.now(); });
    });
    const options = {subtree: true, childList: true, characterData: true, attributeFilter: ["d", "transform"]};
    observer.observe(document.querySelector('[data-testid="stMain"]'), options);
    const timer = setInterval(() => {
        const resting = document.querySelector('[data-test-script-state="notRunning"]');
        if (!start || !drawn || !resting || performance.now() - last < 500) return;
        clearInterval(timer); observer.disconnect(); resolve(last - start);
    }, 50);
}); }"""
# Real key presses go out one after another, and ten take longer than the bare page's answer. So several visitors'
# pages press the key themselves, at one instant, and the wait counts from that instant.
_PRESS_AT = """instant => {
    window.due = performance.now() + instant - Date.now();
    const press = type => document.activeElement.dispatchEvent(
        new KeyboardEvent(type, {key: "ArrowRight", bubbles: true, cancelable: true}));
    setTimeout(() => ["keydown", "keyup"].forEach(press), instant - Date.now());
    return instant > Date.now();
}"""


def _press(visitors: Sequence[Any]) -> None:
    if len(visitors) == 1:
        visitors[0].page.keyboard.press("ArrowRight")
        return
    instant = 1000 * (time.time() + 1)
    if not all(visitor.page.evaluate(_PRESS_AT, instant) for visitor in visitors):
        raise Skipped("needs an idle machine, to move every slider at one instant")


def slider_wait(visitors: Sequence[Any], moves: int = 12, slider: str = "Interest rates", result: str = CHART) -> float:
    """The median seconds that a visitor waits when all move their sliders at once, after the first move."""
    for visitor in visitors:
        visitor.page.locator(MARKS).first.wait_for(state="attached")
        visitor.settle().page.get_by_role("group", name=slider, exact=True).get_by_role("slider").focus()
    times = []
    for _ in range(moves):
        for visitor in visitors:
            visitor.page.evaluate(_WATCH, result)
        _press(visitors)
        times += [visitor.page.evaluate("window.redrawn") for visitor in visitors]
    for visitor in visitors:
        visitor.context.close()
    return statistics.median(times[len(visitors) :]) / 1000


def megabytes(pid: int, field: str = "VmHWM") -> float:
    """A process's peak memory, or with `VmRSS` its present."""
    if not (status := Path(f"/proc/{pid}/status")).exists():
        raise Skipped("reads memory from /proc")
    return int(re.findall(rf"{field}:\s+(\d+) kB", status.read_text())[0]) * 1024 / 1e6
