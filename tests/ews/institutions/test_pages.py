"""Every page, with its sections open, on studies that lack something: an explanation, and never a traceback."""

import html
import re
from unittest import mock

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
    """On each of its tabs."""
    said = []
    for view in ("failures", "ratios") if page == "default_risk" else ("failures",):
        app = AppTest.from_function(script, args=(page,), default_timeout=120)
        visit = Visit(study, None, study.settings.updated(parameters), {"default_risk_view": view})
        app.session_state["visit"] = visit
        with mock.patch("ews_app.shell.navigation.link"):  # There are no other pages to link to.
            for section in app.run().expander:
                app.session_state[section.key] = True
            app.run()
        assert [error.value for error in app.exception] == []
        said += [box.value for box in (*app.info, *app.error, *app.caption, *app.markdown)]
        said += [html.unescape(re.sub("<.*?>", "", element.proto.body)) for element in app.get("html")]
    return " ".join(said).replace("\\", "").replace("\u2060", "")


CASES = {
    "only a market": (lambda s: only(s, "market"), {}, ["this study lacks"] * 4),
    "the first weeks": (
        lambda s: s,
        {"as_of": "2006-02-10"},
        ["Too little", "Too little", "minimum", "No listed institution"],
    ),
    "a sector that has failed": (
        lambda s: s,
        {"watch_sectors": "Investment banks", "as_of": "2009-12-31"},
        ["No bank on the list matches", "would keep", "of 4 institutions", "rests on 2 failures"],
    ),
    "the least that KMV needs": (
        lambda s: only(s, "institutions", "market_caps", "balance_sheets"),
        {},
        ["Market caps stand in", "Amihud's measure needs", "The data give no LCR or NSFR", "no split by period"],
    ),
    "one institution": (
        lambda s: s.with_tables(institutions=s.tables["institutions"].iloc[3:4]),
        {"as_of": "2008-12-31"},
        ["is closest", "would keep", "1 of 1 institution is under", "Too few observations"],
    ),
    "no rate of interest and no CDS": (
        lambda s: s.with_tables(market=None, cds_spreads=None),
        {"spread_basis": "market"},
        ["'cds_spreads'", "CDS premiums", "minimum", "CDS premiums"],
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
