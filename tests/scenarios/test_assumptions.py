"""An answer says what it rests on, and gives no comfort that an assumption made."""

import json
from math import exp

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ews import InputError, open_study
from ews.cautions import Concern
from ews.money import Money
from ews_app.outlets.briefing.assumptions import assumptions_table
from ews_app.parts.scenario import listed_text
from ews_app.parts.scenario.outcomes import Units
from ews_app.topics.compare.text import comparison_answer
from ews_app.topics.reverse.text import map_answer
from ews_app.topics.why.text import assumptions_answer, causes_answer
from scenarios import (
    Scenario,
    attribute,
    compare,
    load_scenario,
    most_plausible,
    outcome_map,
    reverse_stress,
    sensitivity,
    stress_batch,
)
from scenarios.notes.listed import NO_MARKET
from scenarios.questions.impact import without_capital_cost
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import scenario_from
from tests.support import shared
from tests.two_banks import discount_by_integration, two_banks

QUICK = {"bootstrap_draws": 50}
PLAIN = {"spread_basis": "market", "max_sale_discount": 20, "price_impact": 0, "sales": "buffer_first"}
RUN = Scenario({"haircut": 10, "deposit_runoff": 50, "wholesale_runoff": 70})  # A sells 75, and B nothing.


def run(study, scenario, options=None):
    return stress_institutions(study, scenario, QUICK | (options or {}))


def told(result, words):
    """The one warning with these words, or nothing."""
    (found,) = [warning for warning in result.warnings if words in warning] or [""]
    return found


PD = Units("pd", Money())


def outcome_sentence(result):
    return listed_text.answer(result, result.impact).whole


def sensitivity_sentence(result):
    return assumptions_answer(result, Units(result.subject.outcome, Money())).whole


def only(study, code):
    own = {name: rows[rows["institution"] == code] for name, rows in study.tables.items() if "institution" in rows}
    return study.with_tables(**own, exposures=None)


@pytest.fixture(scope="module")
def banks():
    return two_banks()


@pytest.fixture(scope="module")
def bare(banks):
    """The two banks with nothing but their totals."""
    return banks.with_tables(
        balance_sheets=banks.tables["balance_sheets"][["date", "institution", "total_assets", "total_liabilities"]],
        institutions=banks.tables["institutions"].drop(columns="duration_gap"),
    )


def with_unlisted(study, count):
    """Each has illiquid assets of 900 - 100."""
    more = pd.DataFrame({"institution": [f"U{n}" for n in range(count)], "sector": "Banks"})
    sheets = study.tables["balance_sheets"]
    reports = more[["institution"]].assign(date=sheets["date"][0], total_assets=900.0, liquid_assets=100.0)
    return study.with_tables(
        institutions=pd.concat([study.tables["institutions"], more], ignore_index=True),
        balance_sheets=pd.concat([sheets, reports], ignore_index=True),
    )


@pytest.mark.parametrize(
    ("unlisted", "size", "market"),
    [(0, 50_000, 50_000), (3, None, 2000 + 3 * 800), (3, 50_000, 50_000), (2, None, None)],
)
def test_sales_move_prices_against_all_the_studys_institutions_if_five_or_more(banks, unlisted, size, market):
    result = run(with_unlisted(banks, unlisted), RUN, PLAIN | {"price_impact": 0.8, "market_size": size})
    assert result.impact.market_size == market
    assert result.impact.system_stressed["price_fall"] == approx(1 - exp(-0.8 * 75 / market) if market else 0)
    assert (NO_MARKET in result.warnings) == ("market's size" in outcome_sentence(result)) == (market is None)


def test_a_market_smaller_than_the_institutions_is_queried(banks):
    assert "own illiquid assets, 2,000" in told(run(banks, RUN, {"market_size": 2}), "Check its unit.")


