"""The outlook of every country of a study, with its thresholds and record."""

from dataclasses import dataclass, replace

import pandas as pd

from ews.analysis import analysis
from ews.errors import InputError, quoted, suggestion
from ews.outlook import cautions
from ews.outlook.calibration import calibration, history
from ews.outlook.predictors import KEYS, last_quarter
from ews.outlook.record import OutlookRecord
from ews.outlook.scores import LEAST_VALUES, scores
from ews.outlook.shipped import shipped
from ews.outlook.standing import Standing, crises_of, not_begun, standings
from ews.outlook.thresholds import LEAST_CRISES
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study


@dataclass(frozen=True)
class Outlook(Result):
    """`latest` is the chosen country's standing, and `countries` has everyone's, the highest score first.

    `history` has a row for each country and quarter with a score: `country`, `date`, `score`, `status`, `amber`, `red`
    and the six ranks. A row became known at the end of its `date`: publication lags are already in it, and it stands
    until the next quarter's end. Its `status` is None in years that had no thresholds yet.

    `record` is the one known at the as-of date. `hindsight` is the whole one, or None if nothing later is known.
    They, the ranks and the yearly `thresholds` rest on `reference_countries`, which are the study's own unless
    `shipped`. The records and `thresholds` are those of the score on the predictors that the chosen country has.
    `crises` are that country's, and `horizon` is in quarters. `named` is false where the country is simply that of the
    study's own tables.
    """

    latest: Standing
    countries: tuple[Standing, ...]
    history: pd.DataFrame
    thresholds: pd.DataFrame
    record: OutlookRecord
    hindsight: OutlookRecord | None
    crises: pd.DataFrame
    horizon: int
    shipped: bool
    reference_countries: int
    named: bool
    warnings: tuple[str, ...]


def chosen_country(study: Study, settings: Settings) -> str:
    """The one that `country` names, or else the first by name of those with the most predictors."""
    known = standings(study, settings)
    name = settings["country"]
    if not name:
        return min(known, key=lambda country: len(known[country].missing))
    if "countries" not in study.tables and name != study.name:
        raise InputError(f"'country' names {quoted(name)}, but the study has no table 'countries'. Leave it empty.")
    names = study.with_hindsight.tables["countries"]["country"].unique() if "countries" in study.tables else [name]
    if name in names:
        return name
    if alike := [country for country in names if country.casefold() == name.casefold()]:
        return alike[0]
    raise InputError(f"'country' names {quoted(name)}, which this study does not have. {suggestion(name, names)}")


def _no_threshold(study: Study, settings: Settings) -> str:
    if settings["outlook_rule"] == "percentiles":
        cause = f"earlier years hold fewer than {LEAST_VALUES} scores"
    else:
        cause = f"the rule needs {LEAST_CRISES} earlier crises, and a threshold that meets it"
    reason = f"The score has no colour, because {cause}."
    if scores(study, settings).own_from:
        reason += " Raise “Fewest countries” to use the shipped reference."
    return reason


def _with_colours(
    every: dict[str, Standing], past: pd.DataFrame, horizon: int, no_threshold: str
) -> dict[str, Standing]:
    """The standings by name, each with its quarter's colour and thresholds, and any warning that still runs."""
    date = next(iter(every.values())).date
    running = past[past["date"] > date - pd.offsets.QuarterEnd(horizon)]
    warned = running[running["status"].isin(["amber", "red"])].groupby("country")["date"].max()
    found = {name: replace(every[name], warned_on=warned.get(name)) for name in sorted(every)}
    for row in running[running["date"] == date].itertuples():
        amber, red = (None if pd.isna(value) else float(value) for value in (row.amber, row.red))
        reason = None if row.status else no_threshold
        found[row.country] = replace(found[row.country], status=row.status, amber=amber, red=red, reason=reason)
    return found


@analysis
def outlook(study: Study, settings: Settings) -> Outlook:
    """Is a banking crisis likelier than usual within three years?

    The score is the mean of six predictors' ranks among all countries' values of earlier years: the credit-to-GDP gap,
    growth in household credit, business credit, house prices and share prices, and the yield curve. Nothing is fitted.
    Thresholds and the record are those of earlier scores on the predictors that the country has.
    It reads the table `countries`, or else the study's `credit`, `market` and `macro`.

    Parameters: `country`, `outlook_rule`.
    Returns: one country's standing as `latest`, all `countries`, and the `record` known at the as-of date.
    Source: Drehmann and Juselius (2013); Greenwood and others (2022); Bluwstein and others (2023);
        docs/methods/outlook.md.

    Example:
    >>> from ews import open_study
    >>> from ews.outlook import outlook
    >>> outlook(open_study(), {"as_of": "2007-06-30"}).latest.status
    'red'
    """
    found = scores(study, settings)
    country = chosen_country(study, settings)
    date = last_quarter(study)
    past = history(study, settings, tuple(KEYS))[["country", "date", "score", "status", "amber", "red", *KEYS]]
    every = {country: not_begun(country, date)} | standings(study, settings)
    every = _with_colours(every, past, settings["outlook_horizon"], _no_threshold(study, settings))
    calibrated = calibration(study, settings, every[country].judged_on)

    warnings = [
        *cautions.of_country(every[country], past),
        *cautions.of_thresholds(every[country], settings),
        *cautions.of_data(study, settings),
        *cautions.of_record(study, settings, calibrated.record),
    ]
    if settings["country"] is None and len(every) > 1:
        warnings.insert(0, f"No country is chosen, so the outlook is that of {country}, one of {len(every)}.")
    return Outlook(
        latest=every[country],
        countries=tuple(sorted(every.values(), key=lambda one: 1 if one.score is None else -one.score)),
        history=past.reset_index(drop=True),
        thresholds=calibrated.thresholds.dropna(subset="amber"),
        record=calibrated.record,
        hindsight=calibrated.hindsight,
        crises=crises_of(study, country),
        horizon=settings["outlook_horizon"],
        shipped=found.own_from is None,
        reference_countries=shipped().countries if found.own_from is None else len(standings(study, settings)),
        named="countries" in study.tables,
        warnings=tuple(warnings),
    )
