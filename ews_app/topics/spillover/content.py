"""Spillovers, by question."""

from functools import partial

from ews.parameters import Settings
from ews.spillover.sector_series import panel
from ews.study import Study
from ews_app import blocks as b
from ews_app.topics.spillover import common, controls, economy, links, persistence

QUESTIONS = {
    "common": common.content,
    "links": links.content,
    "persistence": persistence.content,
    "economy": economy.content,
}


def _tab(name: str, study: Study, settings: Settings) -> b.Blocks:
    yield from controls.every(study, settings)
    if name != "economy":
        panel(study, settings)  # Without a sample no part has anything to show, and that is said once.
    yield from QUESTIONS[name](study, settings)


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Tabs("spillover_question", {name: partial(_tab, name) for name in QUESTIONS})


def sample(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    dates = data.values.index
    left_out = [{"sector": name, "reason": why} for name, why in data.left_out.items()]
    about = {key: getattr(data, key) for key in ("measure", "scale", "step")} | {"sectors": data.names}
    yield b.Data(
        lambda: about | {"first": dates[0], "last": dates[-1], "observations": len(dates), "left_out": left_out}
    )
    yield b.Cautions(*data.warnings)