@pytest.mark.parametrize(("name", "code"), [("demo", "BIRCH"), ("us", "WFC")])
def test_a_bank_alone_in_its_file_fares_the_same_in_a_market_of_the_same_size(request, name, code):
    study, date = request.getfixturevalue(name), {"as_of": "2008-08-31"}
    scenario = Scenario({"deposit_runoff": 20}, institutions=[code])
    whole, alone = run(study, scenario, date), run(only(study, code), scenario, date)
    sized = run(only(study, code), scenario, date | {"market_size": whole.impact.market_size})
    within = whole.impact.stressed.set_index("institution").at[code, "pd"]
    assert sized.impact.system_stressed["pd"] == approx(within)
    unmoved = run(study, scenario, date | {"price_impact": 0}).impact.stressed.set_index("institution").at[code, "pd"]
    assert alone.impact.system_stressed["pd"] == approx(unmoved)
    assert [NO_MARKET in result.warnings for result in (whole, alone, sized)] == [False, True, False]


def test_the_market_and_the_sectors_shares_travel_in_a_file(cli, tmp_path):
    shares, file = '{"Regional banks":{"deposit_share":0}}', tmp_path / "mine.toml"
    sets = ["--set", "market_size=2e7", "--set", f"sector_shares={shares}"]
    first = cli("stress", "--shock", "deposit_runoff=20", *sets, "--save", file, "--json").json
    assert load_scenario(file).parameters == {"market_size": 2e7, "sector_shares": shares}
    again = cli("stress", "--scenario", file, "--json").json
    assert (again["market_size"], again["system"]) == (2e7, first["system"])


def test_the_tornado_spans_the_markets_size(banks):
    options = PLAIN | {"price_impact": 0.8, "market_size": 2000, "outcome": "loss", "outcome_for": "B"}
    row = sensitivity(banks, RUN, options).ranges.set_index("assumption").loc["market_size"]
    losses = [1600 * 1200 / 2000 * (1 - exp(-0.8 * 75 / size)) / 600 for size in (1000, 20_000)]
    assert row[["low", "high", "at_low", "at_high", "most", "least"]].tolist() == approx([1000, 20_000, *losses * 2])


@pytest.mark.parametrize("rates", [300, -300])
@pytest.mark.parametrize("gap", [0, 0.5])
def test_the_tornado_spans_the_duration_gap_wherever_it_is_set(bare, rates, gap):
    options = PLAIN | {"duration_gap": gap, "outcome": "loss", "outcome_for": "A"}
    row = sensitivity(bare, Scenario({"rates": rates}), options).ranges.set_index("assumption").loc["duration_gap"]
    assert row["most"] == approx((400 + 540) * (1 - exp(-3 * 0.03)) / 400)


def test_a_calm_figure_that_rests_on_the_duration_gap_says_so(us):
    result = sensitivity(us, Scenario({"rates": 300}), {"as_of": "2007-06-30"})
    assert all(words in sensitivity_sentence(result) for words in ("<0.1% to 21.2%", "Duration gap"))


def test_a_change_too_small_to_print_is_not_called_none(demo, banks):
    nudge, date = Scenario({"rates": 1}), {"as_of": "2006-12-31"}
    assert "moves it, but by too little to show" in sensitivity_sentence(sensitivity(demo, nudge, date))
    assert "rises but still shows as" in outcome_sentence(run(demo, nudge))
    assert "rises but still shows as" in causes_answer(attribute(demo, nudge), PD).whole
    assert "stays at" in causes_answer(attribute(demo, Scenario()), PD).whole
    unmoved = sensitivity(banks, Scenario({"credit_loss": 1}), PLAIN | {"outcome": "loss"})
    assert "No assumption" in sensitivity_sentence(unmoved)


def test_a_spiral_needs_sales():
    """A spread of 10% puts both discounts at the cap, and only A has to sell."""
    study, dearer = two_banks(cds=100.0), {"funding_spread": 900}
    idle, selling = (run(study, Scenario(shocks), PLAIN) for shocks in (dearer, RUN.shocks | dearer))
    assert idle.impact.system_stressed["spirals"] == 0
    assert "spiral" not in outcome_sentence(idle)
    assert told(idle, "nothing sold").endswith(": A and B.")
    assert selling.impact.stressed["spiral"].tolist() == [True, False]
    assert told(selling, "In a liquidity spiral").endswith(": A.")
    limit = PLAIN | {"outcome": "spirals", "outcome_limit": 1}
    assert reverse_stress(study, Scenario(dearer), limit).multiple is None


