"""Which days the experts call stressed: events, their ratings from the survey, and the user's edits."""

from typing import Any

import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import InputError, quoted
from ews.parameters import Settings, lookup
from ews.reading.opening import open_files
from ews.stress_index.edits import Edits, Rows, applied, is_number, read_edits
from ews.study.study import Study
from ews.text import day

EVENT_FIELDS = ("start", "end", "rating")
_TIE = 1e-9


def _survey_ratings(study: Study) -> pd.DataFrame:
    """Mean, deviation and number of the answers, for events that have any. "Don't know" is no answer."""
    answers = study.tables.get("survey", pd.DataFrame(columns=["name"])).set_index("name").astype(float)
    summary = {"rating": answers.mean(axis=1), "rating_sd": answers.std(axis=1), "answers": answers.count(axis=1)}
    return pd.DataFrame(summary).dropna(subset="rating")


def unedited_events(study: Study) -> Rows:
    """Start, end and mean rating by name, as JSON holds them. A survey's mean takes the place of the table's."""
    surveyed = _survey_ratings(study)["rating"]
    rows = {}
    for event in study.tables.get("events", pd.DataFrame()).to_dict("records"):
        rating = surveyed.get(event["name"], event.get("rating"))
        rows[event["name"]] = {
            "start": f"{event['start']:%Y-%m-%d}",
            "end": f"{event['end']:%Y-%m-%d}",
            "rating": None if pd.isna(rating) else float(rating),
        }
    return rows


def _checked(name: str, row: dict[str, Any], as_of: pd.Timestamp | None) -> dict[str, Any]:
    try:
        start, end = (lookup("as_of").parse(row[field]) for field in ("start", "end"))
    except InputError:
        raise InputError(f"The event {quoted(name)} needs dates as year-month-day, such as 2008-09-15.") from None
    if end < start and pd.Timestamp(end) != as_of:  # An as-of view cuts off the end, and an edit may start after it.
        raise InputError(f"The event {quoted(name)} ends before it starts. Correct its dates.")
    rating = row.get("rating")
    if rating is not None and not (is_number(rating) and 1 <= rating <= 3):
        raise InputError(f"The event {quoted(name)} cannot be rated {quoted(rating)}. Give 1 to 3, or no rating.")
    return {"name": name, "start": start, "end": end, "rating": rating}


def edited_events(study: Study, edits: Edits) -> tuple[pd.DataFrame, list[str]]:
    """The events after the edits, oldest first; and the edited names that lack a start or an end, and are left out."""
    before = unedited_events(study)
    rows = applied(before, edits)
    undated = [name for name, row in rows.items() if not all(str(row.get(f) or "").strip() for f in ("start", "end"))]
    checked = [_checked(name, row, study.as_of) for name, row in rows.items() if name not in undated]
    types = {"name": "str", "start": "datetime64[ns]", "end": "datetime64[ns]", "rating": float}
    events = pd.DataFrame(checked, columns=list(types)).astype(types)
    listed = study.tables.get("events", events).set_index("name").reindex(columns=["rating_sd"])
    spread = pd.concat([_survey_ratings(study), listed])[["rating_sd", "answers"]].astype(float)
    rerated = [name for name, changes in edits.items() if "rating" in (changes or {})]
    spread = spread[~spread.index.duplicated() & ~spread.index.isin(rerated)]
    return events.join(spread, on="name").sort_values("start", kind="stable", ignore_index=True), undated


def with_edited_events(study: Study, edits: Edits) -> Study:
    """The study with the edits written into its tables. An event rated by an edit leaves the survey."""
    events = edited_events(study, edits)[0]
    survey = study.tables.get("survey")
    if survey is not None:
        survey = survey[survey["name"].isin(events.dropna(subset="answers")["name"])].reset_index(drop=True)
    events = events.drop(columns="answers")
    if "events" in study.tables:
        notes = study.tables["events"].set_index("name").drop(columns=events.columns, errors="ignore")
        events = events.join(notes, on="name")
    return study.with_tables(
        events=events if len(events) else None, survey=survey if survey is not None and len(survey) else None
    )


