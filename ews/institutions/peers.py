"""One bank's reports through time, against its peers'."""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.calendar import quarters_closed
from ews.errors import MissingTable
from ews.institutions.failure_risk import has_reports, past_risks
from ews.institutions.reports import banks, reports_day
from ews.institutions.runs import past_runs
from ews.parameters import Settings
from ews.study.study import Study

QUARTERS = 12
FEW_PEERS = 5
QUANTILES = {"low": 0.1, "median": 0.5, "high": 0.9}
_OF_REPORTS = ["tier1_ratio", "bad_assets_ratio"]
_OF_RUNS = ["breaking_run", "marked_capital"]


@dataclass(frozen=True)
class Peers:
    """`history` has, by `measure` and `date`, the bank's `own` figure and the `QUANTILES` of its peers'.

    They are the other banks of its `sector`, or all others, and then it is None.
    """

    sector: str | None
    history: pd.DataFrame


def _dates(study: Study, settings: Settings) -> tuple[pd.Timestamp, ...]:
    """The days on which the last quarters' reports became known, and today, when yields may have moved."""
    today = reports_day(study, settings)
    lag = pd.Timedelta(days=settings["reporting_lag_days"])
    known = quarters_closed(study.tables["balance_sheets"]["date"]) + lag
    return (*known[known < today].tail(QUARTERS), today)


@analysis
def _everyone(study: Study, settings: Settings) -> pd.DataFrame:
    """Each figure is the one that its day would have given, so a probability that is hindsight is left out."""
    dates = _dates(study, settings)
    tables = []
    if has_reports(study, settings):
        for date, risk in past_risks(study, settings, dates).items():
            measures = _OF_REPORTS if risk.hindsight else ["probability", *_OF_REPORTS]
            tables.append(risk.institutions[["institution", *measures]].assign(date=date))
    try:
        runs = past_runs(study, settings, dates)
    except MissingTable:
        runs = {}
    tables += [rows[["institution", *_OF_RUNS]].assign(date=date) for date, rows in runs.items()]
    long = [table.melt(["institution", "date"], var_name="measure").dropna() for table in tables]
    every = pd.concat(long) if long else pd.DataFrame(columns=["institution", "date", "measure", "value"])
    return every.astype({"institution": "category", "measure": "category", "value": float})


def against_peers(study: Study, settings: Settings, institution: str) -> Peers:
    every = _everyone(study, settings)
    sectors = banks(study, settings)["sector"]
    own = every["institution"] == institution
    sector = sectors[institution]
    peers = every[~own & every["institution"].isin(sectors.index[sectors == sector])]
    if peers["institution"].nunique() < FEW_PEERS:
        peers = every[~own]
        sector = None
    grouped = peers.groupby(["measure", "date"], observed=True)["value"]
    history = every.loc[own, ["measure", "date", "value"]].rename(columns={"value": "own"})
    spread = pd.DataFrame({name: grouped.quantile(level) for name, level in QUANTILES.items()})
    return Peers(sector, history.join(spread, on=["measure", "date"]).astype({"measure": "str"}))
