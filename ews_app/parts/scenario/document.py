"""Scenarios, and the answers to questions about them, as JSON documents."""

from typing import Any

import pandas as pd

from ews.study import Study
from scenarios.history.moves import History
from scenarios.outcomes import Subject
from scenarios.questions.attribution import Attribution
from scenarios.questions.comparison import Comparison
from scenarios.questions.draws import Distribution
from scenarios.questions.grid import OutcomeMap
from scenarios.questions.impact import without_capital_cost
from scenarios.questions.levers import PolicyResult
from scenarios.questions.limits import Limit
from scenarios.questions.plausible import PlausibleMix
from scenarios.questions.replay_record import ChainBacktest
from scenarios.questions.reverse import ReverseTest
from scenarios.questions.survival import RunRisk
from scenarios.questions.what_if import StressResult
from scenarios.scenario import Scenario, scenario_document

Document = dict[str, Any]
_IDENTITY = ["institution", "name", "sector"]
_PATHS = ("baseline", "stressed", "low", "high", "own", "from_others")


def scenario_json(scenario: Scenario) -> Document:
    document = scenario_document(scenario)
    return document | {"parts": document.get("parts", [])}


def subject_json(subject: Subject) -> Document:
    return {"outcome": subject.outcome, "institution": subject.institution or None}


def limit_json(limit: Limit) -> Document:
    return {**subject_json(limit.subject), "limit": limit.value, "baseline": limit.baseline}


def history_json(history: History) -> Document:
    return {"from": history.start, "to": history.end, "shocks": history.factors, "spread": history.spread}


def runs(risk: RunRisk) -> Document:
    rows = risk.institutions
    texts = {name: rows[name].where(rows[name] != "") for name in ("ends", "state", "breaks", "reason")}
    return {
        "scenario": scenario_json(risk.scenario),
        "run_days": risk.run_days,
        "unreached": list(risk.unreached),
        "system": {"baseline": risk.system_baseline, "stressed": risk.system_stressed},
        "institutions": rows.assign(**texts),
        "left_out": risk.left_out[["institution", "reason"]],
    }


def stress(study: Study, result: StressResult) -> Document:
    scenario = result.scenario
    impact = result.impact
    spillover = result.spillover
    document: Document = {
        "scenario": scenario_json(scenario),
        "system": {"baseline": None, "stressed": None, "reason": str(result.missing)},
        "institutions": [],
        "left_out": [],
        "sectors": [],
        "banks": result.banks and runs(result.banks),
        "market_size": None,
        "without_capital_cost": None,
        "tipping_point": None,
        "indicators": {
            move.name: {
                "baseline": move.baseline,
                "stressed": move.stressed,
                "threshold": move.threshold,
                "baseline_signal": move.signal(move.baseline),
                "stressed_signal": move.warns_under_stress,
                "reached_by": move.reached_by,
                "reason": move.reason,
            }
            for move in result.indicators
        },
        "reason": str(result.missing) if result.missing else None,
    }
    if impact:
        sides = [
            side.drop(columns=[*_IDENTITY, "total_liabilities", "market_cap"]).to_dict("records")
            for side in (impact.baseline, impact.stressed)
        ]
        assumed = [list(impact.assumed.columns[row]) for row in impact.assumed.to_numpy()]
        document["system"] = {"baseline": impact.system_baseline, "stressed": impact.system_stressed}
        document |= {
            "market_size": impact.market_size,
            "without_capital_cost": without_capital_cost(study, result.settings),
        }
        if tipping := impact.tipping_point:
            document["tipping_point"] = vars(tipping) | {"at": scenario_json(tipping.at)}
        document["institutions"] = impact.baseline[_IDENTITY].assign(
            baseline=sides[0], stressed=sides[1], assumed=assumed
        )
        document["left_out"] = impact.left_out[["institution", "reason"]]
    if spillover:
        document["sectors"] = [
            {"sector": sector, **{name: rows[name] for name in _PATHS}}
            for sector, rows in spillover.paths.groupby("sector")
        ]
    return document


