"""The shocks that a reverse test prints breach its limit when they are typed back, as printed."""

from itertools import product

import pytest

from ews_app import blocks as b
from ews_app.topics.reverse import content as reverse
from scenarios import Scenario, presets, stress_batch
from scenarios.outcomes import FLOORS, is_share
from tests.support import typed_shocks

SCENARIOS = {
    **{name: preset.shocks for name, preset in presets().items()},
    "helped": {"rates": -137, "volatility": 41.7, "equity": 13.3},
}
LIMITS = [("pd", 20), ("pd", 37), ("discount", 7.5), ("loss", 33)]
OF_BANKS = [("banks_sunk", 3), ("capital_ratio", 6), ("banks_below_minimum", 5)]


def breaches(study, shocks, options):
    outcome = options["outcome"]
    value = stress_batch(study, {name: [size] for name, size in shocks.items()}, options)[outcome].item()
    limit = options["outcome_limit"] / (100 if is_share(outcome) else 1)
    return value < limit if outcome in FLOORS else value >= limit


def printed(study, view, changes, outlet):
    texts = (
        block for block in b.walk(view(study, study.settings.updated(changes)), outlet) if isinstance(block, b.Text)
    )
    return next((typed_shocks(block.text) for block in texts if block.brief == "The shocks"), None)


@pytest.mark.parametrize(
    ("view", "outlet", "date", "limits"),
    [
        (reverse.multiple, b.TERMINAL, "2008-08-31", LIMITS),
        (reverse.multiple, b.NOTE, None, LIMITS + OF_BANKS),
        (reverse.mix, b.NOTE, "2008-08-31", LIMITS[:2]),
    ],
)
def test_in_many_cases(demo, view, outlet, date, limits):
    tried = []
    for shocks, (outcome, limit) in product(SCENARIOS.values(), limits):
        options = {"as_of": date, "outcome": outcome, "outcome_limit": limit}
        if found := printed(demo, view, {**shocks, **options}, outlet):
            tried.append(breaches(demo, found, options))
    assert len(tried) >= 2 * len(limits)
    assert all(tried)


def test_shocks_that_are_held_are_printed_whole(demo):
    options = {"outcome": "pd", "outcome_limit": 20}
    changes = {"volatility": 12.34449, "equity": 10, "scaled_shocks": ["equity"], **options}
    found = printed(demo, reverse.multiple, changes, b.TERMINAL)
    assert found["volatility"] == 12.34449
    assert breaches(demo, found, options)


def test_the_command_prints_what_its_json_quotes(cli):
    arguments = "reverse", "--scenario", "market_turmoil", "--limit", "pd=10"
    document = cli(*arguments, "--json").json
    lines = [typed_shocks(line) for line in cli(*arguments).out.splitlines() if line.startswith("It takes")]
    assert lines == [document["quoted"]["shocks"], document["plausible"]["quoted"]["shocks"]]
    assert Scenario(lines[0]).shocks == pytest.approx(document["shocks"], rel=0.01)


@pytest.mark.parametrize(("outcome", "limit"), [("pd", 20), ("pd", 37), ("discount", 2), ("loss", 33)])
def test_each_size_that_the_map_names(demo, outcome, limit):
    options = {"as_of": "2008-08-31", "outcome": outcome, "outcome_limit": limit, "map_steps": 4}
    answer = next(one for one in reverse.mapped(demo, demo.settings.updated(options)) if isinstance(one, b.Answer))
    sizes = typed_shocks(answer.whole)
    assert sizes
    assert all(breaches(demo, {name: size}, options) for name, size in sizes.items())
