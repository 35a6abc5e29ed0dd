"""The index once shocks to its indicators have lasted a month. Each indicator is ranked on its unshocked history.

The correlations' own filter runs over a month of the shocked readings, and over one of today's. The difference between
the two indices is added to today's. That alone could fall as a shock grows, since a segment that passes its median
before the others moves against them. So a shock counts as the worst of itself and all smaller ones, on a grid.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import quoted
from ews.parameters import Settings
from ews.stress_index.correlation import filter_ahead
from ews.stress_index.index import stress_index
from ews.stress_index.inputs import index_inputs
from ews.study.study import Study

if TYPE_CHECKING:
    from scipy.interpolate import RegularGridInterpolator

MONTH_DAYS = 21
# What a shock of 100% adds to an indicator of this value. Those that add a constant take it to be in percent.
RULES: dict[str, Callable[[float], float]] = {
    "volatility": lambda value: value,
    "rates": lambda _: 100,
    "funding_spread": lambda _: 100,
}
_GRID_STEPS = {1: 400, 2: 100, 3: 24}  # For each shock, by the number of shocks that the indicators follow.


@dataclass(frozen=True)
class _Indicator:
    """`value` and the sorted `history` are signed so that higher is more stressed. `share` is of its segment.

    `slope` is what a shock of 100% adds to `value`.
    """

    name: str
    segment: int
    share: float
    value: float
    slope: float
    history: Array
    moves_with: str | None

    def rank(self, shocks: Mapping[str, Any]) -> Any:
        value = self.value + self.slope * shocks.get(self.moves_with or "", 0.0)
        return self.history.searchsorted(value, side="right") / len(self.history)


@dataclass(frozen=True)
class LatestDay:
    """All that a scenario needs of the index. The grid is filled once, and a shock then costs a few searches."""

    today: float
    indicators: tuple[_Indicator, ...]
    weights: Array
    correlations_after: Callable[[Array], Array]
    warnings: tuple[str, ...]
    _grids: dict[tuple[int, ...], "RegularGridInterpolator"] = field(default_factory=dict)

    @cached_property
    def _followed(self) -> list[str]:
        return sorted({indicator.moves_with or "" for indicator in self.indicators if indicator.slope})

    def level(self, shocks: Mapping[str, float]) -> float:
        """The index after these market-wide shocks, which are fractions. Without any it is today's."""
        sizes = [shocks.get(name, 0.0) for name in self._followed]
        if not any(sizes):
            return self.today
        directions = tuple(-1 if size < 0 else 1 for size in sizes)
        if directions not in self._grids:
            self._grids[directions] = self._grid(directions)
        return self._grids[directions](list(map(self._distance, self._followed, sizes))).item()

    def _sub_indices(self, shocks: Mapping[str, Any], cases: int) -> Array:
        levels = np.zeros((len(self.weights), cases))
        for indicator in self.indicators:
            levels[indicator.segment] += indicator.share * indicator.rank(shocks)
        return levels

    def _moved(self, shock: str) -> list[_Indicator]:
        return [one for one in self.indicators if one.moves_with == shock and one.slope]

    def _distance(self, shock: str, size: Any) -> Any:
        """How far a shock moves its indicators' ranks. The index is smooth in this, and not in the shock's size."""
        return sum(one.share * abs(one.rank({shock: size}) - one.rank({})) for one in self._moved(shock))

    def _axis(self, shock: str, direction: int) -> tuple[Array, Array]:
        """The sizes at which a shock is tried, from nothing to past every record, and the distance of each."""
        passes = direction * np.concatenate([(one.history - one.value) / one.slope for one in self._moved(shock)])
        passes = np.append(passes[passes > 0], 0)
        spread = np.quantile(passes, np.linspace(0, 1, _GRID_STEPS[len(self._followed)]))
        sizes = direction * np.concatenate([[0], spread[1:], [2 * passes.max() + 1]])
        distances, first = np.unique(self._distance(shock, sizes), return_index=True)
        return sizes[first], distances

    def _grid(self, directions: tuple[int, ...]) -> "RegularGridInterpolator":
        from scipy.interpolate import RegularGridInterpolator

        shocks = dict(zip(self._followed, directions, strict=True))
        sizes, distances = zip(*(self._axis(*item) for item in shocks.items()), strict=True)
        mesh = np.meshgrid(*sizes, indexing="ij")
        levels = self._sub_indices(dict(zip(shocks, map(np.ravel, mesh), strict=True)), mesh[0].size)
        parts = self.weights[:, None] * levels
        month = np.einsum("ic,ijc,jc->c", parts, self.correlations_after(levels), parts)
        ceiling = parts.sum(axis=0) ** 2
        values = (self.today + (month - month[0])).clip(0, ceiling).reshape(mesh[0].shape)
        strains = [any(way * one.slope > 0 for one in self._moved(shock)) for shock, way in shocks.items()]
        for axis in np.argsort(strains):  # A relief, likewise, counts as the best of itself and all smaller ones.
            values = (np.maximum if strains[axis] else np.minimum).accumulate(values, axis=axis)
        return RegularGridInterpolator(distances, values)

    def reached_by(self, shocks: Mapping[str, float]) -> tuple[str, ...]:
        followed = {indicator.moves_with for indicator in self.indicators} & RULES.keys()
        return tuple(name for name, size in shocks.items() if size and name in followed)


@analysis
def latest_day(study: Study, settings: Settings) -> LatestDay:
    index = stress_index(study, settings)
    inputs = index_inputs(study, settings)
    rows = inputs.segments.loc[index.ranks.iloc[-1].dropna().index]
    # A full sample ranks on every value, also those after the last day on which all segments had data.
    known = inputs.values.loc[: index.date] if settings["sample"] == "recursive" else inputs.values
    indicators = []
    for name, segment, moves_with in zip(rows.index, rows["segment"], rows["moves_with"], strict=True):
        shock = (moves_with or "").strip().lower() or None
        value = known.loc[index.date, name]
        sign = inputs.signs[name]
        indicators.append(
            _Indicator(
                name=name,
                segment=index.weights.index.get_loc(segment),
                share=1 / (rows["segment"] == segment).sum(),
                value=sign * value,
                slope=sign * RULES[shock](value) if shock in RULES else 0,
                history=np.sort(sign * known[name].dropna()),
                moves_with=shock,
            )
        )
    warnings = []
    if unruled := [quoted(i.name) for i in indicators if i.moves_with not in (None, *RULES)]:
        warnings.append(f"No scenario moves {', '.join(unruled)}: 'moves_with' must be {' or '.join(RULES)}.")
    if not any(i.moves_with in RULES for i in indicators):
        warnings.append("No scenario moves the stress index, because no indicator has a shock in 'moves_with'.")
    return LatestDay(
        index.latest,
        tuple(indicators),
        index.weights.to_numpy(),
        filter_ahead(study, settings, MONTH_DAYS),
        tuple(warnings),
    )
