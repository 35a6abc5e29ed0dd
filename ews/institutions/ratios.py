"""Every institution's liquidity ratios, as they were known at a date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.institutions.basel import CLIENT_LENDING, KEY, basel_returns
from ews.institutions.factors import SUMS, factor_warnings
from ews.institutions.interbank import interbank_spread, latest_values
from ews.institutions.listing import IDENTITY, OLD_REPORT_DAYS, listing, reporters, with_latest
from ews.institutions.sizes import carried_since, stopped_reporting
from ews.institutions.traditional import COMPUTED, RATIOS, from_balance_sheets, sheet_column
from ews.institutions.windows import equity_days
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import MOST_NAMED, some

PURPOSE = "The analysis of liquidity ratios"
BEHIND_OTHERS = pd.Timedelta(days=80)  # A quarter, allowing for financial years that end a little apart.
JUST_UNDER = 1 - 1e-12
_BINDING = {f"over_{cap}": cap for cap in ("level2b_cap", "level2_cap", "covered_cap", "inflow_cap")}


@dataclass(frozen=True)
class Ratios(Result):
    """`institutions` has a column for each ratio, as a fraction, and the parts of the LCR and the NSFR.

    `caps_binding` lists the caps that lower an LCR, `breaches` the ratios under their minimums, and `reason` says
    why an LCR or NSFR is missing. `details` has a row for each institution and ratio, with its `report_date`,
    `source`, `reason`, `minimum` and `sector_median`. All are as known on `date`; `left_out` has the institutions
    without any. `interbank_spread` is the latest value of the series `interbank_source`, or None without one.
    """

    date: pd.Timestamp
    institutions: pd.DataFrame
    details: pd.DataFrame
    left_out: pd.DataFrame
    interbank_spread: float | None
    interbank_source: str | None
    warnings: tuple[str, ...]


@analysis
def ratio_reports(study: Study, settings: Settings) -> pd.DataFrame:
    """By report date, institution and `ratio`: the `value` and its `source`, or the `reason` for none."""
    found = []
    for name in SUMS if "liquidity_items" in study.tables else ():
        returns = getattr(basel_returns(study, settings), name)
        found.append(returns[[*KEY, "reason"]].assign(ratio=name, value=returns[name], source=COMPUTED))
    if "balance_sheets" in study.tables:
        found.append(from_balance_sheets(study.tables["balance_sheets"]))
    if not any(len(rows) for rows in found):
        study.require(PURPOSE, "liquidity_items")
        raise CannotCompute("The study has no liquidity items up to the as-of date. Choose a later date.")
    reports = pd.concat(found, ignore_index=True).sort_values("value", key=pd.isna, kind="stable")
    return reports.drop_duplicates([*KEY, "ratio"]).reset_index(drop=True)


def with_ratios(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows`, in order of date, with each ratio that the study gives, as it was known at the row's date."""
    rows = rows.sort_values("date", kind="stable").reset_index(drop=True)
    try:
        reports = ratio_reports(study, settings)
    except (MissingTable, CannotCompute):
        return rows
    values = {}
    for name, given in reports.groupby("ratio"):
        known = with_latest(rows[KEY], given[[*KEY, "value"]], settings["reporting_lag_days"], "report_date")
        values[name] = known["value"].where((known["date"] - known["report_date"]).dt.days <= OLD_REPORT_DAYS)
    return rows.assign(**values)


def date_and_lag(study: Study, settings: Settings, reports: pd.DataFrame) -> tuple[pd.Timestamp, int]:
    """With no as-of date and no prices to tell the time by, a study shows its latest reports."""
    if study.as_of is not None:
        return study.as_of, settings["reporting_lag_days"]
    if len(days := equity_days(study)):
        return days[-1], settings["reporting_lag_days"]
    return reports["date"].max(), 0


def _lacking(name: str) -> str:
    inputs = ", ".join(f"'{column}'" for column in (*RATIOS[name].above, RATIOS[name].below))
    return "No line items of this ratio." if name in SUMS else f"Needs {inputs} in the balance sheets."


