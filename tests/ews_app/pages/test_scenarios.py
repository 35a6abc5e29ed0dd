"""Building a scenario of parts, asking questions of it, and comparing it with others."""

import json
import re
from itertools import cycle

import pytest

from ews.text import percent
from ews_app import blocks as b
from ews_app.topics.compare import content as compare
from ews_app.topics.reverse import content as reverse
from ews_app.topics.why import content as why
from scenarios import Scenario, presets, stress
from scenarios.outcomes import BANK_OUTCOMES

MORE = "More shocks, targets, assumptions and files"


def test_a_scenario_of_two_parts_is_built_saved_and_loaded(visitor, demo):
    assert visitor().open("scenario").figures["Asset loss"] == "0%"
    user = visitor().open("scenario?haircut=30&sectors=Regional banks").click(MORE)
    user.click("Keep these shocks, and add another part").slide("Interest rates", 4)
    built = Scenario({"rates": 100}, parts=[Scenario({"haircut": 30}, sectors=["Regional banks"])])
    assert user.figures["System PD"] == percent(stress(demo, built).impact.system_stressed["pd"])
    reader = visitor().open("scenario").click(MORE).upload("mine.toml", user.download("Save this scenario").encode())
    assert reader.figures == user.figures
    assert reader.click("Edit").query["haircut"] == "30"
    assert reader.figures == user.figures
    assert "parts" not in reader.click("Remove").query


def test_a_comparison_travels_in_the_link(visitor):
    user = visitor().open("compare?volatility=150&scenario_name=%3Cb%3EMine%3C/b%3E").click("Add a scenario")
    user.click("Add the scenario on the sliders").choose("Or add a preset", "Deposit run")
    assert [scenario["name"] for scenario in json.loads(user.query["compared"])] == ["<b>Mine</b>", "Deposit run"]
    reader = visitor().open(user.address)
    pds = reader.table("name", "pd").set_index("name")["pd"]
    assert pds.to_dict() == pytest.approx({"Baseline": 0.22, "<b>Mine</b>": 9.58, "Deposit run": 1.14}, abs=0.005)
    assert "<b>Mine</b>" in reader.text
    reader.click("Replay a past period").choose("Event", "Taper tantrum")
    errors = reader.click("Did the model get it right?").table("error", "bias")["error"]
    assert reader.query["replay_event"] == "Taper tantrum"
    assert errors[:3].tolist() == pytest.approx([0.304, 0.330, 0.308], abs=0.001)


def test_the_reverse_tests_shocks_reach_the_limit_on_the_scenario_page(visitor):
    user = visitor().open("reverse")
    (breach,) = (rows for rows in user.charts[0] if "multiple" in rows and len(rows) == 1)
    assert breach["value"].item() == pytest.approx(0.1, abs=1e-4)
    assert user.click("Put the breaching shocks on the sliders").go("Try a shock").figures["System PD"] == "10.0%"
    causes = user.go("Why, and what helps").open_sections().table("part", "value")["value"]
    assert causes.iloc[-1] == pytest.approx(10, abs=0.01)
    user.click("What helps?").choose("Outcome", "Liquidity coverage ratio")
    lcr = visitor().open(user.address).table("case", "lcr").set_index("case")["lcr"]
    assert lcr[["Capital added, 2%", "Buffer added, 5%", "Haircut relief, 5 points"]].idxmax() == "Buffer added, 5%"
    assert lcr["No action"] == pytest.approx(164.4, abs=0.05)


PART = '[{"sectors":["Regional banks"],"shocks":{"haircut":30}}]'


@pytest.mark.parametrize("page", ["scenario", "why", "reverse"])
def test_a_kept_part_is_told_in_words_while_its_section_is_closed(visitor, page):
    text = visitor().open(f"{page}?rates=100&parts={PART}").text
    assert "The whole scenario.** Interest rates +100 bp for everyone; haircuts +30 points for Regional banks." in text
    assert "Further parts: sectors (Regional banks), haircuts 30 points" in text
    assert "{" not in text


@pytest.mark.parametrize(
    ("view", "aside"),
    [
        ("reverse?reverse_view=mix", "volatility +30% for Regional banks"),
        ("reverse?reverse_view=distribution&scenario_draws=100", "volatility +30% for Regional banks"),
        ("reverse?reverse_view=map&map_steps=4&map_across=haircut", "haircuts +5 points for Regional banks"),
        ("compare?compare_view=replay", "volatility +30% and haircuts +5 points for Regional banks"),
        ('compare?compared=[{"shocks":{"rates":1}}]', "volatility +30% and haircuts +5 points for Regional banks"),
        ("compare?compare_view=scenarios", ""),
        ("reverse?reverse_view=multiple", ""),
    ],
)
def test_a_view_that_replaces_the_shocks_says_so_first(visitor, view, aside):
    user = visitor().open(f"{view}&volatility=30&haircut=5&sectors=Regional banks")
    if aside:
        assert f"This view sets aside {aside}." in user.app.main.markdown[0].value.replace("\\", "")
    else:
        assert "sets aside" not in user.text


