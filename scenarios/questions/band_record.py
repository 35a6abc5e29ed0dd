"""How often the draws' tail and the paths' band were passed, when made from what was known at each quarter's end."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ews import progress
from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.institutions.calibration import history
from ews.institutions.discount import FLOOR
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study
from scenarios.engine.batch import Batch
from scenarios.engine.listed import filled_in
from scenarios.engine.system import System
from scenarios.history.moves import MIN_DAYS, shock_history
from scenarios.history.resampling import draw_changes, pace
from scenarios.outcomes import BANK_OUTCOMES, Subject
from scenarios.questions.inquiry import Inquiry
from scenarios.questions.plausible import market_moves
from scenarios.scenario import Scenario
from scenarios.sector_paths import BAND, HORIZON, fit_paths, log_history, spillover_model

TAIL_DRAWS, PATH_DRAWS = 1000, 100  # At each past date.
TAILS = (95, 99)
OBSERVED = ("pd", "discount", "institutions")  # A later calibration says what these outcomes were.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class TailRecord(CompactRepr):
    """`quarters` has each `date`, the `outcome` three months later, and the draws' percentiles `p95` and `p99`."""

    subject: Subject
    quarters: pd.DataFrame

    def passed(self, percentile: int) -> pd.DataFrame:
        rows = self.quarters
        return rows[rows["outcome"] > rows[f"p{percentile}"] * (1 + _ROUNDING)]


@dataclass(frozen=True)
class PathRecord(CompactRepr):
    """`cases` has each `date` and `sector`, the band `low` to `high` with no shock, and the `outcome` a year later."""

    cases: pd.DataFrame

    @cached_property
    def above(self) -> pd.Series:
        return self.cases["outcome"] > self.cases["high"] * (1 + _ROUNDING)

    @cached_property
    def below(self) -> pd.Series:
        return self.cases["outcome"] < self.cases["low"] * (1 - _ROUNDING)

    @cached_property
    def worst_year(self) -> tuple[int, int, int]:
        """The year whose bands were most often too low, how many of them were, and how many it has."""
        years = self.above.groupby(self.cases["date"].dt.year).agg(["sum", "size"])
        year = years["sum"].idxmax()
        return int(year), int(years.at[year, "sum"]), int(years.at[year, "size"])


def _observed(rows: pd.DataFrame, subject: Subject, settings: Settings) -> float:
    """NaN for an institution that has left."""
    rows = rows[rows["institution"] == subject.institution] if subject.institution else rows
    if rows.empty:
        return np.nan
    if subject.outcome == "institutions":
        return float((rows["pd"] >= settings.fraction("distress_pd")).sum())
    weights = rows["total_liabilities"] if subject.outcome == "pd" else None
    return float(np.average(rows[subject.outcome], weights=weights))


@analysis
def tail_record(study: Study, settings: Settings, subject: Subject) -> TailRecord:
    """With no shock held. An outcome that is never observed gives way to the default probability."""
    if subject.outcome in BANK_OUTCOMES:
        raise CannotCompute("The tail is not back-tested: what a run would have done to a bank is never observed.")
    subject = subject if subject.outcome in OBSERVED else replace(subject, outcome="pd")
    past = history(study, settings)
    moves = shock_history(study, settings)
    market = pace(study, settings)
    fitted = {date: rows.reset_index(drop=True) for date, rows in past.institutions.groupby("date")}
    dates = [date for date in fitted if date.is_quarter_end and date >= moves.changes.index[MIN_DAYS - 1]]
    quarters, earlier = [], study.with_tables()  # A copy, so that other dates do not push out the visitor's own.
    for done, date in enumerate(dates, 1):
        progress.report("Back-testing the tail", done, len(dates))
        codes = list(fitted[date]["institution"])
        later = fitted.get(date + pd.offsets.QuarterEnd())
        if later is None or subject.institution not in ("", *codes):
            continue
        then = replace(past, date=date, institutions=fitted[date])
        listed = filled_in(earlier, settings.updated({"as_of": date}), then)
        inquiry = Inquiry(System(study, settings, listed, None, market=True), Scenario())
        drawn = market_moves(Batch(), moves.factors, draw_changes(moves, market, settings, date, TAIL_DRAWS))
        values = inquiry.values(drawn, outcome=subject.outcome)[:, ["", *codes].index(subject.institution)]
        quarters.append(
            (date, _observed(later, subject, settings), *np.percentile(values, TAILS, method="inverted_cdf"))
        )
    rows = pd.DataFrame(quarters, columns=["date", "outcome", *(f"p{tail}" for tail in TAILS)]).dropna()
    if rows.empty:
        raise CannotCompute("The tail is not back-tested: no past quarter has both draws and an outcome.")
    return TailRecord(subject, rows.reset_index(drop=True))


@analysis
def path_record(study: Study, settings: Settings) -> PathRecord:
    """The band twelve months ahead, for the sectors that have a path today."""
    logs, _ = log_history(study, settings, spillover_model(study, settings).sectors)
    cases = []
    cap = settings.fraction("discount_cap")
    starts = [place for place, date in enumerate(logs.index[:-HORIZON]) if date.is_quarter_end]
    for done, place in enumerate(starts, 1):
        progress.report("Back-testing the band", done, len(starts))
        known = logs.iloc[: place + 1]
        known = known.loc[:, known.iloc[-1].notna()]
        try:
            model = fit_paths(known, np.exp(known.iloc[-1]), settings, PATH_DRAWS)
        except CannotCompute:
            continue
        low, high = np.exp(np.quantile(model.drawn_paths[-1], BAND, axis=0).clip(np.log(FLOOR), np.log(cap)))
        outcome = np.exp(logs.iloc[place + HORIZON][model.sectors].to_numpy())
        cases += [(logs.index[place], *row) for row in zip(model.sectors, low, high, outcome, strict=True)]
    rows = pd.DataFrame(cases, columns=["date", "sector", "low", "high", "outcome"]).dropna()
    if rows.empty:
        raise CannotCompute("The band is not back-tested: that needs three years of discounts.")
    return PathRecord(rows.reset_index(drop=True))
