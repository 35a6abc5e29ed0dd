"""Scenario files and presets."""

import functools
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

import tomli_w

from ews.errors import InputError, quoted
from ews.parameters import Settings
from ews.parameters.topics import chain, runs
from ews.reading.documents import read_document
from ews.study.defaults import has_runs
from ews.study.format import FORMAT
from ews.study.study import Study
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.scenario import KEYS, Scenario, from_settings, scenario_document, scenario_from

_PRESETS = Path(__file__).parent / "presets"
ASSUMPTIONS = (*(parameter.name for parameter in chain.PARAMETERS), "equity_volatility", "spread_basis", "discount_cap")
RUN_ASSUMPTIONS = tuple(parameter.name for parameter in runs.PARAMETERS if not parameter.selects)
_SAVED = (*ASSUMPTIONS, *RUN_ASSUMPTIONS, "short_term_share", "strike", "drift", "least_loss")
EXAMPLE = "severe_crisis"
RUN_EXAMPLE = "march_2023"


def read_scenario(source: str, content: bytes) -> Scenario:
    document = read_document(source, content, KEYS)
    if not {"shocks", "parts"} & set(document):
        raise InputError(f"{source} has no [shocks] table. Add one, with lines such as rates = 200.")
    try:
        return scenario_from({"name": PurePath(source).stem[:200], **document})
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def scenario_toml(scenario: Scenario) -> str:
    return tomli_w.dumps({"format": FORMAT, **scenario_document(scenario)})


def changed_assumptions(settings: Settings, usual: Settings) -> dict[str, Any]:
    return {name: value for name, value in settings.changes(usual).items() if name in _SAVED}


def with_assumptions(settings: Settings) -> Scenario:
    """The scenario to save: the settings' shocks, and each assumption behind its figures that is not the default."""
    return replace(from_settings(settings), parameters=changed_assumptions(settings, Settings()))


@functools.cache
def _preset(path: Path) -> Scenario:
    return read_scenario(path.name, path.read_bytes())


def presets() -> dict[str, Scenario]:
    """The scenarios that ship with the product, by the name that `--scenario` takes.

    Returns: a dictionary of scenarios.
    Source: docs/scenarios.md.

    Example:
    >>> from scenarios import presets
    >>> presets()["rate_shock"].shocks
    {'rates': 300.0, 'volatility': 25.0}
    """
    return {path.stem: _preset(path) for path in sorted(_PRESETS.glob("*.toml"))}


def or_example(study: Study, settings: Settings) -> Settings:
    """The settings, with a preset's shocks on their targets if they hold no shock, for questions that need one."""
    if not from_settings(settings).empty:
        return settings
    example = presets()[RUN_EXAMPLE if has_runs(study.tables) and settings["outcome"] in BANK_OUTCOMES else EXAMPLE]
    return settings.updated({**example.shocks, "scenario_name": example.name})


def load_scenario(source: str | PathLike[str]) -> Scenario:
    """A scenario file, or a preset by name.

    Parameters: `source`.
    Returns: a scenario.
    Source: docs/scenarios.md.

    Example:
    >>> from scenarios import load_scenario
    >>> load_scenario("deposit_run").name
    'Deposit run'
    """
    path = Path(source)
    known = presets()
    if not path.is_file() and str(source) in known:
        return known[str(source)]
    try:
        return read_scenario(path.name, path.read_bytes())
    except OSError:
        raise InputError(
            f"{quoted(source)} is neither a readable scenario file nor a preset. The presets are: {', '.join(known)}."
        ) from None
