"""How far an outcome rests on the assumptions."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.parameters import REGISTRY, Settings
from ews.results import Result
from ews.text import significant, with_unit
from scenarios.bank_runner import BankRunner
from scenarios.batch import question, runner_for
from scenarios.engine.banks import Banks
from scenarios.engine.funding import (
    ASSUMED_SHARES,
    FUNDING,
    FUNDING_SHARES,
    at_share,
    general_share,
    moved_share,
    sector_shares,
)
from scenarios.outcomes import DAYS, Subject, money
from scenarios.runner import Runner
from scenarios.scenario import Scenario

_ITEM_OF = {name: item for item, (name, _) in ASSUMED_SHARES.items()}
ASSUMPTIONS = ("duration_gap", "price_impact", "capital_cost", "max_sale_discount", *_ITEM_OF, "short_term_share")
GAP_MULTIPLE = "duration_gap_multiple"  # Every institution's gap, given or assumed, times this.
PLAUSIBLE = {
    "duration_gap": (-3, 3),
    "price_impact": (0, 2),
    "market_size": (1, 10),  # Times the illiquid assets of the study's institutions.
    "capital_cost": (0, 30),
    "max_sale_discount": (20, 80),
    "deposit_share": (0, 90),
    "secured_share": (0, 50),
    "wholesale_share": (0, 50),
    "liquid_share": (2, 40),
    "short_term_share": (20, 100),
    "run_days": (5, 90),
    "run_half_life": (1, 15),
    "securities_day": (1, 5),
    "loans_day": (2, 30),
    "coupon_years": (1, 5),
    "unlisted_spread": (0, 800),
    "least_loss": (0, 60),
}
POINTS = 5  # On each range: an outcome need not be at its worst at an end.
_LADDER_DAYS = ("run_days", "securities_day", "loans_day")
_PACE = (*_LADDER_DAYS, "run_half_life")
_SALES = ("buffer_first", "pro_rata")
Tried = dict[str, Sequence[Any]]
_COLUMNS = ["assumption", "low", "high", "at_low", "at_high"]


def assumption_label(name: str) -> str:
    return "Each institution's duration gap" if name == GAP_MULTIPLE else REGISTRY[name].label


def assumption_unit(name: str) -> str:
    return "times" if name == GAP_MULTIPLE else REGISTRY[name].unit


def assumption_text(name: str, value: float) -> str:
    return money(value) if name == "market_size" else with_unit(significant(value), assumption_unit(name))


@dataclass(frozen=True)
class Sensitivity(Result):
    """`ranges` has each `assumption` over its whole plausible range, widest `swing` first: its `low` and `high`, the
    outcome `at_low` and `at_high`, and the `least` and `most` that it is anywhere on the range.

    `rows` has the ends only, within `assumption_range` of each value; there the duration gap's are multiples of each
    institution's own. `given` names the assumptions that are not used, because the study has the figures.
    """

    scenario: Scenario
    date: pd.Timestamp
    subject: Subject
    stressed: float
    rows: pd.DataFrame
    ranges: pd.DataFrame
    given: tuple[str, ...]
    warnings: tuple[str, ...]


def _used(runner: Runner, name: str) -> bool:
    if name == "short_term_share":
        return bool(runner.base.rows["short_term_assumed"].any())
    return name not in _ITEM_OF or bool(runner.base.assumed[_ITEM_OF[name]].any())


def _most(name: str, settings: Settings) -> float:
    """The largest value allowed beside the other funding shares."""
    others = [other for other in FUNDING_SHARES if other != name] if name in FUNDING_SHARES else []
    return max(getattr(REGISTRY[name], "high") - sum(general_share(other, settings) for other in others), 0)  # noqa: B009


def _ends(runner: Runner, name: str, whole: bool = False) -> tuple[float, float]:
    """Within `assumption_range` of the value; or the `whole` plausible range, widened to hold that."""
    settings, reach = runner.settings, runner.settings.fraction("assumption_range")
    value = general_share(name, settings) if name in FUNDING_SHARES else settings[name]
    unit = 1.0
    if name == "unlisted_spread" and value is None:
        value = 10_000 * float(np.median(runner.base["spread"]))
    if name == "market_size":
        value, unit = runner.base.market.size, runner.base.market.held or 1.0
        reach = min(reach, 0.9)  # A market of no size would have no price.
    ends = [value * (1 - reach), value * (1 + reach), *(unit * end for end in PLAUSIBLE[name] if whole)]
    least, most = getattr(REGISTRY[name], "low"), max(_most(name, settings), value)  # noqa: B009
    return float(max(min(ends), least)), float(min(max(ends), most))


def _funded_at(base: Any, item: str, general: float, new: float) -> Any:
    """A baseline or banks, with each assumed share of an item moved in step with the general one."""
    moved = base.changed(**{item: at_share(base.columns, base.funding, item, general, new)})
    if isinstance(base, Banks) and base.market is not None:
        return replace(moved, market=_funded_at(base.market, item, general, new))
    return moved


def _varied(runner: Runner, name: str, value: Any) -> Runner:
    """The share of a kind or a sector moves in proportion to the general one."""
    settings, changes = runner.settings, {name: value}
    if name == GAP_MULTIPLE:
        return replace(runner, base=runner.base.changed(duration_gap=runner.base["duration_gap"] * value))
    if name == "market_size":
        return replace(runner, base=replace(runner.base, market=replace(runner.base.market, size=value)))
    if name in FUNDING_SHARES:
        return replace(runner, base=_funded_at(runner.base, _ITEM_OF[name], general_share(name, settings), value))
    if name in ("price_impact", "capital_cost", "max_sale_discount", "sales", "least_loss", *_PACE):
        return replace(runner, settings=settings.updated(changes))
    if name == "liquid_share":
        changes["sector_shares"] = by_sector = sector_shares(settings)
        for own in (own for own in by_sector.values() if name in own):
            own[name] = min(float(moved_share(own[name], settings[name], value)), 100)
    return runner_for(runner.study, settings.updated(changes))


def _widest_first(rows: pd.DataFrame, least: pd.Series, most: pd.Series) -> pd.DataFrame:
    return rows.assign(swing=most - least).sort_values("swing", ascending=False, kind="stable", ignore_index=True)


def _for_market(runner: Runner) -> tuple[Tried, Tried, tuple[str, ...]]:
    """The values to try near each assumption and over its whole range, and the assumptions that are not used."""
    used, reach = [name for name in ASSUMPTIONS if _used(runner, name)], runner.settings.fraction("assumption_range")
    near: Tried = {
        GAP_MULTIPLE: (1 - reach, 1 + reach),
        **{name: _ends(runner, name) for name in used if name != "duration_gap"},
        "sales": _SALES,
    }
    whole = dict(near)
    if runner.base.assumed["duration_gap"].all():  # The assumed gap's range holds these multiples of it.
        del whole[GAP_MULTIPLE]
    sized = ["market_size"] if runner.base.market.known else []
    for name in (name for name in (*used, *sized) if name != "duration_gap" or name not in runner.base.idle):
        # Each short-term share takes a calibration of its own.
        points = np.linspace(*_ends(runner, name, whole=True), 2 if name == "short_term_share" else POINTS).tolist()
        whole[name] = sorted({*points, *near.get(name, ())})
    return near, whole, tuple(name for name in ASSUMPTIONS if name not in used)


def _for_banks(runner: BankRunner) -> tuple[Tried, Tried, tuple[str, ...]]:
    """As `_for_market`. The run's length would move days of survival by definition, so it is not varied there."""
    base, complete = runner.base, runner.base["complete"]
    shares = {ASSUMED_SHARES[item][0]: base.funding.assumed[item][complete].any() for item in FUNDING}
    used = {
        **dict.fromkeys((*_PACE, "capital_cost", "max_sale_discount"), True),
        "run_days": runner.subject.outcome != DAYS,
        "coupon_years": base.rows["has_maturities"].any(),
        "unlisted_spread": complete.sum() > complete[base.listed].sum(),
        "price_impact": base.market is not None,
        **shares,
    }

    def allowed(name: str, values: Iterable[float]) -> list[float]:
        return [round(value) if name in _LADDER_DAYS else float(value) for value in values]

    near: Tried = {name: allowed(name, _ends(runner, name)) for name in used if used[name]}
    whole: Tried = {
        name: sorted({*allowed(name, np.linspace(*_ends(runner, name, whole=True), POINTS)), *ends})
        for name, ends in near.items()
    }
    return near, whole, tuple(name for name, assumed in shares.items() if not assumed)


