"""The keys of `ews calibrate`."""

from typing import Any

from ews.calibration.calibrating import Calibration
from ews.evaluation.thresholds import Performance


def _rates(test: Performance | None) -> dict[str, float | None] | None:
    return None if test is None else {key: getattr(test, key) for key in ("hit_rate", "false_alarm_rate", "usefulness")}


def calibration(result: Calibration) -> dict[str, Any]:
    score = result.score
    reading = result.reading
    whole = score.performance
    return {
        "signal": result.indicator.name,
        "auc": score.auc,
        "interval": score.interval,
        "threshold": result.threshold,
        **(_rates(whole) or {}),
        "periods": whole.hits + whole.misses + whole.false_alarms + whole.quiet,
        "before_crisis": whole.hits + whole.misses,
        "real_time": _rates(score.real_time),
        "left_out": _rates(score.left_out),
        "useful": score.useful,
        "fragile": score.fragile,
        "latest": {key: getattr(reading, key) for key in ("country", "date", "value", "warning", "warned")},
        "crises": result.crises,
        "by_horizon": result.by_horizon,
    }
