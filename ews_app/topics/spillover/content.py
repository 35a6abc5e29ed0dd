"""Spillovers, by question."""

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


def _with_controls(question: b.Content) -> b.Content:
    return lambda study, settings: [*controls.every(study, settings), b.Section("", lambda: question(study, settings))]


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Tabs("spillover_question", {name: _with_controls(question) for name, question in QUESTIONS.items()})


def sample(study: Study, settings: Settings) -> b.Blocks:
    data = panel(study, settings)
    dates = data.values.index
    left_out = [{"sector": name, "reason": why} for name, why in data.left_out.items()]
    about = {key: getattr(data, key) for key in ("measure", "scale", "step")} | {"sectors": data.names}
    yield b.Data(
        lambda: about | {"first": dates[0], "last": dates[-1], "observations": len(dates), "left_out": left_out}
    )
    yield b.Cautions(*data.warnings)
