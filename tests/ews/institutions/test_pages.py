"""Every page, with its sections open, on studies that lack something: an explanation, and never a traceback."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from ews_app.shell.visit import Visit

PAGES = ("institutions", "liquidity_index", "ratios", "default_risk")


def script(name):
    import importlib

    from ews_app.outlets.page.draw import draw
    from ews_app.shell.visit import current

    draw(current(), importlib.import_module(f"ews_app.topics.{name}.content").content, current().known)


def only(study, *names):
    return study.with_tables(**dict.fromkeys(set(study.tables) - set(names)))


def items(study, change):
    return study.with_tables(liquidity_items=change(study.tables["liquidity_items"]))


def told(page, study, parameters):
    app = AppTest.from_function(script, args=(page,), default_timeout=120)
    app.session_state["visit"] = Visit(study, None, study.settings.updated(parameters))
    for section in app.run().expander:
        app.session_state[section.key] = True
    app.run()
    assert [error.value for error in app.exception] == []
    boxes = [*app.info, *app.error, *app.success, *app.caption]
    return " ".join(box.value for box in boxes).replace("\\", "").replace("\u2060", "")


CASES = {
    "only a market": (lambda s: only(s, "market"), {}, ["needs the table"] * 4),
    "the first weeks": (
        lambda s: s,
        {"as_of": "2006-02-10"},
        ["Too little", "Too little", "minimum", "No institution"],
    ),
    "a sector that has failed": (
        lambda s: s,
        {"watch_sectors": "Investment banks", "as_of": "2009-12-31"},
        ["No institution that matches the filters", "would have kept", "none of these", "rests on 2 failures"],
    ),
    "the least that KMV needs": (
        lambda s: only(s, "institutions", "market_caps", "balance_sheets"),
        {},
        ["Market caps stand in", "Amihud's measure needs", "needs the table 'liquidity_items'", "no split by period"],
    ),
    "one institution": (
        lambda s: s.with_tables(institutions=s.tables["institutions"].iloc[3:4]),
        {"as_of": "2008-12-31"},
        ["was closest", "would have kept", "of 1 is under", "Too few observations"],
    ),
    "no rate of interest and no CDS": (
        lambda s: s.with_tables(market=None, cds_spreads=None),
        {"spread_basis": "market"},
        ["'cds_spreads'", "'cds_spreads'", "minimum", "'cds_spreads'"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_study_that_lacks_something(small, case):
    change, parameters, expected = CASES[case]
    study = change(small)
    for page, words in zip(PAGES, expected, strict=True):
        assert words in told(page, study, parameters), page


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: rows[rows["item"].str.contains("sf_")], "has no LCR from line items"),
        (lambda rows: rows.assign(item="Our " + rows["item"]), "Items in no factor table: 'our asf_capital'"),
        (lambda rows: rows[rows["date"] < pd.Timestamp("2007-01-01")], "over 18 months old"),
    ],
)
def test_ratios_from_incomplete_items(small, change, words):
    assert words in told("ratios", items(small, change), {})


def test_three_institutions_are_too_few_for_clustered_errors(small):
    study = small.with_tables(institutions=small.tables["institutions"].iloc[:3])
    assert "cannot be fitted. Clustered errors need at least 4" in told("default_risk", study, {})


def test_ratios_need_no_other_table(small):
    assert "40% cap" in told("ratios", only(small, "liquidity_items"), {"watch_institution": "YEW"})
