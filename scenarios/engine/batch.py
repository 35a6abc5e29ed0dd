"""Many scenarios at once, and how their shocks fall on each institution."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ews.arrays import Array, Values
from ews.institutions.listing import IDENTITY
from ews.institutions.reports import latest_reports
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.scenario import SHOCKS, Scenario, as_fraction, check_total, hit_by

EVERYONE = Scenario()
SUPPORT = ("capital_added", "haircut_relief")  # Levers that are given like shocks, in percent.


@dataclass(frozen=True)
class Batch:
    """`sizes` has, for each shock in use, a row a scenario and a column a part, in the units that people type.

    One row serves every scenario. The `parts` only say whom each column hits.
    """

    parts: tuple[Scenario, ...] = ()
    sizes: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, scenario: Scenario) -> "Batch":
        parts = (scenario, *scenario.parts)
        return cls(parts, {n: np.array([[part.shocks.get(n, 0.0) for part in parts]]) for n in scenario.shock_names})

    def __len__(self) -> int:
        return max(map(len, self.sizes.values()), default=1)

    def __getitem__(self, rows: slice) -> "Batch":
        return replace(self, sizes={name: size if len(size) == 1 else size[rows] for name, size in self.sizes.items()})

    def scaled(self, multiples: Mapping[str, Values]) -> "Batch":
        """These shocks times their multiples, one a scenario. The others stay."""
        grown = {name: np.reshape(multiple, (-1, 1)) * self.sizes[name] for name, multiple in multiples.items()}
        return replace(self, sizes={**self.sizes, **grown})

    def grown(self, multiples: Array, largest: Mapping[str, float]) -> "Batch":
        """The shocks in `largest` at these multiples, each up to its largest."""
        return self.scaled({name: np.minimum(multiples, most) for name, most in largest.items()})

    def without(self, *names: str) -> "Batch":
        return replace(self, sizes={name: size for name, size in self.sizes.items() if name not in names})

    def plus(self, whom: Scenario, sizes: Mapping[str, Values]) -> "Batch":
        """With a further part, whose sizes are one a scenario and hit the targets of `whom`."""
        joined = {}
        for name in {**self.sizes, **sizes}:
            old = self.sizes.get(name, np.zeros((1, len(self.parts))))
            new = np.reshape(sizes.get(name, 0.0), (-1, 1))
            count = max(len(old), len(new))
            joined[name] = np.hstack([np.broadcast_to(size, (count, size.shape[1])) for size in (old, new)])
        return Batch((*self.parts, whom), joined)

    def utmost(self) -> "Batch":
        """One scenario, with each shock where it is furthest from zero."""
        furthest = {name: np.abs(size).argmax(axis=0, keepdims=True) for name, size in self.sizes.items()}
        return replace(self, sizes={name: np.take_along_axis(self.sizes[name], at, 0) for name, at in furthest.items()})


def loan_shares(rows: pd.DataFrame) -> Array:
    """Reported loans over total assets, or NaN."""
    loans = rows.reindex(columns=["loans"])["loans"].astype(float)
    return (loans.where(loans >= 0) / rows["total_assets"]).to_numpy()


class Targets:
    """Institutions that shocks are aimed at."""

    def __init__(self, study: Study, settings: Settings, rows: pd.DataFrame) -> None:
        self._study = study
        self._settings = settings
        self._rows = rows
        self._weights: dict[tuple[object, ...], Array] = {}

    def shocks(self, batch: Batch) -> dict[str, Array]:
        """Every shock and support as a fraction: a row a scenario, and a column an institution or one for all."""
        shocks = dict.fromkeys((*SHOCKS, *SUPPORT), np.zeros((1, 1)))
        for name, sizes in batch.sizes.items():
            if name == "credit_loss":
                shocks[name] = self._summed(batch, as_fraction(name, sizes), by_loans=True)
            elif name in SUPPORT:
                shocks[name] = self._summed(batch, sizes) / 100
            else:
                shocks[name] = as_fraction(name, self._summed(batch, sizes))
        shocks["haircut"] = np.maximum(shocks["haircut"] - shocks["haircut_relief"], 0)
        return shocks

    def totals(self, batch: Batch) -> dict[str, Array]:
        """Each shock in use as people type it, summed over the parts that hit each institution, and within range."""
        totals = {name: self._summed(batch, sizes) for name, sizes in batch.sizes.items()}
        for name, total in totals.items():
            check_total(name, total)
        return totals

    def _summed(self, batch: Batch, sizes: Array, by_loans: bool = False) -> Array:
        total = np.zeros((len(sizes), 1))
        for part, column in zip(batch.parts, sizes.T, strict=True):
            if column.any():
                key = (*part.sectors, "", *part.institutions, by_loans)
                if key not in self._weights:
                    self._weights[key] = self._credit_weights(part) if by_loans else self._hit(part)
                total = total + column[:, None] * self._weights[key]
        return total

    def _hit(self, part: Scenario) -> Array:
        return hit_by(part, self._rows) if part.targeted else np.ones(1)

    def _credit_weights(self, part: Scenario) -> Array:
        """The share of its assets that each loses, when those hit lose all theirs in proportion to their loans.

        One that reports no loans bears its own. Lenders outside these rows count, so that every model agrees.
        """
        shares = loan_shares(self._rows)
        if np.isnan(shares).all():
            return self._hit(part)
        columns = [*IDENTITY, "total_assets", "loans"]
        reported = latest_reports(self._study, self._settings).institutions
        everyone = pd.concat([reported[columns], self._rows[columns]]).drop_duplicates("institution")
        lenders = everyone[hit_by(part, everyone) & (everyone["loans"] >= 0)]
        loans = lenders["loans"].sum()
        rate_on_loans = lenders["total_assets"].sum() / loans if loans else 0.0
        return self._hit(part) * np.where(np.isnan(shares), 1.0, shares * rate_on_loans)
