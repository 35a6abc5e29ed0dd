"""Each view of a bank, judged year by year on the failures that followed, beside two figures that need no model."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before, quarters_closed
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.evaluation import Observations, Record, before_failure, record
from ews.institutions.calibration import fit_at, with_default_risk
from ews.institutions.failure_risk import FailureRisk, past_risks
from ews.institutions.failures import FEW_FAILURES, TOO_FEW_FAILURES, of_enough_failures
from ews.institutions.report_ratios import book_leverage
from ews.institutions.reports import banks, reports_day
from ews.institutions.runs import past_runs, run_flags
from ews.institutions.sizes import assets_at
from ews.institutions.threshold import threshold_of
from ews.measures import measured, measures
from ews.parameters import Settings
from ews.stats.roc import auc
from ews.study.study import Study
from ews.text import counted, listed

VIEWS = {"reports": "failure_probability", "market": "distance_to_default", "run": "breaking_run"}
YARDSTICKS = {"texas_auc": "texas_ratio", "leverage_auc": "book_leverage"}
_KEY = ["date", "institution"]
_COLUMNS = [
    *("view", "year", "date", "complete", "banks", "failures", "auc", "interval", *YARDSTICKS, "among_top"),
    *("expected", "shipped", "threshold", "flagged", "flagged_large", "flagged_share", "caught", "reason"),
]


@dataclass(frozen=True)
class YearlyRecord:
    """`years` has a row for each of the `VIEWS` and each year in which it gave figures without hindsight.

    A year's `date` is the day on which the reports of the December before were known. Of its `banks`, `failures`
    failed within so many `months`, or so far if the year is not `complete`. The yardsticks' AUCs are on the same
    banks, and `among_top` counts the failures among the `top` riskiest. The reports' rows also have the `expected`
    number of failures and that day's `threshold`. They and the run's have the banks `flagged`, how many of those
    were large, their share of all assets, and the failures `caught`.
    `absent` says why a view has no row. `records` has, for the reports and the run, the years without hindsight
    together; a flag counts as red.
    """

    months: int
    top: int
    years: pd.DataFrame
    records: dict[str, Record]
    absent: dict[str, str]
    warnings: tuple[str, ...]

    def of(self, view: str) -> pd.DataFrame:
        return self.years[self.years["view"] == view].drop(columns="view").reset_index(drop=True)

    def pooled(self, view: str) -> dict[str, Any] | None:
        """The years with an AUC, each weighted by its failures, so that a bank is compared only within its year."""
        rows = self.of(view).dropna(subset="auc")
        if rows.empty:
            return None
        areas = {name: np.average(rows[name], weights=rows["failures"]) for name in ("auc", *YARDSTICKS)}
        span = {"first": rows["year"].min(), "last": rows["year"].max(), "complete": rows["complete"].all()}
        return {**span, "failures": rows["failures"].sum(), **areas}


def _ends(dates: pd.DatetimeIndex, settings: Settings) -> pd.DatetimeIndex:
    return months_before(dates, -settings["failure_horizon"])


def _known_to_runs(dates: pd.Series, months: int) -> pd.Series:
    """Whether a horizon from each date reaches the failures that the breaking run was chosen knowing."""
    first, last = pd.Timestamp("2023-03-01"), pd.Timestamp("2023-05-01")
    return dates.astype("datetime64[ns]").between(first - pd.DateOffset(months=months), last)


def _year(date: pd.Timestamp) -> int:
    """Without a reporting lag, a year is judged from the last day of the one before."""
    return (date + pd.Timedelta(days=1)).year


def _dates(study: Study, settings: Settings, failed_on: pd.Series) -> pd.DatetimeIndex:
    """A year whose horizon is still open is judged only once a bank has failed in it."""
    today = reports_day(study, settings)
    reported = study.tables["balance_sheets"]["date"]
    if reported.empty:
        return pd.DatetimeIndex([])
    closed = quarters_closed(reported)
    ends = pd.date_range(closed.index[0], closed.index[-1], freq="YE", unit="ns")
    dates = pd.DatetimeIndex(closed.reindex(ends).fillna(ends.to_series()).to_numpy())
    dates += pd.Timedelta(days=settings["reporting_lag_days"])
    return dates[(_ends(dates, settings) <= today) | (dates < failed_on.max())]


@analysis
def _figures(study: Study, settings: Settings, dates: tuple[pd.Timestamp, ...]) -> tuple[pd.DataFrame, dict[str, str]]:
    """Each living bank's figures on each date, and why the study cannot give a measure."""
    found = {date: [risk.institutions] for date, risk in past_risks(study, settings, dates).items()}
    with suppress(MissingTable):
        for date, table in past_runs(study, settings, dates).items():
            found.setdefault(date, []).append(table)
    if not found:
        raise CannotCompute("No earlier year's reports have the figures for a probability of failure or a run.")
    rows = pd.concat(table[["institution"]].assign(date=date) for date, tables in found.items() for table in tables)
    rows = rows.drop_duplicates().astype({"date": "datetime64[ns]"})
    market = VIEWS["market"]
    reasons = {}
    try:
        listed = fit_at(study, settings, pd.DatetimeIndex(dates), [with_default_risk]).institutions
        rows = rows.merge(listed[[*_KEY, market]].assign(listed_leverage=book_leverage(listed)), how="outer")
    except (MissingTable, CannotCompute) as error:
        rows = rows.assign(**{market: np.nan}, listed_leverage=np.nan)
        reasons[market] = str(error)
    wanted = [measures()[name] for name in (*VIEWS.values(), *YARDSTICKS.values())]
    rows, others = measured(study, settings, rows.sort_values(_KEY, ignore_index=True), wanted)
    return rows.fillna({"book_leverage": rows["listed_leverage"]}), reasons | others