@analysis
def known_ratios(study: Study, settings: Settings) -> tuple[pd.Timestamp, pd.DataFrame]:
    """The date, and a row for each institution and ratio with the latest known `value` or the `reason` for none.

    An institution that has stopped reporting has none, unless it was under a minimum: then it stays for two quarters.
    """
    reports = ratio_reports(study, settings)
    date, lag = date_and_lag(study, settings, reports)
    ratios = pd.DataFrame({"ratio": list(RATIOS), "lacking": map(_lacking, RATIOS)})
    rows = with_latest(listing(study).assign(date=date).merge(ratios, how="cross"), reports, lag, "report_date")
    given, wanted = (pd.MultiIndex.from_frame(table[["institution", "ratio"]]) for table in (reports, rows))
    stopped = stopped_reporting(study, settings, date, lag).reindex(rows["institution"]).set_axis(rows.index)
    under = rows["value"] < rows["ratio"].map(_minimums(settings)).astype(float) * JUST_UNDER
    carried = under.groupby(rows["institution"]).transform("any") & (stopped["due"] > carried_since(date))
    reason = rows["reason"].case_when(
        [
            (rows["failed_on"] <= date, "Failed on " + rows["failed_on"].dt.strftime("%Y-%m-%d.")),
            (~wanted.isin(given.unique()), rows["lacking"]),
            (rows["report_date"].isna(), f"No report known yet, with a lag of {lag} days."),
            ((date - rows["report_date"]).dt.days > OLD_REPORT_DAYS, "The latest report is over 18 months old."),
            (stopped["due"].notna() & ~carried, "It has stopped reporting: merged, closed or late."),
        ]
    )
    rows = rows.assign(reason=reason, value=rows["value"].where(reason.isna()))
    return date, rows[[*IDENTITY, "ratio", "value", "report_date", "source", "reason"]]


def ratio_history(study: Study, settings: Settings, institution: str) -> pd.DataFrame:
    """One institution's known reports: a column for each ratio that has any, by report date."""
    reports = ratio_reports(study, settings)
    date, lag = date_and_lag(study, settings, reports)
    known = (reports["institution"] == institution) & (reports["date"] <= date - pd.Timedelta(days=lag))
    return reports[known].dropna(subset="value").pivot(index="date", columns="ratio", values="value")


def latest_returns(study: Study, settings: Settings, ratio: str) -> pd.DataFrame:
    """The parts of the LCR or the NSFR, and the return's `date`, for each institution whose items give it a value."""
    _, details = known_ratios(study, settings)
    usable = (details["ratio"] == ratio) & (details["source"] == COMPUTED) & details["value"].notna()
    used = details.loc[usable, ["report_date", "institution"]].rename(columns={"report_date": "date"})
    return used.merge(getattr(basel_returns(study, settings), ratio), on=KEY).drop(columns="reason")


def latest_items(study: Study, settings: Settings, ratio: str) -> pd.DataFrame:
    """The line items behind `latest_returns`."""
    items = basel_returns(study, settings).items
    return items[items["ratio"] == ratio].merge(latest_returns(study, settings, ratio)[KEY], on=KEY)


def _by_institution(study: Study, settings: Settings, details: pd.DataFrame) -> pd.DataFrame:
    def spread_out(column: str) -> pd.DataFrame:
        return details.pivot(index="institution", columns="ratio", values=column)[list(RATIOS)]

    rows = details.drop_duplicates("institution")[IDENTITY].join(spread_out("value"), on="institution")
    for ratio in SUMS if "liquidity_items" in study.tables else ():
        rows = rows.merge(latest_returns(study, settings, ratio).drop(columns=["date", ratio]), how="left")
    excess = rows.reindex(columns=list(_BINDING)).to_numpy(float)
    binding = excess > 1e-12 * rows.reindex(columns=["outflows"]).to_numpy(float)
    breached, reasons = (spread_out(column).loc[rows["institution"]] for column in ("breach", "reason"))
    return rows.assign(
        caps_binding=[np.array(list(_BINDING.values()))[flags].tolist() for flags in binding],
        breaches=[np.array(list(RATIOS))[flags].tolist() for flags in breached.to_numpy(bool)],
        reason=[_joint_reason(lcr, nsfr) for lcr, nsfr in zip(reasons["lcr"], reasons["nsfr"], strict=True)],
    )


def _joint_reason(lcr: str | float, nsfr: str | float) -> str | None:
    reasons = {"LCR and NSFR": lcr} if lcr == nsfr else {"LCR": lcr, "NSFR": nsfr}
    return " ".join(f"{name}: {text}" for name, text in reasons.items() if isinstance(text, str)) or None


