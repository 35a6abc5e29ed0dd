"""Up to four scenarios side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ews.analysis import Parameters, prepare
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError, MissingTable
from ews.institutions.listing import listing
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from scenarios.engine.banks import takes_part
from scenarios.files import presets
from scenarios.outcomes import BANK_OUTCOMES
from scenarios.questions.survival import RunRisk, measure_banks
from scenarios.questions.what_if import Impact, measure_impact
from scenarios.scenario import Scenario, as_changes, check_targets, from_settings, scenario_from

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
        own, usual = from_settings(settings), [presets()[name] for name in names]
        mine = [] if own.empty or own in usual else [replace(own, name=own.name or "Your scenario")]
        return [*mine, *usual[len(mine) :]]
    try:
        if not isinstance(documents, list):
            raise InputError("Give a list of scenarios.")
        return [scenario_from(document) for document in documents]
    except InputError as error:
        raise InputError(f"'compared': {error}") from None


def _named_apart(scenarios: Sequence[Scenario]) -> tuple[Scenario, ...]:
    taken, named = {"Baseline"}, []
    for number, scenario in enumerate(scenarios, 1):
        name = scenario.name or f"Scenario {number}"
        while name in taken:
            name = f"{name[:180]} ({number})"
        taken.add(name)
        named.append(replace(scenario, name=name))
    return tuple(named)


def _measured(
    study: Study, settings: Settings, scenario: Scenario, calm: Impact | None = None
) -> tuple[Impact | None, RunRisk | None, list[str]]:
    """The market chain may be missing only where banks have reports, and it was missing with no shock too."""
    risk = measure_banks(study, settings) if takes_part(study, settings) else None
    try:
        impact, notes = measure_impact(study, settings, scenario)
    except (MissingTable, CannotCompute):
        if calm or not risk:
            raise
        return None, risk, list(risk.warnings)
    return impact, risk, list(dict.fromkeys([*notes, *(risk.warnings if risk else ())]))


def compare(study: Study, scenarios: Sequence[Scenario] | None = None, parameters: Parameters = None) -> Comparison:
    """Run each scenario at the same date. Each one's own parameters, but for the date, apply to it alone.

    Parameters: `scenarios`, `compared`.
    Returns: `impacts` on the listed and on `banks` with reports, in the order of `scenarios`.
    Source: docs/scenarios.md.
    """
    study, settings = prepare(study, parameters)
    chosen = _named_apart(compared(settings) if scenarios is None else scenarios)
    if not 0 < len(chosen) <= MOST:
        raise InputError(f"A comparison takes one to {MOST} scenarios, and this has {len(chosen)}.")
    calm, calm_banks, common = _measured(study, settings.updated(as_changes(Scenario())), Scenario())
    impacts, banks, warnings = [], [], []
    for scenario in chosen:
        check_targets(scenario, listing(study))
        own = settings.updated(as_changes(scenario) | {"as_of": settings["as_of"]})
        impact, risk, notes = _measured(study, own, scenario, calm)
        if scenario.parameters.get("as_of") not in (None, settings["as_of"]):
            notes.append("Its own as-of date is set aside, so that all are run at one date.")
        notes += scenario.warnings
        moved = False
        if impact and calm:
            impacts.append(impact)
            moved = impact.system_baseline["pd"] != calm.system_baseline["pd"]
            moved |= not impact.baseline["discount"].equals(calm.baseline["discount"])
        if risk and calm_banks:
            banks.append(risk)
            moved |= risk.column(stressed=False) != calm_banks.column()
        if moved:
            notes.append("Its own assumptions change the baseline too, so not all the difference is due to its shocks.")
        warnings += [Concern.of(note).mark(f"{scenario.name}: {note}") for note in notes if note not in common]
    date = next(side.date for side in (calm, calm_banks) if side)
    return Comparison(date, chosen, calm, tuple(impacts), (*warnings, *common), calm_banks, tuple(banks))