@question
def sensitivity(runner: Runner) -> Sensitivity:
    """The stressed outcome with one assumption at a time moved over its plausible range, and near its value.

    Parameters: `scenario`, `outcome`, `outcome_for`, `assumption_range`.
    Returns: `ranges`, the widest swing first.
    Source: docs/scenarios.md.
    """
    stressed = float(runner.values({})[0, runner.subject.column])

    @functools.cache
    def outcome(name: str, value: Any) -> float:
        varied = _varied(runner, name, value)
        return float(varied.values({}, must_settle=False)[0, varied.subject.column])

    near, whole, given = _for_banks(runner) if isinstance(runner, BankRunner) else _for_market(runner)
    if runner.defaults:
        whole["least_loss"] = np.linspace(*_ends(runner, "least_loss", whole=True), POINTS).tolist()
    rows = pd.DataFrame(
        [(name, *ends, *(outcome(name, end) for end in ends)) for name, ends in near.items()], columns=_COLUMNS
    )
    spanned = rows[["at_low", "at_high"]].assign(stressed=stressed)
    rows["assumption"] = rows["assumption"].replace(GAP_MULTIPLE, "duration_gap")

    tried = {name: [outcome(name, value) for value in values] for name, values in whole.items()}
    ranges = pd.DataFrame(
        [
            (n, whole[n][0], whole[n][-1], at[0], at[-1], min(stressed, *at), max(stressed, *at))
            for n, at in tried.items()
        ],
        columns=[*_COLUMNS, "least", "most"],
    )
    return Sensitivity(
        scenario=runner.scenario,
        date=runner.date,
        subject=runner.subject,
        stressed=stressed,
        rows=_widest_first(rows, spanned.min(axis=1), spanned.max(axis=1)),
        ranges=_widest_first(ranges, ranges["least"], ranges["most"]),
        given=given,
        warnings=(*runner.cautions({}), *runner.base.warnings),
    )