def _riskiness(rows: pd.DataFrame, name: str) -> pd.Series:
    return measures()[name].sign * rows[name]


def _scored(observations: Observations, rows: pd.DataFrame, top: int) -> dict[str, Any]:
    """One year of one measure. The yardsticks are in the same `rows`."""
    found = record(observations, same_date=True)
    riskiest = np.argsort(-observations.value, kind="stable")[:top]
    reason = None
    if found.auc is None:
        reason = "All of these banks failed." if found.events else "None of these banks failed."
    yardsticks = {
        key: replace(observations, value=_riskiness(rows, measure).to_numpy()) for key, measure in YARDSTICKS.items()
    }
    return {
        "banks": found.observations,
        "failures": found.events,
        "auc": found.auc,
        "interval": found.interval if found.events >= FEW_FAILURES else None,
        **{key: auc(one.value[one.scorable], one.events[one.scorable]).value for key, one in yardsticks.items()},
        "among_top": observations.events[riskiest].sum() if len(rows) > top else None,
        "reason": reason,
    }


def _flagged(
    study: Study, settings: Settings, view: str, dates: tuple[pd.Timestamp, ...], date: pd.Timestamp
) -> tuple[pd.DataFrame | None, dict[str, Any]]:
    """The banks that a view flagged on one of the dates, if it had a rule then, and any figures of its own."""
    if view == "run":
        table = past_runs(study, settings, dates)[date]
        return table[run_flags(table, settings)], {}
    if view != "reports":
        return None, {}
    risk = past_risks(study, settings, dates)[date]
    table = risk.institutions
    figures = {"expected": table["probability"].sum(), "shipped": risk.shipped}
    chosen = threshold_of(risk, settings)
    if chosen.probability is None:
        return None, figures
    return table[table["institution"].isin(chosen.flagged)], figures | {"threshold": chosen.probability}


def _all_years(view: str, years: list[pd.DataFrame], months: int) -> Record:
    """`years` have each bank's `status`. A bank is ranked within its year."""
    outcome = f"failed within {months} months"
    if not years:
        return Record(outcome=outcome, reason=TOO_FEW_FAILURES)
    rows = pd.concat(years)
    if view == "run":
        rows = rows[~_known_to_runs(rows["date"], months)]
    observations = before_failure(rows, _riskiness(rows, VIEWS[view]), months)
    found = record(observations, rows["status"], same_date=True, outcome=outcome)
    return of_enough_failures(found)


