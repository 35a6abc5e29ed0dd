"""The liquidity index of Chen, He and Lin, and Amihud's measure, by month for the system and each sector."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.institutions.amihud import amihud
from ews.institutions.calibration import discount_history
from ews.institutions.listing import listing
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.study.study import Study
from ews.text import MOST_NAMED, some

WEIGHTINGS = ("equal", "value", "median")


@dataclass(frozen=True)
class Averages(CompactRepr):
    """Rows by `date`, with a column for each of `WEIGHTINGS` and the number of `institutions` behind them.

    `sectors` has a `sector` column too. `value` weights by market cap.
    """

    system: pd.DataFrame
    sectors: pd.DataFrame


@dataclass(frozen=True)
class LiquidityIndex(Result):
    """One less the discount. `chosen` is on the spread of `spread_basis`; `market` is on CDS premiums, if any."""

    chosen: Averages
    market: Averages | None
    warnings: tuple[str, ...]


def _averages(rows: pd.DataFrame, values: pd.Series) -> Averages:
    weights = rows["market_cap"]
    rows = rows[["date", "sector"]].assign(x=values, weight=weights, weighted=values * weights).dropna(subset="x")

    def by(*keys: str) -> pd.DataFrame:
        groups = rows.groupby(list(keys))
        columns = {
            "equal": groups["x"].mean(),
            "value": groups["weighted"].sum(min_count=1) / groups["weight"].sum(min_count=1),
            "median": groups["x"].median(),
            "institutions": groups.size(),
        }
        return pd.DataFrame(columns).reset_index()

    return Averages(by("date"), by("date", "sector"))


@analysis
def liquidity_index(study: Study, settings: Settings) -> LiquidityIndex:
    """The share of their value that assets would keep if they could not be traded, at each month's end.

    Parameters: `spread_basis`, `equity_volatility`.
    Returns: the `chosen` index, and that on CDS premiums (`market`).
    Source: Chen, He and Lin (2016); docs/methods/institutions.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import liquidity_index
    >>> index = liquidity_index(open_study(), {"as_of": "2008-12-31"})
    >>> index.chosen.system["equal"].tail(3).round(2).tolist()
    [0.99, 0.98, 0.95]
    """
    past = discount_history(study, settings)
    rows = past.institutions
    market = None
    warnings = list(past.warnings)
    if settings["spread_basis"] != "market" and rows["cds"].notna().any():
        market = _averages(rows, 1 - rows["market_discount"])
    if len(failed := rows.loc[rows["failed_on"] <= past.date, "name"]):
        names = some(failed.unique(), MOST_NAMED)
        warnings.append(f"An institution leaves the index when it fails, which can raise the index: {names}.")
    if capped := int(rows["discount_capped"].sum()):
        warnings.append(f"{capped:,} of {len(rows):,} discounts are at the cap, so their months' means depend on it.")
    return LiquidityIndex(_averages(rows, 1 - rows["discount"]), market, tuple(warnings))


def amihud_rows(study: Study, settings: Settings) -> pd.DataFrame:
    """Amihud's measure as a row for each `date` and `institution` that has one."""
    wide = amihud(study, settings).rename_axis(index="date", columns="institution")
    return wide.stack().dropna().rename("amihud").reset_index()


@analysis
def amihud_index(study: Study, settings: Settings) -> Averages:
    """Amihud's measure, in one over the money unit. Without market caps the weighted mean is missing."""
    rows = amihud_rows(study, settings).merge(listing(study)[["institution", "sector"]])
    if rows.empty:
        raise CannotCompute("No complete month has a day with a return and a traded value above zero.")
    weights = np.nan
    if "market_caps" in study.tables:
        caps = study.tables["market_caps"].resample("ME").last().ffill(limit=3).stack()
        weights = caps.reindex(pd.MultiIndex.from_frame(rows[["date", "institution"]])).to_numpy()
    return _averages(rows.assign(market_cap=weights), rows["amihud"])
