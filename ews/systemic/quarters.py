"""Output growth and financial conditions by calendar quarter, from whatever series the study has."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, MissingTable, check_names, quoted
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stress_index.index import recursive_index
from ews.study.study import Study
from ews.text import number

PURPOSE = "Growth at risk"
_OUTPUT = (r"gdp", r"output|production")  # The better first.
_NOT_OUTPUT = r"to.?gdp|of.?gdp|/|credit|debt|deficit|deflator|gap|nominal|price"


@dataclass(frozen=True)
class Quarters(CompactRepr):
    """`table` has every quarter's end, with `growth` in percent a year and the quarter's mean `conditions`.

    `output` and `conditions` name the columns behind them; no `conditions` means the stress index. `kind` is what the
    output was taken for, and `today` the conditions' last value, of the day `dated`.
    """

    table: pd.DataFrame
    output: str
    kind: str
    monthly: bool
    conditions: str
    today: float
    dated: pd.Timestamp


def columns_of(study: Study) -> dict[str, pd.Series]:
    """Of two with one name, the user's own."""
    tables = [study.tables[name] for name in ("series", "macro") if name in study.tables]
    return {name: next(t[name] for t in tables if name in t).dropna() for table in tables for name in table}


def _named(parameter: str, name: str, columns: dict[str, pd.Series]) -> pd.Series:
    check_names(parameter, [name], columns)
    if len(columns[name]) < 3:
        raise CannotCompute(f"{quoted(name)} has too few values up to the as-of date. Choose a later date.")
    return columns[name]


def _output_name(columns: dict[str, pd.Series]) -> str:
    for pattern in _OUTPUT:
        for name in columns:
            if re.search(pattern, name, re.I) and not re.search(_NOT_OUTPUT, name, re.I):
                return name
    raise CannotCompute(
        f"{PURPOSE} needs a series of output, and none is named for GDP, output or production. Choose one, or "
        "bring your own."
    )


def _kind(values: pd.Series) -> str:
    if values.min() <= 0 or "growth" in str(values.name).lower():
        return "rate"
    return "level" if values.median() > 25 or (values.diff() > 0).mean() > 0.7 else "rate"


def _spacing(values: pd.Series) -> float:
    return float(values.index.to_series().diff().dt.days.median())


def quarterly_growth(values: pd.Series, kind: str, monthly: bool) -> pd.Series:
    """In percent a year. A quarter of a monthly series needs its three months, and a gap is never bridged."""
    by_quarter = values.resample("QE")
    each = 3 if monthly else 1
    means = by_quarter.mean().where(by_quarter.count() == each)
    if kind != "level":
        return means * (4 * each if kind == "change" else 1)
    if values.min() <= 0:
        raise CannotCompute(f"{quoted(values.name)} is not always positive, so it is no level. Say what it holds.")
    return 400 * np.log(means).diff()


@analysis
def quarters(study: Study, settings: Settings) -> Quarters:
    if not (columns := columns_of(study)):
        raise MissingTable(f"{PURPOSE}, for GDP or other output,", "macro")
    name = settings["growth_series"] or _output_name(columns)
    own = settings["conditions_series"]
    output = _named("growth_series", name, columns)
    days = _spacing(output)
    monthly = 27 <= days <= 32
    if not (monthly or 88 <= days <= 93):
        raise CannotCompute(
            f"{quoted(name)} has a value about every {number(days, 0)} days. Give monthly or quarterly output."
        )
    kind = _kind(output) if settings["growth_kind"] == "auto" else settings["growth_kind"]
    growth = quarterly_growth(output, kind, monthly)
    if study.as_of is not None:  # Without one, whatever is in the study has been published.
        growth = growth.loc[: study.as_of - pd.Timedelta(days=settings["growth_lag_days"])]
    if not own and "indicators" not in study.tables:
        raise CannotCompute(
            f"{PURPOSE} needs financial conditions. Choose a series for them, or add indicators for a stress index."
        )
    conditions = _named("conditions_series", own, columns) if own else recursive_index(study, settings).dropna()
    if own and study.as_of is not None and (days := _spacing(conditions)) >= 27:
        # A month's or a quarter's figure may be dated at its start, and is not known until its end.
        ends = conditions.index + (pd.offsets.MonthEnd(0) if days < 88 else pd.offsets.QuarterEnd(0))
        conditions = conditions[ends <= study.as_of]
    table = pd.DataFrame({"growth": growth, "conditions": conditions.resample("QE").mean().reindex(growth.index)})
    return Quarters(
        table.rename_axis("date"), name, kind, monthly, own, float(conditions.iloc[-1]), conditions.index[-1]
    )