@analysis
def yearly_record(study: Study, settings: Settings) -> YearlyRecord:
    """Each year's figures are those that the day itself would have given."""
    today = reports_day(study, settings)
    months = settings["failure_horizon"]
    top = settings["failure_capacity"]
    failed_on = banks(study, settings)["failed_on"]
    failed_on = failed_on[failed_on <= today]
    if not (dates := tuple(_dates(study, settings, failed_on))):
        raise CannotCompute(f"There is no record yet: no year-end report has been known for {months} months.")
    rows, reasons = _figures(study, settings, dates)
    rows = rows.assign(failed_on=failed_on.reindex(rows["institution"]).to_numpy())
    risks = past_risks(study, settings, dates)
    assets = assets_at(study, pd.DatetimeIndex(dates), settings["reporting_lag_days"])

    found = []
    coloured: dict[str, list[pd.DataFrame]] = {"reports": [], "run": []}
    for view, name in VIEWS.items():
        seen = rows[[*_KEY, "failed_on", name, *YARDSTICKS.values()]].dropna(subset=name)
        every_year = before_failure(seen, _riskiness(seen, name), months)
        for date, year in seen.groupby("date"):
            observations = every_year[every_year.date == date]
            flagged, figures = _flagged(study, settings, view, dates, date)
            row = {"view": view, "year": _year(date), "date": date, "complete": observations.known_on[0] <= today}
            row |= _scored(observations, year, top) | figures
            if flagged is not None:
                is_flagged = year["institution"].isin(flagged["institution"])
                coloured[view].append(year.assign(status=np.where(is_flagged, "red", "green")))
                row["flagged"] = len(flagged)
                row["flagged_large"] = flagged["large"].sum()
                row["flagged_share"] = flagged["total_assets"].sum() / assets[date]
                row["caught"] = observations.events[is_flagged].sum()
            found.append(row)
    records = {view: _all_years(view, years, months) for view, years in coloured.items()}
    counts = dict.fromkeys(("among_top", "flagged", "flagged_large", "caught"), "Int64")
    years = pd.DataFrame(found, columns=_COLUMNS).astype(dict.fromkeys(("auc", *YARDSTICKS), float) | counts)
    absent = {
        view: reasons.get(
            name, _HINDSIGHT if view == "reports" and risks else "No bank had this figure in an earlier year."
        )
        for view, name in VIEWS.items()
        if not (years["view"] == view).any()
    }
    return YearlyRecord(months, top, years, records, absent, tuple(_cautions(years, risks, months)))


_HINDSIGHT = "Every earlier year would have needed the shipped coefficients, which were hindsight then."


def _cautions(years: pd.DataFrame, risks: dict[pd.Timestamp, FailureRisk], months: int) -> Iterator[str]:
    if hindsight := [str(_year(date)) for date, risk in risks.items() if risk.hindsight]:
        span = (
            listed(hindsight)
            if len(hindsight) < 3
            else f"{len(hindsight)} years from {hindsight[0]} to {hindsight[-1]}"
        )
        yield Concern.HINDSIGHT.mark(
            f"The record of the reports leaves out {span}: with too few failures to fit to, they would have needed the "
            "shipped coefficients, which were hindsight then."
        )
    judged = years.dropna(subset="auc")
    failures = judged.groupby("view")["failures"].sum()
    if len(few := failures[failures < FEW_FAILURES]):
        yield Concern.EPISODES.mark(
            f"A record that rests on {counted(few.max(), 'failure')} describes those cases, and does not show which "
            "view will do best next time."
        )
    if ((judged["view"] == "run") & _known_to_runs(judged["date"], months)).any():
        yield Concern.HINDSIGHT.mark(
            "The breaking run was chosen knowing the failures of 2023, so its record of that year is not out of sample."
        )