def ratio_warnings(study: Study, settings: Settings) -> list[str]:
    """What is doubtful about the ratios at any date."""
    warnings = []
    if "liquidity_items" in study.tables:
        warnings += factor_warnings(study, settings)
        returns = basel_returns(study, settings)
        if len(unknown := returns.unknown):
            warnings.append(
                Concern.DATA.mark(
                    f"Items in no factor table: {some(map(repr, unknown['item'].unique()), 40)}. No LCR or NSFR is "
                    f"computed from the returns that hold them, of {some(unknown['institution'].unique(), MOST_NAMED)}."
                )
            )
        if len(lenders := returns.items.loc[returns.items["offset"] > 0, "institution"].unique()):
            warnings.append(
                f"For {some(lenders, MOST_NAMED)}, '{CLIENT_LENDING}' counts only beyond half of what retail and "
                "non-financial clients owe, which raises the LCR. Obligations to financial firms count in full: give "
                "them as 'out_lending_financial'."
            )
        faulty = pd.concat([rows.dropna(subset="reason")[[*KEY, "reason"]] for rows in (returns.lcr, returns.nsfr)])
        faulty = faulty[~faulty["reason"].isin(unknown["reason"])]
        for reason, rows in list(faulty.groupby("reason"))[:10]:
            names = some(rows["institution"].unique(), MOST_NAMED)
            warnings.append(f"Some returns of {names} give no ratio. {reason}")
    for name, ratio in RATIOS.items() if "balance_sheets" in study.tables else ():
        if 0 < np.nanmax(np.abs(sheet_column(study.tables["balance_sheets"], name)), initial=0) < ratio.suspect:
            warnings.append(
                Concern.DATA.mark(
                    f"The reported '{name}' is read in percent, and looks like fractions. Write 0.5 as 50."
                )
            )
    if unlisted := sorted(set(reporters(study)) - set(listing(study)["institution"])):
        text = f"Not in the table 'institutions', so given no ratios: {some(unlisted, MOST_NAMED)}."
        warnings.append(Concern.DATA.mark(text))
    return warnings


def _minimums(settings: Settings) -> dict[str, float]:
    return {name: settings.fraction(ratio.minimum) for name, ratio in RATIOS.items() if ratio.minimum}


@analysis
def liquidity_ratios(study: Study, settings: Settings) -> Ratios:
    """The LCR, the NSFR and the seven traditional ratios, from the reports known at the as-of date.

    Parameters: `liquidity_factors`, `lcr_minimum`, `nsfr_minimum`.
    Returns: `institutions`, with a column for each ratio, and each ratio's `details`.
    Source: Basel Committee (2013); Basel Committee (2014); Chang and Chung (2016); docs/methods/ratios.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import liquidity_ratios
    >>> rows = liquidity_ratios(open_study(), {"as_of": "2008-08-31"}).institutions
    >>> rows.set_index("institution")["lcr"].nsmallest(2).round(2).to_dict()
    {'YEW': 0.58, 'HAZEL': 0.75}
    """
    date, details = known_ratios(study, settings)
    minimum = details["ratio"].map(_minimums(settings)).astype(float)
    details = details.assign(
        minimum=minimum,
        breach=details["value"] < minimum * JUST_UNDER,
        sector_median=details.groupby(["sector", "ratio"])["value"].transform("median"),
    )
    measured = details.groupby("institution")["value"].transform("count") > 0
    first = details[~measured].sort_values("report_date", key=pd.isna, kind="stable").drop_duplicates("institution")
    left_out = first[[*IDENTITY, "reason"]].sort_values("institution").reset_index(drop=True)
    if not measured.any():
        example = f" For example, {left_out['name'][0]}: {left_out['reason'][0]}" if len(left_out) else ""
        raise CannotCompute(f"No institution has a ratio at {date:%Y-%m-%d}.{example}")
    details = details[measured].reset_index(drop=True)
    known = details.dropna(subset="value")
    behind = known.groupby("ratio")["report_date"].transform("max") - known["report_date"] > BEHIND_OTHERS
    names = some(known["name"][behind].unique(), MOST_NAMED)
    late = [Concern.ODDITY.mark(f"Some ratios rest on older reports than others' do: {names}.")] if names else []
    series = interbank_spread(study, settings)
    spread = np.nan if series is None else latest_values(series, pd.DatetimeIndex([date]))[0]
    return Ratios(
        date=date,
        institutions=_by_institution(study, settings, details),
        details=details,
        left_out=left_out,
        interbank_spread=None if np.isnan(spread) else float(spread),
        interbank_source=None if series is None else str(series.name),
        warnings=(*ratio_warnings(study, settings), *late),
    )
