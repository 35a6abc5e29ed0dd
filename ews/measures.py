"""What every measure of an institution declares. The declarations are in `ews.catalogue`."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.catalogue import declared
from ews.errors import CannotCompute, MissingTable
from ews.parameters import Settings
from ews.study.study import Study

Values = Callable[[Study, Settings, pd.DataFrame], pd.Series | pd.DataFrame | Array]


@dataclass(frozen=True)
class Measure:
    """`values(study, settings, rows)` gives a figure for each row, from what was known at that row's `date`.

    `rows` are the calibration's, in order of date. Measures that share one function get a column each from the
    table that it gives. `riskier` is fixed beforehand: taking it from the data would lift noise above an AUC of 0.5.
    A `listed` measure is a column of the watch list, under its `heading`; a `tested` one is scored on past failures.
    A page scores a `slow` one, whose history takes many fits, only when asked.
    """

    name: str
    label: str
    riskier: Literal["high", "low"]
    values: Values | None = None
    help: str = ""
    _: KW_ONLY
    kind: Literal["number", "percent", "bp", "money"] = "number"
    digits: int = 2
    heading: str = ""
    listed: bool = True
    tested: bool = True
    slow: bool = False

    @property
    def sign(self) -> int:
        return 1 if self.riskier == "high" else -1


def measures() -> dict[str, Measure]:
    return declared("MEASURES")


def measured(
    study: Study, settings: Settings, rows: pd.DataFrame, wanted: Iterable[Measure]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """`rows` with a column for each measure, and the reason for each measure that the study cannot give."""
    rows = rows.sort_values("date", kind="stable")
    results: dict[Values, pd.Series | pd.DataFrame | Array] = {}
    columns = {}
    reasons = {}
    for measure in wanted:
        if measure.values is None:
            continue
        try:
            if measure.values not in results:
                results[measure.values] = measure.values(study, settings, rows.reset_index(drop=True))
        except (MissingTable, CannotCompute) as error:
            columns[measure.name] = np.full(len(rows), np.nan)
            reasons[measure.name] = str(error)
            continue
        result = results[measure.values]
        values = np.asarray(result[measure.name] if isinstance(result, pd.DataFrame) else result, dtype=float)
        columns[measure.name] = np.where(np.isinf(values), np.nan, values)
    return rows.assign(**columns).sort_index(), reasons
