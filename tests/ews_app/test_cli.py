import os
import subprocess
import sys

import pytest

from ews import __version__
from scenarios import Scenario, stress
from tests.support import ROOT, shared


@pytest.mark.parametrize("command", ["inspect", "warning", "banks", "stress"])
def test_every_result_says_where_it_came_from(cli, demo, command):
    document = cli(command, "--as-of", "2008-08-31", "--set", "rate=2", "--json").json
    assert (document["version"], document["fingerprint"], document["as_of"]) == (
        __version__,
        demo.fingerprint,
        "2008-08-31",
    )
    assert document["parameters"]["rate"] == 2
    assert demo.notice in document["warnings"]
    for_people = cli(command)
    assert "──" in for_people.out
    assert "…" not in for_people.out
    assert demo.notice in for_people.err


def test_warning(cli):
    document = cli("warning", shared("studies/taiwan/market.csv"), "--as-of", "2012-03-31", "--json").json
    level = document["levels"][0]
    assert (level["decline"], level["events"], level["observations"], round(level["auc"], 3)) == (0.138, 11, 98, 0.769)
    assert level["interval"][0] < level["auc"] < level["interval"][1]
    assert document["criteria"]["timing"] is document["criteria"]["stability"] is True
    assert document["latest"]["signal"] is (document["latest"]["value"] >= level["threshold"])


def test_what_cannot_be_computed_is_null_with_a_reason(cli):
    level = cli("warning", "--set", "decline_levels=90", "--json").json["levels"][0]
    assert level["auc"] is level["threshold"] is None
    assert "no event" in level["reason"]


def test_stress_gives_the_librarys_figures(cli, demo):
    document = cli(
        "stress", "--scenario", "market_turmoil", "--shock", "rates=300", "--sector", "Regional banks", "--json"
    ).json
    result = stress(demo, Scenario({"rates": 300, "volatility": 50, "haircut": 10}, sectors=["Regional banks"]))
    assert document["system"]["stressed"]["pd"] == result.impact.system_stressed["pd"]
    assert [row["stressed"]["discount"] for row in document["institutions"]] == result.impact.stressed[
        "discount"
    ].tolist()
    assert [(len(s["baseline"]), len(s["stressed"])) for s in document["sectors"]] == [(13, 13)] * 4


def test_stress_on_prices_alone_moves_the_option(cli):
    document = cli("stress", ROOT / "data/demo/market.csv", "--shock", "volatility=100", "--json").json
    option = document["indicators"]["illiquidity_option"]
    assert option["stressed"] > 2 * option["baseline"]
    assert "'institutions'" in document["system"]["reason"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["warning", "nowhere.csv"], "nowhere.csv"),
        (["warning", "--set", "horizon"], "NAME=VALUE"),
        (["warning", "--as-of", "2030-01-01"], "2030-01-01 is outside"),
        (["warning", "--set", "threshold_rule=manual"], "Set 'threshold'"),
        (["banks", ROOT / "data/demo/market.csv"], "'market_caps'"),
        (["stress", "--shock", "rate=200"], "Did you mean 'rates'"),
        (["stress", "--scenario", "doom"], "market_turmoil"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, arguments, message):
    run = cli(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def test_help_loads_no_scientific_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ews_app", "--help"],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=True,
    )
    loaded = {line.rsplit("|", 1)[-1].strip() for line in run.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "scipy", "streamlit", "altair"}


def test_piped_output_is_utf8_whatever_the_code_page(tmp_path):
    items = "date,institution,item,amount\n2024-03-31,國泰金,level1,100\n2024-03-31,國泰金,outflows,120\n"
    (tmp_path / "liquidity_items.csv").write_text(items + "2024-03-31,富邦金,level9,1\n", encoding="utf-8")
    command, western = [sys.executable, "-m", "ews_app", "ratios", tmp_path], {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run(command, cwd=ROOT, env=os.environ | western, capture_output=True, encoding="utf-8", check=True)
    assert "國泰金" in run.stdout
    assert "富邦金" in run.stderr