def test_a_discount_at_the_cap_before_the_shock_is_not_the_shocks_spiral(banks):
    result = run(banks, RUN, PLAIN)
    assert result.impact.stressed["sold"].iloc[0] > 0
    assert [side["spirals"] for side in (result.impact.system_baseline, result.impact.system_stressed)] == [0, 0]
    assert told(result, "with no shock, so never counted").endswith(": A and B.")


def test_dearer_funding_alone_starts_no_spiral(us):
    assert stress_batch(us, {"funding_spread": [900]})["spirals"].item() == 0


def test_the_cost_of_capital_is_named_as_assumed_and_its_part_can_be_had():
    study, haircut = two_banks(cds=100.0), Scenario({"haircut": 20})
    without, whole = (discount_by_integration(spread) for spread in (0.01, 0.01 + 0.1 * 0.2))
    result = run(study, haircut, PLAIN)
    assert result.impact.system_stressed["discount"] == pytest.approx(whole, abs=5e-5)
    assert without_capital_cost(study, result.settings)["discount"] == pytest.approx(without, abs=5e-5)
    for answer in (result, attribute(study, haircut, PLAIN | {"outcome": "discount"})):
        assert Concern.of(told(answer, "cost of capital of 10%")) is Concern.ASSUMED
    assert not told(run(study, Scenario({"rates": 100}), PLAIN), "cost of capital")


SET = {
    "duration_gap": 5,
    "deposit_share": 40,
    "secured_share": 5,
    "wholesale_share": 5,
    "liquid_share": 30,
    "sector_shares": {"Banks": {"deposit_share": 0}},
}


@pytest.mark.parametrize("name", SET)
def test_a_setting_with_no_effect_says_so(banks, bare, name):
    scenario, options = Scenario(RUN.shocks | {"rates": 100}), {name: SET[name]}
    for study, idle in ((banks, True), (bare, False)):
        result = run(study, scenario, options)
        assert result.impact.stressed.equals(run(study, scenario).impact.stressed) == idle
        assert bool(told(result, "no effect")) == idle
        ((_, value, _),) = assumptions_table(study, study.settings.updated(options), [name], ()).cells()
        assert ("No effect" in value) == idle


def test_a_setting_that_no_shock_reaches_says_so(bare):
    options = {"duration_gap": 5, "deposit_share": 40}
    assert told(run(bare, RUN, options), "no effect").endswith(": duration gap 5 years.")
    assert told(run(bare, Scenario({"rates": 100}), options), "no effect").endswith(": deposits 40%.")
    selling = {"price_impact": 2, "market_size": 5000, "capital_cost": 20}
    unsold = told(run(bare, Scenario({"rates": 100}), selling), "no effect")
    assert unsold.endswith(": cost of capital 20%; price impact of sales 2; size of the market 5000.")
    assert not told(run(bare, RUN, selling), "no effect")
    assert not told(compare(bare, [Scenario(RUN.shocks | {"rates": 100})], options), "no effect")


def test_the_briefing_gives_the_market_that_was_assumed(banks):
    for study, words in ((with_unlisted(banks, 3), "illiquid assets, 4,400."), (banks, "sales move no prices.")):
        ((_, value, _),) = assumptions_table(study, study.settings, ["market_size"], ()).cells()
        assert value.endswith(words)


