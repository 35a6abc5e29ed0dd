import tomllib
from dataclasses import replace

import pandas as pd
import pytest

from ews import InputError
from ews.parameters import Settings
from scenarios import Scenario, compare, load_scenario
from scenarios.files import on_opening, read_scenario, scenario_toml, whole_changes, with_assumptions
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import scenario_from
from tests.two_banks import two_banks


def test_a_saved_scenario_opens_unchanged():
    part = Scenario({"haircut": 5}, institutions=['A "B", C'])
    scenario = Scenario(
        {"rates": 200},
        sectors=["台灣"],
        name="x\ny",
        parts=[part],
        parameters={"price_impact": 1, "as_of": "2008-08-31"},
    )
    assert read_scenario("saved.toml", scenario_toml(scenario).encode()) == scenario


def test_a_preset_loads_by_name():
    assert load_scenario("market_turmoil").shocks == {"rates": 200, "volatility": 50, "haircut": 10}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\n[shocks]", "is in format 2"),
        ("[shocks]\nrate = 1", "no shock 'rate'. Did you mean 'rates'"),
        ("[shocks]\nhaircut = 200", "'haircut' cannot be '200'"),
        ("[shock]\nrates = 1", "Did you mean 'shocks'"),
        ("shocks = 3", "must be a table"),
        ("[shocks]\n[parameters]\nrates = 1", "not an assumption"),
        ("[shocks", "not valid TOML"),
        ("", "no .shocks. table"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        read_scenario("mine.toml", text.encode())


def test_a_file_says_its_date_and_that_is_told_at_another():
    study = two_banks()
    saved = scenario_toml(with_assumptions(study, study.settings.updated({"rates": 50, "as_of": "2020-12-15"})))
    scenario = read_scenario("saved.toml", saved.encode())
    assert (scenario, scenario.saved_at) == (Scenario({"rates": 50}), pd.Timestamp("2020-12-15"))
    assert set(tomllib.loads(saved)) == {"format", "name", "shocks"}
    assert [len(on_opening(scenario, date)) for date in (scenario.saved_at, study.today)] == [0, 1]


@pytest.mark.parametrize(
    "own", [{}, {"price_impact": 0.5}, {"deposit_guarantee": True, "supported_sectors": ["Banks"]}]
)
def test_a_saved_scenario_is_whole_whatever_came_before(own):
    """The study's price impact is not the default, which is 0.5."""
    study = replace(two_banks(), settings=Settings().updated({"price_impact": 1}))
    settings = study.settings.updated({"haircut": 5, **own})
    scenario = read_scenario("saved.toml", scenario_toml(with_assumptions(study, settings)).encode())
    before = study.settings.updated({"price_impact": 2, "sales": "buffer_first", "rates": 10, "sectors": ["Banks"]})
    assert before.updated(whole_changes(scenario, study)).changes(settings) == {}


def test_scenarios_in_a_comparison_keep_their_own_assumptions():
    study, run = two_banks(), {"deposit_runoff": 90}
    kept = [{"shocks": run}, {"shocks": run, "parameters": {"sales": "buffer_first"}}]
    alone = [stress_institutions(study, scenario_from(one)).impact.system_stressed["asset_loss"] for one in kept]
    result = compare(study, None, {"compared": kept, "sales": "buffer_first", "max_sale_discount": 20})
    assert [impact.system_stressed["asset_loss"] for impact in result.impacts] == alone
    assert alone[0] != alone[1]
