"""The Basel guide to the countercyclical capital buffer, from the credit-to-GDP gap."""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.buffer.release import Release, release
from ews.errors import CannotCompute, MissingTable
from ews.outlook.assessment import chosen_country
from ews.outlook.predictors import CARRIED_QUARTERS, last_quarter, quarterly_series, unit_doubts
from ews.outlook.standing import crises_of
from ews.parameters import Settings
from ews.results import Result
from ews.stats.credit_gap import credit_gap
from ews.study.study import Study
from ews.text import day

LOWER_GAP, UPPER_GAP = 2, 10  # In points of GDP.
FULL_BUFFER = 2.5  # In percent of risk-weighted assets.


@dataclass(frozen=True)
class BufferGuide(Result):
    """The `guide`, in percent of risk-weighted assets, for the `credit_gap`, in points of GDP, of the quarter `date`.

    Without them, `reason` says why: an old guide never stands in. `release` is read only while the guide asks for a
    buffer. `history` has `date`, `credit_to_gdp`, `credit_gap` and `guide`, by the quarter that they measure.
    `crises` are the country's. `named` is false where the country is simply that of the study's own tables.
    """

    country: str
    date: pd.Timestamp | None
    credit_gap: float | None
    guide: float | None
    reason: str | None
    release: Release | None
    history: pd.DataFrame
    crises: pd.DataFrame
    named: bool
    warnings: tuple[str, ...]


def guide_for(gaps: pd.Series) -> pd.Series:
    return (FULL_BUFFER * (gaps - LOWER_GAP) / (UPPER_GAP - LOWER_GAP)).clip(0, FULL_BUFFER)


def _published_ratio(study: Study, settings: Settings, country: str) -> pd.Series:
    """Whatever the study holds has been published. At an as-of date, the last quarters had not been."""
    series = quarterly_series(study, settings).get(country)
    if series is None or series["credit_to_gdp"].isna().all():
        raise CannotCompute(f"{country} has no ratio of credit to GDP up to {day(last_quarter(study))}.")
    if "credit_to_gdp" in unit_doubts(series):
        raise CannotCompute(f"The ratio of credit to GDP of {country} looks like a fraction. Give it in percent.")
    unpublished = 0 if study.as_of is None else settings["outlook_lag"]
    return series["credit_to_gdp"].loc[: last_quarter(study) - pd.offsets.QuarterEnd(unpublished)]


@analysis
def buffer_guide(study: Study, settings: Settings) -> BufferGuide:
    """What countercyclical capital buffer does the Basel guide give, and do events speak for a release?

    The guide is 0 up to a credit-to-GDP gap of 2 points, and rises evenly to 2.5% of risk-weighted assets at 10.
    It reads the table `countries`, or else `credit`. Neither reading is a recommendation.

    Parameters: `country`, `outlook_lag`.
    Returns: the latest `credit_gap` and `guide`, both in points; their `history`; and the `release` reading.
    Source: Basel Committee on Banking Supervision (2010); docs/methods/buffer.md.

    Example:
    >>> from ews import open_study
    >>> from ews.buffer import buffer_guide
    >>> found = buffer_guide(open_study(), {"as_of": "2007-06-30", "correlation": "ewma"})
    >>> round(found.credit_gap, 1), round(found.guide, 2)
    (9.7, 2.42)
    """
    try:
        country = chosen_country(study, settings)
    except MissingTable:
        raise MissingTable("The buffer guide", "credit") from None
    ratio = _published_ratio(study, settings, country)
    gaps = credit_gap(ratio)
    history = pd.DataFrame({"credit_to_gdp": ratio[gaps.index], "credit_gap": gaps, "guide": guide_for(gaps)})
    date = gap = guide = reason = None
    if gaps.index[-1] < last_quarter(study) - pd.offsets.QuarterEnd(settings["outlook_lag"] + CARRIED_QUARTERS):
        reason = f"The figures for credit end on {day(gaps.index[-1])}."
    else:
        date, gap, guide = gaps.index[-1], float(gaps.iloc[-1]), float(history["guide"].iloc[-1])
    warnings = []
    if settings["country"] is None and (count := len(quarterly_series(study, settings))) > 1:
        warnings.append(f"No country is chosen, so the buffer guide is that of {country}, one of {count}.")
    return BufferGuide(
        country=country,
        date=date,
        credit_gap=gap,
        guide=guide,
        reason=reason,
        release=release(study, settings, country) if guide else None,
        history=history.reset_index(),
        crises=crises_of(study, country),
        named="countries" in study.tables,
        warnings=tuple(warnings),
    )
