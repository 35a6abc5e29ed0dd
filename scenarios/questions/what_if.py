"""Run one scenario from end to end."""

from dataclasses import dataclass, replace

from ews.analysis import Parameters, analysis
from ews.errors import CannotCompute, EwsError, MissingTable
from ews.parameters import REGISTRY, Settings
from ews.results import Result
from ews.signals import SignalMove
from ews.study.study import Study
from scenarios.engine.batch import Batch
from scenarios.engine.funding import CASH_SHOCKS
from scenarios.engine.run import State, run
from scenarios.engine.system import System
from scenarios.notes import answers
from scenarios.notes import system as notes
from scenarios.notes.shocks import told_once
from scenarios.questions.impact import Impact, impact_of
from scenarios.questions.inquiry import Inquiry, checked_scenario
from scenarios.questions.survival import RunRisk, risk_of
from scenarios.questions.tipping import tipping_point
from scenarios.scenario import Scenario, hit_by, market_shocks, prepare_scenario
from scenarios.sector_paths import Spillover, project, sector_means, spillover_model
from scenarios.signal_moves import move_signals

LEVERS = ("capital_added", "buffer_added", "haircut_relief")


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


def _on_listed(state: State, scenario: Scenario) -> tuple[Impact | None, list[str]]:
    system = state.system
    market = state.market
    if market is None:
        return None, []
    tipping = None
    if set(scenario.shock_names) & set(CASH_SHOCKS):  # Nothing else makes anyone sell.
        tipping = tipping_point(Inquiry(replace(system, banks=None), scenario))
    impact = impact_of(system.study, market, tipping)

    warnings = [answers.tipping(**vars(tipping))] if tipping else []
    if any(part.shocks and not hit_by(part, market.listed.rows).any() for part in (scenario, *scenario.parts)):
        warnings.append(answers.hits_nobody(impact.group))
    return impact, warnings


@analysis
def measure(study: Study, settings: Settings) -> StressResult:
    """One run of the settings' scenario, for the listed and the banks together. It has no sectors or signals yet."""
    system = System.whole(study, settings)
    scenario = checked_scenario(system)
    state = run(system, Batch.of(scenario))
    impact, own = _on_listed(state, scenario)
    warnings = told_once([*own, *notes.on_run(state), *notes.on_data(system)])
    banks = risk_of(state, scenario, warnings) if state.ladder else None
    return StressResult(scenario, settings, impact, None, (), system.missing, warnings, banks)


def stress_institutions(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> StressResult:
    """As `stress`, without the market-wide signals, whose first fits are slow. `with_signals` adds them."""
    study, settings = prepare_scenario(study, scenario, parameters)
    result = measure(study, settings)
    if result.missing:  # It may be raised, and the remembered one is shared.
        result = replace(result, missing=result.missing.bare_copy())
    warnings = list(result.warnings)
    if impact := result.impact:
        try:
            before, after = sector_means(impact.baseline), sector_means(impact.stressed)
            spillover = project(spillover_model(study, settings), before, after, settings.fraction("discount_cap"))
            result = replace(result, spillover=spillover)
            warnings += spillover.warnings
        except (MissingTable, CannotCompute) as error:
            result = replace(result, missing=error)
    if any(settings[name] != REGISTRY[name].default for name in LEVERS):
        warnings.append(answers.LEVERS_UNUSED)
    return replace(
        result, scenario=scenario or result.scenario, settings=settings, warnings=tuple(dict.fromkeys(warnings))
    )


def _told(move: SignalMove, scenario: Scenario) -> SignalMove:
    if scenario.empty:
        return replace(move, reached_by=None)
    return replace(move, reason=move.reason or answers.SIGNAL_UNREACHED) if move.unreached else move


def with_signals(study: Study, result: StressResult) -> StressResult:
    scenario = result.market_moves or result.scenario
    settings = result.settings
    moves = move_signals(study.until(settings["as_of"]), settings, market_shocks(scenario))
    moves = tuple(_told(move, scenario) for move in moves)
    if result.missing and not (result.impact or result.banks) and all(move.baseline is None for move in moves):
        raise result.missing
    warnings = list(result.warnings)
    if any(part.targeted and part.shocks for part in (scenario, *scenario.parts)):
        warnings.append(answers.SIGNALS_UNTARGETED)
    warnings += [warning for move in moves for warning in move.warnings]
    return replace(result, indicators=moves, warnings=tuple(dict.fromkeys(warnings)))


def stress(study: Study, scenario: Scenario | None = None, parameters: Parameters = None) -> StressResult:
    """The baseline beside the scenario, for whatever the study can measure.

    The scenario's own parameters are laid over `parameters`. With no scenario, the shocks are the parameters'.

    Parameters: `scenario`, `price_impact`, `market_size`, `sales`.
    Returns: `impact` on the listed, `banks` with reports, the sectors' `spillover` and the signals as `indicators`.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, stress
    >>> impact = stress(open_study(), Scenario({"rates": 200}), {"as_of": "2008-08-31"}).impact
    >>> round(impact.system_baseline["pd"], 3), round(impact.system_stressed["pd"], 3)
    (0.017, 0.039)
    """
    return with_signals(study, stress_institutions(study, scenario, parameters))
