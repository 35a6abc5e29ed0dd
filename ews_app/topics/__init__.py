"""A package for each analysis: its `PAGE` in `__init__`, and its blocks in `content.py`. They are found by themselves.

A topic's content is imported when it is first drawn, so that the app starts quickly.
"""

import functools
import importlib
import itertools
import pkgutil
from dataclasses import KW_ONLY, dataclass, replace

from ews_app.blocks import Content

# The menu's entries, by the lowest `order` of the pages that are their tabs. There are never more than nine.
MENU = {
    0: "Today",
    10: "What if",
    20: "Thresholds",
    30: "Economy",
    40: "Markets",
    50: "Banks",
    80: "Briefing",
    90: "Data",
}


@dataclass(frozen=True)
class Page:
    """`path` is part of every link, so it never changes. `question` is the title; `order` places it in the menu.

    `shocks` says that they act on it. With `whole_study`, its content is given the rows after the as-of date too.
    """

    path: str
    label: str
    question: str
    order: int
    _: KW_ONLY
    shocks: bool = False
    whole_study: bool = False
    package: str = ""

    @property
    def entry(self) -> str:
        return next(title for first, title in reversed(MENU.items()) if self.order >= first)

    @property
    def content(self) -> Content:
        return importlib.import_module(f"{self.package}.content").content


@functools.cache
def all_pages() -> list[Page]:
    packages = (f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))
    pages = (replace(importlib.import_module(package).PAGE, package=package) for package in packages)
    return sorted(pages, key=lambda page: page.order)


def menu() -> dict[str, list[Page]]:
    """Each entry's pages."""
    return {entry: list(pages) for entry, pages in itertools.groupby(all_pages(), lambda page: page.entry)}
