"""Output growth and financial conditions by calendar quarter, from whatever series the study has."""

import re
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, MissingTable, check_names, quoted
from ews.parameters import Settings, lookup
from ews.parameters.kinds import Choice
from ews.results import CompactRepr
from ews.series_forms import RATES, forms, scales, words
from ews.stress_index.index import recursive_index
from ews.study.study import Study
from ews.systemic.series_choice import PURPOSE, Question, conditions_name, output_name, tables_of
from ews.text import number

YEAR = 4
LEAST_QUARTERS = 32  # No forecast is made from fewer quarters whose outcome is known.
_UNITS = {"percent": 1, "fraction": 100}
_ABSURD = 50  # Percent a year, in the typical quarter.


@dataclass(frozen=True)
class Quarters(CompactRepr):
    """`table` has every quarter's end, with `growth` in percent a year and the quarter's mean `conditions`.

    `output` and `conditions` name the columns behind them; no `conditions` means the stress index. `kind` is what the
    output was taken for, and `today` the conditions' last value, of the day `dated`. Where `kind` is `yearly`, `growth`
    is on a year before, and single quarters' growth is unknown.
    """

    table: pd.DataFrame
    output: str
    kind: str
    monthly: bool
    conditions: str
    today: float
    dated: pd.Timestamp

    @property
    def horizons(self) -> tuple[int, ...]:
        """The quarters ahead over which mean growth is known."""
        return (YEAR,) if self.kind == "yearly" else tuple(range(1, YEAR + 1))

    def outcomes(self, horizon: int) -> pd.DataFrame:
        """The quarters that have growth and conditions, with the mean growth that followed as `outcome`."""
        growth = self.table["growth"]
        mean = growth if self.kind == "yearly" else growth.rolling(horizon).mean()
        return self.table.assign(outcome=mean.shift(-horizon)).dropna()


def columns_of(study: Study) -> dict[str, pd.Series]:
    """Of two with one name, the user's own."""
    tables = tables_of(study).values()
    return {name: next(t[name] for t in tables if name in t).dropna() for table in tables for name in table}


def _named(parameter: str, name: str, columns: dict[str, pd.Series]) -> pd.Series:
    check_names(parameter, [name], columns)
    if len(columns[name]) < 3:
        raise CannotCompute(f"{quoted(name)} has too few values up to the as-of date. Choose a later date.")
    return columns[name]


def check_length(count: int, of: str) -> None:
    if count < LEAST_QUARTERS:
        raise CannotCompute(
            f"{PURPOSE} needs {LEAST_QUARTERS} quarters with {of} and the year that followed. "
            f"There are {max(count, 0)} up to the as-of date."
        )


def _settled(parameter: str, settings: Settings, name: object, possible: list[str]) -> str:
    if settings[parameter] != "auto":
        return settings[parameter]
    if len(possible) > 1:
        labels = cast(Choice, lookup(parameter)).options
        doubt = f"Neither the header nor the values of {quoted(name)} settle how to read it."
        raise Question(parameter, doubt, (f"{key} ({labels[key].lower()})" for key in possible))
    return possible[0]


def _spacing(values: pd.Series) -> float:
    return float(values.index.to_series().diff().dt.days.median())


def _growth(values: pd.Series, kind: str, monthly: bool, settings: Settings) -> pd.Series:
    """In percent a year. A quarter of a monthly series needs its three months, and a gap is never bridged."""
    by_quarter = values.resample("QE")
    means = by_quarter.mean().where(by_quarter.count() == (3 if monthly else 1))
    if kind == "level":
        if values.min() <= 0:
            raise CannotCompute(f"{quoted(values.name)} is not always positive, so it is no level. Say what it holds.")
        return 400 * np.log(means).diff()
    if kind not in RATES:
        growth = 4 * means.diff() * (np.log(10) if kind == "log10" else 1)
    else:
        growth = means - 100 if 90 < values.median() < 115 else means  # An index, with the earlier period as 100.
    if kind == "change":
        growth *= 12 if monthly and not re.search(r"quarter|\bq ?o? ?q\b", words(values.name)) else 4
    possible = [unit for unit, scale in _UNITS.items() if scale in scales(growth)]
    return growth * _UNITS[_settled("growth_unit", settings, values.name, possible)]


@analysis
def quarters(study: Study, settings: Settings) -> Quarters:
    if not (columns := columns_of(study)):
        raise MissingTable(f"{PURPOSE}, for GDP or other output,", "macro")
    own = conditions_name(study, settings["conditions_series"])
    conditions = _named("conditions_series", own, columns) if own else None
    name = settings["growth_series"] or output_name(study, own)
    output = _named("growth_series", name, columns)
    days = _spacing(output)
    monthly = 27 <= days <= 32
    if not (monthly or 88 <= days <= 93):
        raise CannotCompute(
            f"{quoted(name)} has a value about every {number(days, 0)} days. Give monthly or quarterly output."
        )
    check_length(output.index.to_period("Q").nunique() - YEAR, "output")  # Before a question that could not help.
    kind = _settled("growth_kind", settings, name, list(forms(output, monthly)))
    growth = _growth(output, kind, monthly, settings)
    if (typical := growth.abs().median()) > _ABSURD:
        raise CannotCompute(
            f"Read so, {quoted(name)} moves by {number(typical, 0)}% a year in a typical quarter, which no economy "
            "does. Check 'growth_kind' and 'growth_unit'."
        )
    if study.as_of is not None:  # Without one, whatever is in the study has been published.
        growth = growth.loc[: study.as_of - pd.Timedelta(days=settings["growth_lag_days"])]
    if conditions is None:
        conditions = recursive_index(study, settings).dropna()
    if own and study.as_of is not None and (days := _spacing(conditions)) >= 27:
        # A month's or a quarter's figure may be dated at its start, and is not known until its end.
        ends = conditions.index + (pd.offsets.MonthEnd(0) if days < 88 else pd.offsets.QuarterEnd(0))
        conditions = conditions[ends <= study.as_of]
    table = pd.DataFrame({"growth": growth, "conditions": conditions.resample("QE").mean().reindex(growth.index)})
    return Quarters(
        table.rename_axis("date"), name, kind, monthly, own, float(conditions.iloc[-1]), conditions.index[-1]
    )
