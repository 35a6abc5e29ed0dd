"""Each page's first view on the demo, on a new server that has computed nothing, against the lightest page's.

A first view lasts from asking for the address until the page's answer is on screen.
"""

from collections.abc import Iterator
from typing import Any

from benchmarks import Ratio
from ews_app.topics import all_pages
from tests.browser.driver import Visitor, chromium, serving

_BOXES = """document.querySelectorAll('[data-testid="stMain"] .ews-answer')"""
# Notes when each box first appears. A late answer is drawn above boxes that came before it.
_NOTE_BOXES = f"""window.seenAt = {{}};
new MutationObserver(() => {_BOXES}.forEach(box => window.seenAt[box.textContent] ??= performance.now()))
    .observe(document, {{subtree: true, childList: true, characterData: true}});"""


def _first_view(browser: Any, path: str) -> tuple[float, float]:
    """Seconds until the answer, and until all that is not folded is drawn."""
    with serving() as (site, _):
        visitor = Visitor(browser, site)
        visitor.page.add_init_script(_NOTE_BOXES)
        visitor.open(path)
        answer, rest = visitor.page.evaluate(f"[window.seenAt[{_BOXES}[0].textContent], window.busyAt]")
    visitor.context.close()
    return answer / 1000, rest / 1000


def measure() -> Iterator[Ratio]:
    with chromium() as browser:
        times = {page.label: _first_view(browser, page.path) for page in all_pages()}
    lightest = min(answer for answer, _ in times.values())
    for label, (answer, rest) in times.items():
        detail = f"{answer:.1f} s and {lightest:.1f} s; the whole page took {rest:.1f} s"
        yield Ratio(f"First view of {label}, against the lightest page's", answer / lightest, 4, detail=detail)
