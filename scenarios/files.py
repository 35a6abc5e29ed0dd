"""Scenario files and presets."""

import functools
import re
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

import pandas as pd
import tomli_w

from ews.errors import InputError, quoted
from ews.parameters import Settings
from ews.parameters.topics import chain, runs
from ews.reading.documents import read_document
from ews.study.defaults import has_runs
from ews.study.format import FORMAT
from ews.study.study import Study
from ews.text import day
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.scenario import KEYS, Scenario, as_changes, from_settings, scenario_document, scenario_from

_PRESETS = Path(__file__).parent / "presets"
ASSUMPTIONS = (*(parameter.name for parameter in chain.PARAMETERS), "equity_volatility", "spread_basis", "discount_cap")
RUN_ASSUMPTIONS = tuple(parameter.name for parameter in runs.PARAMETERS if not parameter.selects)
_SUPPORTED = ("supported_sectors", "supported_institutions")
_SAVED = (*ASSUMPTIONS, *RUN_ASSUMPTIONS, *_SUPPORTED, "short_term_share", "strike", "drift", "least_loss")
# A comment, so that releases which know no date still open the file.
_DATE_LINE = "# Saved as of "
EXAMPLE = "severe_crisis"
RUN_EXAMPLE = "march_2023"


def read_scenario(source: str, content: bytes) -> Scenario:
    document = read_document(source, content, KEYS)
    if not {"shocks", "parts"} & set(document):
        raise InputError(f"{source} has no [shocks] table. Add one, with lines such as rates = 200.")
    try:
        scenario = scenario_from({"name": PurePath(source).stem[:200], **document})
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    dated = re.search(_DATE_LINE + r"(\d{4}-\d\d-\d\d)", content.decode(errors="replace"))
    if dated and pd.notna(date := pd.to_datetime(dated[1], errors="coerce")):
        return replace(scenario, saved_at=date)
    return scenario


def scenario_toml(scenario: Scenario) -> str:
    heading = f"{_DATE_LINE}{scenario.saved_at:%Y-%m-%d}\n" if scenario.saved_at else ""
    return heading + tomli_w.dumps({"format": FORMAT, **scenario_document(scenario)})


def on_opening(scenario: Scenario, today: pd.Timestamp | None) -> tuple[str, ...]:
    """What to tell whoever opens a scenario file at this as-of date."""
    if scenario.saved_at is None or today in (None, scenario.saved_at):
        return scenario.warnings
    return f"This scenario was saved as of {day(scenario.saved_at)}, and is run as of {day(today)}.", *scenario.warnings


def changed_assumptions(settings: Settings, usual: Settings) -> dict[str, Any]:
    return {name: value for name, value in settings.changes(usual).items() if name in _SAVED}


def with_assumptions(study: Study, settings: Settings) -> Scenario:
    """The scenario to keep: its shocks, its date, and each assumption that differs from the default or the study's."""
    parameters = changed_assumptions(settings, Settings()) | changed_assumptions(settings, study.settings)
    return replace(from_settings(settings), parameters=parameters, saved_at=study.until(settings["as_of"]).today)


def whole_changes(scenario: Scenario, study: Study) -> dict[str, Any]:
    """As `as_changes`, but no earlier assumption stays: what the scenario does not give is as the study has it."""
    return {name: study.settings[name] for name in _SAVED} | as_changes(scenario)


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