def test_a_sector_has_shares_of_its_own(banks, bare):
    withdrawal = Scenario({"deposit_runoff": 50})
    options = {"sector_shares": {"Brokers": {"deposit_share": 0, "liquid_share": 40}}}
    usual, own = run(bare, withdrawal), run(bare, withdrawal, options)
    np.testing.assert_allclose(usual.impact.stressed[["cash_needed", "buffer"]], [[165, 150], [330, 300]])
    np.testing.assert_allclose(own.impact.stressed[["cash_needed", "buffer"]], [[165, 150], [0, 800]])
    assert ": deposits 55% of liabilities; liquid assets 15% of assets;" in told(usual, "assumed, not reported")
    assert ": deposits 0 to 55% of liabilities; liquid assets 15 to 40% of" in told(own, "assumed, not reported")
    assert not told(run(banks, withdrawal), "assumed, not reported")


def of_kind(study, kind):
    """B, whose sector is Brokers, has this kind, and A none."""
    return study.with_tables(institutions=study.tables["institutions"].assign(kind=[None, kind]))


def assumed_funding(study, options):
    """B's deposits, secured and wholesale funding in percent of its 1,200, read from the cash that each calls for."""
    shocks = ("deposit_runoff", "haircut", "wholesale_runoff")
    return [run(study, Scenario({name: 100}), options).impact.stressed["cash_needed"][1] / 12 for name in shocks]


@pytest.mark.parametrize(
    ("kind", "options", "shares"),
    [
        (None, {}, [55, 15, 10]),
        ("bank", {}, [55, 15, 10]),
        ("dealer", {}, [0, 50, 25]),
        ("agency", {}, [0, 5, 30]),
        ("insurer", {}, [0, 5, 5]),
        ("dealer", {"secured_share": 15}, [0, 15, 25]),
        ("dealer", {"wholesale_share": 70}, [0, 30, 70]),  # What is set comes first.
        ("dealer", {"secured_share": 15, "sector_shares": {"Brokers": {"secured_share": 40}}}, [0, 40, 25]),
    ],
)
def test_assumed_funding_follows_the_kind_unless_it_is_set(bare, kind, options, shares):
    assert assumed_funding(of_kind(bare, kind), options) == approx(shares)


def test_an_answer_names_who_is_taken_for_a_bank(bare):
    assert "on the Data page, for A;" in told(run(of_kind(bare, "dealer"), RUN), "no kind given")
    assert not told(run(of_kind(bare, "dealer"), Scenario({"haircut": 5}, institutions=["B"])), "no kind given")


def test_lehman_and_fannie_mae_have_no_deposits_to_lose(us):
    def calls(shock):
        rows = run(us, Scenario({shock: 25}), {"as_of": "2008-08-31"}).impact.stressed.set_index("institution")
        return (rows["cash_needed"] / rows["total_liabilities"] / 0.25)[["LEH", "FNMA", "AIG", "WFC"]].tolist()

    assert calls("deposit_runoff") == approx([0, 0, 0, 0.55])
    assert calls("haircut") == approx([0.5, 0.05, 0.05, 0.15])


def test_the_tornado_moves_a_kinds_share_in_proportion(bare):
    options = PLAIN | {"sales": "pro_rata", "outcome": "loss", "outcome_for": "B"}
    result = sensitivity(of_kind(bare, "dealer"), Scenario({"haircut": 10}), options)
    row = result.rows.set_index("assumption").loc["secured_share"]
    assert [row["at_low"], row["at_high"]] == approx([result.stressed / 2, result.stressed * 1.5])


def test_the_tornado_moves_a_sectors_share_in_proportion(bare):
    shares = {"Brokers": {"deposit_share": 11, "secured_share": 70}}
    options = PLAIN | {"sector_shares": shares, "sales": "pro_rata", "outcome": "loss", "outcome_for": "B"}
    result = sensitivity(bare, Scenario({"deposit_runoff": 50}), options)
    row = result.ranges.set_index("assumption").loc["deposit_share"]
    assert [row["at_low"], row["at_high"]] == approx([0, result.stressed * 75 / 55])


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        ({"Bank": {"deposit_share": 0}}, "Did you mean 'Banks'"),
        ({"Banks": {"deposits": 0}}, "Did you mean 'deposit_share'"),
        ({"Banks": {"deposit_share": 101}}, "cannot be"),
        ({"Banks": {"deposit_share": 90, "secured_share": 15}}, "100% of liabilities for Banks"),
        ({"Banks": 3}, "must hold"),
        ([1], "must hold"),
    ],
)
def test_bad_shares_are_refused(bare, shares, message):
    with pytest.raises(InputError, match=message):
        run(bare, RUN, {"sector_shares": shares})


