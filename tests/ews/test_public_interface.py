"""Every public function takes what its signature shows, and its result shows itself briefly."""

import dataclasses
import html
import inspect
import pydoc
import re
import typing

import pytest

from ews import Study, open_study
from ews.analysis import Parameters, analysis
from ews.institutions import calibrate
from ews.parameters import Settings
from ews.text import significant
from ews.warning import assess
from scenarios import Scenario, compare, load_scenario, most_plausible, replay, reverse_stress, stress
from scripts.reference.python import PACKAGES, public

PUBLIC = {name: value for package in PACKAGES for name, value in public(package).items()}
FUNCTIONS = [name for name, value in PUBLIC.items() if not isinstance(value, type)]
PLAIN = {"illiquidity_option", "liquidity_discount", "stress_batch", "presets"}
NOT_REMEMBERED = {*PLAIN, "open_study", "stress", "compare", "replay"}
SHOCK = Scenario({"rates": 200, "haircut": 10})
QUICK = {"correlation": "ewma", "scenario_draws": 200, "map_steps": 5, "second_indicator": "real_house_prices"}


def arguments(name, study):
    """A value for everything that the function's signature shows, in its order."""
    values = {
        "study": study,
        "parameters": QUICK,
        "scenario": SHOCK,
        "scenarios": [SHOCK],
        "shocks": {"rates": [0, 100]},
        "source": "demo" if name == "open_study" else "severe_crisis",
        "options": None,
        **{"volatility": 0.2, "rate": 0.03, "term": 1.0, "spread": 0.01, "cap": 0.5},
    }
    return {key: values[key] for key in inspect.signature(PUBLIC[name]).parameters}


def nested(value):
    if dataclasses.is_dataclass(value):
        yield value
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, tuple | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from nested(item)


def forms(result):
    """The summary as printed and as a notebook shows it, each with single spaces."""
    page = html.unescape(re.sub("<.*?>", " ", re.sub("</?span>", "", result._repr_html_())))
    return [" ".join(text.split()) for text in (str(result.summary()), page)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_what_it_shows_and_returns_what_it_says(name, demo):
    function, given = PUBLIC[name], arguments(name, demo)
    by_keyword, by_position = function(**given), function(*given.values())
    if name in NOT_REMEMBERED:
        assert repr(by_keyword) == repr(by_position)
    else:
        assert by_keyword is by_position
    signature, hints = inspect.signature(function), typing.get_type_hints(function)
    assert hints == {key: p.annotation for key, p in signature.parameters.items()} | {
        "return": signature.return_annotation
    }
    if name not in PLAIN:
        assert type(by_keyword) is signature.return_annotation
    if "study" in given:
        assert (signature.parameters["parameters"].default, hints["parameters"]) == (None, Parameters)
    assert f"{name}({next(iter(given), ')')}" in re.sub(r"\(\s+", "(", pydoc.plain(pydoc.render_doc(function)))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_call_names_the_function(name, demo):
    function, given = PUBLIC[name], arguments(name, demo)
    calls = [((), given | {"settings": {}}), ((*given.values(), 1), {})]
    if "study" in given:
        calls += [((), {}), ((demo,), given)]
    for args, kwargs in calls:
        with pytest.raises(TypeError, match=rf"^{name}\(\) "):
            function(*args, **kwargs)


def test_every_spelling_of_further_arguments_shares_one_result():
    @analysis
    def scaled(study: Study, settings: Settings, size: int, times: int = 2) -> list[int]:
        return [size * times]

    study = Study("", {})
    first = scaled(study, None, 3)
    assert first == [6]
    assert scaled(study, {}, 3, 2) is first
    assert scaled(times=2, size=3, parameters=None, study=study) is first
    assert scaled(study, None, 3, times=3) == [9]
    assert list(inspect.signature(scaled).parameters) == ["study", "parameters", "size", "times"]
    with pytest.raises(TypeError, match=r"scaled\(\) missing a required argument: 'size'"):
        scaled(study)


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name not in PLAIN])
def test_a_result_is_brief_and_its_summary_has_every_warning(name, demo):
    result = PUBLIC[name](**arguments(name, demo))
    parts = list(nested(result))
    assert parts
    assert [repr(part) for part in (result, *parts) if len(repr(part)) > 300 or "\n" in repr(part)] == []
    warnings = [text for part in (result if name == "replay" else [result]) for text in getattr(part, "warnings", ())]
    for text in forms(result):
        assert [warning for warning in warnings if warning not in text] == []
        assert re.search(r"\d", text)
        assert "dtype" not in text and len(text) < 12_000
    assert all(set(vars(part)) == {f.name for f in dataclasses.fields(part)} for part in parts if name != "open_study")


def test_a_summary_gives_the_results_own_figures_under_their_names(demo):
    result = stress(demo, SHOCK, QUICK)
    figures = result.summary().figures
    assert f"'pd': {significant(result.impact.system_stressed['pd'])}," in figures["impact.system_stressed"]
    assert figures["impact.date"] == "2018-12-31"
    assert figures["impact.stressed"].startswith("20 rows of institution, name")


def test_a_missing_figure_comes_with_its_reason(demo):
    no_threshold = assess(demo, {"decline_levels": "90"})
    no_multiple = reverse_stress(demo, Scenario())
    no_mix = most_plausible(demo, None, {"outcome": "institutions", "outcome_limit": 1000})
    no_institutions = stress(Study("Market", {"market": demo.tables["market"]}), SHOCK)
    everyone = calibrate(demo)
    cases = [
        (no_threshold, no_threshold.latest.reason),
        (no_multiple, no_multiple.reason),
        (no_mix, no_mix.reason),
        (no_institutions, str(no_institutions.missing), no_institutions.indicators[-1].reason),
        (everyone, *everyone.left_out["reason"]),
    ]
    for result, *wanted in cases:
        assert all(wanted)
        assert [part for part in wanted for text in forms(result) if part not in text] == []


def test_users_text_is_escaped_in_a_notebook(demo):
    name = "<b>$1 & $2</b>"
    results = [compare(demo, [Scenario({"rates": 1}, name=name)]), Study(name, {}, notes=(name,))]
    for result in results:
        page = result.summary()._repr_html_()
        assert "&lt;b&gt;<span>$</span>1 &amp; <span>$</span>2&lt;/b&gt;" in page
        assert "<b>" not in page
        assert name in str(result.summary())


def test_a_large_scenario_stays_brief():
    scenario = Scenario({"rates": 200}, name="x" * 200, parts=[load_scenario("severe_crisis")] * 20)
    assert repr(scenario).startswith("Scenario(shocks={'rates': 200}, sectors=[], institutions=[], parts=<20 items>")
    assert len(repr(scenario)) <= 300


def test_a_replay_is_still_a_pair(demo):
    period, result = pair = replay(demo, QUICK)
    assert isinstance(pair, tuple)
    assert result.scenario == period.scenario


def test_a_studys_summary_says_that_it_is_fictional():
    assert all("fictional" in text for text in forms(open_study()))
