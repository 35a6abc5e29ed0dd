"""Banks' supervisory reports: which were known on a day, and who has none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import report_quarters
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.listing import IDENTITY, listing
from ews.parameters import Settings
from ews.study.schema import NO_SECTOR, REPORT_COLUMNS, SCHEMAS, SIGNED_REPORT_COLUMNS
from ews.study.study import Study
from ews.text import day, number

PURPOSE = "The analysis of banks' reports"
FIGURES = [column.name for column in SCHEMAS["balance_sheets"].columns if column.kind not in ("date", "text")]
STALE_DAYS = 200  # Since a report became known. By then a half-yearly one has a successor.
FEW_FILERS = 0.5  # Of the living banks that filed the quarter before.


@dataclass(frozen=True)
class Reports:
    """`institutions` has a row for each living bank that filed the `quarter`, the latest known on `date`.

    Its columns are `institution`, `name`, `sector`, `report_date`, `large` and every figure of `balance_sheets`,
    missing where the study has none. `left_out` has the others: `failed_on`, their last `report_date` and a `reason`.
    """

    date: pd.Timestamp
    quarter: pd.Timestamp
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    warnings: tuple[str, ...]


def reports_day(study: Study, settings: Settings) -> pd.Timestamp:
    """The as-of date; else the study's last day, which for reports alone follows the reporting lag."""
    study.require(PURPOSE, "balance_sheets")
    if study.as_of is not None or not study.span:
        return study.today
    return max(study.span[1], study.last_report_known(settings["reporting_lag_days"]) or study.span[1])


def with_figures(sheets: pd.DataFrame) -> pd.DataFrame:
    """Balance sheets with every figure as a column. An amount that cannot be negative is missing where it is."""
    unsigned = [name for name in REPORT_COLUMNS if name in sheets and name not in SIGNED_REPORT_COLUMNS]
    mended = {name: sheets[name].where(sheets[name] >= 0) for name in unsigned if (sheets[name] < 0).any()}
    return sheets.assign(**mended, **{name: np.nan for name in FIGURES if name not in sheets})


@analysis
def banks(study: Study, settings: Settings) -> pd.DataFrame:
    """The listing by `institution`, and whoever has a balance sheet but is not in it."""
    (sheets,) = study.require(PURPOSE, "balance_sheets")
    listed = listing(study).set_index("institution")
    listed = listed.reindex(listed.index.union(pd.Index(sheets["institution"].unique(), name="institution")))
    return listed.fillna({"name": listed.index.to_series(), "sector": NO_SECTOR})


@analysis
def latest_reports(study: Study, settings: Settings) -> Reports:
    """Each living bank's row of the latest known quarter, and who is left out and why."""
    today = reports_day(study, settings)
    lag = settings["reporting_lag_days"]
    sheets = study.tables["balance_sheets"]
    listed = banks(study, settings)
    known = (sheets["date"] <= today - pd.Timedelta(days=lag)) & sheets["total_assets"].notna()
    if not known.any():
        raise CannotCompute(
            f"No balance sheet was known on {day(today)}, with a lag of {lag} days. Choose a later date."
        )
    dates = sheets.loc[known, "date"].groupby(sheets["institution"]).max().reindex(listed.index)
    quarters = report_quarters(dates)
    quarter = quarters.max()
    failed = listed["failed_on"] <= today
    everyone = listed.assign(failed_on=listed["failed_on"].where(failed), report_date=dates).reset_index()
    kept = (~failed & (quarters == quarter)).to_numpy()

    figures = with_figures(sheets[known & (sheets["date"] > quarter - pd.offsets.QuarterEnd())]).rename(
        columns={"date": "report_date"}
    )
    rows = everyone.loc[kept, [*IDENTITY, "report_date"]].merge(
        figures[["institution", "report_date", *FIGURES]], on=["institution", "report_date"]
    )
    rows["large"] = is_large(rows["total_assets"], settings)
    out = everyone.loc[~kept, [*IDENTITY, "failed_on", "report_date"]].reset_index(drop=True)
    out["reason"] = pd.Series(map(_reason, out["failed_on"], out["report_date"]), dtype="str")

    warnings = []
    if (today - dates.max()).days - lag > STALE_DAYS:
        warnings.append(Concern.DATA.mark(f"The latest reports are of {day(dates.max())}, so they may be out of date."))
    late = int((~failed & (quarters == quarter - pd.offsets.QuarterEnd())).sum())
    if len(rows) < FEW_FILERS * (len(rows) + late):
        warnings.append(
            Concern.DATA.mark(
                f"Only {number(len(rows), 0)} of {number(len(rows) + late, 0)} banks have a report for the quarter to "
                f"{day(quarter)}, and the rest are left out. To see them, choose an as-of date before it was known."
            )
        )
    return Reports(today, quarter, rows, out, tuple(warnings))


def _reason(failed_on: pd.Timestamp, report_date: pd.Timestamp) -> str:
    if pd.notna(failed_on):
        return f"Failed on {day(failed_on)}."
    if pd.isna(report_date):
        return "No balance sheet known yet."
    return f"No report since that of {day(report_date)}: merged, closed or late."


def is_large(assets: pd.Series, settings: Settings) -> pd.Series:
    """The fewest banks that hold `large_share` of these assets, and any as large. No money unit is needed."""
    ordered = assets.dropna().sort_values(ascending=False)
    # The allowance keeps a share that is met exactly from depending on the unit.
    needed = ordered.cumsum() - ordered < (settings.fraction("large_share") - 1e-12) * ordered.sum()
    return assets >= ordered[needed].min()
