"""A setting that changed nothing is not passed off as used."""

import pytest

from ews.institutions import calibrate
from ews_app.outlets.briefing.compose import compose
from ews_app.unused import unused
from tests.two_banks import two_banks


def idle(document):
    return " ".join(warning for warning in document["warnings"] if "no effect" in warning)


@pytest.mark.parametrize(
    ("command", "change", "told"),
    [
        (["stress", "--shock", "rates=100"], "duration_gap=5", "duration gap 5 years"),
        (["banks"], "price_impact=2", "Price impact of sales: 2"),
        (["banks"], "rates=200", "Interest rates: 200 bp"),
        (["banks"], "short_term_share=50", "Short-term liabilities: 50%"),
        (["explain", "--shock", "haircut=5"], "spillover_fit=unrestricted", "Spillover matrix: Unrestricted"),
    ],
)
def test_a_command_names_what_changed_nothing(cli, command, change, told):
    usual, changed = cli(*command, "--json").json, cli(*command, "--set", change, "--json").json
    assert told in idle(changed)
    assert told in cli(*command, "--set", change).err
    assert not idle(usual)
    assert changed["institutions"] == usual["institutions"]


def test_a_setting_counts_as_used_when_its_result_is_remembered(cli):
    for _ in range(2):
        assert not idle(cli("banks", "--set", "strike=liabilities", "--set", "date_order=auto", "--json").json)


def test_a_share_counts_as_used_only_where_it_stands_in():
    whole = two_banks()
    lacking = whole.with_tables(balance_sheets=whole.tables["balance_sheets"].drop(columns="short_term_liabilities"))
    for study, names in ((whole, ["short_term_share"]), (lacking, [])):
        watched, _ = study.settings.updated({"short_term_share": 50}).watched()
        calibrate(study, watched)
        assert list(unused(study, watched)) == names


def test_the_briefing_marks_what_had_no_effect():
    study = two_banks()
    changes = {"duration_gap": 5, "map_steps": 8, "rate": 7, "price_impact": 2, "bootstrap_draws": 50}
    briefing = compose(study, study.settings.updated(changes), "")
    values = {label: value for label, value, _ in briefing.assumptions.cells()}
    assert values["Duration gap"].endswith("No effect: each institution has a figure of its own.")
    assert values["Steps on each axis"].endswith("No effect: nothing in this note uses it.")
    assert "No effect from 31 December 2019" in values["Risk-free rate"]
    assert values["Price impact of sales"] == "2 (default: 0.5)"


def test_a_command_says_first_that_it_replaces_a_shock(cli):
    command = ("map", "--shock", "volatility=30", "--sector", "Regional banks", "--set", "map_steps=4")
    told = "This view sets aside volatility +30% for Regional banks."
    assert cli(*command).out.split("\n\n")[1].startswith(told)
    assert any(warning.startswith(told) for warning in cli(*command, "--json").json["warnings"])
