"""Run one scenario from end to end."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import Parameters, analysis
from ews.arrays import Array
from ews.errors import CannotCompute, EwsError, MissingTable
from ews.institutions.calibration import system_figures
from ews.institutions.listing import listing
from ews.parameters import REGISTRY, Settings
from ews.results import CompactRepr, Result
from ews.signals import SignalMove
from ews.study.study import Study
from ews.text import MOST_NAMED, some
from scenarios.batch import ShockRunner, spiral_warnings
from scenarios.engine.banks import takes_part
from scenarios.engine.chain import Outcome, run_chain
from scenarios.engine.credit import shocks_to
from scenarios.engine.defaults import Defaults
from scenarios.engine.funding import CASH_SHOCKS
from scenarios.engine.lcr import stressed_lcr
from scenarios.engine.listed import Baseline, baseline
from scenarios.outcomes import SYSTEM, Subject, weighted_mean
from scenarios.questions.survival import RunRisk, measure_banks
from scenarios.questions.tipping import TippingPoint, tipping_point
from scenarios.reliance import reliance_warnings
from scenarios.runner import cost_warnings
from scenarios.scenario import (
    Scenario,
    check_targets,
    from_settings,
    hit_by,
    institution_shocks,
    market_shocks,
    prepare_scenario,
)
from scenarios.sector_paths import Spillover, project, sector_means, spillover_model
from scenarios.signal_moves import move_signals

LEVERS = ("capital_added", "buffer_added", "haircut_relief")
_IDENTITY = ["institution", "name", "sector", "total_liabilities", "market_cap"]
_FROM_OUTCOME = (
    "distance_to_default",
    "pd",
    "economic_pd",
    "liquidity_pd",
    "spread",
    "discount",
    "cash_needed",
    "buffer",
    "sold",
    "shortfall",
    "spiral",
    "volatility_floor",
)


@dataclass(frozen=True)
class Impact(CompactRepr):
    """The institutions before and after: two tables with the same rows and columns, and the system's figures.

    The LCR is NaN where there are no liquidity items. `without_capital_cost` has the system's stressed `pd` and
    `discount` if a rise in haircuts did not widen spreads. `group` says who they are, beside unlisted banks.
    `market_size` is None where too few institutions stand for a market.
    """

    date: pd.Timestamp
    baseline: pd.DataFrame
    stressed: pd.DataFrame
    system_baseline: dict[str, float]
    system_stressed: dict[str, float]
    left_out: pd.DataFrame
    assumed: pd.DataFrame
    rounds: int
    market_size: float | None
    without_capital_cost: dict[str, float]
    group: str = SYSTEM
    tipping_point: TippingPoint | None = None


@dataclass(frozen=True)
class StressResult(Result):
    """`impact` or `spillover` is None where the study cannot give it, and `missing` then holds the error.

    `impact` covers listed institutions. `banks` covers those with reports, listed or not, if there are any.
    `market_moves` take the scenario's place for the market-wide signals, in a replay.
    """

    scenario: Scenario
    settings: Settings
    impact: Impact | None
    spillover: Spillover | None
    indicators: tuple[SignalMove, ...]
    missing: EwsError | None
    warnings: tuple[str, ...]
    banks: RunRisk | None = None
    market_moves: Scenario | None = None


def _run(study: Study, settings: Settings, base: Baseline, shocks: dict[str, Array], **options: Any) -> Outcome:
    run, defaults = run_chain(base, shocks, settings, **options), Defaults.among(study, settings, base.rows)
    return defaults.after_chain(base, shocks, settings, run, **options) if defaults else run


def _side(
    study: Study, settings: Settings, base: Baseline, shocks: dict[str, Array]
) -> tuple[pd.DataFrame, dict[str, float], Outcome]:
    outcome = _run(study, settings, base, shocks)
    lcr = stressed_lcr(study, settings, base, {name: sizes[None] for name, sizes in shocks.items()})
    lcr = np.full_like(outcome.pd, np.nan) if lcr is None else lcr
    covered = not np.isnan(lcr).all()
    below = lcr[0] < settings.fraction("lcr_minimum") if covered else np.zeros(lcr.size, dtype=bool)
    figures = {name: getattr(outcome, name)[0] for name in _FROM_OUTCOME}
    need, buffer, left = figures["cash_needed"], figures["buffer"], outcome.left[0]
    loss = base["asset_value"] * (1 - left)
    rows = pd.DataFrame(
        {
            **{name: base.rows[name].array for name in _IDENTITY},
            **figures,
            "asset_value": base["asset_value"] * left,
            "asset_volatility": base["asset_volatility"] * (1 + shocks["volatility"]),
            "asset_loss": loss,
            "asset_loss_share": 1 - left,
            "loss_to_market_cap": loss / base["market_cap"],
            "need_to_buffer": np.divide(need, buffer, out=np.where(need > 0, np.nan, 0.0), where=buffer > 0),
            "buffer_exhausted": outcome.buffer_exhausted[0],
            "discount_capped": figures["discount"] >= settings.fraction("discount_cap"),
            "lcr": lcr[0],
            "lcr_breach": below,
        }
    )
    system = system_figures(rows) | {
        "asset_loss": float(loss.sum()),
        "loss_to_market_cap": float(loss.sum() / base["market_cap"].sum()),
        "cash_needed": float(need.sum()),
        "shortfall": float(figures["shortfall"].sum()),
        "price_fall": float(outcome.price_fall[0]),
        "spirals": int(figures["spiral"].sum()),
        "buffers_exhausted": int(rows["buffer_exhausted"].sum()),
        "lcr": float(weighted_mean(lcr, base["total_liabilities"])[0]) if covered else np.nan,
        "lcr_breaches": int(below.sum()) if covered else np.nan,
    }
    return rows, system, outcome


@analysis
def _unshocked(study: Study, settings: Settings) -> tuple[pd.DataFrame, dict[str, float]]:
    base = baseline(study, settings)
    return _side(study, settings, base, institution_shocks(Scenario(), base.rows))[:2]


def measure_impact(study: Study, settings: Settings, scenario: Scenario) -> tuple[Impact, list[str]]:
    base = baseline(study, settings)
    before, system_before = _unshocked(study, settings)
    shocks = shocks_to(study, settings, base.rows, scenario)
    after, system_after, outcome = _side(study, settings, base, shocks)
    without = {name: system_after[name] for name in ("discount", "pd")}
    if shocks["haircut"].any():
        free = _run(study, settings.updated({"capital_cost": 0}), base, shocks, must_settle=False)
        weighted = weighted_mean(free.pd, base["total_liabilities"])
        without = {"discount": float(free.discount.mean()), "pd": float(weighted[0])}
    flags = {
        "buffer_exhausted": "The cash needed would exhaust the liquid buffer of",
        "volatility_floor": "More volatility would have lowered a PD, so it is held at the unshocked volatility for",
    }
    flagged = {text: after["name"].array[after[flag].to_numpy()] for flag, text in flags.items()}
    warnings = spiral_warnings(base, settings, outcome)
    warnings += [f"{text}: {some(names, MOST_NAMED)}." for text, names in flagged.items() if len(names)]
    for name, value in without.items():
        warnings += cost_warnings(settings, Subject(name, group=base.group), system_after[name], value)
    if defaults := Defaults.among(study, settings, base.rows):
        warnings += defaults.chain_warnings(base, shocks, settings)
    tipping = None
    if set(scenario.shock_names) & set(CASH_SHOCKS):  # Nothing else makes anyone sell.
        tipping = tipping_point(ShockRunner(study, settings, base, scenario, shocks))
    if tipping:
        warnings.insert(0, tipping.warning)
    if any(part.shocks and not hit_by(part, base.rows).any() for part in (scenario, *scenario.parts)):
        nobody = "nobody" if base.group == SYSTEM else "no listed institution"
        warnings.append(f"A part of the scenario hits {nobody}: all its targets are left out at this date.")
    calibration, assumed = base.calibration, base.assumed.set_axis(base.rows["institution"])
    impact = Impact(
        calibration.date,
        before,
        after,
        system_before,
        system_after,
        calibration.left_out,
        assumed,
        int(outcome.rounds[0]),
        base.market.size if base.market.known else None,
        without,
        base.group,
        tipping,
    )
    return impact, [*warnings, *reliance_warnings(base, settings, shocks), *base.warnings]


def stress_institutions(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> StressResult:
    """As `stress`, without the market-wide signals, whose first fits are slow. `with_signals` adds them."""
    study, settings = prepare_scenario(study, scenario, parameters)
    scenario = scenario or from_settings(settings)
    banks = measure_banks(study, settings) if takes_part(study, settings) else None
    if not banks:  # Their run has checked them against the whole listing.
        check_targets(scenario, listing(study))
    impact, spillover, missing = None, None, None
    warnings: list[str] = []
    try:
        impact, warnings = measure_impact(study, settings, scenario)
        model, cap = spillover_model(study, settings), settings.fraction("discount_cap")
        spillover = project(model, sector_means(impact.baseline), sector_means(impact.stressed), cap)
        warnings += spillover.warnings
    except (MissingTable, CannotCompute) as error:
        missing = error
    warnings += banks.warnings if banks else ()
    if any(settings[name] != REGISTRY[name].default for name in LEVERS):
        warnings.append("The policy levers are not in these figures. They count only under 'What helps?' (ews levers).")
    return StressResult(scenario, settings, impact, spillover, (), missing, tuple(dict.fromkeys(warnings)), banks)


def _told(move: SignalMove, scenario: Scenario) -> SignalMove:
    if scenario.empty:
        return replace(move, reached_by=None)
    unreached = "No shock of this scenario reaches it, so an unchanged value is no sign of safety."
    return replace(move, reason=move.reason or unreached) if move.unreached else move


def with_signals(study: Study, result: StressResult) -> StressResult:
    scenario, settings = result.market_moves or result.scenario, result.settings
    moves = move_signals(study.until(settings["as_of"]), settings, market_shocks(scenario))
    moves = tuple(_told(move, scenario) for move in moves)
    if result.missing and not (result.impact or result.banks) and all(move.baseline is None for move in moves):
        raise result.missing
    warnings = list(result.warnings)
    if any(part.targeted and part.shocks for part in (scenario, *scenario.parts)):
        warnings.append("Shocks aimed at chosen sectors or institutions do not move the market-wide signals.")
    warnings += [warning for move in moves for warning in move.warnings]
    return replace(result, indicators=moves, warnings=tuple(dict.fromkeys(warnings)))


def stress(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> StressResult:
    """The baseline beside the scenario, for whatever the study can measure.

    The scenario's own parameters are laid over `parameters`. With no scenario, the shocks are the parameters'.

    Parameters: `scenario`, `price_impact`, `market_size`, `sales`.
    Returns: `impact` on the listed, `banks` with reports, the sectors' `spillover` and the signals as `indicators`.
    Source: docs/scenarios.md.
    """
    return with_signals(study, stress_institutions(study, scenario, parameters))
