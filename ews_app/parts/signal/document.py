"""The warning workbench's results as JSON documents."""

from dataclasses import fields
from typing import Any

from ews.evaluation import Record
from ews.evaluation.thresholds import Performance
from ews.stats.roc import Auc
from ews.warning.assessment import Assessment, Level
from ews.warning.backtesting import Backtest
from ews.warning.calibration import RuleResult, ThresholdSpread
from ews.warning.challengers import label
from ews.warning.dominance import AucComparison, Dominance
from ews.warning.grid import Cell, Grid, Score
from ews.warning.periods import Periods

Document = dict[str, Any]


def _performance(scored: Performance | None) -> Document:
    return {field.name: getattr(scored, field.name, None) for field in fields(Performance)}


def _auc(area: Auc) -> Document:
    return {"auc": area.value, "se": area.se, "interval": area.interval, "p": area.p, "reason": area.reason}


def level(one: Level) -> Document:
    evidence = one.evidence
    return {
        **{name: getattr(evidence, name) for name in ("decline", "observations", "events", "episodes")},
        **_auc(evidence.auc),
        "block_interval": evidence.interval,
        "auc_by_sampling": {name: area.value for name, area in evidence.samplings.items()},
        **_performance(one.performance),
        "red": one.red and _performance(one.red),
        "reason": evidence.auc.reason or one.reason,
    }


def assessment(result: Assessment, windows: Dominance) -> Document:
    return {
        "signal": result.subject.name,
        "levels": [level(one) for one in result.levels],
        "criteria": {**vars(result.criteria), "dominance": windows.holds},
        "latest": {**vars(result.latest), "decline": result.signal.evidence.decline},
        "episodes": result.signal.episodes,
        "dominance": dominance(windows),
    }


def rules(found: tuple[RuleResult, ...]) -> Document:
    return {
        "rules": [
            {"rule": r.rule, **_performance(r.performance), "signal": r.signal, "reason": r.reason} for r in found
        ]
    }


def spread(found: ThresholdSpread) -> Document:
    summary = {name: value for name, value in vars(found).items() if name != "thresholds"}
    return {"threshold_bootstrap": {"draws": len(found.thresholds), **summary}}


def _comparison(comparison: AucComparison) -> Document:
    difference = comparison.difference
    return {
        **{name: getattr(comparison, name) for name in ("observations", "events", "option_auc", "rival_auc")},
        "block_interval": comparison.interval,
        "difference": difference.value,
        "se": difference.se,
        "p": difference.p,
        "reason": difference.reason,
    }


def dominance(result: Dominance) -> list[Document]:
    return [
        {
            "rival": contest.name,
            "holds": contest.holds,
            "levels": [{"decline": decline, **_comparison(one)} for decline, one in contest.levels.items()],
        }
        for contest in result.contests
    ]


def _score(score: Score) -> Document:
    return vars(score) | _auc(score.auc)


def _cell(cell: Cell) -> Document:
    return {"volatility_months": cell.window, "horizon_months": cell.horizon, **_score(cell.score)}


def grid(result: Grid) -> Document:
    return {
        "cells": [_cell(cell) for cell in result.cells],
        "best": result.best and _cell(result.best),
        **{name: getattr(result, name) for name in ("mean_auc", "best_by_chance", "p_best")},
    }


def periods(result: Periods) -> Document:
    return {
        "periods": [
            {
                "name": p.name,
                "start": p.start,
                "end": p.end,
                "levels": [*map(_score, p.scores)],
                "criteria": vars(p.criteria),
            }
            for p in result.periods
        ],
        "means": [{"decline": d, "auc": mean} for d, mean in zip(result.levels, result.mean_auc, strict=True)],
    }


def with_hindsight(record: Record) -> Performance | None:
    """None where even hindsight gives no threshold."""
    if record.hindsight is None or record.hindsight.performance.threshold is None:
        return None
    return record.hindsight.performance


def _record(record: Record) -> Document:
    return {
        **{name: getattr(record, name) for name in ("start", "end", "observations", "events", "episodes")},
        **_auc(record.delong),
        "block_interval": record.interval,
        **{name: value for name, value in _performance(record.performance).items() if name != "threshold"},
        "hindsight": {"auc": record.hindsight and record.hindsight.auc, **_performance(with_hindsight(record))},
    }


def backtest(result: Backtest, whole: Assessment, contests: Dominance) -> Document:
    option = result.option
    steps = result.option.steps.dropna(subset="threshold")
    events = steps["event"].map(bool, na_action="ignore")
    return {
        "signal": result.subject.name,
        "indicators": [
            {"name": e.name, "label": label(e.name), "rank": e.rank, **_record(e.record)}
            | {"against_option": e.against_option and _comparison(e.against_option)}
            for e in result.ranked
        ],
        "left_out": [{"name": name, "reason": reason} for name, reason in result.left_out.items()],
        "head_to_head": [{"rival": name, **_comparison(one)} for name, one in result.head_to_head.items()],
        "dominance": dominance(contests),
        "option": {
            "out_of_sample": _record(option.record),
            "in_sample": level(whole.signal),
            "manual": option.manual,
            "by_sampling": {name: record and _record(record) for name, record in option.samplings.items()},
            "episodes": option.episodes,
            "signals": steps.assign(event=events, signal=steps["value"] >= steps["threshold"]).reset_index(),
        },
    }
