"""What every question needs of a system: to run batches of shocks, and to read an outcome from them."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews import progress
from ews.arrays import Array, Values
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.institutions.listing import IDENTITY, listing
from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.study.study import Study
from scenarios.engine.credit import credit_losses, credit_weights
from scenarios.engine.defaults import Defaults
from scenarios.outcomes import Subject
from scenarios.scenario import SHOCKS, Scenario, as_fraction, as_typed, hit_by, institution_shocks

SWEPT_CELLS = 1_000_000  # Scenarios times institutions whose shocks are held at once.


@dataclass(frozen=True)
class Runner(ABC):
    """A system and a scenario, ready to be run with other shocks.

    `shocks` are the scenario's own, as fractions, with one for each row of `targets` or each institution.
    """

    study: Study
    settings: Settings
    base: Any
    scenario: Scenario
    shocks: dict[str, Array]

    @property
    @abstractmethod
    def date(self) -> pd.Timestamp: ...

    @property
    @abstractmethod
    def targets(self) -> pd.DataFrame:
        """The institutions that shocks are given for. One may stand for all who are hit alike."""

    @property
    @abstractmethod
    def group(self) -> str:
        """Who the system is, in words."""

    @property
    @abstractmethod
    def outcomes(self) -> list[str]:
        """Those that it can give."""

    @abstractmethod
    def no_figure(self, outcome: str) -> str:
        """Why an institution of `who` has none."""

    @abstractmethod
    def absence(self, code: str) -> str:
        """Why an institution of the study is not in `who`."""

    @abstractmethod
    def runs(
        self, shocks: Mapping[str, Array], *, capital: Values = 0.0, task: str = "", clear: bool = True, **options: Any
    ) -> Iterator[tuple[dict[str, Array], Any]]:
        """The inputs and the outcome for one piece of the batch after another.

        `shocks` are fractions that take the place of the scenario's: a row a scenario, and one column or a
        column a target. Without `clear`, no debts between banks go unpaid. `options` are those of `run_chain`.
        """

    @abstractmethod
    def read(self, outcome: str, shocks: Mapping[str, Array], run: Any) -> Array:
        """An outcome for each scenario: the system's in the first column, and then each institution's."""

    @abstractmethod
    def spiral_warnings(self, run: Any) -> list[str]:
        """For the first scenario of a run."""

    @abstractmethod
    def reliance_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        """What these shocks fall on that is assumed, and what they cannot reach."""

    @abstractmethod
    def default_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        """What the losses on failed banks rest on, under the first of these shocks."""

    @functools.cached_property
    def defaults(self) -> Defaults | None:
        return Defaults.among(self.study, self.settings, self.base.rows, self.base.columns.get("complete"))

    @property
    def who(self) -> pd.DataFrame:
        return self.base.rows[IDENTITY]

    @property
    def calm(self) -> dict[str, Array]:
        return {name: np.zeros_like(sizes) for name, sizes in self.shocks.items()}

    def for_each(self, sizes: Array) -> Array:
        """Sizes by target as sizes by institution, or as one for all."""
        return sizes

    @functools.cached_property
    def subject(self) -> Subject:
        outcome, code = self.settings["outcome"], self.settings["outcome_for"]
        if not code:
            return Subject(outcome, group=self.group)
        codes = self.who["institution"].tolist()
        if code not in codes:
            names = listing(self.study).set_index("institution")["name"]
            if code in names.index:
                raise CannotCompute(f"{names[code]} is left out at this date. {self.absence(code)}")
            raise InputError(f"'outcome_for': the study has no institution {quoted(code)}. {suggestion(code, codes)}")
        subject = Subject(outcome, code, self.who["name"].iloc[codes.index(code)], codes.index(code) + 1, self.group)
        if np.isnan(self.values(self.calm, outcome)[0, subject.column]):
            raise CannotCompute(f"{subject.name} {self.no_figure(outcome)}")
        return subject

    def values(self, shocks: Mapping[str, Array], outcome: str = "", **options: Any) -> Array:
        """As `read`, for a whole batch, and by default for the chosen outcome. `options` are those of `runs`."""
        outcome = outcome or self.settings["outcome"]
        return np.concatenate([self.read(outcome, *run) for run in self.runs(shocks, **options)])

    def on_top(self, held: Scenario, sizes: Mapping[str, Values]) -> dict[str, Array]:
        """A batch in which these sizes, as typed and one a scenario, hit `held`'s targets on top of its shocks."""
        others, hit = institution_shocks(held, self.targets), hit_by(held, self.targets)
        columns = {name: np.reshape(size, (-1, 1)) for name, size in sizes.items()}
        batch = {name: as_fraction(name, as_typed(name, others[name]) + size * hit) for name, size in columns.items()}
        if "credit_loss" in batch:
            whom = self.study, self.settings, self.base.rows, held
            added = as_fraction("credit_loss", columns["credit_loss"]) * credit_weights(*whom)
            batch["credit_loss"] = credit_losses(*whom) + added
        return batch

    def sweep(self, held: Scenario, sizes: Mapping[str, Array], task: str) -> Iterator[tuple[dict[str, Array], Any]]:
        """The `runs` of a long batch `on_top` of a scenario."""
        count, step = max(map(len, sizes.values())), max(1, SWEPT_CELLS // len(self.who))
        done = 0
        for start in range(0, count, step):
            some = {name: size[start : start + step] for name, size in sizes.items()}
            for shocks, run in self.runs(self.on_top(held, some)):
                yield shocks, run
                done += max(map(len, shocks.values()))
                progress.report(task, done, count)

    def largest_multiples(self, names: Iterable[str]) -> dict[str, float]:
        """How far each of these shocks can be scaled before a part, or the parts' sum, leaves its range."""
        parts, summed = (self.scenario, *self.scenario.parts), institution_shocks(self.scenario, self.targets)
        largest = {}
        for name in names:
            everywhere = sum(part.shocks.get(name, 0.0) for part in parts if not part.targeted)
            sizes = np.array([everywhere, *(p.shocks.get(name, 0.0) for p in parts), *as_typed(name, summed[name])])
            sizes = sizes[np.abs(sizes) > 1e-9]
            bounds = np.where(sizes > 0, SHOCKS[name].high, SHOCKS[name].low)
            largest[name] = float((bounds / sizes).min()) if sizes.size else 1.0
        return largest

    def scaled(self, multiples: Array, largest: Mapping[str, float]) -> dict[str, Array]:
        """A batch of the shocks in `largest` at these multiples, each up to its largest."""
        return {name: np.minimum(multiples, most)[:, None] * self.shocks[name] for name, most in largest.items()}

    def at_own_multiples(self, columns: Array, multiples: Array, largest: Mapping[str, float]) -> Array:
        """The outcome of each of these columns of `values`, with the whole scenario at a multiple of its own."""
        distinct, place = np.unique(multiples, return_inverse=True)
        return self.values(self.scaled(distinct, largest), must_settle=False)[place, columns]

    def cost_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        """How much of the subject's figure, under the first of these shocks, is the assumed cost of capital."""
        if not (self.shocks | dict(shocks))["haircut"].any():
            return []
        free = replace(self, settings=self.settings.updated({"capital_cost": 0}))
        value, without = (one.values(shocks, must_settle=False)[0, self.subject.column] for one in (self, free))
        return cost_warnings(self.settings, self.subject, value, without)

    def cautions(self, shocks: Mapping[str, Array]) -> list[str]:
        """What to know of the figures under these shocks, besides the baseline's warnings."""
        _, run = next(self.runs(shocks))
        told = (self.cost_warnings(shocks), self.reliance_warnings(shocks), self.default_warnings(shocks))
        return [*self.spiral_warnings(run), *(text for texts in told for text in texts)]


def cost_warnings(settings: Settings, subject: Subject, value: float, without: float) -> list[str]:
    """`without` is the subject's figure with no cost of capital.

    A part that is under a hundredth of the figure, or too small to print, goes untold.
    """
    unseen = max(abs(value), abs(without)) < 5e-5 or subject.text(value) == subject.text(without)
    if unseen or abs(value - without) <= 0.01 * abs(value):
        return []
    return [
        Concern.MODEL.mark(
            f"{subject.described}: the assumed cost of capital ({setting('capital_cost', settings['capital_cost'])}) "
            f"takes it from {subject.text(without)} to {subject.text(value)}."
        )
    ]
