"""The outlook of every country of a study, with its thresholds and record."""

from dataclasses import dataclass, replace

import pandas as pd

from ews.analysis import analysis
from ews.errors import InputError, quoted, suggestion
from ews.outlook import cautions
from ews.outlook.calibration import calibration
from ews.outlook.predictors import LABELS, last_quarter
from ews.outlook.record import Record
from ews.outlook.scores import scores
from ews.outlook.shipped import shipped
from ews.outlook.standing import Standing, crises_of, not_begun, standings
from ews.outlook.thresholds import coloured
from ews.parameters import Settings
from ews.results import Result, Summary
from ews.study.study import Study
from ews.text import MISSING, counted, day, number, percent
from ews.warning.assessment import Status


@dataclass(frozen=True)
class Outlook(Result):
    """`latest` is the chosen country's standing, and `countries` has everyone's, the highest score first.

    `history` has a row for each country and quarter with a score: `country`, `date`, `score`, `status`, `amber`, `red`
    and the six ranks. A row became known at the end of its `date`: publication lags are already in it, and it stands
    until the next quarter's end. Its `status` is None in years that had no thresholds yet.

    `record` is the one known at the as-of date. `hindsight` is the whole one, or None if nothing later is known.
    They, the ranks and the yearly `thresholds` rest on `reference_countries`, which are the study's own unless
    `shipped`. `crises` are the chosen country's, and `horizon` is in quarters. `named` is false where the country is
    simply that of the study's own tables.
    """

    latest: Standing
    countries: tuple[Standing, ...]
    history: pd.DataFrame
    thresholds: pd.DataFrame
    record: Record
    hindsight: Record | None
    crises: pd.DataFrame
    horizon: int
    shipped: bool
    reference_countries: int
    named: bool
    warnings: tuple[str, ...]

    def _outline(self) -> Summary:
        latest, record = self.latest, self.record
        figures = {
            "Status": latest.status or MISSING,
            "Score (0 to 1)": number(latest.score),
            "Amber from": number(latest.amber),
            "Red from": number(latest.red),
            "AUC known then (0.5 is chance)": number(record.auc),
            **({"AUC with hindsight": number(self.hindsight.auc)} if self.hindsight else {}),
            **{
                f"A crisis followed {name}": f"{percent(one.share, 0)} of {counted(one.quarters, 'quarter')}"
                for name, one in record.followed.items()
                if name != "amber_or_red"
            },
        }
        table = {"Predictor": LABELS.values(), "Rank": map(number, latest.predictors.values())}
        return Summary(f"Outlook for {latest.country} on {day(latest.date)}", figures, table, [latest.reason])


def chosen_country(study: Study, settings: Settings) -> str:
    """The one that `country` names, or else the first by name that has a score."""
    known, name = standings(study, settings), settings["country"]
    if not name:
        return next((country for country, one in known.items() if one.score is not None), next(iter(known)))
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
        cause = f"earlier years hold fewer than {settings['outlook_least_values']} scores"
    else:
        cause = f"the rule needs {settings['outlook_least_crises']} earlier crises, and a threshold that meets it"
    remedy = (
        " Raise 'outlook_least_countries' to use the shipped reference." if scores(study, settings).own_from else ""
    )
    return f"The score has no colour, because {cause}.{remedy}"


def _with_colour(one: Standing, amber: float | None, red: float | None, no_threshold: str) -> Standing:
    def status(score: float | None) -> Status | None:
        if score is None or amber is None:
            return None
        return "red" if red is not None and score >= red else "amber" if score >= amber else "green"

    reason = one.reason or (no_threshold if amber is None else None)
    colours = status(one.score), status(one.score_of_present)
    return replace(one, amber=amber, red=red, reason=reason, status=colours[0], status_of_present=colours[1])


@analysis
def outlook(study: Study, settings: Settings) -> Outlook:
    """Is a banking crisis likelier than usual within three years?

    The score is the mean of six predictors' ranks among all countries' values of earlier years: the credit-to-GDP gap,
    growth in household credit, business credit, house prices and share prices, and the yield curve. Nothing is fitted.
    It reads the table `countries`, or else the study's `credit`, `market` and `macro`.

    Parameters: `country`, `outlook_rule`.
    Returns: one country's standing as `latest`, all `countries`, and the `record` known at the as-of date.
    Source: Drehmann and Juselius (2013); Greenwood and others (2022); Bluwstein and others (2023);
        docs/methods/outlook.md.
    """
    found, country, date = scores(study, settings), chosen_country(study, settings), last_quarter(study)
    calibrated = calibration(study, settings)
    amber, red = (None if pd.isna(x) else float(x) for x in calibrated.thresholds.reindex([date.year]).iloc[0])
    every = {country: not_begun(country, date)} | standings(study, settings)
    every = {name: _with_colour(every[name], amber, red, _no_threshold(study, settings)) for name in sorted(every)}
    scored = found.score.dropna().rename("score").reset_index()
    history = coloured(scored, calibrated.thresholds).join(found.ranks, on=["country", "date"])
    running = history[history["date"] > date - pd.offsets.QuarterEnd(settings["outlook_horizon"])]
    warned = running[running["status"].isin(["amber", "red"])].groupby("country")["date"].max()
    every = {name: replace(one, warned_on=warned.get(name)) for name, one in every.items()}

    warnings = [
        *cautions.of_country(study, settings, every[country], history),
        *cautions.of_data(study, settings),
        *cautions.of_record(study, settings),
    ]
    if settings["country"] is None and len(every) > 1:
        warnings.insert(0, f"No 'country' is chosen, so the outlook is that of {country}, one of {len(every)}.")
    return Outlook(
        latest=every[country],
        countries=tuple(sorted(every.values(), key=lambda one: 1 if one.score is None else -one.score)),
        history=history,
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
