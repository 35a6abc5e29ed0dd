"""Who is under a regulatory minimum, listed or not."""

import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.institutions.basel import KEY
from ews.institutions.listing import OLD_REPORT_DAYS, listing
from ews.institutions.ratios import JUST_UNDER, date_and_lag, ratio_reports
from ews.institutions.sizes import carried_since, stopped_reporting
from ews.institutions.traditional import sheet_column
from ews.parameters import Settings
from ews.study.study import Study

MINIMUMS = {
    "lcr": "lcr_minimum",
    "nsfr": "nsfr_minimum",
    "car": "car_minimum",
    "leverage": "minimum_leverage",
    "tier1": "minimum_tier1_ratio",
}
_TIER1_OVER = {"leverage": "total_assets", "tier1": "risk_weighted_assets"}


def _columns(study: Study) -> set[str]:
    return {name.lower() for name in study.tables.get("balance_sheets", ())}


def _has_basel_ratios(study: Study) -> bool:
    return "liquidity_items" in study.tables or bool(_columns(study) & {"lcr", "nsfr", "car", "tier2_capital"})


def has_minimums(study: Study) -> bool:
    """Whether the study has the columns for any ratio that has a minimum."""
    return _has_basel_ratios(study) or "tier1_capital" in _columns(study)


def _filed(study: Study, settings: Settings) -> pd.DataFrame:
    """Each report's `value` of each `ratio`, which is missing where the report gives none."""
    found = []
    if _has_basel_ratios(study):
        reports = ratio_reports(study, settings)
        found.append(reports.loc[reports["ratio"].isin(MINIMUMS), [*KEY, "ratio", "value"]])
    if "tier1_capital" in _columns(study):
        sheets = study.tables["balance_sheets"]
        sheets = sheets[sheets["date"] > study.today - pd.Timedelta(days=2 * OLD_REPORT_DAYS)]
        for name, column in _TIER1_OVER.items():
            if column in sheets:
                value = sheet_column(sheets, "tier1_capital") / sheets[column].where(sheets[column] > 0)
                found.append(sheets[KEY].assign(ratio=name, value=value))
    return pd.concat(found, ignore_index=True).sort_values("date", kind="stable")


@analysis
def under_minimums(study: Study, settings: Settings) -> pd.DataFrame:
    """By `institution`, each living one with such a ratio: the list of its `breaches`, which are keys of `MINIMUMS`.

    A breach of a ratio that it has ceased to report stands for two quarters, and gives it a `last_seen`.
    """
    if not has_minimums(study):
        raise CannotCompute("The study has no ratio that has a minimum.")
    filed = _filed(study, settings)
    key = ["institution", "ratio"]
    date, lag_days = date_and_lag(study, settings, filed)
    lag = pd.Timedelta(days=lag_days)
    listed = listing(study)
    filed = filed[filed["date"].between(date - pd.Timedelta(days=OLD_REPORT_DAYS), date - lag)]
    filed = filed[filed["institution"].isin(listed.loc[~(listed["failed_on"] <= study.today), "institution"])]

    rows = filed.dropna(subset="value").drop_duplicates(key, keep="last")
    blank = filed[filed["value"].isna()].merge(rows[[*key, "date"]], on=key, suffixes=("", "_valued"))
    blank = blank[blank["date"] > blank["date_valued"]].drop_duplicates(key)
    rows = rows.merge(blank[key].assign(lapsed=blank["date"] + lag), how="left")
    due = stopped_reporting(study, settings, date, lag_days)["due"].reindex(rows["institution"]).set_axis(rows.index)
    rows["last_seen"] = rows["lapsed"].fillna(due).clip(upper=date) - pd.Timedelta(days=1)
    least = {name: settings.fraction(MINIMUMS[name]) for name in rows["ratio"].unique()}
    rows["under"] = rows["value"] < rows["ratio"].map(least).astype(float) * JUST_UNDER
    rows = rows[rows["last_seen"].isna() | (rows["under"] & (rows["last_seen"] >= carried_since(date)))]
    if rows.empty:
        raise CannotCompute("No living institution has a recent ratio that has a minimum.")

    under = rows[rows["under"]]
    names = under.groupby("institution")["ratio"].agg(set).to_dict()
    codes = pd.Index(rows["institution"].unique(), name="institution")
    breaches = [[name for name in MINIMUMS if name in names[code]] if code in names else [] for code in codes]
    last_seen = under.groupby("institution")["last_seen"].max().reindex(codes)
    return pd.DataFrame({"breaches": pd.Series(breaches, codes), "last_seen": last_seen})


def breaches_of(study: Study, settings: Settings, codes: pd.Index) -> pd.DataFrame:
    """As `under_minimums`, for these institutions, whether or not they are `judged` on any ratio."""
    try:
        rows = under_minimums(study, settings)
    except CannotCompute:
        return pd.DataFrame({"breaches": [[] for _ in codes], "last_seen": pd.NaT, "judged": False}, codes)
    found = rows["breaches"].to_dict()
    return rows.reindex(codes).assign(breaches=[found.get(code, []) for code in codes], judged=codes.isin(rows.index))
