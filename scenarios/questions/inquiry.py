"""What every question starts from: a system, a scenario, and the outcome that is asked about."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis
from ews.arrays import Array
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.institutions.listing import IDENTITY, listing
from ews.parameters import Settings
from ews.parameters.order import check_order
from ews.study.study import Study
from scenarios.engine.batch import Batch
from scenarios.engine.channels import ALL, Channels
from scenarios.engine.funding import SWITCHES, supported
from scenarios.engine.group import Group
from scenarios.engine.outcomes import read
from scenarios.engine.run import State, run, runs
from scenarios.engine.system import System
from scenarios.files import changed_assumptions
from scenarios.notes import banks, listed
from scenarios.notes import system as notes
from scenarios.notes.shocks import told_once
from scenarios.outcomes import BANK_OUTCOMES, MARKED_OUTCOMES, SYSTEM, Subject
from scenarios.scenario import SHOCKS, Scenario, check_targets, from_settings, prepare_scenario

Answer = TypeVar("Answer", covariant=True)
_SCENARIOS = ("scenario", "held", "breaking", "quoted")  # The fields of an answer that may hold one.


def checked_scenario(system: System) -> Scenario:
    """The one that the settings describe, unless its targets are unknown or its parts add up to too much."""
    scenario = from_settings(system.settings)
    if scenario.targeted or scenario.parts:
        check_targets(scenario, listing(system.study))
    if system.banks:
        check_order(system.settings, "securities_day", "loans_day")
    if system.banks and any(system.settings[name] for name in SWITCHES):
        check_targets(supported(system.settings), listing(system.study))
    for group in (system.listed, system.banks):
        if group and scenario.parts:
            system.targets(group).totals(Batch.of(scenario))
    return scenario


@dataclass(frozen=True)
class Inquiry:
    """The `system` follows one group: the listed institutions, or the banks with reports."""

    system: System
    scenario: Scenario

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "Inquiry":
        """About the group that gives the chosen outcome."""
        of_banks = settings["outcome"] in BANK_OUTCOMES
        system = System.of_banks(study, settings) if of_banks else System.of_listed(study, settings)
        return cls(system, checked_scenario(system))

    @property
    def study(self) -> Study:
        return self.system.study

    @property
    def settings(self) -> Settings:
        return self.system.settings

    @property
    def group(self) -> Group:
        return self.system.group

    @property
    def who(self) -> pd.DataFrame:
        return self.group.rows[IDENTITY]

    @property
    def everyone(self) -> str:
        """The group, in words."""
        return banks.who(self.system.banks) if self.system.banks else listed.who(self.study, self.settings)

    @cached_property
    def batch(self) -> Batch:
        """The scenario's own shocks."""
        return Batch.of(self.scenario)

    @cached_property
    def baseline(self) -> Array:
        """The row of `values` with no shock."""
        return self.values(Batch())[0]

    def values(self, batch: Batch, channels: Channels = ALL, task: str = "", outcome: str = "") -> Array:
        """For each scenario, the system's outcome and then each institution's. By default, the chosen outcome."""
        outcome = outcome or self.settings["outcome"]
        return np.concatenate([read(state, outcome) for state in runs(self.system, batch, channels, task)])

    def own_values(self, batch: Batch, channels: Channels = ALL) -> Array:
        """The subject's, for each scenario."""
        return self.values(batch, channels)[:, self.subject.column]

    def run(self, batch: Batch) -> State:
        """For a few scenarios, whose `notes` are wanted too."""
        return run(self.system, batch)

    def own_values_in(self, state: State) -> Array:
        return read(state, self.subject.outcome)[:, self.subject.column]

    @cached_property
    def subject(self) -> Subject:
        outcome = self.settings["outcome"]
        code = self.settings["outcome_for"]
        if not code:
            return Subject(outcome, group=self.everyone)
        codes = self.who["institution"].tolist()
        if code not in codes:
            names = listing(self.study).set_index("institution")["name"]
            if code in names.index:
                raise CannotCompute(f"{names[code]} is left out at this date. {self._absence(code)}")
            raise InputError(f"'outcome_for': the study has no institution {quoted(code)}. {suggestion(code, codes)}")
        place = codes.index(code)
        name = self.who["name"].iloc[place]
        if np.isnan(self.baseline[place + 1]):
            needs = "maturities and yields for the latest quarter" if outcome in MARKED_OUTCOMES else "liquidity items"
            raise CannotCompute(f"{name} has no figure for this outcome at this date: that needs its {needs}.")
        return Subject(outcome, code, name, place + 1, self.everyone)

    def _absence(self, code: str) -> str:
        if self.system.market and self.everyone != SYSTEM and code not in self.study.tables["market_caps"]:
            return "It is unlisted. Choose an outcome of its reports, such as its capital ratio or days of survival."
        return self.group.left_out.set_index("institution")["reason"].get(code, "")

    def largest_multiples(self, names: Iterable[str]) -> dict[str, float]:
        """How far each of these shocks can be scaled before a part, or the parts' sum, leaves its range."""
        parts = (self.scenario, *self.scenario.parts)
        summed = self.system.targets(self.group).totals(self.batch)
        largest = {}
        for name in names:
            everywhere = sum(part.shocks.get(name, 0.0) for part in parts if not part.targeted)
            sizes = np.hstack([everywhere, self.batch.sizes[name][0], summed[name][0]])
            sizes = sizes[np.abs(sizes) > 1e-9]
            bounds = np.where(sizes > 0, SHOCKS[name].high, SHOCKS[name].low)
            largest[name] = float((bounds / sizes).min()) if sizes.size else 1.0
        return largest

    def notes(self, state: State, *own: str) -> tuple[str, ...]:
        """What to know of the first scenario of a run, after the question's `own` notes."""
        return told_once([*own, *notes.on_run(state), *notes.on_data(self.system)])

    def notes_on_many(self, batch: Batch, *own: str) -> tuple[str, ...]:
        """What to know of any of these scenarios."""
        on_shocks = notes.on_shocks(self.system, self.system.shocks(batch.utmost()))
        return told_once([*own, *on_shocks, *notes.on_data(self.system)])


class Question(Protocol[Answer]):
    def __call__(self, study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> Answer: ...


def question(function: Callable[[Inquiry], Answer]) -> Question[Answer]:
    """Give a function of an `Inquiry` the arguments of `stress`, and remember its result as an analysis."""

    @analysis
    def remembered(study: Study, settings: Settings) -> Answer:
        return function(Inquiry.of(study, settings))

    def ask(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> Answer:
        known, settings = prepare_scenario(study, scenario, parameters)
        result: Any = remembered(known, settings)
        # The inquiry knows only the shocks. A scenario that is handed back needs its assumptions to give its figures.
        own = scenario.parameters if scenario else changed_assumptions(settings, study.settings)
        found = {key: part for key in _SCENARIOS if own and (part := getattr(result, key, None))}
        carried = {key: replace(part, parameters=own) for key, part in found.items()}
        return replace(result, **carried) if carried else result

    ask.__name__ = ask.__qualname__ = function.__name__
    ask.__doc__ = function.__doc__
    ask.__module__ = function.__module__
    ask.__annotations__["return"] = function.__annotations__["return"]
    return ask
