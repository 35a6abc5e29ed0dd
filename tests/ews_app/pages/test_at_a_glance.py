"""The pages of Thresholds, Economy and Markets each give one short answer, a few figures and a few folds."""

import re

import pytest

from ews import open_study
from ews_app import blocks as b
from ews_app.topics import all_pages
from tests.support import shared

QUESTIONS = ("common", "links", "persistence", "economy")
THRESHOLDS = ("warning", "evidence", "backtest")
MARKETS = ("stress-index", "regimes", "validation")
EVERY = (*THRESHOLDS, *MARKETS, "growth", *QUESTIONS)


def first_screen(blocks, study, settings):
    """The blocks that a page draws before any fold is opened, and the folds themselves."""
    for block in blocks:
        if isinstance(block, b.Tabs):
            yield from first_screen(block.contents[settings[block.name]](study, settings), study, settings)
        elif isinstance(block, b.Section) and b.PAGE in block.outlets:
            yield from [block] if block.folded else first_screen(block.body(), study, settings)
        elif not isinstance(block, b.Section):
            yield block


@pytest.mark.parametrize(
    ("name", "as_of", "pages"),
    [
        (None, None, (*EVERY, "outlook", "buffer")),
        (None, "2007-06-30", (*THRESHOLDS, "outlook", *QUESTIONS)),
        ("us_financials", "2008-08-31", EVERY),
        ("taiwan", None, THRESHOLDS),
        ("italy", None, MARKETS),
        ("world", "2009-06-30", ("outlook", "buffer")),
    ],
)
def test_one_short_answer(demo, name, as_of, pages):
    whole = open_study(shared(f"studies/{name}")) if name else demo
    settings = whole.settings.updated({"as_of": as_of, "correlation": "ewma"})
    study = whole.until(settings["as_of"])
    contents = {page.path: page.content for page in all_pages()}
    for page in pages:
        chosen = settings.updated({"spillover_question": page}) if page in QUESTIONS else settings
        blocks = list(first_screen(contents.get(page, contents["spillover"])(study, chosen), study, chosen))
        (answer,) = (block.whole for block in blocks if isinstance(block, b.Answer))
        assert len(answer.split()) <= 35, answer
        assert not re.search(r"[a-z]_[a-z]|\bnan\b|None", answer), answer
        assert all(3 <= len(block.figures) <= 5 for block in blocks if isinstance(block, b.Figures)), page
        assert sum(isinstance(block, b.Section) for block in blocks) <= 4, page


def faults(block):
    """A file that a corrected mapping could save gets a warning, and any other an error."""
    return {one.value for one in (*block.error, *block.warning)}


@pytest.mark.parametrize(
    ("address", "fold"),
    [
        ("validation?as_of=2004-12-31", "Edit the events, or run a survey"),
        ("regimes?as_of=2004-12-31", "Change the model, or bring your own series"),
        ("stress-index?as_of=2004-12-31", "Build an indicator of your own"),
        ("backtest", "Choose the challengers, or bring your own"),
        ("growth?correlation=ewma", "Change the series and the model, or bring your own"),
        ("spillover", "Change the model, or use your own series"),
    ],
)
def test_a_files_fault_is_told_beside_its_uploader(visitor, address, fold):
    user = visitor().open(address).click(fold)
    before, warned = user.figures, faults(user.app)
    user.upload("mine.csv", b"name,a\nno such thing,seven\n")
    (box,) = (one for one in user.app.expander if one.label == fold)
    (told,) = faults(user.app) - warned
    assert told in faults(box)
    assert len(box.get("file_uploader")) == 1
    assert user.figures == before
