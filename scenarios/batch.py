"""Many scenarios at once, in bounded memory, and the outcomes that are read from them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import Parameters, analysis
from ews.arrays import Array, Values
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError, MissingTable
from ews.institutions.listing import listing
from ews.parameters import Settings
from ews.study.study import Study
from ews.text import MOST_NAMED, some
from scenarios.bank_runner import BankRunner
from scenarios.engine.banks import takes_part
from scenarios.engine.chain import Outcome, run_chain
from scenarios.engine.credit import shocks_to
from scenarios.engine.funding import sale_cap_reached
from scenarios.engine.lcr import stressed_lcr
from scenarios.engine.listed import Baseline, baseline
from scenarios.files import changed_assumptions
from scenarios.outcomes import BANK_OUTCOMES, COUNTS, LCR_OUTCOMES, SHARES, SYSTEM, weighted_mean
from scenarios.reliance import reliance_warnings
from scenarios.runner import Runner
from scenarios.scenario import (
    SHOCKS,
    Scenario,
    check_targets,
    from_settings,
    prepare_scenario,
)

CELLS = 16_384  # Scenarios times institutions in one run of the chain.
Result = TypeVar("Result", covariant=True)


@dataclass(frozen=True)
class ShockRunner(Runner):
    """The listed institutions, through the market chain."""

    base: Baseline

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "ShockRunner":
        scenario = from_settings(settings)
        check_targets(scenario, listing(study))
        base = baseline(study, settings)
        return cls(study, settings, base, scenario, shocks_to(study, settings, base.rows, scenario))

    @property
    def date(self) -> pd.Timestamp:
        return self.base.calibration.date

    @property
    def targets(self) -> pd.DataFrame:
        return self.who

    @property
    def group(self) -> str:
        return self.base.group

    @property
    def outcomes(self) -> list[str]:
        lcr = stressed_lcr(self.study, self.settings, self.base, {n: s[None] for n, s in self.calm.items()})
        covered = lcr is not None and not np.isnan(lcr).all()
        return [name for name in (*SHARES, *COUNTS) if covered or name not in LCR_OUTCOMES]

    def no_figure(self, outcome: str) -> str:
        return "has no liquidity items at this date, so it has no LCR."

    def absence(self, code: str) -> str:
        reasons = self.base.calibration.left_out.set_index("institution")["reason"]
        if code in self.study.tables["market_caps"] or self.group == SYSTEM:
            return reasons.get(code, "")
        return "It is unlisted. Choose an outcome of its reports, such as capital_ratio or survival_days."

    def runs(
        self, shocks: Mapping[str, Array], *, capital: Values = 0.0, task: str = "", clear: bool = True, **options: Any
    ) -> Iterator[tuple[dict[str, Array], Outcome]]:
        size = len(self.base.rows)
        *arrays, added = np.broadcast_arrays(*map(np.atleast_2d, (self.shocks | dict(shocks)).values()), capital)
        count, step = len(added), max(1, CELLS // size)
        for start in range(0, count, step):
            rows = slice(start, start + step)
            piece = {name: array[rows] for name, array in zip(self.shocks, arrays, strict=True)}
            run = run_chain(self.base, piece, self.settings, capital=added[rows], **options)
            if clear and self.defaults:
                run = self.defaults.after_chain(self.base, piece, self.settings, run, capital=added[rows], **options)
            yield piece, run
            if task:
                progress.report(task, min(start + step, count), count)

    def read(self, outcome: str, shocks: Mapping[str, Array], run: Outcome) -> Array:
        base, weights = self.base, self.base["total_liabilities"]
        if outcome in LCR_OUTCOMES:
            each = stressed_lcr(self.study, self.settings, base, shocks)
            if each is None:
                raise MissingTable("The liquidity coverage ratio", "liquidity_items")
            if np.isnan(each).all():
                raise CannotCompute("No institution has liquidity items at this date, so there is no LCR.")
            if outcome == "lcr_breaches":
                each = np.where(np.isnan(each), np.nan, each < self.settings.fraction("lcr_minimum"))
        elif outcome == "loss":
            each, weights = base["asset_value"] * run.lost / base["market_cap"], base["market_cap"]
        elif outcome == "discount":
            each, weights = run.discount, np.ones_like(weights)
        elif outcome == "institutions":
            each = run.pd >= self.settings.fraction("distress_pd")
        else:
            each = {"pd": run.pd, "spirals": run.spiral, "buffers_exhausted": run.buffer_exhausted}[outcome]
        system = np.nansum(each, axis=1) if outcome in COUNTS else weighted_mean(each, weights)
        return np.column_stack([system, each]).astype(float)

    def reliance_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        warnings = reliance_warnings(self.base, self.settings, self.shocks | dict(shocks))
        partial = f"This outcome covers only {self.group}. For unlisted banks, choose one such as 'banks_sunk'."
        return warnings + [Concern.MODEL.mark(partial)] * (self.group != SYSTEM and not self.subject.institution)

    def default_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        first = {name: np.atleast_2d(sizes)[:1] for name, sizes in (self.shocks | dict(shocks)).items()}
        return self.defaults.chain_warnings(self.base, first, self.settings) if self.defaults else []

    def spiral_warnings(self, run: Outcome) -> list[str]:
        return spiral_warnings(self.base, self.settings, run)


def runner_for(study: Study, settings: Settings) -> Runner:
    """The one that gives the chosen outcome."""
    return (BankRunner if settings["outcome"] in BANK_OUTCOMES else ShockRunner).of(study, settings)


def runners(study: Study, settings: Settings) -> list[Runner]:
    """The market chain's and the cash ladder's, or the one that the study can give."""
    if not takes_part(study, settings):
        return [ShockRunner.of(study, settings)]
    found: list[Runner] = []
    with suppress(MissingTable, CannotCompute):
        found.append(ShockRunner.of(study, settings))
    return [*found, BankRunner.of(study, settings)]


def spiral_warnings(base: Baseline, settings: Settings, run: Outcome) -> list[str]:
    """For the first scenario of a run."""
    driven = sale_cap_reached(run.discount[0], settings) & ~sale_cap_reached(base["discount"], settings)
    flags = {
        "In a liquidity spiral, so their figures show a direction, not a size": run.spiral[0],
        "At the worst sale discount with nothing sold, so any sale would start a spiral": driven & ~run.spiral[0],
    }
    return [
        Concern.SPIRAL.mark(f"{text}: {some(base.rows['name'][flag], MOST_NAMED)}.")
        for text, flag in flags.items()
        if flag.any()
    ]


class Question(Protocol[Result]):
    def __call__(self, study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> Result: ...


def question(function: Callable[[Runner], Result]) -> Question[Result]:
    """Give a function of a `Runner` the arguments of `stress`, and remember its result as an analysis."""

    @analysis
    def remembered(study: Study, settings: Settings) -> Result:
        return function(runner_for(study, settings))

    def ask(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> Result:
        known, settings = prepare_scenario(study, scenario, parameters)
        result: Any = remembered(known, settings)
        # The runner knows only the shocks. A scenario that is handed back needs its assumptions to give its figures.
        own = scenario.parameters if scenario else changed_assumptions(settings, study.settings)
        found = {key: part for key in ("scenario", "held", "breaking") if own and (part := getattr(result, key, None))}
        carried = {key: replace(part, parameters=own) for key, part in found.items()}
        return replace(result, **carried) if carried else result

    ask.__name__ = ask.__qualname__ = function.__name__
    ask.__doc__, ask.__module__ = function.__doc__, function.__module__
    ask.__annotations__["return"] = function.__annotations__["return"]
    return ask


def stress_batch(study: Study, shocks: Mapping[str, Any] | pd.DataFrame, parameters: Parameters = None) -> pd.DataFrame:
    """The system's outcomes, a row a scenario. `shocks` has a column of sizes for each shock, and they hit everyone.

    Parameters: `shocks`.
    Returns: a table with a column for each outcome.
    Source: docs/scenarios.md.
    """
    study, settings = prepare_scenario(study, Scenario(), parameters)
    try:
        table = pd.DataFrame(shocks).astype(float)
    except (ValueError, TypeError):
        raise InputError("Give each shock a list of numbers, all of the same length.") from None
    if table.empty:
        raise InputError("The batch holds no scenario. Give at least one shock a list of sizes.")
    for extreme in (table.min(skipna=False), table.max(skipna=False)):
        Scenario(extreme.to_dict())  # Refuses an unknown name, and a size out of range.
    sizes = {name: table[name].to_numpy() for name in SHOCKS if name in table}
    sides = []
    for runner in runners(study, settings):
        outcomes = runner.outcomes
        pieces = [
            np.column_stack([runner.read(outcome, *run)[:, 0] for outcome in outcomes])
            for run in runner.sweep(Scenario(), sizes, "Running scenarios")
        ]
        sides.append(pd.DataFrame(np.concatenate(pieces), index=table.index, columns=outcomes))
    return pd.concat(sides, axis=1)
