"""Building a scenario of parts, asking questions of it, and comparing it with others."""

import json
import re
from itertools import cycle

import pytest

from ews.money import Money
from ews.text import number, percent
from ews_app import blocks as b
from ews_app.outlets.briefing.compose import compose
from ews_app.topics.compare import content as compare
from ews_app.topics.reverse import content as reverse
from ews_app.topics.why import content as why
from scenarios import Scenario, backtest_chain, presets, run_risk, stress, try_levers
from scenarios.engine import run
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions import what_if
from scenarios.questions.replays import replayable_events
from scenarios.questions.survival import daily_ladder
from scenarios.scenario import SHOCKS
from tests.awkward import AS_OF, awkward_study
from tests.support import typed_shocks

MORE = "More shocks, targets, assumptions and files"
PD = "Default probability"


@pytest.fixture
def sector(demo):
    """One with listed institutions."""
    return stress(demo).impact.baseline["sector"].iloc[0]


def pd_in(study, scenario, options=None):
    return what_if.stress_institutions(study, scenario, options).impact.system_stressed["pd"]


def test_the_chain_and_both_charts_are_the_librarys(visitor, demo):
    user = visitor().open("scenario?outcome=pd&as_of=2008-08-31").choose("Preset", "Market turmoil")
    result = stress(demo, presets()["market_turmoil"], {"as_of": "2008-08-31"})
    after, money = result.impact.system_stressed, Money.of(demo, demo.settings)
    assert list(user.figures.values())[:4] == [
        money.text(after["direct_loss"]),
        money.text(after["cash_needed"]),
        percent(after["discount"], 2),
        percent(after["pd"]),
    ]
    assert percent(after["loss_to_market_cap"], 0) in user.answers[0]
    hit, (spread,) = user.charts
    assert next(rows for rows in hit if "value" in rows)["value"].max() == result.impact.stressed["pd"].max()
    paths = result.spillover.paths
    assert spread["value"].max() == pytest.approx(100 * (paths["stressed"] - paths["baseline"]).max())


@pytest.mark.parametrize("outcome", ["pd", "banks_sunk"])
def test_a_move_of_a_slider_is_one_step_of_the_engine(visitor, monkeypatch, outcome):
    user = visitor().open(f"scenario?outcome={outcome}&rates=13&haircut=1.{len(outcome)}")
    steps, step = [], run.step
    monkeypatch.setattr(what_if, "tipping_point", lambda _: None)
    monkeypatch.setattr(run, "step", lambda *given: steps.append(given) or step(*given))
    user.slide("Interest rates", 1)
    assert len(steps) == 1


def test_every_shock_can_be_typed(visitor):
    user = visitor().open("scenario").click(MORE)
    for shock in SHOCKS.values():
        user.fill(f"{shock.label} ({shock.unit})", 1.37)
    assert {user.query[name] for name in SHOCKS} == {"1.37"}


def test_a_scenario_of_two_parts_is_built_saved_and_loaded(visitor, demo, sector):
    user = visitor().open(f"scenario?outcome=pd&haircut=30&sectors={sector}").click(MORE)
    user.click("Keep these shocks, and add another part").slide("Interest rates", 4)
    built = Scenario({"rates": 100}, parts=[Scenario({"haircut": 30}, sectors=[sector])])
    assert user.figures[PD] == percent(pd_in(demo, built))
    reader = visitor().open("scenario?outcome=pd&price_impact=2&sales=buffer_first").click(MORE)
    reader.upload("mine.toml", user.download("Save this scenario"))
    assert reader.figures == user.figures
    assert not {"price_impact", "sales"} & set(reader.query)
    assert reader.click("Edit").query["haircut"] == "30"
    assert reader.figures == user.figures
    assert "parts" not in reader.click("Remove").query


