"""A study's thresholds and record: its own if it has enough countries, and else those of the shipped reference."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import quoted
from ews.outlook.cases import cases_of, scored_on
from ews.outlook.predictors import KEYS, last_quarter
from ews.outlook.record import OutlookRecord, record_of
from ews.outlook.scores import scores
from ews.outlook.shipped import RECORD_RESTS_ON, changed, shipped
from ews.outlook.thresholds import coloured, yearly_thresholds
from ews.parameters import Settings
from ews.study.study import Study
from ews.text import listed

Keys = tuple[str, ...]


@dataclass(frozen=True)
class Calibration:
    """The yearly thresholds and the record of the score on some predictors."""

    thresholds: pd.DataFrame
    record: OutlookRecord
    hindsight: OutlookRecord | None


def _thresholds(study: Study, settings: Settings, keys: Keys, years: Array) -> pd.DataFrame:
    """Missing predictors pull a score to the middle, so it is set against earlier scores that lack the same ones."""
    found = scores(study, settings)
    parts = []
    own = np.array([found.own(year) for year in years])
    if not own.all():
        cases = scored_on(shipped().cases, keys)
        parts.append(yearly_thresholds(cases, years[~own], shipped().last_year, settings))
    if own.any():
        cases = scored_on(cases_of(study, settings), keys)
        parts.append(yearly_thresholds(cases, years[own], last_quarter(study).year, settings))
    return pd.concat(parts)


def with_colours(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    """Colour each scored row by the thresholds of its year, on the predictors that it has."""
    years = rows["date"].dt.year.to_numpy()
    found = np.full((len(rows), 2), np.nan)
    for held, places in rows[KEYS].notna().groupby(KEYS).indices.items():
        thresholds = _thresholds(study, settings, tuple(compress(KEYS, held)), np.unique(years[places]))
        found[places] = thresholds.loc[years[places]]
    return coloured(rows, *found.T)


@analysis
def history(study: Study, settings: Settings, keys: Keys) -> pd.DataFrame:
    """The study's own cases, scored on these predictors and coloured."""
    return with_colours(study, settings, scored_on(cases_of(study, settings), keys))


def _own_records(study: Study, settings: Settings, keys: Keys) -> tuple[OutlookRecord, OutlookRecord | None]:
    day = last_quarter(study)
    if "crises" in study.tables:
        record = record_of(history(study, settings, keys), day, settings)
    else:
        record = OutlookRecord(
            known_on=day, reason="A record of the study's own countries needs a list of their crises."
        )
    # The one use of later rows. It reaches nothing but `hindsight`.
    whole = study.with_hindsight
    if last_quarter(whole) <= day or "crises" not in whole.tables:
        return record, None
    return record, record_of(history(whole, settings.overlaid({"as_of": None}), keys), last_quarter(whole), settings)


def _shipped_records(study: Study, settings: Settings, keys: Keys) -> tuple[OutlookRecord, OutlookRecord | None]:
    day = last_quarter(study)
    reference = shipped()
    if others := changed(settings, RECORD_RESTS_ON):
        reason = (
            f"The shipped record is of the standard score, so none is given for another {listed(map(quoted, others))}. "
            "The thresholds are still the standard score's."
        )
        return OutlookRecord(known_on=day, reason=reason), None
    cases = with_colours(study, settings, scored_on(reference.cases, keys))
    whole = record_of(cases, reference.end, settings)
    if day >= reference.end:
        return whole, None
    return record_of(cases, day, settings), whole


@analysis
def calibration(study: Study, settings: Settings, keys: Keys) -> Calibration:
    first = min(shipped().cases["date"].min(), scores(study, settings).ranks.index.get_level_values("date").min())
    thresholds = _thresholds(study, settings, keys, np.arange(first.year, last_quarter(study).year + 1))
    records = _shipped_records if scores(study, settings).own_from is None else _own_records
    return Calibration(thresholds, *records(study, settings, keys))