def test_a_sectors_share_and_the_market_are_set_on_the_page_and_travel_in_the_link(visitor):
    user = visitor().open("scenario?deposit_runoff=10").click(MORE).click("Assumed shares by sector")
    before = user.figures
    user.fill("Regional banks: deposits (%)", 0.0).fill("Size of the market", 5e7)
    assert json.loads(user.query["sector_shares"]) == {"Regional banks": {"deposit_share": 0}}
    reader = visitor().open(user.address)
    assert reader.figures == user.figures != before
    assert (
        "no effect, because each institution has a figure of its own at this date: deposits 0% for Regional banks"
        in reader.text
    )
    assert float(user.fill("Size of the market", 6e7).query["market_size"]) == 6e7
    assert "sector_shares" not in user.fill("Regional banks: deposits (%)", None).query


def test_a_page_names_the_settings_that_it_does_not_use(visitor):
    user = visitor().open("ratios?price_impact=2&rates=100&lcr_minimum=90")
    assert "which do not use it. Price impact of sales: 2." in user.text
    assert "no effect" not in visitor().open("scenario?price_impact=2&haircut=10").text


RUN = "rates=200&uninsured_runoff=25&loss_runoff=50"
SUNK = "Of the 90 banks with reports, 7 would run out of cash or capital while insolvent, 1 would run out of cash"


def test_no_answer_about_the_listed_passes_over_the_banks_that_fail(visitor):
    assert SUNK in visitor().open(f"scenario?{RUN}").alerts[0].value.replace("\\", "")
    assert SUNK in visitor().open(f"why?{RUN}").text
    assert SUNK in visitor().open(f"reverse?{RUN}").text
    assert "banks sunk and insolvent is worst under" in visitor().open(f"compare?{RUN}").alerts[0].value
    assert "banks under water is worst under" in visitor().open("compare").alerts[0].value


def test_a_comparison_by_capital_still_names_the_scenario_that_sinks_most(demo):
    settings = demo.settings.updated({"outcome": "capital_ratio"})
    answer = next(block for block in compare.chosen(demo, settings) if isinstance(block, b.Answer))
    assert "banks sunk and insolvent is worst under 'Run on the uninsured, after March 2023': 7," in answer.text


def test_the_ladder_of_the_worst_bank_is_drawn_and_any_other_offered(visitor):
    user = visitor().open(f"scenario?{RUN}&outcome=banks_sunk")
    assert (user.figures["Insolvent"], user.figures["Banks sunk"]) == ("7", "8")
    assert user.slide("Half of the run leaves in", 24).figures["Banks sunk"] == "2"  # To 15 days: an even month.
    assert "(ROWAN)" in user.text
    days = next(table for table in user.charts[0] if "needed" in table).set_index("day")
    assert days["needed"][30] == pytest.approx(0.60, abs=0.005)
    assert days["capital"][7] > 0 > days["capital"][8]
    user.click("Every bank, and who was left out").choose("Draw the ladder of", "Alder Bank (ALDER)")
    reader = visitor().open(user.address)
    assert reader.query["ladder_bank"] == "ALDER"
    assert "(ALDER)" in reader.text
    other = next(table for table in reader.charts[0] if "needed" in table).set_index("day")
    assert other["needed"][30] != days["needed"][30]


@pytest.mark.parametrize(("outcome", "whose"), list(zip(BANK_OUTCOMES, cycle(["", "ROWAN"]))))
def test_every_view_puts_every_outcome_of_banks_into_words_and_charts(demo, outcome, whose):
    quick = {"outcome": outcome, "outcome_for": whose, "map_steps": 4, "scenario_draws": 200}
    settings = demo.settings.updated(presets()["march_2023"].shocks | quick)
    for view in (why.causes, why.levers, reverse.multiple, reverse.mapped, reverse.likelihood, compare.chosen):
        blocks = list(b.walk(view(demo, settings), b.WORKBOOK))
        assert all("not back-tested" in str(block.error) for block in blocks if isinstance(block, b.Gap))
        assert all(block.panels for block in blocks if isinstance(block, b.Chart))
        answer = next(block.text for block in blocks if isinstance(block, b.Answer))
        assert re.search("Dundale" if whose and view is not compare.chosen else "banks", answer)
        assert not re.search(r"\bnan\b|–", answer)