def test_a_saved_file_has_the_scenarios_name_and_its_date(visitor):
    user = visitor().open("scenario?rates=50&scenario_name=Repo squeeze&as_of=2008-08-29").click(MORE)
    content = user.download("Save this scenario")
    assert re.search(
        r"repo_squeeze\w*_2008-08-29\.toml",
        " ".join(c.value for c in user.app.caption).replace("\\", "").replace("\u2060", ""),
    )
    assert "29 August 2008" in visitor().open("scenario").click(MORE).upload("mine.toml", content).text


@pytest.mark.parametrize(("page", "fold"), [("scenario", MORE), ("compare", "See, remove or load the scenarios")])
def test_a_bad_file_is_refused_beside_its_box(visitor, page, fold):
    user = visitor().open(f"{page}?rates=50").click(fold)
    before = user.query
    user.upload("mine.toml", b"[shocks]\nrate = 1")
    (box,) = (box for box in user.app.expander if box.label == fold)
    assert (len(box.error), len(user.app.error), user.query) == (1, 1, before)


def test_a_typed_name_and_the_targets_outlast_sliders_presets_and_found_shocks(visitor, sector):
    user = visitor().open(f"scenario?outcome=pd&scenario_name=Mine&sectors={sector}&parts={part(sector)}")
    kept = {name: user.query[name] for name in ("scenario_name", "sectors", "parts")}
    assert kept.items() <= user.slide("Haircuts", 1).query.items()
    assert kept.items() <= user.choose("Preset", "Severe crisis").query.items()
    assert user.query["equity"] == "40"
    assert user.open("reverse").click("Put these shocks on the sliders").query["scenario_name"] == "Mine"


def test_a_presets_name_goes_once_its_shocks_are_changed(visitor):
    user = visitor().open("scenario").choose("Preset", "Market turmoil")
    assert user.query["scenario_name"] == "Market turmoil"
    assert "scenario_name" not in user.slide("Interest rates", 1).query


def test_a_comparison_travels_in_the_link_with_each_scenarios_assumptions(visitor, demo):
    user = visitor().open("compare?haircut=30&price_impact=2&scenario_name=%3Cb%3EMine%3C/b%3E")
    user.click("Add the scenario on the sliders").visit.change({"price_impact": 0.5})
    user.run().choose("Add a preset", "Deposit run").visit.change({"price_impact": 1})
    assert [one["name"] for one in json.loads(user.run().query["compared"])] == ["<b>Mine</b>", "Deposit run"]
    reader = visitor().open(user.address).open_sections()
    expected = [Scenario(), Scenario({"haircut": 30}, parameters={"price_impact": 2}), presets()["deposit_run"]]
    assert reader.table("name", "pd")["pd"].tolist() == pytest.approx([100 * pd_in(demo, one) for one in expected])
    assert "<b>Mine</b>" in reader.text


def test_the_back_test_follows_the_event_that_is_replayed(visitor, demo):
    event = replayable_events(demo)["name"].iloc[-2]
    user = visitor().open("compare").click("Replay a past period").choose("Event", event)
    errors = backtest_chain(demo, {"replay_event": event}).errors["error"]
    assert user.click("Did the model get it right?").figures["The model's error"] == number(errors["replayed"])


def test_the_back_test_opens_on_a_period_that_it_can_test(us):
    assert len(backtest_chain(us, {"as_of": "2008-08-31"}).institutions)


def test_the_reverse_tests_shocks_reach_the_limit_on_the_other_pages(visitor, demo):
    user = visitor().open("reverse?outcome=pd&outcome_limit=10")
    shocks = typed_shocks(user.text.partition("It takes")[2])
    user.click("Put these shocks on the sliders")
    assert {name: float(user.query[name]) for name in SHOCKS if name in user.query} == shocks
    assert 0.1 <= (reached := pd_in(demo, Scenario(shocks))) < 0.105
    assert user.go("A sudden shock").figures[PD] == percent(reached)
    assert user.go("Why, and what helps").figures["In the scenario"] == percent(reached)
    user.click("What helps?").choose("Outcome", "Liquidity coverage ratio")
    helped = try_levers(demo, Scenario(shocks), {"outcome": "lcr"}).cases["value"]
    assert visitor().open(user.address).figures["With all the levers"] == percent(helped["all_levers"])


