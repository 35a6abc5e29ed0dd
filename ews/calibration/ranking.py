"""All the user's columns, judged alike."""

from dataclasses import dataclass

import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.calibration.calibrating import rivals, score_of
from ews.calibration.indicators import chosen_indicator
from ews.calibration.watching import usual_form
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study

_RATES = ("hit_rate", "false_alarm_rate", "usefulness")
_COLUMNS = ("signal", "label", "auc", "interval", "threshold", *_RATES, "real_time", "left_out", "useful", "reason")


@dataclass(frozen=True)
class Ranking(Result):
    """A row of `indicators` for each `signal`, by its AUC, or with the `reason` why it has none.

    `real_time` and `left_out` are its usefulness out of sample, and `useful` is the verdict.
    """

    indicators: pd.DataFrame
    warnings: tuple[str, ...] = ()


@analysis
def rank_indicators(study: Study, settings: Settings) -> Ranking:
    """Which of the user's columns warn best of the chosen indicator's crises, in and out of sample?

    The chosen one has its form. Each other is taken as it is watched on the first page, or else as it is.

    Parameters: `indicator`, `low_means_risk`, `miss_weight`, `watched_indicators`.
    Returns: the `indicators`, best first.
    Source: docs/methods/thresholds.md.

    Example:
    >>> from ews import open_study
    >>> from ews.calibration import rank_indicators
    >>> len(rank_indicators(open_study(), {"indicator": "credit_to_gdp"}).indicators)
    8
    """
    chosen = chosen_indicator(study, settings)
    names = rivals(study, chosen.name)
    rows = []
    for done, name in enumerate(names, 1):
        indicator = chosen if name == chosen.name else usual_form(study, name, settings)
        row = {"signal": name, "label": indicator.label, "useful": False}
        try:
            score = score_of(study, settings, indicator, None if name == chosen.name else chosen, len(names))
        except CannotCompute as error:
            row["reason"] = str(error)
        else:
            row |= {key: getattr(score.performance, key) for key in _RATES}
            row |= {key: test.usefulness for key in ("real_time", "left_out") if (test := getattr(score, key))}
            row |= {"auc": score.auc, "interval": score.interval, "useful": score.useful}
            row["threshold"] = indicator.sign * score.threshold
        rows.append(row)
        progress.report("Ranking the columns", done, len(names))
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    return Ranking(table.sort_values("auc", ascending=False, kind="stable", ignore_index=True))
