"""Whom to look at first and why, and one institution's history."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.calendar import months_before
from ews.errors import EwsError, MissingTable, check_names
from ews.institutions.calibration import Calibration, calibrate, fit_at, with_default_risk
from ews.institutions.carried import last_priced, market_flags
from ews.institutions.inputs import month_ends, present
from ews.institutions.listing import in_sectors, listing
from ews.institutions.minimums import MINIMUMS, breaches_of
from ews.institutions.ratios import liquidity_ratios
from ews.institutions.system import Departures, departures
from ews.measures import measured, measures
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study
from ews.text import listed

TREND_MONTHS = 24
FLAGS = ("pd", "fall", *MINIMUMS, "discount")


@dataclass(frozen=True)
class WatchList(Result):
    """`institutions` are those of `calibration` in the chosen sectors, nearest default first.

    `rank` is among all sectors. `distance_change` and `pd_change` are over three months, and `trend` lists the
    distance by month, oldest first. `flags` lists which of `FLAGS` apply. Each listed measure has a column.
    `departures` are the institutions that left these sectors' figures in those three months.
    One that was flagged then stays among the `institutions` for two quarters, with no rank, at its figures of the day
    when it was `last_seen`. It is in `left_out` too, which says why.
    """

    calibration: Calibration
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    departures: Departures | None
    warnings: tuple[str, ...]


@analysis
def _recent(study: Study, settings: Settings) -> pd.DataFrame:
    """Distance and PD on the same day of each of the past months."""
    today = present(study)
    dates = pd.DatetimeIndex([months_before(today, months)[0] for months in range(TREND_MONTHS, -1, -1)])
    rows = fit_at(study, settings, dates, [with_default_risk]).institutions
    by_institution = rows.groupby("institution")["distance_to_default"].agg(list).to_frame("trend")
    then = rows[rows["date"] == dates[-4]].set_index("institution")
    return by_institution.assign(distance_before=then["distance_to_default"], pd_before=then["pd"])


def _ratios(study: Study, settings: Settings) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The watch list stands without ratios, but says so if it is for a fault."""
    columns = ["institution", "lcr", "nsfr"]
    try:
        result = liquidity_ratios(study, settings)
    except EwsError as error:
        absent = isinstance(error, MissingTable)
        return pd.DataFrame(columns=columns).set_index("institution"), () if absent else (f"No ratios. {error}",)
    return result.institutions[columns].set_index("institution"), result.warnings


def _with_carried(study: Study, settings: Settings) -> pd.DataFrame:
    """The calibrated institutions, and those that were flagged when last seen."""
    recent = _recent(study, settings)
    rows = calibrate(study, settings).institutions.join(recent, on="institution").assign(last_seen=pd.NaT)
    if (unseen := last_priced(study, settings, discount=True)) is not None:
        carried = unseen[unseen["flagged"]].join(recent["trend"], on="institution")
        rows = pd.concat([rows, carried[carried.columns.intersection(rows.columns)]])
    return rows.sort_values(["distance_to_default", "institution"], ignore_index=True)


@analysis
def watch_list(study: Study, settings: Settings) -> WatchList:
    """Every institution at the as-of date, ranked by distance to default.

    Parameters: `watch_sectors`, `watch_pd`, `watch_fall`.
    Returns: `institutions`, nearest default first, with their flags.
    Source: Chang and Chung (2016); docs/methods/institutions.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import watch_list
    >>> listed = watch_list(open_study(), {"as_of": "2008-08-31"})
    >>> listed.institutions["institution"].head(2).tolist()
    ['KAURI', 'GINKGO']
    """
    calibration = calibrate(study, settings)
    ratios, warnings = _ratios(study, settings)
    rows = _with_carried(study, settings).join(ratios, on="institution")
    further = [measure for measure in measures().values() if measure.listed and measure.name not in rows]
    rows, reasons = measured(study, settings, rows, further)
    for why in dict.fromkeys(reasons.values()):
        labels = [measures()[name].label for name, reason in reasons.items() if reason == why]
        warnings += (f"{listed(labels)} {'are' if labels[1:] else 'is'} not in the watch list. {why}",)
    distance, before = rows["distance_to_default"], rows["distance_before"]
    breaches = breaches_of(study, settings, pd.Index(rows["institution"]))["breaches"]
    applies = {
        **market_flags(rows, settings),
        **{name: [name in names for names in breaches] for name in MINIMUMS},
        "discount": rows["discount_capped"],
    }
    rows = rows.astype({"lcr": float, "nsfr": float}).assign(
        rank=rows["last_seen"].isna().cumsum().astype("Int64").where(rows["last_seen"].isna()),
        distance_change=distance - before,
        pd_change=rows["pd"] - rows["pd_before"],
        flags=[np.array(FLAGS)[row].tolist() for row in np.column_stack([applies[name] for name in FLAGS])],
    )
    shown, left_out = (in_sectors(study, settings, table) for table in (rows, calibration.left_out))
    gone = departures(study, settings)
    return WatchList(calibration, shown, left_out, gone, (*calibration.warnings, *warnings))


def chosen_institution(study: Study, settings: Settings) -> str | None:
    """The code of the institution that `watch_institution` gives by code or by name, if any."""
    everyone = listing(study)
    chosen = settings["watch_institution"]
    if not chosen:
        return None
    codes = {
        row[column]: row["institution"] for column in ("name", "institution") for row in everyone.to_dict("records")
    }
    check_names("watch_institution", [chosen], codes)
    return codes[chosen]


@analysis
def institution_history(study: Study, settings: Settings, institution: str) -> Calibration:
    """One institution at every month's end and at the as-of date, for as long as it could be measured."""
    check_names("institution", [institution], listing(study)["institution"])
    today = present(study)
    ends = month_ends(study)
    result = fit_at(study, settings, ends[ends < today[0]].append(today), only=institution)
    return replace(result, left_out=result.left_out[result.left_out["date"] > result.institutions["date"].min()])
