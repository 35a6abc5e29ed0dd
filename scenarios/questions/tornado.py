"""How far an outcome rests on the assumptions."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.parameters import REGISTRY, Settings
from ews.results import Result
from scenarios.engine.banks import Banks
from scenarios.engine.channels import SEARCH
from scenarios.engine.funding import (
    ASSUMED_SHARES,
    FUNDING,
    FUNDING_SHARES,
    at_share,
    general_share,
    moved_share,
    sector_shares,
)
from scenarios.engine.group import Group
from scenarios.engine.listed import Listed
from scenarios.engine.system import System
from scenarios.outcomes import DAYS, Subject
from scenarios.questions.inquiry import Inquiry, question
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
_OF_THE_STEPS = ("price_impact", "capital_cost", "max_sale_discount", "sales", "least_loss", *_PACE)
_SALES = ("buffer_first", "pro_rata")
Tried = dict[str, Sequence[Any]]
_COLUMNS = ["assumption", "low", "high", "at_low", "at_high"]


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


def _most(name: str, settings: Settings) -> float:
    """The largest value allowed beside the other funding shares."""
    others = [other for other in FUNDING_SHARES if other != name] if name in FUNDING_SHARES else []
    return max(getattr(REGISTRY[name], "high") - sum(general_share(other, settings) for other in others), 0)  # noqa: B009


def _ends(system: System, name: str, whole: bool = False) -> tuple[float, float]:
    """Within `assumption_range` of the value; or the `whole` plausible range, widened to hold that."""
    settings = system.settings
    reach = settings.fraction("assumption_range")
    value = general_share(name, settings) if name in FUNDING_SHARES else settings[name]
    unit = 1.0
    if name == "unlisted_spread" and value is None and system.banks:
        value = 10_000 * float(np.median(system.banks.spreads[system.banks.spread_at]))
    if name == "market_size" and system.listed:
        value = system.listed.market.size
        unit = system.listed.market.held or 1.0
        reach = min(reach, 0.9)  # A market of no size would have no price.
    ends = [value * (1 - reach), value * (1 + reach)]
    if whole:
        ends += [unit * end for end in PLAUSIBLE[name]]
    least, most = getattr(REGISTRY[name], "low"), max(_most(name, settings), value)  # noqa: B009
    return float(max(min(ends), least)), float(min(max(ends), most))


def _varied(inquiry: Inquiry, name: str, value: Any) -> System:
    """The share of a kind or a sector moves in proportion to the general one."""
    system = inquiry.system
    settings = inquiry.settings
    listed = inquiry.system.listed
    if name == GAP_MULTIPLE and listed:
        return replace(system, listed=listed.changed(duration_gap=listed["duration_gap"] * value))
    if name == "market_size" and listed:
        return replace(system, listed=replace(listed, market=replace(listed.market, size=value)))
    if name in FUNDING_SHARES:

        def funded(group: Group) -> dict[str, Array]:
            item = _ITEM_OF[name]
            return {item: at_share(group.columns, group.funding, item, general_share(name, settings), value)}

        banks = system.banks
        return replace(
            system, listed=listed and listed.changed(**funded(listed)), banks=banks and banks.changed(**funded(banks))
        )
    changes = {name: value}
    if name in _OF_THE_STEPS:
        return replace(system, settings=settings.updated(changes))
    if name == "liquid_share":
        changes["sector_shares"] = by_sector = sector_shares(settings)
        for own in (own for own in by_sector.values() if name in own):
            own[name] = min(float(moved_share(own[name], settings[name], value)), 100)
    return Inquiry.of(inquiry.study, settings.updated(changes)).system


def _widest_first(rows: pd.DataFrame, least: pd.Series, most: pd.Series) -> pd.DataFrame:
    return rows.assign(swing=most - least).sort_values("swing", ascending=False, kind="stable", ignore_index=True)


def _for_listed(system: System, listed: Listed) -> tuple[Tried, Tried, tuple[str, ...]]:
    """The values to try near each assumption and over its whole range, and the assumptions that are not used."""
    assumed = {name: listed.assumed[item].any() for name, item in _ITEM_OF.items()}
    assumed["short_term_share"] = listed.rows["short_term_assumed"].any()
    used = [name for name in ASSUMPTIONS if assumed.get(name, True)]
    reach = system.settings.fraction("assumption_range")
    near: Tried = {
        GAP_MULTIPLE: (1 - reach, 1 + reach),
        **{name: _ends(system, name) for name in used if name != "duration_gap"},
        "sales": _SALES,
    }
    whole = dict(near)
    if listed["gap_assumed"].all():  # The assumed gap's range holds these multiples of it.
        del whole[GAP_MULTIPLE]
    sized = ["market_size"] if listed.market.known else []
    for name in (name for name in (*used, *sized) if name != "duration_gap" or name not in listed.idle):
        # Each short-term share takes a calibration of its own.
        points = np.linspace(*_ends(system, name, whole=True), 2 if name == "short_term_share" else POINTS).tolist()
        whole[name] = sorted({*points, *near.get(name, ())})
    return near, whole, tuple(name for name in ASSUMPTIONS if name not in used)


def _for_banks(system: System, banks: Banks) -> tuple[Tried, Tried, tuple[str, ...]]:
    """As `_for_listed`. The run's length would move days of survival by definition, so it is not varied there."""
    shares = {ASSUMED_SHARES[item][0]: banks.funding.assumed[item].any() for item in FUNDING}
    used = {
        **dict.fromkeys((*_PACE, "capital_cost", "max_sale_discount"), True),
        "run_days": system.settings["outcome"] != DAYS,
        "coupon_years": banks.rows["has_maturities"].any(),
        "unlisted_spread": not banks.is_listed.all(),
        "price_impact": banks.is_listed.any(),
        **shares,
    }

    def allowed(name: str, values: Iterable[float]) -> list[float]:
        return [round(value) if name in _LADDER_DAYS else float(value) for value in values]

    near: Tried = {name: allowed(name, _ends(system, name)) for name in used if used[name]}
    whole: Tried = {
        name: sorted({*allowed(name, np.linspace(*_ends(system, name, whole=True), POINTS)), *ends})
        for name, ends in near.items()
    }
    return near, whole, tuple(name for name, assumed in shares.items() if not assumed)


