"""Batches of scenarios through the cash ladder, for thousands of banks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ews import progress
from ews.arrays import Array, Values
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.books import largest as largest_banks
from ews.institutions.books import slight
from ews.institutions.discount import liquidity_discount
from ews.institutions.listing import listing
from ews.parameters import REGISTRY, Settings
from ews.study.study import Study
from ews.text import counted, listed
from scenarios.engine.banks import Banks, assumed_funding, banks
from scenarios.engine.chain import run_chain
from scenarios.engine.credit import beyond_loans, credit_losses
from scenarios.engine.defaults import Defaults
from scenarios.engine.funding import CASH_SHOCKS, FUNDING, REACHED_BY, SWITCHES, UNINSURED_SHOCKS, supported
from scenarios.engine.ladder import Ladder, run_ladder
from scenarios.outcomes import BANK_COUNTS, BANK_OUTCOMES, MARKED_OUTCOMES, MONEY, weighted_mean
from scenarios.runner import Runner
from scenarios.scenario import SHOCKS, check_targets, from_settings, hit_by, institution_shocks

CELLS = 32_768  # Scenarios times banks in one run of the ladder, or of the listed banks' chain.
MOST_MULTIPLES = 100  # At which a step of the reverse test clears the network. Each lender would ask for its own.
_OF_LADDER = {"banks_sunk": "sunk", "banks_insolvent": "insolvent", "survival_days": "survival_days"}
NOTHING_SOLD = (
    "No shock calls for cash, so nothing is sold, and losses from rates stay unrealised: they move only marked "
    "capital and the number of banks under water. Add a run to see them in capital and survival."
)


@dataclass(frozen=True)
class BankRunner(Runner):
    """Banks that are hit alike share a target, so that a batch takes no room for each bank until it is run.

    `target_of` has each bank's, and `first` each target's first bank.
    """

    base: Banks
    target_of: Array
    first: Array

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "BankRunner":
        scenario, base = from_settings(settings), banks(study, settings)
        parts = [part for part in (scenario, *scenario.parts) if part.targeted]
        if parts:
            check_targets(scenario, listing(study))
        if any(settings[name] for name in SWITCHES):
            check_targets(supported(settings), listing(study))
        hits = sum((hit_by(part, base.rows) * 2**bit for bit, part in enumerate(parts)), np.zeros(len(base.rows), int))
        target_of = pd.factorize(hits)[0]
        first = np.unique(target_of, return_index=True)[1]
        shocks = institution_shocks(scenario, base.rows.iloc[first if parts else slice(1)])
        if "credit_loss" in scenario.shock_names:
            shocks["credit_loss"] = credit_losses(study, settings, base.rows, scenario)
        return cls(study, settings, base, scenario, shocks, target_of, first)

    @property
    def date(self) -> pd.Timestamp:
        return self.base.date

    @property
    def targets(self) -> pd.DataFrame:
        return self.who.iloc[self.first]

    @property
    def group(self) -> str:
        return f"the {counted(int(self.base['complete'].sum()), 'bank')} with reports"

    @property
    def outcomes(self) -> list[str]:
        return [name for name in BANK_OUTCOMES if name not in MARKED_OUTCOMES or self.base["marked"].any()]

    @property
    def unreached(self) -> tuple[str, ...]:
        """The scenario's shocks that the study's data carry to no bank."""
        base, complete = self.base, self.base["complete"]
        uninsured = not np.isnan(base["uninsured_deposits"][complete]).all()
        felt = {
            "rates": base.rows["has_maturities"].any(),
            "uninsured_runoff": uninsured,
            "loss_runoff": uninsured and base["marked"].any(),
            **dict.fromkeys(("volatility", "equity"), base.market is not None),
        }
        return tuple(name for name in self.scenario.shock_names if not felt.get(name, True))

    def no_figure(self, outcome: str) -> str:
        needs = "maturities and yields" if outcome in MARKED_OUTCOMES else "cash, securities and tier 1"
        return f"has no figure for this outcome, which needs its {needs} for the latest quarter."

    def absence(self, code: str) -> str:
        return self.base.left_out.set_index("institution")["reason"].get(code, "")

    def for_each(self, sizes: Array) -> Array:
        return sizes if sizes.shape[-1] in (1, len(self.target_of)) else sizes[..., self.target_of]

    def _of_listed(self, sizes: Array) -> Array:
        places = self.base.listed if sizes.shape[-1] == len(self.target_of) else self.target_of[self.base.listed]
        return sizes[:, places] if sizes.shape[-1] > 1 else sizes.repeat(len(places), axis=1)

    def _listed_discounts(self, shocks: Mapping[str, Array], capital: Array, **options: Any) -> Array:
        """From the market chain, with its fire sales. As in the ladder, the buffer goes first whatever `sales` says."""
        if self.base.market is None:
            return np.zeros((1, 0))
        own = {name: self._of_listed(sizes) for name, sizes in shocks.items()}
        options |= {"capital": self._of_listed(capital), "sales": "buffer_first"}
        return run_chain(self.base.market, own, self.settings, **options).discount

    @cached_property
    def _spreads(self) -> tuple[Array, Array]:
        return np.unique(self.base["spread"], return_inverse=True)

    def _ladder(self, shocks: Mapping[str, Array], of_listed: Array, **options: Any) -> Ladder:
        settings, (spreads, place) = self.settings, self._spreads
        added = shocks["funding_spread"] + settings.fraction("capital_cost") * shocks["haircut"]
        cap = settings.fraction("discount_cap")
        if added.shape[1] == 1:
            discount = liquidity_discount(spreads + added, cap)[:, place]
        else:
            discount = liquidity_discount(spreads[place] + added, cap)
        discount = np.broadcast_to(discount, (max(len(discount), len(of_listed)), len(place))).copy()
        discount[:, self.base.listed] = of_listed
        return run_ladder(self.base.columns, self.base.bonds, shocks, discount, settings, **options)

    def runs(
        self, shocks: Mapping[str, Array], *, capital: Values = 0.0, task: str = "", clear: bool = True, **options: Any
    ) -> Iterator[tuple[dict[str, Array], Ladder]]:
        def part(sizes: Array, start: int, count: int) -> Array:
            return sizes if len(sizes) == 1 else sizes[start : start + count]

        batch = {name: np.atleast_2d(sizes) for name, sizes in (self.shocks | dict(shocks)).items()}
        added, at_a_loss = np.atleast_2d(capital), options.get("sellers") != "nobody"
        count, step = max(map(len, (added, *batch.values()))), max(1, CELLS // len(self.target_of))
        stride = step * max(1, CELLS // max(1, len(self.base.listed)) // step)  # The chain takes many pieces at once.
        for start in range(0, count, step):
            if start % stride == 0:
                many = {name: part(sizes, start, stride) for name, sizes in batch.items()}
                of_listed = self._listed_discounts(many, part(added, start, stride), **options)
            piece = {name: self.for_each(part(sizes, start, step)) for name, sizes in batch.items()}
            discounts, new = part(of_listed, start % stride, step), part(added, start, step)
            run = self._ladder(piece, discounts, capital=new, at_a_loss=at_a_loss)
            yield piece, self.defaults.after_ladder(run) if clear and self.defaults else run
            if task:
                progress.report(task, min(start + step, count), count)

    def each(self, outcome: str, run: Ladder) -> Array:
        """Every bank's figure, or NaN."""
        if outcome in MARKED_OUTCOMES:
            if not self.base["marked"].any():
                raise CannotCompute("Marked capital needs the tables 'maturities' and 'yields' for the latest quarter.")
            figures = run.marked_capital
            return figures if outcome == "marked_capital" else np.where(np.isnan(figures), np.nan, figures < 0)
        if outcome == "capital_ratio":
            figures = run.capital / self.base["total_assets"]
        elif outcome in (MONEY, "banks_below_minimum"):
            figures = run.shortfall if outcome == MONEY else run.shortfall > 0
        else:
            figures = getattr(run, _OF_LADDER[outcome])
        return np.where(self.base["complete"], figures, np.nan)

    def read(self, outcome: str, shocks: Mapping[str, Array], run: Ladder) -> Array:
        """The system's counts and shortfall are sums. Its ratios and days are weighted by total assets."""
        each = self.each(outcome, run)
        if outcome in (*BANK_COUNTS, MONEY):
            system = np.nansum(each, axis=1)
        else:  # Rounded, so that 30 days for everyone is not a hair under 30.
            system = weighted_mean(each, self.base["total_assets"]).round(12)
        return np.column_stack([system, each])

    def at_own_multiples(self, columns: Array, multiples: Array, largest: Mapping[str, float]) -> Array:
        """One run of the ladder serves every bank. Only a listed one needs a run of the chain to itself."""
        own, system = np.zeros(len(self.target_of)), columns == 0
        if self.defaults:  # So that the subject's answer is exact, however many banks there are.
            system |= columns == self.subject.column
        own[columns[~system] - 1] = multiples[~system]
        held = {name: sizes[None] for name, sizes in self.shocks.items()}
        of_listed = np.zeros((1, len(self.base.listed)))
        asked = np.flatnonzero(np.isin(self.base.listed, columns - 1))
        step = max(1, CELLS // max(1, len(self.base.listed)))
        for some in (asked[start : start + step] for start in range(0, len(asked), step)):
            distinct, place = np.unique(own[self.base.listed[some]], return_inverse=True)
            found = self._listed_discounts(held | self.scaled(distinct, largest), np.zeros((1, 1)), must_settle=False)
            of_listed[0, some] = found[place, some]
        shocks = {name: self.for_each(sizes) for name, sizes in held.items()}
        shocks |= {name: np.minimum(own, most) * shocks[name] for name, most in largest.items()}
        run = self._ladder(shocks, of_listed)
        if self.defaults:
            run = replace(run, before_sales=run.before_sales - self._default_losses(self.defaults, own, largest))
        values = self.each(self.settings["outcome"], run)[0, columns - 1]
        if system.any():
            values[system] = super().at_own_multiples(columns[system], multiples[system], largest)
        return values

    def _default_losses(self, defaults: Defaults, own: Array, largest: Mapping[str, float]) -> Array:
        """What each bank loses on others if all are at its multiple, or at the next of `MOST_MULTIPLES` above it."""
        tried = np.unique(own[defaults.lenders])
        tried = tried[np.unique(np.linspace(0, len(tried) - 1, MOST_MULTIPLES).round().astype(int))]
        runs = self.runs(self.scaled(tried, largest), clear=False, must_settle=False)
        lost = np.concatenate([self.base["tier1_capital"] - run.capital for _, run in runs])
        place = np.searchsorted(tried, own).clip(max=len(lost) - 1)
        return defaults.losses(lost, self.settings)[place, np.arange(len(own))]

    def default_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        if not self.defaults:
            return []
        _, run = next(self.runs(shocks, clear=False))
        return self.defaults.warnings(self.base["tier1_capital"] - run.capital, self.settings, "Capital and survival")

    def spiral_warnings(self, run: Ladder) -> list[str]:
        if not (flag := run.spiral[0]).any():
            return []
        text = "Loans are sold at the worst discount, so figures show a direction, not a size, for"
        spared = (self.base["complete"].sum() > len(self.base.listed)) and not np.delete(flag, self.base.listed).any()
        unlike = " Fire sales reach only listed banks, so unlisted ones may look safer than they are." * bool(spared)
        return [Concern.SPIRAL.mark(f"{text} {largest_banks(self.base.rows, flag)}.{unlike}")]

    def reliance_warnings(self, shocks: Mapping[str, Array]) -> list[str]:
        base, complete = self.base, self.base["complete"]
        batch = self.shocks | dict(shocks)
        hit = {
            name: self.for_each(np.abs(np.atleast_2d(sizes)).max(axis=0) > 0) & complete
            for name, sizes in batch.items()
        }

        def reached(*names: str) -> Array:
            return np.any([hit[name] for name in names], axis=0)

        blind = {
            "Uninsured deposits are not reported, so no run of them reaches": reached(*UNINSURED_SHOCKS)
            & np.isnan(base["uninsured_deposits"]),
            "With no maturities, the move in rates does not reach": hit["rates"]
            & ~base.rows["has_maturities"].to_numpy(bool)
            & (base["securities"] + base["loans"] > 0),
        }
        warnings = [
            (Concern.ODDITY if slight(base.rows, flag) else Concern.DATA).mark(
                f"{text} {largest_banks(base.rows, flag)}. An unchanged figure is no sign of safety."
            )
            for text, flag in blind.items()
            if flag.any()
        ]
        if hit["rates"].any() and base["marked"].any() and not reached(*CASH_SHOCKS).any():
            warnings.append(Concern.MODEL.mark(NOTHING_SOLD))
        if market := [SHOCKS[name].label.lower() for name in ("volatility", "equity") if hit[name].any()]:
            reach = (
                "do not reach banks' capital and survival in this study"
                if base.market is None
                else "reach banks' capital and survival only through the discount at which listed banks sell loans"
            )
            warnings.append(Concern.MODEL.mark(f"Shocks to markets ({listed(market)}) {reach}."))
        warnings += beyond_loans(base.rows, self.for_each(batch["credit_loss"]))
        relied = [
            text
            for item in FUNDING
            for text in assumed_funding(
                base, item, reached(*REACHED_BY[item]) & base.funding.assumed[item].to_numpy() & (base[item] > 0)
            )
        ]
        if relied:
            text = f"In the cash ladder, these shocks fall on figures that are assumed, not reported: {listed(relied)}."
            warnings.append(Concern.ASSUMED.mark(text))
        if on := [REGISTRY[name].label.lower() for name in SWITCHES if base[name].any()]:
            text = f"These figures count on support for {supported(self.settings).whom}: {listed(on)}."
            warnings.append(Concern.ASSUMED.mark(text))
        return warnings
