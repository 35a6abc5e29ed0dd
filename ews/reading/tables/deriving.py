"""What follows from the tables that were given: market caps, names and failures."""

import numpy as np
import pandas as pd

from ews.reading import notes
from ews.reading.mapping import ACCOUNTS, FAILURES, SHARES, UNADJUSTED
from ews.reading.tables.accounts import NAMES
from ews.study.merging import laid_over
from ews.study.schema import NO_SECTOR
from ews.study.study import Tables


def _counts(tables: Tables) -> pd.DataFrame:
    """Those of the accounts."""
    if SHARES not in tables.get(ACCOUNTS, ()):
        return pd.DataFrame(index=pd.DatetimeIndex([], dtype="datetime64[ns]"))
    return tables[ACCOUNTS].pivot(index="date", columns="institution", values=SHARES).rename_axis(columns=None)


def market_caps(whole: Tables, new: Tables, old: Tables, told: list[str]) -> pd.DataFrame | None:
    """The study's caps, with the price times the latest count of shares where the `new` tables give none.

    `whole` is these laid over the `old`. Old caps that are not plainly a price times a count are only extended.
    """
    caps = whole.get("market_caps")
    counts = new.get(SHARES, _counts(new))
    counted = [name for name in counts if name not in new.get("market_caps", ()) and counts[name].notna().any()]
    if unpriced := [name for name in counted if name not in whole.get("prices", ())]:
        told.append(f"The counts of shares of {notes.names(unpriced)} were not used, for want of their prices.")
    if "prices" not in whole or not (counted or (old and "prices" in new)):
        return caps
    prices = laid_over("prices", whole["prices"], new[UNADJUSTED]) if UNADJUSTED in new else whole["prices"]
    prices = prices.drop(columns=list(new.get("market_caps", ())), errors="ignore")

    def latest(table: pd.DataFrame) -> pd.DataFrame:
        return table.where(table > 0).ffill().reindex(prices.index, method="ffill").reindex(columns=prices.columns)

    earlier = old.get("market_caps", prices.iloc[:0]).reindex_like(prices)
    beyond = earlier.bfill().isna()  # The days after the last cap.
    implied = earlier / whole["prices"][prices.columns]  # The count of shares, which stands still if it gave the caps.
    from_counts = (np.log(implied).diff().abs().median() < 1e-9) | earlier.isna().all()
    # A count that came with the new tables holds from its date, if the earlier caps were made so too.
    fresh = (prices * latest(counts)).where(beyond | from_counts)
    if UNADJUSTED in new:  # The earlier days' prices are adjusted ones.
        fresh = fresh.where(earlier.isna() | new[UNADJUSTED].reindex_like(prices).notna())
    carried = (whole["prices"][prices.columns] * implied.ffill()).fillna(prices * latest(_counts(old)))
    derived = fresh.fillna(carried.where(beyond & from_counts)).dropna(how="all").dropna(axis=1, how="all")
    if derived.empty:
        return caps
    told.append(
        f"The market caps of {notes.names(derived)} are the price times the latest count of shares. Prices that are "
        "adjusted for a split need counts that are too."
    )
    return derived if caps is None else laid_over("market_caps", caps, derived)


def institutions(whole: Tables, old: Tables, told: list[str]) -> pd.DataFrame | None:
    """The list, with the names that stand beside the accounts' codes and the dates of failures."""
    listed = whole.get("institutions")
    if ACCOUNTS in whole and (NAMES in whole or FAILURES in whole):
        codes = pd.Index(sorted({*whole[ACCOUNTS]["institution"].unique(), *whole.get("market_caps", ())}))
        if listed is None:
            told.append("The study has no table 'institutions', so one was made from the accounts, in one sector.")
            listed = pd.DataFrame({"institution": codes, "sector": NO_SECTOR}).astype("str")
        elif "institutions" in old and NAMES in whole and whole[NAMES].index.isin(listed["institution"]).any():
            newcomers = whole[NAMES].index.difference(listed["institution"])
            listed = pd.concat([listed, pd.DataFrame({"institution": newcomers, "sector": NO_SECTOR}).astype("str")])
            listed = listed.reset_index(drop=True)
    if listed is None:
        return None
    if NAMES in whole:  # A list that was made from the accounts follows them. The user's own keeps its names.
        names = listed["institution"].map(whole[NAMES]["name"]).astype("str")
        own = listed.get("name", names)
        made = (listed["sector"] == NO_SECTOR) & names.notna()
        listed = listed.assign(name=own.mask(made | own.isna(), names)) if made.any() or "name" in listed else listed
    if FAILURES in whole:
        failed = pd.Series(whole[FAILURES]["failed_on"].reindex(listed["institution"]).to_numpy(), listed.index)
        told.append(f"{failed.count():,} of those failures are of the study's institutions, by certificate number.")
        listed = listed.assign(failed_on=listed.get("failed_on", failed).fillna(failed))
    return listed
