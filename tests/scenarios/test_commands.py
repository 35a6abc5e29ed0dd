"""The commands give the library's figures, and every sentence, table and chart can be made for every outcome."""

import pytest

from ews_app import blocks as b
from ews_app.table import Table
from ews_app.topics.reverse import content as reverse
from ews_app.topics.why import content as why
from scenarios import load_scenario, presets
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
        "Market turmoil: interest rates +50 bp"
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
    settings = awkward.settings.updated({**SEVERE.shocks, **options})
    for view in (
        why.causes,
        why.assumptions,
        why.levers,
        reverse.multiple,
        reverse.mix,
        reverse.mapped,
        reverse.likelihood,
    ):
        blocks = list(b.walk(view(awkward, settings), b.WORKBOOK))
        (answer,) = (block.whole for block in blocks if isinstance(block, b.Answer))
        assert whom in answer
        assert not {"nan", "None", "–"} & set(answer.replace(".", " ").split())
        assert not any(b"\n=" in block.csv() for block in blocks if isinstance(block, Table))
        specs = [figure.spec for block in blocks if isinstance(block, b.Chart) for figure in block.panels.values()]
        assert not whom or whom not in str(specs)