def attribution(result: Attribution) -> Document:
    parts = {"by_shock": result.by_shock.to_dict("records"), "by_channel": result.by_channel.to_dict("records")}
    return {
        "scenario": scenario_json(result.scenario),
        **subject_json(result.subject),
        "baseline": result.baseline,
        "stressed": result.stressed,
        "by_shock": result.shocks.to_dict(),
        "by_channel": result.channels.to_dict(),
        "institutions": result.institutions.assign(**parts),
    }


def levers(result: PolicyResult) -> Document:
    return {
        "scenario": scenario_json(result.scenario),
        **limit_json(result.limit),
        "cases": result.cases.to_dict("index"),
        **{name: getattr(result, name) for name in ("amounts", "capital_needed", "institutions")},
        "reason": "No amount of capital alone is enough." if result.capital_needed is None else None,
    }


def _breaking(result: ReverseTest | PlausibleMix) -> Document:
    found = result.breaking
    shocks: Document = {"shocks": found and found.shocks, "breaking": found and scenario_json(found)}
    shocks["quoted"] = result.quoted and scenario_json(result.quoted)
    return {**shocks, "value": result.value, "reason": result.reason}


def reverse(result: ReverseTest) -> Document:
    rows = result.institutions.assign(reason=[text or None for text in result.institutions["reason"]])
    asked: Document = {"scenario": scenario_json(result.scenario), **limit_json(result.limit)}
    asked["held"] = result.held and scenario_json(result.held)
    return {**asked, "multiple": result.multiple, **_breaking(result), "institutions": rows}


def plausible(mix: PlausibleMix) -> Document:
    unusual = {"distance": mix.distance, "share_as_far": mix.share_as_far, "history": history_json(mix.history)}
    return unusual | _breaking(mix)


def outcome_map(result: OutcomeMap) -> Document:
    axes = {
        axis: {"shock": getattr(result, axis), "sizes": getattr(result, f"{axis}_sizes")} for axis in ("across", "up")
    }
    asked = {"held": scenario_json(result.held), **limit_json(result.limit)}
    hit = {"sectors": list(result.scenario.sectors), "institutions": list(result.scenario.institutions)}
    return {**asked, **axes, "hit": hit, "values": result.values, "contour": result.contour, "alone": result.alone}


def distribution(result: Distribution, standing: pd.DataFrame) -> Document:
    return {
        "held": scenario_json(result.held),
        **limit_json(result.limit),
        "draws": len(result.values),
        "scale": result.scale,
        "chance": result.chance,
        "percentiles": result.percentiles.to_dict(),
        "institutions": result.institutions,
        "standing": standing,
        "history": history_json(result.history),
    }


def comparison(result: Comparison) -> Document:
    shown = ["institution", "distance_to_default", "pd", "discount", "lcr", "spiral", "buffer_exhausted"]
    of_banks = ["institution", "capital_ratio", "shortfall", "marked_capital", "survival_days"]
    sides: list[Document] = [
        {"system": None, "institutions": [], "banks": None} for _ in range(1 + len(result.scenarios))
    ]
    for side, impact in zip(sides, filter(None, (result.baseline, *result.impacts)), strict=False):
        side |= {"system": impact.system_stressed, "institutions": impact.stressed[shown]}
    for side, risk in zip(sides, filter(None, (result.banks_baseline, *result.banks)), strict=False):
        side["banks"] = {"system": risk.system_stressed, "institutions": risk.institutions[of_banks]}
    return {
        "baseline": sides[0],
        "scenarios": [scenario_json(one) | side for one, side in zip(result.scenarios, sides[1:], strict=True)],
    }


def backtest(test: ChainBacktest) -> Document:
    rest = {name: getattr(test, name) for name in ("realised_pd", "institutions", "dropped_out")}
    return {"errors": test.errors.to_dict("index"), **rest}
