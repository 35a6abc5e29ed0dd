"""Each view of a bank, judged year by year on the failures that followed, beside two figures that need no model."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.institutions.calibration import fit_at, with_default_risk
from ews.institutions.failure_risk import FailureRisk, past_risks
from ews.institutions.failures import FEW_FAILURES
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
    `absent` says why a view has no row.
    """

    months: int
    top: int
    years: pd.DataFrame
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


def _ends(dates: pd.Series | pd.DatetimeIndex, settings: Settings) -> pd.DatetimeIndex:
    return months_before(pd.DatetimeIndex(dates), -settings["failure_horizon"])


def known_to_runs(dates: pd.Series, months: int) -> pd.Series:
    """Whether a horizon from each date reaches the failures that the breaking run was chosen knowing."""
    first, last = pd.Timestamp("2023-03-01"), pd.Timestamp("2023-05-01")
    return dates.astype("datetime64[ns]").between(first - pd.DateOffset(months=months), last)


def _year(date: pd.Timestamp) -> int:
    """Without a reporting lag, a year is judged from the last day of the one before."""
    return (date + pd.Timedelta(days=1)).year


def _dates(study: Study, settings: Settings, failed_on: pd.Series) -> pd.DatetimeIndex:
    """A year whose horizon is still open is judged only once a bank has failed in it."""
    today, reported = reports_day(study, settings), study.tables["balance_sheets"]["date"]
    if reported.empty:
        return pd.DatetimeIndex([])
    dates = pd.date_range(reported.min(), reported.max() + pd.offsets.QuarterEnd(0), freq="YE", unit="ns")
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
    rows, market, reasons = rows.drop_duplicates().astype({"date": "datetime64[ns]"}), VIEWS["market"], {}
    try:
        listed = fit_at(study, settings, pd.DatetimeIndex(dates), [with_default_risk]).institutions
        rows = rows.merge(listed[[*_KEY, market]].assign(listed_leverage=book_leverage(listed)), how="outer")
    except (MissingTable, CannotCompute) as error:
        rows, reasons[market] = rows.assign(**{market: np.nan}, listed_leverage=np.nan), str(error)
    wanted = [measures()[name] for name in (*VIEWS.values(), *YARDSTICKS.values())]
    rows, others = measured(study, settings, rows.sort_values(_KEY, ignore_index=True), wanted)
    return rows.fillna({"book_leverage": rows["listed_leverage"]}), reasons | others


def _scored(rows: pd.DataFrame, name: str, top: int) -> dict[str, Any]:
    def area(measure: str) -> Any:
        known = rows.dropna(subset=measure)
        return auc(measures()[measure].sign * known[measure].to_numpy(), known["event"].to_numpy())

    own, failures = area(name), int(rows["event"].sum())
    riskiest = (measures()[name].sign * rows[name]).nlargest(top).index
    reason = "None of these banks failed." if not failures else "All of these banks failed."
    return {
        "banks": len(rows),
        "failures": failures,
        "auc": own.value,
        "interval": own.interval if failures >= FEW_FAILURES else None,
        **{key: area(measure).value for key, measure in YARDSTICKS.items()},
        "among_top": rows.loc[riskiest, "event"].sum() if len(rows) > top else None,
        "reason": reason if own.value is None else None,
    }


def _flags(rows: pd.DataFrame, flagged: pd.DataFrame, assets: float) -> dict[str, Any]:
    return {
        "flagged": len(flagged),
        "flagged_large": flagged["large"].sum(),
        "flagged_share": flagged["total_assets"].sum() / assets,
        "caught": rows.loc[rows["event"], "institution"].isin(flagged["institution"]).sum(),
    }


def _of_reports(rows: pd.DataFrame, risk: FailureRisk, assets: float, settings: Settings) -> dict[str, Any]:
    table = risk.institutions
    found = {"expected": table["probability"].sum(), "shipped": risk.shipped}
    if (chosen := threshold_of(risk, settings)).probability is None:
        return found
    flagged = table[table["institution"].isin(chosen.flagged)]
    return found | {"threshold": chosen.probability, **_flags(rows, flagged, assets)}


@analysis
def yearly_record(study: Study, settings: Settings) -> YearlyRecord:
    """Each year's figures are those that the day itself would have given."""
    today, failed_on = reports_day(study, settings), banks(study, settings)["failed_on"]
    failed_on, months, top = failed_on[failed_on <= today], settings["failure_horizon"], settings["failure_capacity"]
    if not len(dates := _dates(study, settings, failed_on)):
        raise CannotCompute(f"There is no record yet: no year-end report has been known for {months} months.")
    rows, reasons = _figures(study, settings, tuple(dates))
    risks, ends = past_risks(study, settings, tuple(dates)), _ends(rows["date"], settings)
    rows = rows.assign(event=failed_on.reindex(rows["institution"]).to_numpy() <= ends, complete=ends <= today)

    assets = assets_at(study, dates, settings["reporting_lag_days"])
    found = []
    for view, name in VIEWS.items():
        for date, year in rows.dropna(subset=name).groupby("date"):
            row = {"view": view, "year": _year(date), "date": date}
            row |= {"complete": year["complete"].iloc[0], **_scored(year, name, top)}
            if view == "reports":
                row |= _of_reports(year, risks[date], assets[date], settings)
            elif view == "run":
                table = past_runs(study, settings, tuple(dates))[date]
                row |= _flags(year, table[run_flags(table, settings)], assets[date])
            found.append(row)
    counts = dict.fromkeys(("among_top", "flagged", "flagged_large", "caught"), "Int64")
    years = pd.DataFrame(found, columns=_COLUMNS).astype(dict.fromkeys(("auc", *YARDSTICKS), float) | counts)
    absent = {
        view: reasons.get(
            name, _HINDSIGHT if view == "reports" and risks else "No bank had this figure in an earlier year."
        )
        for view, name in VIEWS.items()
        if not (years["view"] == view).any()
    }
    return YearlyRecord(months, top, years, absent, tuple(_cautions(years, risks, months)))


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
    if ((judged["view"] == "run") & known_to_runs(judged["date"], months)).any():
        yield Concern.HINDSIGHT.mark(
            "The breaking run was chosen knowing the failures of 2023, so its record of that year is not out of sample."
        )