@pytest.mark.parametrize("ask", [reverse_stress, most_plausible])
@pytest.mark.parametrize("sectors", [(), ("Commercial banks",)])
def test_the_breaking_scenario_keeps_its_parameters_and_breaches(demo, ask, sectors):
    own = {"price_impact": 2, "capital_cost": 25, "as_of": "2012-12-31"}
    scenario = Scenario({"haircut": 5, "volatility": 20}, sectors=sectors, parameters=own)
    breaking = ask(demo, scenario, {"outcome_limit": 10}).breaking
    assert breaking.parameters == scenario.parameters
    assert 0.1 <= run(demo, breaking).impact.system_stressed["pd"] < 0.101


def test_the_commands_breaking_scenario_keeps_its_assumptions(cli, demo):
    document = cli("reverse", "--shock", "haircut=5", "--set", "price_impact=2", "--limit", "pd=10", "--json").json
    for breaking in (document["breaking"], document["plausible"]["breaking"]):
        assert breaking["parameters"] == {"price_impact": 2}
        forward = run(demo, scenario_from(json.loads(json.dumps(breaking))))
        assert forward.impact.system_stressed["pd"] >= 0.1


def test_the_map_names_who_is_hit_and_quotes_the_boundary(banks):
    """A loses 900 of assets for each unit of credit loss, and 400 of market cap for each unit of its shares' fall."""
    options = PLAIN | {"map_across": "credit_loss", "map_steps": 4, "outcome": "loss", "outcome_limit": 5}
    result = outcome_map(banks, Scenario(sectors=["Banks"]), options)
    assert result.alone == approx({"credit_loss": 100 * 50 / 900, "equity": 100 * 50 / 400}, rel=2e-4)
    loss = Units("loss", Money())
    assert all(words in map_answer(result, loss).whole for words in ("only Banks", "credit losses +5.56%"))
    assert "only" not in map_answer(outcome_map(banks, Scenario(), options), loss).whole
    beyond = outcome_map(banks, Scenario(sectors=["Banks"]), options | {"outcome_limit": 20})
    assert beyond.alone["credit_loss"] is None


@pytest.mark.parametrize("command", ["stress", "explain", "levers", "reverse", "map", "distribution"])
def test_every_answer_names_who_is_hit(cli, demo, command):
    sector = demo.tables["institutions"]["sector"].iloc[0]
    quick = ["--set", "scenario_draws=100", "--set", "map_steps=4"]
    assert f"+1% for {sector}" in cli(command, "--shock", "wholesale_runoff=1", "--sector", sector, *quick).out


def test_a_comparison_names_who_is_hit(banks):
    aimed = Scenario({"wholesale_runoff": 1}, sectors=["Brokers"], name="Mine")
    assert "(with shocks for Brokers)" in comparison_answer(compare(banks, [aimed]), PD).whole


def test_what_is_assumed_is_one_caution(bare):
    result = compare(bare, [RUN, Scenario({"rates": 100})], QUICK)
    assert all(item in told(result, "assumed, not reported") for item in ("deposits 55%", "duration gap 0.5"))


@pytest.mark.parametrize(
    ("name", "date", "preset"),
    [
        ("us_financials", "2008-08-31", "market_turmoil"),
        ("us_financials", "2007-06-30", "market_turmoil"),
        ("us_banks_2023", "2023-03-08", "march_2023"),
    ],
)
def test_a_typical_run_has_at_most_four_cautions(opened_once, name, date, preset):
    study = open_study(shared(f"studies/{name}"))
    assert 1 <= len(run(study, load_scenario(preset), {"as_of": date}).warnings) <= 4