@pytest.mark.parametrize("view", ["why?why_view=levers", "reverse?reverse_view=multiple", "reverse?reverse_view=map"])
def test_a_refused_limit_is_taken_back_and_one_from_a_link_can_be_mended(visitor, view):
    user = visitor().open(f"{view}&outcome=pd&outcome_limit=12&map_steps=4").fill("Limit (%)", 150.0)
    assert (user.query["outcome_limit"], len(user.app.error), len(user.answers)) == ("12", 1, 1)
    assert "outcome_limit" not in user.choose("Outcome", "Institutions in a liquidity spiral").query
    linked = visitor().open(f"{view}&outcome=pd&outcome_limit=150&map_steps=4")
    assert (len(linked.app.error), len(linked.fill("Limit (%)", 15.0).answers)) == (1, 1)


@pytest.mark.parametrize(
    ("bad", "lost"),
    [
        ({"outcome_limit": 150}, {"Policy levers", "Reverse stress test", "Most plausible mix", "Chance of a breach"}),
        (
            {"outcome": "spirals", "outcome_limit": 2.5},
            {"Policy levers", "Reverse stress test", "Most plausible mix", "Chance of a breach"},
        ),
        ({"scaled_shocks": ["rate"]}, {"Reverse stress test"}),
        ({"compared": [{"shocks": {"rate": 1}}]}, {"Scenarios compared"}),
    ],
)
def test_a_bad_question_costs_the_briefing_only_its_part(bad, lost):
    study = awkward_study()
    settings = study.settings.updated({"as_of": AS_OF, "rates": 100, "scenario_draws": 100, "bootstrap_draws": 50})
    whole, partial = (set(compose(study, one, "").unavailable) for one in (settings, settings.updated(bad)))
    assert partial - whole == lost


def part(sector):
    return json.dumps([{"sectors": [sector], "shocks": {"haircut": 30}}])


@pytest.mark.parametrize("page", ["scenario", "why", "reverse", "contagion"])
def test_a_kept_part_is_told_in_words_while_its_section_is_closed(visitor, page, sector):
    text = visitor().open(f"{page}?rates=100&parts={part(sector)}").text
    assert f"interest rates +100 bp for everyone; haircuts +30 points for {sector}." in text
    assert "{" not in text


@pytest.mark.parametrize(
    ("view", "aside"),
    [
        ("reverse?reverse_view=mix", "volatility +30%"),
        ("reverse?reverse_view=distribution&scenario_draws=100", "volatility +30%"),
        ("reverse?reverse_view=map&map_steps=4&map_across=haircut", "haircuts +5 points"),
        ("compare?compare_view=replay", "volatility +30% and haircuts +5 points"),
        ('compare?compared=[{"shocks":{"rates":1}}]', "volatility +30% and haircuts +5 points"),
        ("compare?compare_view=scenarios", ""),
        ("reverse?reverse_view=multiple", ""),
    ],
)
def test_a_view_that_replaces_the_shocks_says_so(visitor, view, aside, sector):
    text = visitor().open(f"{view}&volatility=30&haircut=5&sectors={sector}").text
    assert f"sets aside {aside} for {sector}." in text if aside else "sets aside" not in text


def test_a_sectors_share_and_the_market_are_set_on_the_page_and_travel_in_the_link(visitor, sector):
    user = visitor().open("scenario?outcome=pd&deposit_runoff=10").click(MORE)
    before = user.click("Assumptions").click("Assumed shares by sector").figures
    user.fill(f"{sector}: deposits (%)", 0.0).fill("Size of the market", 5e9)
    assert json.loads(user.query["sector_shares"]) == {sector: {"deposit_share": 0}}
    assert visitor().open(user.address).figures == user.figures != before
    assert "sector_shares" not in user.fill(f"{sector}: deposits (%)", None).query


