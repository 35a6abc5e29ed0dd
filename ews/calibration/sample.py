"""An indicator's periods with what followed each, and all that can be said of them before a rule is chosen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calibration.crises import EVENTS, Crises, crises_for
from ews.calibration.indicators import ALONE, Indicator, Panel, panel_of
from ews.errors import CannotCompute
from ews.evaluation import Observations, Record, before_crisis, folds, record, with_crises
from ews.evaluation.labels import period_number
from ews.evaluation.thresholds import contenders
from ews.parameters import Settings
from ews.parameters.order import out_of_order
from ews.stats.roc import auc
from ews.study.study import Study
from ews.text import day, some
from ews.warning.labels import YEARS_BEFORE_LIST

WINDOW = (15, 36)  # Months before a banking crisis: five to twelve quarters.
EVENT_WINDOW = (1, 12)
HORIZON_MONTHS = 60


@dataclass(frozen=True, eq=False)
class Sample:
    """`rows` are all the periods with a value, placed by `with_crises`, and `scored` those that have an outcome.

    A warning is right from `nearest` to `farthest` periods before a crisis.
    """

    panel: Panel
    crises: Crises
    rows: pd.DataFrame
    scored: Observations
    nearest: int
    farthest: int

    @cached_property
    def record(self) -> Record:
        return record(self.scored)

    @cached_property
    def candidates(self) -> list[np.ndarray]:
        return contenders(self.scored.value, self.scored.events)

    @cached_property
    def by_year(self) -> list[folds.Prepared]:
        return folds.prepared(self.scored, folds.by_year(self.scored))

    @cached_property
    def by_country(self) -> list[folds.Prepared]:
        return folds.prepared(self.scored, folds.by_unit(self.scored))

    @cached_property
    def by_horizon(self) -> pd.DataFrame:
        """The AUC of the periods just so long before a start, against those with no crisis within five years."""
        months = self.panel.months
        longest = HORIZON_MONTHS // months
        numbers = period_number(self.rows["date"], months)
        rows = self.rows[numbers <= period_number(self.panel.values.index[-1], months) - longest]
        values = rows["value"].to_numpy()
        ahead = rows["ahead"].to_numpy()
        found = []
        for periods in (n for n in range(1, longest + 1) if n * months % 3 == 0):
            kept = (ahead == periods) | ~(ahead <= longest)
            events = ahead[kept] == periods
            found.append((periods * months // 3, int(events.sum()), auc(values[kept], events).value))
        return pd.DataFrame(found, columns=["quarters", "crises", "auc"]).astype({"auc": float})


def window(settings: Settings, source: str) -> tuple[int, int]:
    """In months."""
    nearest, farthest = EVENT_WINDOW if source == EVENTS else WINDOW
    farthest = settings["farthest_months"] or max(farthest, settings["nearest_months"] or 0)
    nearest = settings["nearest_months"] or (nearest if nearest <= farthest else 1)
    if nearest > farthest:
        raise out_of_order("The least warning", "the most")
    return nearest, farthest


def _placed(panel: Panel, crises: Crises) -> pd.DataFrame:
    rows = panel.values.rename_axis(columns="country").stack().dropna().rename("value").reset_index()
    listed = crises.rows if panel.by_country else crises.rows.assign(country=ALONE)
    if crises.source == EVENTS and len(listed):  # Earlier years are not known to have been calm.
        rows = rows[rows["date"] >= listed["start"].min() - pd.DateOffset(years=YEARS_BEFORE_LIST)]
    if not panel.by_country or ALONE not in set(listed["country"]):
        return with_crises(rows.reset_index(drop=True), listed, panel.months)
    # A crisis that names no country is every country's, and is still one episode.
    spread = listed.assign(country=[[one] if one else list(panel.values) for one in listed["country"]])
    spread = spread.explode("country")
    placed = with_crises(rows.reset_index(drop=True), spread, panel.months)
    return placed.assign(crisis=placed["crisis"].map(dict(enumerate(spread.index))))


@analysis
def sample_of(study: Study, settings: Settings, indicator: Indicator, like: Indicator | None = None) -> Sample:
    """Against the crises of the indicator that it is `like`, if any."""
    panel = panel_of(study, settings, indicator)
    crises = crises_for(study, settings, like or indicator)
    nearest, farthest = (max(1, months // panel.months) for months in window(settings, crises.source))
    if crises.rows.empty:
        whose = f" of {crises.of}" if crises.of else ""
        raise CannotCompute(f"A threshold needs past crises, and the study lists none{whose}. Add their dates.")
    rows = _placed(panel, crises)
    if panel.by_country and rows["ahead"].isna().all() and not set(crises.rows["country"]) & set(panel.values):
        raise CannotCompute(
            f"The list of crises has none of the indicator's countries: {some(panel.values)}. Check their spelling."
        )
    observations = before_crisis(rows, rows["value"], farthest, nearest, panel.months)
    # What follows the last periods of the data is not known yet.
    last = panel.values.index[-1]
    known = observations.known_by(last if not panel.daily or last <= study.today else last - pd.offsets.MonthEnd())
    scored = known[known.scorable]
    span = f"{nearest * panel.months} to {farthest * panel.months}"
    if not scored.events.any():
        raise CannotCompute(
            f"No listed crisis starts {span} months after a value, among the values up to "
            f"{day(last - pd.DateOffset(months=farthest * panel.months))}. Later ones cannot be judged yet."
        )
    if scored.events.all():
        raise CannotCompute("Every period comes before a crisis, so there are no calm ones to tell them from.")
    if np.ptp(scored.value) == 0:
        raise CannotCompute(f"{indicator.label} never changes, so no threshold separates anything.")
    return Sample(panel, crises, rows, scored, nearest, farthest)