def listed_events(study: Study, settings: Settings) -> pd.DataFrame | None:
    """The table of events as the user has edited it, for every analysis that reads events; None if there is none."""
    if not (edits := read_edits(settings, "event_edits", EVENT_FIELDS)):
        return study.tables.get("events")
    events = edited_events(study, edits)[0]
    if study.as_of is not None:
        events = events[events["start"] <= study.as_of].assign(end=lambda rows: rows["end"].clip(upper=study.as_of))
    return events if len(events) else None


def known_events(study: Study, settings: Settings) -> pd.DataFrame | None:
    """The listed events, without the names of those under way at the as-of date."""
    events = listed_events(study, settings)
    return None if events is None else as_known(events, study.as_of)


def as_known(events: pd.DataFrame, as_of: pd.Timestamp | None) -> pd.DataFrame:
    """The events begun by a day. One that is `under_way` ends there, and loses a name that may tell what came next."""
    if as_of is None:
        return events.assign(under_way=False)
    events = events[events["start"] <= as_of]
    under_way = events["end"] >= as_of
    unnamed = pd.Series([f"Under way since {day(start)}" for start in events["start"]], events.index, dtype="str")
    names = events["name"].mask(under_way, unnamed)
    return events.assign(name=names, end=events["end"].clip(upper=as_of), under_way=under_way)


def rated_events(study: Study, settings: Settings) -> tuple[pd.DataFrame, list[str]]:
    """The events known at the study's as-of date, each `stressed` or not; and what the user should know of them."""
    edits = read_edits(settings, "event_edits", EVENT_FIELDS)
    if not edits:
        study.require("Validating the index", "events")
    events, undated = edited_events(study, edits)
    unmatched = [name for name in _survey_ratings(study).index if name not in {*events["name"], *edits}]
    events = as_known(events, study.as_of)
    margin = events["rating"] - settings["rating_cutoff"]
    tied = margin.abs() < _TIE
    unrated = margin.isna()
    events = events.assign(stressed=unrated | (margin >= _TIE) | (tied & settings["rating_ties"]))
    notes = {
        "Edited, but without a start and an end at this date, and so left out": undated,
        "In the survey but not among the events, and so not used": unmatched,
        "Without a rating, and so counted as stress": [] if unrated.all() else list(events["name"][unrated]),
        f"Rated exactly at the cut-off, and counted as {'stress' if settings['rating_ties'] else 'calm'}": list(
            events["name"][tied]
        ),
    }
    warnings = [f"{note}: {', '.join(map(quoted, names))}." for note, names in notes.items() if names]
    if len(events) and unrated.all():
        warnings.append("No event has an expert's rating, so every event counts as stress.")
    return events, warnings


@analysis
def events_to_shade(study: Study, settings: Settings) -> pd.DataFrame | None:
    """The periods of stress: the events that count as such after the user's edits, or None if there are none.

    Faulty edits leave a chart unshaded and its figures sound. The validation says what is wrong with them.
    """
    try:
        events = rated_events(study, settings)[0]
    except InputError:
        return None
    return events[events["stressed"]] if events["stressed"].any() else None


def read_survey(suffix: str, content: bytes, events: pd.DataFrame) -> pd.DataFrame:
    """An uploaded survey, which must rate at least one of these events."""
    survey = open_files({f"survey{suffix}": content}).tables.get("survey")
    if survey is None:
        raise InputError("The file holds no survey. In a workbook, name its sheet 'survey'.")
    if not survey["name"].isin(events["name"]).any():
        raise InputError("The survey names none of the study's events. Start from the blank questionnaire.")
    if survey.drop(columns="name").isna().all(axis=None):
        raise InputError("The survey holds no rating. Fill in a column of 1, 2, 3 or DK for each respondent.")
    return survey


def stressed_days(events: pd.DataFrame, dates: pd.DatetimeIndex) -> Array:
    """Whether each date lies in a stressed event, both ends included."""
    stressed = events[events["stressed"]]
    begun = stressed["start"].sort_values().searchsorted(dates, side="right")
    return begun > stressed["end"].sort_values().searchsorted(dates, side="left")