@question
def sensitivity(inquiry: Inquiry) -> Sensitivity:
    """The stressed outcome with one assumption at a time moved over its plausible range, and near its value.

    Parameters: `scenario`, `outcome`, `outcome_for`, `assumption_range`.
    Returns: `ranges`, the widest swing first.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, sensitivity
    >>> sensitivity(open_study(), Scenario({"rates": 200})).ranges["assumption"][0]
    'duration_gap_multiple'
    """
    system = inquiry.system
    group = inquiry.system.group
    state = inquiry.run(inquiry.batch)
    stressed = float(inquiry.own_values_in(state)[0])

    @functools.cache
    def outcome(name: str, value: Any) -> float:
        varied = replace(inquiry, system=_varied(inquiry, name, value))
        return float(varied.own_values(inquiry.batch, SEARCH)[0])

    near, whole, given = _for_banks(system, group) if isinstance(group, Banks) else _for_listed(system, group)
    if system.has_lenders:
        whole["least_loss"] = np.linspace(*_ends(system, "least_loss", whole=True), POINTS).tolist()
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
        scenario=inquiry.scenario,
        date=inquiry.group.date,
        subject=inquiry.subject,
        stressed=stressed,
        rows=_widest_first(rows, spanned.min(axis=1), spanned.max(axis=1)),
        ranges=_widest_first(ranges, ranges["least"], ranges["most"]),
        given=given,
        warnings=inquiry.notes(state),
    )