def test_a_page_names_the_settings_that_it_does_not_use(visitor):
    user = visitor().open("ratios?price_impact=2&rates=100&lcr_minimum=90")
    assert "which do not use it. Price impact of sales: 2." in user.text
    assert "no effect" not in visitor().open("scenario?price_impact=2&haircut=10").text


RUN = "rates=200&uninsured_runoff=25&loss_runoff=50"


@pytest.fixture
def risk(demo):
    found = run_risk(demo, presets()["march_2023"])
    assert found.system_stressed["banks_sunk"] > found.system_baseline["banks_sunk"]
    return found


def test_no_answer_about_the_listed_passes_over_the_banks_that_fail(visitor, risk):
    sunk = int(risk.system_stressed["banks_sunk"])
    told = f"{sunk} of {len(risk.institutions)} banks"
    assert told in visitor().open(f"scenario?{RUN}&outcome=pd").answers[0]
    assert all(told in visitor().open(f"{page}?{RUN}&outcome=pd").text for page in ("why", "reverse"))
    compared = json.dumps([{"shocks": presets()["march_2023"].shocks}, {"shocks": {"equity": 50}}])
    for outcome in ("pd", "capital_ratio"):
        assert f"banks sunk is {sunk}." in visitor().open(f"compare?compared={compared}&outcome={outcome}").answers[0]


def test_rates_with_no_run_lead_with_the_banks_under_water(visitor, demo):
    under = run_risk(demo, Scenario({"rates": 300})).system_stressed["banks_underwater"]
    assert visitor().open("scenario?rates=300&outcome=banks_sunk").answers[0].startswith(f"{under:.0f} of")


def test_the_ladder_of_the_worst_bank_is_drawn_and_any_other_offered(visitor, demo, risk):
    def needed(reader):
        days = next(table for table in reader.charts[1] if "series" in table)
        return days.loc[days["series"] == "Cash needed", "share"].tolist()

    def expected(bank):
        return pytest.approx((daily_ladder(risk, bank["institution"])["needed"] / bank["total_assets"]).tolist())

    user = visitor().open(f"scenario?{RUN}&outcome=banks_sunk")
    worst, other = risk.institutions.iloc[0], risk.institutions.iloc[1]
    shortfall = Money.of(demo, demo.settings).text(risk.system_stressed["capital_shortfall"])
    assert (user.figures["Capital shortfall"], needed(user)) == (shortfall, expected(worst))
    user.click("Every bank").choose("Draw the ladder of", f"{other['name']} ({other['institution']})")
    assert needed(visitor().open(user.address)) == expected(other)
    slower = run_risk(demo, presets()["march_2023"], {"run_half_life": 15}).system_stressed["banks_sunk"]
    assert user.slide("Half of the run leaves in", 24).figures["Banks sunk"] == number(slower, 0)


@pytest.mark.parametrize(("outcome", "one"), list(zip(BANK_OUTCOMES, cycle([False, True]))))
def test_every_view_puts_every_outcome_of_banks_into_words_and_charts(demo, risk, outcome, one):
    bank = risk.institutions.iloc[0]
    quick = {
        "outcome": outcome,
        "outcome_for": bank["institution"] if one else "",
        "map_steps": 4,
        "scenario_draws": 200,
    }
    settings = demo.settings.updated(presets()["march_2023"].shocks | quick)
    for view in (why.causes, why.levers, reverse.multiple, reverse.mapped, reverse.likelihood, compare.chosen):
        blocks = list(b.walk(view(demo, settings), b.WORKBOOK))
        assert all("not back-tested" in str(block.error) for block in blocks if isinstance(block, b.Gap))
        assert all(block.panels for block in blocks if isinstance(block, b.Chart))
        (answer,) = (block.whole for block in blocks if isinstance(block, b.Answer))
        assert (bank["name"] if one and view is not compare.chosen else "banks") in answer.replace("Banks", "banks")
        assert not re.search(r"\bnan\b|–", answer)
        assert len(answer.replace(bank["name"], "it").split()) <= 35
