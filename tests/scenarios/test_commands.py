"""The commands give the library's figures, and every sentence, table and chart can be made for every outcome."""

import pytest

from ews_app.topics.reverse import charts as reverse_charts
from ews_app.topics.reverse import tables, text
from ews_app.topics.why import charts as why_charts
from ews_app.topics.why.tables import levers_table, sensitivity_table, shocks_table
from ews_app.topics.why.text import attribution_sentence, levers_sentence, sensitivity_sentence
from scenarios import (
    attribute,
    distribution,
    load_scenario,
    most_plausible,
    outcome_map,
    presets,
    reverse_stress,
    sensitivity,
    try_levers,
)
from scenarios.outcomes import COUNTS, SHARES
from tests.awkward import NAMES, awkward_study
from tests.support import ROOT

SEVERE = presets()["severe_crisis"]
QUICK = ["--as-of", "2008-08-31", "--set", "scenario_draws=200", "--set", "map_steps=4", "--set", "bootstrap_draws=50"]


@pytest.mark.parametrize("command", ["explain", "reverse", "map", "distribution", "levers", "compare", "replay"])
def test_a_command_needs_no_shock_and_names_a_missing_table(cli, command):
    run = cli(command, *QUICK)
    assert run.code == 0
    assert "──" in run.out
    assert "nan" not in run.out.split()
    assert cli(command, *QUICK, "--json").json["as_of"] == "2008-08-31"
    alone = cli(command, ROOT / "data/demo/market.csv")
    assert alone.code == (0 if command == "replay" else 2)
    assert "'institutions'" in alone.out + alone.err


def test_reverse_prints_shocks_that_stress_takes_back(cli):
    document = cli("reverse", "--shock", "rates=200", "--shock", "volatility=50", "--limit", "pd=10", "--json").json
    assert document["shocks"]["rates"] == pytest.approx(200 * document["multiple"])
    shocks = [word for name, size in document["shocks"].items() for word in ("--shock", f"{name}={size}")]
    assert 0.1 <= cli("stress", *shocks, "--json").json["system"]["stressed"]["pd"] < 0.1001
    none = cli("reverse", "--shock", "rates=-1", "--limit", "pd=10", "--json").json
    assert (none["multiple"], none["shocks"]) == (None, None)
    assert none["reason"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reverse", "--limit", "10"], "names no outcome"),
        (["reverse", "--limit", "pd=lots"], "cannot be 'lots'"),
        (["explain", "--for", "Birch Bank"], "no institution"),
        (["map", "--across", "equity"], "both axes"),
        (["levers", "--capital", "-1"], "'capital_added' cannot be"),
        (["compare", *["--scenario", "rate_shock"] * 5], "one to 4"),
        (["stress", "--save", "no/such/folder.toml"], "Cannot write"),
    ],
)
def test_bad_input_exits_2(cli, arguments, message):
    run = cli(*arguments, *QUICK)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_a_changed_preset_is_not_passed_off_under_its_name_alone(cli):
    assert (
        "'Market turmoil' (interest rates +50 bp"
        in cli("levers", "--scenario", "market_turmoil", "--shock", "rates=50").out
    )


def test_a_saved_scenario_gives_the_same_figures(cli, tmp_path):
    file = tmp_path / "mine.toml"
    shocks = [
        "--shock",
        "haircut=20",
        "--sector",
        "Regional banks",
        "--set",
        "price_impact=1",
        "--set",
        "strike=liabilities",
    ]
    first = cli("stress", *QUICK, *shocks, "--save", file, "--json").json
    assert load_scenario(file).sectors == ("Regional banks",)
    assert cli("stress", *QUICK, "--scenario", file, "--json").json["system"] == first["system"]
    assert first["system"]["stressed"]["lcr"] < first["system"]["baseline"]["lcr"]


@pytest.fixture(scope="module")
def awkward():
    return awkward_study()


@pytest.mark.parametrize(("outcome", "whom"), [*zip([*SHARES, *COUNTS], [*NAMES, "", "", ""], strict=True)])
def test_every_outcome_has_its_sentences_tables_and_charts(awkward, outcome, whom):
    options = {"as_of": "2007-12-31", "outcome": outcome, "outcome_for": whom, "scenario_draws": 100, "map_steps": 4}
    shown = [
        (attribute, attribution_sentence, shocks_table, why_charts.bridge_chart),
        (sensitivity, sensitivity_sentence, sensitivity_table, why_charts.tornado_chart),
        (try_levers, levers_sentence, levers_table, why_charts.levers_chart),
        (reverse_stress, text.reverse_sentence, tables.multiples_table, reverse_charts.curve_chart),
        (most_plausible, text.plausible_sentence, tables.mix_table, reverse_charts.mix_chart),
        (outcome_map, text.map_sentence, tables.map_table, reverse_charts.map_chart),
        (distribution, text.distribution_sentence, tables.chances_table, reverse_charts.tail_chart),
    ]
    for ask, sentence, table, chart in shown:
        result = ask(awkward, SEVERE, options)
        assert whom in sentence(result)
        assert not {"nan", "None", "–"} & set(sentence(result).replace(".", " ").split())
        assert b"\n=" not in table(result).csv()
        assert not whom or whom not in str(chart(result).spec)
