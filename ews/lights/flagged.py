"""What each view of the institutions gives the third light: who is flagged, and their share of assets."""

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import months_before
from ews.institutions.sizes import failed_between, failures, sizes
from ews.lights.gauge import Flagged, Reading
from ews.parameters import Settings
from ews.parameters.order import check_order
from ews.study.study import Study

FAILED_MONTHS = 3
# The severity of a flag: the worst colour that it can give.
AMBER = 1
RED = 2


@analysis
def failed_lately(study: Study, settings: Settings) -> pd.DataFrame:
    """Largest first. A `grave` failure makes the light red."""
    start = months_before(pd.DatetimeIndex([study.today]), FAILED_MONTHS)[0]
    rows = failed_between(study, settings, start, study.today)
    return rows.assign(grave=rows["share"] >= settings.fraction("light_failure"))


def colours(study: Study, settings: Settings, flagged: pd.Series, severely: pd.Series) -> pd.Series:
    """By date, from the share of assets with any flag, and the share with one that can give red."""
    check_order(settings, "light_amber", "light_red")
    dates = pd.DatetimeIndex(flagged.index)
    failed = failures(study, settings)
    days: Array = failed.loc[failed["share"] >= settings.fraction("light_failure"), ["failed_on"]].to_numpy()
    just_failed = ((days > months_before(dates, FAILED_MONTHS).to_numpy()) & (days <= dates.to_numpy())).any(axis=0)
    red = just_failed | (severely >= settings.fraction("light_red"))
    amber = flagged >= settings.fraction("light_amber")
    return pd.Series(np.select([red, amber], ["red", "amber"], "green").tolist(), dates, dtype=object)


def weigh(study: Study, settings: Settings, rows: pd.DataFrame, *, of_own: bool = False) -> Flagged:
    """`rows` have each `institution` that a view sees, its `severity` and, if at its last figures, `last_seen`.

    Shares are of the whole study's assets or, with `of_own`, of these rows'. Without any, each row counts alike.
    """
    everyone = sizes(study, settings)
    counted = everyone.index.isin(rows["institution"])
    total = everyone.loc[counted if of_own else counted | everyone["active"], "total_assets"].sum()
    rows = rows[["institution", "severity", "last_seen"]].join(
        everyone[["label", "total_assets", "large"]], on="institution"
    )
    rows["share"] = rows["total_assets"] / total if total else 1 / len(rows)
    seen = rows.loc[rows["last_seen"].isna() | (rows["severity"] > 0), "institution"]
    rows = rows[rows["severity"] > 0].sort_values(["severity", "share", "institution"], ascending=[False, False, True])
    return Flagged(pd.Index(seen), rows.reset_index(drop=True))


def reading_of(study: Study, settings: Settings, flagged: Flagged) -> Reading:
    """Its value is the share of assets flagged."""
    shares = (pd.Series([flagged.share(severity)], [study.today]) for severity in (AMBER, RED))
    return Reading(
        study.today,
        colours(study, settings, *shares).iloc[0],
        flagged.share(),
        settings.fraction("light_amber"),
        flagged=flagged,
        after_failure=bool(failed_lately(study, settings)["grave"].any()),
    )
