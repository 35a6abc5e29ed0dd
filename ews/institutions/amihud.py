"""Amihud's measure of illiquidity, as Yeh and Yang use it."""

import pandas as pd

from ews.analysis import analysis
from ews.calendar import STALE_DAYS, last_complete_month
from ews.errors import CannotCompute
from ews.institutions.listing import listing
from ews.parameters import Settings
from ews.study.study import Study


@analysis
def amihud(study: Study, settings: Settings) -> pd.DataFrame:
    """The month's mean of |return| / traded value over days with trades: month ends by institutions.

    The unit is one over the study's money unit. An institution ends with its last month before failing.
    """
    listed = listing(study)
    prices, traded = study.require("Amihud's measure", "prices", "traded_values")
    names = [name for name in listed["institution"] if name in prices and name in traded]
    if not names or prices.empty:
        raise CannotCompute("No institution has both prices and traded values up to the as-of date.")
    # A return across a long suspension is not the work of one day's trades.
    before = prices[names].asfreq("D").ffill(limit=STALE_DAYS - 1).shift().reindex(prices.index)
    returns = prices[names] / before - 1
    values = traded[names].reindex(prices.index)
    monthly = (returns.abs() / values.where(values > 0)).resample("ME").mean()
    if "failed_on" in listed:
        failures = listed.set_index("institution")["failed_on"][names].to_numpy()
        monthly = monthly.mask(monthly.index.to_numpy()[:, None] >= failures)
    return monthly.loc[: last_complete_month(prices.index, study.as_of)]
