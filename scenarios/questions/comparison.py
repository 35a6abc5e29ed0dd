"""Up to four scenarios side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import Parameters, prepare
from ews.cautions import Concern
from ews.errors import InputError
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import listed
from scenarios.engine.system import System
from scenarios.files import presets, whole_changes
from scenarios.notes import answers
from scenarios.notes.shocks import Assumed, told_once
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.impact import Impact
from scenarios.questions.survival import RunRisk
from scenarios.questions.what_if import StressResult, measure
from scenarios.scenario import Scenario, as_changes, from_settings, scenario_from

MOST = 4
_USUAL = ("rate_shock", "funding_freeze", "market_turmoil", "severe_crisis")
_USUAL_FOR_BANKS = ("rate_shock", "deposit_run", "severe_crisis", "march_2023")


@dataclass(frozen=True)
class Comparison(Result):
    """`impacts` follow `scenarios`, whose names are distinct. `baseline` has no shock and the common assumptions.

    `banks` and `banks_baseline` are the same for banks with reports. A side that the study cannot give is empty.
    """

    date: pd.Timestamp
    scenarios: tuple[Scenario, ...]
    baseline: Impact | None
    impacts: tuple[Impact, ...]
    warnings: tuple[str, ...]
    banks_baseline: RunRisk | None = None
    banks: tuple[RunRisk, ...] = ()


def compared(settings: Settings) -> list[Scenario]:
    """The scenarios of the parameter `compared`. With none, presets, after the present scenario if it has shocks."""
    documents = settings.structure("compared")
    if documents is None:
        names = _USUAL_FOR_BANKS if settings["outcome"] in BANK_OUTCOMES else _USUAL
        own = from_settings(settings)
        usual = [presets()[name] for name in names]
        shipped = any(replace(own, name=own.name or preset.name) == preset for preset in usual)
        mine = [] if own.empty or shipped else [replace(own, name=own.name or "Your scenario")]
        return [*mine, *usual[len(mine) :]]
    try:
        if not isinstance(documents, list):
            raise InputError("Give a list of scenarios.")
        return [scenario_from(document) for document in documents]
    except InputError as error:
        raise InputError(f"'compared': {error}") from None


def _named_apart(scenarios: Sequence[Scenario]) -> tuple[Scenario, ...]:
    taken = {"Baseline"}
    named = []
    for number, scenario in enumerate(scenarios, 1):
        name = scenario.name or f"Scenario {number}"
        while name in taken:
            name = f"{name[:180]} ({number})"
        taken.add(name)
        named.append(replace(scenario, name=name))
    return tuple(named)


def _baseline_moved(result: StressResult, calm: StressResult) -> bool:
    """Whether a scenario's own assumptions change the figures with no shock."""
    if result.impact and calm.impact:
        shown = ["pd", "discount"]
        if not result.impact.baseline[shown].equals(calm.impact.baseline[shown]):
            return True
    if result.banks and calm.banks:
        own = result.banks.system_baseline
        common = calm.banks.system_baseline
        return not all(np.isclose(own[name], common[name], rtol=1e-3, equal_nan=True) for name in BANK_OUTCOMES)
    return False


def _in_brief(note: str, calm: StressResult) -> str:
    """Each scenario's own page names who is in a spiral."""
    return answers.SPIRALS if Concern.of(note) is Concern.SPIRAL and note not in calm.warnings else note


def _said_of(names: list[str], note: str, calm: StressResult) -> str:
    if isinstance(note, Assumed) or note in calm.warnings:
        return note
    return Concern.of(note).mark(f"{listed(names)}: {note}")


def compare(study: Study, scenarios: Sequence[Scenario] | None = None, parameters: Parameters = None) -> Comparison:
    """Run each scenario at the same date. Each one's own parameters, but for the date, apply to it alone.

    Those kept in the parameter `compared` are whole: what they do not assume is as the study has it.

    Parameters: `scenarios`, `compared`.
    Returns: `impacts` on the listed and on `banks` with reports, in the order of `scenarios`.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, compare
    >>> result = compare(open_study(), [Scenario({"equity": 20}), Scenario({"equity": 50})])
    >>> [round(impact.system_stressed["pd"], 3) for impact in result.impacts]
    [0.003, 0.031]
    """
    study, settings = prepare(study, parameters)
    chosen = _named_apart(compared(settings) if scenarios is None else scenarios)
    if not 0 < len(chosen) <= MOST:
        raise InputError(f"A comparison takes one to {MOST} scenarios, and this has {len(chosen)}.")
    System.whole(study, settings).or_refusal()
    calm = measure(study, settings.updated(as_changes(Scenario())))
    side = calm.impact or calm.banks
    assert side
    kept = scenarios is None and settings["compared"] is not None
    impacts = []
    banks = []
    said_of: dict[str, list[str]] = {}
    for scenario in chosen:
        changes = whole_changes(scenario, study) if kept else as_changes(scenario)
        result = measure(study, settings.updated(changes | {"as_of": settings["as_of"]}))
        if calm.impact and result.missing:
            raise result.missing.bare_copy()
        if calm.impact and result.impact:
            impacts.append(result.impact)
        if calm.banks and result.banks:
            banks.append(result.banks)
        notes = list(result.warnings)
        if scenario.parameters.get("as_of") not in (None, settings["as_of"]):
            notes.append(answers.DATE_SET_ASIDE)
        notes += scenario.warnings
        if _baseline_moved(result, calm):
            notes.append(answers.BASELINE_MOVED)
        for note in dict.fromkeys(_in_brief(note, calm) for note in notes):
            said_of.setdefault(note, []).append(scenario.name)
    warnings = told_once([*(_said_of(names, note, calm) for note, names in said_of.items()), *calm.warnings])
    return Comparison(side.date, chosen, calm.impact, tuple(impacts), warnings, calm.banks, tuple(banks))
